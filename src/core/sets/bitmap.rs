//! One bit for every element of a `MultiIndex`: the paper's multidimensional Boolean array.

use std::fmt;

use bitvec::prelude::{BitSlice, BitVec, Lsb0};
use num_bigint::BigUint;

use super::multi_index::MultiIndex;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::memory::{Allocation, Claim};
use crate::base::rank_arithmetic::RankArithmetic;

/// A bitmap over a [`MultiIndex`], addressed by coordinates or by rank.
///
/// It takes one bit an element. Access by rank takes constant time, and by coordinates time linear
/// in the axes.
///
/// ```
/// use multisieve::{Bitmap, MultiIndex};
///
/// let mut crossed = Bitmap::new(MultiIndex::new([1..=3, 0..=9])?)?;
/// crossed.set(&[2, 7], true)?;
/// assert!(crossed.get_by_rank(17)?);
/// assert_eq!(crossed.bits().count_ones(), 1);
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Bitmap<T> {
    index: MultiIndex<T>,
    bits: Bits,
    claim: Claim,
}

impl<T: Integer> Bitmap<T> {
    /// A bitmap of zeros.
    ///
    /// # Errors
    /// [`Error::MemoryLimit`], before anything is allocated.
    pub fn new(index: MultiIndex<T>) -> Result<Self> {
        const ALLOCATION: Allocation =
            Allocation { what: "the bitmap", advice: "use smaller ranges" };
        let (bits, claim) = zeroed_bits(ALLOCATION, &index.size.wide)?;
        Ok(Self { index, bits, claim })
    }

    /// The coordinates that address the bits.
    #[must_use]
    pub fn index(&self) -> &MultiIndex<T> {
        &self.index
    }

    /// All the bits, in the order of their ranks.
    #[must_use]
    pub fn bits(&self) -> &BitSlice<u64, Lsb0> {
        &self.bits
    }

    /// The bit at `coordinates`.
    ///
    /// # Errors
    /// Those of [`MultiIndex::check`].
    pub fn get(&self, coordinates: &[T]) -> Result<bool> {
        self.get_by_rank(self.rank_of(coordinates)?)
    }

    /// Sets the bit at `coordinates`.
    ///
    /// # Errors
    /// Those of [`MultiIndex::check`].
    pub fn set(&mut self, coordinates: &[T], value: bool) -> Result<()> {
        self.set_by_rank(self.rank_of(coordinates)?, value)
    }

    /// The bit at `rank`.
    ///
    /// # Errors
    /// [`Error::OutOfRange`].
    pub fn get_by_rank(&self, rank: u64) -> Result<bool> {
        Ok(self.bits[self.place_of(rank)?])
    }

    /// Sets the bit at `rank`.
    ///
    /// # Errors
    /// [`Error::OutOfRange`].
    pub fn set_by_rank(&mut self, rank: u64, value: bool) -> Result<()> {
        let place = self.place_of(rank)?;
        self.bits.set(place, value);
        Ok(())
    }

    fn rank_of(&self, coordinates: &[T]) -> Result<u64> {
        self.index.check(coordinates).map(|()| self.index.small_rank(coordinates))
    }

    fn place_of(&self, rank: u64) -> Result<usize> {
        let length = self.bits.len();
        if rank >= length as u64 {
            return Err(Error::out_of_range("the rank", rank, format_args!("below {length}")));
        }
        Ok(rank as usize)
    }
}

impl<T: fmt::Debug> fmt::Debug for Bitmap<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bitmap").field("index", &self.index).finish_non_exhaustive()
    }
}

/// The storage of every bitmap. Hot loops work on its raw words, which is several times faster.
pub(crate) type Bits = BitVec<u64, Lsb0>;

/// The bytes that `length` bits take.
pub(crate) fn bytes_of_bits(length: &BigUint) -> BigUint {
    (length + 63u8) / 64u8 * 8u8
}

pub(crate) fn zeroed_bits(allocation: Allocation, length: &BigUint) -> Result<(Bits, Claim)> {
    let (words, claim) = allocation.lazy_zeros(bytes_of_bits(length) / 8u8)?;
    let mut bits = Bits::from_vec(words);
    bits.truncate(length.low_word() as usize);
    Ok((bits, claim))
}
