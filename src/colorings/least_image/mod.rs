//! From any coloring to the least one of its class.
//!
//! A small group gives [`all_images`] at once, and a large one is searched down a [`chain`] of subgroups.

pub(crate) mod all_images;
pub(crate) mod chain;
pub(crate) mod cosets;
pub(crate) mod finder;
pub(crate) mod lookup;
pub(crate) mod questions;
pub(crate) mod word_images;
