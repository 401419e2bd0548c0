//! Several tests for one run, of which the fastest leads.
//!
//! The leader does the work. Now and then another test repeats the *lap* that the leader has just done,
//! for at most as long, and takes the lead if it finishes first. So nothing is estimated, and the lead can
//! change where the set does. Each of the others gets a small share of the time, so a short run never
//! sets one up.

use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::batch::Batch;
use super::sampling::Sampling;
use super::scan::{Plan, Request, Scan};
use crate::base::error::Result;

/// After a lost lap, a test waits so many times as long as it took.
const WAIT: f64 = 24.0;

/// The same for setting up, and for a lead that was just lost, perhaps to the machine's noise.
const SHORT_WAIT: f64 = 4.0;

/// The seconds of a lap. Within these, the laps grow with the run.
const LAP: Range<f64> = 5e-4..0.02;

type Maker<'a> = Box<dyn Fn() -> Option<Plan<'a>> + Send + Sync + 'a>;

/// A test that is set up when a scan first wants it, if it can be.
pub(crate) struct Entrant<'a> {
    /// About how many seconds that takes.
    setup: f64,
    make: Maker<'a>,
    plan: OnceLock<Option<Plan<'a>>>,
}

impl<'a> Entrant<'a> {
    pub(crate) fn new(
        setup: f64,
        make: impl Fn() -> Option<Plan<'a>> + Send + Sync + 'a,
    ) -> Arc<Self> {
        Arc::new(Self { setup, make: Box::new(make), plan: OnceLock::new() })
    }

    fn scan(&self, request: &Request<'a>) -> Option<Box<dyn Scan + 'a>> {
        self.plan.get_or_init(&self.make).as_ref()?(request).ok()
    }
}

pub(crate) fn race<'a>(leader: Plan<'a>, others: Vec<Arc<Entrant<'a>>>) -> Plan<'a> {
    if others.is_empty() {
        return leader;
    }
    Box::new(move |request| {
        let challenger = |entrant: &Arc<Entrant<'a>>| Challenger {
            due: SHORT_WAIT * entrant.setup,
            entrant: entrant.clone(),
            scan: None,
        };
        let (leader, challengers) = (leader(request)?, others.iter().map(challenger).collect());
        Ok(Box::new(Race {
            leader,
            challengers,
            request: request.clone(),
            ranks: Range::default(),
            seconds: 0.0,
            lap: None,
        }))
    })
}

struct Challenger<'a> {
    entrant: Arc<Entrant<'a>>,
    scan: Option<Box<dyn Scan + 'a>>,
    /// The seconds of the race at which it may try again.
    due: f64,
}

struct Lap {
    /// The ranks that the leader has done, and where it began on those at hand.
    done: Vec<Range<BigUint>>,
    start: BigUint,
    seconds: f64,
}

struct Race<'a> {
    leader: Box<dyn Scan + 'a>,
    challengers: Vec<Challenger<'a>>,
    request: Request<'a>,
    ranks: Range<BigUint>,
    /// How long the leaders have worked.
    seconds: f64,
    lap: Option<Lap>,
}

impl Race<'_> {
    /// The first of the ranks at hand that is still to do.
    fn reached(&self) -> BigUint {
        self.position().min(self.ranks.end.clone())
    }

    /// Some of the ranks at hand are still to do.
    fn challenge(&mut self, level: Level, mut lap: Lap) {
        let reached = self.reached();
        lap.done.push(lap.start..reached.clone());
        lap.done.retain(|ranks| !ranks.is_empty());
        for challenger in self
            .challengers
            .iter_mut()
            .filter(|challenger| !lap.done.is_empty() && challenger.due <= self.seconds)
        {
            challenger.scan =
                challenger.scan.take().or_else(|| challenger.entrant.scan(&self.request));
            let began = Instant::now();
            let outcome = challenger
                .scan
                .as_mut()
                .map(|scan| repeat(&mut **scan, level, &lap.done, lap.seconds));
            let seconds = began.elapsed().as_secs_f64();
            match (&mut challenger.scan, outcome) {
                (Some(scan), Some(Ok(true))) if seconds < lap.seconds => {
                    scan.seek(reached.clone()..self.ranks.end.clone());
                    std::mem::swap(scan, &mut self.leader);
                    self.ranks.start = reached.clone();
                    (challenger.due, lap.seconds) =
                        (self.seconds + SHORT_WAIT * lap.seconds, seconds);
                }
                (_, Some(Ok(_))) => challenger.due = self.seconds + WAIT * seconds,
                // The leader can do without a test that fails.
                _ => (challenger.scan, challenger.due) = (None, f64::INFINITY),
            }
        }
    }
}

/// Whether `scan` gets through `ranges` in about so many seconds.
fn repeat(
    scan: &mut dyn Scan,
    level: Level,
    ranges: &[Range<BigUint>],
    seconds: f64,
) -> Result<bool> {
    let (began, mut batch) = (Instant::now(), Batch::default());
    for ranks in ranges {
        scan.seek(ranks.clone());
        while scan.advance(level, &mut batch, None)? {
            batch.clear();
            if began.elapsed().as_secs_f64() > seconds {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

impl Scan for Race<'_> {
    fn seek(&mut self, ranks: Range<BigUint>) {
        if let Some(mut lap) = self.lap.take() {
            lap.done.push(std::mem::replace(&mut lap.start, ranks.start.clone())..self.reached());
            self.lap = Some(lap);
        }
        self.leader.seek(ranks.clone());
        self.ranks = ranks;
    }

    fn position(&self) -> BigUint {
        // A new leader may still be on its way down to where it took over.
        self.leader.position().max(self.ranks.start.clone())
    }

    fn advance(
        &mut self,
        level: Level,
        batch: &mut Batch,
        sampling: Option<&mut Sampling>,
    ) -> Result<bool> {
        if sampling.is_some() {
            return self.leader.advance(level, batch, sampling);
        }
        let length = (self.seconds / WAIT / 2.0).clamp(LAP.start, LAP.end);
        if self.lap.as_ref().is_some_and(|lap| lap.seconds >= length)
            && self.reached() < self.ranks.end
            && let Some(lap) = self.lap.take()
        {
            self.challenge(level, lap);
        }
        if self.lap.is_none()
            && self.challengers.iter().any(|challenger| challenger.due <= self.seconds)
        {
            self.lap = Some(Lap { done: Vec::new(), start: self.reached(), seconds: 0.0 });
        }
        let began = Instant::now();
        let has_worked = self.leader.advance(level, batch, None);
        let seconds = began.elapsed().as_secs_f64();
        self.seconds += seconds;
        self.lap.iter_mut().for_each(|lap| lap.seconds += seconds);
        has_worked
    }
}
