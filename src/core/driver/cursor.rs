//! A scan at work on one range of ranks, of which it visits its shard's stripes.

use std::ops::Range;
use std::time::Duration;

use num_bigint::BigUint;

use super::clock::ClockBudget;
use super::scans::AnyScans;
use crate::base::error::{Error, Result};
use crate::base::memory::Limit;
use crate::core::sieve::kernel::Detail;
use crate::core::sieve::shard::Shard;

/// What all the cursors of a run go by.
#[derive(Clone)]
pub(crate) struct Terms {
    pub(crate) item_words: usize,
    pub(crate) shard: Shard,
    pub(crate) detail: Detail,
    pub(crate) limit: Limit,
}

pub(crate) struct Cursor {
    pub(crate) slot: usize,
    /// Whether the scan has to be pointed at each stripe of the shard in turn.
    seeks_stripes: bool,
    /// The ranks that it has yet to point the scan at, and those at which the scan points.
    unsought: Range<BigUint>,
    sought: Option<Range<BigUint>>,
    /// The representatives in the slot's segment that nobody has taken yet.
    pub(crate) unread: Range<usize>,
    pub(crate) clock: ClockBudget,
    /// Where it was when its range was last cut, and how long it has worked since.
    pub(crate) origin: BigUint,
    pub(crate) spent: Duration,
}

impl Cursor {
    pub(crate) fn open(scans: &dyn AnyScans, slot: usize, terms: &Terms) -> Result<Self> {
        let keeps_to_shard = terms.limit.apply(|| scans.open(slot, terms.detail, &terms.shard))?;
        if terms.shard.sites.is_some() && !keeps_to_shard {
            return Err(Error::unsupported(
                "only `Colorings` and `Torus` have shards by their first sites: leave out `shard_sites`",
            ));
        }
        Ok(Self {
            slot,
            seeks_stripes: terms.shard.count > 1 && !keeps_to_shard,
            unsought: Range::default(),
            sought: None,
            unread: 0..0,
            clock: ClockBudget::new(),
            origin: BigUint::ZERO,
            spent: Duration::ZERO,
        })
    }

    pub(crate) fn start(&mut self, ranks: Range<BigUint>) {
        self.origin.clone_from(&ranks.start);
        self.spent = Duration::ZERO;
        self.unsought = ranks;
        self.sought = None;
    }

    pub(crate) fn end(&self) -> &BigUint {
        &self.unsought.end
    }

    /// The rank up to which the scan has come. Once it is done, that may be past its end.
    pub(crate) fn position(&self, scans: &dyn AnyScans) -> BigUint {
        match self.sought.clone() {
            Some(Range { start, end }) => scans.position(self.slot).clamp(start, end),
            None => self.unsought.start.clone(),
        }
    }

    /// Fills the slot's segment. Returns false if the range is done.
    pub(crate) fn advance(&mut self, scans: &dyn AnyScans, terms: &Terms) -> Result<bool> {
        self.unread = 0..0;
        if self.sought.is_none() {
            let mut ranks = self.unsought.clone();
            if self.seeks_stripes {
                let stripe = terms.shard.stripe_from(&ranks.start);
                ranks = stripe.start..stripe.end.min(ranks.end);
            }
            if ranks.is_empty() {
                self.unsought.start = ranks.start;
                return Ok(false);
            }
            self.unsought.start.clone_from(&ranks.end);
            terms.limit.apply(|| scans.seek(self.slot, ranks.clone()));
            self.sought = Some(ranks);
        }
        match terms.limit.apply(|| scans.advance(self.slot))? {
            Some(found) => self.unread = 0..found,
            None => {
                // The kernel may know that no representative comes for a while.
                self.unsought.start =
                    scans.position(self.slot).max(std::mem::take(&mut self.unsought.start));
                self.sought = None;
            }
        }
        Ok(true)
    }
}
