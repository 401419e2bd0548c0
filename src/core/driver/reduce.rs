//! Folding on all threads: each stripe is folded by itself, and the results are joined in order.

use std::marker::PhantomData;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::job::Job;
use super::monitor::Monitor;
use super::round::{Sink, round};
use super::stream::first_unread;
use super::tasks::TaskList;
use super::threads::Workers;
use crate::base::error::Result;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::kernel::Kernel;

/// Threads lose some time at the end of each round, so rounds are short only if someone may stop the run.
const WATCHED_ROUND: Duration = Duration::from_millis(40);
const ROUND: Duration = Duration::from_millis(250);

/// Threads that nobody asked for are started only for a run that outlasts this.
const TRIAL_ROUND: Duration = Duration::from_micros(500);

struct Fold<F, T> {
    fold: F,
    result: PhantomData<fn() -> T>,
}

impl<K: Kernel + ?Sized, T: Send, F> Sink<K> for Fold<F, T>
where
    F: Fn(Option<T>, &K, &K::Segment, Range<usize>) -> T + Sync,
{
    type Output = T;
    const TASKS: usize = 256;
    const DIVISIBLE: bool = true;

    #[inline]
    fn take(
        &self,
        kernel: &K,
        folded: Option<T>,
        segment: &mut K::Segment,
        indices: Range<usize>,
    ) -> T {
        (self.fold)(folded, kernel, segment, indices)
    }
}

/// Runs `job` to its end. `fold` adds some representatives to a stripe's result, which is `None`
/// before the first. The whole result is `None` if there were none at all.
pub(crate) fn reduce<S: FiniteSet, K: Kernel<Element = S::Element> + Sync + ?Sized, T: Send>(
    set: &S,
    kernel: &K,
    mut job: Job<'_>,
    fold: impl Fn(Option<T>, &K, &K::Segment, Range<usize>) -> T + Sync,
    mut join: impl FnMut(T, T) -> T,
) -> Result<Option<T>> {
    let mut list = TaskList::new(kernel, &job)?;
    let mut monitor = Monitor::new(&mut job);
    let sink = Fold { fold, result: PhantomData };
    let (mut result, mut found) = (None, 0);
    let mut may_be_short = job.workers.optional;
    while !list.tasks.is_empty() || list.open(kernel) {
        let in_hand = list.front().map_or(0, |task| task.found);
        monitor.poll(kernel, Instant::now(), found + in_hand, || {
            let (rank, scan) = list.position(kernel);
            let cursor = list.tasks.front().and_then(|task| task.as_ref()?.cursor.as_ref());
            (
                cursor
                    .and_then(|cursor| first_unread(set, kernel, &cursor.segment, &cursor.unread))
                    .unwrap_or(rank),
                scan,
            )
        })?;
        let began = Instant::now();
        if std::mem::take(&mut may_be_short) {
            round(kernel, &mut list, Workers::ALONE, &sink, TRIAL_ROUND);
        } else {
            let length = if monitor.is_watched() { WATCHED_ROUND } else { ROUND };
            round(kernel, &mut list, job.workers, &sink, length);
        }
        list.stripes
            .adapt(began.elapsed() * job.workers.size() as u32 / list.tasks.len().max(1) as u32);
        while list.front().is_some_and(|task| task.cursor.is_none())
            && let Some(Some(task)) = list.tasks.pop_front()
        {
            task.outcome?;
            found += task.found;
            result = result.into_iter().chain(task.output).reduce(&mut join);
        }
    }
    monitor.finish(found);
    Ok(result)
}
