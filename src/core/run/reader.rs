//! Reading the items of a run out of whichever kernel was chosen.
//!
//! An item can cost less than a nanosecond, so the caller's loop matters. All that `next` keeps in
//! registers is an index and a pointer, and its rare branches are out of line.

use std::marker::PhantomData;
use std::ops::Range;

use num_bigint::BigUint;

use super::item::Item;
use super::plan::Chosen;
use crate::base::error::{Error, Result};
use crate::base::hint::unlikely;
use crate::base::memory::Allocation;
use crate::core::driver::job::Job;
use crate::core::driver::scans::{Access, Scans, Share, Source};
use crate::core::driver::stream::{Consumer, Stream};
use crate::core::sets::finite_set::{FiniteSet, Internal};
use crate::core::sieve::kernel::Kernel;

/// A kernel's scans, and the segment that is being read.
pub(crate) struct Supply<K: Kernel> {
    scans: Scans<K>,
    share: Option<Share<K>>,
    segment: K::Segment,
}

/// What takes some representatives of a segment.
type Take<'a, K> = dyn FnMut(&K, &<K as Kernel>::Segment, Range<usize>) -> Result<()> + 'a;

struct Reading<'a, 't, S, K: Kernel> {
    set: &'a S,
    scans: &'a Scans<K>,
    segment: &'a mut K::Segment,
    take: Option<&'a mut Take<'t, K>>,
}

impl<S: FiniteSet, K: Kernel<Element = S::Element>> Consumer for Reading<'_, '_, S, K> {
    fn load(&mut self, source: Source) {
        self.scans.load(source, self.segment);
    }

    fn rank_at(&self, index: usize) -> Option<BigUint> {
        self.set.wide_rank(&self.scans.kernel.element(self.segment, index))
    }

    fn consume(&mut self, indices: Range<usize>) -> Result<()> {
        self.take.as_mut().map_or(Ok(()), |take| take(&self.scans.kernel, self.segment, indices))
    }
}

impl<K: Kernel> Supply<K> {
    pub(crate) fn new(kernel: K, share: Option<Share<K>>, job: &Job<'_>) -> Self {
        Self {
            scans: Scans::new(kernel, job.workers.size()),
            share,
            segment: K::Segment::default(),
        }
    }

    /// Gives `take` all that is left or, without one, returns the next indices.
    fn pump<S: FiniteSet<Element = K::Element>>(
        &mut self,
        set: &S,
        stream: &mut Stream<'_>,
        take: Option<&mut Take<'_, K>>,
    ) -> Result<Range<usize>> {
        let (access, drains) = (Access::new(&self.scans, self.share), take.is_some());
        let mut reading = Reading { set, scans: &self.scans, segment: &mut self.segment, take };
        if drains {
            stream.drain(access, &mut reading).map(|()| 0..0)
        } else {
            stream.refill(access, &mut reading)
        }
    }

    /// Folds the `first` indices, and then all that is left. `before` is told how many come next.
    fn fold_all<S: FiniteSet<Element = K::Element>, T: Item<K::Element>, B>(
        &mut self,
        (set, stream, first): (&S, &mut Stream<'_>, Range<usize>),
        folded: &mut Option<B>,
        before: impl Fn(&mut B, usize) -> Result<()>,
        fold: &mut impl FnMut(B, T) -> B,
    ) -> Result<()> {
        let take: &mut Take<'_, K> = &mut |kernel, segment, indices| {
            if let Some(so_far) = folded {
                before(so_far, indices.len())?;
            }
            if let Some(so_far) = folded.take() {
                *folded = Some(T::fold(kernel, segment, indices, so_far, fold));
            }
            Ok(())
        };
        if !first.is_empty() {
            take(&self.scans.kernel, &self.segment, first)?;
        }
        self.pump(set, stream, Some(take)).map(drop)
    }
}

pub(crate) struct Reader<'a, S, K: Kernel, G: Kernel, T> {
    /// The next index into the segment.
    index: usize,
    state: Box<State<'a, S, K, G>>,
    item: PhantomData<fn() -> T>,
}

