//! Where a walk has been: in the bitmap itself, or in a table of its own.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::base::bits;
use crate::base::error::Result;
use crate::base::hint::prefetch;
use crate::base::mix::GOLDEN_RATIO;
use crate::core::engines::orbit::ALLOCATION;

pub(crate) trait Visited {
    /// Starts to fetch what `rank` will need, and tells whether there is such a rank.
    fn expect(&self, rank: u64) -> bool;

    /// Tells whether `rank` is new.
    fn insert(&mut self, rank: u64) -> bool;

    fn has(&self, rank: u64) -> bool;

    /// Prepares for `more` ranks beside the `members`.
    fn make_room(&mut self, _members: &[u64], _more: usize) -> Result<()> {
        Ok(())
    }
}

impl Visited for [u64] {
    #[inline(always)]
    fn expect(&self, rank: u64) -> bool {
        self.get(rank as usize / 64).map(prefetch).is_some()
    }

    #[inline(always)]
    fn insert(&mut self, rank: u64) -> bool {
        let is_new = !bits::is_set(self, rank as usize);
        if is_new {
            bits::set(self, rank as usize);
        }
        is_new
    }

    #[inline(always)]
    fn has(&self, rank: u64) -> bool {
        rank as usize / 64 < self.len() && bits::is_set(self, rank as usize)
    }
}

/// An open hash table of ranks plus one, which is at most half full.
pub(crate) struct Slots(Vec<u64>);

impl Slots {
    const FEWEST: usize = 1 << 12;

    pub(crate) fn new() -> Self {
        Self(vec![0; Self::FEWEST])
    }

    #[inline(always)]
    fn place(&self, rank: u64) -> usize {
        let mut place =
            (rank.wrapping_mul(GOLDEN_RATIO) >> (64 - self.0.len().trailing_zeros())) as usize;
        while self.0[place] != 0 && self.0[place] != rank + 1 {
            place = (place + 1) & (self.0.len() - 1);
        }
        place
    }

    /// Empties the table, into which `members` were put in this order.
    #[inline]
    pub(crate) fn clear(&mut self, members: &[u64]) {
        for &member in members.iter().rev() {
            let place = self.place(member);
            self.0[place] = 0;
        }
    }
}

/// A thread's own record of a class, which it will then cross out in the shared bitmap.
pub(crate) struct Private<'a> {
    pub(crate) slots: &'a mut Slots,
    pub(crate) crossed: &'a [AtomicU64],
}

impl Visited for Private<'_> {
    #[inline(always)]
    fn expect(&self, rank: u64) -> bool {
        self.crossed.get(rank as usize / 64).map(prefetch).is_some()
    }

    #[inline(always)]
    fn insert(&mut self, rank: u64) -> bool {
        let place = self.slots.place(rank);
        std::mem::replace(&mut self.slots.0[place], rank + 1) == 0
    }

    #[inline(always)]
    fn has(&self, rank: u64) -> bool {
        self.slots.0[self.slots.place(rank)] != 0
    }

    #[inline(always)]
    fn make_room(&mut self, members: &[u64], more: usize) -> Result<()> {
        if 2 * (members.len() + more) > self.slots.0.len() {
            self.slots.0 = ALLOCATION.zeros(2 * self.slots.0.len())?;
            members.iter().for_each(|&member| _ = self.insert(member));
        }
        Ok(())
    }
}

impl Private<'_> {
    /// Another thread's store may undo this one. That only repeats work, and is much cheaper than a lock.
    #[inline(always)]
    pub(crate) fn cross_out(&self, rank: u64) {
        let word = &self.crossed[rank as usize / 64];
        word.store(word.load(Ordering::Relaxed) | 1 << (rank % 64), Ordering::Relaxed);
    }
}
