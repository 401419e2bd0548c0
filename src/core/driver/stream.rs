//! Representatives in ascending order, for a consumer on the calling thread.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::clock::ClockBudget;
use super::cursor::Terms;
use super::job::Job;
use super::monitor::Monitor;
use super::round::{Round, Sink};
use super::scans::{Access, AnyScans, Source};
use super::schedule::{Output, Schedule};
use super::threads::Workers;
use crate::base::error::{Error, Result};

/// The longest that the consumer waits for the threads.
const ROUND: Duration = Duration::from_millis(20);

/// The side of a stream that knows the types. It holds one segment.
pub(crate) trait Consumer {
    fn load(&mut self, source: Source);
    fn rank_at(&self, index: usize) -> Option<BigUint>;
    /// Only [`Stream::drain`] calls this.
    fn consume(&mut self, _indices: Range<usize>) -> Result<()> {
        Ok(())
    }
}

/// What has been found and is not yet handed out.
struct Outlet<'a> {
    /// The rest of the consumer's segment, and the segments after it.
    unread: Range<usize>,
    ready: VecDeque<Output>,
    /// The slot that the calling thread last worked in by itself.
    slot: Option<usize>,
    found: u64,
    monitor: Monitor<'a>,
    clock: ClockBudget,
}

pub(crate) struct Stream<'a> {
    schedule: Schedule,
    terms: Terms,
    workers: Workers,
    outlet: Outlet<'a>,
    /// What ends the run, once all before it has been handed out.
    failure: Option<Error>,
    has_ended: bool,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(scans: &dyn AnyScans, mut job: Job<'a>) -> Result<Self> {
        let (schedule, terms) = Schedule::new(scans, &job)?;
        let monitor = Monitor::new(&mut job, &terms);
        Ok(Self {
            schedule,
            terms,
            workers: job.workers,
            outlet: Outlet {
                unread: 0..0,
                ready: VecDeque::new(),
                slot: None,
                found: 0,
                monitor,
                clock: ClockBudget::new(),
            },
            failure: None,
            has_ended: false,
        })
    }

    /// The indices of the next representatives in the consumer's segment. They are empty at the end, and after
    /// an error. Threads work only during this call.
    pub(crate) fn refill(
        &mut self,
        access: Access<'_>,
        consumer: &mut dyn Consumer,
    ) -> Result<Range<usize>> {
        // If the kernel or a callback panics, the stream stays ended.
        if std::mem::replace(&mut self.has_ended, true) {
            return Ok(0..0);
        }
        loop {
            if let Some(indices) = self.outlet.next(access.scans, consumer)? {
                self.has_ended = false;
                return Ok(indices);
            }
            if !self.fetch(access, consumer)? {
                return Ok(0..0);
            }
        }
    }

    /// Lets the consumer consume all that is left. The other threads go on meanwhile.
    pub(crate) fn drain(&mut self, access: Access<'_>, consumer: &mut dyn Consumer) -> Result<()> {
        if std::mem::replace(&mut self.has_ended, true) {
            return Ok(());
        }
        loop {
            match access.shared.filter(|_| {
                !self.outlet.ready.is_empty() && self.failure.is_none() && !self.schedule.is_done()
            }) {
                Some(shared) => {
                    let (round, mut outcome) =
                        (Round::new(&mut self.schedule, &self.terms, Sink::Queue, ROUND), Ok(()));
                    let mut consume = || {
                        outcome =
                            self.outlet.empty(access.scans, consumer).inspect_err(|_| round.end())
                    };
                    self.workers.run(&mut consume, &|| round.work(shared));
                    outcome?;
                    self.collect();
                }
                None => {
                    self.outlet.empty(access.scans, consumer)?;
                    if !self.fetch(access, consumer)? {
                        return Ok(());
                    }
                }
            }
        }
    }

    /// Takes one step toward the next segment. Returns false at the end of the run.
    fn fetch(
        &mut self,
        Access { scans, shared }: Access<'_>,
        consumer: &mut dyn Consumer,
    ) -> Result<bool> {
        self.failure.take().map_or(Ok(()), Err)?;
        if self.schedule.is_done() {
            self.outlet.monitor.finish(self.outlet.found);
            return Ok(false);
        }
        let shared = shared.filter(|_| self.threads_pay());
        let Outlet { monitor, clock, found, .. } = &mut self.outlet;
        if monitor.is_watched() {
            monitor.poll(scans, Instant::now(), *found, &|| self.schedule.position(scans))?;
            clock.charge_call();
        }
        match shared {
            Some(shared) => {
                let round = Round::new(&mut self.schedule, &self.terms, Sink::Queue, ROUND);
                self.workers.run(&mut || (), &|| round.work(shared));
                self.collect();
            }
            None => self.advance_alone(scans, consumer)?,
        }
        Ok(true)
    }

    /// Handing a representative from one core to another takes about as long as a fast kernel needs
    /// to find it, so threads are called only once the kernel has proved slower than that.
    fn threads_pay(&self) -> bool {
        let is_slow =
            self.schedule.worked > Duration::from_nanos(2_000_000 + 10 * self.outlet.found);
        self.workers.size() > 1 && (!self.workers.optional || is_slow)
    }

    /// Moves the segments at the front of the schedule to the outlet.
    fn collect(&mut self) {
        while self.failure.is_none()
            && let Some(task) = self.schedule.pop_ended()
        {
            self.outlet.ready.extend(task.outputs);
            self.failure = task.failure;
        }
        if let Some(task) = self.schedule.front().filter(|_| self.failure.is_none()) {
            self.outlet.ready.append(&mut task.outputs);
        }
    }

    fn advance_alone(&mut self, scans: &dyn AnyScans, consumer: &mut dyn Consumer) -> Result<()> {
        if self.schedule.front().is_none()
            && let Ok((key, task)) = self.schedule.take(scans, &self.terms)
        {
            self.schedule.put_back(key, task);
        }
        if let Some(cursor) = self.schedule.front().and_then(|task| task.cursor.as_mut()) {
            let began = (self.workers.size() > 1).then(Instant::now);
            let goes_on = cursor.advance(scans, &self.terms)?;
            let took = began.map_or(Duration::ZERO, |began| began.elapsed());
            cursor.spent += took;
            if goes_on {
                consumer.load(Source::Slot(cursor.slot));
                self.outlet.unread = std::mem::take(&mut cursor.unread);
                self.outlet.slot = Some(cursor.slot);
                self.schedule.worked += took;
                return Ok(());
            }
            if let Ok((key, mut task)) = self.schedule.take(scans, &self.terms) {
                self.schedule.finish(scans, &mut task, true);
                self.schedule.put_back(key, task);
            }
        }
        self.collect();
        Ok(())
    }
}

impl Outlet<'_> {
    /// The next indices in the consumer's segment, or `None` if nothing is ready.
    fn next(
        &mut self,
        scans: &dyn AnyScans,
        consumer: &mut dyn Consumer,
    ) -> Result<Option<Range<usize>>> {
        if self.unread.is_empty() {
            let Some(Output { ticket, length }) = self.ready.pop_front() else { return Ok(None) };
            consumer.load(Source::Ticket(ticket));
            self.unread = 0..length;
        }
        let indices = if self.monitor.is_watched() {
            if let Some(now) = self.clock.tick() {
                let position =
                    || (consumer.rank_at(self.unread.start).unwrap_or_default(), self.slot);
                self.monitor.poll(scans, now, self.found, &position)?;
            }
            self.clock.grant(&mut self.unread)
        } else {
            std::mem::take(&mut self.unread)
        };
        self.found += indices.len() as u64;
        Ok(Some(indices))
    }

    fn empty(&mut self, scans: &dyn AnyScans, consumer: &mut dyn Consumer) -> Result<()> {
        while let Some(indices) = self.next(scans, consumer)? {
            consumer.consume(indices)?;
        }
        Ok(())
    }
}
