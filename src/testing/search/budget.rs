//! How long a search goes on.
//!
//! Each stage has a quota of calls or values, so a seed gives the same verdict on any machine. The clock and the
//! memory are only caps, and a result that one of them has touched says so.

use std::cell::Cell;
use std::time::{Duration, Instant};

use crate::base::machine::resident_memory;

/// A sampled law with fewer real cases searches on, and is then reported as thin.
pub(crate) const ENOUGH_CASES: u64 = 100;

/// The caps of one check. Past the first, each stage that is left still gets a moment.
const TIME: Duration = Duration::from_secs(20);
const MOMENT: Duration = Duration::from_millis(500);
const MEMORY: u64 = 2 << 30;

/// A value that prints longer than this counts as several.
const USUAL_TEXT: usize = 256;

pub(crate) struct Budget {
    /// The configured number of cases over proptest's default, and at least 1.
    scale: f64,
    /// The real cases that the user demands of each sampled law.
    pub(crate) least_cases: u64,
    /// How long a value's `Debug` text is. Nothing else tells what it costs, the same on every machine.
    pub(crate) text_length: Cell<usize>,
    deadline: Instant,
    stage_began: Cell<Instant>,
    most_memory: Option<u64>,
    /// When the memory was last read, and whether it was past its cap.
    memory: Cell<(Instant, bool)>,
    /// Why the present law was cut short, if it was.
    pub(crate) cut: Cell<Option<&'static str>>,
}

impl Budget {
    pub(crate) fn new(cases: u32, least_cases: u64) -> Self {
        let (scale, now) = ((f64::from(cases) / 256.0).max(1.0), Instant::now());
        Self {
            scale,
            least_cases,
            text_length: Cell::new(0),
            deadline: now + TIME.mul_f64(scale),
            stage_began: Cell::new(now),
            most_memory: resident_memory().map(|bytes| bytes + MEMORY),
            memory: Cell::new((now, false)),
            cut: Cell::new(None),
        }
    }

    /// What becomes of a `quota` that suits usual values and the default configuration.
    pub(crate) fn scaled(&self, quota: u64) -> u64 {
        let weight = (self.text_length.get() / USUAL_TEXT).max(1) as f64;
        ((quota as f64 * self.scale / weight) as u64).max(quota.min(4))
    }

    /// How many times the usual number of samples to take. Numbers and pairs of them are cheap.
    pub(crate) fn cheapness(&self) -> u64 {
        (128 / self.text_length.get().max(16)).max(1) as u64
    }

    /// Whether a stage may do so many `steps` of the cheapest kind, to cover a whole set.
    pub(crate) fn affords(&self, steps: u64) -> bool {
        let weight = self.text_length.get().div_ceil(16).max(1);
        steps as f64 * weight as f64 <= f64::from(1 << 22) * self.scale
    }

    pub(crate) fn stage(&self, quota: u64) -> Stage<'_> {
        self.stage_began.set(Instant::now());
        Stage { budget: self, quota: self.scaled(quota) }
    }

    /// Whether the caps let the present stage go on. Ask only if it would.
    pub(crate) fn is_within_caps(&self) -> bool {
        let now = Instant::now();
        if now > self.memory.get().0 + Duration::from_millis(20) {
            let is_full = resident_memory() > self.most_memory;
            self.memory.set((now, is_full));
        }
        let cut = if self.memory.get().1 {
            "the search was cut short at its cap on memory"
        } else if now > self.deadline && now > self.stage_began.get() + MOMENT {
            "the search was cut short at its cap on time"
        } else {
            return true;
        };
        self.cut.set(Some(cut));
        false
    }
}

pub(crate) struct Stage<'a> {
    budget: &'a Budget,
    quota: u64,
}

impl Stage<'_> {
    /// Whether to go on after `done` steps.
    pub(crate) fn goes_on(&self, done: u64) -> bool {
        self.lasts_until(done, self.quota)
    }

    /// The same, for a stage that searches on while it has met too few real `cases`.
    pub(crate) fn searches_on(&self, done: u64, cases: u64) -> bool {
        let times = match () {
            () if cases < self.budget.least_cases => 1 << 12,
            () if cases < ENOUGH_CASES => 4,
            () => 1,
        };
        self.lasts_until(done, self.quota.saturating_mul(times))
    }

    /// The same, for a stage of so many steps in `all`.
    pub(crate) fn lasts_until(&self, done: u64, all: u64) -> bool {
        done == 0 || done < all && self.budget.is_within_caps()
    }
}
