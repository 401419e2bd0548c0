//! Keeping a search to its shard.
//!
//! Under rules or a large group most stripes are empty, and a seek to each would cost far more than the search.
//! So a shard is one more reason to prune: the search asks about each prefix, and leaves out the subtrees that have nothing
//! of its own. Shards by ranks and by sites differ only in how deep the answer comes.

use super::batch::{Batch, end_of_run};
use super::offsets::Offsets;
use crate::base::error::Result;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sieve::shard::Shard;

pub(super) struct Dealer<'a> {
    /// The set of the whole problem, whose ranks are dealt.
    set: &'a ColoringSet,
    shard: Shard,
    offsets: Option<Offsets<'a>>,
    /// The shard has all that start with so many colors of the last prefix.
    own_from: usize,
}

impl<'a> Dealer<'a> {
    pub(super) fn new(set: &'a ColoringSet, shard: &Shard) -> Result<Self> {
        let is_by_ranks = shard.count > 1 && shard.sites.is_none();
        Ok(Self {
            set,
            shard: shard.clone(),
            offsets: is_by_ranks.then(|| Offsets::new(set, shard)).transpose()?,
            own_from: if shard.count > 1 { usize::MAX } else { 0 },
        })
    }

    /// Whether the shard may have a coloring that starts with `colors`. The first `kept` of those are a prefix that was asked
    /// about, and no question since has changed them.
    #[inline(always)]
    pub(super) fn admits(&mut self, colors: &[u16], kept: usize) -> bool {
        self.own_from <= kept || self.share(colors, kept) != Some(false)
    }

    /// The same, but `None` if it may have only some.
    #[inline(never)]
    fn share(&mut self, colors: &[u16], kept: usize) -> Option<bool> {
        let is_own = match &mut self.offsets {
            Some(offsets) => {
                let (first, length) = offsets.of(&self.shard, colors, kept);
                self.shard.has_ranks(first, length)
            }
            None => self.shard.has_prefix(colors),
        };
        self.own_from = if is_own == Some(true) { colors.len() } else { usize::MAX };
        is_own
    }

    /// Whether all that start with the last prefix, of this `length`, are the shard's.
    #[inline(always)]
    pub(super) fn has_all(&self, length: usize) -> bool {
        self.own_from <= length
    }

    /// Keeps the shard's own of `batch` from `first` on. They ascend, and start with the last prefix, of this `length`.
    pub(super) fn keep_own(&mut self, length: usize, batch: &mut Batch, first: usize) {
        let (packing, count) = (self.set.packing, batch.last.len());
        let (mut kept, mut index) = (first, first);
        while index < count {
            let colors = batch.coloring(index, packing).digits();
            let decided = (length + 1..=colors.len())
                .find_map(|end| Some((end, self.share(&colors[..end], end - 1)?)));
            let (deciding, is_own) = decided.unwrap_or((colors.len(), false));
            let end = end_of_run(index + 1..count, |index| {
                batch
                    .coloring(index, packing)
                    .with_digits(|other| other[..deciding] == colors[..deciding])
            });
            for from in (index..end).filter(|_| is_own) {
                batch.copy(from, kept, packing.limbs() - 1);
                kept += 1;
            }
            index = end;
        }
        batch.truncate(kept, packing.limbs() - 1);
    }
}
