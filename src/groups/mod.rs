//! Permutation groups.
//!
//! | A group is held as | When |
//! | --- | --- |
//! | generators, in a [`Group`](group::Group) | always; it makes the others when they are first needed |
//! | a stabilizer [`chain`] | for its order, membership and random elements, at any size |
//! | a [list](listed) of all its elements | for code that compares a coloring with every image |
//! | two short lists whose products it is, [`factored`] | for the same, where one list would take too long to make |

pub(crate) mod action;
pub(crate) mod chain;
pub(crate) mod character;
pub(crate) mod conjugates;
pub(crate) mod factored;
pub(crate) mod group;
pub(crate) mod limits;
pub(crate) mod listed;
pub(crate) mod making;
pub(crate) mod notation;
pub(crate) mod permutation;
pub(crate) mod phase;
pub(crate) mod points;
mod sectors;
pub(crate) mod symmetry;
