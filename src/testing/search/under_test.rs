//! The user's code, with every type erased but that of the elements.

use super::rank::Rank;
use crate::core::sieve::kind::Meaning;

pub(crate) type Predicate<'a, E> = dyn Fn(&E, &E) -> bool + 'a;

#[derive(Clone, Copy)]
pub(crate) struct Elements<'a, E> {
    pub(crate) unrank: &'a dyn Fn(&Rank) -> Option<E>,
    pub(crate) rank: &'a dyn Fn(&E) -> Option<Rank>,
    /// Whether two values are the same, as a NaN is with itself.
    pub(crate) same: &'a Predicate<'a, E>,
}

/// As `Sieve::next_in_place`.
pub(crate) type InPlace<'a, E> = dyn Fn(usize, &mut E) -> bool + 'a;

/// A generator, the seed and the current element, as in `Sieve::next`.
pub(crate) type Next<'a, E> = dyn Fn(usize, &E, &E) -> Option<E> + 'a;

#[derive(Clone, Copy)]
pub(crate) struct Moves<'a, E> {
    pub(crate) count: usize,
    pub(crate) next: &'a Next<'a, E>,
    pub(crate) in_place: Option<&'a InPlace<'a, E>>,
    pub(crate) meaning: Meaning,
    /// Whether this crate wrote them, so that none is to be blamed.
    pub(crate) are_ours: bool,
    /// Which elements a sieve keeps, if it leaves out some classes.
    pub(crate) keeps: Option<&'a dyn Fn(&E) -> bool>,
}

/// How the values that a function gives to two elements compare.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Different,
    EqualWithOtherHash,
}

/// A function of the elements: a key, an invariant or a canonical form.
pub(crate) trait Quantity<E> {
    fn compare(&self, a: &E, b: &E) -> Comparison;
    fn text(&self, x: &E) -> String;
}

pub(crate) trait Key<E>: Quantity<E> {
    fn hash(&self, x: &E) -> u64;
    /// The places of two elements with equal keys, by `Eq` alone.
    fn equal_pair(&self, elements: &[E]) -> Option<(usize, usize)>;
}
