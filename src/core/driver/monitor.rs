//! Progress reports and requests to stop.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::job::Job;
use super::observers::{Observers, Progress};
use crate::base::error::{Error, Result};
use crate::base::rank_arithmetic::ratio;
use crate::core::sieve::kernel::{Detail, Kernel};

const INTERVAL: Duration = Duration::from_millis(40);
const TOTAL: u64 = 1_000_000;

/// Fewer samples of the work mislead, and more change nothing.
const SAMPLES: Range<usize> = 16..4096;

pub(crate) struct Monitor<'a, Scan> {
    observers: Observers<'a>,
    ranks: Range<BigUint>,
    detail: Detail,
    began: Instant,
    next_report: Instant,
    done: u64,
    samples: Vec<(BigUint, f64)>,
    sampler: Option<Scan>,
    time_sampling: Duration,
}

impl<'a, Scan> Monitor<'a, Scan> {
    pub(crate) fn new(job: &mut Job<'a>) -> Self {
        let began = Instant::now();
        Self {
            observers: std::mem::take(&mut job.observers),
            ranks: job.start.clone()..job.window.end.clone(),
            detail: job.detail,
            began,
            next_report: began,
            done: 0,
            samples: Vec::new(),
            sampler: None,
            time_sampling: Duration::ZERO,
        }
    }

    pub(crate) fn is_watched(&self) -> bool {
        self.observers.callback.is_some() || self.observers.stop.is_some()
    }

    /// Reports if it is time to, and fails if the run is to stop. `position` gives the first rank
    /// that has not been handed out, and the scan that is there.
    pub(crate) fn poll<'s, K: Kernel<Scan = Scan> + ?Sized>(
        &mut self,
        kernel: &K,
        now: Instant,
        found: u64,
        position: impl Fn() -> (BigUint, Option<&'s Scan>),
    ) -> Result<()>
    where
        Scan: 's,
    {
        let mut stop = self.observers.stop.is_some_and(|flag| flag.load(Ordering::Relaxed));
        if !stop && self.observers.callback.is_some() && now >= self.next_report {
            self.next_report = now + INTERVAL;
            let (rank, scan) = position();
            let known = scan.and_then(|scan| kernel.share_done(scan));
            let share = known.unwrap_or_else(|| self.share_below(kernel, &rank));
            self.done = self.done.max((share * TOTAL as f64) as u64).min(TOTAL - 1);
            stop = self.report(found).is_break();
        }
        if stop { Err(Error::Stopped { found, next_rank: position().0 }) } else { Ok(()) }
    }

    pub(crate) fn finish(&mut self, found: u64) {
        self.done = TOTAL;
        // Nothing is left to stop.
        let _ = self.report(found);
    }

    fn report(&mut self, found: u64) -> ControlFlow<()> {
        let Some(callback) = &mut self.observers.callback else { return ControlFlow::Continue(()) };
        callback(Progress { done: self.done, total: TOTAL, found, elapsed: self.began.elapsed() })
    }

    fn share_below<K: Kernel<Scan = Scan> + ?Sized>(&mut self, kernel: &K, rank: &BigUint) -> f64 {
        if *rank <= self.ranks.start {
            return 0.0;
        }
        self.sample(kernel);
        let weight_below = |end: &BigUint| -> f64 {
            let inside = |(rank, _): &&(BigUint, f64)| self.ranks.start <= *rank && rank < end;
            self.samples.iter().filter(inside).map(|(_, weight)| weight).sum()
        };
        let by_rank = ratio(&(rank - &self.ranks.start), &(&self.ranks.end - &self.ranks.start));
        let whole = weight_below(&self.ranks.end);
        if self.samples.len() < SAMPLES.start || whole == 0.0 {
            return by_rank;
        }
        0.99 * weight_below(rank) / whole + 0.01 * by_rank
    }

    /// Refines the picture of the work, in at most a hundredth of the run's time.
    fn sample<K: Kernel<Scan = Scan> + ?Sized>(&mut self, kernel: &K) {
        while self.samples.len() < SAMPLES.end && self.time_sampling < self.began.elapsed() / 100 {
            let began = Instant::now();
            self.sampler = self.sampler.take().or_else(|| kernel.scan(self.detail).ok());
            let seed = self.samples.len() as u64;
            match self.sampler.as_mut().and_then(|scan| kernel.sample_work(scan, seed)) {
                Some(sample) => self.samples.push(sample),
                None => return (self.sampler, self.time_sampling) = (None, Duration::MAX),
            }
            self.time_sampling += began.elapsed();
        }
    }
}
