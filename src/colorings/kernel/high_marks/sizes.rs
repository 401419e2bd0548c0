//! How large a leaf is.

use crate::colorings::kernel::marks::Marks;
use crate::colorings::problem::Colorings;
use crate::core::sets::finite_set::FiniteSet;

/// The colorings of a leaf of high marks, for each symmetry. Its survivors are then quickly sorted.
const SURVIVORS: usize = 1 << 11;

/// The most colorings of such a leaf, times the symmetries: some milliseconds of work.
const LEAF_WORK: usize = 1 << 32;

/// The most words that its colorings take, since a batch may hold them all.
const LEAF_WORDS: usize = 1 << 22;

/// Fewer colorings do not pay for a leaf.
const SMALL_LEAF: usize = 1 << 16;

/// The most colorings in a leaf of high marks. Constraints see none of its marks until it is done.
pub(crate) fn leaf(colorings: &Colorings, order: usize) -> usize {
    let leaf = match colorings.rules {
        Some(_) => 0,
        None if !colorings.set.conditions.is_empty() => SMALL_LEAF,
        None => (order * SURVIVORS).min(LEAF_WORK / order).max(SMALL_LEAF),
    };
    leaf.min(LEAF_WORDS / colorings.set.packing.limbs())
}

/// A stripe should hold whole leaves of high marks. But a few classes, which crowd together, must still fall
/// into several stripes.
pub(crate) fn grain(colorings: &Colorings, order: usize) -> u32 {
    if !Marks::new(&colorings.set).is_some_and(|marks| marks.are_all_high()) {
        return 0;
    }
    let few = u32::try_from(colorings.set.size() / order * 4u8).unwrap_or(u32::MAX);
    few.min(2 * leaf(colorings, order) as u32)
}
