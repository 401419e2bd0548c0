//! The part of a set that a predicate accepts.

use std::fmt;

use num_bigint::BigUint;

use super::bitmap::bytes_of_bits;
use super::finite_set::{FiniteSet, Internal, Rank};
use crate::base::bits;
use crate::base::error::Result;
use crate::base::memory::Allocation;
use crate::base::rank_arithmetic::RankArithmetic;

/// The elements of another set that a predicate accepts, in the same order, ranked without gaps.
///
/// Building it asks the predicate once for every element of the outer set, and keeps two bits for
/// each. Where that is too much and the moves preserve the predicate, sieve the outer set and filter
/// the representatives. A symmetry or one-way move that leaves the filtered set is an
/// [error](crate::Error::LeavesSet).
///
/// ```
/// use multisieve::{FiniteSet, sets::Filtered};
///
/// let no_adjacent_ones = Filtered::new(0..256u32, |x| x & x >> 1 == 0)?;
/// assert_eq!(no_adjacent_ones.size(), 55u8.into());
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone)]
pub struct Filtered<S> {
    outer: S,
    blocks: Vec<Block>,
    size: u64,
}

/// The verdicts on 64 elements of the outer set.
#[derive(Clone, Copy, Default)]
struct Block {
    accepted: u64,
    accepted_before: u64,
}

impl<S: FiniteSet> Filtered<S> {
    /// The elements of `outer` for which `accept` holds.
    ///
    /// # Errors
    /// [`MemoryLimit`](crate::Error::MemoryLimit), before the predicate is asked.
    pub fn new(outer: S, mut accept: impl FnMut(&S::Element) -> bool) -> Result<Self> {
        const ALLOCATION: Allocation = Allocation {
            what: "the filter's index",
            advice: "sieve the whole set and filter the representatives",
        };
        let outer_size = outer.size();
        let mut blocks: Vec<Block> = ALLOCATION.zeros(bytes_of_bits(&outer_size) / 8u8)?;
        let mut size = 0;
        for (block, start) in blocks.iter_mut().zip((0u64..).step_by(64)) {
            for rank in start..outer_size.low_word().min(start + 64) {
                block.accepted |= u64::from(accept(&rank.element(&outer)?)) << (rank % 64);
            }
            block.accepted_before = size;
            size += u64::from(block.accepted.count_ones());
        }
        Ok(Self { outer, blocks, size })
    }
}

impl<S: FiniteSet> FiniteSet for Filtered<S> {
    type Element = S::Element;

    fn size(&self) -> BigUint {
        self.size.into()
    }

    #[inline]
    fn rank(&self, element: &S::Element) -> Option<u64> {
        let outer = self.outer.rank(element)?;
        let block = self.blocks.get((outer / 64) as usize)?;
        let bit = 1 << (outer % 64);
        let below = (block.accepted & (bit - 1)).count_ones();
        (block.accepted & bit != 0).then_some(block.accepted_before + u64::from(below))
    }

    fn unrank(&self, rank: u64) -> Option<S::Element> {
        let at =
            self.blocks.partition_point(|block| block.accepted_before <= rank).checked_sub(1)?;
        let block = self.blocks[at];
        let bit = bits::ones(block.accepted).nth((rank - block.accepted_before) as usize)?;
        self.outer.unrank((64 * at + bit) as u64)
    }

    fn advice_for_stranger(&self, value: &Self::Element, _: Internal) -> Option<&'static str> {
        self.outer.advice_for_stranger(value, Internal)
    }

    fn hash_fault(&self, _: Internal) -> Option<String> {
        self.outer.hash_fault(Internal)
    }
}

impl<S: fmt::Debug> fmt::Debug for Filtered<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Filtered").field("outer", &self.outer).field("size", &self.size).finish()
    }
}
