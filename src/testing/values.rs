//! The checks of values that have no ranks.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt::{self, Debug};
use std::hash::Hash;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, TestRunner};

use super::checker::Checker;
use super::erasure::{Function, hash_of, same};
use super::failure::Failure;
use super::law::Law;
use super::laws;
use super::laws::meaning;
use super::laws::relation::Relation;
use super::report::Report;
use super::search::counterexample::{CallLog, Callee};
use super::search::drawn::{Drawn, Source};
use super::search::streams::{Draw, Tree};

use super::search::under_test::{Elements, Moves, Predicate};
use super::search::{Search, Verdict, special, text};

use crate::core::sieve::kind::Meaning;

type Change<'a, T> = Box<dyn Fn(&T) -> T + 'a>;
type Laws<'a, T> = dyn Fn(&Search<'_, T>, Option<&Relation<'_, T>>) -> Verdict<T, ()> + 'a;

/// The values of a strategy, and what makes them alike. [`Checker::values`] makes one.
///
/// Say what is alike by a relation, with [`alike_if`](Self::alike_if), or by moves, with
/// [`with`](Self::with), or by both. Then run any checks. Each first checks the relation and the moves.
///
/// ```
/// use multisieve::testing::{Checker, Law};
///
/// let words = Checker::new().values("[a-cA-C]{0,4}").alike_if(|a, b| a.eq_ignore_ascii_case(b));
/// words.key(|word| word.to_ascii_lowercase())?;
/// assert_eq!(words.key(|word| word.len()).unwrap_err().law(), Law::KeySeparates);
/// # Ok::<(), multisieve::Error>(())
/// ```
///
/// Values that print alike are checked, but are not counted as evidence. Moves without a relation know a value by
/// its `Debug` text alone, in which sets and maps may have any order. If it leaves fields out, give a relation too.
///
/// # Errors
/// Every check returns the first law that is broken, or that it could not test, as a [`Failure`].
#[must_use]
pub struct Values<'a, T> {
    checker: Checker,
    draw: Box<Draw<'a, T>>,
    special: Vec<T>,
    related: Option<Box<Predicate<'a, T>>>,
    moves: Vec<Change<'a, T>>,
    hints: Vec<Change<'a, T>>,
}

impl Checker {
    /// The checks of values that a strategy makes, such as `any::<YourType>()`.
    pub fn values<'a, S: Strategy<Value: Clone + 'static> + 'a>(
        &self,
        strategy: S,
    ) -> Values<'a, S::Value> {
        Values::new(self.clone(), strategy)
    }
}

