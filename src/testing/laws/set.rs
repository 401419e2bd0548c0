//! The laws of a set.

use std::fmt::Debug;

use num_bigint::BigUint;

use super::MANY;
use crate::testing::failure::Failure;
use crate::testing::law::Law;
use crate::testing::search::rank::Rank;
use crate::testing::search::under_test::{Elements, Predicate};
use crate::testing::search::{SMALL, Search, Verdict};

/// `other` are the set's methods for the other width of rank.
pub(crate) fn ranks<E: Clone + Debug>(
    search: &Search<'_, E>,
    other: &Elements<'_, E>,
) -> Verdict<E, ()> {
    let size = search.space.size().map(Rank::wide).unwrap_or_default();
    // A rank that is cut to fewer bits comes back into the set.
    let far = [8, 16, 32, 63, 64, 128].map(|bits| BigUint::from(1u8) << bits);
    let outside = [size.clone(), &size + 1u8, &size * 2u8, u64::MAX.into()].into_iter().chain(far);
    for rank in outside.filter(|rank| *rank >= size).map(Rank::from) {
        if let Some(excess) = search.unrank(&rank).or_else(|| (other.unrank)(&rank)) {
            let account =
                format!("the size is {size}, yet rank {} has the element {excess:?}", rank.wide());
            return Err(Failure::new(Law::RanksInRange, &[&excess], account));
        }
    }
    let mut done = 0;
    let evidence = search.each(MANY, &mut |rank, x| {
        inverse(search, rank, x)?;
        // Wide ranks are slow, so a long sweep compares only some.
        done += 1;
        if done <= SMALL || done % 64 == 0 { widths(search, other, rank, x) } else { Ok(1) }
    })?;
    search.record(Law::RanksInRange, evidence)?;
    search.record(Law::RanksInverse, evidence)
}

fn inverse<E: Clone + Debug>(search: &Search<'_, E>, rank: &Rank, x: &E) -> Verdict<E, ()> {
    if search.rank(x).as_ref() == Some(rank) {
        return Ok(());
    }
    let found = (search.elements.rank)(x);
    let other = search.rank(x).and_then(|found| search.unrank(&found));
    let mut account = format!(
        "`unrank({})` is {x:?}, whose `rank` is {:?}",
        rank.wide(),
        found.map(|found| found.wide())
    );
    account.extend(other.iter().map(|other| format!(", the rank of {other:?}")));
    Err(Failure::new(Law::RanksInverse, &Vec::from_iter([x].into_iter().chain(&other)), account))
}

fn widths<E: Clone + Debug>(
    search: &Search<'_, E>,
    other: &Elements<'_, E>,
    rank: &Rank,
    x: &E,
) -> Verdict<E> {
    let agree = match rank {
        Rank::Wide(_) => (other.rank)(x).is_none(),
        Rank::Narrow(_) => {
            (other.rank)(x).as_ref() == Some(rank)
                && (other.unrank)(rank).is_some_and(|y| (search.elements.same)(x, &y))
        }
    };
    let account =
        || format!("the wide and the narrow methods disagree on {x:?}, of rank {}", rank.wide());
    if agree { Ok(1) } else { Err(Failure::new(Law::RanksInverse, &[x], account())) }
}

pub(crate) fn order<E: Clone + Debug>(
    search: &Search<'_, E>,
    is_below: &Predicate<'_, E>,
) -> Verdict<E, ()> {
    let evidence =
        search.each(MANY, &mut |rank, x| match search.unrank(&(rank.wide() + 1u8).into()) {
            Some(next) if !is_below(x, &next) => {
                let account = format!(
                    "{x:?} has rank {}, and is not below the next element, {next:?}",
                    rank.wide()
                );
                Err(Failure::new(Law::RanksKeepOrder, &[x, &next], account))
            }
            next => Ok(next.is_some().into()),
        })?;
    search.record(Law::RanksKeepOrder, evidence)
}
