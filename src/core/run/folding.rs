//! A user's fold on all threads, as the driver sees it.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Mutex;

use super::item::Item;
use crate::base::error::Result;
use crate::core::driver::job::Job;
use crate::core::driver::reduce::reduce;
use crate::core::driver::round::{Folds, Sink};
use crate::core::driver::scans::{Access, Scans, Tickets, lock, share};
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::kernel::Kernel;

struct Folding<'a, K: Kernel, T, B, I, F> {
    scans: &'a Scans<K>,
    identity: I,
    fold: F,
    /// The result so far of each slot, and those that wait to be joined.
    results: Vec<Mutex<Option<B>>>,
    waiting: Mutex<Tickets<Option<B>>>,
    item: PhantomData<fn(T)>,
}

impl<K, T, B, I, F> Folds for Folding<'_, K, T, B, I, F>
where
    K: Kernel + Sync,
    T: Item<K::Element>,
    B: Send,
    I: Fn() -> B + Sync,
    F: Fn(B, T) -> B + Sync,
{
    fn fold(&self, slot: usize, indices: Range<usize>) {
        let start = lock(&self.results[slot]).take().unwrap_or_else(&self.identity);
        let fold = |segment: &K::Segment| {
            T::fold(&self.scans.kernel, segment, indices, start, &mut inlined(&self.fold))
        };
        *lock(&self.results[slot]) = Some(self.scans.with_segment(slot, fold));
    }

    fn put_aside(&self, slot: usize) -> Option<usize> {
        let mut result = Some(lock(&self.results[slot]).take()?);
        Some(lock(&self.waiting).deposit(&mut result))
    }
}

pub(crate) fn fold_on_all<
    S: FiniteSet,
    K: Kernel<Element = S::Element> + Sync,
    T: Item<S::Element>,
    B: Send,
>(
    set: &S,
    kernel: K,
    job: Job<'_>,
    identity: impl Fn() -> B + Sync,
    fold: impl Fn(B, T) -> B + Sync,
    mut join: impl FnMut(B, B) -> B,
) -> Result<B> {
    let scans = &Scans::new(kernel, job.workers.size());
    let mut folding = Folding {
        scans,
        identity,
        fold,
        results: Vec::new(),
        waiting: Mutex::default(),
        item: PhantomData,
    };
    folding.results.resize_with(job.workers.size(), Mutex::default);
    let mut whole = None;
    let mut join_next = |ticket: usize| {
        let mut next = None;
        lock(&folding.waiting).collect(ticket, &mut next);
        whole = match (whole.take(), next) {
            (Some(so_far), Some(next)) => Some(join(so_far, next)),
            (so_far, next) => so_far.or(next),
        };
    };
    let rank_at = |slot, index| {
        set.wide_rank(&scans.with_segment(slot, |segment| scans.kernel.element(segment, index)))
    };
    reduce(Access::new(scans, Some(share)), job, Sink::Fold(&folding), &mut join_next, &rank_at)?;
    Ok(whole.unwrap_or_else(folding.identity))
}

/// A reference to a closure is called through a shim, which the compiler may leave out of line.
fn inlined<B, T>(fold: &impl Fn(B, T) -> B) -> impl FnMut(B, T) -> B {
    #[inline(always)]
    move |folded, item| (*fold)(folded, item)
}
