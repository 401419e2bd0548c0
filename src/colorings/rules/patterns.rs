//! Forbidden patterns, with all their images under the group.

use std::collections::BTreeSet;

use crate::base::error::{Limit, Result, at_most};
use crate::base::memory::Allocation;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::composition::Composition;
use crate::groups::group::Group;
use crate::groups::symmetry::Symmetry;

/// Each image is tested by itself, so more than these would crawl.
const MAX_IMAGES: usize = (1 << 21) - 1;

/// The greatest distance of a pair that is compared in vectors.
const NEAR: usize = 256;

const NO_COLOR: u16 = u16::MAX;

/// A site and a color.
pub(crate) type Cell = (u16, u16);

/// The patterns that end with one cell, without that cell.
#[derive(Clone, Debug, Default)]
struct Ending {
    color: u16,
    /// Those of two cells are the commonest. For each of the sites just before, this has a color that
    /// makes one, or [`NO_COLOR`], so that they are compared in vectors.
    pairs: Vec<u16>,
    others: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Patterns {
    /// Each is ascending by site.
    pub(crate) all: BTreeSet<Vec<Cell>>,
    endings: Vec<Vec<Ending>>,
    /// Under a content: some colors, each with the most that fit on the sites from each one on.
    room: Vec<(u16, Vec<u16>)>,
}

impl Patterns {
    /// Adds `new` patterns and their images. Those that it has are closed under the group already.
    pub(crate) fn extend(
        &mut self,
        mut new: Vec<Vec<Cell>>,
        set: &ColoringSet,
        group: &Group,
    ) -> Result<()> {
        const ALLOCATION: Allocation = Allocation {
            what: "the images of the forbidden patterns",
            advice: "use `with_prefix_test` instead",
        };
        self.endings.resize(set.sites(), Vec::new());
        while let Some(pattern) = new.pop() {
            if self.all.contains(&pattern) {
                continue;
            }
            let image = |symmetry: &Symmetry| {
                let moved = |&(site, color): &Cell| {
                    (symmetry.sites.images[usize::from(site)], symmetry.recolor(site.into(), color))
                };
                let mut image = Vec::from_iter(pattern.iter().map(moved));
                image.sort_unstable();
                image
            };
            new.extend(
                group.generators().iter().map(image).filter(|image| !self.all.contains(image)),
            );
            if self.all.len().is_power_of_two() {
                at_most(
                    "the number of images of the forbidden patterns",
                    self.all.len(),
                    Limit::new(MAX_IMAGES, "use `with_prefix_test`"),
                )?;
                ALLOCATION
                    .check(2 * (self.all.len() + new.len()) * (128 + NEAR + 8 * pattern.len()))?;
            }
            self.index(&pattern);
            self.all.insert(pattern);
        }
        self.room = self.room_under(set);
        Ok(())
    }

    fn index(&mut self, pattern: &[Cell]) {
        let Some((&(site, color), earlier)) = pattern.split_last() else { return };
        let endings = &mut self.endings[usize::from(site)];
        let at = endings.iter().position(|ending| ending.color == color).unwrap_or_else(|| {
            endings.push(Ending { color, ..Ending::default() });
            endings.len() - 1
        });
        let Ending { pairs, others, .. } = &mut endings[at];
        if let &[(first, color)] = earlier
            && usize::from(site - first) <= NEAR
        {
            let distance = usize::from(site - first);
            pairs.splice(..0, vec![NO_COLOR; distance.saturating_sub(pairs.len())]);
            let slot = pairs.len() - distance;
            if pairs[slot] == NO_COLOR {
                pairs[slot] = color;
                return;
            }
        }
        others.push(earlier.to_vec());
    }

    /// A run of sites in which any two of a color are forbidden, such as a row for queens, holds at most one.
    fn room_under(&self, set: &ColoringSet) -> Vec<(u16, Vec<u16>)> {
        let clash = |color: u16, a: usize, b: usize| {
            self.all.contains(&[(a as u16, color), (b as u16, color)][..])
        };
        let room = |color: u16| {
            let (mut room, mut end) = (vec![0; set.sites() + 1], set.sites());
            for site in (0..set.sites()).rev() {
                end = (site + 1..end).find(|&other| !clash(color, site, other)).unwrap_or(end);
                room[site] = room[end] + 1;
            }
            (usize::from(room[0]) < set.sites()).then_some((color, room))
        };
        let colors = if matches!(set.composition, Composition::Content(_)) {
            self.endings.iter().flatten().map(|ending| ending.color).collect()
        } else {
            BTreeSet::new()
        };
        colors.into_iter().filter_map(room).collect()
    }

    /// Whether `color`, after `colors`, would complete a pattern.
    #[inline(always)]
    pub(crate) fn bars(&self, colors: &[u16], color: u16) -> bool {
        let stands = |&(site, color): &Cell| colors[usize::from(site)] == color;
        let ending = self
            .endings
            .get(colors.len())
            .and_then(|all| all.iter().find(|ending| ending.color == color));
        let Some(Ending { pairs, others, .. }) = ending else { return false };
        let mut is_paired = false;
        for (color, barred) in colors[colors.len() - pairs.len()..].iter().zip(pairs) {
            is_paired |= color == barred;
        }
        is_paired || others.iter().any(|cells| cells.iter().all(stands))
    }

    /// Whether what is `left` of the content may still fit the sites from `site` on.
    #[inline(always)]
    pub(crate) fn have_room(&self, site: usize, left: &[u32]) -> bool {
        self.room.iter().all(|(color, room)| left[usize::from(*color)] <= room[site].into())
    }
}
