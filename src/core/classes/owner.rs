//! How a class table holds its sieve: by a borrow, or as its owner.

use std::any::Any;
use std::sync::Arc;

use super::members::{class_size, representative};
use crate::base::error::Result;
use crate::core::sets::finite_set::{FiniteSet, Internal};
use crate::core::sieve::kind::Partition;
use crate::core::sieve::lookup::{Keys, Lookup};
use crate::core::sieve::{Element, Sieve};

/// What a table uses of its sieve.
pub(super) struct Parts<'a, S> {
    pub(super) set: &'a S,
    pub(super) source: Source<'a, S>,
    pub(super) keys: Option<&'a dyn Keys<S>>,
}

/// Whom a table asks for representatives and sizes.
pub(super) enum Source<'a, S> {
    Lookup(&'a dyn Lookup<S>),
    Moves(&'a dyn Shared<S>),
    /// The table has them all.
    Nobody,
}

/// A sieve that threads can share, with its type erased.
pub(super) trait Shared<S: FiniteSet>: Sync {
    fn least(&self, element: &S::Element) -> Result<S::Element>;
    fn size(&self, element: &S::Element) -> Result<u64>;
}

impl<T: Sieve<Kind: Partition> + Sync> Shared<T::Set> for T {
    fn least(&self, element: &Element<T>) -> Result<Element<T>> {
        representative(self, element)
    }

    fn size(&self, element: &Element<T>) -> Result<u64> {
        class_size(self, element)
    }
}

impl<'a, S: FiniteSet> Parts<'a, S> {
    /// With the sieve's look-up, if it has one.
    #[inline]
    pub(super) fn of(sieve: &'a impl Sieve<Set = S>) -> Self {
        let lookup = sieve.lookup();
        let keys = lookup.and_then(|lookup| lookup.keys(Internal));
        Self { set: sieve.set(), source: lookup.map_or(Source::Nobody, Source::Lookup), keys }
    }

    pub(super) fn least(&self, element: &S::Element) -> Option<S::Element> {
        match self.source {
            Source::Lookup(lookup) => lookup.least_member(element).ok(),
            Source::Moves(sieve) => sieve.least(element).ok(),
            Source::Nobody => None,
        }
    }

    pub(super) fn class_size(&self, element: &S::Element) -> Option<u64> {
        match self.source {
            Source::Lookup(lookup) => lookup.member_count(element).ok(),
            Source::Moves(sieve) => sieve.size(element).ok(),
            Source::Nobody => None,
        }
    }
}

type Erased = dyn Any + Send + Sync;

/// An owned sieve is erased to `Any`, so that dropping a table that only borrows asks nothing of the borrow.
pub(super) enum Holder<'a, S> {
    Borrowed(Parts<'a, S>),
    Owned(Arc<Erased>, fn(&Erased) -> Parts<'_, S>),
}

impl<S: FiniteSet> Holder<'_, S> {
    pub(super) fn owning<T: Sieve<Set = S> + Send + Sync + 'static>(sieve: Arc<T>) -> Self {
        Self::Owned(sieve, |sieve| {
            Parts::of(sieve.downcast_ref::<T>().expect("it was made from this type"))
        })
    }

    #[inline]
    pub(super) fn parts(&self) -> Parts<'_, S> {
        match self {
            Self::Borrowed(parts) => *parts,
            Self::Owned(sieve, parts) => parts(&**sieve),
        }
    }
}

// Deriving these would demand them of the set.

impl<S> Copy for Source<'_, S> {}
impl<S> Copy for Parts<'_, S> {}

impl<S> Clone for Source<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Clone for Parts<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Clone for Holder<'_, S> {
    fn clone(&self) -> Self {
        match self {
            Self::Borrowed(parts) => Self::Borrowed(*parts),
            Self::Owned(sieve, parts) => Self::Owned(sieve.clone(), *parts),
        }
    }
}