impl<'a, T: Clone + Debug + 'static> Values<'a, T> {
    pub(super) fn new(checker: Checker, strategy: impl Strategy<Value = T> + 'a) -> Self {
        let special = special::values(&|| format!("{strategy:?}"));
        let draw = Box::new(move |runner: &mut TestRunner| {
            Some(Box::new(strategy.new_tree(runner).ok()?) as Tree<'a, T>)
        });
        Self { checker, draw, special, related: None, moves: Vec::new(), hints: Vec::new() }
    }

    /// Says that two values are alike when `related` holds.
    pub fn alike_if(self, related: impl Fn(&T, &T) -> bool + 'a) -> Self {
        Self { related: Some(Box::new(related)), ..self }
    }

    /// Adds a move, which takes every value to one that is alike. If there is no relation, the moves
    /// define the classes, and must be symmetries: further moves can undo each.
    pub fn with(mut self, next: impl Fn(&T) -> T + 'a) -> Self {
        self.moves.push(Box::new(next));
        self
    }

    /// Adds a way to make a value like a given one. It only guides the search for related values, so
    /// what it makes need not always be alike.
    pub fn like(mut self, similar: impl Fn(&T) -> T + 'a) -> Self {
        self.hints.push(Box::new(similar));
        self
    }

    /// Checks that the relation is reflexive, symmetric and transitive, and that the moves keep to it.
    /// Without a relation, it checks that the moves can be undone.
    ///
    /// # Errors
    /// A [`Failure`] of one of those laws, or of [`Law::Deterministic`].
    pub fn equivalence(&self) -> Result<Report, Failure<T>> {
        self.check(&same_text, &|_, _| Ok(()))
    }

    /// Checks that two values are alike exactly when their keys are equal.
    ///
    /// # Errors
    /// Those of [`equivalence`](Self::equivalence), and a [`Failure`] of [`Law::KeyConstant`],
    /// [`Law::KeySeparates`] or [`Law::HashAgrees`].
    pub fn key<K: Hash + Eq + Debug>(&self, key: impl Fn(&T) -> K) -> Result<Report, Failure<T>> {
        self.check(&same_text, &|search, relation| {
            laws::key::all(
                search,
                relation,
                &Function::key(search.call_log, &key),
                [Law::KeyConstant, Law::KeySeparates],
            )
        })
    }

    /// Checks that `quantity` is the same for alike values. It may be equal for others too.
    ///
    /// # Errors
    /// Those of [`equivalence`](Self::equivalence), and a [`Failure`] of [`Law::Invariant`].
    pub fn invariant<Q: PartialEq + Debug>(
        &self,
        quantity: impl Fn(&T) -> Q,
    ) -> Result<Report, Failure<T>> {
        self.check(&same_text, &|search, relation| {
            meaning::constant(
                search,
                relation,
                (Law::Invariant, "quantity"),
                &Function::quantity(search.call_log, &quantity),
            )
        })
    }

    /// Checks that `form` picks one value from each class.
    ///
    /// # Errors
    /// Those of [`equivalence`](Self::equivalence), and a [`Failure`] of [`Law::CanonicalIdempotent`],
    /// [`Law::CanonicalInClass`] or [`Law::CanonicalConstant`].
    pub fn canonical_form(&self, form: impl Fn(&T) -> T) -> Result<Report, Failure<T>>
    where
        T: PartialEq,
    {
        self.check(&same, &|search, relation| meaning::canonical_form(search, relation, &form))
    }

    /// Checks that `==` is an equivalence, and that equal values have equal hashes, as a `HashMap`
    /// needs. It ignores the relation, and takes the moves as hints.
    ///
    /// # Errors
    /// A [`Failure`] of the laws of a relation, or of [`Law::HashAgrees`].
    pub fn eq_and_hash(&self) -> Result<Report, Failure<T>>
    where
        T: Eq + Hash,
    {
        self.search(&same_text, &|search| {
            laws::order::hash(search, &laws::relation::all(search, &T::eq, false)?, &hash_of)
        })
    }

    /// Checks that `==` is an equivalence, and that `cmp` is a total order that agrees with it and with
    /// `partial_cmp`, as sorting and a `BTreeMap` need. It ignores the relation, and takes the moves as hints.
    ///
    /// # Errors
    /// A [`Failure`] of the laws of a relation, or of [`Law::OrderAgrees`].
    pub fn eq_and_ord(&self) -> Result<Report, Failure<T>>
    where
        T: Ord,
    {
        self.search(&same_text, &|search| {
            laws::order::ord(
                search,
                &laws::relation::all(search, &T::eq, false)?,
                &T::cmp,
                &T::partial_cmp,
            )
        })
    }

    /// Checks that `compare` is a total order, as `sort_by` needs. Different values may tie. It ignores the
    /// relation, and takes the moves as hints.
    ///
    /// # Errors
    /// A [`Failure`] of [`Law::TotalOrder`].
    pub fn total_order(&self, compare: impl Fn(&T, &T) -> Ordering) -> Result<Report, Failure<T>> {
        self.search(&same_text, &|search| laws::order::comparison(search, &compare))
    }

    /// Checks that a value borrowed as `Q` is equal and hashes as the value does, as a `HashMap` needs to find it by
    /// a `&Q`. Call it as `borrow_and_hash::<str>()`.
    ///
    /// # Errors
    /// Those of [`eq_and_hash`](Self::eq_and_hash), and a [`Failure`] of [`Law::BorrowAgrees`].
    pub fn borrow_and_hash<Q: Eq + Hash + ?Sized>(&self) -> Result<Report, Failure<T>>
    where
        T: Borrow<Q> + Eq + Hash,
    {
        self.search(&same_text, &|search| {
            let equal = laws::relation::all(search, &T::eq, false)?;
            laws::order::borrow(search, &equal, &|a, b| match () {
                () if hash_of(a) != hash_of(a.borrow()) => Some("`Hash`"),
                () => ((a == b) != (a.borrow() == b.borrow())).then_some("`Eq`"),
            })?;
            laws::order::hash(search, &equal, &hash_of)
        })
    }

    /// Checks that values borrowed as `Q` compare as the values do, as a `BTreeMap` needs to find them by a `&Q`.
    ///
    /// # Errors
    /// Those of [`eq_and_ord`](Self::eq_and_ord), and a [`Failure`] of [`Law::BorrowAgrees`].
    pub fn borrow_and_ord<Q: Ord + ?Sized>(&self) -> Result<Report, Failure<T>>
    where
        T: Borrow<Q> + Ord,
    {
        self.search(&same_text, &|search| {
            let equal = laws::relation::all(search, &T::eq, false)?;
            laws::order::borrow(search, &equal, &|a, b| {
                (a.cmp(b) != a.borrow().cmp(b.borrow())).then_some("`Ord`")
            })?;
            laws::order::ord(search, &equal, &T::cmp, &T::partial_cmp)
        })
    }

    fn check(&self, same: &Predicate<'_, T>, laws: &Laws<'_, T>) -> Result<Report, Failure<T>> {
        if self.related.is_none() && self.moves.is_empty() {
            let account = "Nothing says which values are alike".to_owned();
            return Err(Failure::inconclusive(
                Law::Reflexive,
                account,
                "Give a relation with `alike_if`, or moves with `with`.",
            ));
        }
        self.search(same, &|search| {
            let relation = self
                .related
                .as_ref()
                .map(|related| laws::relation::all(search, related, true))
                .transpose()?;
            let hides = relation.is_none() && laws::moves::text_hides(search, same)?;
            if !self.moves.is_empty() {
                laws::moves::all(search)?;
                relation.iter().try_for_each(|relation| meaning::moves_keep(search, relation))?;
            }
            laws(search, relation.as_ref())?;
            if hides {
                let by_moves = [Law::Reversible, Law::KeySeparates, Law::CanonicalInClass];
                search
                    .report
                    .borrow_mut()
                    .doubt(&by_moves, "`Debug` leaves fields out, and no relation was given");
            }
            Ok(())
        })
    }

    fn search(
        &self,
        same: &Predicate<'_, T>,
        laws: &super::checker::Laws<'_, T>,
    ) -> Result<Report, Failure<T>> {
        let (settings, call_log, count) =
            (self.checker.settings(), CallLog::new(), self.moves.len());
        let change = |change: usize, x: &T| match change.checked_sub(count) {
            Some(hint) => call_log.watch(Callee::Named("`like`"), &[x], || self.hints[hint](x)),
            None => call_log.watch(Callee::Generator(change), &[x], || self.moves[change](x)),
        };
        let config = Config { failure_persistence: None, ..self.checker.config.clone() };
        let outcome = call_log.catch(settings.seed, &mut || {
            let source = Source {
                draw: &*self.draw,
                config: &config,
                special: &self.special,
                change: &change,
                changes: count + self.hints.len(),
            };
            let Some(space) = Drawn::new(source, &settings.budget, settings.seed) else {
                let account = "The strategy gives no value".to_owned();
                return Err(Failure::inconclusive(
                    Law::Reflexive,
                    account,
                    "Let its filters reject less.",
                ));
            };
            let elements = Elements {
                unrank: &|rank| space.element(rank),
                rank: &|x| Some(space.rank(x)),
                same,
            };
            let meaning =
                if self.related.is_some() { Meaning::OneWay } else { Meaning::Symmetries };
            let moves = Moves {
                count,
                next: &|generator, _, x| Some(self.moves[generator](x)),
                meaning,
                are_ours: false,
                keeps: None,
                in_place: None,
            };
            let search = Search::new(&settings, &space, elements, moves, &call_log);
            laws(&search).map(|()| search.report.take())
        });
        outcome.map_err(|mut failure| {
            failure.0.seed = Some(settings.seed);
            settings.finish(failure)
        })
    }
}

fn same_text<T: Debug>(a: &T, b: &T) -> bool {
    text::of(a) == text::of(b)
}

impl<T> Debug for Values<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Values").field("moves", &self.moves.len()).finish_non_exhaustive()
    }
}
