//! Permutations, ranked by their Lehmer codes.

use num_bigint::BigUint;

use super::finite_set::FiniteSet;
use super::multiset;
use super::places::Fraction;
use crate::base::error::{Limit, Result, at_most};
use crate::base::mix::Random;
use crate::base::rank_arithmetic::{RankArithmetic, Size};
use crate::base::regular;
use crate::core::sets::ranks::ranks_of_any_width;

/// The most entries of a permutation or an arrangement. A rank of that length takes seconds.
pub(crate) const MAX_LENGTH: Limit =
    Limit::new(1 << 12, "implement `FiniteSet` for a set of your own");

/// Up to this length the values still unused fit one word, four bits each.
const NIBBLES: usize = 16;

const FACTORIALS: [u64; NIBBLES] = {
    let (mut all, mut n) = ([1; NIBBLES], 1);
    while n < NIBBLES {
        all[n] = all[n - 1] * n as u64;
        n += 1;
    }
    all
};

/// The permutations of `0..n` as lists of images, in lexicographic order.
///
/// A rank takes time linear in `n` up to 16, and quadratic beyond.
///
/// ```
/// use multisieve::{FiniteSet, sets::Permutations};
///
/// assert_eq!(Permutations::new(3)?.unrank(3), Some(vec![1, 2, 0]));
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Permutations {
    pub(crate) length: usize,
    size: Size,
}

impl Permutations {
    /// The `n!` permutations of `0..n`.
    ///
    /// # Errors
    /// [`TooLarge`](crate::Error::TooLarge) if `n` is past 4,096.
    pub fn new(n: usize) -> Result<Self> {
        at_most("the length of the permutations", n, MAX_LENGTH)?;
        Ok(Self { length: n, size: Size::new((1..=n).map(BigUint::from).product()) })
    }

    #[inline(always)]
    pub(crate) fn rank_as<N: RankArithmetic>(&self, images: &[usize]) -> Option<N> {
        let n = images.len();
        if n != self.length {
            return None;
        }
        if n > NIBBLES {
            return self.long_rank(images);
        }
        // Nibble `v` counts the unused values below `v`.
        let (mut unused_below, mut seen, mut any, mut rank) =
            (0xfedc_ba98_7654_3210_u64, 0u32, 0, 0u64);
        for (&image, &unit) in images.iter().zip(FACTORIALS[..n].iter().rev()) {
            let shift = 4 * (image % NIBBLES);
            any |= image;
            seen |= 1 << (image % 32);
            rank += unit * (unused_below >> shift & 15);
            unused_below = unused_below.wrapping_sub(0x1111_1111_1111_1110 << shift);
        }
        (any < NIBBLES && seen == (1 << n) - 1).then(|| rank.into())
    }

    #[inline(never)]
    fn long_rank<N: RankArithmetic>(&self, images: &[usize]) -> Option<N> {
        multiset::rank(vec![1; self.length], N::from_wide(&self.size.wide), images.iter().copied())
    }

    #[inline]
    fn unrank_as<N: RankArithmetic>(&self, rank: N) -> Vec<usize> {
        // Zeroed memory would take the allocator's slow path.
        let mut points = Vec::from_iter(0..self.length);
        self.unrank_into(rank, &mut points);
        points
    }

    #[inline]
    pub(crate) fn unrank_into<N: RankArithmetic>(&self, rank: N, points: &mut [usize]) {
        let n = self.length;
        if n > NIBBLES {
            return points.copy_from_slice(&multiset::unrank(
                vec![1; n],
                N::from_wide(&self.size.wide),
                rank,
            ));
        }
        let mut fraction = Fraction::new(rank.low_word(), self.size.wide.low_word());
        let mut unused = 0xfedc_ba98_7654_3210_u64;
        let take_next = |place: usize| {
            let shift = 4 * fraction.digit((n - place) as u64);
            let (image, below) = (unused >> shift & 15, (1 << shift) - 1);
            unused = (unused & below) | (unused >> 4 & !below);
            image as usize
        };
        points.iter_mut().zip((0..n).map(take_next)).for_each(|(point, image)| *point = image);
    }
}

impl FiniteSet for Permutations {
    type Element = Vec<usize>;

    ranks_of_any_width!();

    fn regular_rank(&self, random: &mut Random) -> Option<BigUint> {
        self.wide_rank(&regular::permutation(random, self.length))
    }
}
