//! The judge for marks that are all above the background.
//!
//! A least coloring has its first mark as late as can be. So every symmetry must take some mark to the
//! pivot or before it: the marks must hit each image of the sites up to the pivot. No prefix tells much,
//! since any later mark may do the hitting. A leaf therefore takes several marks, and chooses them in the
//! order that the images suggest: each from the smallest image that is not yet hit. That meets few dead
//! ends. What it finds is sorted afterwards.

use std::sync::Arc;

use fearless_simd::Simd;

use super::marks::Mark;
use super::pivot::Pivot;
use super::window::Window;
use super::{Placed, Shared};
use crate::base::bits;
use crate::base::error::Result;
use crate::base::mix::{FastMap, scramble};
use crate::problems::colorings::kernel::batch::Batch;
use crate::problems::colorings::kernel::judge::{Bounds, Judge, Verdict};
use crate::problems::colorings::kernel::prefix::Prefix;
use crate::sieve::kernel::Detail;

/// The most marks of a leaf.
const LEAF_MARKS: usize = 4;

/// How many of the images that are not yet hit to look at for each mark.
const LOOKED_AT: usize = 12;

pub(super) struct High<'a> {
    shared: Arc<Shared<'a>>,
    detail: Detail,
    pivot: Pivot<'a>,
    window: Window<'a>,
    placed: Placed,
    leaf_marks: usize,
    /// The most symmetries that one mark can stop.
    most_stopped: usize,
    /// Before each mark and after the last: the symmetries that take all so far past the pivot.
    missed: Vec<u64>,
    /// The same, for those that take none before it.
    reaching: Vec<u64>,
    /// For each mark of a leaf, the sites that are left for it, and those that it has yet to try.
    open: Vec<u64>,
    chosen: [usize; LEAF_MARKS],
    /// The colors that a leaf's marks can have, by a hash of the colors before.
    endings: FastMap<u64, Arc<[Vec<u16>]>>,
    suspects: Vec<u32>,
    /// The symmetry that last made a candidate smaller.
    winner: usize,
    /// The survivors of a leaf: the weights of its marks, and then a bit that tells if some symmetry fixes it.
    found: Vec<u64>,
    work: usize,
}

impl<'a> High<'a> {
    pub(super) fn new(shared: Arc<Shared<'a>>, leaf: usize, detail: Detail) -> Result<Self> {
        let (marks, pivot) = (&shared.marks, Pivot::new(shared.table, shared.marks.sites)?);
        let kinds = marks.widest.map_or(marks.colors.chunk_by(u16::eq).count(), |_| 1);
        let size = |count: usize| {
            (0..count).fold(1, |size, done| {
                size * marks.sites.saturating_sub(done) * kinds.min(count - done) / (done + 1)
            })
        };
        let most = LEAF_MARKS.min(marks.colors.len() - 1).min(63 / marks.weight_bits() as usize);
        let sets = vec![0; (marks.colors.len() + 1) * pivot.group_words];
        Ok(Self {
            leaf_marks: (2..=most).take_while(|&count| size(count) <= leaf).last().unwrap_or(1),
            window: Window::new(shared.clone()),
            placed: Placed::new(marks),
            most_stopped: 0,
            missed: sets.clone(),
            reaching: sets,
            open: vec![0; 2 * (LEAF_MARKS + 1) * pivot.site_words],
            chosen: [0; _],
            endings: FastMap::default(),
            suspects: vec![0; 64 * pivot.group_words + 1],
            winner: 0,
            found: Vec::new(),
            work: 0,
            pivot,
            detail,
            shared,
        })
    }

