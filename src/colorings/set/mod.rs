//! Colorings of sites, and the constrained sets of them.

pub(crate) mod action;
pub(crate) mod coloring;
pub(crate) mod coloring_set;
pub(crate) mod composition;
pub(crate) mod condition;
pub(crate) mod constraints;
pub(crate) mod diagram;
pub(crate) mod digits;
pub(crate) mod fillings;
pub(crate) mod leading;
pub(crate) mod packing;
pub(crate) mod parts;
pub(crate) mod profiles;
pub(crate) mod ranks;
pub(crate) mod stages;
pub(crate) mod states;
pub(crate) mod weigher;
