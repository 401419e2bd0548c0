//! Progress reports and requests to stop.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::cursor::Terms;
use super::estimate::Estimate;
use super::job::Job;
use super::observers::{Observers, Progress};
use super::scans::AnyScans;
use crate::base::error::{Error, Result};

const INTERVAL: Duration = Duration::from_millis(40);
const TOTAL: u64 = 1_000_000;

pub(crate) struct Monitor<'a> {
    observers: Observers<'a>,
    terms: Terms,
    estimate: Estimate,
    began: Instant,
    next_report: Instant,
    done: u64,
}

impl<'a> Monitor<'a> {
    pub(crate) fn new(job: &mut Job<'a>, terms: &Terms) -> Self {
        let began = Instant::now();
        Self {
            observers: std::mem::take(&mut job.observers),
            terms: terms.clone(),
            estimate: Estimate::new(job.start.clone()..job.window.end.clone(), job.workers.size()),
            began,
            next_report: began,
            done: 0,
        }
    }

    pub(crate) fn is_watched(&self) -> bool {
        self.observers.callback.is_some() || self.observers.stop.is_some()
    }

    /// Reports if it is time to, and fails if the run is to stop. `position` gives the first rank
    /// that has not been handed out, and the slot of the scan that is there.
    pub(crate) fn poll(
        &mut self,
        scans: &dyn AnyScans,
        now: Instant,
        found: u64,
        position: &dyn Fn() -> (BigUint, Option<usize>),
    ) -> Result<()> {
        let mut stop = self.observers.stop.is_some_and(|flag| flag.load(Ordering::Relaxed));
        if !stop && self.observers.callback.is_some() && now >= self.next_report {
            self.next_report = now + INTERVAL;
            let (rank, slot) = position();
            let known = scans.share_done(slot.unwrap_or(0));
            let share = known
                .or_else(|| self.estimate.share_below(scans, &self.terms, &rank, now - self.began));
            self.done = self.done.max((share.unwrap_or(0.0) * TOTAL as f64) as u64).min(TOTAL - 1);
            stop = self.report(found, share).is_break();
        }
        if stop { Err(Error::Stopped { found, next_rank: position().0 }) } else { Ok(()) }
    }

    pub(crate) fn finish(&mut self, found: u64) {
        self.done = TOTAL;
        // Nothing is left to stop.
        let _ = self.report(found, Some(1.0));
    }

    fn report(&mut self, found: u64, share: Option<f64>) -> ControlFlow<()> {
        let Some(callback) = &mut self.observers.callback else { return ControlFlow::Continue(()) };
        let elapsed = self.began.elapsed();
        let left = share.and_then(|share| {
            Duration::try_from_secs_f64(elapsed.as_secs_f64() * (1.0 - share) / share).ok()
        });
        callback(Progress { done: self.done, total: TOTAL, found, elapsed, left })
    }
}
