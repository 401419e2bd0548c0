//! Folding on all threads: each task is folded by itself, and the results are joined in order.

use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::job::Job;
use super::monitor::Monitor;
use super::round::{Round, Sink};
use super::scans::Access;
use super::schedule::Schedule;
use crate::base::error::Result;

/// Threads lose some time at the end of each round, so rounds are short only if someone may stop the run.
const WATCHED_ROUND: Duration = Duration::from_millis(40);
const ROUND: Duration = Duration::from_millis(250);
/// Threads that nobody asked for are started only for a run that outlasts this.
const TRIAL_ROUND: Duration = Duration::from_micros(500);

/// Runs `job` to its end, and returns the number of representatives. `join` is told the ticket of each result
/// in turn, and `rank_at` gives the rank of a representative in a slot.
pub(crate) fn reduce(
    Access { scans, shared }: Access<'_>,
    mut job: Job<'_>,
    sink: Sink<'_>,
    join: &mut dyn FnMut(usize),
    rank_at: &dyn Fn(usize, usize) -> Option<BigUint>,
) -> Result<u64> {
    let (mut schedule, terms) = Schedule::new(scans, &job)?;
    let mut monitor = Monitor::new(&mut job, &terms);
    let mut found = 0;
    let mut may_be_short = job.workers.optional;
    while !schedule.is_done() {
        let front = schedule.front();
        let in_hand = front.as_ref().map_or(0, |task| task.found);
        let unread = front
            .and_then(|task| task.cursor.as_ref())
            .and_then(|cursor| Some((cursor.slot, cursor.unread.clone().next()?)));
        monitor.poll(scans, Instant::now(), found + in_hand, &|| {
            let (rank, slot) = schedule.position(scans);
            (unread.and_then(|(slot, index)| rank_at(slot, index)).unwrap_or(rank), slot)
        })?;

        let is_trial = std::mem::take(&mut may_be_short);
        let length = match () {
            () if is_trial => TRIAL_ROUND,
            () if monitor.is_watched() => WATCHED_ROUND,
            () => ROUND,
        };
        let round = Round::new(&mut schedule, &terms, sink, length);
        match shared.filter(|_| !is_trial) {
            Some(shared) => job.workers.run(&mut || (), &|| round.work(shared)),
            None => round.work(scans),
        }

        while let Some(task) = schedule.pop_ended() {
            task.failure.map_or(Ok(()), Err)?;
            found += task.found;
            task.outputs.iter().for_each(|output| join(output.ticket));
        }
    }
    monitor.finish(found);
    Ok(found)
}
