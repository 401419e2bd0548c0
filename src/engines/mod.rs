//! The engines. Each is a [`Kernel`](crate::kernel::Kernel), and one driver runs them all.

pub(crate) mod class_table;
mod components;
mod driver;
pub(crate) mod ext;
mod generic;
pub(crate) mod item;
mod orbit;
pub(crate) mod plan;
pub(crate) mod queries;
mod reader;
pub(crate) mod run;
pub(crate) mod survivors;

pub(crate) use driver::dealer::short_stripes;
pub use driver::monitor::Progress;

use crate::base::error::{Error, Result};
use crate::sets::finite_set::Rank;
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
        None => Err(leaves_set(generator, element.clone(), image)),
    }
}

/// Takes the elements by value, so that the hot loops need not keep them in memory.
#[cold]
fn leaves_set<E: std::fmt::Debug>(generator: usize, element: E, image: E) -> Error {
    Error::LeavesSet { generator, element: format!("{element:?}"), image: format!("{image:?}") }
}
