//! The threads of a run. This is the only file that knows about rayon.
//!
//! Rayon has two habits that can hang a program. A scope waits for every job that it spawned, even
//! if no thread is free to start one. And a pool's thread that waits takes up other jobs meanwhile,
//! on top of whatever lock or memory limit it holds. So a run that was not asked to use a pool, and
//! is not in one, starts threads of its own; and no thread takes up a stranger's job while it waits.

/// How many threads the user asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engines) enum Threads {
    /// As many as the current pool has, where they pay.
    Auto,
    All,
    Exactly(usize),
}

#[derive(Debug)]
pub(in crate::engines) struct Workers {
    size: usize,
    /// Whether the user left it to us to decide if threads pay.
    pub(super) optional: bool,
    /// Our own pool, unless the current one serves. It is set once we have tried to start it.
    #[cfg(feature = "rayon")]
    own: Option<std::sync::OnceLock<Option<rayon::ThreadPool>>>,
}

impl Workers {
    pub(super) fn alone() -> Self {
        Self {
            size: 1,
            optional: false,
            #[cfg(feature = "rayon")]
            own: None,
        }
    }

    pub(in crate::engines) fn size(&self) -> usize {
        self.size
    }
}

#[cfg(not(feature = "rayon"))]
impl Workers {
    pub(in crate::engines) fn new(_: Threads) -> crate::base::error::Result<Self> {
        Ok(Self::alone())
    }

    pub(super) fn run(&self, work: &(dyn Fn() + Sync)) {
        work();
    }
}

#[cfg(feature = "rayon")]
mod with_rayon {
    use std::error::Error as _;
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::sync::{LazyLock, OnceLock};
    use std::time::{Duration, Instant};

    use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

    use super::{Threads, Workers};
    use crate::base::error::{Error, Result};

    impl Workers {
        pub(in crate::engines) fn new(threads: Threads) -> Result<Self> {
            let (size, own) = match threads {
                Threads::Exactly(1) => return Ok(Self::alone()),
                Threads::Auto => (current_size(), (!is_in_pool()).then(OnceLock::new)),
                Threads::All => (current_size(), None),
                Threads::Exactly(size) if size <= current_size() => (size, None),
                Threads::Exactly(size) => {
                    let refusal = |cause| {
                        Error::unsupported(format!(
                            "cannot start {size} threads: {cause}. Ask for fewer"
                        ))
                    };
                    (size, Some(Some(helpers(size).map_err(refusal)?).into()))
                }
            };
            Ok(Self { size, optional: threads == Threads::Auto, own })
        }

        /// Runs `work` once on each thread, the calling one included. A panic is raised here once
        /// all have returned.
        pub(in crate::engines::driver) fn run(&self, work: &(dyn Fn() + Sync)) {
            if self.size == 1 {
                return work();
            }
            let busy = AtomicUsize::new(self.size - 1);
            match self.own.as_ref().map(|own| own.get_or_init(|| helpers(self.size).ok())) {
                Some(Some(pool)) => pool.in_place_scope(|scope| spread(scope, work, &busy, false)),
                Some(None) => work(),
                None => rayon::in_place_scope(|scope| spread(scope, work, &busy, true)),
            }
        }
    }

    fn is_in_pool() -> bool {
        rayon::current_thread_index().is_some()
    }

    /// The threads of the current pool, or 1 if it cannot start. Rayon itself would panic then.
    fn current_size() -> usize {
        static GLOBAL: LazyLock<usize> =
            LazyLock::new(|| match ThreadPoolBuilder::new().build_global() {
                Err(refusal) if refusal.source().is_some() => 1,
                // Someone else may have tried and failed.
                _ => std::panic::catch_unwind(rayon::current_num_threads).unwrap_or(1),
            });
        if is_in_pool() { rayon::current_num_threads() } else { *GLOBAL }
    }

    /// A pool that makes `size` threads with the calling one.
    fn helpers(size: usize) -> Result<ThreadPool, ThreadPoolBuildError> {
        ThreadPoolBuilder::new().num_threads(size - 1).build()
    }

    /// Runs `work` here and in as many jobs as are `busy`, and waits for those.
    fn spread<'a>(
        scope: &rayon::Scope<'a>,
        work: &'a (dyn Fn() + Sync),
        busy: &'a AtomicUsize,
        is_current_pool: bool,
    ) {
        struct Leave<'a>(&'a AtomicUsize);
        impl Drop for Leave<'_> {
            fn drop(&mut self) {
                self.0.fetch_sub(1, Ordering::Release);
            }
        }
        let jobs = busy.load(Ordering::Relaxed);
        for _ in 0..jobs {
            scope.spawn(move |_| {
                let _leave = Leave(busy);
                work();
            });
        }
        work();
        if !is_in_pool() {
            return;
        }
        // Our jobs are the newest in this thread's queue. Thieves take the oldest first, so if one
        // of ours is gone, no stranger's job lies beneath the rest.
        let ran_here = |_: &usize| rayon::yield_local() == Some(rayon::Yield::Executed);
        if !is_current_pool || (0..jobs).take_while(ran_here).count() < jobs {
            wait_idly(busy);
        }
    }

    /// Waits without taking up jobs. It polls, since waking this thread could put the other to sleep
    /// just before it tells the scope that it has finished.
    fn wait_idly(busy: &AtomicUsize) {
        const MOMENT: Duration = Duration::from_micros(50);
        let began = Instant::now();
        while busy.load(Ordering::Acquire) > 0 {
            std::thread::sleep(MOMENT.max(began.elapsed() / 8).min(20 * MOMENT));
        }
        std::thread::sleep(MOMENT);
    }
}
