//! The stripes of a coloring problem, which define its shards.
//!
//! Users rerun a shard on another machine or with a later release. So this rule reads only the set
//! and the order of the group, whatever algorithm runs, and its numbers must never change.

use num_bigint::BigUint;

use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::shard::short_stripes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stripes {
    /// Those of any sieve that has no kernel.
    Short,
    /// About one element in `order` survives, and the survivors crowd together. Each shard gets some
    /// dozens of stripes within that crowd.
    Crowded { order: usize },
}

impl Stripes {
    /// The greatest order of a group that gives `set` crowded stripes.
    pub(crate) fn most_crowded(set: &ColoringSet) -> usize {
        let size = usize::try_from(set.size()).unwrap_or(usize::MAX);
        if size <= set.sites() || set.sites() < 2 { 0 } else { size.clamp(1 << 14, 1 << 22) }
    }

    pub(crate) fn new(set: &ColoringSet, order: usize) -> Self {
        if order <= Self::most_crowded(set) { Self::Crowded { order } } else { Self::Short }
    }

    pub(crate) fn length(self, ranks: &BigUint, shards: u64) -> BigUint {
        let Self::Crowded { order } = self else { return short_stripes(ranks, shards) };
        let stripe = ranks / order / 32u8 / shards.max(8);
        stripe.clamp((1u32 << 12).into(), (1u32 << 28).into()).min(ranks / shards)
    }
}
