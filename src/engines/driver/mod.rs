//! The segmented driver: order, threads, shards, progress and stopping, for every kernel.
//!
//! [`shards`] cuts the ranks into stripes, and [`tasks`] keeps the stripes in hand in their order.
//! Threads work on those in short [`round`]s. Between rounds only the calling thread
//! runs: it takes finished work off the front, reports progress, and may stop. So no thread outlives
//! a call, and a slow consumer just delays the next round.

mod clock;
pub(super) mod monitor;
pub(super) mod reduce;
mod round;
pub(super) mod shards;
pub(super) mod stream;
mod tasks;
pub(super) mod threads;

use std::ops::Range;

use num_bigint::BigUint;

use crate::base::memory::Limit;
use crate::sieve::kernel::Detail;
use monitor::Observers;
use shards::Shard;
use threads::Workers;

/// Everything about a run but its kernel.
pub(super) struct Job<'a> {
    /// The ranks that are divided into shards.
    pub(super) window: Range<BigUint>,
    /// Where to begin, within the window.
    pub(super) start: BigUint,
    pub(super) shard: Shard,
    pub(super) detail: Detail,
    pub(super) workers: Workers,
    pub(super) limit: Limit,
    pub(super) observers: Observers<'a>,
}
