//! The laws that hold moves, a relation, an invariant and a canonical form against each other.

use std::fmt::Debug;

use super::moves::{OTHER_CLASSES, PairLaw, each_move};
use super::relation::{ONLY_EQUAL, Relation, candidates};
use super::{FEW, MANY};
use crate::base::regular::shuffle;
use crate::testing::failure::Failure;
use crate::testing::law::Law;
use crate::testing::search::classes::Classes;
use crate::testing::search::counterexample::Callee;
use crate::testing::search::under_test::{Comparison, Predicate, Quantity};
use crate::testing::search::{Evidence, Search, Verdict};

/// What says whether two elements are alike.
pub(crate) enum Alike<'a, 's, E> {
    Moves(Classes<'a, 's, E>),
    Relation(&'a Relation<'a, E>),
}

impl<'a, 's, E: Clone + Debug> Alike<'a, 's, E> {
    /// The relation if there is one, and else the moves.
    pub(crate) fn new(
        search: &'a Search<'s, E>,
        relation: Option<&'a Relation<'a, E>>,
    ) -> Verdict<E, Self> {
        relation.map_or_else(
            || Classes::new(search).map(Self::Moves),
            |relation| Ok(Self::Relation(relation)),
        )
    }

    /// The answer, if it can be found.
    pub(super) fn join(&mut self, search: &Search<'_, E>, a: &E, b: &E) -> Option<bool> {
        match (self, search.rank(a).zip(search.rank(b))) {
            (Self::Relation(relation), _) => Some(search.holds(relation.related, a, b)),
            (Self::Moves(classes), Some((a, b))) => classes.join(&a, &b),
            _ => Some(false),
        }
    }