    /// Works out the sets of symmetries after a mark on `site`, which has `before` marks before it.
    #[inline(always)]
    fn narrow(&mut self, before: usize, site: usize) {
        let words = self.pivot.group_words;
        for (sets, own) in [
            (&mut self.missed, self.pivot.past(site)),
            (&mut self.reaching, self.pivot.reaching(site)),
        ] {
            let (earlier, later) = sets[before * words..][..2 * words].split_at_mut(words);
            later
                .iter_mut()
                .zip(earlier)
                .zip(own)
                .for_each(|((later, earlier), own)| *later = *earlier & own);
        }
    }

    /// Chooses the marks of a leaf from the `done`-th on, so that they hit every image. Each of `endings`
    /// has a color for all of them. `WORDS` is the length of a set of sites, or 0 if that is not known.
    fn choose<S: Simd, const WORDS: usize>(
        &mut self,
        simd: S,
        done: usize,
        endings: &[Vec<u16>],
        first_within: Option<usize>,
    ) {
        simd.vectorize(
            #[inline(always)]
            || self.try_sites::<S, WORDS>(simd, done, endings, first_within),
        );
    }

    /// The body of [`choose`](Self::choose), which recurses and so has to ask for the processor's features itself.
    #[inline(always)]
    fn try_sites<S: Simd, const WORDS: usize>(
        &mut self,
        simd: S,
        done: usize,
        endings: &[Vec<u16>],
        first_within: Option<usize>,
    ) {
        let words = if WORDS > 0 { WORDS } else { self.pivot.site_words };
        let (before, is_last) = (self.placed.marks.len() + done, done + 1 == endings[0].len());
        self.list_choices(done, endings[0].len() - done, words, first_within);
        for word in 0..words {
            for bit in bits::ones(self.open[(2 * done + 1) * words + word]) {
                self.chosen[done] = 64 * word + bit;
                if is_last {
                    self.examine(before, Some(64 * word + bit), endings);
                    continue;
                }
                // Whatever has this site is found now, so the later choices leave it out.
                let (open, later) = self.open[2 * done * words..].split_at_mut(2 * words);
                open[word] ^= 1 << bit;
                later[..words].copy_from_slice(&open[..words]);
                self.narrow(before, 64 * word + bit);
                self.choose::<S, WORDS>(simd, done + 1, endings, None);
            }
        }
    }

    /// Sets the sites that the `done`-th mark of a leaf has to try, with `left` marks to choose.
    #[inline(always)]
    fn list_choices(&mut self, done: usize, left: usize, words: usize, end: Option<usize>) {
        let (before, group_words) = (self.placed.marks.len() + done, self.pivot.group_words);
        let (open, untried) = self.open[2 * done * words..][..2 * words].split_at_mut(words);
        untried.copy_from_slice(open);
        self.work += 24 + group_words;
        if let Some(end) = end {
            bits::keep_between(untried, 0, end);
        }
        let (mut smallest, mut to_see) = ((u32::MAX, 0), LOOKED_AT << left.saturating_sub(2));
        'images: for (word, &missed) in
            self.missed[before * group_words..][..group_words].iter().enumerate()
        {
            for element in bits::ones(missed).map(|bit| 64 * word + bit) {
                let past = self.pivot.sites_past(element, words);
                to_see -= 1;
                if left == 1 {
                    // The last mark must hit them all.
                    untried.iter_mut().zip(past).for_each(|(sites, past)| *sites &= !past);
                    to_see *= usize::from(untried.iter().any(|&sites| sites != 0));
                } else {
                    smallest = smallest.min((
                        open.iter().zip(past).map(|(open, past)| (open & !past).count_ones()).sum(),
                        element,
                    ));
                }
                if to_see == 0 {
                    break 'images;
                }
            }
        }
        if smallest.0 != u32::MAX && (end.is_none() || smallest.0 == 0) {
            untried
                .iter_mut()
                .zip(self.pivot.sites_past(smallest.1, words))
                .for_each(|(sites, past)| *sites &= !past);
        }
    }

