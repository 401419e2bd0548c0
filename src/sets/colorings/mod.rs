//! Colorings of sites, and the constrained sets of them.

pub(crate) mod coloring;
pub(crate) mod condition;
mod constraints;
pub(crate) mod diagram;
pub(crate) mod leading;
pub(crate) mod packing;
mod ranks;
pub(crate) mod set;
pub(crate) mod tally;

/// The most sites of a coloring.
pub(crate) const MAX_SITES: usize = 1 << 12;

/// The most colors.
pub(crate) const MAX_COLORS: usize = 1 << 10;
