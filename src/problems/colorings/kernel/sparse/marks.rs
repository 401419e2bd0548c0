//! A set of colorings, seen as marks on a background.
//!
//! The background of a site is its one allowed color if it is pinned, and otherwise the commonest
//! color. Symmetries keep the background, so two colorings compare as their marks do. A *low* mark
//! has a smaller color than the background, and makes a coloring smaller the earlier it stands. A
//! *high* mark makes it smaller the later it stands.

use std::cmp::Ordering;

use crate::base::bits;
use crate::groups::table::Table;
use crate::problems::colorings::kernel::lanes::words_for;
use crate::sets::ColoringSet;
use crate::sets::colorings::tally::Tally;

/// The most marks.
const MAX_MARKS: usize = 16;

pub(super) struct Marks {
    pub(super) sites: usize,
    /// The background of the sites that are not pinned.
    pub(super) background: u16,
    pub(super) pinned: Vec<bool>,
    /// The colors of the marks, ascending.
    pub(super) colors: Vec<u16>,
    /// For each of those colors, the sites that can take such a mark.
    pub(super) sites_for: Vec<Vec<u64>>,
    /// The packed background.
    pub(super) limbs: Vec<u64>,
    places: Vec<(usize, u64)>,
}

impl Marks {
    /// `None` unless the set has a content with 2 to [`MAX_MARKS`] marks, on a background that every
    /// site allows and every symmetry keeps.
    pub(super) fn new(set: &ColoringSet, table: &Table) -> Option<Self> {
        let Tally::Content(counts) = &set.tally else { return None };
        let (sites, mut counts) = (set.sites(), counts.clone());
        let pinned: Vec<bool> = (0..sites).map(|site| set.allowed(site).len() == 1).collect();
        for site in (0..sites).filter(|&site| pinned[site]) {
            counts[usize::from(set.allowed(site)[0])] -= 1;
        }
        let background = (0..counts.len()).max_by_key(|&color| counts[color])? as u16;
        let repeated = |color: u16| std::iter::repeat_n(color, counts[usize::from(color)] as usize);
        let colors: Vec<u16> = (0..counts.len() as u16)
            .filter(|&color| color != background)
            .flat_map(repeated)
            .collect();
        let takes = |site: usize, color: u16| !pinned[site] && set.allowed(site).contains(&color);
        let keeps_sides = |map: &Vec<u16>| {
            let side = |color: u16| color.cmp(&background);
            colors
                .iter()
                .chain([&background])
                .all(|&color| side(map[usize::from(color)]) == side(color))
        };
        let fits = (2..=MAX_MARKS).contains(&colors.len())
            && (0..sites).all(|site| pinned[site] || takes(site, background))
            && table.maps().iter().all(keeps_sides);
        if !fits {
            return None;
        }
        let mut sites_for = vec![vec![0; words_for(sites)]; colors.len()];
        let mut limbs = vec![0; set.packing.limbs()];
        let places = set.packing.places();
        for (site, &(limb, unit)) in places.iter().enumerate() {
            limbs[limb] +=
                unit * u64::from(if pinned[site] { set.allowed(site)[0] } else { background });
            for (mask, _) in
                sites_for.iter_mut().zip(&colors).filter(|&(_, &color)| takes(site, color))
            {
                bits::set(mask, site);
            }
        }
        Some(Self { sites, background, pinned, colors, sites_for, limbs, places })
    }

    /// Whether the sparse judge is the faster one.
    pub(super) fn are_few(&self) -> bool {
        self.pinned.iter().filter(|&&pinned| !pinned).count() >= 10 * self.colors.len()
    }

    #[inline(always)]
    pub(super) fn are_all_low(&self) -> bool {
        self.colors[self.colors.len() - 1] < self.background
    }

    /// The limb that `mark` lies in, and what it adds to the background there, modulo 2^64.
    #[inline(always)]
    pub(super) fn change(&self, mark: Mark) -> (usize, u64) {
        let (limb, unit) = self.places[mark.site()];
        (limb, unit.wrapping_mul(u64::from(mark.color()).wrapping_sub(self.background.into())))
    }

    /// How the image of the ascending marks `placed` and `last` compares with them.
    #[inline(always)]
    pub(super) fn compare_image(
        &self,
        placed: &[Mark],
        last: Mark,
        image: impl Fn(Mark) -> Mark,
    ) -> Ordering {
        let mut moved = [0; MAX_MARKS];
        moved.iter_mut().zip(placed).for_each(|(moved, &mark)| *moved = image(mark).0);
        moved[placed.len()] = image(last).0;
        // Most comparisons end at the second mark, so the images are never sorted. Those that have
        // been matched wrap around, and drop out of the minimum.
        let mut floor = 0;
        for ours in placed.iter().copied().chain([last]) {
            let gap = moved[..=placed.len()]
                .iter()
                .fold(u32::MAX, |gap, mark| gap.min(mark.wrapping_sub(floor)));
            let theirs = Mark(floor + gap);
            if theirs != ours {
                return self.weight(theirs).cmp(&self.weight(ours));
            }
            floor = theirs.0 + 1;
        }
        Ordering::Equal
    }

    /// A number for a mark. Colorings compare as the lists of these do, taken by ascending site.
    #[inline(always)]
    fn weight(&self, mark: Mark) -> u32 {
        let site =
            if mark.color() < self.background { mark.site() } else { 2 * self.sites - mark.site() };
        Mark::new(site, mark.color()).0
    }
}

/// A site and its color. Marks are ordered by site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mark(u32);

impl Mark {
    #[inline(always)]
    pub(super) fn new(site: usize, color: u16) -> Self {
        Self((site as u32) << 16 | u32::from(color))
    }

    #[inline(always)]
    pub(super) fn site(self) -> usize {
        (self.0 >> 16) as usize
    }

    #[inline(always)]
    pub(super) fn color(self) -> u16 {
        self.0 as u16
    }
}
