//! Which ranks belong to a shard.
//!
//! Representatives crowd the low end of the order, so equal ranges are far from equal work. The ranks
//! are therefore cut into many stripes and dealt like cards: every `count` consecutive stripes give one
//! to each shard. Each deal starts at a shard chosen by a hash, because work follows the digits of the
//! rank, and a fixed turn would give one shard all the stripes that end in zeros.

use std::ops::Range;
use std::time::Duration;

use num_bigint::BigUint;

use super::job::Job;
use super::job::Shard;
use crate::base::mix::mix;
use crate::base::rank_arithmetic::RankArithmetic;
use crate::core::sieve::kernel::Kernel;

/// The length of the stripes of a sieve that has no kernel. It defines shards, so it never changes.
pub(crate) fn short_stripes(length: &BigUint, shards: u64) -> BigUint {
    (length / shards.max(16) / 4096u32).clamp(16u8.into(), (1u32 << 16).into()).min(length / shards)
}

#[derive(Debug)]
pub(crate) struct StripeQueue {
    window: Range<BigUint>,
    stripe: BigUint,
    /// Two to this power consecutive stripes are dealt as one. Only a run without shards has any.
    bundle: u64,
    shard: Shard,
    next: BigUint,
}

impl StripeQueue {
    pub(crate) fn new(kernel: &(impl Kernel + ?Sized), job: &Job<'_>) -> Self {
        let length = &job.window.end - &job.window.start;
        let divided = job.shard.count > 1 || job.workers.size() > 1;
        let stripe = if divided { kernel.stripe(&length, job.shard.count) } else { length };
        Self {
            window: job.window.clone(),
            stripe: stripe.max(1u8.into()),
            bundle: 0,
            shard: job.shard,
            next: job.start.clone(),
        }
    }

    /// The shard's next stripe, or what is left of it.
    pub(crate) fn next_stripe(&mut self) -> Option<Range<BigUint>> {
        let current = (&self.next - &self.window.start) / &self.stripe;
        let deal = &current / self.shard.count;
        let mut own = self.own_stripe(&deal);
        if own < current {
            own = self.own_stripe(&(deal + 1u8));
        }
        let start = own * &self.stripe + &self.window.start;
        let end = (&start + (&self.stripe << self.bundle)).min(self.window.end.clone());
        let start = start.max(std::mem::replace(&mut self.next, end.clone()));
        (start < end).then_some(start..end)
    }

    /// Bundles the stripes if they take so little time, `each`, that starting them counts.
    pub(crate) fn adapt(&mut self, each: Duration) {
        // Under constraints, a stripe can be nearly empty. Yet every thread needs many bundles.
        let most = (self.window.end.bits().saturating_sub(self.stripe.bits() + 12)).max(6);
        self.bundle = match each.as_micros() {
            ..250 if self.shard.count == 1 => most.min(self.bundle + 3),
            4000.. => self.bundle.saturating_sub(1),
            _ => self.bundle,
        };
    }

    /// Passes over ranks that are known to hold no representative.
    pub(crate) fn skip_to(&mut self, rank: BigUint) {
        if rank > self.next {
            self.next = rank.min(self.window.end.clone());
        }
    }

    /// The first rank that has not been dealt.
    pub(crate) fn position(&self) -> &BigUint {
        &self.next
    }

    fn own_stripe(&self, deal: &BigUint) -> BigUint {
        let turn = (u128::from(self.shard.index) + u128::from(mix(deal.low_word())))
            % u128::from(self.shard.count);
        deal * self.shard.count + turn
    }
}
