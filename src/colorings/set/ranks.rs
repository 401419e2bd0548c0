//! The ranks of a set of colorings: a rank counts the completions of all smaller prefixes.

use num_bigint::BigUint;

use super::coloring::Coloring;
use super::coloring_set::{ColoringSet, Counting};
use super::composition::Composition;
use super::diagram::START;
use super::parts::Parts;
use crate::base::mix::Random;
use crate::base::rank_arithmetic::RankArithmetic;
use crate::base::regular;
use crate::core::sets::finite_set::{FiniteSet, Internal};
use crate::core::sets::multiset;
use crate::core::sets::ranks::ranks_of_any_width;

impl ColoringSet {
    pub(super) fn rank_of_prefix<N: RankArithmetic>(&self, prefix: &[u16]) -> Option<N> {
        let mut rank = N::from(0);
        match self.parts().and_then(Parts::ranking) {
            _ if self.size.small == Some(0) => return None,
            None if matches!(self.counting, Counting::Product) => {
                for site in 0..self.sites() {
                    let allowed = self.allowed(site);
                    let smaller =
                        prefix.get(site).map_or(Ok(0), |color| allowed.binary_search(color));
                    rank = rank.scaled(allowed.len() as u64, 1);
                    rank += &N::from(smaller.ok()? as u64);
                }
            }
            None if let Some(parts) = self.parts() => {
                let mut completions = parts.start();
                for (site, color) in prefix.iter().enumerate() {
                    let choice = self.allowed(site).binary_search(color).ok()?;
                    for step in (0..choice).filter_map(|smaller| completions.step(site, smaller)) {
                        rank += &N::from_wide(&step.count);
                    }
                    completions.take(site, completions.step(site, choice)?);
                }
            }
            None => {
                let colors = prefix.iter().map(|&color| color.into());
                return multiset::rank(self.counts(), N::from_wide(&self.size.wide), colors);
            }
            Some(diagram) => {
                let mut state = START;
                for (site, color) in prefix.iter().enumerate() {
                    let choice = Some(self.choice(site, *color))
                        .filter(|&choice| self.allowed(site).get(choice) == Some(color))?;
                    (0..choice)
                        .filter_map(|smaller| diagram.step(state, smaller))
                        .for_each(|next| diagram.add_ways(&mut rank, next));
                    state = diagram.step(state, choice)?;
                }
            }
        }
        Some(rank)
    }

    pub(super) fn colors_of_rank<N: RankArithmetic>(&self, mut rank: N) -> Vec<u16> {
        let mut colors = vec![0; self.sites()];
        match self.parts().and_then(Parts::ranking) {
            None if matches!(self.counting, Counting::Product) => {
                for (site, color) in colors.iter_mut().enumerate().rev() {
                    let allowed = self.allowed(site);
                    let leading = rank.scaled(1, allowed.len() as u64);
                    rank -= &leading.scaled(allowed.len() as u64, 1);
                    *color = allowed[std::mem::replace(&mut rank, leading).low_word() as usize];
                }
            }
            None if let Some(parts) = self.parts() => {
                let (mut completions, mut rank): (_, BigUint) = (parts.start(), rank.into());
                for (site, chosen) in colors.iter_mut().enumerate() {
                    for (choice, &color) in self.allowed(site).iter().enumerate() {
                        let Some(step) = completions.step(site, choice) else { continue };
                        if rank < step.count {
                            *chosen = color;
                            completions.take(site, step);
                            break;
                        }
                        rank -= step.count;
                    }
                }
            }
            None => {
                let found = multiset::unrank(self.counts(), N::from_wide(&self.size.wide), rank);
                colors.iter_mut().zip(found).for_each(|(color, found)| *color = found as u16);
            }
            Some(diagram) => {
                let mut state = START;
                for (site, chosen) in colors.iter_mut().enumerate() {
                    for (choice, &color) in self.allowed(site).iter().enumerate() {
                        let Some(next) = diagram.step(state, choice) else { continue };
                        let ways = diagram.ways(next);
                        if rank < ways {
                            (*chosen, state) = (color, next);
                            break;
                        }
                        rank -= &ways;
                    }
                }
            }
        }
        colors
    }

    fn counts(&self) -> Vec<usize> {
        self.composition.budget().iter().map(|&count| count as usize).collect()
    }

    /// Whether a coloring's one limb is its rank.
    #[inline]
    fn is_plain(&self) -> bool {
        self.size.small.is_some() && self.is_free()
    }

    /// Whether a coloring's number is its rank.
    #[inline]
    fn is_free(&self) -> bool {
        matches!(self.counting, Counting::Product) && self.colors() > 1 && self.allows_all()
    }

    #[inline]
    fn rank_as<N: RankArithmetic>(&self, coloring: &Coloring) -> Option<N> {
        match self.size.small {
            _ if coloring.packing == self.packing && self.is_plain() => Some(coloring.last.into()),
            Some(_) => self.small_rank(coloring).map(N::from),
            None => self.large_rank(coloring).as_ref().map(N::from_wide),
        }
    }

    // These four are not generic, so that a user's crate does not compile them again.
    fn small_rank(&self, coloring: &Coloring) -> Option<u64> {
        self.rank_by_sites(coloring)
    }

    fn large_rank(&self, coloring: &Coloring) -> Option<BigUint> {
        self.rank_by_sites(coloring)
    }

    fn small_unrank(&self, rank: u64) -> Coloring {
        Coloring::pack(self.packing, &self.colors_of_rank(rank))
    }

    fn large_unrank(&self, rank: BigUint) -> Coloring {
        Coloring::pack(self.packing, &self.colors_of_rank(rank))
    }

    fn rank_by_sites<N: RankArithmetic>(&self, coloring: &Coloring) -> Option<N> {
        if coloring.packing == self.packing && self.is_free() {
            // A limb's base may be 2^64, so it is applied in two factors.
            let (radix, unit) =
                (self.packing.radix(), self.packing.unit(self.packing.sites_per_limb() - 1));
            return Some(N::from_wide(
                &coloring.limbs().fold(BigUint::ZERO, |rank, limb| rank * unit * radix + limb),
            ));
        }
        (coloring.len() == self.sites())
            .then(|| coloring.with_digits(|colors| self.rank_of_prefix(colors)))?
    }

    #[inline]
    fn unrank_as<N: RankArithmetic>(&self, rank: N) -> Coloring {
        if self.is_plain() {
            return Coloring { last: rank.low_word(), leading: None, packing: self.packing };
        }
        match self.size.small {
            Some(_) => self.small_unrank(rank.low_word()),
            None => self.large_unrank(rank.into()),
        }
    }
}

impl FiniteSet for ColoringSet {
    type Element = Coloring;

    ranks_of_any_width!();

    fn colors_of(&self, coloring: &Coloring, _: Internal) -> Option<Vec<u16>> {
        Some(coloring.digits())
    }

    fn heap_bytes(&self, _: Internal) -> usize {
        if self.packing.limbs() > 1 { 80 + 8 * self.packing.limbs() } else { 0 }
    }

    fn regular_rank(&self, random: &mut Random) -> Option<BigUint> {
        let counts = matches!(self.composition, Composition::Content(_)).then(|| self.counts())?;
        self.wide_rank(&Coloring::new(regular::word(random, &counts)).ok()?)
    }
}
