//! From any matrix to its class, by way of its cells.

use num_bigint::BigUint;

use super::Torus;
use super::matrix::Matrix;
use super::set::MatrixSet;
use crate::base::error::{Error, Result};
use crate::base::mix::Random;
use crate::colorings::set::coloring::Coloring;
use crate::core::sets::finite_set::Internal;
use crate::core::sieve::filter::Filter;
use crate::core::sieve::lookup::{Keys, Lookup};

impl Torus {
    /// Asks about the cells, and names the matrix if it is not in the set.
    #[inline]
    fn ask<T>(&self, matrix: &Matrix, question: impl FnOnce(&Coloring) -> Result<T>) -> Result<T> {
        match (matrix.cols() == self.set.cols()).then(|| question(matrix.cells())) {
            None | Some(Err(Error::NotInSet { .. })) => Err(Error::not_in_set(matrix)),
            Some(answer) => answer,
        }
    }
}

impl Lookup<MatrixSet> for Torus {
    fn least_member(&self, matrix: &Matrix) -> Result<Matrix> {
        self.ask(matrix, |cells| Ok(Matrix::of(self.colorings.least_member(cells)?, matrix.cols())))
    }

    fn member_count(&self, matrix: &Matrix) -> Result<u64> {
        self.ask(matrix, |cells| self.colorings.member_count(cells))
    }

    fn are_alike(&self, a: &Matrix, b: &Matrix, _: Internal) -> Option<Result<bool>> {
        Some(self.least_member(a).and_then(|least| Ok(least == self.least_member(b)?)))
    }

    fn fewest_classes(&self, _: Internal) -> BigUint {
        self.colorings.fewest_classes(Internal)
    }

    fn keys(&self, _: Internal) -> Option<&dyn Keys<MatrixSet>> {
        self.colorings.keys(Internal).map(|_| self as _)
    }
}

impl Keys<MatrixSet> for Torus {
    fn key(&self, matrix: &Matrix) -> u64 {
        self.colorings.key(matrix.cells())
    }

    fn element(&self, key: u64) -> Option<Matrix> {
        Some(Matrix::of(self.colorings.element(key)?, self.set.cols()))
    }

    fn least_keys(&self, matrices: &[Matrix], keys: &mut [Option<u64>]) {
        let cells = matrices
            .iter()
            .map(|matrix| (matrix.cols() == self.set.cols()).then_some(matrix.cells()));
        self.colorings.find_keys(cells, keys);
    }
}

impl Filter<MatrixSet> for Torus {
    fn keeps(&self, matrix: &Matrix) -> bool {
        self.colorings.keeps(matrix.cells())
    }

    fn draw(&self, random: &mut Random) -> Option<Matrix> {
        Some(Matrix::of(self.colorings.draw(random)?, self.set.cols()))
    }
}
