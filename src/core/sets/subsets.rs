//! Subsets of one size, ranked by the combinatorial number system.

use num_bigint::BigUint;

use super::finite_set::{FiniteSet, Internal};
use super::multi_index::MAX_ENTRIES;
use super::multiset;
use crate::base::error::{Result, at_most};
use crate::base::mix::Random;
use crate::base::rank_arithmetic::{RankArithmetic, Size, binomial};
use crate::base::regular;
use crate::core::sets::ranks::ranks_of_any_width;

/// The `k`-element subsets of `0..n` as strictly ascending lists, in lexicographic order.
///
/// A list in any other order is not an element, so a move must sort its result. A rank takes `k`
/// table look-ups while the size fits `u64`.
///
/// ```
/// use multisieve::{FiniteSet, sets::Subsets};
///
/// let pairs = Subsets::new(500, 2)?;
/// assert_eq!(pairs.size(), 124_750u32.into());
/// assert_eq!(pairs.rank(&vec![1, 2]), Some(499));
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Subsets {
    n: usize,
    pub(crate) k: usize,
    /// What [`later`](Self::later) gives, if the size fits a word: a row for each place, from the least point there.
    binomials: Vec<u64>,
    size: Size,
}

impl Subsets {
    /// The subsets of `0..n` with `k` elements. There are none if `k` is above `n`.
    ///
    /// # Errors
    /// [`TooLarge`](crate::Error::TooLarge) if `n` is past 65,536.
    pub fn new(n: usize, k: usize) -> Result<Self> {
        at_most("the number of points", n, MAX_ENTRIES)?;
        let size = Size::new(binomial(n, k));
        let mut binomials = Vec::new();
        if size.small.is_some() && k <= n {
            let mut row: Vec<u64> = (0..=n - k).map(|spare| u64::from(spare > 0)).collect();
            for _ in 0..k {
                (1..row.len()).for_each(|spare| row[spare] += row[spare - 1]);
                binomials.extend(&row);
            }
            binomials.reverse();
        }
        Ok(Self { n, k, binomials, size })
    }

    /// How many subsets agree with one before `place`, and have a point above `point` there.
    #[inline]
    fn later<N: RankArithmetic>(&self, place: usize, point: usize) -> N {
        let (above, chosen) = (self.n - 1 - point, self.k - place);
        match self.binomials.get(place * (self.n - self.k) + point) {
            Some(&later) => later.into(),
            None => N::from_wide(&binomial(above, chosen)),
        }
    }

    /// Without the table, a binomial takes `k` steps. Then it may be quicker to rank a word of `n` letters, with 0 for each
    /// point of the subset.
    #[inline]
    fn ranks_as_word(&self) -> bool {
        self.size.small.is_none() && self.k * self.k > self.n
    }

    fn last_rank<N: RankArithmetic>(&self) -> N {
        let mut rank = N::from_wide(&self.size.wide);
        rank -= &1.into();
        rank
    }

    #[inline(always)]
    pub(crate) fn rank_as<N: RankArithmetic>(&self, points: &[usize]) -> Option<N> {
        let ascends =
            points.iter().zip(points.iter().skip(1)).fold(true, |all, (a, b)| all & (a < b));
        if points.len() != self.k || !ascends || points.last().is_some_and(|&last| last >= self.n) {
            return None;
        }
        let Some(size) = self.size.small else { return Some(self.long_rank(points)) };
        let row = self.n - self.k;
        let later: u64 = points
            .iter()
            .enumerate()
            .map(|(place, point)| self.binomials[place * row + point])
            .sum();
        Some((size - 1 - later).into())
    }

    #[inline(never)]
    fn long_rank<N: RankArithmetic>(&self, points: &[usize]) -> N {
        if self.ranks_as_word() {
            let word = (0..self.n).map(|point| usize::from(points.binary_search(&point).is_err()));
            let rank =
                multiset::rank(vec![self.k, self.n - self.k], N::from_wide(&self.size.wide), word);
            return rank.unwrap_or(0.into());
        }
        let mut rank: N = self.last_rank();
        points.iter().enumerate().for_each(|(place, &point)| rank -= &self.later(place, point));
        rank
    }

    fn unrank_as<N: RankArithmetic>(&self, rank: N) -> Vec<usize> {
        // Zeroed memory would take the allocator's slow path.
        let mut points = Vec::from_iter(0..self.k);
        self.unrank_into(rank, &mut points);
        points
    }

    #[inline]
    pub(crate) fn unrank_into<N: RankArithmetic>(&self, rank: N, points: &mut [usize]) {
        if self.ranks_as_word() {
            let word = multiset::unrank(
                vec![self.k, self.n - self.k],
                N::from_wide(&self.size.wide),
                rank,
            );
            let chosen = (0..self.n).filter(|&point| word[point] == 0);
            return points.iter_mut().zip(chosen).for_each(|(point, found)| *point = found);
        }
        let mut later: N = self.last_rank();
        later -= &rank;
        let mut low = 0;
        let point_at = |place: usize| {
            let mut high = self.n - self.k + place;
            while low < high {
                let middle = low.midpoint(high);
                if self.later::<N>(place, middle) > later {
                    low = middle + 1
                } else {
                    high = middle
                }
            }
            later -= &self.later(place, high);
            low = high + 1;
            high
        };
        points.iter_mut().zip((0..self.k).map(point_at)).for_each(|(point, found)| *point = found);
    }
}

impl FiniteSet for Subsets {
    type Element = Vec<usize>;

    ranks_of_any_width!();

    fn advice_for_stranger(&self, points: &Vec<usize>, _: Internal) -> Option<&'static str> {
        (!points.is_sorted()).then_some("a subset is an ascending list, so sort it after the move")
    }

    fn heap_bytes(&self, _: Internal) -> usize {
        16 + 8 * self.k
    }

    fn regular_rank(&self, random: &mut Random) -> Option<BigUint> {
        let word = regular::word(random, &[self.n.checked_sub(self.k)?, self.k]);
        self.wide_rank(&(0..self.n).filter(|&point| word[point] == 1).collect())
    }
}