struct State<'a, S, K: Kernel, G: Kernel> {
    /// The index at which to refill.
    end: usize,
    supply: Chosen<Supply<K>, Supply<G>>,
    set: &'a S,
    stream: Stream<'a>,
    /// What ended the run, until that is handed out.
    error: Option<Error>,
}

impl<S: FiniteSet, K: Kernel<Element = S::Element>, G: Kernel<Element = S::Element>>
    State<'_, S, K, G>
{
    /// The first index of the next items, or `None` once the run has ended, well or badly.
    #[cold]
    #[inline(never)]
    fn refill(&mut self) -> Option<usize> {
        let indices = match &mut self.supply {
            Chosen::Tuned(supply) => supply.pump(self.set, &mut self.stream, None),
            Chosen::Generic(supply) => supply.pump(self.set, &mut self.stream, None),
        };
        let indices = indices.unwrap_or_else(|error| {
            self.error = Some(error);
            0..0
        });
        self.end = indices.end;
        (!indices.is_empty()).then_some(indices.start)
    }

    #[cold]
    #[inline(never)]
    fn take_error(&mut self) -> Option<Error> {
        self.error.take()
    }
}

impl<'a, S, K, G, T> Reader<'a, S, K, G, T>
where
    S: FiniteSet,
    K: Kernel<Element = S::Element>,
    G: Kernel<Element = S::Element>,
    T: Item<S::Element>,
{
    pub(crate) fn new(
        set: &'a S,
        supply: Chosen<Supply<K>, Supply<G>>,
        job: Job<'a>,
    ) -> Result<Self> {
        let stream = match &supply {
            Chosen::Tuned(supply) => Stream::new(&supply.scans, job),
            Chosen::Generic(supply) => Stream::new(&supply.scans, job),
        }?;
        Ok(Self {
            index: 0,
            state: Box::new(State { end: 0, supply, set, stream, error: None }),
            item: PhantomData,
        })
    }

    /// How many items can be read without sieving.
    pub(super) fn ready(&self) -> usize {
        self.state.end.saturating_sub(self.index)
    }

    /// Folds all that is left. The error, if any, came after everything that was folded.
    pub(crate) fn fold_all<B>(self, start: B, fold: impl FnMut(B, T) -> B) -> (B, Result<()>) {
        self.fold_with(start, |_, _| Ok(()), fold)
    }

    pub(crate) fn into_vec(self, allocation: Allocation) -> Result<Vec<T>> {
        let push = |mut list: Vec<T>, item| {
            list.push(item);
            list
        };
        let heap = self.state.set.heap_bytes(Internal);
        let make_room = |list: &mut Vec<T>, more: usize| {
            allocation.add(&mut (list.len() * heap), more * heap)?;
            allocation.reserve(list, more)
        };
        let (list, outcome) = self.fold_with(Vec::new(), make_room, push);
        outcome.map(|()| list)
    }

    fn fold_with<B>(
        mut self,
        start: B,
        before: impl Fn(&mut B, usize) -> Result<()>,
        mut fold: impl FnMut(B, T) -> B,
    ) -> (B, Result<()>) {
        let State { end, supply, set, stream, .. } = &mut *self.state;
        let (rest, mut folded) = ((*set, stream, self.index..*end), Some(start));
        let outcome = match supply {
            Chosen::Tuned(supply) => supply.fold_all(rest, &mut folded, before, &mut fold),
            Chosen::Generic(supply) => supply.fold_all(rest, &mut folded, before, &mut fold),
        };
        (folded.expect("the fold is put back after each segment"), outcome)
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
        if self.index >= self.state.end {
            match self.state.refill() {
                Some(index) => self.index = index,
                None => return self.state.take_error().map(Err),
            }
        }
        let item = match &self.state.supply {
            Chosen::Tuned(supply) => T::read(&supply.scans.kernel, &supply.segment, self.index),
            Chosen::Generic(supply) => {
                unlikely();
                T::read(&supply.scans.kernel, &supply.segment, self.index)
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
