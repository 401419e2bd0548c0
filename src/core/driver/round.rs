//! One round: every thread takes tasks from the schedule until the time is up.
//!
//! No thread waits for another. One that finds no task leaves, and the others then end the round as soon as
//! the next one would have work for it.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::cursor::Terms;
use super::scans::{AnyScans, lock};
use super::schedule::{Idle, Output, Schedule, TASK_LOAD, Task};

/// A fold that each thread makes of its own tasks.
pub(crate) trait Folds: Sync {
    /// Adds some of the segment in `slot` to that slot's result.
    fn fold(&self, slot: usize, indices: Range<usize>);
    /// Takes the slot's result, if it has one, and returns its ticket.
    fn put_aside(&self, slot: usize) -> Option<usize>;
}

/// What becomes of a task's representatives.
#[derive(Clone, Copy)]
pub(crate) enum Sink<'a> {
    Count,
    Fold(&'a dyn Folds),
    /// Their segments wait for the consumer.
    Queue,
}

pub(crate) struct Round<'a> {
    schedule: Mutex<&'a mut Schedule>,
    terms: &'a Terms,
    sink: Sink<'a>,
    pace: Duration,
    deadline: Instant,
    is_over: AtomicBool,
    is_starved: AtomicBool,
}

impl<'a> Round<'a> {
    pub(crate) fn new(
        schedule: &'a mut Schedule,
        terms: &'a Terms,
        sink: Sink<'a>,
        length: Duration,
    ) -> Self {
        Self {
            pace: schedule.pace,
            schedule: Mutex::new(schedule),
            terms,
            sink,
            deadline: Instant::now() + length,
            is_over: false.into(),
            is_starved: false.into(),
        }
    }

    pub(crate) fn end(&self) {
        self.is_over.store(true, Relaxed);
    }

    /// One thread's part.
    pub(crate) fn work(&self, scans: &dyn AnyScans) {
        while !self.is_over.load(Relaxed) {
            let taken = lock(&self.schedule).take(scans, self.terms);
            match taken {
                Ok((key, mut task)) => {
                    let began = Instant::now();
                    self.work_on(scans, &mut task);
                    let mut schedule = lock(&self.schedule);
                    schedule.worked += began.elapsed();
                    schedule.put_back(key, task);
                }
                Err(Idle::Starved) => return self.is_starved.store(true, Relaxed),
                Err(Idle::Full) => return self.end(),
            }
        }
    }

    fn work_on(&self, scans: &dyn AnyScans, task: &mut Task) {
        let mut before = Instant::now();
        while let Some(cursor) = &mut task.cursor {
            if cursor.unread.is_empty() {
                match cursor.advance(scans, self.terms) {
                    Ok(true) => {}
                    Ok(false) => return self.finish(scans, task, true),
                    Err(error) => {
                        task.failure = Some(error);
                        task.cursor = None;
                        return self.end();
                    }
                }
            }

            // The sink is the user's code, and a representative may take it any time.
            let indices = match self.sink {
                Sink::Fold(_) => cursor.clock.grant(&mut cursor.unread),
                _ => std::mem::take(&mut cursor.unread),
            };
            task.found += indices.len() as u64;
            match self.sink {
                Sink::Fold(folds) if !indices.is_empty() => folds.fold(cursor.slot, indices),
                Sink::Queue if !indices.is_empty() => {
                    let output =
                        Output { ticket: scans.put_aside(cursor.slot), length: indices.len() };
                    task.load += output.load(self.terms.item_words);
                    task.outputs.push_back(output);
                }
                _ => {}
            }
            cursor.clock.tick();

            let now = Instant::now();
            cursor.spent += now - std::mem::replace(&mut before, now);
            if now >= self.deadline {
                self.end();
            }
            if cursor.unread.is_empty() {
                if task.load >= TASK_LOAD {
                    return self.finish(scans, task, false);
                }
                let is_starved = self.is_starved.load(Relaxed);
                let is_long = cursor.spent > if is_starved { self.pace / 4 } else { 3 * self.pace };
                if is_long && lock(&self.schedule).divide(scans, cursor) && is_starved {
                    self.end();
                }
            }
            if self.is_over.load(Relaxed) {
                return;
            }
        }
    }

    fn finish(&self, scans: &dyn AnyScans, task: &mut Task, is_done: bool) {
        if let (Sink::Fold(folds), Some(cursor)) = (self.sink, &task.cursor) {
            task.outputs
                .extend(folds.put_aside(cursor.slot).map(|ticket| Output { ticket, length: 0 }));
        }
        lock(&self.schedule).finish(scans, task, is_done);
        if self.is_starved.load(Relaxed) && !is_done {
            self.end();
        }
    }
}
