//! The laws of `Hash`, `Ord` and `Borrow`, and of a bare comparison.

use std::cmp::Ordering;
use std::fmt::Debug;

use super::meaning::each_pair;
use super::relation::{ONLY_IDENTICAL, Relation, candidates};
use super::{FEW, MANY};
use crate::testing::failure::Failure;
use crate::testing::law::Law;
use crate::testing::search::counterexample::Callee;

use crate::testing::search::streams::FAMILY;
use crate::testing::search::{CheckAll, Evidence, Search, Verdict};

type OfTwo<'a, E, T> = dyn Fn(&E, &E) -> T + 'a;

/// `equal` is `==`.
pub(crate) fn hash<E: Clone + Debug>(
    search: &Search<'_, E>,
    equal: &Relation<'_, E>,
    hash: &dyn Fn(&E) -> u64,
) -> Verdict<E, ()> {
    let hash = |x: &E| search.call_log.watch(Callee::Named("`hash`"), &[x], || hash(x));
    let mut law = |a: &E, b: &E| match search.holds(equal.related, a, b) {
        true if hash(a) != hash(b) => {
            let account = format!("{a:?} and {b:?} are equal, and have different hashes");
            Err(Failure::new(Law::HashAgrees, &[a, b], account))
        }
        is_equal => Ok(is_equal.into()),
    };
    let cases = each_pair(search, equal, &mut law)?.cases;
    search.sample(FEW, &mut |_, x| law(x, &x.clone()))?;
    let caveat = (cases == 0).then_some(ONLY_IDENTICAL);
    search.record(Law::HashAgrees, Evidence { cases, is_exhaustive: false, caveat })
}

pub(crate) fn ord<E: Clone + Debug>(
    search: &Search<'_, E>,
    equal: &Relation<'_, E>,
    compare: &OfTwo<'_, E, Ordering>,
    partial: &OfTwo<'_, E, Option<Ordering>>,
) -> Verdict<E, ()> {
    let objection = |a: &E, b: &E, order: Ordering| {
        let is_equal = search.holds(equal.related, a, b);
        let partial =
            search.call_log.watch(Callee::Named("`partial_cmp`"), &[a, b], || partial(a, b));
        match () {
            () if is_equal != order.is_eq() => Some(format!("`==` is {is_equal}")),
            () => (partial != Some(order)).then(|| format!("`partial_cmp` is {partial:?}")),
        }
    };
    let order =
        Order { search, law: Law::OrderAgrees, name: "`cmp`", compare, objection: &objection };
    let cases = each_pair(search, equal, &mut |a, b| order.of_two(a, b).map(|_| 1))?.cases;
    order.is_total(cases)
}

pub(crate) fn comparison<E: Clone + Debug>(
    search: &Search<'_, E>,
    compare: &OfTwo<'_, E, Ordering>,
) -> Verdict<E, ()> {
    Order {
        search,
        law: Law::TotalOrder,
        name: "the comparison",
        compare,
        objection: &|_, _, _| None,
    }
    .is_total(0)
}

/// `fault` names the trait in which two owners and their borrowed forms differ.
pub(crate) fn borrow<E: Clone + Debug>(
    search: &Search<'_, E>,
    equal: &Relation<'_, E>,
    fault: &OfTwo<'_, E, Option<&'static str>>,
) -> Verdict<E, ()> {
    let fault =
        |a: &E, b: &E| search.call_log.watch(Callee::Named("`borrow`"), &[a, b], || fault(a, b));
    let mut law = |a: &E, b: &E| match (fault(a, a), fault(a, b)) {
        (Some(name), _) => Err(Failure::new(
            Law::BorrowAgrees,
            &[a],
            format!("{name} treats {a:?} and its borrowed form differently"),
        )),
        (_, Some(name)) => Err(Failure::new(
            Law::BorrowAgrees,
            &[a, b],
            format!("{name} treats {a:?} and {b:?} otherwise than their borrowed forms"),
        )),
        _ => Ok(1),
    };
    let mut cases =
        search.sample(MANY, &mut |_, x| law(x, x))? + each_pair(search, equal, &mut law)?.cases;
    each_pool(search, FEW / 2, &mut |ranks, pool| {
        for (a, b) in pairs(pool.len()).filter(|&(a, b)| fault(&pool[a], &pool[b]).is_some()) {
            search.check(&[ranks[a].clone(), ranks[b].clone()], &mut |_, pair| {
                law(&pair[0], &pair[1])
            })?;
        }
        cases += pairs(pool.len()).count() as u64;
        Ok(cases)
    })?;
    search.record(Law::BorrowAgrees, Evidence::of(cases, false))
}

