//! The colorings that meet some constraints.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use super::coloring::{Coloring, with_room};
use super::composition::Composition;
use super::condition::{Account, Condition};
use super::diagram::{Diagram, START};
use super::packing::Packing;
use super::parts::Parts;
use super::profiles::Profiles;
use crate::base::error::{Result, at_most};
use crate::base::rank_arithmetic::{RankArithmetic, Size};
use crate::groups::limits::{MAX_COLORS, MAX_SITES};

/// The colorings of some sites, in lexicographic order, under optional constraints.
///
/// The constraints are part of the ranking, so the set costs its own size and not that of all
/// colorings. A rank takes time linear in the sites, times the colors if there is a constraint on
/// the whole. [`Colorings`](crate::Colorings) sieves such a set under a group.
///
/// ```
/// use multisieve::{FiniteSet, sets::ColoringSet};
///
/// let two_marks = ColoringSet::new(500, 2)?.with_content([498, 2])?;
/// assert_eq!(two_marks.size(), 124_750u32.into());
///
/// let odd_sites_blank = ColoringSet::new(32, 2)?.with_allowed(|site, color| site % 2 == 0 || color == 0)?;
/// assert_eq!(odd_sites_blank.size(), 65_536u32.into());
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone)]
pub struct ColoringSet {
    pub(crate) packing: Packing,
    pub(super) colors: usize,
    /// The distinct lists of allowed colors, and which of them each site has.
    pub(super) palettes: Vec<Vec<u16>>,
    pub(super) palette_of: Vec<usize>,
    pub(crate) composition: Composition,
    pub(crate) conditions: Vec<Arc<Condition>>,
    pub(super) counting: Counting,
    pub(super) size: Size,
}

/// How the completions of a partial coloring are counted.
#[derive(Clone)]
pub(super) enum Counting {
    /// The sites are independent.
    Product,
    /// The content is the only constraint.
    Multinomial,
    Parts(Arc<Parts>),
}

impl ColoringSet {
    /// All colorings of `sites` sites with the colors `0..colors`.
    ///
    /// # Errors
    /// [`TooLarge`](crate::Error::TooLarge) past 32,768 sites or 1,024 colors.
    pub fn new(sites: usize, colors: usize) -> Result<Self> {
        at_most("the number of sites", sites, MAX_SITES)?;
        at_most("the number of colors", colors, MAX_COLORS)?;
        Ok(Self {
            packing: Packing::new(sites, colors),
            colors,
            palettes: vec![(0..colors as u16).collect()],
            palette_of: vec![0; sites],
            composition: Composition::Free,
            conditions: Vec::new(),
            counting: Counting::Product,
            size: Size::new(BigUint::from(colors).pow(sites as u32)),
        })
    }

    /// The number of sites.
    #[must_use]
    pub fn sites(&self) -> usize {
        self.packing.sites()
    }

    /// The number of colors.
    #[must_use]
    pub fn colors(&self) -> usize {
        self.colors
    }

    /// The colors that `site` may have, ascending.
    #[inline(always)]
    pub(crate) fn allowed(&self, site: usize) -> &[u16] {
        &self.palettes[self.palette_of[site]]
    }

    /// Whether `coloring` is in the set, at less cost than its rank.
    #[inline]
    pub(crate) fn contains(&self, coloring: &Coloring) -> bool {
        if coloring.packing == self.packing
            && self.colors > 1
            && self.allows_all()
            && self.conditions.is_empty()
        {
            match &self.composition {
                Composition::Free => return true,
                composition if self.colors == 2 && coloring.leading.is_none() => {
                    return composition.budget().last() == Some(&coloring.last.count_ones());
                }
                _ => {}
            }
        }
        coloring.len() == self.sites() && coloring.with_digits(|colors| self.holds(colors))
    }

    fn holds(&self, colors: &[u16]) -> bool {
        let choice = |site: usize| {
            Some(self.choice(site, colors[site]))
                .filter(|&choice| self.allowed(site).get(choice) == Some(&colors[site]))
        };
        match self.parts().and_then(Parts::quick_joint) {
            _ if self.size.small == Some(0) => false,
            Some(diagram) => (0..colors.len())
                .try_fold(START, |state, site| diagram.step(state, choice(site)?))
                .is_some(),
            None if self.parts().is_some() => {
                (0..colors.len()).all(|site| choice(site).is_some()) && self.meets_accounts(colors)
            }
            None => with_room(self.composition.budget().len(), |left| {
                left.copy_from_slice(self.composition.budget());
                (0..colors.len()).all(|site| {
                    choice(site).is_some() && self.composition.spend(left, colors[site])
                })
            }),
        }
    }

