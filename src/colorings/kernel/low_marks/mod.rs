//! The canonicity test for [marks](super::marks) of which some are below the background.
//!
//! A least coloring has a low mark as early as can be, so only the symmetries that bring one there can beat
//! it: a few for each mark. These [`rivals`] are kept in a list with their [`keys`], to which each new mark adds
//! its part. One that wins on a prefix ends the subtree, unless a high mark may yet land before the place
//! where it won.
//!
//! Take three 0s on a ring of seven. After the prefix `0110` the one rival is the rotation that brings site 3
//! to the front. It makes 0111011 of 0110111, and so loses for now. A last mark on site 4 lets it make
//! 0011011 of 0110011, and win. This is Read's orderly algorithm for sets (*Every one a winner*, 1978): a
//! least set stays least without its last element.

mod keys;
mod rivals;

use std::sync::Arc;

use fearless_simd::{i64x8, prelude::*};

use super::batch::Batch;
use super::canonicity::{Bounds, CanonicityTest, Subtree};
use super::marks::Mark;
use super::marks::pivot::Pivot;
use super::marks::shared::{Placed, Shared};
use crate::base::error::Result;
use crate::colorings::rules::prefix::Prefix;
use crate::core::sieve::kernel::Detail;
pub(super) use keys::Keys;
use keys::LANES;
use rivals::{Contest, Rivals};

/// What holds after some marks.
#[derive(Clone, Copy, Debug, Default)]
struct Frame {
    /// Where its rivals start.
    start: usize,
    key: i64,
    /// How many high marks are still to come.
    highs: usize,
}

pub(super) struct Low<'a> {
    shared: Arc<Shared<'a>>,
    keys: Arc<Keys<'a>>,
    detail: Detail,
    pivot: Pivot<'a>,
    placed: Placed,
    /// The last site that is not pinned, and that no symmetry takes to the first such.
    last_stranger: Option<usize>,
    /// A frame before each mark and after the last, and their rivals with their keys, frame after frame.
    frames: Vec<Frame>,
    rivals: Vec<(Rivals, [i64; LANES])>,
    /// For each site, the symmetries that take it before the pivot, and those that take it no further than
    /// the pivot. Each list is made when it is needed, and names the pivot for which it holds.
    bringing: Vec<(Option<usize>, Vec<Rivals>)>,
    suspects: Vec<Rivals>,
}

impl<'a> Low<'a> {
    pub(super) fn new(keys: Arc<Keys<'a>>, detail: Detail) -> Result<Self> {
        let shared = keys.shared.clone();
        let marks = &shared.marks;
        let strangers =
            shared.orbits.iter().filter(|orbit| orbit[0] != marks.first && marks.is_free(orbit[0]));
        let highs = marks.colors.iter().filter(|&&color| color > marks.background).count();
        Ok(Self {
            last_stranger: strangers.flatten().copied().max(),
            frames: vec![Frame { highs, ..Frame::default() }; marks.colors.len() + 2],
            rivals: Vec::new(),
            bringing: vec![(None, Vec::new()); 2 * marks.sites],
            suspects: Vec::new(),
            placed: Placed::new(marks),
            pivot: Pivot::new(shared.clone())?,
            keys,
            detail,
            shared,
        })
    }

    /// Whether a low mark that is still to come will be brought to the first site, and be smaller there.
    #[inline(always)]
    fn is_doomed(&self, prefix: &Prefix<'_>) -> bool {
        let marks = &self.shared.marks;
        let is_beaten =
            prefix.colors.get(marks.first).is_some_and(|&color| color >= marks.background);
        is_beaten
            && self.last_stranger.is_none_or(|site| site < prefix.len())
            && self.placed.to_come > self.frames[self.placed.marks.len()].highs
    }

