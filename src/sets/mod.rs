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

/// The four rank methods of a set that has a `size` field and the generic methods `rank_as` and
/// `unrank_as`: word arithmetic where the size allows, exact arithmetic otherwise.
macro_rules! ranks_of_any_width {
    () => {
        fn size(&self) -> BigUint {
            self.size.wide.clone()
        }

        #[inline]
        fn rank(&self, element: &Self::Element) -> Option<u64> {
            match self.size.small {
                Some(_) => self.rank_as::<u64>(element),
                None => self.rank_as::<BigUint>(element)?.try_into().ok(),
            }
        }

        #[inline]
        fn unrank(&self, rank: u64) -> Option<Self::Element> {
            match self.size.small {
                Some(size) => (rank < size).then(|| self.unrank_as(rank)),
                None => Some(self.unrank_as(BigUint::from(rank))),
            }
        }

        fn wide_rank(&self, element: &Self::Element) -> Option<BigUint> {
            match self.size.small {
                Some(_) => self.rank(element).map(BigUint::from),
                None => self.rank_as(element),
            }
        }

        fn wide_unrank(&self, rank: &BigUint) -> Option<Self::Element> {
            match u64::try_from(rank) {
                Ok(rank) => self.unrank(rank),
                Err(_) => (*rank < self.size.wide).then(|| self.unrank_as(rank.clone())),
            }
        }
    };
}

mod arrangements;
mod arrays;
pub(crate) mod bitmap;
pub(crate) mod colorings;
mod filtered;
pub(crate) mod finite_set;
mod integers;
mod letters;
mod list;
pub(crate) mod multi_index;
pub(crate) mod multiset;
mod permutations;
mod product;
mod subsets;

pub use arrangements::Arrangements;
pub use arrays::Arrays;
pub use colorings::condition::Total;
pub use colorings::set::ColoringSet;
pub use filtered::Filtered;
pub use list::List;
pub use permutations::Permutations;
pub use product::{Product, Triples};
pub use subsets::Subsets;
