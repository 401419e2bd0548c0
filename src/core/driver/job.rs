//! What the driver is asked to do.

use std::ops::Range;

use num_bigint::BigUint;

use super::observers::Observers;
use crate::base::memory::Limit;
use crate::core::sieve::kernel::Detail;
use crate::core::sieve::shard::Shard;

use super::threads::Workers;

/// Everything about a run but its kernel.
pub(crate) struct Job<'a> {
    /// The ranks that are divided into shards.
    pub(crate) window: Range<BigUint>,
    /// Where to begin, within the window.
    pub(crate) start: BigUint,
    pub(crate) shard: Shard,
    pub(crate) detail: Detail,
    /// About the memory of one representative.
    pub(crate) item_words: usize,
    pub(crate) workers: Workers,
    pub(crate) limit: Limit,
    pub(crate) observers: Observers<'a>,
}
