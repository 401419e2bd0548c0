//! The laws of single moves.

use std::fmt::Debug;

use super::{MANY, reversal};
use crate::core::sieve::kind::Meaning;
use crate::testing::failure::Failure;
use crate::testing::law::Law;
use crate::testing::search::counterexample::Callee;
use crate::testing::search::rank::Rank;
use crate::testing::search::under_test::Predicate;
use crate::testing::search::{Evidence, Search, Verdict, text};

/// Checks that the moves are what their kind says. Every other law of a sieve rests on that.
pub(crate) fn all<E: Clone + Debug>(search: &Search<'_, E>) -> Verdict<E, ()> {
    let (count, meaning) = (search.moves.count, search.moves.meaning);
    let mut balance = 0u64;
    let mut check = |rank: &Rank, x: &E| {
        let mut cases = 0;
        for generator in 0..count {
            let Some(image) = repeatable(search, generator, x, x)? else { continue };
            cases += 1;
            if let Some(end) = lands(search, generator, x, &image)? {
                balance = balance.wrapping_add(end.fingerprint()).wrapping_sub(rank.fingerprint());
            }
        }
        Ok(cases)
    };
    let evidence =
        if count == 0 { Evidence::of(0, true) } else { search.each(MANY, &mut check)? };
    // When crossing out, the moves depend on a seed too, and the check of the survivors tries those.
    search.record(Law::Deterministic, evidence)?;
    if search.space.size().is_some() {
        if meaning != Meaning::CrossingOut {
            search.record(Law::StaysInSet, evidence)?;
        }
        search.record(Law::RanksInverse, evidence)?;
    }
    if meaning == Meaning::Symmetries && count > 0 {
        // If every element is entered as often as it is left, every move lies on a cycle.
        let is_proved = evidence.is_exhaustive && balance == 0;
        search.record(
            Law::Reversible,
            if is_proved { evidence } else { reversal::all(search, evidence)? },
        )?;
    }
    if search.moves.keeps.is_some() && count > 0 {
        let evidence =
            each_move(search, &|x, y, joined| match (search.keeps(x), search.keeps(y)) {
                (true, false) => Err(Failure::new(
                    Law::TestConstant,
                    &[x, y],
                    joined(", which is kept,", ", which is not"),
                )),
                (false, true) => Err(Failure::new(
                    Law::TestConstant,
                    &[y, x],
                    joined(", which is not kept,", ", which is"),
                )),
                (is_kept, _) => Ok(is_kept.into()),
            })?;
        search.record(Law::TestConstant, evidence)?;
    }
    Ok(())
}

/// Whether the text of a strategy's values leaves something out. A search by moves knows values by their text, so it
/// cannot be trusted at all if a move reads what is left out.
pub(crate) fn text_hides<E: Clone + Debug>(
    search: &Search<'_, E>,
    same: &Predicate<'_, E>,
) -> Verdict<E, bool> {
    let mut hides = false;
    search.sample(MANY, &mut |rank, x| {
let twin = search.element(&search.space.identity(rank))?;
hides = hides || !same(x, &twin) || text::is_partial(&text::of(x));
if search.images(x) == search.images(&twin) { return Ok(1); }
// Another law blames a move that is not deterministic.
(0..search.moves.count).try_for_each(|generator| repeatable(search, generator, x, x).map(drop))?;
let account = format!("Two values print as {x:?}, but the moves take them to values that print differently");
Err(Failure::inconclusive(Law::Reversible, account, "`Debug` leaves out something that matters. Say which values are alike with `alike_if`."))
})?;
    Ok(hides)
}

/// Where a move takes `x`, once it has done so twice: the second time in place, if the engine would.
pub(super) fn repeatable<E: Clone + Debug>(
    search: &Search<'_, E>,
    generator: usize,
    seed: &E,
    x: &E,
) -> Verdict<E, Option<E>> {
    let again =
        || match search.moves.in_place.filter(|_| search.moves.meaning == Meaning::Symmetries) {
            Some(in_place) => {
                let mut image = x.clone();
                search
                    .call_log
                    .watch(Callee::Generator(generator), &[x], || in_place(generator, &mut image))
                    .then_some(image)
            }
            None => search.next(generator, seed, x),
        };
    match (search.next(generator, seed, x), again()) {
        (None, None) => Ok(None),
        (Some(image), Some(again)) if (search.elements.same)(&image, &again) => Ok(Some(image)),
        (image, again) => {
            let [image, again] = [image, again]
                .map(|end| end.map_or("nothing".to_owned(), |end| format!("{end:?}")));
            let account =
                format!("generator {generator} takes {x:?} to {image}, and then to {again}");
            Err(Failure::new(Law::Deterministic, &[x], account).by(generator))
        }
    }
}

/// The rank at which a move ends.
fn lands<E: Clone + Debug>(
    search: &Search<'_, E>,
    generator: usize,
    x: &E,
    image: &E,
) -> Verdict<E, Option<Rank>> {
    let step = || format!("generator {generator} takes {x:?} to {image:?}");
    let Some(rank) = search.rank(image) else {
        if search.moves.meaning == Meaning::CrossingOut {
            return Ok(None);
        }
        let account = format!("{}, which is outside the set", step());
        return Err(Failure::new(Law::StaysInSet, &[x, image], account).by(generator));
    };
    let other = search.element(&rank)?;
    if search.space.size().is_some() && !(search.elements.same)(image, &other) {
        let account = format!("{}, whose rank {} is that of {other:?}", step(), rank.wide());
        return Err(Failure::new(Law::RanksInverse, &[image, &other], account).by(generator));
    }
    Ok(Some(rank))
}

/// A law of two alike elements, which is told how to say that they are alike.
pub(super) type PairLaw<'a, E> = dyn Fn(&E, &E, &dyn Fn(&str, &str) -> String) -> Verdict<E> + 'a;

/// Checks `law` on the two ends of each move.
pub(super) fn each_move<E: Clone + Debug>(
    search: &Search<'_, E>,
    law: &PairLaw<'_, E>,
) -> Verdict<E, Evidence> {
    if search.moves.count == 0 {
        return Ok(Evidence::of(0, search.space.size().is_some()));
    }
    search.each(MANY, &mut |_, x| {
        let mut cases = 0;
        for generator in 0..search.moves.count {
            let Some(y) = search.next(generator, x, x) else { continue };
            cases += match search.moves.are_ours {
                true => law(x, &y, &|of_x, of_y| {
                    format!("the sieve puts {x:?}{of_x} in one class with {y:?}{of_y}")
                })
                .map_err(|failure| failure.advising(OTHER_CLASSES))?,
                false => law(x, &y, &|of_x, of_y| {
                    format!("generator {generator} takes {x:?}{of_x} to {y:?}{of_y}")
                })
                .map_err(|failure| failure.by(generator))?,
            };
        }
        Ok(cases)
    })
}

/// The advice where the user wrote no move.
pub(super) const OTHER_CLASSES: &str =
    "What you check and what you made the sieve from describe different classes.";
