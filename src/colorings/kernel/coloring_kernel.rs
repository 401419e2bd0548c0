//! The kernel as the driver sees it.

use std::ops::Range;

use num_bigint::BigUint;

use super::batch::Batch;
use super::searches::{Searches, Searching};
use crate::base::error::Result;
use crate::colorings::set::coloring::Coloring;
use crate::colorings::set::packing::Packing;
use crate::core::sets::finite_set::Internal;
use crate::core::sieve::kernel::{Detail, Kernel};
use crate::core::sieve::shard::Shard;
use crate::core::sieve::survey::Survey;

/// `W` makes a representative from its coloring.
pub(crate) struct ColoringKernel<'a, W> {
    // Copies of what reading a representative needs, which spare it a pointer.
    packing: Packing,
    leading_limbs: usize,
    wrap: W,
    /// It has an atomic counter. Behind a pointer, that lets a fold keep `packing` in a register.
    searches: Box<Searches<'a>>,
}

impl<'a, W> ColoringKernel<'a, W> {
    pub(crate) fn new(searches: Searches<'a>, wrap: W) -> Self {
        let packing = searches.colorings.set.packing;
        Self { packing, leading_limbs: packing.limbs() - 1, wrap, searches: Box::new(searches) }
    }
}

impl<E, W: Fn(Coloring) -> E> ColoringKernel<'_, W> {
    #[inline(always)]
    fn narrow(&self, last: u64) -> E {
        (self.wrap)(Coloring { last, leading: None, packing: self.packing })
    }
}

impl<'a, E, W: Fn(Coloring) -> E> Kernel for ColoringKernel<'a, W> {
    type Element = E;
    type Scan = Searching<'a>;
    type Segment = Batch;

    fn scan(&self, detail: Detail) -> Result<Searching<'a>> {
        self.searches.start(detail, &Shard::WHOLE)
    }

    fn scan_of_shard(&self, detail: Detail, shard: &Shard) -> Option<Result<Searching<'a>>> {
        self.searches.keeps_to(shard).then(|| self.searches.start(detail, shard))
    }

    fn seek(&self, searching: &mut Searching<'a>, ranks: Range<BigUint>) {
        searching.scan.seek(ranks);
    }

    fn advance(&self, searching: &mut Searching<'a>, batch: &mut Batch) -> Result<Option<usize>> {
        self.searches.advance(searching, batch)
    }

    fn position(&self, searching: &Searching<'a>) -> BigUint {
        searching.scan.position()
    }

    #[inline(always)]
    fn element(&self, batch: &Batch, index: usize) -> E {
        let leading = (self.leading_limbs > 0).then(|| batch.leading(index, self.leading_limbs));
        (self.wrap)(Coloring { last: batch.last[index], leading, packing: self.packing })
    }

    #[inline(always)]
    fn class_size(&self, batch: &Batch, index: usize) -> u64 {
        batch.sizes[index]
    }

    /// Colorings of one limb get a loop of their own, which is seen to allocate nothing and can be
    /// vectorized.
    #[inline(always)]
    fn fold<B>(
        &self,
        batch: &Batch,
        indices: Range<usize>,
        mut folded: B,
        mut fold: impl FnMut(B, E) -> B,
    ) -> B {
        if self.leading_limbs > 0 {
            return indices.fold(folded, |folded, index| fold(folded, self.element(batch, index)));
        }
        for &last in &batch.last[indices] {
            folded = fold(folded, self.narrow(last));
        }
        folded
    }

    #[inline(always)]
    fn fold_classes<B>(
        &self,
        batch: &Batch,
        indices: Range<usize>,
        mut folded: B,
        mut fold: impl FnMut(B, E, u64) -> B,
    ) -> B {
        if self.leading_limbs > 0 {
            return indices.fold(folded, |folded, index| {
                fold(folded, self.element(batch, index), self.class_size(batch, index))
            });
        }
        for (&last, &size) in batch.last[indices.clone()].iter().zip(&batch.sizes[indices]) {
            folded = fold(folded, self.narrow(last), size);
        }
        folded
    }

    fn stripe(&self, length: &BigUint, shards: u64) -> BigUint {
        if shards == 1 { 1u8.into() } else { self.searches.stripes.length(length, shards) }
    }

    fn cut_within(&self, ranks: Range<BigUint>, _: Internal) -> BigUint {
        self.searches.cut_within(ranks)
    }

    fn survey(
        &self,
        searching: &mut Searching<'a>,
        ranks: &Range<BigUint>,
        shard: &Shard,
        _: Internal,
    ) -> Survey {
        self.searches.survey(searching, ranks, shard)
    }
}
