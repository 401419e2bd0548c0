//! How a sieve brings its own fast code to the segmented driver.
//!
//! A kernel answers one question: which elements in a range of ranks are representatives? Order,
//! threads, shards, progress, stopping and resuming are the driver's work. Supply one through
//! [`Sieve::kernel`](crate::Sieve::kernel); the [architecture page](crate::manual::architecture)
//! has a complete example.

use std::convert::Infallible;
use std::marker::PhantomData;
use std::ops::Range;

use num_bigint::BigUint;

use super::shard::Shard;
use super::survey::Survey;
use crate::base::error::Result;
use crate::core::sets::finite_set::Internal;

/// How much a run wants to know about the representatives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Detail {
    /// Only how many there are. Segments are never read.
    Count,
    /// The elements.
    Elements,
    /// The elements and the sizes of their classes.
    ClassSizes,
}

/// Finds the representatives in any range of ranks, one segment at a time.
pub trait Kernel {
    /// The type of the representatives.
    type Element;

    /// A pass over a range, with its scratch memory. The driver reuses it for further ranges.
    type Scan: Send;

    /// A batch of representatives, in any form from which [`element`](Self::element) can make them.
    type Segment: Default + Send;

    /// A new scan, which the driver then points at a range.
    ///
    /// # Errors
    /// Anything that keeps the work from starting, such as too little memory.
    fn scan(&self, detail: Detail) -> Result<Self::Scan>;

    /// Points `scan` at `ranks`, which is not empty and lies within the set.
    fn seek(&self, scan: &mut Self::Scan, ranks: Range<BigUint>);

    /// Replaces `segment` by the next representatives, ascending, and returns their number, or
    /// `None` once the range is done.
    ///
    /// A run can stop only between calls, so return within a millisecond or so, if need be with 0.
    ///
    /// # Errors
    /// Anything that ends the run.
    fn advance(&self, scan: &mut Self::Scan, segment: &mut Self::Segment) -> Result<Option<usize>>;

    /// The rank below which `scan` has handed out every representative, and from which it has handed
    /// out none. It may be past the range, if the kernel knows that none lies between.
    fn position(&self, scan: &Self::Scan) -> BigUint;

    /// The representative at `index`, which is below what [`advance`](Self::advance) returned.
    fn element(&self, segment: &Self::Segment, index: usize) -> Self::Element;

    /// The size of its class. This is asked only after [`Detail::ClassSizes`], and so never of a
    /// sieve that crosses out, whose kernel may answer anything.
    fn class_size(&self, segment: &Self::Segment, index: usize) -> u64;

    /// Folds the representatives at `indices`. Override it if a loop of your own is faster.
    #[inline(always)]
    fn fold<B>(
        &self,
        segment: &Self::Segment,
        indices: Range<usize>,
        start: B,
        mut fold: impl FnMut(B, Self::Element) -> B,
    ) -> B
    where
        Self: Sized,
    {
        indices.fold(start, |folded, index| fold(folded, self.element(segment, index)))
    }

    /// The same, with the size of each class.
    #[inline(always)]
    fn fold_classes<B>(
        &self,
        segment: &Self::Segment,
        indices: Range<usize>,
        start: B,
        mut fold: impl FnMut(B, Self::Element, u64) -> B,
    ) -> B
    where
        Self: Sized,
    {
        indices.fold(start, |folded, index| {
            fold(folded, self.element(segment, index), self.class_size(segment, index))
        })
    }

    /// The length of the stripes in which `length` ranks are dealt to `shards` shards. For one shard,
    /// it is the shortest range that a thread is given. Short stripes balance better; long ones seek less.
    ///
    /// The stripes define the shards, so this must not depend on the machine.
    fn stripe(&self, length: &BigUint, shards: u64) -> BigUint {
        (length / shards.max(16) / 1024u32).min((1u32 << 16).into())
    }

    /// A random rank and a weight, such that the weights of many samples add up along the ranks as
    /// the work does. It makes progress even in time. `None` means that all ranks cost the same.
    ///
    /// `scan` is one that the driver keeps for this alone.
    fn sample_work(&self, _scan: &mut Self::Scan, _seed: u64) -> Option<(BigUint, f64)> {
        None
    }

    /// The share of the whole run that is done, for a kernel that runs as a single scan and knows
    /// that better than its position tells.
    fn share_done(&self, _scan: &Self::Scan) -> Option<f64> {
        None
    }

    /// A scan that passes over the other shards by itself.
    #[doc(hidden)]
    fn scan_of_shard(&self, _: Detail, _: &Shard) -> Option<Result<Self::Scan>> {
        None
    }

    /// The best place to end a task, from the start of `ranks` to their end, which is below the size of the set.
    #[doc(hidden)]
    fn cut_within(&self, ranks: Range<BigUint>, _: Internal) -> BigUint {
        ranks.end
    }

    /// Goes on with a survey of the work in `ranks`, on a scan that the driver keeps for this alone.
    #[doc(hidden)]
    fn survey(
        &self,
        _: &mut Self::Scan,
        _ranks: &Range<BigUint>,
        _: &Shard,
        _: Internal,
    ) -> Survey {
        Survey::Unavailable
    }
}

/// The kernel of a sieve that has none. It has no values.
pub(crate) struct NoKernel<E>(Infallible, PhantomData<fn() -> E>);

impl<E> Kernel for NoKernel<E> {
    type Element = E;
    type Scan = ();
    type Segment = ();

    fn scan(&self, _: Detail) -> Result<()> {
        match self.0 {}
    }

    fn seek(&self, (): &mut (), _: Range<BigUint>) {
        match self.0 {}
    }

    fn advance(&self, (): &mut (), (): &mut ()) -> Result<Option<usize>> {
        match self.0 {}
    }

    fn position(&self, (): &()) -> BigUint {
        match self.0 {}
    }

    fn element(&self, (): &(), _: usize) -> E {
        match self.0 {}
    }

    fn class_size(&self, (): &(), _: usize) -> u64 {
        match self.0 {}
    }
}
