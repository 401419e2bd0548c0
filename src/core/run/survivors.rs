//! The lazy iterator over a run.

use std::fmt;
use std::iter::FusedIterator;

use crate::base::error::Result;

/// The representatives of a run, ascending, found as they are asked for.
///
/// Each item is a `Result`, because a run can be stopped or can meet a false symmetry on the way. An
/// error is the last item, so a short list is never mistaken for a whole one.
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Survivors<I>(pub(crate) I);

impl<T, I: Iterator<Item = Result<T>>> Survivors<I> {
    /// The number of representatives left. Unlike [`Iterator::count`], it does not count an error.
    ///
    /// # Errors
    /// The error that ended the run.
    pub fn count(mut self) -> Result<u64> {
        self.0.try_fold(0, |count, item| item.map(|_| count + 1))
    }
}

impl<I: Iterator> Iterator for Survivors<I> {
    type Item = I::Item;

    #[inline(always)]
    fn next(&mut self) -> Option<I::Item> {
        self.0.next()
    }

    #[inline]
    fn fold<B, F: FnMut(B, I::Item) -> B>(self, start: B, fold: F) -> B {
        self.0.fold(start, fold)
    }
}

impl<I: Iterator> FusedIterator for Survivors<I> {}

impl<I> fmt::Debug for Survivors<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Survivors").finish_non_exhaustive()
    }
}
