//! The judge for marks that are all above the background.
//!
//! A least coloring has its first mark as late as can be. So every symmetry must take some mark to the
//! pivot or before it: the marks must hit each image of the sites up to the pivot. No prefix tells much,
//! since any later mark may do the hitting. A leaf therefore takes several marks, and chooses them in the
//! order that the images suggest: each from the smallest image that is not yet hit. That meets few dead
//! ends. What it finds is sorted afterwards.

mod leaf;

use std::sync::Arc;

use fearless_simd::Simd;

use super::marks::Mark;
use super::pivot::Pivot;
use super::window::Window;
use super::{Placed, Shared};
use crate::base::bits;
use crate::base::error::Result;
use crate::base::mix::FastMap;
use crate::problems::colorings::kernel::batch::Batch;
use crate::problems::colorings::kernel::judge::{Bounds, Judge, Verdict};
use crate::problems::colorings::kernel::prefix::Prefix;
use crate::sieve::kernel::Detail;

/// The most marks of a leaf.
const LEAF_MARKS: usize = 4;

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
    /// How many candidates have survived since.
    streak: usize,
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
            streak: 0,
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
    /// Adds the survivors of a leaf to `batch` in order, and returns the work done.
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
