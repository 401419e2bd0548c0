//! How a sieve brings its own fast way from an element to its class.

use num_bigint::BigUint;

use crate::base::error::Result;
use crate::core::sets::finite_set::{FiniteSet, Internal};

/// Answers questions about one class of a sieve on the set `S`, faster than a search by the moves does.
/// Supply it through [`Sieve::lookup`](crate::Sieve::lookup).
///
/// # Errors
/// Both methods fail with [`NotInSet`](crate::Error::NotInSet) for a value outside the set.
pub trait Lookup<S: FiniteSet>: Sync {
    /// The least element of the class of `element`.
    ///
    /// # Errors
    /// Anything that keeps it from being found.
    fn least_member(&self, element: &S::Element) -> Result<S::Element>;

    /// The size of that class.
    ///
    /// # Errors
    /// Anything that keeps it from being found.
    fn member_count(&self, element: &S::Element) -> Result<u64>;

    /// Whether two elements are in one class. Only a type that can compare them can do without their ranks.
    #[doc(hidden)]
    fn are_alike(&self, _: &S::Element, _: &S::Element, _: Internal) -> Option<Result<bool>> {
        None
    }

    /// Numbers that ascend as the elements do, and that are cheaper than ranks.
    #[doc(hidden)]
    fn keys(&self, _: Internal) -> Option<&dyn Keys<S>> {
        None
    }

    /// There are at least so many classes.
    #[doc(hidden)]
    fn fewest_classes(&self, _: Internal) -> BigUint {
        BigUint::ZERO
    }
}

/// What a class table needs to be built on all threads. No other crate can name it.
pub trait Keys<S: FiniteSet>: Sync {
    /// The key of an element of the set.
    fn key(&self, element: &S::Element) -> u64;

    fn element(&self, key: u64) -> Option<S::Element>;

    /// Gives the keys of the representatives of up to 64 `elements`. A value outside the set gets none, or one that
    /// no element has.
    fn least_keys(&self, elements: &[S::Element], keys: &mut [Option<u64>]);
}