    /// Notes the survivors among the `endings` on the chosen sites. The sets of symmetries stand after
    /// `before` marks, and only the `last` is not in them.
    #[inline(always)]
    fn examine(&mut self, before: usize, last: Option<usize>, endings: &[Vec<u16>]) {
        let (length, head, words) =
            (endings[0].len(), self.placed.marks.len(), self.pivot.group_words);
        let mut sites: [usize; LEAF_MARKS] =
            std::array::from_fn(|at| if at < length { self.chosen[at] } else { usize::MAX });
        for (a, b) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
            (sites[a], sites[b]) = (sites[a].min(sites[b]), sites[a].max(sites[b]));
        }
        let (shared, window, marks) = (&*self.shared, &self.window, &mut self.placed.marks);
        let mut suspects = None;
        'endings: for colors in endings {
            marks.truncate(head);
            for (&site, &color) in sites.iter().zip(colors) {
                marks.push(Mark::new(site, color));
            }
            self.work += 24;
            // Neighboring candidates mostly lose to the same symmetry.
            let own = window.part(0, marks);
            if window.part(self.winner, marks) < own {
                continue;
            }
            let count = *suspects.insert(if let Some(count) = suspects {
                count
            } else {
                let reaching =
                    last.map_or(&self.pivot.others[..], |site| self.pivot.reaching(site));
                bits::list_both(
                    &self.reaching[before * words..][..words],
                    reaching,
                    &mut self.suspects,
                )
            });
            self.work += words / 2 + count * marks.len();
            let mut is_fixed = false;
            for &suspect in &self.suspects[..count] {
                let order = window.compare(
                    suspect as usize,
                    marks,
                    window.part(suspect as usize, marks),
                    own,
                );
                if order.is_lt() {
                    self.winner = suspect as usize;
                    continue 'endings;
                }
                is_fixed |= order.is_eq();
            }
            if shared.set.allows_all()
                || marks[head..].iter().all(|&mark| mark.is_allowed(shared.set))
            {
                self.found.push(
                    key(shared, self.leaf_marks, marks[head..].iter().copied())
                        | u64::from(is_fixed),
                );
            }
        }
        marks.truncate(head);
    }

    /// Finds the survivors of the leaf whose next mark is on one of the sites from `start` and before `end`.
    fn search<S: Simd>(&mut self, simd: S, start: usize, end: Option<usize>) {
        let hash = self
            .placed
            .marks
            .iter()
            .fold(0u64, |hash, mark| hash.wrapping_add(scramble(mark.color().into())));
        let all = self
            .endings
            .entry(hash)
            .or_insert_with(|| self.shared.marks.endings(&self.placed.marks).into())
            .clone();
        self.found.clear();
        for endings in all.chunk_by(|a, b| a.len() == b.len()) {
            let open = &mut self.open[..self.pivot.site_words];
            open.copy_from_slice(&self.shared.marks.free);
            bits::keep_between(open, start, self.shared.marks.sites);
            match self.pivot.site_words {
                _ if endings[0].is_empty() => self.examine(self.placed.marks.len(), None, endings),
                1 => self.choose::<S, 1>(simd, 0, endings, end),
                2 => self.choose::<S, 2>(simd, 0, endings, end),
                _ => self.choose::<S, 0>(simd, 0, endings, end),
            }
        }
    }
}

/// A number that ascends as the colorings of a leaf do. Its last bit is free.
#[inline(always)]
fn key(shared: &Shared<'_>, leaf_marks: usize, marks: impl Iterator<Item = Mark>) -> u64 {
    let bits = shared.marks.weight_bits() as usize;
    let mut key = 0;
    for (mark, place) in marks.zip((0..leaf_marks).rev()) {
        key |= shared.marks.weight(mark) << (1 + bits * place);
    }
    key
}