    fn meets_accounts(&self, colors: &[u16]) -> bool {
        let Some(accounts) = self.accounts() else { return false };
        let mut spent = vec![0; accounts.len()];
        for (site, &color) in colors.iter().enumerate() {
            self.costs(site, color).for_each(|(account, amount)| spent[account] += amount);
        }
        let is_met = |(own, spent): (&Account, u64)| {
            own.spend(own.budget, spent).is_some_and(|left| left <= own.slack)
        };
        accounts.iter().zip(spent).all(is_met)
    }

    #[inline]
    pub(crate) fn allows_all(&self) -> bool {
        self.palettes.iter().all(|palette| palette.len() == self.colors)
    }

    /// The parts, unless the composition alone tells which prefixes can be completed.
    #[inline(always)]
    pub(crate) fn parts(&self) -> Option<&Parts> {
        if let Counting::Parts(parts) = &self.counting { Some(parts) } else { None }
    }

    /// The diagram of those, which a search needs.
    #[inline]
    pub(crate) fn diagram(&self) -> Result<Option<&Diagram>> {
        self.parts().map(Parts::joint).transpose()
    }

    pub(super) fn profiles(&self) -> Result<Profiles> {
        let with_cost = |site: usize, color: u16| (color, self.costs(site, color).collect());
        let site =
            |site: usize| self.allowed(site).iter().map(|&color| with_cost(site, color)).collect();
        Profiles::new((0..self.sites()).map(site), self.accounts())
    }

    /// A number that sites share if they allow the same colors at the same costs.
    #[inline]
    pub(crate) fn profile(&self, site: usize) -> usize {
        self.parts().map_or(self.palette_of[site], |parts| parts.profiles.of(site))
    }

    /// How many of the colors that `site` allows are below `color`.
    #[inline(always)]
    pub(crate) fn choice(&self, site: usize, color: u16) -> usize {
        let allowed = self.allowed(site);
        if allowed.len() == self.colors {
            color.into()
        } else {
            allowed.partition_point(|&other| other < color)
        }
    }

    /// The budgets of the composition and then of the conditions, or `None` if one cannot be met.
    pub(crate) fn accounts(&self) -> Option<Vec<Account>> {
        let composition =
            self.composition.budget().iter().map(|&budget| Some(Account::exact(budget)));
        composition.chain(self.conditions.iter().map(|condition| condition.account)).collect()
    }

    /// What `color` on `site` costs which of those, where that is more than nothing.
    pub(crate) fn costs(&self, site: usize, color: u16) -> impl Iterator<Item = (usize, u64)> {
        let costs = self
            .conditions
            .iter()
            .map(move |condition| condition.costs[site * self.colors + usize::from(color)]);
        self.composition
            .cost(color)
            .into_iter()
            .chain((self.composition.budget().len()..).zip(costs))
            .filter(|&(_, amount)| amount > 0)
            .map(|(account, amount)| (account, amount.into()))
    }

    /// The rank of the first coloring that starts with `prefix`, if there is one.
    pub(crate) fn prefix_rank(&self, prefix: &[u16]) -> Option<BigUint> {
        match self.size.small {
            Some(_) => self.rank_of_prefix::<u64>(prefix).map(BigUint::from),
            None => self.rank_of_prefix(prefix),
        }
    }

    /// How many colorings come before those that start with `prefix` and `color`. Some start with `prefix`.
    pub(crate) fn rank_from(&self, prefix: &[u16], mut color: u16) -> BigUint {
        let mut prefix = prefix.to_vec();
        loop {
            let mut colors = self.allowed(prefix.len()).iter().filter(|&&other| other >= color);
            if let Some(rank) =
                colors.find_map(|&other| self.prefix_rank(&[&prefix[..], &[other]].concat()))
            {
                return rank;
            }
            match prefix.pop() {
                Some(last) => color = last + 1,
                None => return self.size.wide.clone(),
            }
        }
    }

    /// How many colorings of the set come before `colors`, which need not be in it. The set is not empty.
    pub(crate) fn count_below(&self, colors: &[u16]) -> BigUint {
        let lengths = Vec::from_iter(1..colors.len());
        let shared =
            lengths.partition_point(|&length| self.prefix_rank(&colors[..length]).is_some());
        self.rank_from(&colors[..shared], colors[shared])
    }

    /// The colors of the coloring whose rank is `rank`, which is below the size.
    pub(crate) fn colors_at(&self, rank: &BigUint) -> Vec<u16> {
        match self.size.small {
            Some(_) => self.colors_of_rank(rank.low_word()),
            None => self.colors_of_rank(rank.clone()),
        }
    }
}

impl fmt::Debug for ColoringSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ColoringSet")
            .field("sites", &self.sites())
            .field("colors", &self.colors)
            .field("composition", &self.composition)
            .field(
                "totals",
                &Vec::from_iter(self.conditions.iter().map(|own| own.total.to_string())),
            )
            .field("size", &self.size.wide)
            .finish_non_exhaustive()
    }
}