    /// How to say that two elements are not alike.
    pub(super) fn denial(&self, search: &Search<'_, E>) -> &'static str {
        match self {
            Self::Relation(_) => "they are not related",
            Self::Moves(_) if search.moves.are_ours => "the sieve keeps them apart",
            Self::Moves(_) => "no moves join them",
        }
    }

    /// Takes the generators out of the advice, where the user wrote none.
    pub(super) fn advise(&self, search: &Search<'_, E>, failure: Failure<E>) -> Failure<E> {
        match self {
            Self::Relation(_) if failure.law() == Law::CanonicalInClass => failure.advising(
                "Either the form drops something that matters, or the relation is too strict.",
            ),
            Self::Moves(_) if search.moves.are_ours => failure.advising(OTHER_CLASSES),
            Self::Moves(_) if failure.law() == Law::KeySeparates => failure
                .advising("Either the key loses too much, as a hash does, or a move is missing."),
            _ => failure,
        }
    }
}

/// Checks that every move stays within a class of the relation.
pub(crate) fn moves_keep<E: Clone + Debug>(
    search: &Search<'_, E>,
    relation: &Relation<'_, E>,
) -> Verdict<E, ()> {
    let evidence = each_move(search, &|x, y, joined| match search.holds(relation.related, x, y) {
        true => Ok(1),
        false => Err(Failure::new(
            Law::MergesOnlyAlike,
            &[x, y],
            joined("", ", and the two are not related"),
        )),
    })?;
    search.record(Law::MergesOnlyAlike, evidence)
}

/// Checks that the moves join all that the relation does.
pub(crate) fn moves_suffice<E: Clone + Debug>(
    search: &Search<'_, E>,
    relation: &Relation<'_, E>,
) -> Verdict<E, ()> {
    let mut alike = Alike::new(search, None)?;
    let mut law = |a: &E, b: &E| {
        if !search.holds(relation.related, a, b) {
            return Ok(0);
        }
        let joined = alike.join(search, a, b);
        let account = || format!("{a:?} and {b:?} are alike, and {}", alike.denial(search));
        match joined {
            Some(false) => {
                Err(alike.advise(search, Failure::new(Law::MergesAllAlike, &[a, b], account())))
            }
            _ => Ok(joined.is_some().into()),
        }
    };
    let mut evidence = each_pair(search, relation, &mut law)?;
    if !evidence.is_exhaustive {
        evidence.cases +=
            each_suspect(search, &|a, b| search.holds(relation.related, a, b), &mut law)?;
        // If nothing is related, no pair needs a move.
        evidence.caveat = relation.pairs.is_empty().then_some(ONLY_EQUAL);
    }
    search.record(Law::MergesAllAlike, evidence)
}

type Pair<'a, E> = dyn FnMut(&E, &E) -> Verdict<E> + 'a;

/// Checks `law` on the related pairs that turned up. Only those that differ count.
pub(super) fn each_pair<E: Clone + Debug>(
    search: &Search<'_, E>,
    relation: &Relation<'_, E>,
    law: &mut Pair<'_, E>,
) -> Verdict<E, Evidence> {
    let (stage, mut cases) = (search.budget.stage(1 << 16), 0);
    for (done, pair) in (0..).zip(&relation.pairs) {
        cases += match relation.is_exhaustive {
            true => law(&search.element(&pair[0])?, &search.element(&pair[1])?)?,
            false if stage.goes_on(done) => {
                let cases = search.check(pair, &mut |_, pair| law(&pair[0], &pair[1]))?;
                cases * u64::from(search.differ(&pair[0], &pair[1]))
            }
            false => break,
        };
    }
    Ok(Evidence::of(cases, relation.is_exhaustive))
}

/// Checks `law` on pairs that are `alike`, and that a faulty move may have left apart. A move that
/// fails on an element often works on its neighbor, and so shows where it should have gone.
pub(super) fn each_suspect<E: Clone + Debug>(
    search: &Search<'_, E>,
    alike: &Predicate<'_, E>,
    law: &mut Pair<'_, E>,
) -> Verdict<E> {
    let (space, mut random) = (search.space, search.random());
    let (stage, mut done, mut cases) = (search.budget.stage(FEW), 0, 0);
    while stage.goes_on(done) {
        let rank = if done % 2 == 0 {
            space.uniform(&mut random)
        } else {
            space.probe(done as usize + 512)
        };
        let (x, mut suspects) = (search.element(&rank)?, candidates(search, &rank, &mut random));
        let steps = space.steps(&rank, &mut random);
        if let Some(neighbor) =
            steps.get(random.index(steps.len())).filter(|_| space.size().is_some())
        {
            for image in search.images(&search.element(neighbor)?).into_iter().take(16) {
                suspects.extend(space.steps(&image, &mut random));
            }
        }
        suspects
            .retain(|other| *other != rank && search.unrank(other).is_some_and(|y| alike(&x, &y)));
        shuffle(&mut random, &mut suspects);
        for other in suspects.into_iter().take(8) {
            cases +=
                search.check(&[rank.clone(), other], &mut |_, pair| law(&pair[0], &pair[1]))?;
        }
        done += 1;
    }
    Ok(cases)
}

/// Checks that alike elements have one value of `quantity`, which messages call `name`.
pub(crate) fn constant<E: Clone + Debug>(
    search: &Search<'_, E>,
    relation: Option<&Relation<'_, E>>,
    (law, name): (Law, &'static str),
    quantity: &dyn Quantity<E>,
) -> Verdict<E, ()> {
    let check: &PairLaw<'_, E> = &|a, b, joined| {
        let value = |x: &E, end: &str| format!(", whose {name} is {}{end}", quantity.text(x));
        match quantity.compare(a, b) {
            Comparison::Equal => Ok(1),
            Comparison::Different => {
                Err(Failure::new(law, &[a, b], joined(&value(a, ","), &value(b, ""))))
            }
            Comparison::EqualWithOtherHash => Err(other_hash(quantity, a, b)),
        }
    };
    let mut evidence = each_move(search, check)?;
    if let Some(relation) = relation {
        let mut related = |a: &E, b: &E| {
            match search.holds(relation.related, a, b) {
            true => check(a, b, &|of_a, of_b| format!("{a:?}{of_a} is related to {b:?}{of_b}"))
                .map_err(|failure| match failure.law() {
                    Law::HashAgrees => failure, _ => failure.advising("Either it reads something that should not matter, or the relation is too loose."),
                }),
            false => Ok(0),
        }
        };
        evidence.cases += each_pair(search, relation, &mut related)?.cases;
        // Where only equal values are related, all that can fail is asking twice.
        if evidence.cases == 0 {
            search.sample(FEW, &mut |_, x| related(x, x))?;
            evidence.caveat = Some(ONLY_EQUAL);
        }
    }
    search.record(law, evidence)
}

pub(super) fn other_hash<E: Clone + Debug>(key: &dyn Quantity<E>, a: &E, b: &E) -> Failure<E> {
    let account = format!(
        "the keys of {a:?} and {b:?}, {} and {}, are equal and have different hashes",
        key.text(a),
        key.text(b)
    );
    Failure::new(Law::HashAgrees, &[a, b], account)
}

struct Form<'a, 's, E>(&'a Search<'s, E>, &'a dyn Fn(&E) -> E);

impl<E: Clone + Debug> Form<'_, '_, E> {
    fn of(&self, x: &E) -> E {
        self.0.call_log.watch(Callee::Named("The form"), &[x], || self.1(x))
    }
}

impl<E: Clone + Debug> Quantity<E> for Form<'_, '_, E> {
    fn compare(&self, a: &E, b: &E) -> Comparison {
        if (self.0.elements.same)(&self.of(a), &self.of(b)) {
            Comparison::Equal
        } else {
            Comparison::Different
        }
    }

    fn text(&self, x: &E) -> String {
        format!("{:?}", self.of(x))
    }
}

pub(crate) fn canonical_form<E: Clone + Debug>(
    search: &Search<'_, E>,
    relation: Option<&Relation<'_, E>>,
    form: &dyn Fn(&E) -> E,
) -> Verdict<E, ()> {
    let form = Form(search, form);
    let evidence = search.each(MANY, &mut |_, x| {
        let once = form.of(x);
        let twice = form.of(&once);
        let account = || format!("the form of {x:?} is {once:?}, whose form is {twice:?}");
        match (search.elements.same)(&once, &twice) {
            true => Ok(1),
            false => Err(Failure::new(Law::CanonicalIdempotent, &[x, &once, &twice], account())),
        }
    })?;
    search.record(Law::CanonicalIdempotent, evidence)?;
    let mut alike = Alike::new(search, relation)?;
    let evidence =
        search.each(MANY, &mut |_, x| {
            let own = form.of(x);
            let joined = alike.join(search, x, &own);
            let account = || format!("the form of {x:?} is {own:?}, and {}", alike.denial(search));
            match joined {
                Some(false) => Err(alike
                    .advise(search, Failure::new(Law::CanonicalInClass, &[x, &own], account()))),
                _ => Ok(joined.is_some().into()),
            }
        })?;
    search.record(Law::CanonicalInClass, evidence)?;
    constant(search, relation, (Law::CanonicalConstant, "form"), &form)
}
