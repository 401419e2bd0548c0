//! The matrices of a torus, as a set.

use num_bigint::BigUint;

use super::matrix::Matrix;
use crate::base::mix::Random;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sets::finite_set::{FiniteSet, Internal};

/// The matrices that a [`Torus`](crate::Torus) sieves, in the order of their cells.
///
/// Without a content, the rank of a matrix is its cells read as one number.
#[derive(Clone, Debug)]
pub struct MatrixSet {
    pub(super) cells: ColoringSet,
    pub(super) sides: [usize; 2],
}

impl MatrixSet {
    /// The columns of each element. The empty matrix has none.
    pub(super) fn cols(&self) -> usize {
        if self.cells.sites() == 0 { 0 } else { self.sides[1] }
    }
}

impl FiniteSet for MatrixSet {
    type Element = Matrix;

    fn size(&self) -> BigUint {
        self.cells.size()
    }

    #[inline]
    fn rank(&self, matrix: &Matrix) -> Option<u64> {
        self.cells.rank(matrix.cells()).filter(|_| matrix.cols() == self.cols())
    }

    #[inline]
    fn unrank(&self, rank: u64) -> Option<Matrix> {
        Some(Matrix::of(self.cells.unrank(rank)?, self.cols()))
    }

    fn wide_rank(&self, matrix: &Matrix) -> Option<BigUint> {
        self.cells.wide_rank(matrix.cells()).filter(|_| matrix.cols() == self.cols())
    }

    fn wide_unrank(&self, rank: &BigUint) -> Option<Matrix> {
        Some(Matrix::of(self.cells.wide_unrank(rank)?, self.cols()))
    }

    fn colors_of(&self, matrix: &Matrix, _: Internal) -> Option<Vec<u16>> {
        Some(matrix.cells().digits())
    }

    fn heap_bytes(&self, _: Internal) -> usize {
        self.cells.heap_bytes(Internal)
    }

    fn regular_rank(&self, random: &mut Random) -> Option<BigUint> {
        self.cells.regular_rank(random)
    }
}
