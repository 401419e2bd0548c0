//! The calls that start a run.

use super::Run;
use super::folding::fold_on_all;
use super::item::Item;
use super::plan::Chosen;
use super::reader::{Reader, Supply};
use super::survivors::Survivors;
use crate::base::error::Result;
use crate::base::memory::Allocation;
use crate::core::driver::reduce::reduce;
use crate::core::driver::round::Sink;
use crate::core::driver::scans::{Access, Scans, share};
use crate::core::engines::generic::Generic;
use crate::core::sieve::kernel::NoKernel;
use crate::core::sieve::kernel::{Detail, Kernel};
use crate::core::sieve::{Element, Sieve};

/// The ways to start.
impl<'a, S: Sieve, T: Item<Element<S>>> Run<'a, S, T> {
    /// The number of representatives, by sieving. A kernel can count without making the elements.
    ///
    /// # Errors
    /// Those of [every run](Self#errors).
    pub fn count(self) -> Result<u64> {
        let (sieve, shared) = (self.sieve, self.share);
        let (chosen, job) =
            self.options.plan(sieve, || sieve.kernel(), Detail::Count, shared.is_some())?;
        let threads = job.workers.size();
        let count =
            |access: Access<'_>| reduce(access, job, Sink::Count, &mut |_| (), &|_, _| None);
        match chosen {
            Chosen::Tuned(kernel) => count(Access::new(&Scans::new(kernel, threads), Some(share))),
            Chosen::Generic(kernel) => count(Access::new(&Scans::new(kernel, threads), shared)),
        }
    }

    /// The representatives, ascending and lazily. Threads work only a bounded way ahead.
    ///
    /// # Errors
    /// Those that [every run](Self#errors) reports before any work. The others come as items.
    pub fn iter(self) -> Result<Survivors<impl Iterator<Item = Result<T>> + use<'a, S, T>>> {
        self.reader().map(Survivors)
    }

    /// Folds the representatives in ascending order on the calling thread, at full speed.
    ///
    /// # Errors
    /// Those of [every run](Self#errors).
    pub fn fold<B>(self, start: B, fold: impl FnMut(B, T) -> B) -> Result<B> {
        let (folded, outcome) = self.reader()?.fold_all(start, fold);
        outcome.map(|()| folded)
    }

    /// All the representatives, ascending.
    ///
    /// # Errors
    /// Those of [every run](Self#errors), and [`MemoryLimit`](crate::Error::MemoryLimit) once the list outgrows the limit.
    pub fn to_vec(self) -> Result<Vec<T>> {
        const ALLOCATION: Allocation =
            Allocation { what: "the list of representatives", advice: "iterate or fold instead" };
        self.reader()?.into_vec(ALLOCATION)
    }

    /// Folds on all threads: each part of the set is folded from `identity()`, and `join` combines
    /// the results in ascending order. So `join` must be associative, but need not commute.
    ///
    /// ```
    /// use multisieve::{SieveExt, Torus};
    ///
    /// let torus = Torus::new(5, 5)?;
    /// let matrices = torus.run().with_sizes().fold_reduce(|| 0, |sum, class| sum + class.size, |a, b| a + b)?;
    /// assert_eq!(matrices, 1 << 25);
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [every run](Self#errors). What was folded before an error is dropped.
    pub fn fold_reduce<B: Send>(
        self,
        identity: impl Fn() -> B + Sync,
        fold: impl Fn(B, T) -> B + Sync,
        join: impl FnMut(B, B) -> B,
    ) -> Result<B>
    where
        S: Sync,
    {
        let sieve = self.sieve;
        let (chosen, job) = self.options.plan(sieve, || sieve.kernel(), T::DETAIL, true)?;
        match chosen {
            Chosen::Tuned(kernel) => fold_on_all(sieve.set(), kernel, job, identity, fold, join),
            Chosen::Generic(kernel) => fold_on_all(sieve.set(), kernel, job, identity, fold, join),
        }
    }

    /// The same for a sieve that may not be `Sync`: on all threads if it has a kernel.
    pub(crate) fn fold_where_shared<B: Send>(
        self,
        identity: impl Fn() -> B + Sync,
        fold: impl Fn(B, T) -> B + Sync,
        join: impl FnMut(B, B) -> B,
    ) -> Result<B> {
        let sieve = self.sieve;
        match self.options.plan(sieve, || sieve.kernel(), T::DETAIL, false)? {
            (Chosen::Tuned(kernel), job) => {
                fold_on_all(sieve.set(), kernel, job, identity, fold, join)
            }
            (Chosen::Generic(kernel), job) => {
                let supply = Chosen::<Supply<NoKernel<Element<S>>>, _>::Generic(Supply::new(
                    kernel, None, &job,
                ));
                let (folded, outcome) =
                    Reader::new(sieve.set(), supply, job)?.fold_all(identity(), fold);
                outcome.map(|()| folded)
            }
        }
    }

    #[allow(clippy::type_complexity)]
    pub(super) fn reader(
        self,
    ) -> Result<
        Reader<'a, S::Set, impl Kernel<Element = Element<S>> + use<'a, S, T>, Generic<'a, S>, T>,
    > {
        let sieve = self.sieve;
        let (chosen, job) =
            self.options.plan(sieve, || sieve.kernel(), T::DETAIL, self.share.is_some())?;
        let supply = match chosen {
            Chosen::Tuned(kernel) => Chosen::Tuned(Supply::new(kernel, Some(share), &job)),
            Chosen::Generic(kernel) => Chosen::Generic(Supply::new(kernel, self.share, &job)),
        };
        Reader::new(sieve.set(), supply, job)
    }
}
