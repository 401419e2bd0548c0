//! The ranks of a set of colorings: a rank counts the completions of all smaller prefixes.

use num_bigint::BigUint;

use super::coloring::Coloring;
use super::set::{ColoringSet, Counting};
use super::tally::Tally;
use crate::base::mix::Random;
use crate::base::natural::Natural;
use crate::base::regular;
use crate::sets::finite_set::FiniteSet;
use crate::sets::multiset;

impl ColoringSet {
    pub(super) fn rank_of_prefix<N: Natural>(&self, prefix: &[u16]) -> Option<N> {
        let mut rank = N::from(0);
        match &self.counting {
            _ if self.size.small == Some(0) => return None,
            Counting::Product => {
                for site in 0..self.sites() {
                    let allowed = self.allowed(site);
                    let smaller =
                        prefix.get(site).map_or(Ok(0), |color| allowed.binary_search(color));
                    rank = rank.scaled(allowed.len() as u64, 1);
                    rank += &N::from(smaller.ok()? as u64);
                }
            }
            Counting::Multinomial => {
                let colors = prefix.iter().map(|&color| color.into());
                return multiset::rank(self.counts(), N::from_wide(&self.size.wide), colors);
            }
            Counting::Table(table) => {
                let mut left = self.tally.budget().to_vec();
                for (site, color) in prefix.iter().enumerate() {
                    let allowed = self.allowed(site);
                    for &smaller in &allowed[..allowed.binary_search(color).ok()?] {
                        if let Some(ways) = self.after(table, site, &mut left, smaller) {
                            rank += &N::from_wide(ways);
                        }
                    }
                    self.after(table, site, &mut left, *color)?;
                    self.tally.spend(&mut left, *color);
                }
            }
        }
        Some(rank)
    }

    pub(super) fn colors_of_rank<N: Natural>(&self, mut rank: N) -> Vec<u16> {
        let mut colors = vec![0; self.sites()];
        match &self.counting {
            Counting::Product => {
                for (site, color) in colors.iter_mut().enumerate().rev() {
                    let allowed = self.allowed(site);
                    let leading = rank.scaled(1, allowed.len() as u64);
                    rank -= &leading.scaled(allowed.len() as u64, 1);
                    *color = allowed[std::mem::replace(&mut rank, leading).low_word() as usize];
                }
            }
            Counting::Multinomial => {
                let found = multiset::unrank(self.counts(), N::from_wide(&self.size.wide), rank);
                colors.iter_mut().zip(found).for_each(|(color, found)| *color = found as u16);
            }
            Counting::Table(table) => {
                let mut left = self.tally.budget().to_vec();
                for (site, chosen) in colors.iter_mut().enumerate() {
                    for &color in self.allowed(site) {
                        let Some(ways) = self.after(table, site, &mut left, color) else {
                            continue;
                        };
                        let ways = N::from_wide(ways);
                        if rank < ways {
                            *chosen = color;
                            break;
                        }
                        rank -= &ways;
                    }
                    self.tally.spend(&mut left, *chosen);
                }
            }
        }
        colors
    }

    fn counts(&self) -> Vec<usize> {
        self.tally.budget().iter().map(|&count| count as usize).collect()
    }

    /// Whether a coloring's one limb is its rank.
    #[inline]
    fn is_plain(&self) -> bool {
        matches!(self.counting, Counting::Product)
            && self.size.small.is_some()
            && self.colors() > 1
            && self.allows_all()
    }

    #[inline]
    fn rank_as<N: Natural>(&self, coloring: &Coloring) -> Option<N> {
        if coloring.packing == self.packing && self.is_plain() {
            return Some(coloring.last.into());
        }
        (coloring.len() == self.sites()).then(|| self.rank_of_prefix(&coloring.digits()))?
    }

    #[inline]
    fn unrank_as<N: Natural>(&self, rank: N) -> Coloring {
        if self.is_plain() {
            return Coloring { last: rank.low_word(), leading: None, packing: self.packing };
        }
        Coloring::pack(self.packing, &self.colors_of_rank(rank))
    }
}

impl FiniteSet for ColoringSet {
    type Element = Coloring;

    ranks_of_any_width!();

    fn regular_rank(&self, random: &mut Random) -> Option<BigUint> {
        let counts = matches!(self.tally, Tally::Content(_)).then(|| self.counts())?;
        self.wide_rank(&Coloring::new(regular::word(random, &counts)).ok()?)
    }
}
