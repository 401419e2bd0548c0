//! The threads of a run. This is the only file that knows about rayon.
//!
//! A call into rayon can wait for a blocked pool, and runs other jobs while it waits. So a run uses
//! a pool only if it was asked to. Otherwise it starts scoped threads, which need no pool and end
//! with each round.

use std::cell::Cell;
use std::thread::Builder;

use crate::base::error::{Error, Result};

thread_local! {
    /// Whether this thread is sharing a round with others.
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
}

/// How many threads the user asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Threads {
    /// One for each core, where they pay.
    Auto,
    /// Those of the current pool.
    Pool,
    Exactly(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Workers {
    size: usize,
    /// Whether the user left it to us to decide if threads pay.
    pub(crate) optional: bool,
    are_pooled: bool,
}

impl Workers {
    pub(crate) fn new(threads: Threads) -> Result<Self> {
        let (size, are_pooled) = match (threads, pool::surrounding_size()) {
            _ if cfg!(not(feature = "rayon")) => (1, false),
            (Threads::Exactly(1), _) => (1, false),
            // Whoever made this thread has divided the cores already.
            (Threads::Auto, around) if around.is_some() || IS_WORKER.get() => (1, false),
            (Threads::Auto, _) => (cores(), false),
            (Threads::Pool, around) => (around.unwrap_or_else(pool::global_size), true),
            (Threads::Exactly(size), Some(around)) if size <= around => (size, true),
            (Threads::Exactly(size), _) => {
                check_that_threads_start(size)?;
                (size, false)
            }
        };
        Ok(Self { size, optional: threads == Threads::Auto, are_pooled })
    }

    pub(crate) fn size(self) -> usize {
        self.size
    }

    /// Runs `work` once on each thread. The calling one does `first` before that. A panic is raised here once
    /// all have returned.
    pub(crate) fn run(self, first: &mut dyn FnMut(), work: &(dyn Fn() + Sync)) {
        if self.size == 1 {
            first();
            return work();
        }
        let shared = || as_worker(&mut || work());
        let mut own = || {
            as_worker(&mut || {
                first();
                work();
            })
        };
        let run = if self.are_pooled { pool::run } else { run_scoped };
        run(self.size, &mut own, &shared);
    }
}

/// Clusters set `RAYON_NUM_THREADS` to keep a program to its share of a node.
fn cores() -> usize {
    let allowed = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
    let present = || std::thread::available_parallelism().map_or(1, usize::from);
    allowed.filter(|&count| count > 0).unwrap_or_else(present)
}

fn check_that_threads_start(size: usize) -> Result<()> {
    let trial = Builder::new().spawn(|| ()).map_err(|cause| {
        Error::unsupported(format!("cannot start {size} threads: {cause}. Ask for one"))
    })?;
    let _ = trial.join();
    Ok(())
}

fn as_worker(work: &mut dyn FnMut()) {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_WORKER.set(self.0);
        }
    }
    let _restore = Restore(IS_WORKER.replace(true));
    work();
}

/// The work of a thread that cannot start falls to the others.
fn run_scoped(size: usize, own: &mut dyn FnMut(), work: &(dyn Fn() + Sync)) {
    std::thread::scope(|scope| {
        let spawn = |_| Builder::new().spawn_scoped(scope, work).ok();
        let helpers = Vec::from_iter((1..size).map_while(spawn));
        own();
        for helper in helpers {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    });
}

#[cfg(feature = "rayon")]
mod pool {
    use std::error::Error;
    use std::sync::LazyLock;

    use crate::base::memory::Limit;

    /// The threads of the pool that this thread belongs to. Asking starts no pool.
    pub(crate) fn surrounding_size() -> Option<usize> {
        rayon::current_thread_index().map(|_| rayon::current_num_threads())
    }

    /// It is 1 if the pool cannot start, where rayon itself would panic.
    pub(crate) fn global_size() -> usize {
        static SIZE: LazyLock<usize> =
            LazyLock::new(|| match rayon::ThreadPoolBuilder::new().build_global() {
                Err(refusal) if refusal.source().is_some() => 1,
                // Someone else may have tried and failed.
                _ => std::panic::catch_unwind(rayon::current_num_threads).unwrap_or(1),
            });
        *SIZE
    }

    pub(crate) fn run(size: usize, own: &mut dyn FnMut(), work: &(dyn Fn() + Sync)) {
        // The jobs that this thread takes up while it waits must not inherit its memory limit.
        let limit = Limit::current();
        Limit::DEFAULT.apply(|| {
            rayon::in_place_scope(|scope| {
                (1..size).for_each(|_| scope.spawn(|_| work()));
                limit.apply(own);
            });
        });
    }
}

#[cfg(not(feature = "rayon"))]
mod pool {
    pub(crate) fn surrounding_size() -> Option<usize> {
        None
    }

    pub(crate) fn global_size() -> usize {
        1
    }

    pub(crate) fn run(_: usize, own: &mut dyn FnMut(), _: &(dyn Fn() + Sync)) {
        own();
    }
}
