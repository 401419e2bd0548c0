//! The orderings of a multiset.

use std::fmt::Debug;

use num_bigint::BigUint;

use super::finite_set::FiniteSet;
use super::multiset;
use super::permutations::MAX_LENGTH;
use crate::base::error::{Result, collect_at_most};
use crate::base::mix::Random;
use crate::base::rank_arithmetic::{RankArithmetic, Size, multinomial};
use crate::base::regular;
use crate::core::sets::ranks::ranks_of_any_width;

/// The distinct orderings of a multiset, in lexicographic order.
///
/// A rank takes time proportional to the length times the number of distinct values.
///
/// ```
/// use multisieve::{FiniteSet, sets::Arrangements};
///
/// let words = Arrangements::new("banana".chars())?;
/// assert_eq!(words.size(), 60u8.into());
/// assert_eq!(words.unrank(0).map(String::from_iter).as_deref(), Some("aaabnn"));
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arrangements<T> {
    values: Vec<T>,
    counts: Vec<usize>,
    length: usize,
    size: Size,
}

impl<T: Ord + Clone + Debug> Arrangements<T> {
    /// The orderings of `items`, which may repeat and may come in any order.
    ///
    /// # Errors
    /// [`TooLarge`](crate::Error::TooLarge) past 4,096 items.
    pub fn new(items: impl IntoIterator<Item = T>) -> Result<Self> {
        let mut values = collect_at_most("the number of items", items, MAX_LENGTH)?;
        values.sort();
        let length = values.len();
        let counts: Vec<usize> = values.chunk_by(T::eq).map(<[T]>::len).collect();
        values.dedup();
        Ok(Self { size: Size::new(multinomial(counts.iter().copied())), values, counts, length })
    }

    fn rank_as<N: RankArithmetic>(&self, items: &[T]) -> Option<N> {
        if items.len() != self.length {
            return None;
        }
        let places = items.iter().map(|item| self.values.binary_search(item).unwrap_or(usize::MAX));
        multiset::rank(self.counts.clone(), N::from_wide(&self.size.wide), places)
    }

    fn unrank_as<N: RankArithmetic>(&self, rank: N) -> Vec<T> {
        let places = multiset::unrank(self.counts.clone(), N::from_wide(&self.size.wide), rank);
        places.into_iter().map(|place| self.values[place].clone()).collect()
    }
}

impl<T: Ord + Clone + Debug> FiniteSet for Arrangements<T> {
    type Element = Vec<T>;

    ranks_of_any_width!();

    fn regular_rank(&self, random: &mut Random) -> Option<BigUint> {
        let word = regular::word(random, &self.counts);
        self.wide_rank(&word.into_iter().map(|place| self.values[place].clone()).collect())
    }
}
