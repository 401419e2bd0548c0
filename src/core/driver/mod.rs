//! The segmented driver: order, threads, shards, progress and stopping, for every kernel.
//!
//! [`shards`] cuts the ranks into stripes, and [`tasks`] keeps the stripes in hand in their order.
//! Threads work on those in short [`round`]s. Between rounds only the calling thread
//! runs: it takes finished work off the front, reports progress, and may stop. So no thread outlives
//! a call, and a slow consumer just delays the next round.

pub(crate) mod clock;
pub(crate) mod job;
pub(crate) mod monitor;
pub(crate) mod observers;
pub(crate) mod reduce;
pub(crate) mod round;
pub(crate) mod shards;
pub(crate) mod stream;
pub(crate) mod tasks;
pub(crate) mod threads;
