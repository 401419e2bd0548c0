//! A search over a range of ranks, whatever its method.

use std::ops::Range;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::batch::Batch;
use super::sampling::Sampling;
use crate::base::error::Result;
use crate::core::sieve::kernel::Detail;
use crate::core::sieve::shard::Shard;

/// The work of one `advance`, in units of about a nanosecond.
pub(super) const WORK: usize = 1 << 17;
/// A batch this long outweighs the cost of a call, and still fits the fastest cache.
pub(super) const BATCH: usize = 1 << 10;

/// A survey takes shorter steps, since each gives one sample.
pub(super) fn work_limit(sampling: &Option<&mut Sampling>) -> usize {
    if sampling.is_some() { WORK / 16 } else { WORK }
}

/// What a scan is to find.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(super) detail: Detail,
    /// It keeps to this shard if the first sites decide that.
    pub(super) shard: Shard,
}

impl Request {
    /// The same, for a caller that must see the representatives.
    pub(super) fn with_elements(&self) -> Self {
        let detail = if self.detail == Detail::Count { Detail::Elements } else { self.detail };
        Self { detail, shard: self.shard.clone() }
    }

    /// The number of sites that decide the shard, or 0.
    pub(super) fn shard_sites(&self) -> usize {
        self.shard.sites.unwrap_or(0)
    }
}

/// Starts the scans of a run. It holds what they share.
pub(super) type Plan<'a> = Box<dyn Fn(&Request) -> Result<Box<dyn Scan + 'a>> + Send + Sync + 'a>;

pub(crate) trait Scan: Send {
    /// Keeps the part of the prefix that the new range starts with, and the work on it.
    fn seek(&mut self, ranks: Range<BigUint>);

    fn position(&self) -> BigUint;

    /// Adds some representatives to `batch`. Returns false if the range was done already. With `sampling`, it
    /// searches only what that keeps.
    fn advance(
        &mut self,
        level: Level,
        batch: &mut Batch,
        sampling: Option<&mut Sampling>,
    ) -> Result<bool>;
}
