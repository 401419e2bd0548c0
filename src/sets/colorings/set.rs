//! The colorings that meet some constraints.

use std::fmt;

use num_bigint::BigUint;

use super::coloring::{Coloring, with_room};
use super::completions::Completions;
use super::packing::Packing;
use super::tally::Tally;
use super::{MAX_COLORS, MAX_SITES};
use crate::base::error::{Error, Result, at_most, collect_at_most, same_length};
use crate::base::intern::intern;
use crate::base::natural::{Natural, Size, multinomial};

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
    colors: usize,
    /// The distinct lists of allowed colors, and which of them each site has.
    palettes: Vec<Vec<u16>>,
    pub(crate) palette_of: Vec<usize>,
    pub(crate) tally: Tally,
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
    Table(Completions),
}

impl ColoringSet {
    /// All colorings of `sites` sites with the colors `0..colors`.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 4,096 sites or 1,024 colors.
    pub fn new(sites: usize, colors: usize) -> Result<Self> {
        at_most("the number of sites", sites, MAX_SITES)?;
        at_most("the number of colors", colors, MAX_COLORS)?;
        Ok(Self {
            packing: Packing::new(sites, colors),
            colors,
            palettes: vec![(0..colors as u16).collect()],
            palette_of: vec![0; sites],
            tally: Tally::Free,
            counting: Counting::Product,
            size: Size::new(BigUint::from(colors).pow(sites as u32)),
        })
    }

    /// Keeps the colorings that use each color exactly as often as `counts` says.
    ///
    /// # Errors
    /// [`Error::WrongLength`] without one count for each color, [`Error::ContentMismatch`] if they do
    /// not add up to the sites, and those of [`with_sum`](Self::with_sum).
    pub fn with_content(self, counts: impl IntoIterator<Item = usize>) -> Result<Self> {
        let counts = collect_at_most("the number of color counts", counts, MAX_COLORS)?;
        same_length("the list of color counts", counts.len(), self.colors)?;
        let total = counts.iter().map(|&count| count as u128).sum();
        if total != self.sites() as u128 {
            return Err(Error::ContentMismatch { total, sites: self.sites() });
        }
        self.with_tally(Tally::Content(counts.iter().map(|&count| count as u32).collect()))
    }

    /// Keeps the colorings whose colors, read as numbers, add up to `total`.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if the set has a content or a sum already, and those of
    /// [`with_allowed`](Self::with_allowed).
    pub fn with_sum(self, total: usize) -> Result<Self> {
        // No coloring reaches this cap, so a larger total gives the same empty set.
        self.with_tally(Tally::Sum(total.min(MAX_SITES * MAX_COLORS) as u32))
    }

    /// Keeps the colorings in which every site has a color for which `allowed(site, color)` holds.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the constraints together need a table of over 32 MiB. That takes a sum,
    /// or a content of many colors beside allowed colors.
    pub fn with_allowed(mut self, mut allowed: impl FnMut(usize, usize) -> bool) -> Result<Self> {
        let mut palettes: Vec<Vec<u16>> = Vec::new();
        for site in 0..self.sites() {
            let mut palette = self.allowed(site).to_vec();
            palette.retain(|&color| allowed(site, color.into()));
            self.palette_of[site] = intern(&mut palettes, palette);
        }
        Self { palettes, ..self }.counted()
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

    /// Whether every site may have every color.
    /// Whether `coloring` is in the set, at less cost than its rank.
    #[inline]
    pub(crate) fn contains(&self, coloring: &Coloring) -> bool {
        if coloring.packing == self.packing && self.colors > 1 && self.allows_all() {
            match &self.tally {
                Tally::Free => return true,
                tally if self.colors == 2 && coloring.leading.is_none() => {
                    return tally.budget().last() == Some(&coloring.last.count_ones());
                }
                _ => {}
            }
        }
        coloring.len() == self.sites() && coloring.with_digits(|colors| self.holds(colors))
    }

    fn holds(&self, colors: &[u16]) -> bool {
        let is_allowed = |(site, color): (usize, &u16)| match self.allowed(site) {
            all if all.len() == self.colors => usize::from(*color) < self.colors,
            some => some.binary_search(color).is_ok(),
        };
        colors.iter().enumerate().all(is_allowed)
            && with_room(self.tally.budget().len(), |left| {
                left.copy_from_slice(self.tally.budget());
                colors.iter().all(|&color| self.tally.spend(left, color))
                    && left.iter().all(|&left| left == 0)
            })
    }

    /// No coloring of the set has a greater color on `site`.
    pub(crate) fn greatest(&self, site: usize) -> u16 {
        let can_pay = |&color: &u16| self.tally.spend(&mut self.tally.budget().to_vec(), color);
        self.allowed(site).iter().copied().rfind(can_pay).unwrap_or(0)
    }

    pub(crate) fn allows_all(&self) -> bool {
        self.palettes.iter().all(|palette| palette.len() == self.colors)
    }

    /// The least color from `least` on that `site` can take, if the sites before it have left this
    /// much of the budget. `left` is unchanged afterwards.
    #[inline(always)]
    pub(crate) fn next_color(&self, site: usize, left: &mut [u32], least: u16) -> Option<u16> {
        let allowed = self.allowed(site);
        let skipped = match allowed.len() == self.colors {
            true => usize::from(least),
            false => allowed.partition_point(|&color| color < least),
        };
        let mut colors = allowed.get(skipped..)?.iter().copied();
        match &self.counting {
            Counting::Product => colors.next(),
            Counting::Multinomial => colors.find(|&color| left[usize::from(color)] > 0),
            Counting::Table(table) => {
                colors.find(|&color| self.after(table, site, left, color).is_some())
            }
        }
    }

    /// The completions once `site` has taken `color`, if there are any.
    pub(super) fn after<'a>(
        &self,
        table: &'a Completions,
        site: usize,
        left: &mut [u32],
        color: u16,
    ) -> Option<&'a BigUint> {
        if !self.tally.spend(left, color) {
            return None;
        }
        let ways = table.get(site + 1, left);
        self.tally.refund(left, color);
        ways
    }

    fn with_tally(self, tally: Tally) -> Result<Self> {
        if self.tally != Tally::Free {
            return Err(Error::unsupported("a set of colorings takes one content or one sum"));
        }
        Self { tally, ..self }.counted()
    }

    fn counted(self) -> Result<Self> {
        let allowed = (0..self.sites()).map(|site| self.allowed(site));
        let (counting, size) = match &self.tally {
            Tally::Free => {
                (Counting::Product, allowed.map(|all| BigUint::from(all.len())).product())
            }
            Tally::Content(counts) if self.allows_all() => {
                (Counting::Multinomial, multinomial(counts.iter().map(|&count| count as usize)))
            }
            tally => {
                let table = Completions::new(allowed, tally)?;
                let size = table.get(0, tally.budget()).cloned().unwrap_or_default();
                (Counting::Table(table), size)
            }
        };
        Ok(Self { counting, size: Size::new(size), ..self })
    }

    /// The rank of the first coloring that starts with `prefix`, if there is one.
    pub(crate) fn prefix_rank(&self, prefix: &[u16]) -> Option<BigUint> {
        match self.size.small {
            Some(_) => self.rank_of_prefix::<u64>(prefix).map(BigUint::from),
            None => self.rank_of_prefix(prefix),
        }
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
            .field("tally", &self.tally)
            .field("size", &self.size.wide)
            .finish_non_exhaustive()
    }
}
