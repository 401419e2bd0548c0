//! Matrices on a torus: the paper's Problem 1.

mod formula;
mod lookup;
pub(crate) mod matrix;
pub(crate) mod set;

use num_bigint::BigUint;

use crate::base::error::Result;
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sets::finite_set::Internal;
use crate::core::sieve::filter::Filter;
use crate::core::sieve::kernel::Kernel;
use crate::core::sieve::kind::Symmetries;
use crate::core::sieve::lookup::Lookup;
use crate::core::sieve::{Authorship, Sieve};
use crate::groups::group::Group;
use matrix::Matrix;
use set::MatrixSet;

/// Matrices up to cyclic shifts of their rows and columns.
///
/// It is [`Colorings`] of the cells, row by row, with [`Matrix`] elements. Generator 0 is the paper's
/// `f_r` and generator 1 its `f_c`. Further symmetries follow in the order in which they are added.
///
/// ```
/// use multisieve::{SieveExt, Torus};
///
/// assert_eq!(Torus::new(3, 3)?.count()?, 64);
/// assert_eq!(Torus::new(3, 3)?.with_reflections()?.with_transposition()?.count()?, 26);
/// assert_eq!(Torus::with_colors(2, 2, 3)?.with_content([2, 1, 1])?.count()?, 3);
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Torus {
    set: MatrixSet,
    colorings: Colorings,
}

impl Torus {
    /// The binary matrices of this shape. A side of 0 leaves one matrix, the empty one.
    ///
    /// # Errors
    /// [`TooLarge`](crate::Error::TooLarge) past 32,768 cells.
    pub fn new(rows: usize, cols: usize) -> Result<Self> {
        Self::with_colors(rows, cols, 2)
    }

    /// The matrices of this shape whose entries are `0..colors`.
    ///
    /// # Errors
    /// [`TooLarge`](crate::Error::TooLarge) past 32,768 cells or 1,024 colors.
    pub fn with_colors(rows: usize, cols: usize, colors: usize) -> Result<Self> {
        let shifts = Group::torus(&[rows, cols])?;
        Self::of([rows, cols], ColoringSet::new(shifts.sites(), colors)?, shifts)
    }

    /// Keeps the matrices that have each color exactly as often as `counts` says.
    ///
    /// # Errors
    /// Those of [`ColoringSet::with_content`] and [`Colorings::new`].
    pub fn with_content(self, counts: impl IntoIterator<Item = usize>) -> Result<Self> {
        self.rebuilt(self.set.cells.clone().with_content(counts)?, self.colorings.group().clone())
    }

    /// Adds reversing the order of the rows, and reversing that of the columns.
    ///
    /// # Errors
    /// Those of [`Group::new`].
    pub fn with_reflections(self) -> Result<Self> {
        self.with(Group::reflections(&self.set.sides)?)
    }

    /// Adds exchanging rows and columns.
    ///
    /// # Errors
    /// [`Unsupported`](crate::Error::Unsupported) unless the matrices are square.
    pub fn with_transposition(self) -> Result<Self> {
        self.with(Group::transpositions(&self.set.sides)?)
    }

    /// Adds every permutation of the colors.
    ///
    /// # Errors
    /// [`BreaksConstraint`](crate::Error::BreaksConstraint) if there is a content whose counts differ.
    pub fn with_color_swaps(self) -> Result<Self> {
        self.with(Group::color_swaps(self.set.cells.sites(), self.set.cells.colors())?)
    }

    /// Forbids a pattern and all its images, as [`Colorings::forbid`] does. The cells are numbered row by row.
    ///
    /// # Errors
    /// The same.
    pub fn forbid(self, pattern: impl IntoIterator<Item = (usize, usize)>) -> Result<Self> {
        Ok(Self { colorings: self.colorings.forbid(pattern)?, ..self })
    }

    /// The same problem on the [`cells`](Matrix::cells), for Burnside's count, samples, stabilizers
    /// and aperiodic classes.
    #[must_use]
    pub fn colorings(&self) -> &Colorings {
        &self.colorings
    }

    /// The number of classes under shifts alone, by Burnside's lemma, for shapes far too large to
    /// build. For any other torus use [`Colorings::burnside_count`].
    ///
    /// ```
    /// assert_eq!(multisieve::Torus::burnside_count(7, 7, 2)?, 11_488_774_559_744u64.into());
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`TooLarge`](crate::Error::TooLarge) if the answer would have over 2^24 bits.
    pub fn burnside_count(rows: usize, cols: usize, colors: usize) -> Result<BigUint> {
        formula::classes_under_shifts(rows, cols, colors)
    }

    fn with(&self, symmetries: Group) -> Result<Self> {
        self.rebuilt(self.set.cells.clone(), self.colorings.group().clone().join(symmetries)?)
    }

    fn rebuilt(&self, cells: ColoringSet, group: Group) -> Result<Self> {
        let torus = Self::of(self.set.sides, cells, group)?;
        Ok(Self { colorings: torus.colorings.with_rules_of(&self.colorings)?, ..torus })
    }

    fn of(sides: [usize; 2], cells: ColoringSet, group: Group) -> Result<Self> {
        Ok(Self {
            colorings: Colorings::new(cells.clone(), group)?,
            set: MatrixSet { cells, sides },
        })
    }
}

impl Sieve for Torus {
    type Set = MatrixSet;
    type Kind = Symmetries;

    fn set(&self) -> &MatrixSet {
        &self.set
    }

    fn generator_count(&self) -> usize {
        self.colorings.generator_count()
    }

    #[inline]
    fn next(&self, generator: usize, _: &Matrix, current: &Matrix) -> Option<Matrix> {
        let cells = current.cells();
        self.colorings.next(generator, cells, cells).map(|cells| Matrix::of(cells, current.cols()))
    }

    #[inline]
    fn lookup(&self) -> Option<&dyn Lookup<MatrixSet>> {
        self.colorings.lookup().map(|_| self as _)
    }

    fn class_filter(&self, _: Internal) -> Option<&dyn Filter<MatrixSet>> {
        self.colorings.class_filter(Internal).map(|_| self as _)
    }

    fn authorship(&self, _: Internal) -> Authorship {
        Authorship { is_ours: true, hash_fault: None }
    }

    /// The two shifts commute.
    fn is_layered(&self) -> bool {
        self.generator_count() == 2
    }

    fn kernel(&self) -> Result<Option<impl Kernel<Element = Matrix> + Sync>> {
        let cols = self.set.cols();
        self.colorings.kernel_of(move |cells| Matrix::of(cells, cols))
    }
}
