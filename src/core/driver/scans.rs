//! A kernel and its scans, with their types erased.
//!
//! This is all of the driver that is compiled for each sieve. The rest knows a scan by the number of its
//! *slot*, and a segment that waits for the consumer by its *ticket*.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use num_bigint::BigUint;

use crate::base::error::Result;
use crate::core::sets::finite_set::Internal;
use crate::core::sieve::kernel::{Detail, Kernel};
use crate::core::sieve::shard::Shard;
use crate::core::sieve::survey::Survey;

/// A poisoned lock means a panic, which reaches the caller anyway.
pub(crate) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The methods of a [`Kernel`], on the scan in a slot.
pub(crate) trait AnyScans {
    /// Puts a new scan into `slot`, and tells whether it passes over the other shards by itself.
    fn open(&self, slot: usize, detail: Detail, shard: &Shard) -> Result<bool>;
    fn seek(&self, slot: usize, ranks: Range<BigUint>);
    fn advance(&self, slot: usize) -> Result<Option<usize>>;
    fn position(&self, slot: usize) -> BigUint;
    /// Takes the slot's segment, and returns its ticket.
    fn put_aside(&self, slot: usize) -> usize;
    fn stripe(&self, length: &BigUint, shards: u64) -> BigUint;
    fn cut_within(&self, ranks: Range<BigUint>) -> BigUint;
    fn share_done(&self, slot: usize) -> Option<f64>;
    fn sample_work(&self, slot: usize, seed: u64) -> Option<(BigUint, f64)>;
    fn survey(&self, slot: usize, ranks: &Range<BigUint>, shard: &Shard) -> Survey;
}

/// The scans for the calling thread, and the same for all threads if they can be shared.
#[derive(Clone, Copy)]
pub(crate) struct Access<'a> {
    pub(crate) scans: &'a dyn AnyScans,
    pub(crate) shared: Option<&'a (dyn AnyScans + Sync)>,
}

impl<'a> Access<'a> {
    pub(crate) fn new<K: Kernel>(scans: &'a Scans<K>, share: Option<Share<K>>) -> Self {
        Self { scans, shared: share.map(|share| share(scans)) }
    }
}

/// Proof that `K` is `Sync`, which can be kept where that bound is out of sight.
pub(crate) type Share<K> = for<'a> fn(&'a Scans<K>) -> &'a (dyn AnyScans + Sync + 'a);

pub(crate) fn share<K: Kernel + Sync>(scans: &Scans<K>) -> &(dyn AnyScans + Sync) {
    scans
}

/// Where the consumer finds its next segment.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source {
    Slot(usize),
    Ticket(usize),
}

/// Threads write to their slots all the time, so no two share a cache line.
#[repr(align(128))]
struct Slot<K: Kernel> {
    scan: Option<K::Scan>,
    segment: K::Segment,
}

/// Values that wait to be collected, by their tickets. One that has been collected leaves its memory for the next.
#[derive(Default)]
pub(crate) struct Tickets<T> {
    values: Vec<T>,
    free: Vec<usize>,
}

impl<T: Default> Tickets<T> {
    pub(crate) fn deposit(&mut self, value: &mut T) -> usize {
        let ticket = self.free.pop().unwrap_or(self.values.len());
        if ticket == self.values.len() {
            self.values.push(T::default());
        }
        std::mem::swap(&mut self.values[ticket], value);
        ticket
    }

    pub(crate) fn collect(&mut self, ticket: usize, value: &mut T) {
        std::mem::swap(&mut self.values[ticket], value);
        self.free.push(ticket);
    }
}

pub(crate) struct Scans<K: Kernel> {
    pub(crate) kernel: K,
    slots: Vec<Mutex<Slot<K>>>,
    waiting: Mutex<Tickets<K::Segment>>,
}

impl<K: Kernel> Scans<K> {
    /// Each thread has a slot, and so has the estimate of the progress.
    pub(crate) fn new(kernel: K, threads: usize) -> Self {
        let mut slots = Vec::new();
        for _ in 0..=threads {
            slots.push(Mutex::new(Slot { scan: None, segment: K::Segment::default() }));
        }
        Self { kernel, slots, waiting: Mutex::default() }
    }

    /// Exchanges `segment`, which has been read, for the one at `source`.
    pub(crate) fn load(&self, source: Source, segment: &mut K::Segment) {
        match source {
            Source::Slot(slot) => std::mem::swap(&mut lock(&self.slots[slot]).segment, segment),
            Source::Ticket(ticket) => lock(&self.waiting).collect(ticket, segment),
        }
    }

    #[inline]
    pub(crate) fn with_segment<T>(&self, slot: usize, read: impl FnOnce(&K::Segment) -> T) -> T {
        read(&lock(&self.slots[slot]).segment)
    }
}

impl<K: Kernel> AnyScans for Scans<K> {
    fn open(&self, slot: usize, detail: Detail, shard: &Shard) -> Result<bool> {
        let (scan, keeps_to_shard) = match self.kernel.scan_of_shard(detail, shard) {
            Some(scan) => (scan, true),
            None => (self.kernel.scan(detail), false),
        };
        lock(&self.slots[slot]).scan = Some(scan?);
        Ok(keeps_to_shard)
    }

    fn seek(&self, slot: usize, ranks: Range<BigUint>) {
        if let Some(scan) = &mut lock(&self.slots[slot]).scan {
            self.kernel.seek(scan, ranks);
        }
    }

    fn advance(&self, slot: usize) -> Result<Option<usize>> {
        let Slot { scan: Some(scan), segment } = &mut *lock(&self.slots[slot]) else {
            return Ok(None);
        };
        self.kernel.advance(scan, segment)
    }

    fn position(&self, slot: usize) -> BigUint {
        let Some(scan) = &lock(&self.slots[slot]).scan else { return BigUint::ZERO };
        self.kernel.position(scan)
    }

    fn put_aside(&self, slot: usize) -> usize {
        lock(&self.waiting).deposit(&mut lock(&self.slots[slot]).segment)
    }

    fn stripe(&self, length: &BigUint, shards: u64) -> BigUint {
        self.kernel.stripe(length, shards)
    }

    fn cut_within(&self, ranks: Range<BigUint>) -> BigUint {
        self.kernel.cut_within(ranks, Internal)
    }

    fn share_done(&self, slot: usize) -> Option<f64> {
        self.kernel.share_done(lock(&self.slots[slot]).scan.as_ref()?)
    }

    fn sample_work(&self, slot: usize, seed: u64) -> Option<(BigUint, f64)> {
        self.kernel.sample_work(lock(&self.slots[slot]).scan.as_mut()?, seed)
    }

    fn survey(&self, slot: usize, ranks: &Range<BigUint>, shard: &Shard) -> Survey {
        let Some(scan) = &mut lock(&self.slots[slot]).scan else { return Survey::Failed };
        self.kernel.survey(scan, ranks, shard, Internal)
    }
}
