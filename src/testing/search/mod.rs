//! Looking for the simplest elements at which a law is broken.
//!
//! A search is generic over the type of the elements alone. It reaches the user's sets, closures and
//! keys through `dyn`, so a test file compiles it once for each type, and not for each check.

pub(super) mod budget;
pub(super) mod classes;
pub(super) mod counterexample;
mod digits;
pub(super) mod drawn;
pub(super) mod numbered;
pub(super) mod rank;
pub(super) mod shrinking;
pub(super) mod space;
pub(super) mod special;
pub(super) mod streams;
pub(super) mod text;
pub(super) mod under_test;

use std::cell::{Cell, RefCell};
use std::fmt::Debug;

use super::failure::Failure;
use super::law::Law;
use super::report::{Checked, Coverage, Report};
use crate::base::mix::Random;
use budget::{Budget, ENOUGH_CASES};
use counterexample::{CallLog, Callee};
use rank::Rank;
use space::Space;
use under_test::{Elements, Moves, Predicate};

/// A set up to this size is checked on every element, however large those are.
pub(super) const SMALL: u64 = 1 << 16;

/// The real cases that some elements gave, or what they broke.
pub(super) type Verdict<E, T = u64> = Result<T, Failure<E>>;

/// A law of one element, which is told its rank too.
pub(super) type Check<'a, E> = dyn FnMut(&Rank, &E) -> Verdict<E> + 'a;

/// The same for a law of several elements.
pub(super) type CheckAll<'a, E> = dyn FnMut(&[Rank], &[E]) -> Verdict<E> + 'a;

/// What a `Checker` is told, once its seed is fixed.
pub(super) struct Settings {
    pub(super) seed: u64,
    pub(super) budget: Budget,
    pub(super) most_shrinks: u32,
    pub(super) accepts_equality: bool,
}

impl Settings {
    /// Adds to a failure what belongs to the whole check.
    pub(super) fn finish<E>(&self, mut failure: Failure<E>) -> Failure<E> {
        failure.0.account = text::in_order(&failure.0.account);
        failure.0.account.extend(self.budget.cut.get().map(|why| format!(" ({why})")));
        failure
    }
}

/// The evidence for a law.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    pub(super) cases: u64,
    pub(super) is_exhaustive: bool,
    pub(super) caveat: Option<&'static str>,
}

impl Evidence {
    pub(super) fn of(cases: u64, is_exhaustive: bool) -> Self {
        Self { cases, is_exhaustive, caveat: None }
    }
}

/// The checks of one call.
pub(super) struct Search<'a, E> {
    pub(super) settings: &'a Settings,
    pub(super) budget: &'a Budget,
    pub(super) space: &'a dyn Space,
    pub(super) elements: Elements<'a, E>,
    pub(super) moves: Moves<'a, E>,
    pub(super) call_log: &'a CallLog<E>,
    size: Option<Rank>,
    /// The cases of the present law that met a class too large to search.
    pub(super) undecided: Cell<u64>,
    pub(super) report: RefCell<Report>,
}

impl<'a, E: Clone + Debug> Search<'a, E> {
    pub(super) fn new(
        settings: &'a Settings,
        space: &'a dyn Space,
        elements: Elements<'a, E>,
        moves: Moves<'a, E>,
        call_log: &'a CallLog<E>,
    ) -> Self {
        let (size, undecided, report) = (space.size().cloned(), Cell::new(0), RefCell::default());
        Self {
            settings,
            budget: &settings.budget,
            space,
            elements,
            moves,
            call_log,
            size,
            undecided,
            report,
        }
    }

    /// The size of the set, if it is at most `limit`.
    pub(super) fn size_within(&self, limit: u64) -> Option<u64> {
        self.size.as_ref().map(|size| size.index() as u64).filter(|&size| size <= limit)
    }

    /// Whether a law can be checked on every element.
    pub(super) fn is_small(&self) -> bool {
        let size = self.size_within(u64::MAX >> 16);
        size.is_some_and(|size| {
            size <= SMALL
                || self.budget.affords(size * self.moves.count.div_ceil(4).clamp(1, 256) as u64)
        })
    }

    /// How many times the usual number of probes to take. Those of a strategy are dear to make.
    pub(super) fn cheapness(&self) -> u64 {
        if self.size.is_some() { self.budget.cheapness() } else { 1 }
    }

    /// Whether two ranks are sure to have different elements. Only such a pair is evidence.
    pub(super) fn differ(&self, a: &Rank, b: &Rank) -> bool {
        a != b && self.space.identity(a) != self.space.identity(b)
    }

    /// The same for two elements.
    pub(super) fn look_different(&self, a: &E, b: &E) -> bool {
        self.size.is_some() || text::of(a) != text::of(b)
    }

    pub(super) fn random(&self) -> Random {
        Random::new(self.settings.seed)
    }

    #[inline]
    pub(super) fn unrank(&self, rank: &Rank) -> Option<E> {
        let callee = if let Rank::Narrow(rank) = rank {
            Callee::Unrank(*rank)
        } else {
            Callee::Named("`wide_unrank`")
        };
        self.call_log.watch(callee, &[], || (self.elements.unrank)(rank))
    }

    /// The element at a rank below the size.
    #[inline]
    pub(super) fn element(&self, rank: &Rank) -> Verdict<E, E> {
        self.unrank(rank).ok_or_else(|| {
            let size = self.size.as_ref().map(Rank::wide).unwrap_or_default();
            Failure::new(
                Law::RanksInRange,
                &[],
                format!("the size is {size}, yet rank {} has no element", rank.wide()),
            )
        })
    }

