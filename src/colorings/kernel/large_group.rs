//! The test for a group that is not listed. It asks the [ladder](crate::colorings::least_image::chain) about one
//! coloring at a time.

use fearless_simd::Simd;

use super::backtrack::{Backtrack, Plan};
use super::batch::Batch;
use super::canonicity::{Bounds, CanonicityTest, Subtree};
use crate::base::error::Result;
use crate::colorings::least_image::chain::Ladder;
use crate::colorings::least_image::chain::trail::Trail;
use crate::colorings::problem::Colorings;
use crate::colorings::rules::prefix::Prefix;
use crate::core::sieve::kernel::Detail;

pub(crate) fn plan(colorings: &Colorings) -> Plan<'_> {
    let (set, group) = (&colorings.set, &colorings.group);
    let greatest = Vec::from_iter((0..set.sites()).map(|site| set.greatest(site)));
    Backtrack::plan(colorings, move |detail| {
        let trail = Trail::new(Ladder::of(group, set.colors())?, &greatest);
        Ok(Cosets { trail, detail, size: 0, outcome: Ok(()) })
    })
}

struct Cosets {
    trail: Trail,
    detail: Detail,
    /// The size of the class at the leaf in hand.
    size: u64,
    outcome: Result<()>,
}

impl Cosets {
    #[inline(always)]
    fn test<S: Simd>(&mut self, simd: S, prefix: &Prefix<'_>, work: &mut usize) -> Result<Subtree> {
        let (length, set) = (prefix.len(), prefix.set);
        if !self.trail.push(prefix.colors[length - 1])? {
            return Ok(Subtree::Pruned);
        }
        let is_leaf = length == set.sites();
        let lives = if is_leaf && self.detail == Detail::ClassSizes {
            self.trail.class_size(simd, work)?.map(|size| self.size = size).is_some()
        } else {
            // A test saves nothing until the search has a choice again.
            !is_leaf && !prefix.has_choice() || self.trail.passes(simd, work)?
        };
        Ok(match (lives, is_leaf) {
            (false, _) => Subtree::Pruned,
            (true, false) => Subtree::Open,
            (true, true) => Subtree::Leaf,
        })
    }
}

impl CanonicityTest for Cosets {
    #[inline(always)]
    fn enter<S: Simd>(&mut self, simd: S, prefix: &Prefix<'_>, work: &mut usize) -> Subtree {
        self.test(simd, prefix, work).unwrap_or_else(|error| {
            // Spending all the work ends the search's turn at once.
            (self.outcome, *work) = (Err(error), usize::MAX / 2);
            Subtree::Pruned
        })
    }

    #[inline(always)]
    fn leave(&mut self, _: usize) {
        self.trail.pop();
    }

    #[inline(always)]
    fn harvest<S: Simd>(
        &mut self,
        _: S,
        prefix: &Prefix<'_>,
        _: Bounds<'_>,
        batch: &mut Batch,
    ) -> usize {
        batch.found += 1;
        if let Some((&last, leading)) =
            prefix.limbs.split_last().filter(|_| self.detail != Detail::Count)
        {
            batch.last.push(last);
            batch.leading.extend_from_slice(leading);
            batch.sizes.push(self.size);
        }
        8
    }

    fn outcome(&mut self) -> Result<()> {
        std::mem::replace(&mut self.outcome, Ok(()))
    }
}
