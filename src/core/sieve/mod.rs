//! The `Sieve` trait: a set and its `Next_i` functions.

pub(crate) mod closures;
pub(crate) mod filter;
pub(crate) mod generators;
pub mod kernel;
pub mod kind;
pub(crate) mod lookup;
pub(crate) mod relations;
pub(crate) mod shard;
pub(crate) mod survey;

use super::sets::finite_set::{FiniteSet, Internal};
use crate::base::error::Result;
use filter::Filter;
use kernel::{Kernel, NoKernel};
use kind::Kind;
use lookup::Lookup;

/// The type of a sieve's elements.
pub type Element<S> = <<S as Sieve>::Set as FiniteSet>::Element;

/// A finite ordered set and the moves that make its elements alike.
///
/// The required items are enough to run: [`SieveExt`](crate::SieveExt) then counts and lists the
/// representatives. [`symmetries`](crate::symmetries) and its relatives make a sieve from closures.
///
/// ```
/// use std::ops::Range;
/// use multisieve::{Sieve, SieveExt, kind::Symmetries};
///
/// /// Bytes up to rotation.
/// struct Necklaces(Range<u16>);
///
/// impl Sieve for Necklaces {
///     type Set = Range<u16>;
///     type Kind = Symmetries;
///
///     fn set(&self) -> &Range<u16> {
///         &self.0
///     }
///     fn generator_count(&self) -> usize {
///         1
///     }
///     fn next(&self, _generator: usize, _seed: &u16, &current: &u16) -> Option<u16> {
///         Some((current as u8).rotate_left(1).into())
///     }
/// }
///
/// assert_eq!(Necklaces(0..256).count()?, 36);
/// # Ok::<(), multisieve::Error>(())
/// ```
pub trait Sieve {
    /// The set to sieve.
    type Set: FiniteSet;

    /// What the moves mean: one of the three types in [`kind`](crate::kind).
    type Kind: Kind;

    /// The set to sieve.
    fn set(&self) -> &Self::Set;

    /// The number of moves, the paper's `k`.
    fn generator_count(&self) -> usize;

    /// The paper's `Next_i`: where move `generator` takes `current`, or `None` if it does not apply.
    ///
    /// `generator` is below [`generator_count`](Self::generator_count), and the same arguments must
    /// always give the same result. When [crossing out](kind::CrossingOut), `seed` is the survivor
    /// from which the walk began. A class has no special member, so for the other kinds it is
    /// `current` again.
    fn next(
        &self,
        generator: usize,
        seed: &Element<Self>,
        current: &Element<Self>,
    ) -> Option<Element<Self>>;

    /// Makes the same move as [`next`](Self::next) in place, and tells whether it applies. If not,
    /// `current` may be left in any state. The bitmap engine calls this for symmetries, so override it if
    /// that saves an allocation.
    #[inline(always)]
    fn next_in_place(&self, generator: usize, current: &mut Element<Self>) -> bool {
        self.next(generator, current, current).map(|image| *current = image).is_some()
    }

    /// Declares that one pass per generator, in their order, reaches all that the moves reach: the
    /// paper's (7) and (8). That holds for symmetries that commute.
    ///
    /// The bitmap engine then makes about one move an element instead of `k`. It reports a false
    /// declaration when it meets one, but may not meet it: the `testing` module checks it in full.
    fn is_layered(&self) -> bool {
        false
    }

    /// A tuned kernel that finds the same representatives faster, if there is one.
    ///
    /// # Errors
    /// Why the kernel cannot serve this instance. The run then falls back on the generators if the
    /// set is small enough for a bitmap, and is refused otherwise. The generators cut other shards
    /// than a kernel does, so whether there is a kernel must follow from the problem alone. The one
    /// exception is [`MemoryLimit`](crate::Error::MemoryLimit), which ends a sharded run.
    fn kernel(&self) -> Result<Option<impl Kernel<Element = Element<Self>> + Sync>> {
        Ok(None::<NoKernel<Element<Self>>>)
    }

    /// A fast way from an element to its class, if there is one. The questions of
    /// [`SieveExt`](crate::SieveExt) and the class table then use it.
    fn lookup(&self) -> Option<&dyn Lookup<Self::Set>> {
        None
    }

    /// Which classes are left out, if any are.
    #[doc(hidden)]
    fn class_filter(&self, _: Internal) -> Option<&dyn Filter<Self::Set>> {
        None
    }

    /// For the testing kit: who wrote the moves.
    #[doc(hidden)]
    fn authorship(&self, _: Internal) -> Authorship {
        Authorship::default()
    }
}

/// Tells the testing kit whom to blame. No other crate can name it.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "proptest"), allow(dead_code))]
pub struct Authorship {
    /// Whether this crate wrote the moves, from a key, a predicate or the sides of a torus.
    pub(crate) is_ours: bool,
    /// Two keys that are equal, and that their hashes kept apart.
    pub(crate) hash_fault: Option<String>,
}

impl<S: Sieve> Sieve for &S {
    type Set = S::Set;
    type Kind = S::Kind;

    fn set(&self) -> &S::Set {
        S::set(self)
    }

    fn generator_count(&self) -> usize {
        S::generator_count(self)
    }

    #[inline(always)]
    fn next(
        &self,
        generator: usize,
        seed: &Element<S>,
        current: &Element<S>,
    ) -> Option<Element<S>> {
        S::next(self, generator, seed, current)
    }

    #[inline(always)]
    fn next_in_place(&self, generator: usize, current: &mut Element<S>) -> bool {
        S::next_in_place(self, generator, current)
    }

    fn is_layered(&self) -> bool {
        S::is_layered(self)
    }

    fn kernel(&self) -> Result<Option<impl Kernel<Element = Element<S>> + Sync>> {
        S::kernel(self)
    }

    fn lookup(&self) -> Option<&dyn Lookup<S::Set>> {
        S::lookup(self)
    }

    fn class_filter(&self, _: Internal) -> Option<&dyn Filter<S::Set>> {
        S::class_filter(self, Internal)
    }

    fn authorship(&self, _: Internal) -> Authorship {
        S::authorship(self, Internal)
    }
}
