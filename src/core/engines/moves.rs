//! The moves of a sieve, as the engines make them.

use num_bigint::BigUint;

use crate::base::error::{Error, Result};
use crate::core::sets::finite_set::{FiniteSet, Internal, Rank, confirmed};
use crate::core::sieve::{Element, Sieve};

/// The elements whose moves are made in one `advance`.
pub(crate) const BUDGET: usize = 2048;

/// A sieve as a graph on its ranks. What needs no more than this is compiled once, and not for each sieve.
pub(crate) trait Graph<R> {
    /// Adds each move from `rank` to `images`, with its generator. It stops, and returns false, at an image below `floor`.
    fn moves_from(&self, rank: &R, floor: Option<&R>, images: &mut Vec<(usize, R)>)
    -> Result<bool>;

    /// Fails unless the set ranks the element at `rank` so.
    fn confirm(&self, rank: &R) -> Result<()>;

    /// The element at `rank`, for an error.
    fn text(&self, rank: &R) -> Result<String>;
}

/// One sieve, with ranks of either width.
pub(crate) type Graphs<'a> = (&'a dyn Graph<u64>, &'a dyn Graph<BigUint>);

impl<S: Sieve, R: Rank> Graph<R> for S {
    fn moves_from(
        &self,
        rank: &R,
        floor: Option<&R>,
        images: &mut Vec<(usize, R)>,
    ) -> Result<bool> {
        let element = rank.element(self.set())?;
        for generator in 0..self.generator_count() {
            match neighbor::<S, R>(self, generator, &element)? {
                Some(image) if floor.is_some_and(|floor| image < *floor) => return Ok(false),
                Some(image) => images.push((generator, image)),
                None => {}
            }
        }
        Ok(true)
    }

    fn confirm(&self, rank: &R) -> Result<()> {
        confirmed(self.set(), rank).map(drop)
    }

    fn text(&self, rank: &R) -> Result<String> {
        rank.element(self.set()).map(|element| format!("{element:?}"))
    }
}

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
