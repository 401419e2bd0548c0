//! How many sites and colors a symmetry may have.

use crate::base::error::Limit;

/// The most sites of a coloring.
pub(crate) const MAX_SITES: Limit =
    Limit::new(1 << 15, "use fewer sites, or sieve a set of your own by `symmetries`");

/// The most colors.
pub(crate) const MAX_COLORS: Limit =
    Limit::new(1 << 10, "use fewer colors, or sieve a `MultiIndex` by `symmetries`");
