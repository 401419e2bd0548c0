//! Folding on all threads: each stripe is folded by itself, and the results are joined in order.

use std::marker::PhantomData;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::Job;
use super::board::Board;
use super::crew::Crew;
use super::monitor::Monitor;
use super::round::{Sink, round};
use super::stream::first_unread;
use crate::base::error::Result;
use crate::sets::finite_set::FiniteSet;
use crate::sieve::kernel::Kernel;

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
pub(in crate::engines) fn reduce<
    S: FiniteSet,
    K: Kernel<Element = S::Element> + Sync + ?Sized,
    T: Send,
>(
    set: &S,
    kernel: &K,
    mut job: Job<'_>,
    fold: impl Fn(Option<T>, &K, &K::Segment, Range<usize>) -> T + Sync,
    mut join: impl FnMut(T, T) -> T,
) -> Result<Option<T>> {
    let mut board = Board::new(kernel, &job)?;
    let mut monitor = Monitor::new(&mut job);
    let sink = Fold { fold, result: PhantomData };
    let (mut result, mut found) = (None, 0);
    let mut may_be_short = job.crew.optional;
    while !board.tasks.is_empty() || board.open(kernel) {
        let in_hand = board.front().map_or(0, |task| task.found);
        monitor.poll(kernel, Instant::now(), found + in_hand, || {
            let (rank, scan) = board.position(kernel);
            let lane = board.tasks.front().and_then(|task| task.as_ref()?.lane.as_ref());
            (
                lane.and_then(|lane| first_unread(set, kernel, &lane.segment, &lane.unread))
                    .unwrap_or(rank),
                scan,
            )
        })?;
        let began = Instant::now();
        if std::mem::take(&mut may_be_short) {
            round(kernel, &mut board, &Crew::alone(), &sink, TRIAL_ROUND);
        } else {
            let length = if monitor.is_watched() { WATCHED_ROUND } else { ROUND };
            round(kernel, &mut board, &job.crew, &sink, length);
        }
        board
            .dealer
            .adapt(began.elapsed() * job.crew.size() as u32 / board.tasks.len().max(1) as u32);
        while board.front().is_some_and(|task| task.lane.is_none())
            && let Some(Some(task)) = board.tasks.pop_front()
        {
            task.outcome?;
            found += task.found;
            result = result.into_iter().chain(task.output).reduce(&mut join);
        }
    }
    monitor.finish(found);
    Ok(result)
}
