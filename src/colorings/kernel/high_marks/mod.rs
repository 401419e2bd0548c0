//! The canonicity test for [marks](super::marks) that are all above the background.
//!
//! A least coloring has its first mark as late as can be. So every symmetry must take some mark to the
//! pivot or before it: the marks must hit each image of the sites up to the pivot. No prefix tells much,
//! since any later mark may do the hitting. A leaf therefore takes several marks, and chooses them in the
//! order that the images suggest: each from the smallest image that is not yet hit. That meets few dead
//! ends. It then settles the [`ties`] for all the [`endings`] on those sites at once. What it finds is sorted
//! afterwards.
//!
//! Take three 1s on a ring of six, with the pivot on site 2: `001···`. The images of the sites 0 to 2 are
//! the six runs of three neighbors. The pivot hits three of them, and {3,4,5}, {4,5,0} and {5,0,1} are left.
//! The last has only site 5 free, so that gets a mark and hits all. The third mark can go to 4 or to 3:
//! 001011 and 001101. Branching on the smallest set that is not hit is the bounded search for hitting
//! sets (Downey and Fellows, *Parameterized Complexity*, 1999).

mod endings;
mod leaf;
pub(super) mod sizes;
mod ties;

use std::sync::Arc;

use fearless_simd::Simd;

use super::batch::Batch;
use super::canonicity::{Bounds, CanonicityTest, Subtree};
use super::marks::Mark;
use super::marks::pivot::Pivot;
use super::marks::shared::{Placed, Shared};
use crate::base::bits;
use crate::base::error::Result;
use crate::base::mix::Random;
use crate::colorings::rules::prefix::Prefix;
use crate::core::sieve::kernel::Detail;
use endings::LEAF_MARKS;
use endings::{Keys, Rest};
use ties::Candidates;

pub(super) struct High<'a> {
    shared: Arc<Shared<'a>>,
    detail: Detail,
    pivot: Pivot<'a>,
    candidates: Candidates<'a>,
    placed: Placed,
    keys: Keys,
    /// The most colorings of a leaf.
    leaf: usize,
    /// The most symmetries that one mark can stop.
    most_stopped: usize,
    /// Before each mark and after the last: the symmetries that take all so far past the pivot.
    missed: Vec<u64>,
    /// The same, for those that take none before it.
    reaching: Vec<u64>,
    /// For each mark of a leaf, the sites that are left for it, and those that it has yet to try.
    open: Vec<u64>,
    /// What can come after each number of marks, if that may be a leaf.
    rests: Vec<Option<Arc<Rest>>>,
    suspects: Vec<u32>,
    /// The symmetry that last made a candidate smaller.
    winner: usize,
    /// How many candidates have survived since.
    streak: usize,
    /// The keys of the survivors of a leaf. For class sizes, a key once more for each symmetry that fixes it.
    found: Vec<u64>,
    /// The lanes at hand that each of some symmetries fixes.
    fixed: Vec<u64>,
    /// In a survey, it picks the branches of a leaf that are searched.
    thinning: Option<Random>,
    work: usize,
}

impl<'a> High<'a> {
    pub(super) fn new(shared: Arc<Shared<'a>>, leaf: usize, detail: Detail) -> Result<Self> {
        let (marks, pivot) = (&shared.marks, Pivot::new(shared.clone())?);
        let sets = vec![0; (marks.colors.len() + 1) * pivot.group_words];
        Ok(Self {
            candidates: Candidates::new(shared.clone()),
            keys: Keys::new(marks),
            leaf,
            placed: Placed::new(marks),
            most_stopped: 0,
            missed: sets.clone(),
            reaching: sets,
            open: vec![0; 2 * (LEAF_MARKS + 1) * pivot.site_words],
            rests: vec![None; marks.colors.len() + 1],

            suspects: vec![0; 64 * pivot.group_words + 1],
            winner: 0,
            streak: 0,
            found: Vec::new(),
            fixed: Vec::new(),
            thinning: None,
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

    /// What can come after the marks so far, if that may be a leaf.
    fn rest(&self) -> Option<Arc<Rest>> {
        (self.placed.to_come <= LEAF_MARKS.min(self.keys.most_marks())).then_some(())?;
        Rest::new(&self.shared.marks, &self.placed.marks, self.keys, self.leaf).map(Arc::new)
    }

    #[inline(always)]
    fn open_or_leaf(&self, site: usize) -> Subtree {
        match &self.rests[self.placed.marks.len()] {
            Some(rest) if self.shared.marks.sites - 1 - site <= rest.most_sites => {
                Subtree::WholeLeaf
            }
            _ => Subtree::Open,
        }
    }
}

impl CanonicityTest for High<'_> {
    const HEEDS_CONSTRAINTS: bool = false;

    #[inline(always)]
    fn enter<S: Simd>(&mut self, _: S, prefix: &Prefix<'_>, work: &mut usize) -> Subtree {
        let (site, marks, words) = (prefix.len() - 1, &self.shared.marks, self.pivot.group_words);
        if prefix.colors[site] == marks.background || !marks.is_free(site) {
            return self.open_or_leaf(site);
        }
        let (before, order) = (self.placed.marks.len(), self.shared.table.order());
        self.placed.push(marks, Mark::new(site, prefix.colors[site]));
        if before == 0 {
            let stopped = |orbit: &Vec<usize>| {
                order / orbit.len() * orbit.partition_point(|&other| other <= site)
            };
            self.most_stopped = self.shared.orbits.iter().map(stopped).max().unwrap_or(0);
            if (self.placed.to_come + 1) * self.most_stopped < order {
                return Subtree::Pruned;
            }
            *work += self.pivot.move_to(site);
            self.candidates.move_pivot_to(site);
            self.missed[..words].copy_from_slice(&self.pivot.others);
            self.reaching[..words].copy_from_slice(&self.pivot.others);
        }
        self.narrow(before, site);
        *work += 8 + words;
        let missed = bits::count_ones(&self.missed[(before + 1) * words..][..words]);
        if missed > self.placed.to_come * self.most_stopped {
            return Subtree::Pruned;
        }
        self.rests[before + 1] = self.rest();
        if self.placed.to_come == 0 { Subtree::Leaf } else { self.open_or_leaf(site) }
    }

    #[inline(always)]
    fn leave(&mut self, site: usize) {
        self.placed.leave(&self.shared.marks, site);
    }

    fn begin_surveys(&mut self) {
        self.thinning.get_or_insert(Random::new(0));
    }

    #[inline(always)]
    fn harvest<S: Simd>(
        &mut self,
        simd: S,
        prefix: &Prefix<'_>,
        _: Bounds<'_>,
        batch: &mut Batch,
    ) -> usize {
        self.search(simd, prefix.len());
        self.emit(batch);
        std::mem::take(&mut self.work)
    }
}

impl High<'_> {
    /// Adds the survivors of a leaf to `batch`, in order.
    fn emit(&mut self, batch: &mut Batch) {
        if self.detail == Detail::Count {
            batch.found += self.found.len();
            return;
        }
        self.found.sort_unstable();
        self.work += 24 * self.found.len();
        for keys in self.found.chunk_by(u64::eq) {
            let (marks, size) =
                (self.keys.marks(keys[0]), || self.shared.class_size(keys.len() as u32));
            self.shared.marks.emit(&self.placed.limbs, marks, size, self.detail, batch);
        }
    }
}
