//! Choosing the engine.

use std::ops::Range;

use num_bigint::BigUint;

use crate::base::error::{Error, Result};
use crate::base::memory::Limit;
use crate::core::driver::job::Job;
use crate::core::driver::observers::Observers;
use crate::core::driver::threads::{Threads, Workers};
use crate::core::engines::algorithm_1::Outline;
use crate::core::engines::generic::{Generic, Method};
use crate::core::sets::finite_set::{FiniteSet, Internal};
use crate::core::sieve::Sieve;
use crate::core::sieve::kernel::Detail;
use crate::core::sieve::kind::Meaning;
use crate::core::sieve::shard::Shard;

/// Below this many elements, waking threads takes about as long as the work.
const WORTH_THREADS: u32 = 1 << 22;

/// How to sieve. Every engine gives the same representatives in the same order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The sieve's own kernel if it has one, else the bitmap. Symmetries go to the segmented engine
    /// if the bitmap does not fit, or if the run is sharded or resumed.
    #[default]
    Auto,
    /// The paper's algorithm: one bit an element. Under symmetries it uses threads if asked to. One-way
    /// moves take a union-find table instead. It has no shards, and it resumes by redoing the earlier work.
    Bitmap,
    /// Ranges of the set, one at a time, in little memory. It runs the sieve's own kernel or, for
    /// any symmetries, a search that holds one class a thread.
    Segmented,
}

/// The user's choices for a run.
pub(crate) struct Options<'a> {
    pub(crate) engine: Engine,
    pub(crate) threads: Threads,
    pub(crate) shard: Shard,
    /// The first rank of the problem, from which shards are counted.
    pub(crate) origin: BigUint,
    pub(crate) resume: BigUint,
    pub(crate) observers: Observers<'a>,
    /// The first bad choice, which is reported when the run starts.
    pub(crate) mistake: Option<Error>,
}

pub(crate) enum Chosen<Tuned, Generic> {
    Tuned(Tuned),
    Generic(Generic),
}

impl<'a> Options<'a> {
    pub(crate) fn new() -> Self {
        Self {
            engine: Engine::Auto,
            threads: Threads::Auto,
            shard: Shard::WHOLE,
            origin: BigUint::ZERO,
            resume: BigUint::ZERO,
            observers: Observers::default(),
            mistake: None,
        }
    }

    /// Picks the engine. `tuned` asks the sieve for its kernel, and `is_sync` tells whether its
    /// generators may be called from other threads.
    pub(crate) fn plan<S: Sieve, K>(
        mut self,
        sieve: &'a S,
        tuned: impl FnOnce() -> Result<Option<K>>,
        detail: Detail,
        is_sync: bool,
    ) -> Result<(Chosen<K, Generic<'a, S>>, Job<'a>)> {
        if let Some(mistake) = self.mistake.take() {
            return Err(mistake);
        }
        let (kernel, refusal) = match if self.engine == Engine::Bitmap { Ok(None) } else { tuned() }
        {
            Ok(kernel) => (kernel, None),
            Err(refusal) => (None, Some(refusal)),
        };
        let (method, mut job) =
            self.job(Outline::of(sieve), kernel.is_some(), refusal, detail, is_sync)?;
        job.item_words += sieve.set().heap_bytes(Internal) / 16;
        match kernel {
            Some(kernel) => Ok((Chosen::Tuned(kernel), job)),
            None => Ok((Chosen::Generic(Generic::new(sieve, method)?), job)),
        }
    }

    /// The part of the plan that needs no type of the sieve's.
    fn job(
        self,
        outline: Outline,
        is_tuned: bool,
        refusal: Option<Error>,
        detail: Detail,
        is_sync: bool,
    ) -> Result<(Method, Job<'a>)> {
        let mut method = if is_tuned { Method::OneClass } else { self.method(&outline, refusal)? };
        let is_asked = self.threads != Threads::Auto && outline.meaning == Meaning::Symmetries;
        let divisible = is_tuned || is_sync && (method == Method::OneClass || is_asked);
        let end = outline.size;
        let window: Range<BigUint> = self.origin.min(end.clone())..end;
        let start = self.resume.clamp(window.start.clone(), window.end.clone());
        let is_small = self.threads == Threads::Auto && &window.end - &start < WORTH_THREADS.into();
        let workers =
            Workers::new(if divisible && !is_small { self.threads } else { Threads::Exactly(1) })?;
        if method == Method::WholeSet && workers.size() > 1 {
            method = Method::SharedBitmap;
        }
        let (shard, observers, limit) = (self.shard, self.observers, Limit::current());
        Ok((method, Job { item_words: 1, window, start, shard, detail, workers, limit, observers }))
    }

    /// How to run on the generators alone. `refusal` is why the sieve's kernel cannot serve.
    fn method(&self, outline: &Outline, refusal: Option<Error>) -> Result<Method> {
        let fits = outline.check_bitmap();
        let symmetric = outline.meaning == Meaning::Symmetries;
        let sharded = self.shard.count > 1 || self.shard.sites.is_some();
        let needs_segments = self.engine == Engine::Segmented || sharded;
        match (refusal, &fits) {
            (Some(refusal), _) if needs_segments && !symmetric => return Err(refusal),
            // With more memory the kernel would have run, and would have cut other shards.
            (Some(refusal @ Error::MemoryLimit { .. }), _) if sharded => return Err(refusal),
            (Some(refusal), Err(Error::MemoryLimit { needed, .. })) => {
                return Err(Error::NoEngine {
                    kernel: Box::new(refusal),
                    bitmap_bytes: needed.clone(),
                });
            }
            _ => {}
        }
        match self.engine {
            Engine::Bitmap if sharded => {
                Err(Error::unsupported("the bitmap engine has no shards: use the segmented engine"))
            }
            Engine::Bitmap => Ok(Method::WholeSet),
            _ if symmetric && (needs_segments || fits.is_err() || self.resume > BigUint::ZERO) => {
                Ok(Method::OneClass)
            }
            _ if needs_segments => Err(Error::unsupported(
                "shards and the segmented engine need symmetries or a kernel: with other moves an \
                 element's fate depends on the whole set",
            )),
            _ => Ok(Method::WholeSet),
        }
    }
}
