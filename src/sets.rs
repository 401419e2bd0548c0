//! Finite ordered sets, each ranked directly, so that it costs its own size and not that of the
//! space around it.
//!
//! | Set | Element | Order |
//! | --- | --- | --- |
//! | `a..b`, `a..=b` | any primitive integer, or `char` | ascending |
//! | [`MultiIndex`](crate::MultiIndex) | `Vec<T>` | lexicographic |
//! | [`Permutations`] | `Vec<usize>` of images | lexicographic |
//! | [`Subsets`] | ascending `Vec<usize>` | lexicographic |
//! | [`Arrangements`] | `Vec<T>` | lexicographic |
//! | [`ColoringSet`] | [`Coloring`](crate::Coloring) | lexicographic |
//! | [`Product`] | a pair | by the first, then the second |
//! | [`Triples`] | three values | by the first, the second, the third |
//! | [`Arrays`] | `[T; N]` | that of the tuples, permutations or subsets |
//! | [`List`] | your own values | as listed |
//! | [`Filtered`] | that of another set | that of the other set |
//!
//! Implement [`FiniteSet`](crate::FiniteSet) to add your own.

pub use crate::colorings::set::coloring_set::ColoringSet;
pub use crate::colorings::set::condition::Total;
pub use crate::core::sets::arrangements::Arrangements;
pub use crate::core::sets::arrays::Arrays;
pub use crate::core::sets::filtered::Filtered;
pub use crate::core::sets::list::List;
pub use crate::core::sets::permutations::Permutations;
pub use crate::core::sets::product::Product;
pub use crate::core::sets::product::Triples;
pub use crate::core::sets::subsets::Subsets;
