//! The bitmap, and where a walk has been: in a bitmap, or in a table of its own.

use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigUint;

use crate::base::error::Result;
use crate::base::memory::{Allocation, Claim};
use crate::base::mix::GOLDEN_RATIO;
use crate::core::engines::orbit::ALLOCATION;
use crate::core::sets::bitmap::bytes_of_bits;

/// A bit for each rank. Threads may share it, though one's store may then undo another's. That is much cheaper than a
/// lock, and only repeats work.
#[derive(Clone, Copy)]
pub(crate) struct Marks<'a>(&'a [AtomicU64]);

#[derive(Default)]
pub(crate) struct Bitmap {
    words: Vec<AtomicU64>,
    _claim: Claim,
}

impl Bitmap {
    pub(crate) fn new(allocation: Allocation, length: &BigUint) -> Result<Self> {
        let (words, claim) = allocation.lazy_zeros::<u64>(bytes_of_bits(length) / 8u8)?;
        Ok(Self { words: words.into_iter().map(AtomicU64::new).collect(), _claim: claim })
    }

    #[inline(always)]
    pub(super) fn marks(&self) -> Marks<'_> {
        Marks(&self.words)
    }
}

impl Marks<'_> {
    /// The word that has the bit of `rank`.
    #[inline(always)]
    pub(super) fn word(self, rank: u64) -> u64 {
        self.0[rank as usize / 64].load(Ordering::Relaxed)
    }

    #[inline(always)]
    pub(super) fn has(self, rank: u64) -> bool {
        self.word(rank) >> (rank % 64) & 1 == 1
    }

    /// Tells whether `rank` is new.
    #[inline(always)]
    pub(super) fn insert(self, rank: u64) -> bool {
        let (word, bit) = (self.word(rank), 1 << (rank % 64));
        self.0[rank as usize / 64].store(word | bit, Ordering::Relaxed);
        word & bit == 0
    }

    #[inline(always)]
    pub(super) fn remove(self, rank: u64) {
        self.0[rank as usize / 64].store(self.word(rank) & !(1 << (rank % 64)), Ordering::Relaxed);
    }
}

pub(super) enum Visited<'a> {
    Marks(Marks<'a>),
    Slots(&'a mut Slots),
}

impl Visited<'_> {
    /// Tells whether `rank` is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, rank: u64) -> bool {
        match self {
            Self::Marks(marks) => marks.insert(rank),
            Self::Slots(slots) => slots.insert(rank),
        }
    }

    /// The same, where a branch is taken on the answer anyway. It spares the store if `rank` is not new.
    #[inline(always)]
    pub(super) fn insert_seldom(&mut self, rank: u64) -> bool {
        !matches!(self, Self::Marks(marks) if marks.has(rank)) && self.insert(rank)
    }

    pub(super) fn has(&self, rank: u64) -> bool {
        match self {
            Self::Marks(marks) => rank as usize / 64 < marks.0.len() && marks.has(rank),
            Self::Slots(slots) => slots.0[slots.place(rank)] != 0,
        }
    }

    /// Forgets the `members`, which were inserted in this order.
    pub(super) fn clear(&mut self, members: &[u64]) {
        match self {
            Self::Marks(marks) => members.iter().for_each(|&member| marks.remove(member)),
            Self::Slots(slots) => slots.clear(members),
        }
    }

    /// Prepares for `more` ranks beside the `members`.
    #[inline]
    pub(super) fn make_room(&mut self, members: &[u64], more: usize) -> Result<()> {
        match self {
            Self::Slots(slots) if 2 * (members.len() + more) > slots.0.len() => {
                slots.grow(members, more)
            }
            _ => Ok(()),
        }
    }
}

/// An open hash table of ranks plus one, which is at most half full.
pub(super) struct Slots(Vec<u64>);

impl Slots {
    pub(super) fn new() -> Self {
        Self(vec![0; 1 << 12])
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

    #[inline(always)]
    fn insert(&mut self, rank: u64) -> bool {
        let place = self.place(rank);
        std::mem::replace(&mut self.0[place], rank + 1) == 0
    }

    fn grow(&mut self, members: &[u64], more: usize) -> Result<()> {
        self.0 = ALLOCATION.zeros((2 * (members.len() + more)).next_power_of_two())?;
        members.iter().for_each(|&member| _ = self.insert(member));
        Ok(())
    }

    /// Empties the table, into which `members` were put in this order.
    pub(super) fn clear(&mut self, members: &[u64]) {
        for &member in members.iter().rev() {
            let place = self.place(member);
            self.0[place] = 0;
        }
    }
}
