//! A search over a range of ranks, whatever its method.

use std::ops::Range;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::batch::Batch;
use crate::base::error::Result;
use crate::core::sieve::kernel::Detail;

/// The work of one `advance`, in units of about a nanosecond.
pub(super) const WORK: usize = 1 << 17;

/// A batch this long outweighs the cost of a call, and still fits the fastest cache.
pub(super) const BATCH: usize = 1 << 10;

/// Starts the scans of a run. It holds what their tests share.
pub(crate) type Plan<'a> = Box<dyn Fn(Detail) -> Result<Box<dyn Scan + 'a>> + Send + Sync + 'a>;

/// A search with any test.
pub(crate) trait Scan: Send {
    /// Keeps the part of the prefix that the new range starts with, and the test's work on it.
    fn seek(&mut self, ranks: Range<BigUint>);

    fn position(&self) -> BigUint;

    /// Adds some representatives to `batch`. Returns false if the range was done already.
    fn advance(&mut self, level: Level, batch: &mut Batch) -> Result<bool>;

    /// The cost of the leaf that holds the representative `colors`, over the number of its survivors.
    fn cost_of_survivor(&mut self, level: Level, colors: &[u16]) -> f64;
}
