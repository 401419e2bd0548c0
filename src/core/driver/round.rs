//! One round: every thread takes tasks from the task list until the time is up.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::tasks::{Task, TaskList};
use super::threads::Workers;
use crate::base::memory::Limit;
use crate::core::sieve::kernel::{Detail, Kernel};

/// What becomes of a task's representatives.
pub(crate) trait Sink<K: Kernel + ?Sized>: Sync {
    type Output: Send;

    /// How many tasks, for each thread, may be on the task list.
    const TASKS: usize;

    /// Whether a segment may be taken a part at a time.
    const DIVISIBLE: bool;

    fn take(
        &self,
        kernel: &K,
        output: Option<Self::Output>,
        segment: &mut K::Segment,
        indices: Range<usize>,
    ) -> Self::Output;

    /// Whether the task must wait until its output has been collected.
    fn is_full(_output: &Self::Output) -> bool {
        false
    }
}

type TasksFor<K, S> = TaskList<<K as Kernel>::Scan, <K as Kernel>::Segment, <S as Sink<K>>::Output>;
type TaskFor<K, S> = Task<<K as Kernel>::Scan, <K as Kernel>::Segment, <S as Sink<K>>::Output>;

/// It ends after `length`, or sooner if the task list is full.
pub(crate) fn round<K: Kernel + Sync + ?Sized, S: Sink<K>>(
    kernel: &K,
    list: &mut TasksFor<K, S>,
    workers: Workers,
    sink: &S,
    length: Duration,
) {
    let deadline = Instant::now() + length;
    let (limit, detail) = (list.limit, list.detail);
    // With the task list goes the place of the first task that this round has not looked at.
    let shared = Mutex::new((list, 0));
    workers.run(&|| {
        loop {
            let Some((place, mut task)) = claim::<K, S>(kernel, &mut lock(&shared), workers.size())
            else {
                return;
            };
            let ended = work(kernel, &mut task, sink, detail, limit, deadline);
            let (list, _) = &mut *lock(&shared);
            list.tasks[place] = Some(task);
            if ended {
                list.close(kernel, place);
            }
            if Instant::now() >= deadline {
                return;
            }
        }
    });
}

/// A poisoned lock means a panic, which the round raises anyway.
fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn claim<K: Kernel + ?Sized, S: Sink<K>>(
    kernel: &K,
    (list, next): &mut (&mut TasksFor<K, S>, usize),
    threads: usize,
) -> Option<(usize, TaskFor<K, S>)> {
    while *next < list.tasks.len()
        || (*next < S::TASKS * threads && list.unfinished() < threads && list.open(kernel))
    {
        let place = *next;
        *next += 1;
        let has_work = |task: &mut TaskFor<K, S>| {
            task.cursor.is_some() && !task.output.as_ref().is_some_and(S::is_full)
        };
        if let Some(task) = list.tasks[place].take_if(has_work) {
            return Some((place, task));
        }
    }
    None
}

/// Works on `task` until it must pause, or until its stripe ends, and tells whether it has ended.
fn work<K: Kernel + ?Sized, S: Sink<K>>(
    kernel: &K,
    task: &mut TaskFor<K, S>,
    sink: &S,
    detail: Detail,
    limit: Limit,
    deadline: Instant,
) -> bool {
    while let Some(cursor) = &mut task.cursor {
        if cursor.unread.is_empty() {
            if task.output.as_ref().is_some_and(S::is_full)
                || cursor.clock.tick().is_some_and(|now| now >= deadline)
            {
                return false;
            }
            cursor.clock.charge_call();
            // The sink is the user's code, and may run other people's jobs.
            if !limit.apply(|| task.advance(kernel)) {
                break;
            }
            continue;
        }
        let indices = if !S::DIVISIBLE || detail == Detail::Count {
            std::mem::take(&mut cursor.unread)
        } else {
            cursor.clock.grant(&mut cursor.unread)
        };
        task.found += indices.len() as u64;
        task.output = Some(sink.take(kernel, task.output.take(), &mut cursor.segment, indices));
        if cursor.clock.tick().is_some_and(|now| now >= deadline) {
            return false;
        }
    }
    true
}
