//! Running a sieve, and asking about its classes.
//!
//! | Folder | Job |
//! | --- | --- |
//! | [`run`] | the user's `Run`: its options, the choice of engine, and the items that it hands out |
//! | [`driver`] | order, threads, shards, progress and stopping, for every kernel |
//! | [`generic`] | the engines that need only a sieve's generators |
//! | [`questions`] | the class of one element, and the table of all |

mod driver;
pub(crate) mod ext;
mod generic;
pub(crate) mod questions;
pub(crate) mod run;

pub use driver::monitor::Progress;
pub(crate) use driver::shards::short_stripes;

use crate::base::error::{Error, Result};
use crate::sets::finite_set::{FiniteSet, Internal, Rank};
use crate::sieve::{Element, Sieve};

/// The rank to which a move within a class takes `element`, if the move applies.
#[inline(always)]
fn neighbor<S: Sieve, R: Rank>(
    sieve: &S,
    generator: usize,
    element: &Element<S>,
) -> Result<Option<R>> {
    let Some(image) = sieve.next(generator, element, element) else { return Ok(None) };
    match R::of(sieve.set(), &image) {
        Some(rank) => Ok(Some(rank)),
        None => Err(leaves_set(sieve.set(), generator, element.clone(), image)),
    }
}

/// Takes the elements by value, so that the hot loops need not keep them in memory.
#[cold]
fn leaves_set<S: FiniteSet>(
    set: &S,
    generator: usize,
    element: S::Element,
    image: S::Element,
) -> Error {
    let advice = set.advice_for_stranger(&image, Internal);
    Error::LeavesSet {
        generator,
        element: format!("{element:?}"),
        image: format!("{image:?}"),
        advice: advice.unwrap_or(
            "mend the move, widen the set, or return `None` where the move does not apply",
        ),
    }
}
