//! The judge for marks of which some are below the background.
//!
//! A least coloring has a low mark as early as can be, so only the symmetries that bring one there can beat
//! it: a few for each mark. They are kept in a list with their keys, to which each new mark adds its part.
//! One that wins on a prefix ends the subtree, unless a high mark may yet land before the place where it won.

use std::sync::Arc;

use fearless_simd::Simd;

use super::marks::Mark;
use super::pivot::Pivot;
use super::window::Window;
use super::{Placed, Shared};
use crate::base::bits;
use crate::base::error::Result;
use crate::problems::colorings::kernel::batch::Batch;
use crate::problems::colorings::kernel::judge::{Bounds, Judge, Verdict};
use crate::problems::colorings::kernel::prefix::Prefix;
use crate::sieve::kernel::Detail;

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
    detail: Detail,
    pivot: Pivot<'a>,
    window: Window<'a>,
    placed: Placed,
    /// The first site that is not pinned, and the last that is not and that no symmetry takes there.
    first: usize,
    last_stranger: Option<usize>,
    /// Before each mark and after the last: a frame, and the symmetries that take no low mark to the pivot
    /// or before it.
    frames: Vec<Frame>,
    harmless: Vec<u64>,
    /// The other symmetries, with their keys, frame after frame.
    rivals: Vec<(u32, i64)>,
}

impl<'a> Low<'a> {
    pub(super) fn new(shared: Arc<Shared<'a>>, detail: Detail) -> Result<Self> {
        let (marks, pivot) = (&shared.marks, Pivot::new(shared.table, shared.marks.sites)?);
        let (first, mut window) =
            (bits::all_ones(&marks.free).next().unwrap_or(0), Window::new(shared.clone()));
        let strangers =
            shared.orbits.iter().filter(|orbit| orbit[0] != first && marks.is_free(orbit[0]));
        window.move_to(first);
        let highs = marks.colors.iter().filter(|&&color| color > marks.background).count();
        Ok(Self {
            last_stranger: strangers.flatten().copied().max(),
            frames: vec![Frame { highs, ..Frame::default() }; marks.colors.len() + 2],
            harmless: pivot.others.repeat(marks.colors.len() + 1),
            rivals: Vec::new(),
            placed: Placed::new(marks),
            first,
            window,
            pivot,
            detail,
            shared,
        })
    }

    /// Whether a low mark that is still to come will be brought to the first site, and be smaller there.
    #[inline(always)]
    fn is_doomed(&self, prefix: &Prefix<'_>) -> bool {
        let marks = &self.shared.marks;
        let is_beaten =
            prefix.colors.get(self.first).is_some_and(|&color| color >= marks.background);
        is_beaten
            && self.last_stranger.is_none_or(|site| site < prefix.len())
            && self.placed.to_come > self.frames[self.placed.marks.len()].highs
    }

    /// Makes the frame after the last mark, and tells whether a rival has already won.
    #[inline(always)]
    fn extend(&mut self, work: &mut usize) -> bool {
        let (marks, words, window) = (&self.placed.marks[..], self.pivot.group_words, &self.window);
        let (before, mark) = (marks.len() - 1, marks[marks.len() - 1]);
        let (earlier, start) = (self.frames[before], self.frames[before + 1].start);
        let is_low = mark.color() < self.shared.marks.background;
        let frame = Frame {
            start,
            key: earlier.key + window.own(mark),
            highs: earlier.highs - usize::from(!is_low),
        };
        let wins = |element: usize, key: i64| {
            let sources = |end: usize| &self.shared.table.sources(element)[..=end];
            key < frame.key
                && (frame.highs == 0
                    || sources(window.first_difference(frame.key, key))
                        .iter()
                        .all(|&site| usize::from(site) <= mark.site()))
        };
        self.rivals.truncate(start);
        *work += 16 + words + 2 * (start - earlier.start);
        for index in earlier.start..start {
            let (element, key) = self.rivals[index];
            let key = key + window.part(element as usize, &[mark]);
            if wins(element as usize, key) {
                self.rivals.swap(index, earlier.start.midpoint(index));
                return true;
            }
            self.rivals.push((element, key));
        }
        let (harmless, later) = self.harmless[before * words..][..2 * words].split_at_mut(words);
        for (word, ((later, &harmless), &past)) in
            later.iter_mut().zip(&*harmless).zip(self.pivot.past(mark.site())).enumerate()
        {
            *later = if is_low { harmless & past } else { harmless };
            for element in bits::ones(harmless ^ *later).map(|bit| 64 * word + bit) {
                let key = window.part(element, marks);
                if wins(element, key) {
                    return true;
                }
                self.rivals.push((element as u32, key));
            }
        }
        (self.frames[before + 1], self.frames[before + 2].start) = (frame, self.rivals.len());
        false
    }

