//! Reading the items of a run out of whichever stream was chosen.
//!
//! An item can cost less than a nanosecond, so the caller's loop matters. All that `next` keeps in
//! registers is an index and a pointer, and its rare branches are out of line.

use std::marker::PhantomData;

use super::item::Item;
use super::plan::Chosen;
use crate::base::error::{Error, Result};
use crate::base::hint::unlikely;
use crate::base::memory::Allocation;
use crate::core::driver::stream::Stream;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::kernel::Kernel;

pub(crate) struct Reader<'a, S, K: Kernel, G: Kernel, T> {
    /// The next index into the stream's segment.
    index: usize,
    source: Box<Source<'a, S, K, G>>,
    item: PhantomData<fn() -> T>,
}

struct Source<'a, S, K: Kernel, G: Kernel> {
    /// The index at which to refill.
    end: usize,
    stream: Chosen<Stream<'a, S, K>, Stream<'a, S, G>>,
    /// What ended the run, until that is handed out.
    error: Option<Error>,
}

impl<S: FiniteSet, K: Kernel<Element = S::Element>, G: Kernel<Element = S::Element>>
    Source<'_, S, K, G>
{
    /// The first index of the next items, or `None` once the run has ended, well or badly.
    #[cold]
    #[inline(never)]
    fn refill(&mut self) -> Option<usize> {
        let indices = match &mut self.stream {
            Chosen::Tuned(stream) => stream.refill(),
            Chosen::Generic(stream) => stream.refill(),
        };
        let indices = indices.map_err(|error| self.error = Some(error)).unwrap_or(0..0);
        self.end = indices.end;
        (!indices.is_empty()).then_some(indices.start)
    }

    #[cold]
    #[inline(never)]
    fn outcome(&mut self) -> Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }
}

impl<'a, S, K, G, T> Reader<'a, S, K, G, T>
where
    S: FiniteSet,
    K: Kernel<Element = S::Element>,
    G: Kernel<Element = S::Element>,
    T: Item<S::Element>,
{
    pub(crate) fn new(stream: Chosen<Stream<'a, S, K>, Stream<'a, S, G>>) -> Self {
        Self {
            index: 0,
            source: Box::new(Source { end: 0, stream, error: None }),
            item: PhantomData,
        }
    }

    /// Folds all that is left. The error, if any, came after everything that was folded.
    pub(crate) fn fold_all<B>(
        mut self,
        mut folded: B,
        mut fold: impl FnMut(B, T) -> B,
    ) -> (B, Result<()>) {
        let mut first = Some(self.index).filter(|&index| index < self.source.end);
        while let Some(index) = first.take().or_else(|| self.source.refill()) {
            folded = self.fold_from(index, folded, &mut fold);
        }
        (folded, self.source.outcome())
    }

    /// Nothing has been read yet.
    pub(crate) fn into_vec(mut self, allocation: Allocation) -> Result<Vec<T>> {
        let mut list = Vec::new();
        while let Some(index) = self.source.refill() {
            allocation.reserve(&mut list, self.source.end - index)?;
            self.fold_from(index, (), &mut |(), item| list.push(item));
        }
        self.source.outcome().map(|()| list)
    }

    fn fold_from<B>(&self, index: usize, start: B, fold: &mut impl FnMut(B, T) -> B) -> B {
        let indices = index..self.source.end;
        match &self.source.stream {
            Chosen::Tuned(stream) => T::fold(&stream.kernel, &stream.segment, indices, start, fold),
            Chosen::Generic(stream) => {
                T::fold(&stream.kernel, &stream.segment, indices, start, fold)
            }
        }
    }
}

impl<S, K, G, T> Iterator for Reader<'_, S, K, G, T>
where
    S: FiniteSet,
    K: Kernel<Element = S::Element>,
    G: Kernel<Element = S::Element>,
    T: Item<S::Element>,
{
    type Item = Result<T>;

    #[inline(always)]
    fn next(&mut self) -> Option<Result<T>> {
        if self.index >= self.source.end {
            match self.source.refill() {
                Some(index) => self.index = index,
                None => return self.source.outcome().err().map(Err),
            }
        }
        let item = match &self.source.stream {
            Chosen::Tuned(stream) => T::read(&stream.kernel, &stream.segment, self.index),
            Chosen::Generic(stream) => {
                unlikely();
                T::read(&stream.kernel, &stream.segment, self.index)
            }
        };
        self.index += 1;
        Some(Ok(item))
    }

    #[inline]
    fn fold<B, F: FnMut(B, Result<T>) -> B>(self, start: B, mut fold: F) -> B {
        match self.fold_all(start, |folded, item| fold(folded, Ok(item))) {
            (folded, Ok(())) => folded,
            (folded, Err(error)) => fold(folded, Err(error)),
        }
    }
}
