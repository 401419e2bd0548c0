//! A set of colorings, seen as a few marks on a background.
//!
//! The background of a site is its one allowed color if it is pinned, and otherwise the commonest
//! color. Symmetries keep the background, so two colorings compare as their marks do. A *low* mark
//! has a smaller color than the background, and makes a coloring smaller the earlier it stands. A
//! *high* mark makes it smaller the later it stands. In `1 0 1 1 2` the 0 is low, and the 2 is high.
//!
//! Comparing site by site would wade through the background, so the tests look at the first mark of `x`,
//! the [`pivot`]. A symmetry `g` can give `g·x <= x` only in two ways: it takes a low mark to the pivot or
//! before it, or the pivot is a high mark and `g` takes no high mark before it. Both are tested for all
//! `g` at once, with one bit set a mark. Only the few suspects are compared.

pub(crate) mod pivot;
pub(crate) mod shared;

use std::cmp::Ordering;

use super::batch::Batch;
use crate::base::bits;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::composition::Composition;
use crate::core::sieve::kernel::Detail;
use crate::groups::listed::Listed;

/// The most marks.
pub(crate) const MAX_MARKS: usize = 32;

pub(crate) struct Marks {
    pub(crate) sites: usize,
    /// The background of the sites that are not pinned, and those sites.
    pub(crate) background: u16,
    pub(crate) free: Vec<u64>,
    /// The first site that is not pinned.
    pub(crate) first: usize,
    /// The colors of the marks, ascending. Under a sum, those of the most marks that there can be.
    pub(crate) colors: Vec<u16>,
    /// Under a sum, the most by which one mark differs from the background.
    pub(crate) widest: Option<u16>,
    /// The packed background.
    pub(crate) limbs: Vec<u64>,
    places: Vec<(usize, u64)>,
    color_bits: u32,
}

impl Marks {
    /// `None` unless the set has a content or a sum with 2 to [`MAX_MARKS`] marks, on a background that
    /// every site allows.
    pub(crate) fn new(set: &ColoringSet) -> Option<Self> {
        let (sites, top) = (set.sites(), set.colors().checked_sub(1)? as u16);
        let is_pinned = |site: usize| set.allowed(site).len() == 1;
        let pinned = (0..sites).filter(|&site| is_pinned(site)).map(|site| set.allowed(site)[0]);
        let mut left = set.composition.budget().to_vec();
        let open = sites - pinned.filter(|&color| set.composition.spend(&mut left, color)).count();
        let (background, colors, widest) = match set.composition {
            Composition::Free => return None,
            Composition::Content(_) => {
                let background = (0..=top).max_by_key(|&color| left[usize::from(color)])?;
                let repeated =
                    |color: u16| std::iter::repeat_n(color, left[usize::from(color)] as usize);
                (
                    background,
                    Vec::from_iter(
                        (0..=top).filter(|&color| color != background).flat_map(repeated),
                    ),
                    None,
                )
            }
            Composition::Sum(_) => {
                let (sum, lack) =
                    (left[0] as usize, (open * usize::from(top)).checked_sub(left[0] as usize)?);
                let (background, mark) = if sum <= lack { (0, 1) } else { (top, top - 1) };
                (background, vec![mark; sum.min(lack).min(MAX_MARKS + 1)], Some(top))
            }
        };
        let has_background =
            |site: usize| is_pinned(site) || set.allowed(site).binary_search(&background).is_ok();
        ((2..=MAX_MARKS).contains(&colors.len()) && (0..sites).all(has_background)).then_some(())?;
        let (mut free, mut limbs, places) =
            (vec![0; sites.div_ceil(64)], vec![0; set.packing.limbs()], set.packing.places());
        for (site, &(limb, unit)) in places.iter().enumerate() {
            limbs[limb] +=
                unit * u64::from(if is_pinned(site) { set.allowed(site)[0] } else { background });
            if !is_pinned(site) {
                bits::set(&mut free, site);
            }
        }
        Some(Self {
            sites,
            background,
            free,
            first: (0..sites).find(|&site| !is_pinned(site))?,
            colors,
            widest,
            limbs,
            places,
            color_bits: top.max(1).ilog2() + 1,
        })
    }

    /// Whether every symmetry keeps the background, and each mark on its side of it.
    pub(crate) fn suit(&self, table: &Listed) -> bool {
        let side = |color: u16| color.cmp(&self.background);
        let keeps_sides = |map: &Vec<u16>| {
            self.colors
                .iter()
                .chain([&self.background])
                .all(|&color| side(map[usize::from(color)]) == side(color))
        };
        table.maps().iter().all(|map| self.widest.is_none() && keeps_sides(map))
    }

