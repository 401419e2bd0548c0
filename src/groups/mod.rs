//! Permutations, the groups that they generate, and Burnside's count of the classes.

mod builders;
pub(crate) mod burnside;
mod chain;
mod conjugates;
mod fixed;
pub(crate) mod group;
pub(crate) mod ladder;
mod notation;
pub(crate) mod permutation;
mod points;
mod ready;
pub(crate) mod respect;
mod subgroup;
pub(crate) mod symmetry;
pub(crate) mod table;
