//! The calls that narrow a set of colorings.

use std::sync::Arc;

use num_bigint::BigUint;

use super::coloring_set::{ColoringSet, Counting};
use super::composition::Composition;
use super::condition::{Condition, Total};
use super::parts::Parts;
use crate::base::error::{Error, Result, below, collect_at_most, same_length};
use crate::base::memory::Allocation;
use crate::base::mix::FastMap;
use crate::base::rank_arithmetic::{Size, multinomial};
use crate::core::sets::list::List;
use crate::groups::limits::{MAX_COLORS, MAX_SITES};

const ALLOCATION: Allocation = Allocation {
    what: "the list of the set's constraints",
    advice: "use fewer sites, colors or conditions",
};

/// The constraints.
impl ColoringSet {
    /// Keeps the colorings that use each color exactly as often as `counts` says.
    ///
    /// # Errors
    /// [`Error::WrongLength`] without one count for each color, [`Error::ContentMismatch`] if they do
    /// not add up to the sites, and those of [`with_sum`](Self::with_sum).
    pub fn with_content(self, counts: impl IntoIterator<Item = usize>) -> Result<Self> {
        let counts = self.checked_counts(counts, self.sites())?;
        self.with_composition(Composition::Content(counts))
    }

    /// Keeps the colorings whose colors, read as numbers, add up to `total`.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if the set has a content or a sum already, and those of
    /// [`with_allowed`](Self::with_allowed).
    pub fn with_sum(self, total: usize) -> Result<Self> {
        // No coloring reaches this cap, so a larger total gives the same empty set.
        self.with_composition(Composition::Sum(total.min(MAX_SITES.most * MAX_COLORS.most) as u32))
    }

    /// Keeps the colorings in which every site has a color for which `allowed(site, color)` holds.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if constraints that share sites need too large a table, or [`Error::MemoryLimit`].
    pub fn with_allowed(mut self, mut allowed: impl FnMut(usize, usize) -> bool) -> Result<Self> {
        let (mut palettes, mut numbers, mut bytes) = (Vec::new(), FastMap::default(), 0);
        for site in 0..self.sites() {
            let mut palette = self.allowed(site).to_vec();
            palette.retain(|&color| allowed(site, color.into()));
            if !numbers.contains_key(&palette) {
                ALLOCATION.add(&mut bytes, 192 + 4 * self.colors)?;
                numbers.insert(palette.clone(), palettes.len());
                palettes.push(palette.clone());
            }
            self.palette_of[site] = numbers[&palette];
        }
        Self { palettes, ..self }.counted()
    }

