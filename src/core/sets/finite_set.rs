//! What a set must tell a sieve.

use std::fmt::Debug;

use num_bigint::BigUint;

use crate::base::error::{Error, Result};
use crate::base::mix::Random;
use crate::base::rank_arithmetic::RankArithmetic;

/// A finite set whose elements are numbered from 0. An element's number is its *rank*, and "least"
/// always means "of least rank".
///
/// Three methods make a set. One with more than 2^64 elements also overrides the two wide ones.
///
/// ```
/// use multisieve::{BigUint, FiniteSet};
///
/// /// The even numbers below 100.
/// struct Evens;
///
/// impl FiniteSet for Evens {
///     type Element = u64;
///
///     fn size(&self) -> BigUint {
///         50u8.into()
///     }
///     fn rank(&self, &n: &u64) -> Option<u64> {
///         (n < 100 && n % 2 == 0).then_some(n / 2)
///     }
///     fn unrank(&self, rank: u64) -> Option<u64> {
///         (rank < 50).then(|| 2 * rank)
///     }
/// }
///
/// assert_eq!(Evens.elements().nth(21), Some(42));
/// ```
#[diagnostic::on_unimplemented(
    note = "integer ranges are sets; for a `Vec`, an array or an iterator use `sets::List::new`",
    note = "most constructors of sets return a `Result`: is a `?` missing?"
)]
pub trait FiniteSet {
    /// The type of the elements. Errors print it with `Debug`.
    type Element: Clone + Debug;

    /// The exact number of elements.
    fn size(&self) -> BigUint;

    /// The rank of `element`, or `None` if it is not in the set or its rank does not fit `u64`.
    fn rank(&self, element: &Self::Element) -> Option<u64>;

    /// The element of this rank, or `None` if the rank is not below the size.
    fn unrank(&self, rank: u64) -> Option<Self::Element>;

    /// The rank of `element` in a set of any size, or `None` if it is not in the set.
    fn wide_rank(&self, element: &Self::Element) -> Option<BigUint> {
        self.rank(element).map(BigUint::from)
    }

    /// The element of this rank in a set of any size, or `None` if the rank is not below the size.
    fn wide_unrank(&self, rank: &BigUint) -> Option<Self::Element> {
        self.unrank(rank.try_into().ok()?)
    }

    /// The elements in ascending order, lazily, at the cost of one `unrank` each.
    fn elements(&self) -> impl Iterator<Item = Self::Element> {
        let size = u64::try_from(self.size()).unwrap_or(u64::MAX);
        (0..size).map_while(|rank| self.unrank(rank))
    }

    /// The colors of `element`, if this is a set of colorings.
    #[doc(hidden)]
    fn colors_of(&self, _: &Self::Element, _: Internal) -> Option<Vec<u16>> {
        None
    }

    /// About what an element holds on the heap, if the set knows.
    #[doc(hidden)]
    fn heap_bytes(&self, _: Internal) -> usize {
        0
    }

    /// How to mend a value that is outside the set only for the way in which it is written.
    #[doc(hidden)]
    fn advice_for_stranger(&self, _: &Self::Element, _: Internal) -> Option<&'static str> {
        None
    }

    /// For the testing kit: a periodic or symmetric element, where ranks do not show such a build.
    #[doc(hidden)]
    fn regular_rank(&self, _: &mut Random) -> Option<BigUint> {
        None
    }

    /// For the testing kit: two listed values that are equal, and that their hashes kept apart.
    #[doc(hidden)]
    fn hash_fault(&self, _: Internal) -> Option<String> {
        None
    }
}

impl<S: FiniteSet + ?Sized> FiniteSet for &S {
    type Element = S::Element;

    fn size(&self) -> BigUint {
        S::size(self)
    }

    #[inline]
    fn rank(&self, element: &Self::Element) -> Option<u64> {
        S::rank(self, element)
    }

    #[inline]
    fn unrank(&self, rank: u64) -> Option<Self::Element> {
        S::unrank(self, rank)
    }

    fn wide_rank(&self, element: &Self::Element) -> Option<BigUint> {
        S::wide_rank(self, element)
    }

    fn wide_unrank(&self, rank: &BigUint) -> Option<Self::Element> {
        S::wide_unrank(self, rank)
    }

    fn colors_of(&self, element: &Self::Element, _: Internal) -> Option<Vec<u16>> {
        S::colors_of(self, element, Internal)
    }

    fn heap_bytes(&self, _: Internal) -> usize {
        S::heap_bytes(self, Internal)
    }

    fn advice_for_stranger(&self, value: &Self::Element, _: Internal) -> Option<&'static str> {
        S::advice_for_stranger(self, value, Internal)
    }

    fn regular_rank(&self, random: &mut Random) -> Option<BigUint> {
        S::regular_rank(self, random)
    }

    fn hash_fault(&self, _: Internal) -> Option<String> {
        S::hash_fault(self, Internal)
    }
}

/// An argument that no other crate can name, so that a trait's method stays ours.
#[derive(Clone, Copy, Debug)]
pub struct Internal;

/// Two equal values among the first 2,048 of `values`, by `Eq` alone.
pub(crate) fn equal_pair<T: PartialEq>(values: &[T]) -> Option<(usize, usize)> {
    (0..values.len().min(2048)).find_map(|second| {
        Some((values[..second].iter().position(|a| *a == values[second])?, second))
    })
}

/// Lets code that is generic over the width of ranks call the right pair of methods.
pub(crate) trait Rank: RankArithmetic {
    fn of<S: FiniteSet>(set: &S, element: &S::Element) -> Option<Self>;

    /// The element at a rank that the set itself gave, or that is below its size.
    fn element<S: FiniteSet>(&self, set: &S) -> Result<S::Element>;
}

impl Rank for u64 {
    #[inline(always)]
    fn of<S: FiniteSet>(set: &S, element: &S::Element) -> Option<Self> {
        set.rank(element)
    }

    #[inline(always)]
    fn element<S: FiniteSet>(&self, set: &S) -> Result<S::Element> {
        set.unrank(*self).ok_or_else(|| Error::broken_set(*self))
    }
}

impl Rank for BigUint {
    fn of<S: FiniteSet>(set: &S, element: &S::Element) -> Option<Self> {
        set.wide_rank(element)
    }

    fn element<S: FiniteSet>(&self, set: &S) -> Result<S::Element> {
        set.wide_unrank(self).ok_or_else(|| Error::broken_set(self.clone()))
    }
}

/// The element at `rank`, once the set has confirmed that it ranks it so.
#[inline]
pub(crate) fn confirmed<S: FiniteSet, R: Rank>(set: &S, rank: &R) -> Result<S::Element> {
    let element = rank.element(set)?;
    if R::of(set, &element).as_ref() != Some(rank) {
        return Err(Error::broken_set(rank.clone()));
    }
    Ok(element)
}

/// The rank of an element that a user handed in.
pub(crate) fn rank_of_member<S: FiniteSet, R: Rank>(set: &S, element: &S::Element) -> Result<R> {
    R::of(set, element).ok_or_else(|| Error::not_in_set(element))
}
