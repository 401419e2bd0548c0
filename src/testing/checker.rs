//! The calls that check laws.

use std::fmt::Debug;
use std::hash::{BuildHasher, Hash, RandomState};

use num_bigint::BigUint;
use proptest::test_runner::{Config, RngSeed};

use super::erasure::{Function, Scans, same};
use super::failure::Failure;
use super::law::Law;
use super::laws;
use super::laws::kernel::Scanner;
use super::laws::meaning;
use super::report::Report;
use super::search::budget::Budget;
use super::search::counterexample::CallLog;
use super::search::numbered::{Numbered, Regular};
use super::search::rank::Rank;
use super::search::space::Space;
use super::search::under_test::{Elements, Moves};
use super::search::{Search, Settings, Verdict};
use crate::base::mix::Random;
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::core::sets::finite_set::{FiniteSet, Internal};
use crate::core::sieve::kind::{Meaning, Partition, Sealed};
use crate::core::sieve::{Element, Sieve};

/// Checks the [laws](Law) of a set, a sieve, a relation or [any values](Self::values), and shrinks
/// what breaks one.
///
/// Every call first checks what it rests on: the set, and then the moves. A law is checked on every case in a
/// set of up to 65,536 elements, or 4 million small ones, and on every pair of up to 2,048. Otherwise the search
/// tries the elements on which faults are likely, and random ones. The [`Report`] says which was done.
///
/// `PROPTEST_RNG_SEED` repeats a search on any machine, unless that is cut short: after 20 seconds, or when the
/// process has grown by 2 GiB. The result then says so, and is thin. `PROPTEST_CASES` above its default of 256
/// raises the budgets and the time in proportion.
///
/// # Errors
/// Every check returns the first law that is broken, or that it could not test, as a [`Failure`].
#[derive(Clone, Debug, Default)]
pub struct Checker {
    pub(super) config: Config,
    least_cases: u64,
    accepts_equality: bool,
}

/// The laws of one call.
pub(super) type Laws<'a, E> = dyn Fn(&Search<'_, E>) -> Verdict<E, ()> + 'a;

/// A set of any type.
struct Set<'a, E> {
    size: BigUint,
    narrow: Elements<'a, E>,
    wide: Elements<'a, E>,
    regular: &'a Regular<'a>,
    hash_fault: Option<String>,
}

impl Checker {
    /// A checker with proptest's default configuration.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// A checker with your number of cases, seed and bound on shrinking.
    #[must_use]
    pub fn with_config(config: Config) -> Self {
        Self { config, ..Self::default() }
    }

    /// Demands so many real cases of every law that is sampled. The search goes on for up to 4,096 times
    /// as long, and a law that still has fewer is [inconclusive](Failure::is_inconclusive).
    #[must_use]
    pub fn at_least(self, cases: u64) -> Self {
        Self { least_cases: cases, ..self }
    }

    /// Lets a relation pass that seems to relate nothing but equal values. Otherwise that is
    /// [inconclusive](Failure::is_inconclusive), since the search may only have missed the partners.
    /// The pass is thin for the same reason.
    #[must_use]
    pub fn accept_equality(self) -> Self {
        Self { accepts_equality: true, ..self }
    }

    /// Checks that `rank` and `unrank` are inverse and in range.
    ///
    /// # Errors
    /// A [`Failure`] of [`Law::RanksInRange`] or [`Law::RanksInverse`], or for a `List` of [`Law::HashAgrees`].
    pub fn set<S: FiniteSet<Element: PartialEq>>(
        &self,
        set: &S,
    ) -> Result<Report, Failure<S::Element>> {
        self.check_set(set, None, &|_| Ok(()))
    }

    /// Checks a [`set`](Self::set), and that its ranks ascend as its elements do.
    ///
    /// # Errors
    /// Those of [`set`](Self::set), and a [`Failure`] of [`Law::RanksKeepOrder`].
    pub fn ordered_set<S: FiniteSet<Element: PartialOrd>>(
        &self,
        set: &S,
    ) -> Result<Report, Failure<S::Element>> {
        self.check_set(set, None, &|search| laws::set::order(search, &|a, b| a < b))
    }

