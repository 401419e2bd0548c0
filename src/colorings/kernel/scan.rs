//! A search over a range of ranks, whatever its method.

use std::ops::Range;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::batch::Batch;
use super::dealer::Dealer;
use super::sampling::Sampling;
use crate::base::error::Result;
use crate::colorings::set::coloring_set::ColoringSet;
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
pub(crate) struct Request<'a> {
    pub(super) detail: Detail,
    pub(super) shard: Shard,
    /// The set whose ranks the shard deals. A scan may search only a part of it.
    pub(super) whole: &'a ColoringSet,
}

impl<'a> Request<'a> {
    /// The same, for a caller that must see the representatives.
    pub(super) fn with_elements(&self) -> Self {
        let detail = if self.detail == Detail::Count { Detail::Elements } else { self.detail };
        Self { detail, ..self.clone() }
    }

    pub(super) fn dealer(&self) -> Result<Dealer<'a>> {
        Dealer::new(self.whole, &self.shard)
    }
}

/// Starts the scans of a run. It holds what they share.
pub(super) type Plan<'a> =
    Box<dyn Fn(&Request<'a>) -> Result<Box<dyn Scan + 'a>> + Send + Sync + 'a>;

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
