//! Representatives in ascending order, for a consumer on the calling thread.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::clock::ClockBudget;
use super::job::Job;
use super::monitor::Monitor;
use super::round::{Sink, round};
use super::tasks::TaskList;
use super::threads::Workers;
use crate::base::error::Result;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::kernel::{Detail, Kernel};

/// The longest that the consumer waits for the threads.
const ROUND: Duration = Duration::from_millis(20);

/// A kernel that threads can share.
pub(crate) type Shared<'k, K> = dyn Kernel<
        Element = <K as Kernel>::Element,
        Scan = <K as Kernel>::Scan,
        Segment = <K as Kernel>::Segment,
    > + Sync
    + 'k;

/// Proof that `K` is `Sync`, which can be kept where that bound is out of sight.
pub(crate) type Share<K> = for<'k> fn(&'k K) -> &'k Shared<'k, K>;

pub(crate) fn share<K: Kernel + Sync>(kernel: &K) -> &Shared<'_, K> {
    kernel
}

/// Segments that threads have made ahead of the consumer, each with its length.
struct Queue<Segment> {
    segments: VecDeque<(Segment, usize)>,
    waiting: usize,
}

struct Enqueue;

impl<K: Kernel + ?Sized> Sink<K> for Enqueue {
    type Output = Queue<K::Segment>;
    const TASKS: usize = 8;
    const DIVISIBLE: bool = false;

    fn take(
        &self,
        _: &K,
        queue: Option<Self::Output>,
        segment: &mut K::Segment,
        indices: Range<usize>,
    ) -> Self::Output {
        let mut queue = queue.unwrap_or(Queue { segments: VecDeque::new(), waiting: 0 });
        queue.segments.push_back((std::mem::take(segment), indices.len()));
        queue.waiting += indices.len();
        queue
    }

    fn is_full(queue: &Self::Output) -> bool {
        queue.waiting >= 1 << 15 || queue.segments.len() >= 256
    }
}

pub(crate) struct Stream<'a, S, K: Kernel> {
    set: &'a S,
    pub(crate) kernel: K,
    /// The segment into which [`refill`](Self::refill) points.
    pub(crate) segment: K::Segment,
    unread: Range<usize>,
    found: u64,
    list: TaskList<K::Scan, K::Segment, Queue<K::Segment>>,
    share: Option<Share<K>>,
    workers: Workers,
    /// The time that the kernel has had on the calling thread.
    time_alone: Duration,
    monitor: Monitor<'a, K::Scan>,
    clock: ClockBudget,
    ended: bool,
}

impl<'a, S: FiniteSet, K: Kernel<Element = S::Element>> Stream<'a, S, K> {
    pub(crate) fn new(
        set: &'a S,
        kernel: K,
        share: Option<Share<K>>,
        mut job: Job<'a>,
    ) -> Result<Self> {
        Ok(Self {
            set,
            list: TaskList::new(&kernel, &job)?,
            kernel,
            segment: K::Segment::default(),
            unread: 0..0,
            found: 0,
            share: share.filter(|_| job.workers.size() > 1),
            time_alone: Duration::ZERO,
            monitor: Monitor::new(&mut job),
            workers: job.workers,
            clock: ClockBudget::new(),
            ended: false,
        })
    }

    /// The indices in `segment` of the next representatives. They are empty at the end, and after an
    /// error.
    pub(crate) fn refill(&mut self) -> Result<Range<usize>> {
        if self.ended {
            return Ok(0..0);
        }
        // If the kernel or a callback panics, the stream stays ended.
        self.ended = true;
        let indices = self.next_indices()?;
        self.ended = indices.is_empty();
        self.found += indices.len() as u64;
        Ok(indices)
    }

    fn next_indices(&mut self) -> Result<Range<usize>> {
        while self.unread.is_empty() {
            if self.list.tasks.is_empty() && !self.list.open(&self.kernel) {
                self.monitor.finish(self.found);
                return Ok(0..0);
            }
            self.fetch()?;
        }
        if !self.monitor.is_watched() || self.list.detail == Detail::Count {
            return Ok(std::mem::take(&mut self.unread));
        }
        self.poll(false)?;
        Ok(self.clock.grant(&mut self.unread))
    }

    /// Takes one step toward the first task's next segment.
    fn fetch(&mut self) -> Result<()> {
        let Some(task) = self.list.front() else { return Ok(()) };
        if let Some(queue) = &mut task.output
            && let Some((segment, length)) = queue.segments.pop_front()
        {
            queue.waiting -= length;
            (self.segment, self.unread) = (segment, 0..length);
            return Ok(());
        }
        if task.cursor.is_none() {
            let outcome = task.outcome.clone();
            self.list.tasks.pop_front();
            return outcome;
        }
        let shared = self.share.filter(|_| self.threads_pay());
        self.clock.charge_call();
        self.poll(shared.is_some())?;
        match shared {
            Some(share) => {
                round(share(&self.kernel), &mut self.list, self.workers, &Enqueue, ROUND)
            }
            None => self.advance_alone(),
        }
        Ok(())
    }

    /// Handing a representative from one core to another takes about as long as a fast kernel needs
    /// to find it, so threads are called only once the kernel has proved slower than that.
    fn threads_pay(&self) -> bool {
        !self.workers.optional
            || self.time_alone > Duration::from_nanos(2_000_000 + 10 * self.found)
    }

    fn advance_alone(&mut self) {
        let began = self.share.map(|_| Instant::now());
        let limit = self.list.limit;
        let Some(task) = self.list.front() else { return };
        if !limit.apply(|| task.advance(&self.kernel)) {
            self.list.close(&self.kernel, 0);
        } else if let Some(cursor) = &mut task.cursor {
            std::mem::swap(&mut self.segment, &mut cursor.segment);
            self.unread = std::mem::take(&mut cursor.unread);
        }
        self.time_alone += began.map_or(Duration::ZERO, |began| began.elapsed());
    }

    fn poll(&mut self, now: bool) -> Result<()> {
        if !self.monitor.is_watched() {
            return Ok(());
        }
        let Some(now) = self.clock.tick().or_else(|| now.then(Instant::now)) else { return Ok(()) };
        self.monitor.poll(&self.kernel, now, self.found, || {
            let (rank, scan) = self.list.position(&self.kernel);
            (
                first_unread(self.set, &self.kernel, &self.segment, &self.unread).unwrap_or(rank),
                scan,
            )
        })
    }
}

/// The rank of the first representative in `unread`, if there is one.
pub(crate) fn first_unread<S: FiniteSet, K: Kernel<Element = S::Element> + ?Sized>(
    set: &S,
    kernel: &K,
    segment: &K::Segment,
    unread: &Range<usize>,
) -> Option<BigUint> {
    set.wide_rank(&kernel.element(segment, unread.clone().next()?))
}
