//! The moves of a sieve, as the engines make them.

use crate::base::error::{Error, Result};
use crate::core::sets::finite_set::{FiniteSet, Internal, Rank};
use crate::core::sieve::{Element, Sieve};

/// The elements whose moves are made in one `advance`.
pub(crate) const BUDGET: usize = 2048;

/// The rank to which a move within a class takes `element`, if the move applies.
#[inline(always)]
pub(crate) fn neighbor<S: Sieve, R: Rank>(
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
pub(crate) fn leaves_set<S: FiniteSet>(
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
