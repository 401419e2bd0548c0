//! The kernel for colorings, by orderly generation (Read, *Every one a winner*, 1978; Faradzev, 1978).
//!
//! A coloring `x` is *canonical*, the representative of its class, when no `g` in the group gives
//! `g·x < x`. A [`backtrack`] search colors the sites in order, so its leaves ascend. At each step a
//! [`canonicity`] test says whether any completion can still be canonical.
//!
//! | Test | For |
//! | --- | --- |
//! | [`dense`] | most sets, under a group that is listed |
//! | [`high_marks`], [`low_marks`] | a few [`marks`] on a plain background, under such a group |
//! | [`few_classes`] | so few classes that listing the group would take longer than finding them |
//! | [`waiting`] | a listed group, under rules that force many sites |
//! | [`large_group`] | a group of any size |
//!
//! The last two run under a search that is [`propagating`]. All give the same answers. [`choice`] enters those that may pay in a [`race`].

pub(crate) mod backtrack;
pub(crate) mod batch;
pub(crate) mod canonicity;
pub(crate) mod choice;
pub(crate) mod coloring_kernel;
pub(crate) mod dealer;
pub(crate) mod dense;
pub(crate) mod few_classes;
pub(crate) mod high_marks;
pub(crate) mod large_group;
pub(crate) mod low_marks;
pub(crate) mod marks;
pub(crate) mod merged;
pub(crate) mod offsets;
pub(crate) mod orbits;
pub(crate) mod propagating;
pub(crate) mod race;
pub(crate) mod sampling;
pub(crate) mod scan;
pub(crate) mod searches;
pub(crate) mod sift;
pub(crate) mod stripes;
#[cfg(test)]
mod tests;
pub(crate) mod waiting;
