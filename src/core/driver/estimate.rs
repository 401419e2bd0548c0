//! What share of a run's work is done.
//!
//! The kernel of colorings surveys the work that is left, again and again and ever more closely. Each survey is right
//! on average, but one may miss a large branch, or give all its weight to a small one. So the estimate is the mean of
//! several, and counts only if they agree on where the work lies. Other kernels give single samples of how their work
//! lies along the ranks.

use std::ops::{Range, RangeInclusive};
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::cursor::Terms;
use super::scans::AnyScans;
use crate::base::rank_arithmetic::ratio;
use crate::base::sorting;
use crate::core::sieve::survey::Survey;

/// Fewer single samples mislead, and more change nothing.
const SAMPLES: Range<usize> = 16..4096;
/// The mean is taken over so many of the last surveys.
const SURVEYS: RangeInclusive<usize> = 3..=6;
/// Their work must be spread as widely as over so many clumps of equal weight (Kish's effective sample size).
const CLUMPS: f64 = 8.0;
/// The share of the run's time that sampling takes. It falls as the clumps become more.
const EFFORT: Range<f64> = 1.0 / 256.0..1.0 / 8.0;

/// Each is some work that ends at a rank.
type Samples = Vec<(BigUint, f64)>;

#[derive(Default)]
struct Surveys {
    count: usize,
    /// The samples of the last ones, by rank. Each has the number of its survey.
    samples: Vec<(BigUint, f64, usize)>,
    /// The seconds that the run takes for a unit of their work.
    pace: f64,
    /// The ranks of the one that is under way.
    ranks: Option<Range<BigUint>>,
}

enum Method {
    Surveys(Surveys),
    Samples(Samples),
    /// All ranks cost the same.
    Ranks,
    /// The sampling has failed.
    Nothing,
}

pub(crate) struct Estimate {
    ranks: Range<BigUint>,
    slot: usize,
    is_open: bool,
    method: Method,
    /// The age of the run at the last call, and the seconds that sampling may still take.
    old: Duration,
    credit: f64,
    effort: f64,
}

impl Estimate {
    /// `slot` is one that no thread works in.
    pub(crate) fn new(ranks: Range<BigUint>, slot: usize) -> Self {
        Self {
            ranks,
            slot,
            is_open: false,
            method: Method::Surveys(Surveys::default()),
            old: Duration::ZERO,
            credit: 0.0,
            effort: EFFORT.end,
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
        self.credit += self.effort * (old - std::mem::replace(&mut self.old, old)).as_secs_f64();
        // One long turn would delay a stop.
        let (began, turn, seconds) = (Instant::now(), self.credit.min(0.01), old.as_secs_f64());
        while began.elapsed().as_secs_f64() < turn
            && terms.limit.apply(|| self.sample(scans, terms, rank, seconds))
        {}
        self.credit -= began.elapsed().as_secs_f64();

        let by_rank = ratio(&(rank - &self.ranks.start), &(&self.ranks.end - &self.ranks.start));
        match &self.method {
            Method::Surveys(surveys) => {
                let (left, clumps) = surveys.seconds_after(rank);
                let is_known = clumps >= CLUMPS && surveys.count >= *SURVEYS.start();
                self.effort = (EFFORT.end * 2.0 * CLUMPS / clumps).clamp(EFFORT.start, EFFORT.end);
                is_known.then(|| seconds / (seconds + left))
            }
            Method::Samples(samples) => {
                let within = samples.iter().filter(|(end, _)| self.ranks.contains(end));
                (within.clone().count() >= SAMPLES.start).then_some(())?;
                self.effort = EFFORT.end / 4.0;
                let whole: f64 = within.clone().map(|(_, work)| work).sum();
                let done: f64 = within.filter(|(end, _)| end <= rank).map(|(_, work)| work).sum();
                Some(if whole > 0.0 { 0.99 * done / whole + 0.01 * by_rank } else { by_rank })
            }
            Method::Ranks => Some(by_rank),
            Method::Nothing => None,
        }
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
            Method::Surveys(surveys) => {
                let left =
                    surveys.ranks.get_or_insert_with(|| rank.clone()..self.ranks.end.clone());
                match scans.survey(self.slot, left, &terms.shard) {
                    Survey::Unavailable => self.method = Method::Samples(Vec::new()),
                    Survey::Underway => {}
                    Survey::Failed => self.method = Method::Nothing,
                    Survey::Done { samples, .. } if samples.is_empty() => return false,
                    Survey::Done { samples, worked } => {
                        surveys.add(samples, seconds / worked.max(1.0))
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

impl Surveys {
    fn add(&mut self, samples: Samples, pace: f64) {
        self.count += 1;
        self.samples.retain(|(_, _, survey)| survey + SURVEYS.end() > self.count);
        self.samples.extend(samples.into_iter().map(|(end, work)| (end, work, self.count)));
        sorting::sort_by(&mut self.samples, |a, b| a.0.cmp(&b.0));
        self.pace = pace;
        self.ranks = None;
    }

    /// The time that the ranks from `rank` on will take, and the effective number of its *clumps*: the runs of samples
    /// from one survey. Surveys that have found the same work take turns along the ranks, and so make many small ones.
    fn seconds_after(&self, rank: &BigUint) -> (f64, f64) {
        let after = &self.samples[self.samples.partition_point(|(end, ..)| end <= rank)..];
        let (mut sum, mut squares) = (0.0, 0.0);
        for clump in after.chunk_by(|a, b| a.2 == b.2) {
            let work: f64 = clump.iter().map(|(_, work, _)| work).sum();
            sum += work;
            squares += work * work;
        }
        // With no work, or more than a number can hold, this is 0.
        let clumps = (sum * sum / squares).max(0.0);
        (self.pace * sum / self.count.min(*SURVEYS.end()) as f64, clumps)
    }
}

#[cfg(test)]
mod tests {
    use super::{CLUMPS, Surveys};

    /// Three surveys of 30 seconds each, whose samples lie at these ranks.
    fn after_zero(rank: fn(u32, u32) -> u32) -> (f64, f64) {
        let mut surveys = Surveys::default();
        for survey in 0..3 {
            surveys.add((1..=60).map(|sample| (rank(survey, sample).into(), 1.0)).collect(), 0.5);
        }
        surveys.seconds_after(&0u8.into())
    }

    #[test]
    fn surveys_count_only_if_they_agree_on_where_the_work_lies() {
        assert_eq!(after_zero(|survey, sample| 3 * sample + survey), (30.0, 180.0));
        let (seconds, clumps) = after_zero(|survey, sample| 100 * survey + sample);
        assert!(seconds == 30.0 && clumps < CLUMPS);
    }

    #[test]
    fn no_work_and_endless_work_give_no_estimate() {
        for work in [0.0, 1e200, f64::INFINITY] {
            let mut surveys = Surveys::default();
            (1..=3u8).for_each(|rank| surveys.add(vec![(rank.into(), work)], 1.0));
            assert_eq!(surveys.seconds_after(&0u8.into()).1, 0.0);
        }
    }
}