struct Order<'a, 's, E> {
    search: &'a Search<'s, E>,
    law: Law,
    name: &'static str,
    compare: &'a OfTwo<'a, E, Ordering>,
    /// What contradicts the order of two values, beside the comparison itself.
    objection: &'a dyn Fn(&E, &E, Ordering) -> Option<String>,
}

impl<E: Clone + Debug> Order<'_, '_, E> {
    fn compare(&self, a: &E, b: &E) -> Ordering {
        self.search.call_log.watch(Callee::Named(self.name), &[a, b], || (self.compare)(a, b))
    }

    fn of_two(&self, a: &E, b: &E) -> Verdict<E, Ordering> {
        let (order, back) = (self.compare(a, b), self.compare(b, a));
        let reversed =
            || (back != order.reverse()).then(|| format!("the other way round it is {back:?}"));
        let Some(but) = (self.objection)(a, b, order).or_else(reversed) else { return Ok(order) };
        Err(Failure::new(
            self.law,
            &[a, b],
            format!("{} of {a:?} and {b:?} is {order:?}, but {but}", self.name),
        ))
    }

    fn check(&self, elements: &[E]) -> Verdict<E> {
        match elements {
            [a, b] => self.of_two(a, b).map(|_| 1),
            [a, b, c]
                if self.compare(a, b).is_le()
                    && self.compare(b, c).is_le()
                    && self.compare(a, c).is_gt() =>
            {
                Err(Failure::new(
                    self.law,
                    &[a, b, c],
                    format!("{a:?} <= {b:?} <= {c:?}, but {a:?} > {c:?}"),
                ))
            }
            _ => Ok(0),
        }
    }

    /// Checks all pairs and triples of some pools, and adds the pairs that differ to `cases`.
    fn is_total(&self, mut cases: u64) -> Verdict<E, ()> {
        let search = self.search;
        each_pool(search, FEW, &mut |ranks, pool| {
            let shrink = |places: &[usize]| {
                let ranks = Vec::from_iter(places.iter().map(|&place| ranks[place].clone()));
                search.check(&ranks, &mut |_, elements| self.check(elements))
            };
            // Bit `b` of row `a` tells whether `a <= b`.
            let mut rows = vec![0u64; pool.len()];
            for (a, b) in pairs(pool.len()).filter(|(a, b)| a <= b) {
                let order = match self.of_two(&pool[a], &pool[b]) {
                    Err(failure) => return shrink(&[a, b]).and(Err(failure)),
                    Ok(order) => order,
                };
                rows[a] |= u64::from(order.is_le()) << b;
                rows[b] |= u64::from(order.is_ge()) << a;
                cases += u64::from(search.differ(&ranks[a], &ranks[b]));
            }
            for (a, b) in
                pairs(pool.len()).filter(|&(a, b)| rows[a] >> b & 1 == 1 && rows[b] & !rows[a] != 0)
            {
                shrink(&[a, b, (rows[b] & !rows[a]).trailing_zeros() as usize])?;
            }
            Ok(cases)
        })?;
        let caveat = (cases == 0).then_some("all values print alike");
        search.record(self.law, Evidence { cases, is_exhaustive: false, caveat })
    }
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |a| (0..count).map(move |b| (a, b)))
}

/// Visits pools of up to 64 values: a family, or some probes with the likely partners of one. `visit` returns all the
/// cases so far.
fn each_pool<E: Clone + Debug>(
    search: &Search<'_, E>,
    quota: u64,
    visit: &mut CheckAll<'_, E>,
) -> Verdict<E, ()> {
    let (stage, mut random, mut done, mut cases) =
        (search.budget.stage(2 * quota), search.random(), 0, 0);
    let size = (search.budget.scaled(1 << 16).isqrt() as usize).clamp(4, FAMILY);
    while stage.searches_on(done as u64, cases) {
        let mut ranks =
            Vec::from_iter((0..size).map(|place| search.space.probe(FAMILY * done + place)));
        if done % 2 == 0 {
            ranks.splice(
                size / 2..size / 2,
                candidates(search, &ranks[3], &mut random).into_iter().take(size / 4),
            );
            ranks.truncate(size);
        }
        cases = visit(
            &ranks,
            &ranks.iter().map(|rank| search.element(rank)).collect::<Verdict<E, Vec<E>>>()?,
        )?;
        done += 1;
    }
    Ok(())
}
