//! Representatives as ranks, which can cross threads even if the elements cannot.

use num_bigint::BigUint;

use crate::base::error::Result;
use crate::core::sets::finite_set::FiniteSet;

#[derive(Debug, Default)]
pub(crate) struct RankSegment {
    /// What to add to the ranks, in a set past 2^64 elements.
    pub(crate) base: Option<BigUint>,
    pub(crate) ranks_and_sizes: Vec<(u64, u64)>,
}

impl RankSegment {
    pub(crate) fn clear(&mut self) {
        self.ranks_and_sizes.clear();
    }

    pub(crate) fn len(&self) -> usize {
        self.ranks_and_sizes.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, rank: u64, class_size: u64) {
        self.ranks_and_sizes.push((rank, class_size));
    }

    #[inline]
    pub(crate) fn element<S: FiniteSet>(&self, set: &S, index: usize) -> S::Element {
        let rank = self.ranks_and_sizes[index].0;
        let element = match &self.base {
            None => set.unrank(rank),
            Some(base) => set.wide_unrank(&wide(base, rank)),
        };
        element.expect("`unrank` gave an element at this rank before, and must do so again")
    }

    pub(crate) fn retain(&mut self, keeps: &dyn Fn(&Self, usize) -> Result<bool>) -> Result<()> {
        let mut kept = 0;
        for index in 0..self.len() {
            if keeps(self, index)? {
                self.ranks_and_sizes[kept] = self.ranks_and_sizes[index];
                kept += 1;
            }
        }
        self.ranks_and_sizes.truncate(kept);
        Ok(())
    }

    pub(crate) fn class_size(&self, index: usize) -> u64 {
        self.ranks_and_sizes[index].1
    }
}

#[inline(never)]
fn wide(base: &BigUint, rank: u64) -> BigUint {
    base + rank
}
