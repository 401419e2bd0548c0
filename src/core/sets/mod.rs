//! Finite ordered sets, with rank and unrank, and the bitmap.

pub(crate) mod arrangements;
pub(crate) mod arrays;
pub(crate) mod bitmap;
pub(crate) mod filtered;
pub(crate) mod finite_set;
pub(crate) mod integers;
pub(crate) mod letters;
pub(crate) mod list;
pub(crate) mod multi_index;
pub(crate) mod multiset;
pub(crate) mod permutations;
mod places;
pub(crate) mod product;
pub(crate) mod ranks;
pub(crate) mod subsets;
