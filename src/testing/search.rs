//! Looking for the smallest element at which a law is broken.

use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};

use num_bigint::BigUint;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::failure::{Evidence, Failure};
use super::law::Law;
use super::ranks::Ranks;
use super::report::{Coverage, Report};
use crate::sets::finite_set::FiniteSet;

/// A set up to this size is checked on every element.
pub(super) const SMALL: u32 = 1 << 16;

/// How many of the least elements of a larger set are checked before the random ones: for a law that
/// takes a few moves, and for one that searches.
pub(super) const MANY: u32 = 1 << 12;
pub(super) const FEW: u32 = 1 << 7;

/// The real cases that an element gave, or what it broke.
pub(super) type Verdict<E> = Result<u64, Evidence<E>>;

pub(super) type Outcome<E> = Result<(), Failure<E>>;

/// The checks of one call, on one set.
pub(super) struct Search<'a, S> {
    pub(super) set: &'a S,
    pub(super) size: BigUint,
    config: Config,
    seed: u64,
    pub(super) report: Report,
}

impl<'a, S: FiniteSet> Search<'a, S> {
    pub(super) fn new(set: &'a S, config: &Config) -> Self {
        let seed = match config.rng_seed {
            RngSeed::Fixed(seed) => seed,
            RngSeed::Random => RandomState::new().hash_one(()),
        };
        // A failure names its seed, so nothing is written to disk.
        let config =
            Config { rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..config.clone() };
        Self { set, size: set.size(), config, seed, report: Report::default() }
    }

    /// The size, if it is at most `limit`.
    pub(super) fn size_within(&self, limit: u32) -> Option<u32> {
        u32::try_from(&self.size).ok().filter(|&size| size <= limit)
    }

    /// Checks every rank of a small set, and samples a larger one.
    pub(super) fn ranks(
        &mut self,
        law: Law,
        least: u32,
        check: impl FnMut(&BigUint) -> Verdict<S::Element>,
    ) -> Outcome<S::Element> {
        match self.size_within(SMALL) {
            Some(size) => {
                self.conclude(law, (0..size).map(BigUint::from).map(by_value(check)).sum())
            }
            None => self.sample(law, least, check),
        }
    }

    /// The same, for a set that has passed its own laws.
    pub(super) fn elements(
        &mut self,
        law: Law,
        least: u32,
        mut check: impl FnMut(&BigUint, &S::Element) -> Verdict<S::Element>,
    ) -> Outcome<S::Element> {
        let set = self.set;
        self.ranks(law, least, |rank| {
            set.wide_unrank(rank).map_or(Ok(0), |element| check(rank, &element))
        })
    }

    /// Records an exhaustive check.
    pub(super) fn conclude(
        &mut self,
        law: Law,
        verdict: Verdict<S::Element>,
    ) -> Outcome<S::Element> {
        let cases = verdict.map_err(|evidence| Failure {
            law,
            evidence,
            is_inconclusive: false,
            seed: None,
        })?;
        self.report.add(law, Coverage::Exhaustive, cases);
        Ok(())
    }

    /// Checks the `least` ranks in order, and then random ones, which shrink.
    pub(super) fn sample(
        &mut self,
        law: Law,
        least: u32,
        mut check: impl FnMut(&BigUint) -> Verdict<S::Element>,
    ) -> Outcome<S::Element> {
        let broken = |evidence, seed| Failure { law, evidence, is_inconclusive: false, seed };
        let first = (0..self.size_within(least).unwrap_or(least)).map(BigUint::from);
        let cases = Cell::new(
            first
                .map(by_value(&mut check))
                .sum::<Verdict<_>>()
                .map_err(|evidence| broken(evidence, None))?,
        );
        // `TestRunner::run` would fork on `PROPTEST_TIMEOUT`, which needs a test's name.
        let mut runner = TestRunner::new(self.config.clone());
        for _ in 0..self.config.cases {
            let Ok(mut tree) = Ranks(self.size.clone()).new_tree(&mut runner) else { break };
            let mut evidence = match check(&tree.current()) {
                Ok(real) => {
                    cases.set(cases.get() + real);
                    continue;
                }
                Err(evidence) => evidence,
            };
            let mut goes_on = tree.simplify();
            while goes_on {
                goes_on = match check(&tree.current()) {
                    Ok(_) => tree.complicate(),
                    Err(smaller) => {
                        evidence = smaller;
                        tree.simplify()
                    }
                };
            }
            return Err(broken(evidence, Some(self.seed)));
        }
        if cases.get() == 0 {
            return Err(Failure {
                seed: Some(self.seed),
                ..inconclusive(law, "Sampling met no case that could break it")
            });
        }
        self.report.add(law, Coverage::Sampled, cases.get());
        Ok(())
    }
}

pub(super) fn inconclusive<E: Clone>(law: Law, why: &str) -> Failure<E> {
    Failure { law, evidence: Evidence::new(&[], why.to_owned()), is_inconclusive: true, seed: None }
}

fn by_value<T>(mut check: impl FnMut(&BigUint) -> T) -> impl FnMut(BigUint) -> T {
    move |rank| check(&rank)
}
