//! The tasks of a run, in their order.
//!
//! Ranks say little about work: under rules, one range may hold an hour and the next nothing. So the length of
//! a task follows from how long the last one took, and a task that turns out too long gives most of its range
//! back. Threads always take the first range that is free. So they work near the front, and little waits in memory.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use num_bigint::BigUint;

use super::cursor::{Cursor, Terms};
use super::job::Job;
use super::scans::AnyScans;
use crate::base::error::{Error, Result};
use crate::base::sorted_map::SortedMap;

/// About how long a task should take, for each doubling of the threads.
const PACE: Duration = Duration::from_millis(2);
/// A task is at most so many times as long as the one before.
const GROWTH: u64 = 64;
/// The most tasks that have begun and are not yet collected, for each thread.
const TASKS: usize = 64;
/// The most representatives that wait for the consumer in one task, and for each thread.
pub(crate) const TASK_LOAD: usize = 1 << 16;
const THREAD_LOAD: usize = 1 << 18;

/// What a task has put aside: a segment with its length, or a fold's result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Output {
    pub(crate) ticket: usize,
    pub(crate) length: usize,
}

impl Output {
    /// A short segment may hold as much memory as a longer one. Each item takes so many `words`.
    pub(crate) fn load(self, words: usize) -> usize {
        (self.length * words).max(TASK_LOAD / 256)
    }
}

#[derive(Default)]
pub(crate) struct Task {
    /// Gone once its range is done, or has failed.
    pub(crate) cursor: Option<Cursor>,
    pub(crate) failure: Option<Error>,
    pub(crate) outputs: VecDeque<Output>,
    /// The load of all the outputs that it has made.
    pub(crate) load: usize,
    pub(crate) found: u64,
}

enum Entry {
    /// A range that nobody has begun, by its end.
    Free(BigUint),
    Begun(Box<Task>),
    /// A thread holds the task.
    Taken,
}

pub(crate) struct Schedule {
    /// By their first ranks.
    entries: SortedMap<BigUint, Entry>,
    /// The cursors that have no task, and how many there are in all.
    spare: Vec<Cursor>,
    cursors: usize,
    threads: usize,
    /// The length of the next task, and the least that is worth a seek.
    length: BigUint,
    shortest: BigUint,
    pub(crate) pace: Duration,
    /// The least time that a task has taken, which is about that of its seek.
    quickest: Duration,
    /// The time that all the cursors have worked.
    pub(crate) worked: Duration,
    end: BigUint,
}

impl Schedule {
    /// A schedule with its first cursor open, so that a run that cannot start fails here.
    pub(crate) fn new(scans: &dyn AnyScans, job: &Job<'_>) -> Result<(Self, Terms)> {
        let (threads, end) = (job.workers.size(), job.window.end.clone());
        let whole = &end - &job.window.start;
        let mut terms = Terms {
            shard: job.shard.clone(),
            detail: job.detail,
            limit: job.limit.shared_by(threads),
            item_words: job.item_words,
        };
        terms.shard.origin.clone_from(&job.window.start);
        if terms.shard.count > 1 {
            terms.shard.stripe = scans.stripe(&whole, terms.shard.count).max(1u8.into());
        }
        let shortest =
            if threads > 1 { scans.stripe(&whole, 1).max(1u8.into()) } else { whole.clone() };
        let mut schedule = Self {
            entries: SortedMap::new(),
            spare: Vec::new(),
            cursors: 0,
            threads,
            length: shortest.clone(),
            shortest,
            pace: PACE * (1 + threads.ilog2()),
            quickest: Duration::MAX,
            worked: Duration::ZERO,
            end: end.clone(),
        };
        if job.start < end {
            schedule.entries.insert(job.start.clone(), Entry::Free(end));
            schedule.spare.push(Cursor::open(scans, 0, &terms)?);
            schedule.cursors = 1;
        }
        Ok((schedule, terms))
    }

    pub(crate) fn is_done(&self) -> bool {
        self.entries.pairs().is_empty()
    }

    /// The first task that has work to do, with its key, unless too much waits already.
    pub(crate) fn take(
        &mut self,
        scans: &dyn AnyScans,
        terms: &Terms,
    ) -> Result<(BigUint, Box<Task>), Idle> {
        let (mut begun, mut load) = (0, 0);
        let has_cursor = !self.spare.is_empty() || self.cursors < self.threads;
        let mut first = None;
        for (place, (_, entry)) in self.entries.pairs().iter().enumerate() {
            match entry {
                // What comes before a failure is still wanted, and nothing after it.
                Entry::Begun(task) if task.failure.is_some() && first.is_some() => break,
                Entry::Begun(task) if task.failure.is_some() => return Err(Idle::Full),
                Entry::Begun(task) if task.cursor.is_some() => first = first.or(Some(place)),
                Entry::Free(_) if has_cursor => first = first.or(Some(place)),
                _ => {}
            }
            if let Entry::Begun(task) = entry {
                begun += 1;
                load += task.load;
            }
        }
        let place = first.ok_or(Idle::Starved)?;
        let (key, entry) = &self.entries.pairs()[place];
        let is_full = begun > TASKS * self.threads || load > THREAD_LOAD * self.threads;
        if is_full && place > 0 && matches!(entry, Entry::Free(_)) {
            return Err(Idle::Full);
        }
        let key = key.clone();
        let task = match std::mem::replace(self.entries.value_at(place), Entry::Taken) {
            Entry::Begun(task) => task,
            Entry::Free(end) => Box::new(self.begin(scans, terms, key.clone()..end)),
            Entry::Taken => Box::default(),
        };
        Ok((key, task))
    }

