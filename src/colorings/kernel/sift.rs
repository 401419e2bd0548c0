//! Applying the constraints that a test does not know to the survivors of a leaf.
//!
//! The survivors ascend, so neighbors share most of their sites. Each prefix is tested once, and one that
//! fails takes all its survivors with it.

use super::batch::{Batch, end_of_run};
use crate::colorings::rules::prefix::Prefix;

/// Keeps those of `batch` from `first` on that pass. They all start with `prefix`. Returns the work done.
pub(crate) fn sift(prefix: &mut Prefix<'_>, batch: &mut Batch, first: usize) -> usize {
    let (depth, sites, packing) = (prefix.len(), prefix.set.sites(), prefix.set.packing);
    let (mut kept, mut index, mut work) = (first, first, 0);
    let leading = prefix.limbs.len() - 1;
    while index < batch.last.len() {
        let limb = |index: usize, limb: usize| {
            if limb == leading { batch.last[index] } else { batch.leading[index * leading + limb] }
        };
        let starts_with = |index: usize, prefix: &Prefix<'_>| {
            let (last, unit) = prefix.places[prefix.len() - 1];
            (0..last).all(|at| limb(index, at) == prefix.limbs[at])
                && limb(index, last).wrapping_sub(prefix.limbs[last]) < unit
        };
        while prefix.len() > depth && !starts_with(index, prefix) {
            prefix.pop();
        }
        let (mut is_in_set, mut passes) = (true, true);
        while passes && prefix.len() < sites {
            let (at, unit) = prefix.places[prefix.len()];
            let rest = limb(index, at) - prefix.limbs[at];
            let color =
                if packing.bits().is_some() { rest >> unit.trailing_zeros() } else { rest / unit }
                    as u16;
            is_in_set = prefix.set.conditions.is_empty() || prefix.next_color(color) == Some(color);
            passes = is_in_set && prefix.push(color);
            work += 16;
        }
        if passes {
            batch.copy(index, kept, leading);
            (kept, index) = (kept + 1, index + 1);
        } else if is_in_set {
            index = end_of_run(index + 1..batch.last.len(), |index| starts_with(index, prefix));
            prefix.pop();
        } else {
            index += 1;
        }
    }
    while prefix.len() > depth {
        prefix.pop();
    }
    batch.truncate(kept, leading);
    work
}