    /// Checks that the moves are what their kind says, and that a layered walk, a kernel and a look-up are right.
    ///
    /// A kernel is compared with the moves on the whole of a small set. Otherwise symmetries are
    /// sampled, crossing out is compared on the least elements, and one-way moves are inconclusive.
    ///
    /// # Errors
    /// A [`Failure`] of a law from [`Law::RanksInRange`] to [`Law::LeastOfEachClass`], of
    /// [`Law::LookupAgrees`] or of [`Law::TestConstant`].
    pub fn sieve<S>(&self, sieve: &S) -> Result<Report, Failure<Element<S>>>
    where
        S: Sieve<Set: FiniteSet<Element: PartialEq>>,
    {
        self.check_sieve(sieve, &|search| {
            if let Some(lookup) =
                sieve.lookup().filter(|_| S::Kind::MEANING != Meaning::CrossingOut)
            {
                laws::kernel::lookup(search, &|x| {
                    Ok((lookup.least_member(x)?, lookup.member_count(x)?))
                })?;
            }
            let mut scans = sieve.kernel().ok().flatten().map(Scans::new);
            let mut kernel = scans.as_mut().map(|scans| {
                |ranks, detail, visit: &mut dyn FnMut(_, _)| scans.run(ranks, detail, visit)
            });
            laws::kernel::all(
                search,
                sieve.is_layered(),
                kernel.as_mut().map(|kernel| kernel as &mut Scanner<'_, _>),
            )
        })
    }

    /// Checks that `related` is reflexive, symmetric and transitive.
    ///
    /// In a large set it looks for partners near each element, and by scanning. If that is not enough,
    /// [`against_relation`](Self::against_relation) also tries where your moves lead.
    ///
    /// # Errors
    /// Those of [`set`](Self::set), and a [`Failure`] of one of the three laws.
    pub fn relation<S: FiniteSet<Element: PartialEq>>(
        &self,
        set: &S,
        related: impl Fn(&S::Element, &S::Element) -> bool,
    ) -> Result<Report, Failure<S::Element>> {
        self.check_set(set, None, &|search| laws::relation::all(search, &related, true).map(drop))
    }

    /// Checks that `related` is an equivalence whose classes are those of `sieve`.
    ///
    /// # Errors
    /// Those of the moves and of [`relation`](Self::relation), and a [`Failure`] of
    /// [`Law::MergesOnlyAlike`] or [`Law::MergesAllAlike`].
    pub fn against_relation<S>(
        &self,
        sieve: &S,
        related: impl Fn(&Element<S>, &Element<S>) -> bool,
    ) -> Result<Report, Failure<Element<S>>>
    where
        S: Sieve<Set: FiniteSet<Element: PartialEq>, Kind: Partition>,
    {
        self.check_sieve(sieve, &|search| {
            let relation = laws::relation::all(search, &related, true)?;
            meaning::moves_keep(search, &relation)?;
            meaning::moves_suffice(search, &relation)
        })
    }

    /// Checks that two elements are in one class of `sieve` exactly when their keys are equal.
    ///
    /// # Errors
    /// Those of the moves, and a [`Failure`] of [`Law::MergesOnlyAlike`], [`Law::MergesAllAlike`] or
    /// [`Law::HashAgrees`].
    pub fn against_key<S, K: Hash + Eq + Debug>(
        &self,
        sieve: &S,
        key: impl Fn(&Element<S>) -> K,
    ) -> Result<Report, Failure<Element<S>>>
    where
        S: Sieve<Set: FiniteSet<Element: PartialEq>, Kind: Partition>,
    {
        self.check_sieve(sieve, &|search| {
            laws::key::all(
                search,
                None,
                &Function::key(search.call_log, &key),
                [Law::MergesOnlyAlike, Law::MergesAllAlike],
            )
        })
    }

    /// Checks that `quantity` is constant on the classes of `sieve`. It may be equal on different ones.
    ///
    /// # Errors
    /// Those of the moves, and a [`Failure`] of [`Law::Invariant`].
    pub fn invariant<S, T: PartialEq + Debug>(
        &self,
        sieve: &S,
        quantity: impl Fn(&Element<S>) -> T,
    ) -> Result<Report, Failure<Element<S>>>
    where
        S: Sieve<Set: FiniteSet<Element: PartialEq>, Kind: Partition>,
    {
        self.check_sieve(sieve, &|search| {
            meaning::constant(
                search,
                None,
                (Law::Invariant, "quantity"),
                &Function::quantity(search.call_log, &quantity),
            )
        })
    }

    /// Checks that `form` picks one element from each class of `sieve`. It need not be the least.
    ///
    /// # Errors
    /// Those of the moves, and a [`Failure`] of [`Law::CanonicalIdempotent`],
    /// [`Law::CanonicalInClass`] or [`Law::CanonicalConstant`].
    pub fn canonical_form<S>(
        &self,
        sieve: &S,
        form: impl Fn(&Element<S>) -> Element<S>,
    ) -> Result<Report, Failure<Element<S>>>
    where
        S: Sieve<Set: FiniteSet<Element: PartialEq>, Kind: Partition>,
    {
        self.check_sieve(sieve, &|search| meaning::canonical_form(search, None, &form))
    }

    /// Checks that the prefix tests and forbidden patterns of `colorings` keep exactly the colorings that
    /// are `wanted`. So no refused prefix has a completion that you want.
    ///
    /// # Errors
    /// Those of the moves, and a [`Failure`] of [`Law::TestConstant`] or [`Law::TestAgrees`].
    pub fn prefix_test(
        &self,
        colorings: &Colorings,
        wanted: impl Fn(&Coloring) -> bool,
    ) -> Result<Report, Failure<Coloring>> {
        self.check_sieve(colorings, &|search| laws::prefix::all(search, colorings, &wanted))
    }

    fn check_sieve<S: Sieve<Set: FiniteSet<Element: PartialEq>>>(
        &self,
        sieve: &S,
        laws: &Laws<'_, Element<S>>,
    ) -> Result<Report, Failure<Element<S>>> {
        let authorship = sieve.authorship(Internal);
        if let Some(account) = authorship.hash_fault {
            return Err(Failure::new(Law::HashAgrees, &[], account));
        }
        let filter = sieve.class_filter(Internal);
        let keeps = |x: &Element<S>| filter.is_none_or(|filter| filter.keeps(x));
        let moves = Moves {
            keeps: filter.map(|_| &keeps as _),
            count: sieve.generator_count(),
            next: &|generator, seed, x| sieve.next(generator, seed, x),
            in_place: Some(&|generator, x| sieve.next_in_place(generator, x)),
            meaning: S::Kind::MEANING,
            are_ours: authorship.is_ours,
        };
        let kept = |random: &mut Random| sieve.set().wide_rank(&filter?.draw(random)?);
        self.check_set(sieve.set(), Some((moves, &kept)), laws)
    }

    fn check_set<S: FiniteSet<Element: PartialEq>>(
        &self,
        set: &S,
        moves: Option<(Moves<'_, S::Element>, &Regular<'_>)>,
        laws: &Laws<'_, S::Element>,
    ) -> Result<Report, Failure<S::Element>> {
        let narrow = Elements {
            unrank: &|rank| if let Rank::Narrow(rank) = rank { set.unrank(*rank) } else { None },
            rank: &|x| set.rank(x).map(Rank::Narrow),
            same: &same,
        };
        let wide = Elements {
            unrank: &|rank| set.wide_unrank(&rank.wide()),
            rank: &|x| set.wide_rank(x).map(Rank::from),
            same: &same,
        };
        let ((moves, kept), hash_fault) = (moves.unzip(), set.hash_fault(Internal));
        let regular = &|random: &mut Random| {
            kept.and_then(|kept| kept(random)).or_else(|| set.regular_rank(random))
        };
        self.check(Set { size: set.size(), narrow, wide, regular, hash_fault }, moves, laws)
    }

    fn check<E: Clone + Debug>(
        &self,
        set: Set<'_, E>,
        moves: Option<Moves<'_, E>>,
        laws: &Laws<'_, E>,
    ) -> Result<Report, Failure<E>> {
        if let Some(account) = set.hash_fault {
            return Err(Failure::new(Law::HashAgrees, &[], account));
        }
        let is_narrow = set.size <= BigUint::from(u64::MAX) + 1u8;
        let (elements, other) =
            if is_narrow { (set.narrow, set.wide) } else { (set.wide, set.narrow) };
        let (settings, call_log, has_moves) = (self.settings(), CallLog::new(), moves.is_some());
        let space = Numbered::new(set.size, set.regular, settings.seed);
        let none = Moves {
            count: 0,
            next: &|_, _, _| None,
            meaning: Meaning::Symmetries,
            are_ours: true,
            keeps: None,
            in_place: None,
        };
        let search = Search::new(&settings, &space, elements, moves.unwrap_or(none), &call_log);
        let outcome = call_log.catch(settings.seed, &mut || {
            let mut random = Random::new(0);
            let samples = (0..8).filter_map(|_| search.unrank(&space.uniform(&mut random)));
            settings
                .budget
                .text_length
                .set(samples.map(|x| format!("{x:?}").len()).sum::<usize>() / 8);
            laws::set::ranks(&search, &other)?;
            if has_moves {
                laws::moves::all(&search)?;
            }
            laws(&search).map(|()| search.report.take())
        });
        outcome.map_err(|failure| settings.finish(failure))
    }

    pub(super) fn settings(&self) -> Settings {
        let seed = match self.config.rng_seed {
            RngSeed::Fixed(seed) => seed,
            RngSeed::Random => RandomState::new().hash_one(()),
        };
        Settings {
            seed,
            budget: Budget::new(self.config.cases, self.least_cases),
            most_shrinks: self.config.max_shrink_iters,
            accepts_equality: self.accepts_equality,
        }
    }
}
