//! How a sieve of this crate leaves out whole classes.

use crate::base::mix::Random;
use crate::core::sets::finite_set::FiniteSet;

/// A kernel applies this by itself, and the generic engines apply it to their survivors. No other crate
/// can name it.
pub trait Filter<S: FiniteSet> {
    /// It should be the same on a whole class.
    fn keeps(&self, element: &S::Element) -> bool;

    /// An element that is likely to be kept, since a uniform one seldom is.
    fn draw(&self, random: &mut Random) -> Option<S::Element>;
}
