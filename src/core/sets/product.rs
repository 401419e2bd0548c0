//! Pairs and triples from other sets.

use num_bigint::BigUint;

use super::finite_set::{FiniteSet, Internal};
use crate::base::mix::Random;
use crate::base::rank_arithmetic::Size;
use crate::base::regular;

/// The pairs from two sets, ordered by the first and then by the second.
///
/// A rank costs one rank in each set.
///
/// ```
/// use multisieve::{FiniteSet, sets::Product};
///
/// assert_eq!(Product::new(0..3, 10..=11).unrank(3), Some((1, 11)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Product<A, B> {
    first: A,
    second: B,
    stride: Size,
}

impl<A: FiniteSet, B: FiniteSet> Product<A, B> {
    /// The pairs `(a, b)` with `a` in `first` and `b` in `second`.
    pub fn new(first: A, second: B) -> Self {
        Self { stride: Size::new(second.size()), first, second }
    }
}

impl<A: FiniteSet, B: FiniteSet> FiniteSet for Product<A, B> {
    type Element = (A::Element, B::Element);

    fn size(&self) -> BigUint {
        self.first.size() * &self.stride.wide
    }

    #[inline]
    fn rank(&self, pair: &Self::Element) -> Option<u64> {
        let Some(stride) = self.stride.small else { return self.wide_rank(pair)?.try_into().ok() };
        self.first.rank(&pair.0)?.checked_mul(stride)?.checked_add(self.second.rank(&pair.1)?)
    }

    #[inline]
    fn unrank(&self, rank: u64) -> Option<Self::Element> {
        let Some(stride) = self.stride.small else { return self.wide_unrank(&rank.into()) };
        Some((self.first.unrank(rank.checked_div(stride)?)?, self.second.unrank(rank % stride)?))
    }

    fn wide_rank(&self, (a, b): &Self::Element) -> Option<BigUint> {
        Some(self.first.wide_rank(a)? * &self.stride.wide + self.second.wide_rank(b)?)
    }

    fn wide_unrank(&self, rank: &BigUint) -> Option<Self::Element> {
        let stride = Some(&self.stride.wide).filter(|&stride| *stride != BigUint::ZERO)?;
        Some((
            self.first.wide_unrank(&(rank / stride))?,
            self.second.wide_unrank(&(rank % stride))?,
        ))
    }

    fn regular_rank(&self, random: &mut Random) -> Option<BigUint> {
        let first = self.first.regular_rank(random);
        let first = first.unwrap_or_else(|| regular::number(random, &self.first.size()));
        let second = self.second.regular_rank(random);
        Some(
            first * &self.stride.wide
                + second.unwrap_or_else(|| regular::number(random, &self.stride.wide)),
        )
    }

    fn advice_for_stranger(&self, (a, b): &Self::Element, _: Internal) -> Option<&'static str> {
        self.first.advice_for_stranger(a, Internal).or(self.second.advice_for_stranger(b, Internal))
    }

    fn hash_fault(&self, _: Internal) -> Option<String> {
        self.first.hash_fault(Internal).or_else(|| self.second.hash_fault(Internal))
    }
}

/// The triples from three sets, ordered by the first, then the second, then the third.
///
/// ```
/// use multisieve::{FiniteSet, sets::Triples};
///
/// let squares = Triples::new('a'..='h', 1..=8, 0..2);
/// assert_eq!(squares.rank(&('b', 1, 1)), Some(17));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Triples<A, B, C>(Product<A, Product<B, C>>);

impl<A: FiniteSet, B: FiniteSet, C: FiniteSet> Triples<A, B, C> {
    /// The triples with one element from each set.
    pub fn new(first: A, second: B, third: C) -> Self {
        Self(Product::new(first, Product::new(second, third)))
    }
}

impl<A: FiniteSet, B: FiniteSet, C: FiniteSet> FiniteSet for Triples<A, B, C> {
    type Element = (A::Element, B::Element, C::Element);

    fn size(&self) -> BigUint {
        self.0.size()
    }

    #[inline]
    fn rank(&self, (a, b, c): &Self::Element) -> Option<u64> {
        self.0.rank(&(a.clone(), (b.clone(), c.clone())))
    }

    #[inline]
    fn unrank(&self, rank: u64) -> Option<Self::Element> {
        self.0.unrank(rank).map(|(a, (b, c))| (a, b, c))
    }

    fn wide_rank(&self, (a, b, c): &Self::Element) -> Option<BigUint> {
        self.0.wide_rank(&(a.clone(), (b.clone(), c.clone())))
    }

    fn wide_unrank(&self, rank: &BigUint) -> Option<Self::Element> {
        self.0.wide_unrank(rank).map(|(a, (b, c))| (a, b, c))
    }

    fn regular_rank(&self, random: &mut Random) -> Option<BigUint> {
        self.0.regular_rank(random)
    }

    fn advice_for_stranger(&self, (a, b, c): &Self::Element, _: Internal) -> Option<&'static str> {
        self.0.advice_for_stranger(&(a.clone(), (b.clone(), c.clone())), Internal)
    }

    fn hash_fault(&self, _: Internal) -> Option<String> {
        self.0.hash_fault(Internal)
    }
}
