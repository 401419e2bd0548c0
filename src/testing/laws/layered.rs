//! The law that one pass per generator reaches all that the moves reach.

use std::fmt::Debug;
use std::ops::Range;

use super::FEW;
use crate::core::sieve::kind::Meaning;
use crate::testing::failure::Failure;
use crate::testing::law::Law;
use crate::testing::search::classes::{Classes, Limit, Reach};
use crate::testing::search::{Search, Verdict};

/// `classes` is `None` when crossing out.
pub(crate) fn all<E: Clone + Debug>(
    search: &Search<'_, E>,
    mut classes: Option<&mut Classes<'_, '_, E>>,
) -> Verdict<E, ()> {
    let mut limit = Limit::new(search);
    let evidence = search.each(FEW, &mut |rank, _| {
        // The engine walks a class from its least element. In a table each comes up by itself.
        let start = match &mut classes {
            Some(Classes { table: Some(table), .. }) => {
                Some(rank.clone()).filter(|_| table[rank.index()] as usize == rank.index())
            }
            Some(classes) => classes.of(rank).map(|(least, _)| least),
            None => Some(rank.clone()),
        };
        let Some(start) = start else { return Ok(0) };
        let (count, seed) = (search.moves.count, search.element(&start)?);
        let mut walked = Reach::from(&start);
        let fits =
            (0..count).all(|pass| extend(search, &mut walked, &seed, pass..pass + 1, limit.0));
        let known = walked.members.len();
        extend(search, &mut walked, &seed, 0..count, limit.0);
        match walked.members[known..].iter().min() {
            _ if !fits => {
                limit.give_up(search);
                Ok(0)
            }
            Some(missed) => {
                let missed = search.element(missed)?;
                let account =
                    format!("the moves lead from {seed:?} to {missed:?}, but not in one pass each");
                Err(Failure::new(Law::Layered, &[&seed, &missed], account))
            }
            None => Ok(1),
        }
    })?;
    search.record(Law::Layered, evidence)
}

/// Adds all that `generators` reach from the members, and tells whether that was within `limit`.
fn extend<E: Clone + Debug>(
    search: &Search<'_, E>,
    walked: &mut Reach,
    seed: &E,
    generators: Range<usize>,
    limit: usize,
) -> bool {
    let mut done = 0;
    while let Some(x) = walked.members.get(done).and_then(|rank| search.unrank(rank)) {
        if walked.members.len() > limit {
            return false;
        }
        let seed = if search.moves.meaning == Meaning::CrossingOut { seed } else { &x };
        let images = generators
            .clone()
            .filter_map(|generator| search.rank(&search.next(generator, seed, &x)?));
        images.for_each(|image| walked.insert(image));
        done += 1;
    }
    true
}
