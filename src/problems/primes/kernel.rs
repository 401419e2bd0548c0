//! The segmented sieve of Eratosthenes as a kernel. The number `n` has rank `n - 2`.

use std::marker::PhantomData;
use std::ops::Range;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::segments::Segments;
use super::wheel::OFF_WHEEL;
use super::witness::is_prime;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::rank_arithmetic::RankArithmetic;
use crate::core::sieve::kernel::{Detail, Kernel};

/// A window is narrow if the square root of its end is this many times its width.
const NARROW: u64 = 1024;

/// How far a narrow window is sieved.
const SHALLOW: u64 = 1 << 16;

pub(super) struct PrimeKernel<T> {
    high: u64,
    level: Level,
    integer: PhantomData<T>,
}

pub(super) struct Scan {
    detail: Detail,
    ranks: Range<u64>,
    segments: Option<Segments>,
    /// The primes below 7 that are yet to be handed out.
    off_wheel: Vec<u64>,
    /// Whether the survivors still have to be tested.
    is_shallow: bool,
}

impl<T> PrimeKernel<T> {
    pub(super) fn new(high: u64, level: Level) -> Self {
        Self { high, level, integer: PhantomData }
    }
}

impl<T: Integer> Kernel for PrimeKernel<T> {
    type Element = T;
    type Scan = Scan;
    type Segment = Vec<u64>;

    fn scan(&self, detail: Detail) -> Result<Scan> {
        Ok(Scan { detail, ranks: 0..0, segments: None, off_wheel: Vec::new(), is_shallow: false })
    }

    fn seek(&self, scan: &mut Scan, ranks: Range<BigUint>) {
        scan.ranks = ranks.start.low_word()..ranks.end.low_word();
        let (low, high) = (scan.ranks.start + 2, scan.ranks.end + 1);
        let root = high.isqrt();
        scan.is_shallow = root > SHALLOW && high - low < root / NARROW;
        scan.off_wheel =
            OFF_WHEEL.into_iter().filter(|prime| (low..=high).contains(prime)).collect();
        scan.segments = Some(Segments::new(
            low,
            high,
            if scan.is_shallow { SHALLOW } else { root },
            self.level,
        ));
    }

    fn advance(&self, scan: &mut Scan, primes: &mut Vec<u64>) -> Result<Option<usize>> {
        primes.clear();
        let Some(segments) =
            scan.segments.as_mut().filter(|segments| segments.position().is_some())
        else {
            return Ok(None);
        };
        if !segments.prepare()? {
            return Ok(Some(0));
        }
        primes.append(&mut scan.off_wheel);
        if scan.is_shallow {
            segments.list(primes);
            primes.retain(|&number| is_prime(number));
        } else if scan.detail == Detail::Count {
            return Ok(Some(primes.len() + segments.count()));
        } else {
            while primes.len() < 1024 && segments.has_unread() {
                segments.list(primes);
            }
        }
        Ok(Some(primes.len()))
    }

    fn position(&self, scan: &Scan) -> BigUint {
        scan.segments
            .as_ref()
            .and_then(Segments::position)
            .map_or(scan.ranks.end, |number| number - 2)
            .into()
    }

    #[inline(always)]
    fn element(&self, primes: &Vec<u64>, index: usize) -> T {
        T::zero().moved_by(primes[index].into())
    }

    #[inline(always)]
    fn fold<B>(
        &self,
        primes: &Vec<u64>,
        indices: Range<usize>,
        start: B,
        mut fold: impl FnMut(B, T) -> B,
    ) -> B {
        primes[indices]
            .iter()
            .fold(start, |folded, &prime| fold(folded, T::zero().moved_by(prime.into())))
    }

    fn class_size(&self, _: &Vec<u64>, _: usize) -> u64 {
        0
    }

    /// Each stripe finds its sieving primes again, so it must be far longer than the greatest of them.
    /// All stripes cost about the same, so every shard gets the same number.
    fn stripe(&self, length: &BigUint, shards: u64) -> BigUint {
        let (length, root) = (length.low_word(), self.high.isqrt());
        let wanted = (length / 8).clamp(16 * root, 1024 * root).max(1 << 24);
        let stripes = u128::from(length.div_ceil(wanted).max(1)).next_multiple_of(shards.into());
        u128::from(length).div_ceil(stripes).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scalar_backend_lists_the_same_primes() {
        let list = |level| {
            let kernel = PrimeKernel::<u64>::new(10_000_000, level);
            let (mut scan, mut batch, mut all) =
                (kernel.scan(Detail::Elements).unwrap(), Vec::new(), Vec::new());
            kernel.seek(&mut scan, BigUint::ZERO..9_999_999u32.into());
            while kernel.advance(&mut scan, &mut batch).unwrap().is_some() {
                all.extend_from_slice(&batch);
            }
            all
        };
        let scalar = list(Level::fallback());
        assert_eq!(scalar.len(), 664_579);
        assert!(crate::base::hint::backends().into_iter().all(|level| list(level) == scalar));
    }
}
