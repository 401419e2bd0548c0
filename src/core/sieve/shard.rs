//! Which representatives belong to a shard. Users store shards, so nothing here may ever change.
//!
//! Representatives crowd the low end of the order, so equal ranges are far from equal work. The ranks
//! are therefore cut into many stripes and dealt like cards: every `count` consecutive stripes give one
//! to each shard. Each deal starts at a shard chosen by a hash, because work follows the digits of the
//! rank, and a fixed order would give one shard all the stripes that end in zeros.
//!
//! Under rules, most stripes are empty. Colorings can then be dealt by a hash of their first sites instead.

use std::ops::Range;

use num_bigint::BigUint;

use crate::base::error::{Error, Result};
use crate::base::mix::{GOLDEN_RATIO, mix};
use crate::base::rank_arithmetic::RankArithmetic;

/// The length of the stripes of a sieve that has no kernel.
pub(crate) fn short_stripes(length: &BigUint, shards: u64) -> BigUint {
    (length / shards.max(16) / 4096u32).clamp(16u8.into(), (1u32 << 16).into()).min(length / shards)
}

/// One part of a run. No other crate can name it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
    /// The number of first sites that decide the shard, if the stripes do not.
    pub(crate) sites: Option<usize>,
    /// Where the first stripe starts, and the length of each.
    pub(crate) origin: BigUint,
    pub(crate) stripe: BigUint,
}

/// A number of ranks, as whole deals and a rest. Only the last word of the deals matters to a shard.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offset {
    deals: u64,
    rest: u128,
}

impl Shard {
    pub(crate) const WHOLE: Self =
        Self { index: 0, count: 1, sites: None, origin: BigUint::ZERO, stripe: BigUint::ZERO };

    /// This shard's first stripe that ends after `rank`, or what is left of it from there.
    pub(crate) fn stripe_from(&self, rank: &BigUint) -> Range<BigUint> {
        let current = (rank - &self.origin) / &self.stripe;
        let deal = &current / self.count;
        let mut own = self.own_stripe(&deal);
        if own < current {
            own = self.own_stripe(&(deal + 1u8));
        }
        let start = own * &self.stripe + &self.origin;
        let end = &start + &self.stripe;
        start.max(rank.clone())..end
    }

    /// Which stripe of a deal is this shard's.
    fn place_in(&self, deal: u64) -> u64 {
        ((u128::from(self.index) + u128::from(mix(deal))) % u128::from(self.count)) as u64
    }

    fn own_stripe(&self, deal: &BigUint) -> BigUint {
        deal * self.count + self.place_in(deal.low_word())
    }

    /// The ranks of one deal. Offsets are only for stripes of up to 32 bits.
    #[inline]
    fn deal(&self) -> u128 {
        u128::from(self.stripe.low_word()) * u128::from(self.count)
    }

    pub(crate) fn offset(&self, ranks: &BigUint) -> Offset {
        let rest = u128::try_from(ranks % self.deal()).unwrap_or_default();
        Offset { deals: (ranks / self.deal()).low_word(), rest }
    }

    /// Where rank 0 lies, counted from the origin.
    pub(crate) fn offset_of_zero(&self) -> Offset {
        match self.offset(&self.origin) {
            Offset { deals, rest: 0 } => Offset { deals: deals.wrapping_neg(), rest: 0 },
            Offset { deals, rest } => Offset { deals: !deals, rest: self.deal() - rest },
        }
    }

    #[inline]
    pub(crate) fn sum(&self, first: Offset, second: Offset) -> Offset {
        let (deals, rest) = (first.deals.wrapping_add(second.deals), first.rest + second.rest);
        match rest.checked_sub(self.deal()) {
            Some(rest) => Offset { deals: deals.wrapping_add(1), rest },
            None => Offset { deals, rest },
        }
    }

    /// Whether this shard has the `length` ranks from `first` on, or `None` if it may have only some.
    pub(crate) fn has_ranks(&self, first: Offset, length: u128) -> Option<bool> {
        (length <= self.deal()).then_some(())?;
        let (stripe, end) = (u128::from(self.stripe.low_word()), first.rest + length);
        let start_in = |deal: u64| u128::from(self.place_in(deal)) * stripe;
        let mut own = start_in(first.deals);
        if own + stripe <= first.rest && end > self.deal() {
            own = self.deal() + start_in(first.deals.wrapping_add(1));
        }
        let shared = end.min(own + stripe).saturating_sub(first.rest.max(own));
        (shared == 0 || shared == length).then_some(shared > 0)
    }

    /// Whether this shard has the colorings that start with `colors`, or `None` if those are too few to tell.
    pub(crate) fn has_prefix(&self, colors: &[u16]) -> Option<bool> {
        let hash = colors.get(..self.sites?)?.iter().fold(0u64, |hash, &color| {
            mix(hash.wrapping_add(GOLDEN_RATIO).wrapping_add(color.into()))
        });
        Some(hash % self.count == self.index)
    }

    /// Refuses to cut by the first sites of colorings that have only so many `sites`.
    pub(crate) fn check_sites(&self, sites: usize) -> Result<()> {
        match self.sites {
            Some(first) if !(1..=sites).contains(&first) => Err(Error::out_of_range(
                "the number of sites that decide a shard",
                first,
                format_args!("from 1 to {sites}"),
            )),
            _ => Ok(()),
        }
    }
}
