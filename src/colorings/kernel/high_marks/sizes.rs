//! How large a leaf is.

use crate::colorings::problem::Colorings;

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