    /// How many symmetries fix the marks, which are all placed, unless one makes them smaller. The frames
    /// stand after `before` of them.
    #[inline(always)]
    fn fixing(&mut self, before: usize, work: &mut usize) -> Option<u32> {
        let (marks, words, window) = (&self.placed.marks[..], self.pivot.group_words, &self.window);
        let (last, background) = (marks.get(before).copied(), self.shared.marks.background);
        let (frame, end) = (self.frames[before], self.frames[before + 1].start);
        let (own, mut fixing) = (frame.key + last.map_or(0, |mark| window.own(mark)), 1);
        let mut survives = |element: usize, key: i64| {
            let order = window.compare(element, marks, key, own);
            fixing += u32::from(order.is_eq());
            order.is_ge()
        };
        let rivals = &mut self.rivals[frame.start..end];
        for index in 0..rivals.len() {
            let (element, key) = (rivals[index].0 as usize, rivals[index].1);
            let key = if let Some(mark) = last { key + window.part(element, &[mark]) } else { key };
            if key <= own && !survives(element, key) {
                // A symmetry that has won is likely to win again.
                rivals.swap(index, index / 4);
                *work += 8 + index;
                return None;
            }
        }
        *work += 16 + words + 2 * rivals.len();
        let harmless = &self.harmless[before * words..][..words];
        let past = last
            .filter(|mark| mark.color() < background)
            .map_or(harmless, |mark| self.pivot.past(mark.site()));
        for (word, (harmless, past)) in harmless.iter().zip(past).enumerate() {
            let mut suspects = harmless & !past;
            if marks[0].color() > background {
                let highs = marks.iter().filter(|mark| mark.color() > background);
                suspects |=
                    highs.fold(*harmless, |all, mark| all & self.pivot.reaching(mark.site())[word]);
            }
            for element in bits::ones(suspects).map(|bit| 64 * word + bit) {
                let key = window.part(element, marks);
                (key > own || survives(element, key)).then_some(())?;
            }
        }
        Some(fixing)
    }

    fn gather(&mut self, start: usize, bounds: Bounds<'_>, batch: &mut Batch) -> usize {
        let (before, mut work) = (self.placed.marks.len(), 16);
        if self.placed.to_come == 0 {
            if let Some(fixing) = self.fixing(before, &mut work) {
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
        let allows_all = self.shared.set.allows_all();
        for step in first..end {
            let mark = Mark::new(if ascends { step } else { first + end - 1 - step }, color);
            if allows_all
                || self.shared.marks.is_free(mark.site()) && mark.is_allowed(self.shared.set)
            {
                self.placed.marks.push(mark);
                if let Some(fixing) = self.fixing(before, &mut work) {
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

impl Judge for Low<'_> {
    const HEEDS_CONSTRAINTS: bool = false;

    #[inline(always)]
    fn enter<S: Simd>(&mut self, _: S, prefix: &Prefix<'_>, work: &mut usize) -> Verdict {
        let (site, marks) = (prefix.len() - 1, &self.shared.marks);
        if prefix.colors[site] == marks.background || !marks.is_free(site) {
            return if self.is_doomed(prefix) { Verdict::Dead } else { Verdict::Open };
        }
        if self.placed.marks.is_empty() {
            *work += self.pivot.move_to(site);
        }
        self.placed.push(marks, Mark::new(site, prefix.colors[site]));
        match self.extend(work) || self.is_doomed(prefix) {
            true => Verdict::Dead,
            false if self.placed.to_come <= 1 => Verdict::Leaf,
            false => Verdict::Open,
        }
    }

    #[inline(always)]
    fn leave(&mut self, site: usize) {
        self.placed.leave(&self.shared.marks, site);
    }

    #[inline(always)]
    fn harvest<S: Simd>(
        &mut self,
        _: S,
        prefix: &Prefix<'_>,
        bounds: Bounds<'_>,
        batch: &mut Batch,
    ) -> usize {
        self.gather(prefix.len(), bounds, batch)
    }
}
