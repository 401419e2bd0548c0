//! What share of a run's work is done.
//!
//! The kernel of colorings surveys the work that is left, again and again and ever more closely. An estimate counts
//! only where two of the last three surveys agree. Other kernels give single samples of how their work lies along the ranks.

use std::ops::Range;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::cursor::Terms;
use super::scans::AnyScans;
use crate::base::rank_arithmetic::ratio;
use crate::base::sorting;
use crate::core::sieve::survey::Survey;

/// Fewer single samples mislead, and more change nothing.
const SAMPLES: Range<usize> = 16..4096;
/// Two surveys may differ by this factor.
const AGREEMENT: f64 = 2.5;
/// Sampling takes one part in so many of the run's time: while it has no estimate, and while it has one.
const PARTS: [u32; 2] = [8, 32];

/// Each is some work that ends at a rank.
type Samples = Vec<(BigUint, f64)>;

enum Method {
    /// The last surveys, in seconds, and the ranks of the one that is under way.
    Surveys {
        last: [Samples; 3],
        ranks: Option<Range<BigUint>>,
    },
    Samples(Samples),
    /// All ranks cost the same.
    Ranks,
    /// No scan could be made for the samples.
    Nothing,
}

pub(crate) struct Estimate {
    ranks: Range<BigUint>,
    slot: usize,
    is_open: bool,
    method: Method,
    /// The time that sampling has taken.
    time: Duration,
    has_estimate: bool,
}

impl Estimate {
    /// `slot` is one that no thread works in.
    pub(crate) fn new(ranks: Range<BigUint>, slot: usize) -> Self {
        Self {
            ranks,
            slot,
            is_open: false,
            method: Method::Surveys { last: Default::default(), ranks: None },
            time: Duration::ZERO,
            has_estimate: false,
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
        if *rank <= self.ranks.start || *rank >= self.ranks.end {
            return None;
        }
        let (began, allowed) = (Instant::now(), old / PARTS[usize::from(self.has_estimate)]);
        // One long turn would delay a stop.
        let turn = allowed.saturating_sub(self.time).min(Duration::from_millis(10));
        let seconds = old.as_secs_f64();
        while began.elapsed() < turn
            && terms.limit.apply(|| self.sample(scans, terms, rank, seconds))
        {}
        self.time += began.elapsed();

        let by_rank = ratio(&(rank - &self.ranks.start), &(&self.ranks.end - &self.ranks.start));
        let share = match &self.method {
            Method::Surveys { last, .. } => {
                let mut left = last.each_ref().map(|samples| work_after(samples, rank));
                sorting::sort_by(&mut left, f64::total_cmp);
                // A survey that misses the largest branch says too little, so the two greatest count.
                (left[2] < AGREEMENT * left[1]).then(|| seconds / (seconds + left[2]))
            }
            Method::Samples(samples) => {
                let within = samples.iter().filter(|(end, _)| self.ranks.contains(end));
                let whole: f64 = within.clone().map(|(_, work)| work).sum();
                let done: f64 = within.filter(|(end, _)| end <= rank).map(|(_, work)| work).sum();
                let share =
                    if whole > 0.0 { 0.99 * done / whole + 0.01 * by_rank } else { by_rank };
                (samples.len() >= SAMPLES.start).then_some(share)
            }

            Method::Ranks => Some(by_rank),
            Method::Nothing => None,
        };
        self.has_estimate = share.is_some();
        share
    }

    /// Takes one short step in a run that has reached `rank` after so many `seconds`. Tells whether there are more.
    fn sample(
        &mut self,
        scans: &dyn AnyScans,
        terms: &Terms,
        rank: &BigUint,
        seconds: f64,
    ) -> bool {
        if !std::mem::replace(&mut self.is_open, true)
            && scans.open(self.slot, terms.detail, &terms.shard).is_err()
        {
            self.method = Method::Nothing;
        }
        match &mut self.method {
            Method::Surveys { last, ranks } => {
                let left = ranks.get_or_insert_with(|| rank.clone()..self.ranks.end.clone());
                match scans.survey(self.slot, left, &terms.shard) {
                    Survey::Unavailable => self.method = Method::Samples(Vec::new()),
                    Survey::Underway => {}
                    Survey::Finished => return false,
                    Survey::Done(mut samples) => {
                        samples.iter_mut().for_each(|(_, work)| *work *= seconds);
                        last[0] = samples;
                        last.rotate_left(1);
                        *ranks = None;
                    }
                }
            }
            Method::Samples(samples) if samples.len() < SAMPLES.end => {
                match scans.sample_work(self.slot, samples.len() as u64) {
                    Some(sample) => samples.push(sample),
                    None if samples.len() < SAMPLES.start => self.method = Method::Ranks,
                    None => return false,
                }
            }
            _ => return false,
        }
        true
    }
}

/// `rank` lies somewhere within the first stretch that ends after it, so half of that counts. A few samples
/// say nothing.
fn work_after(survey: &Samples, rank: &BigUint) -> f64 {
    let after = &survey[survey.partition_point(|(end, _)| end <= rank)..];
    if after.len() < SAMPLES.start / 2 {
        return 0.0;
    }
    after.iter().map(|(_, work)| work).sum::<f64>() - after[0].1 / 2.0
}
