//! The stripes in hand, in their order.

use std::collections::VecDeque;
use std::ops::Range;

use num_bigint::BigUint;

use super::clock::ClockBudget;
use super::job::Job;
use super::shards::StripeQueue;
use crate::base::error::Result;
use crate::base::memory::Limit;
use crate::core::sieve::kernel::{Detail, Kernel};

/// A scan with its latest segment. It passes from one stripe to the next.
pub(crate) struct Cursor<Scan, Segment> {
    pub(crate) scan: Scan,
    pub(crate) segment: Segment,
    /// The representatives in `segment` that nobody has taken yet.
    pub(crate) unread: Range<usize>,
    pub(crate) clock: ClockBudget,
}

/// The work on one stripe, and what it has given so far.
pub(crate) struct Task<Scan, Segment, Output> {
    ranks: Range<BigUint>,
    sought: bool,
    /// Gone once the stripe is finished or has failed.
    pub(crate) cursor: Option<Box<Cursor<Scan, Segment>>>,
    pub(crate) outcome: Result<()>,
    pub(crate) output: Option<Output>,
    pub(crate) found: u64,
}

impl<Scan, Segment, Output> Task<Scan, Segment, Output> {
    /// Fills the cursor's segment. Returns false if the stripe has ended, well or badly.
    pub(crate) fn advance<K: Kernel<Scan = Scan, Segment = Segment> + ?Sized>(
        &mut self,
        kernel: &K,
    ) -> bool {
        let Some(cursor) = &mut self.cursor else { return false };
        if !std::mem::replace(&mut self.sought, true) {
            kernel.seek(&mut cursor.scan, self.ranks.clone());
        }
        let advanced = kernel.advance(&mut cursor.scan, &mut cursor.segment);
        let count = advanced.unwrap_or_else(|error| {
            self.outcome = Err(error);
            None
        });
        cursor.unread = 0..count.unwrap_or(0);
        count.is_some()
    }
}

pub(crate) struct TaskList<Scan, Segment, Output> {
    pub(crate) stripes: StripeQueue,
    /// A task is `None` while a thread holds it.
    pub(crate) tasks: VecDeque<Option<Task<Scan, Segment, Output>>>,
    spare: Vec<Box<Cursor<Scan, Segment>>>,
    unfinished: usize,
    pub(crate) detail: Detail,
    pub(crate) limit: Limit,
}

impl<Scan, Segment: Default, Output> TaskList<Scan, Segment, Output> {
    /// A task list with its first task open, so that a run that cannot start fails here.
    pub(crate) fn new<K: Kernel<Scan = Scan, Segment = Segment> + ?Sized>(
        kernel: &K,
        job: &Job<'_>,
    ) -> Result<Self> {
        let mut list = Self {
            stripes: StripeQueue::new(kernel, job),
            tasks: VecDeque::new(),
            spare: Vec::new(),
            unfinished: 0,
            detail: job.detail,
            limit: job.limit.shared_by(job.workers.size()),
        };
        list.open(kernel);
        match list.front() {
            Some(task) => task.outcome.clone().map(|()| list),
            None => Ok(list),
        }
    }

    /// Adds a task for the next stripe, if there is one.
    pub(crate) fn open<K: Kernel<Scan = Scan, Segment = Segment> + ?Sized>(
        &mut self,
        kernel: &K,
    ) -> bool {
        let Some(ranks) = self.stripes.next_stripe() else { return false };
        let new_cursor = || {
            let scan = self.limit.apply(|| kernel.scan(self.detail))?;
            Ok(Box::new(Cursor {
                scan,
                segment: Segment::default(),
                unread: 0..0,
                clock: ClockBudget::new(),
            }))
        };
        let (cursor, outcome) = match self.spare.pop().map_or_else(new_cursor, Ok) {
            Ok(cursor) => (Some(cursor), Ok(())),
            Err(error) => (None, Err(error)),
        };
        self.unfinished += 1;
        self.tasks.push_back(Some(Task {
            ranks,
            sought: false,
            cursor,
            outcome,
            output: None,
            found: 0,
        }));
        true
    }

    /// Takes back the cursor of the task at `place`, whose stripe has ended.
    pub(crate) fn close<K: Kernel<Scan = Scan> + ?Sized>(&mut self, kernel: &K, place: usize) {
        let Some(task) = &mut self.tasks[place] else { return };
        self.unfinished -= 1;
        if let Some(cursor) = task.cursor.take().filter(|_| task.outcome.is_ok()) {
            self.stripes.skip_to(kernel.position(&cursor.scan));
            self.spare.push(cursor);
        }
    }

    /// How many tasks hold a scan, which may be large.
    pub(crate) fn unfinished(&self) -> usize {
        self.unfinished
    }

    pub(crate) fn front(&mut self) -> Option<&mut Task<Scan, Segment, Output>> {
        self.tasks.front_mut()?.as_mut()
    }

    /// The rank that the first task has reached, and its scan if it is under way.
    pub(crate) fn position<K: Kernel<Scan = Scan> + ?Sized>(
        &self,
        kernel: &K,
    ) -> (BigUint, Option<&Scan>) {
        let Some(Some(task)) = self.tasks.front() else {
            return (self.stripes.position().clone(), None);
        };
        let Range { start, end } = task.ranks.clone();
        match &task.cursor {
            Some(cursor) if task.sought => {
                (kernel.position(&cursor.scan).clamp(start, end), Some(&cursor.scan))
            }
            Some(cursor) => (start, Some(&cursor.scan)),
            None => (end, None),
        }
    }
}
