//! A run and its options.

mod folding;
pub(crate) mod item;
pub(crate) mod owning;
pub(crate) mod plan;
mod reader;
mod start;
pub(crate) mod survivors;

use std::fmt;
use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use num_bigint::BigUint;

use super::driver::observers::Progress;
use super::driver::scans::{Share, share};
use super::driver::threads::Threads;
use super::engines::generic::Generic;
use super::sets::finite_set::{FiniteSet, rank_of_member};
use super::sieve::kind::Partition;
use super::sieve::{Element, Sieve};
use crate::base::error::Error;
use item::Class;
use plan::{Engine, Options};

const MAX_THREADS: usize = 1024;

/// A sieve about to run, from [`SieveExt::run`](crate::SieveExt::run). Set options, then start it with
/// [`count`](Self::count), [`iter`](Self::iter), [`to_vec`](Self::to_vec), [`fold`](Self::fold) or
/// [`fold_reduce`](Self::fold_reduce). `T` is the type of the items.
///
/// ```
/// use multisieve::{SieveExt, Torus};
///
/// let torus = Torus::new(4, 4)?;
/// let mut total = 0;
/// for index in 0..3 {
///     total += torus.run().shard(index, 3).threads(2).count()?;
/// }
/// assert_eq!(total, 4156);
/// # Ok::<(), multisieve::Error>(())
/// ```
///
/// # Errors
/// Before any work, a run reports a bad option, [`Error::Unsupported`] for options that do not go
/// together, [`Error::MemoryLimit`] and [`Error::NoEngine`]. On the way it can end with
/// [`Error::Stopped`], with [`Error::MemoryLimit`] for a huge class, or with proof that the sieve is
/// wrong: [`Error::LeavesSet`], [`Error::NotASymmetry`], [`Error::NotLayered`], [`Error::BrokenSet`].
#[must_use = "a run does nothing until it is counted, iterated or folded"]
pub struct Run<'a, S: Sieve, T = Element<S>> {
    sieve: &'a S,
    options: Options<'a>,
    share: Option<Share<Generic<'a, S>>>,
    item: PhantomData<fn() -> T>,
}

/// The options.
impl<'a, S: Sieve, T> Run<'a, S, T> {
    pub(crate) fn new(sieve: &'a S, origin: BigUint) -> Self {
        Self {
            sieve,
            options: Options { origin, ..Options::new() },
            share: None,
            item: PhantomData,
        }
    }

    /// Names the engine, instead of [`Engine::Auto`].
    pub fn engine(mut self, engine: Engine) -> Self {
        self.options.engine = engine;
        self
    }

    /// Hands out each representative as a [`Class`], with its size.
    pub fn with_sizes(self) -> Run<'a, S, Class<Element<S>>>
    where
        S::Kind: Partition,
    {
        Run { sieve: self.sieve, options: self.options, share: self.share, item: PhantomData }
    }

    /// Lets the run use every thread of the current rayon pool, if the moves are symmetries or there is a kernel.
    ///
    /// It then behaves as any call into rayon does. Without this call no pool is touched: a sieve with a
    /// kernel uses threads of its own where they pay, and any other stays on the calling thread, so it
    /// need not be `Sync`. The [manual](crate::manual::long_runs#threads) lists each case.
    pub fn parallel(mut self) -> Self
    where
        S: Sync,
    {
        self.options.threads = Threads::Pool;
        Self { share: Some(share), ..self }
    }

    /// Like [`parallel`](Self::parallel), with `count` threads, from 1 to 1,024. They come from the
    /// pool that the call is made in, if that has so many, and are otherwise started for the call.
    /// Without the feature `rayon` there is always one.
    pub fn threads(self, count: usize) -> Self
    where
        S: Sync,
    {
        let mut run = self.parallel();
        run.options.threads = Threads::Exactly(count);
        if !(1..=MAX_THREADS).contains(&count) {
            run.refuse(Error::out_of_range(
                "the number of threads",
                count,
                format_args!("from 1 to {MAX_THREADS}"),
            ));
        }
        run
    }

    /// Does part `index` of `count`, with `index` from 0.
    ///
    /// The parts are disjoint, and together the whole. They are the same on every machine
    /// and thread count. Each is ascending, but they interleave.
    pub fn shard(mut self, index: u64, count: u64) -> Self {
        self.options.shard.index = index;
        self.options.shard.count = count;
        if index >= count {
            self.refuse(Error::out_of_range(
                "the shard's index",
                index,
                format_args!("below the number of shards, {count}"),
            ));
        }
        self
    }

    /// Cuts the [shards](Self::shard) of a [`Colorings`](crate::Colorings) or a [`Torus`](crate::Torus) by a hash of the
    /// colors of the first `sites` sites, in place of their ranks. Under rules or a large group, only these shards
    /// divide the time. All parts of a job must use the same number; the [manual](crate::manual::long_runs#shards-by-sites)
    /// tells how to choose it.
    pub fn shard_sites(mut self, sites: usize) -> Self {
        self.options.shard.sites = Some(sites);
        self
    }

    /// Resumes with the first representative above `element`, which may be any element of the set.
    /// The segmented engine goes there directly.
    pub fn after(mut self, element: &Element<S>) -> Self {
        match rank_of_member::<_, BigUint>(self.sieve.set(), element) {
            Ok(rank) => self.options.resume = rank + 1u8,
            Err(error) => self.refuse(error),
        }
        self
    }

    /// Resumes at `rank`, such as the `next_rank` of [`Error::Stopped`]. It is at most the set's size.
    pub fn from_rank(mut self, rank: impl Into<BigUint>) -> Self {
        self.options.resume = rank.into();
        let size = self.sieve.set().size();
        if self.options.resume > size {
            self.refuse(Error::out_of_range(
                "the rank",
                &self.options.resume,
                format_args!("at most {size}"),
            ));
        }
        self
    }

    /// Calls `callback` on the calling thread, about 25 times a second and once at the end. If it
    /// breaks, the run ends with [`Error::Stopped`].
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use multisieve::{Error, SieveExt, Torus};
    ///
    /// let count = Torus::new(8, 8)?
    ///     .run()
    ///     .on_progress(|progress| match progress.found {
    ///         0..1_000_000 => ControlFlow::Continue(()),
    ///         _ => ControlFlow::Break(()),
    ///     })
    ///     .count();
    /// assert!(matches!(count, Err(Error::Stopped { found: 1_000_000.., .. })));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn on_progress(
        mut self,
        callback: impl FnMut(Progress) -> ControlFlow<()> + Send + 'a,
    ) -> Self {
        self.options.observers.callback = Some(Box::new(callback));
        self
    }

    /// Ends the run with [`Error::Stopped`] within about 100 ms of any thread setting `flag`.
    pub fn stop_when(mut self, flag: &'a AtomicBool) -> Self {
        self.options.observers.stop = Some(flag);
        self
    }

    pub(crate) fn sieve(&self) -> &'a S {
        self.sieve
    }

    /// Whether it will find every class.
    pub(crate) fn is_whole(&self) -> bool {
        self.options.shard.count == 1 && self.options.resume == BigUint::ZERO
    }

    pub(crate) fn refuse(&mut self, mistake: Error) {
        self.options.mistake.get_or_insert(mistake);
    }
}

impl<S: Sieve, T> fmt::Debug for Run<'_, S, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Options { engine, threads, shard, resume, .. } = &self.options;
        f.debug_struct("Run")
            .field("engine", engine)
            .field("threads", threads)
            .field("shard", shard)
            .field("from_rank", resume)
            .finish_non_exhaustive()
    }
}