impl Judge for High<'_> {
    const HEEDS_CONSTRAINTS: bool = false;

    #[inline(always)]
    fn enter<S: Simd>(&mut self, _: S, prefix: &Prefix<'_>, work: &mut usize) -> Verdict {
        let (site, marks, words) = (prefix.len() - 1, &self.shared.marks, self.pivot.group_words);
        if prefix.colors[site] == marks.background || !marks.is_free(site) {
            return Verdict::Open;
        }
        let (before, order) = (self.placed.marks.len(), self.shared.table.order());
        self.placed.push(marks, Mark::new(site, prefix.colors[site]));
        if before == 0 {
            let stopped = |orbit: &Vec<usize>| {
                order / orbit.len() * orbit.partition_point(|&other| other <= site)
            };
            self.most_stopped = self.shared.orbits.iter().map(stopped).max().unwrap_or(0);
            if (self.placed.to_come + 1) * self.most_stopped < order {
                return Verdict::Dead;
            }
            *work += self.pivot.move_to(site);
            self.window.move_to(site);
            self.missed[..words].copy_from_slice(&self.pivot.others);
            self.reaching[..words].copy_from_slice(&self.pivot.others);
        }
        self.narrow(before, site);
        *work += 8 + words;
        match bits::count_ones(&self.missed[(before + 1) * words..][..words]) {
            missed if missed > self.placed.to_come * self.most_stopped => Verdict::Dead,
            _ if self.placed.to_come <= self.leaf_marks => Verdict::Leaf,
            _ => Verdict::Open,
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
        self.gather(simd, prefix.len(), bounds, batch)
    }
}

impl High<'_> {
    fn gather<S: Simd>(
        &mut self,
        simd: S,
        start: usize,
        bounds: Bounds<'_>,
        batch: &mut Batch,
    ) -> usize {
        // A greater coloring has its next mark sooner.
        let next_mark =
            |bound: &[u16]| self.shared.marks.marks_of(bound, start).next().map(Mark::site);
        self.search(
            simd,
            bounds.high.and_then(next_mark).unwrap_or(start),
            bounds.low.and_then(next_mark).map(|site| site + 1),
        );
        let (shared, leaf_marks) = (&*self.shared, self.leaf_marks);
        if bounds.low.or(bounds.high).is_some() {
            let key_of =
                |bound: &[u16]| key(shared, leaf_marks, shared.marks.marks_of(bound, start));
            let keys = bounds.low.map_or(0, key_of)..=bounds.high.map_or(u64::MAX, key_of) | 1;
            self.found.retain(|key| keys.contains(key));
        }
        if self.detail == Detail::Count {
            batch.found += self.found.len();
            return std::mem::take(&mut self.work);
        }
        self.found.sort_unstable();
        let bits = shared.marks.weight_bits() as usize;
        for &key in &self.found {
            let weights =
                (0..leaf_marks).rev().map(|place| key >> (1 + bits * place) & ((1 << bits) - 1));
            let marks = weights
                .take_while(|&weight| weight != 0)
                .map(|weight| shared.marks.of_weight(weight));
            let fixing = (key & 1 == 1 && self.detail == Detail::ClassSizes).then(|| {
                let all = Vec::from_iter(self.placed.marks.iter().copied().chain(marks.clone()));
                let reaching = |word: usize| {
                    all.iter().fold(self.pivot.others[word], |all, mark| {
                        all & self.pivot.reaching(mark.site())[word]
                    })
                };
                let (suspects, own) = (
                    Vec::from_iter((0..self.pivot.group_words).map(reaching)),
                    self.window.part(0, &all),
                );
                let fixes = |&suspect: &usize| {
                    self.window.compare(suspect, &all, self.window.part(suspect, &all), own).is_eq()
                };
                1 + bits::all_ones(&suspects).filter(fixes).count() as u32
            });
            shared.marks.emit(
                &self.placed.limbs,
                marks,
                || shared.class_size(fixing.unwrap_or(1)),
                self.detail,
                batch,
            );
        }
        std::mem::take(&mut self.work) + 24 * self.found.len()
    }
}
