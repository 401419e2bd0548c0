//! Permutations, the groups that they generate, and Burnside's count of the classes.

mod builders;
pub(crate) mod burnside;
mod chain;
pub(crate) mod character;
mod conjugates;
mod cycles;
pub(crate) mod factored;
mod fixed;
pub(crate) mod group;
pub(crate) mod ladder;
mod notation;
pub(crate) mod permutation;
pub(crate) mod phase;
mod points;
mod ready;
pub(crate) mod respect;
mod subgroup;
pub(crate) mod symmetry;
pub(crate) mod table;
