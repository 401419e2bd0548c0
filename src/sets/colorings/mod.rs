//! Colorings of sites, and the constrained sets of them.

pub(crate) mod coloring;
pub(crate) mod condition;
mod constraints;
pub(crate) mod diagram;
mod digits;
pub(crate) mod leading;
pub(crate) mod packing;
mod ranks;
pub(crate) mod set;
pub(crate) mod tally;

use crate::base::error::Limit;

/// The most sites of a coloring.
pub(crate) const MAX_SITES: Limit =
    Limit::new(1 << 12, "use fewer sites, or sieve a set of your own by `symmetries`");

/// The most colors.
pub(crate) const MAX_COLORS: Limit =
    Limit::new(1 << 10, "use fewer colors, or sieve a `MultiIndex` by `symmetries`");
