//! A chain of subgroups, which finds least images under a group that is too large to list.
//!
//! The sites are cut into blocks. Each [`level`] has a block `B`, and a subgroup `H` that keeps the colors
//! of all earlier blocks. An element of `H` is a coset representative, which brings some set of sites onto
//! `B`, followed by an element of `K`, the stabilizer of `B`. The least form that `K` can make of the colors
//! on `B` is known ([`forms`]), so only the cosets have to be tried. The next level has the stabilizer in `K`
//! of that form.
//!
//! Take the path `a-b-c-d` as a graph on the pairs `01 02 03 12 13 23`, with color 0 for an edge.
//!
//! | Level | Block | A coset chooses | `K` | Least form |
//! | --- | --- | --- | --- | --- |
//! | 0 | `01 02 03` | vertex 0 | sorts the other three | `0 0 1`, for `b` and for `c` |
//! | 1 | `12 13` | vertex 1, among the two neighbors | nothing | `1 0`, for the inner one |
//! | 2 | `23` | nothing | nothing | `1` |
//!
//! Both ways end in `0 0 1 1 0 1`, so they differ by a symmetry of the path. The chain is Schmalz's
//! *ladder of subgroups* (1990), and the search along it follows Linton, *Finding the smallest image of a
//! set* (2004).
//!
//! A [`catalog`] makes the [`shape`] of each level when some [`search`] first needs it, and each search keeps the
//! [`levels`] that it has met. [`own_path`] follows a coloring down the levels as it is made, and [`rows`] and
//! [`steps`] hold colorings and symmetries in vectors.

mod automorphisms;
mod block;
mod catalog;
mod forms;
mod level;
pub(crate) mod levels;
pub(crate) mod own_path;
mod products;
mod reading;
mod rows;
mod search;
mod shape;
pub(crate) mod state;
mod steps;
