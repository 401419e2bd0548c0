//! How long a search goes on.
//!
//! Each stage has a quota of work, which cheap code always gets, so that its verdict does not depend
//! on the machine. The clock only cuts slow code short, and grants more where there is time.

use std::time::Instant;

/// A sampled law with fewer real cases searches on, and is then reported as thin.
pub(crate) const ENOUGH_CASES: u64 = 100;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// The configured number of cases, over proptest's default.
    pub(crate) scale: f64,
    /// The real cases that the user demands of each sampled law.
    pub(crate) least_cases: u64,
}

impl Effort {
    /// A stage that does `quota` steps, unless they take over `seconds`.
    pub(crate) fn stage(self, quota: u64, seconds: f64) -> Stage {
        Stage { effort: self, began: Instant::now(), quota: quota as f64, seconds }
    }
}

pub(crate) struct Stage {
    effort: Effort,
    began: Instant,
    quota: f64,
    seconds: f64,
}

impl Stage {
    fn elapsed(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    /// Whether to go on after `done` steps.
    pub(crate) fn goes_on(&self, done: u64) -> bool {
        let (share, elapsed, scale) = (done as f64 / self.quota, self.elapsed(), self.effort.scale);
        let stretch = scale.max(1.0);
        // Code that would not do a quarter of its quota in the time is not given all of it.
        let is_hopeless = elapsed > 0.25 * stretch && share * self.seconds < 0.25 * elapsed;
        done == 0
            || share < stretch && elapsed < self.seconds * stretch && !is_hopeless
            || share < 8.0 * scale && elapsed < 0.05 * scale
    }

    /// The same, for a stage that searches on while it has met too few real `cases`.
    pub(crate) fn searches_on(&self, done: u64, cases: u64) -> bool {
        let stretch = self.effort.scale.max(1.0);
        self.goes_on(done)
            || cases < ENOUGH_CASES && self.elapsed() < 0.5 * stretch
            || cases < self.effort.least_cases && self.elapsed() < 10.0 * stretch
    }

    /// Whether, at the pace of the first `done` steps, the rest of `all` will take under a second.
    pub(crate) fn can_finish(&self, done: u64, all: u64) -> bool {
        let (elapsed, allowed) = (self.elapsed(), self.effort.scale.max(1.0));
        let left = all.saturating_sub(done) as f64;
        // The first milliseconds tell little about the pace, and no step takes under 5 ns.
        left * 5e-9 < allowed && (elapsed < 0.01 || left * elapsed < allowed * done as f64)
    }
}