    /// Where `bringing` has the rivals that the last mark adds, if it is low.
    #[inline(always)]
    fn newcomers(&mut self) -> Option<usize> {
        let (first, mark) = (self.placed.marks[0], *self.placed.marks.last()?);
        (mark.color() < self.shared.marks.background).then_some(())?;
        // A greater color than the first mark's loses on the pivot.
        let may_tie = mark.color() <= first.color() || !self.shared.table.maps().is_empty();
        let place = 2 * mark.site() + usize::from(may_tie);
        let (pivot, list) = &mut self.bringing[place];
        if pivot.replace(first.site()) != Some(first.site()) {
            let harmless = if may_tie {
                self.pivot.past(mark.site())
            } else {
                self.pivot.reaching(mark.site())
            };
            Rivals::list(
                self.pivot.others.iter().zip(harmless).map(|(others, own)| others & !own),
                list,
            );
        }
        Some(place)
    }

    /// Makes the frame after the last mark, and tells whether a rival has already won.
    #[inline(always)]
    fn extend<S: Simd>(&mut self, simd: S, work: &mut usize) -> bool {
        let newcomers = self.newcomers().map_or(&[][..], |place| &self.bringing[place].1);
        let (marks, keys) = (&self.placed.marks[..], &*self.keys);
        let (before, mark) = (marks.len() - 1, marks[marks.len() - 1]);
        let (earlier, start) = (self.frames[before], self.frames[before + 1].start);
        let frame = Frame {
            start,
            key: earlier.key + keys.own(mark),
            highs: earlier.highs - usize::from(mark.color() > self.shared.marks.background),
        };
        let is_final = |element: usize, key: i64| {
            let sources = &self.shared.sources(element)[..=keys.first_difference(frame.key, key)];
            sources.iter().all(|&site| usize::from(site) <= mark.site())
        };
        let parts = keys.parts(simd, mark);
        self.rivals.truncate(start);
        *work += 16 + 3 * (start - earlier.start) + newcomers.len() * marks.len();
        for index in earlier.start..start + newcomers.len() {
            let (rivals, theirs) = match index.checked_sub(start) {
                None => {
                    let (rivals, theirs) = self.rivals[index];
                    (rivals, i64x8::load_array(simd, theirs) + parts.of(rivals.line as usize))
                }
                Some(new) => (newcomers[new], keys.of(simd, newcomers[new].line as usize, marks)),
            };
            let (less, theirs) = (theirs.simd_lt(frame.key).to_bitmask(), theirs.to_array());
            if rivals
                .among(less)
                .any(|(element, lane)| frame.highs == 0 || is_final(element, theirs[lane]))
            {
                if index < start {
                    self.rivals.swap(index, earlier.start.midpoint(index));
                }
                return true;
            }
            self.rivals.push((rivals, theirs));
        }
        (self.frames[before + 1], self.frames[before + 2].start) = (frame, self.rivals.len());
        false
    }

    /// How many symmetries fix the marks, which are all placed, unless one makes them smaller. The frames
    /// stand before the last mark.
    #[inline(always)]
    fn fixing<S: Simd>(&mut self, simd: S, work: &mut usize) -> Option<u32> {
        let newcomers = self.newcomers().map_or(&[][..], |place| &self.bringing[place].1);
        let (marks, keys, shared) = (&self.placed.marks[..], &*self.keys, &*self.shared);
        let (before, last) = (marks.len() - 1, marks[marks.len() - 1]);
        let (frame, end) = (self.frames[before], self.frames[before + 1].start);
        let mut contest = Contest::new(shared, marks, frame.key + keys.own(last));
        let (known, parts) = (&mut self.rivals[frame.start..end], keys.parts(simd, last));
        for (index, &(rivals, theirs)) in known.iter().enumerate() {
            if contest
                .is_lost(rivals, i64x8::load_array(simd, theirs) + parts.of(rivals.line as usize))
            {
                // A symmetry that has won is likely to win again.
                known.swap(index, index / 4);
                *work += 8 + 2 * index;
                return None;
            }
        }
        *work += 16 + 2 * known.len() + newcomers.len() * marks.len();
        contest.survives(simd, keys, newcomers).then_some(())?;
        if marks[0].color() > shared.marks.background {
            // Whatever takes no high mark before the pivot may win too.
            let highs = marks.iter().filter(|mark| mark.color() > shared.marks.background);
            let reaching = |(word, &others): (usize, &u64)| {
                highs.clone().fold(others, |all, mark| all & self.pivot.reaching(mark.site())[word])
            };
            Rivals::list(self.pivot.others.iter().enumerate().map(reaching), &mut self.suspects);
            *work += self.pivot.group_words + self.suspects.len() * marks.len();
            contest.survives(simd, keys, &self.suspects).then_some(())?;
        }
        Some(contest.fixing)
    }
}

