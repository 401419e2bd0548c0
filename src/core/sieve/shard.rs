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

    /// Whether `rank` lies in a stripe of this shard.
    pub(crate) fn has_rank(&self, mut rank: BigUint) -> bool {
        rank -= &self.origin;
        rank /= &self.stripe;
        let place = (&rank % self.count).low_word();
        rank /= self.count;
        place == self.place_in(&rank)
    }

    /// Which stripe of a deal is this shard's.
    fn place_in(&self, deal: &BigUint) -> u64 {
        ((u128::from(self.index) + u128::from(mix(deal.low_word()))) % u128::from(self.count))
            as u64
    }

    fn own_stripe(&self, deal: &BigUint) -> BigUint {
        deal * self.count + self.place_in(deal)
    }

    /// Whether this shard has the colorings that start with `colors`, which reach to its `sites` at least.
    #[inline]
    pub(crate) fn has_prefix(&self, colors: &[u16]) -> bool {
        let first = colors.iter().take(self.sites.unwrap_or(0));
        first.fold(0u64, |hash, &color| {
            mix(hash.wrapping_add(GOLDEN_RATIO).wrapping_add(color.into()))
        }) % self.count
            == self.index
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
