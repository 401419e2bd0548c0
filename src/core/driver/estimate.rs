//! How the work lies along the ranks, and so what share of it is done.
//!
//! The kernel gives weighted samples of its work. Two independent sets of them are kept, and an estimate counts
//! only where the two agree.

use std::ops::Range;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::cursor::Terms;
use super::scans::AnyScans;
use crate::base::rank_arithmetic::ratio;
use crate::core::sieve::survey::Survey;

/// Fewer single samples mislead, and more change nothing.
const SAMPLES: Range<usize> = 16..4096;
/// The two sets may differ by this factor in the work that is left for each unit that is done.
const AGREEMENT: f64 = 3.0;
/// Sampling takes one part in so many of the run's time: while it has no estimate, and while it has one.
const PARTS: [u32; 2] = [12, 64];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Surveys,
    Samples,
    /// All ranks cost the same.
    Ranks,
    /// The kernel has samples, but no scan could be made for them.
    Nothing,
}

pub(crate) struct Estimate {
    ranks: Range<BigUint>,
    slot: usize,
    is_open: bool,
    method: Method,
    /// Each sample is the work that ends at a rank. The second set is the later survey, or the odd samples.
    sets: [Vec<(BigUint, f64)>; 2],
    time: Duration,
    has_agreed: bool,
}

impl Estimate {
    /// `slot` is one that no thread works in.
    pub(crate) fn new(ranks: Range<BigUint>, slot: usize) -> Self {
        Self {
            ranks,
            slot,
            is_open: false,
            method: Method::Surveys,
            sets: Default::default(),
            time: Duration::ZERO,
            has_agreed: false,
        }
    }

    /// The share of the work that lies below `rank`, if that is known, in a run that is so `old`.
    pub(crate) fn share_below(
        &mut self,
        scans: &dyn AnyScans,
        terms: &Terms,
        rank: &BigUint,
        old: Duration,
    ) -> Option<f64> {
        if *rank <= self.ranks.start {
            return None;
        }
        let (began, allowed) = (Instant::now(), old / PARTS[usize::from(self.has_agreed)]);
        // One long turn would delay a stop.
        let turn = allowed.saturating_sub(self.time).min(Duration::from_millis(10));
        while began.elapsed() < turn && terms.limit.apply(|| self.sample(scans, terms)) {}
        self.time += began.elapsed();

        let by_rank = ratio(&(rank - &self.ranks.start), &(&self.ranks.end - &self.ranks.start));
        let [first, second] = self.sets.each_ref().map(|set| self.split(set, rank));
        let share = match self.method {
            Method::Ranks => Some(by_rank),
            Method::Samples if self.sets[1].len() < SAMPLES.start / 2 => None,
            Method::Samples => {
                let whole = first.0 + first.1 + second.0 + second.1;
                Some(if whole > 0.0 {
                    0.99 * (first.0 + second.0) / whole + 0.01 * by_rank
                } else {
                    by_rank
                })
            }
            Method::Surveys | Method::Nothing => {
                let disagreement = (first.1 / first.0 / (second.1 / second.0)).ln().abs();
                // The later survey is twice as large.
                let done = first.0 + 2.0 * second.0;
                (disagreement < AGREEMENT.ln()).then(|| done / (done + first.1 + 2.0 * second.1))
            }
        };
        self.has_agreed = share.is_some();
        share
    }

    /// The work of `set` before `rank`, and after it.
    fn split(&self, set: &[(BigUint, f64)], rank: &BigUint) -> (f64, f64) {
        let (mut before, mut after) = (0.0, 0.0);
        let mut is_past = self.method == Method::Samples;
        for (end, work) in
            set.iter().filter(|(end, _)| self.ranks.start <= *end && *end <= self.ranks.end)
        {
            // The rank lies somewhere within the first stretch of a survey that ends after it.
            let share = if end <= rank {
                1.0
            } else if std::mem::replace(&mut is_past, true) {
                0.0
            } else {
                0.5
            };
            before += share * work;
            after += (1.0 - share) * work;
        }
        (before, after)
    }

    /// Takes one short step, and tells whether there are more.
    fn sample(&mut self, scans: &dyn AnyScans, terms: &Terms) -> bool {
        if !std::mem::replace(&mut self.is_open, true)
            && scans.open(self.slot, terms.detail, &terms.shard).is_err()
        {
            self.method = Method::Nothing;
        }
        let count = self.sets[0].len() + self.sets[1].len();
        match self.method {
            Method::Surveys => match scans.survey(self.slot, &self.ranks) {
                Survey::Unavailable => self.method = Method::Samples,
                Survey::Underway => {}
                Survey::Finished => return false,
                Survey::Done(samples) => self.sets = [std::mem::take(&mut self.sets[1]), samples],
            },
            Method::Samples if count < SAMPLES.end => {
                match scans.sample_work(self.slot, count as u64) {
                    Some(sample) => self.sets[count % 2].push(sample),
                    None if count < SAMPLES.start => self.method = Method::Ranks,
                    None => return false,
                }
            }
            _ => return false,
        }
        true
    }
}