    #[inline(always)]
    pub(crate) fn is_free(&self, site: usize) -> bool {
        bits::is_set(&self.free, site)
    }

    #[inline(always)]
    pub(crate) fn are_all_high(&self) -> bool {
        self.colors[0] > self.background
    }

    /// How many of `colors` a mark of this color uses up.
    #[inline(always)]
    pub(crate) fn share(&self, color: u16) -> usize {
        if self.widest.is_some() { color.abs_diff(self.background).into() } else { 1 }
    }

    /// The limb that `mark` lies in, and what it adds to the background there, modulo 2^64.
    #[inline(always)]
    pub(crate) fn change(&self, mark: Mark) -> (usize, u64) {
        let (limb, unit) = self.places[mark.site()];
        (limb, unit.wrapping_mul(u64::from(mark.color()).wrapping_sub(self.background.into())))
    }

    /// The marks of `colors` from `site` on.
    pub(crate) fn marks_of(&self, colors: &[u16], site: usize) -> impl Iterator<Item = Mark> {
        let sites = (site..colors.len())
            .filter(|&site| self.is_free(site) && colors[site] != self.background);
        sites.map(|site| Mark::new(site, colors[site]))
    }

    /// Adds to `batch` the coloring that is `limbs` with `marks`.
    #[inline(always)]
    pub(crate) fn emit(
        &self,
        limbs: &[u64],
        marks: impl Iterator<Item = Mark>,
        class_size: impl FnOnce() -> u64,
        detail: Detail,
        batch: &mut Batch,
    ) {
        batch.found += 1;
        if detail == Detail::ClassSizes {
            batch.sizes.push(class_size());
        }
        let Some((&(mut last), leading)) = limbs.split_last().filter(|_| detail != Detail::Count)
        else {
            return;
        };
        let start = batch.leading.len();
        batch.leading.extend(leading.iter().copied());
        for (limb, change) in marks.map(|mark| self.change(mark)) {
            let limb = batch.leading.get_mut(start + limb).unwrap_or(&mut last);
            *limb = limb.wrapping_add(change);
        }
        batch.last.push(last);
    }

    /// How the image of the ascending `marks` compares with them.
    pub(crate) fn compare_image(&self, marks: &[Mark], image: impl Fn(Mark) -> Mark) -> Ordering {
        Mark::first_difference(marks, image)
            .map_or(Ordering::Equal, |(ours, theirs)| self.weight(theirs).cmp(&self.weight(ours)))
    }

    /// A number for a mark. Colorings compare as the lists of these do, taken by ascending site.
    #[inline(always)]
    pub(crate) fn weight(&self, mark: Mark) -> u64 {
        let site =
            if mark.color() < self.background { mark.site() } else { 2 * self.sites - mark.site() };
        (site as u64) << self.color_bits | u64::from(mark.color())
    }

    #[inline(always)]
    pub(crate) fn of_weight(&self, weight: u64) -> Mark {
        let (site, color) =
            ((weight >> self.color_bits) as usize, weight as u16 & ((1 << self.color_bits) - 1));
        Mark::new(if color < self.background { site } else { 2 * self.sites - site }, color)
    }

    pub(crate) fn color_bits(&self) -> u32 {
        self.color_bits
    }
}

/// A site and its color. Marks are ordered by site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mark(u32);

impl Mark {
    #[inline(always)]
    pub(crate) fn new(site: usize, color: u16) -> Self {
        Self((site as u32) << 16 | u32::from(color))
    }

    #[inline(always)]
    pub(crate) fn site(self) -> usize {
        (self.0 >> 16) as usize
    }

    #[inline(always)]
    pub(crate) fn color(self) -> u16 {
        self.0 as u16
    }

    /// The first of the ascending `marks` that differs from their image, and what the image has instead.
    pub(crate) fn first_difference(
        marks: &[Self],
        image: impl Fn(Self) -> Self,
    ) -> Option<(Self, Self)> {
        let mut moved = [0; MAX_MARKS];
        moved.iter_mut().zip(marks).for_each(|(moved, &mark)| *moved = image(mark).0);
        // Most comparisons end at the second mark, so the images are never sorted. Those that have
        // been matched wrap around, and drop out of the minimum.
        let mut floor = 0;
        for &ours in marks {
            let gap = moved[..marks.len()]
                .iter()
                .fold(u32::MAX, |gap, mark| gap.min(mark.wrapping_sub(floor)));
            let theirs = Self(floor + gap);
            if theirs != ours {
                return Some((ours, theirs));
            }
            floor = theirs.0 + 1;
        }
        None
    }

    #[inline(always)]
    pub(crate) fn is_allowed(self, set: &ColoringSet) -> bool {
        set.allowed(self.site()).get(set.choice(self.site(), self.color())) == Some(&self.color())
    }
}