    fn begin(&mut self, scans: &dyn AnyScans, terms: &Terms, free: Range<BigUint>) -> Task {
        let cursor = self.spare.pop().map(Ok).unwrap_or_else(|| {
            self.cursors += 1;
            Cursor::open(scans, self.cursors - 1, terms)
        });
        match cursor {
            Ok(mut cursor) => {
                cursor.start(self.cut(scans, free));
                Task { cursor: Some(cursor), ..Task::default() }
            }
            Err(error) => Task { failure: Some(error), ..Task::default() },
        }
    }

    /// The start of `ranks`, of about the length of a task. The rest becomes free.
    fn cut(&mut self, scans: &dyn AnyScans, ranks: Range<BigUint>) -> Range<BigUint> {
        let far = &ranks.start + &self.length;
        if far >= ranks.end {
            return ranks;
        }
        let cut = scans.cut_within(&far - &self.length / 2u8..far);
        self.entries.insert(cut.clone(), Entry::Free(ranks.end));
        ranks.start..cut
    }

    /// Leaves `cursor` about what it can do in the time of a task, and at most half of what it has left. Tells
    /// whether that has freed some ranks.
    pub(crate) fn divide(&mut self, scans: &dyn AnyScans, cursor: &mut Cursor) -> bool {
        let position = cursor.position(scans);
        if position <= cursor.origin || &position + &self.shortest * 2u8 > *cursor.end() {
            return false;
        }
        let half = (cursor.end() - &position) / 2u8;
        self.length = self
            .paced(&position - &cursor.origin, cursor.spent, 0)
            .min(half)
            .max(self.shortest.clone());
        let kept = self.cut(scans, position..cursor.end().clone());
        cursor.start(kept);
        true
    }

    /// The length of a task, if that of `done` took this `time` and gave this `load`.
    fn paced(&self, done: BigUint, time: Duration, load: usize) -> BigUint {
        let by_time = 256 * self.pace.as_nanos() as u64 / (1 + time.as_nanos() as u64);
        let by_load = 256 * TASK_LOAD as u64 / 2 / (1 + load as u64);
        done * by_time.min(by_load).clamp(1, 256 * GROWTH) / 256u16
    }

    /// Ends `task` where its cursor is. Unless that `is_done`, the rest of its range becomes free.
    pub(crate) fn finish(&mut self, scans: &dyn AnyScans, task: &mut Task, is_done: bool) {
        let Some(cursor) = task.cursor.take() else { return };
        let (position, end) = (cursor.position(scans), cursor.end().clone());
        let done = position.clone().min(end.clone()) - &cursor.origin;
        // On thousands of sites a seek takes longer than the usual pace, and tasks would never grow.
        self.quickest = self.quickest.min(cursor.spent);
        let usual = PACE * (1 + self.threads.ilog2());
        self.pace = (8 * self.quickest).clamp(usual, 256 * usual);
        // The stub of a range says nothing about a full length.
        if !is_done || cursor.spent > self.pace || &done * 2u8 >= self.length {
            self.length = self.paced(done, cursor.spent, task.load).max(self.shortest.clone());
        }
        if position < end {
            self.entries.insert(position, Entry::Free(end));
        } else if position > end
            && let Ok(place) = self.entries.place_of(&end)
            && let (_, Entry::Free(next_end)) = &self.entries.pairs()[place]
        {
            let next_end = next_end.clone();
            self.entries.remove_at(place);
            if position < next_end {
                self.entries.insert(position, Entry::Free(next_end));
            }
        }
        self.spare.push(cursor);
    }

    pub(crate) fn put_back(&mut self, key: BigUint, task: Box<Task>) {
        self.entries.insert(key, Entry::Begun(task));
    }

    pub(crate) fn front(&mut self) -> Option<&mut Task> {
        self.entries.pairs().first()?;
        match self.entries.value_at(0) {
            Entry::Begun(task) => Some(task),
            _ => None,
        }
    }

    /// The first task, if it has ended, well or badly.
    pub(crate) fn pop_ended(&mut self) -> Option<Box<Task>> {
        self.front().filter(|task| task.cursor.is_none())?;
        match self.entries.remove_at(0) {
            Entry::Begun(task) => Some(task),
            _ => None,
        }
    }

    /// The rank that the first task has reached, and its slot if it is under way.
    pub(crate) fn position(&self, scans: &dyn AnyScans) -> (BigUint, Option<usize>) {
        match self.entries.pairs().first() {
            Some((_, Entry::Begun(task))) if let Some(cursor) = &task.cursor => {
                (cursor.position(scans).min(cursor.end().clone()), Some(cursor.slot))
            }
            Some((start, _)) => (start.clone(), None),
            None => (self.end.clone(), None),
        }
    }
}

/// Why a thread gets no task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Idle {
    /// The others hold all the ranks that are left.
    Starved,
    /// The front has to be collected first.
    Full,
}
