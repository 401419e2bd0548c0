//! The sieve of Eratosthenes: the paper's first example.

mod buckets;
mod kernel;
mod presieve;
mod segments;
mod turns;
mod wheel;
mod witness;

use std::ops::RangeInclusive;

use fearless_simd::Level;

use crate::base::error::{Error, Limit, Result};
use crate::base::integer::Integer;
use crate::core::run::Run;
use crate::core::sieve::Sieve;
use crate::core::sieve::kernel::Kernel;
use crate::core::sieve::kind::CrossingOut;
use kernel::PrimeKernel;

/// The primes up to a bound, as the survivors among `2..=high` when each crosses out its multiples.
///
/// Its one generator adds the seed, and runs as it stands on [`Engine::Bitmap`](crate::Engine). The
/// plain call uses a segmented wheel sieve, which takes under 1 MiB a thread, and 8 bytes for each
/// prime up to the square root of the numbers at hand that has a multiple in the range.
///
/// ```
/// use multisieve::{Eratosthenes, SieveExt};
///
/// assert_eq!(Eratosthenes::up_to(1_000_000)?.count()?, 78_498);
/// assert_eq!(Eratosthenes::up_to(127i8)?.at_least(100).to_vec()?, [101, 103, 107, 109, 113, 127]);
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Eratosthenes<T> {
    numbers: RangeInclusive<T>,
}

impl<T: Integer> Eratosthenes<T> {
    /// The sieve of the primes up to and including `high`. Below 2 there are none.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if `high` is past `u64::MAX`.
    pub fn up_to(high: T) -> Result<Self> {
        if high > T::zero() && high.to_u64().is_none() {
            return Err(Error::too_large(
                format_args!("the bound {high}"),
                Limit::new(usize::MAX, "use a lower bound"),
            ));
        }
        Ok(Self { numbers: T::one() + T::one()..=high })
    }

    /// A run over the primes from `low` on, whose shards divide that range. The segmented engine goes
    /// there directly. If `low` is above the bound, the run fails with [`Error::ReversedRange`].
    pub fn at_least(&self, low: T) -> Run<'_, Self> {
        let (two, high) = (*self.numbers.start(), *self.numbers.end());
        let mut run = Run::new(self, low.max(two).distance_from(two).into());
        if low > high {
            run.refuse(Error::reversed(low, high));
        }
        run
    }
}

impl<T: Integer> Sieve for Eratosthenes<T> {
    type Set = RangeInclusive<T>;
    type Kind = CrossingOut;

    fn set(&self) -> &RangeInclusive<T> {
        &self.numbers
    }

    fn generator_count(&self) -> usize {
        1
    }

    #[inline]
    fn next(&self, _: usize, prime: &T, multiple: &T) -> Option<T> {
        multiple.checked_add(prime)
    }

    fn kernel(&self) -> Result<Option<impl Kernel<Element = T> + Sync>> {
        Ok(Some(PrimeKernel::new(self.numbers.end().to_u64().unwrap_or(0), Level::new())))
    }
}