impl CanonicityTest for Low<'_> {
    const HEEDS_CONSTRAINTS: bool = false;

    #[inline(always)]
    fn enter<S: Simd>(&mut self, simd: S, prefix: &Prefix<'_>, work: &mut usize) -> Subtree {
        let (site, marks) = (prefix.len() - 1, &self.shared.marks);
        if prefix.colors[site] == marks.background || !marks.is_free(site) {
            return if self.is_doomed(prefix) { Subtree::Pruned } else { Subtree::Open };
        }
        if self.placed.marks.is_empty() {
            *work += self.pivot.move_to(site);
        }
        self.placed.push(marks, Mark::new(site, prefix.colors[site]));
        match self.placed.to_come > 0 && self.extend(simd, work) || self.is_doomed(prefix) {
            true => Subtree::Pruned,
            false if self.placed.to_come <= 1 => Subtree::Leaf,
            false => Subtree::Open,
        }
    }

    #[inline(always)]
    fn leave(&mut self, site: usize) {
        self.placed.leave(&self.shared.marks, site);
    }

    #[inline(always)]
    fn harvest<S: Simd>(
        &mut self,
        simd: S,
        prefix: &Prefix<'_>,
        bounds: Bounds<'_>,
        batch: &mut Batch,
    ) -> usize {
        let (start, mut work) = (prefix.len(), 16);
        if self.placed.to_come == 0 {
            if let Some(fixing) = self.fixing(simd, &mut work) {
                self.shared.marks.emit(
                    &self.placed.limbs,
                    std::iter::empty(),
                    || self.shared.class_size(fixing),
                    self.detail,
                    batch,
                );
            }
            return work;
        }
        let all = &self.shared.marks;
        let color = match all.widest {
            Some(_) => all.colors[0],
            None => self
                .placed
                .marks
                .iter()
                .fold(all.colors.iter().sum(), |sum: u16, mark| sum - mark.color()),
        };
        let next_mark =
            |bound: &[u16]| self.shared.marks.marks_of(bound, start).next().map(Mark::site);
        let (low, high, ascends) = (
            bounds.low.and_then(next_mark),
            bounds.high.and_then(next_mark),
            color < all.background,
        );
        // A high mark makes a coloring larger the earlier it stands.
        let (first, last) = if ascends { (low, high) } else { (high, low) };
        let (first, end) = (first.unwrap_or(start), last.map_or(all.sites, |site| site + 1));
        for step in first..end {
            let mark = Mark::new(if ascends { step } else { first + end - 1 - step }, color);
            if self.shared.allows_all
                || self.shared.marks.is_free(mark.site()) && mark.is_allowed(self.shared.set)
            {
                self.placed.marks.push(mark);
                if let Some(fixing) = self.fixing(simd, &mut work) {
                    self.shared.marks.emit(
                        &self.placed.limbs,
                        std::iter::once(mark),
                        || self.shared.class_size(fixing),
                        self.detail,
                        batch,
                    );
                }
                self.placed.marks.pop();
            }
        }
        work
    }
}
