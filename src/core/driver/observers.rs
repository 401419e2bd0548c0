//! Those who watch a run, and what they are told.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// How far a run has come, as told to [`Run::on_progress`](crate::Run::on_progress).
///
/// `done` is an estimate of the work, made to grow evenly with time. It never falls, and it equals
/// `total` in the last report of a finished run and in no other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Progress {
    /// The work done.
    pub done: u64,
    /// The work in all, in the same arbitrary unit.
    pub total: u64,
    /// The representatives found so far.
    pub found: u64,
    /// The time since the run began.
    pub elapsed: Duration,
    pub(crate) left: Option<Duration>,
}

impl Progress {
    /// An estimate of the time left, or `None` while there is none that can be trusted. `done` then stands still.
    #[must_use]
    pub fn remaining(&self) -> Option<Duration> {
        self.left
    }
}

type Callback<'a> = Box<dyn FnMut(Progress) -> ControlFlow<()> + Send + 'a>;

/// Those who watch a run.
#[derive(Default)]
pub(crate) struct Observers<'a> {
    pub(crate) callback: Option<Callback<'a>>,
    pub(crate) stop: Option<&'a AtomicBool>,
}
