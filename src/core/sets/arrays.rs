//! Tuples, permutations and subsets as arrays, which do not allocate.

use num_bigint::BigUint;

use super::finite_set::{FiniteSet, Internal};
use super::multi_index::MultiIndex;
use crate::base::error::{Error, Limit, Result, same_length};
use crate::base::integer::Integer;
use crate::base::mix::Random;
use crate::core::sets::permutations::Permutations;
use crate::core::sets::subsets::Subsets;

/// A set whose elements are arrays of length `N` in place of `Vec`s, with the same ranks. It is made by
/// `into_arrays` of a [`MultiIndex`], of [`Permutations`] or of [`Subsets`].
///
/// ```
/// use multisieve::{MultiIndex, SieveExt, symmetries};
///
/// let words = MultiIndex::new(vec![0..=2u8; 6])?.into_arrays::<6>()?;
/// let necklaces = symmetries(words).with_in_place(|x| x.rotate_left(1));
/// assert_eq!(necklaces.representative(&[2, 0, 1, 0, 0, 1])?, [0, 0, 1, 2, 0, 1]);
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arrays<S, const N: usize> {
    set: S,
    size: u64,
}

impl<S: FiniteSet, const N: usize> Arrays<S, N> {
    fn new(set: S, length: usize) -> Result<Self> {
        same_length("an array of the set's elements", N, length)?;
        let too_large = |_| {
            Error::too_large(
                "the size of a set of arrays",
                Limit::new(usize::MAX, "leave out `into_arrays`, and use the `Vec`s"),
            )
        };
        Ok(Self { size: set.size().try_into().map_err(too_large)?, set })
    }
}

impl<T: Integer> MultiIndex<T> {
    /// The same set with [arrays](Arrays) as its elements.
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless there are `N` axes, or [`Error::TooLarge`] from 2^64 elements.
    pub fn into_arrays<const N: usize>(self) -> Result<Arrays<Self, N>> {
        let length = self.axes().len();
        Arrays::new(self, length)
    }
}

impl Permutations {
    /// The same set with [arrays](Arrays) as its elements.
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless they have `N` images, or [`Error::TooLarge`] past 20.
    pub fn into_arrays<const N: usize>(self) -> Result<Arrays<Self, N>> {
        let length = self.length;
        Arrays::new(self, length)
    }
}

impl Subsets {
    /// The same set with [arrays](Arrays) as its elements.
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless they have `N` points, or [`Error::TooLarge`] from 2^64 subsets.
    pub fn into_arrays<const N: usize>(self) -> Result<Arrays<Self, N>> {
        let length = self.k;
        Arrays::new(self, length)
    }
}

impl<T: Integer, const N: usize> FiniteSet for Arrays<MultiIndex<T>, N> {
    type Element = [T; N];

    fn size(&self) -> BigUint {
        self.size.into()
    }

    #[inline(always)]
    fn rank(&self, tuple: &[T; N]) -> Option<u64> {
        self.set.places.as_ref()?.rank(tuple)
    }

    #[inline]
    fn unrank(&self, rank: u64) -> Option<[T; N]> {
        let (mut tuple, places) =
            ([T::zero(); N], self.set.places.as_ref().filter(|_| rank < self.size)?);
        tuple.iter_mut().zip(places.unrank(rank)).for_each(|(slot, value)| *slot = value);
        Some(tuple)
    }
}

macro_rules! arrays_of_points {
    ($($set:ty),*) => {$(
        impl<const N: usize> FiniteSet for Arrays<$set, N> {
            type Element = [usize; N];

            fn size(&self) -> BigUint {
                self.size.into()
            }

            #[inline(always)]
            fn rank(&self, points: &[usize; N]) -> Option<u64> {
                self.set.rank_as(points)
            }

            #[inline]
            fn unrank(&self, rank: u64) -> Option<[usize; N]> {
                let mut points = [0; N];
                (rank < self.size).then(|| self.set.unrank_into(rank, &mut points))?;
                Some(points)
            }

            fn advice_for_stranger(&self, points: &Self::Element, _: Internal) -> Option<&'static str> {
                self.set.advice_for_stranger(&points.to_vec(), Internal)
            }

            fn regular_rank(&self, random: &mut Random) -> Option<BigUint> {
                self.set.regular_rank(random)
            }
        }
    )*};
}

arrays_of_points!(Permutations, Subsets);
