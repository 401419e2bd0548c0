//! The laws that `Hash` and `Ord` agree with `Eq`.

use std::cmp::Ordering;
use std::fmt::Debug;

use super::FEW;
use super::meaning::each_pair;
use super::relation::{Relation, candidates};
use crate::testing::failure::Failure;
use crate::testing::law::Law;
use crate::testing::search::counterexample::Callee;
use crate::testing::search::rank::Rank;
use crate::testing::search::{Evidence, Search, Verdict};

/// `equal` is `==`.
pub(crate) fn hash<E: Clone + Debug>(
    search: &Search<'_, E>,
    equal: &Relation<'_, E>,
    hash: &dyn Fn(&E) -> u64,
) -> Verdict<E, ()> {
    let hash = |x: &E| search.call_log.watch(Callee::Named("`hash`"), &[x], || hash(x));
    let mut law = |a: &E, b: &E| match search.holds(equal.related, a, b) {
        true if hash(a) != hash(b) => Err(Failure::new(
            Law::HashAgrees,
            &[a, b],
            format!("{a:?} and {b:?} are equal, and have different hashes"),
        )),
        is_equal => Ok(is_equal.into()),
    };
    let cases = each_pair(search, equal, &mut law)?.cases
        + search.sample(FEW, &mut |_, x| law(x, &x.clone()))?;
    search.record(Law::HashAgrees, Evidence::of(cases, false))
}

/// What `cmp` and `partial_cmp` say.
pub(crate) type Compare<'a, E> = dyn Fn(&E, &E) -> (Ordering, Option<Ordering>) + 'a;

pub(crate) fn ord<E: Clone + Debug>(
    search: &Search<'_, E>,
    equal: &Relation<'_, E>,
    compare: &Compare<'_, E>,
) -> Verdict<E, ()> {
    let compare =
        |a: &E, b: &E| search.call_log.watch(Callee::Named("`cmp`"), &[a, b], || compare(a, b));
    let of_two = |a: &E, b: &E| {
        let ((order, partial), (back, _)) = (compare(a, b), compare(b, a));
        let is_equal = search.holds(equal.related, a, b);
        let but = match () {
            () if is_equal != order.is_eq() => format!("`==` is {is_equal}"),
            () if partial != Some(order) => format!("`partial_cmp` is {partial:?}"),
            () if back != order.reverse() => format!("the other way round it is {back:?}"),
            () => return Ok(1),
        };
        Err(Failure::new(
            Law::OrderAgrees,
            &[a, b],
            format!("`cmp` of {a:?} and {b:?} is {order:?}, but {but}"),
        ))
    };
    let mut law = |_: &[Rank], elements: &[E]| match elements {
        [a, b] => of_two(a, b),
        [a, b, c]
            if compare(a, b).0.is_le() && compare(b, c).0.is_le() && compare(a, c).0.is_gt() =>
        {
            Err(Failure::new(
                Law::OrderAgrees,
                &[a, b, c],
                format!("{a:?} <= {b:?} <= {c:?}, but {a:?} > {c:?}"),
            ))
        }
        _ => Ok(0),
    };
    let mut cases = each_pair(search, equal, &mut |a, b| of_two(a, b))?.cases;
    let (stage, mut random, mut done) =
        (search.settings.effort.stage(FEW / 2, 1.0), search.random(), 0);
    while stage.searches_on(done, cases) {
        let mut ranks =
            Vec::from_iter((0..32).map(|index| search.space.probe(32 * done as usize + index)));
        ranks.extend(candidates(search, &ranks[3], &mut random));
        ranks.truncate(64);
        let pool = ranks.iter().map(|rank| search.element(rank)).collect::<Verdict<E, Vec<E>>>()?;
        // Bit `b` of row `a` tells whether `a <= b`.
        let mut rows = vec![0u64; pool.len()];
        for (a, b) in (0..pool.len()).flat_map(|a| (0..pool.len()).map(move |b| (a, b))) {
            if of_two(&pool[a], &pool[b]).is_err() {
                search.check(&[ranks[a].clone(), ranks[b].clone()], &mut law)?;
            }
            rows[a] |= u64::from(compare(&pool[a], &pool[b]).0.is_le()) << b;
            cases += 1;
        }
        for (a, b) in (0..pool.len()).flat_map(|a| (0..pool.len()).map(move |b| (a, b))) {
            if rows[a] >> b & 1 == 1 && rows[b] & !rows[a] != 0 {
                let c = (rows[b] & !rows[a]).trailing_zeros() as usize;
                search.check(&[a, b, c].map(|place| ranks[place].clone()), &mut law)?;
            }
        }
        done += 1;
    }
    search.record(Law::OrderAgrees, Evidence::of(cases, false))
}
