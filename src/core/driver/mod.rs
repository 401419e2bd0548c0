//! The driver: order, threads, shards, progress and stopping, for every kernel.
//!
//! A [`schedule`] cuts the ranks into tasks of a few milliseconds each, and keeps them in their order. A
//! [`cursor`] works on one. Threads do that in short [`round`]s. Between rounds only the calling thread runs:
//! it takes finished work off the front, reports progress, and may stop. So no thread outlives a call, and a
//! slow consumer just delays the next round.
//!
//! [`reduce`] folds on all threads, and a [`stream`] hands everything to the calling one. Only [`scans`] knows
//! the kernel's type.

pub(crate) mod clock;
pub(crate) mod cursor;
pub(crate) mod estimate;
pub(crate) mod job;
pub(crate) mod monitor;
pub(crate) mod observers;
pub(crate) mod reduce;
pub(crate) mod round;
pub(crate) mod scans;
pub(crate) mod schedule;
pub(crate) mod stream;
pub(crate) mod threads;