    /// The rank of `x`, if it is in the set.
    #[inline]
    pub(super) fn rank(&self, x: &E) -> Option<Rank> {
        let rank = self.call_log.watch(Callee::Named("`rank`"), &[x], || (self.elements.rank)(x));
        rank.filter(|rank| self.size.as_ref().is_none_or(|size| rank < size))
    }

    #[inline]
    pub(super) fn next(&self, generator: usize, seed: &E, x: &E) -> Option<E> {
        self.call_log
            .watch(Callee::Generator(generator), &[x], || (self.moves.next)(generator, seed, x))
    }

    pub(super) fn keeps(&self, x: &E) -> bool {
        self.moves.keeps.is_none_or(|keeps| {
            self.call_log.watch(Callee::Named("The prefix test"), &[x], || keeps(x))
        })
    }

    /// The ranks to which single moves take `x`.
    pub(super) fn images(&self, x: &E) -> Vec<Rank> {
        (0..self.moves.count)
            .filter_map(|generator| self.rank(&self.next(generator, x, x)?))
            .collect()
    }

    #[inline]
    pub(super) fn holds(&self, related: &Predicate<'_, E>, a: &E, b: &E) -> bool {
        self.call_log.watch(Callee::Named("The relation"), &[a, b], || related(a, b))
    }

    /// Checks every element of a small set, and otherwise the least and `quota` others.
    pub(super) fn each(&self, quota: u64, check: &mut Check<'_, E>) -> Verdict<E, Evidence> {
        let mut evidence = self.sweep(quota / 2, check)?;
        if !evidence.is_exhaustive {
            evidence.cases += self.sample(quota, check)?;
        }
        Ok(evidence)
    }

    /// Checks a set's elements in order: all if it is small, and otherwise the first `quota`.
    pub(super) fn sweep(&self, quota: u64, check: &mut Check<'_, E>) -> Verdict<E, Evidence> {
        let Some(size) = self.size_within(u64::MAX) else { return Ok(Evidence::default()) };
        let end = if self.is_small() { size } else { self.budget.scaled(quota).min(size) };
        let (stage, mut cases) = (self.budget.stage(quota), 0);
        for done in 0..end {
            if (done < 256 || done % 256 == 0) && !stage.lasts_until(done, end) {
                return Ok(Evidence::of(cases, false));
            }
            let rank = Rank::Narrow(done);
            cases += check(&rank, &self.element(&rank)?)?;
        }
        Ok(Evidence::of(cases, end == size))
    }

    /// Checks the elements on which faults are likely, and random ones.
    pub(super) fn sample(&self, quota: u64, check: &mut Check<'_, E>) -> Verdict<E> {
        // A law that searches, and so has a small quota, costs the same on any elements.
        let quota = if quota > 1 << 10 { quota * self.cheapness() } else { quota };
        let (stage, mut done, mut cases) = (self.budget.stage(quota), 0, 0);
        while stage.searches_on(done, cases) {
            let probe = self.space.probe(done as usize);
            cases += self.check(&[probe], &mut |ranks, elements| check(&ranks[0], &elements[0]))?;
            done += 1;
        }
        Ok(cases)
    }

    /// Checks a law of some sampled elements, and shrinks them if they break it.
    pub(super) fn check(&self, ranks: &[Rank], check: &mut CheckAll<'_, E>) -> Verdict<E> {
        let mut on_ranks = |ranks: &[Rank]| {
            check(
                ranks,
                &ranks.iter().map(|rank| self.element(rank)).collect::<Verdict<E, Vec<E>>>()?,
            )
        };
        on_ranks(ranks).map_err(|mut failure| {
            let (stage, mut trials) = (self.budget.stage(1 << 16), 0);
            self.space.shrink(ranks.to_vec(), &mut |ranks| {
                trials += 1;
                (trials <= self.settings.most_shrinks && stage.goes_on(trials.into())).then(|| {
                    let smaller =
                        on_ranks(ranks).err().filter(|smaller| smaller.law() == failure.law());
                    smaller.map(|smaller| failure = smaller).is_some()
                })
            });
            failure.0.seed = Some(self.settings.seed);
            failure
        })
    }

    /// Reports a law that held, unless it met too few cases. With a caveat, none are enough.
    pub(super) fn record(&self, law: Law, evidence: Evidence) -> Verdict<E, ()> {
        let (cases, undecided) = (evidence.cases, self.undecided.take());
        let is_exhaustive =
            evidence.is_exhaustive && undecided == 0 && self.budget.cut.get().is_none();
        let demanded = self.budget.least_cases.max(u64::from(evidence.caveat.is_none()));
        let hindrance = self
            .budget
            .cut
            .take()
            .or((undecided > 0).then_some("some classes were too large to search"));
        if !is_exhaustive && cases < demanded {
            let why =
                hindrance.or(evidence.caveat).map_or(String::new(), |why| format!(", as {why}"));
            let account = match demanded {
                1 => format!("The search met no case that could break it{why}"),
                _ => format!("The search met {cases} of the {demanded} cases that you demand{why}"),
            };
            let advice = "Check a smaller instance, or raise PROPTEST_CASES to search for longer.";
            return Err(Failure::inconclusive(law, account, advice));
        }
        let few = (cases < ENOUGH_CASES).then_some("the search met few real cases");
        let caveat = hindrance.or(evidence.caveat).or(few).filter(|_| !is_exhaustive);
        let coverage = if is_exhaustive { Coverage::Exhaustive } else { Coverage::Sampled };
        self.report.borrow_mut().add(Checked { law, coverage, cases, caveat });
        Ok(())
    }
}
