//! A shard of stripes, for a problem in which most stripes are empty.
//!
//! A seek to each stripe would cost far more than the search. So the search runs on through the stripes of other
//! shards, and their representatives are dropped. It seeks only where the next stripe of its own is far off. A
//! shard then takes about the time of the whole run at worst.

use std::ops::Range;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::batch::Batch;
use super::sampling::Sampling;
use super::scan::Scan;
use crate::base::error::Result;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::shard::Shard;

pub(super) struct Dealt<'a> {
    inner: Box<dyn Scan + 'a>,
    set: &'a ColoringSet,
    shard: Shard,
    /// The ranks that are left, and the shard's first stripe that is not behind.
    ranks: Range<BigUint>,
    stripe: Range<BigUint>,
}

impl<'a> Dealt<'a> {
    /// `inner` gives the representatives themselves.
    pub(super) fn new(inner: Box<dyn Scan + 'a>, set: &'a ColoringSet, shard: Shard) -> Self {
        Self { inner, set, shard, ranks: Range::default(), stripe: Range::default() }
    }

    fn keep_own(&mut self, batch: &mut Batch) {
        let (set, count) = (self.set, batch.last.len());
        let rank_at = |batch: &Batch, index: usize| {
            set.wide_rank(&batch.coloring(index, set.packing)).unwrap_or_default()
        };
        if count > 0 && rank_at(batch, count - 1) - rank_at(batch, 0) > &self.shard.stripe * count {
            // Hardly any two share a stripe.
            return batch
                .retain(0, set.packing, |batch, index| self.shard.has_rank(rank_at(batch, index)));
        }
        let (mut kept, mut index) = (0, 0);
        let mut next_rank = None;
        while index < count {
            let rank = next_rank.take().unwrap_or_else(|| rank_at(batch, index));
            if rank >= self.stripe.end {
                self.stripe = self.shard.stripe_from(&rank);
            }
            let is_own = rank >= self.stripe.start;
            let bound = if is_own { &self.stripe.end } else { &self.stripe.start };

            // The run of those on the same side ends within `start..=end`. The steps double, and then halve.
            let (mut start, mut end, mut step) = (index + 1, count, 1);
            while start < end {
                let probe = (start + step - 1).min(start.midpoint(end));
                match rank_at(batch, probe) {
                    rank if rank < *bound => (start, step) = (probe + 1, 2 * step),
                    rank => (end, next_rank) = (probe, Some(rank)),
                }
            }
            for from in (index..end).filter(|_| is_own) {
                batch.copy(from, kept, set.packing.limbs() - 1);
                kept += 1;
            }
            index = end;
        }
        batch.truncate(kept, set.packing.limbs() - 1);
    }
}

impl Scan for Dealt<'_> {
    fn seek(&mut self, ranks: Range<BigUint>) {
        self.stripe = self.shard.stripe_from(&ranks.start);
        self.ranks = self.stripe.start.clone()..ranks.end;
        if !self.ranks.is_empty() {
            self.inner.seek(self.ranks.clone());
        }
    }

    fn position(&self) -> BigUint {
        self.ranks.start.clone()
    }

    fn advance(
        &mut self,
        level: Level,
        batch: &mut Batch,
        sampling: Option<&mut Sampling>,
    ) -> Result<bool> {
        let is_survey = sampling.is_some();
        if self.ranks.is_empty() || !self.inner.advance(level, batch, sampling)? {
            self.ranks.start = self.ranks.start.clone().max(self.ranks.end.clone());
            return Ok(false);
        }
        let position = self.inner.position().max(self.ranks.start.clone());
        let progress = &position - std::mem::replace(&mut self.ranks.start, position.clone());
        if !is_survey {
            self.keep_own(batch);
            if self.shard.stripe_from(&position).start > &position + progress * 2u8 {
                self.seek(self.ranks.clone());
            }
        }
        Ok(true)
    }
}