    /// Keeps the colorings whose weights add up to `total`: a value, a range or a
    /// [residue](Total::residue). `weight` is told a site and a color, and may be negative. Any number of
    /// such conditions hold at once, beside the other constraints.
    ///
    /// ```
    /// use multisieve::FiniteSet;
    /// use multisieve::sets::{ColoringSet, Total};
    ///
    /// let charges = [-1, 0, 2];
    /// let neutral = ColoringSet::new(3, 3)?.with_weights(|_, color| charges[color], 0)?;
    /// assert_eq!(neutral.size(), 4u8.into());
    ///
    /// let even = ColoringSet::new(6, 2)?.with_count(1, Total::residue(0, 2))?;
    /// assert_eq!(even.size(), 32u8.into());
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::ReversedRange`], [`Error::OutOfRange`] for the modulus 0, or [`Error::TooLarge`] if the
    /// table of partial totals would take over about 64 MiB. Conditions on disjoint sites have a table each, and
    /// the counts of colors need none.
    pub fn with_weights(
        self,
        weight: impl FnMut(usize, usize) -> i64,
        total: impl Into<Total>,
    ) -> Result<Self> {
        let condition = self.condition(weight, total.into())?;
        self.with_condition(condition)
    }

    fn condition(
        &self,
        mut weight: impl FnMut(usize, usize) -> i64,
        total: Total,
    ) -> Result<Condition> {
        let cells = self.sites() * self.colors;
        ALLOCATION.check(cells * (12 + 4 * self.conditions.len()))?;
        let weights =
            Vec::from_iter((0..cells).map(|at| weight(at / self.colors, at % self.colors)));
        Condition::new(&weights, self.colors, total)
    }

    /// Keeps the colorings in which the number of sites of `color` is `total`, such as `2..=5`.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if there is no such color, and those of [`with_weights`](Self::with_weights).
    pub fn with_count(self, color: usize, total: impl Into<Total>) -> Result<Self> {
        below("the color", color, self.colors)?;
        self.with_weights(|_, own| (own == color).into(), total)
    }

    /// Keeps the colorings in which each color stands so many times among `sites`, such as a sublattice.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] or [`Error::Duplicate`] for a site, and those of
    /// [`with_content`](Self::with_content) and [`with_weights`](Self::with_weights).
    pub fn with_content_on(
        mut self,
        sites: impl IntoIterator<Item = usize>,
        counts: impl IntoIterator<Item = usize>,
    ) -> Result<Self> {
        let sites = collect_at_most("the number of sites", sites, MAX_SITES)?;
        sites.iter().try_for_each(|&site| below("the site", site, self.sites()))?;
        let counts = self.checked_counts(counts, sites.len())?;
        let mut is_chosen = vec![false; self.sites()];
        sites.iter().for_each(|&site| is_chosen[site] = true);
        // A list refuses a site that comes twice.
        List::new(sites)?;
        ALLOCATION.check(4 * self.sites() * self.colors * (self.colors + self.conditions.len()))?;
        // The count of the first color follows from the others.
        for (color, &count) in counts.iter().enumerate().skip(1) {
            let weight = |site: usize, own: usize| (own == color && is_chosen[site]).into();
            let condition = self.condition(weight, i64::from(count).into())?;
            self.conditions.push(Arc::new(condition));
        }
        self.counted()
    }

    pub(crate) fn with_condition(mut self, condition: Condition) -> Result<Self> {
        self.conditions.push(Arc::new(condition));
        self.counted()
    }

    /// The part of the set that has this `content`, without the conditions that this settles.
    pub(crate) fn with_only(&self, content: Vec<u32>) -> Result<Self> {
        let sum = (0..).zip(&content).map(|(color, count)| color * count).sum::<u32>();
        let mut part = Self { composition: Composition::Content(content), ..self.clone() };
        if matches!(self.composition, Composition::Sum(total) if total != sum) {
            return part.with_allowed(|_, _| false);
        }
        let conditioned = part.clone().counted()?;
        part.conditions.clear();
        let plain = part.counted()?;
        Ok(if plain.size == conditioned.size { plain } else { conditioned })
    }

    fn checked_counts(
        &self,
        counts: impl IntoIterator<Item = usize>,
        sites: usize,
    ) -> Result<Vec<u32>> {
        let counts = collect_at_most("the number of color counts", counts, MAX_COLORS)?;
        same_length("the list of color counts", counts.len(), self.colors)?;
        let total = counts.iter().map(|&count| count as u128).sum();
        if total != sites as u128 {
            return Err(Error::ContentMismatch { total, sites });
        }
        Ok(counts.iter().map(|&count| count as u32).collect())
    }

    fn with_composition(self, composition: Composition) -> Result<Self> {
        if self.composition != Composition::Free {
            return Err(Error::unsupported("a set of colorings takes one content or one sum"));
        }
        Self { composition, ..self }.counted()
    }

    fn counted(self) -> Result<Self> {
        let allowed = (0..self.sites()).map(|site| self.allowed(site));
        let (counting, size) = match &self.composition {
            Composition::Free if self.conditions.is_empty() => {
                (Counting::Product, allowed.map(|all| BigUint::from(all.len())).product())
            }
            Composition::Content(counts) if self.allows_all() && self.conditions.is_empty() => {
                (Counting::Multinomial, multinomial(counts.iter().map(|&count| count as usize)))
            }
            _ => {
                let parts = Parts::new(self.profiles()?)?;
                let size = parts.size.clone();
                (Counting::Parts(Arc::new(parts)), size)
            }
        };
        Ok(Self { counting, size: Size::new(size), ..self })
    }
}
