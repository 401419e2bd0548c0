//! A matrix of colors, with the paper's encoding and moves.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Limit, Result, at_most, collect_at_most};
use crate::base::text;
use crate::colorings::set::coloring::Coloring;
use crate::groups::limits::MAX_SITES;

/// A matrix of colors, ordered by its cells, row by row.
///
/// It prints and parses as its rows joined by `/`, such as `000/001/010`. If a color has two digits
/// or more, commas part the entries: `0,12/3,4`, and for a single column `12,/3,`. The matrix
/// without cells is the empty text, and has no rows and no columns.
///
/// ```
/// use multisieve::Matrix;
///
/// let matrix: Matrix = "001/110".parse()?;
/// assert_eq!(matrix.row_codes(), Some(vec![1, 6]));
/// assert_eq!(matrix.shift_rows().to_string(), "110/001");
/// assert_eq!(matrix.shift_cols().to_string(), "100/011");
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Matrix {
    cells: Coloring,
    cols: usize,
}

impl Matrix {
    /// The matrix with `cols` columns whose rows, one after the other, are `cells`.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if the cells do not fill whole rows.
    pub fn new(cells: Coloring, cols: usize) -> Result<Self> {
        if !cells.len().is_multiple_of(cols) {
            let range = format_args!("a divisor of the number of cells, {}", cells.len());
            return Err(Error::out_of_range("the number of columns", cols, range));
        }
        let cols = cols.min(cells.len());
        Ok(Self::of(cells, cols))
    }

    /// The paper's `α`: the binary matrix with `cols` columns whose rows have these codes. A row's
    /// first cell is the top bit of its code.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] for a code of more than `cols` bits, or [`Error::TooLarge`] past 64
    /// columns or 32,768 cells.
    pub fn from_row_codes(codes: impl IntoIterator<Item = u64>, cols: usize) -> Result<Self> {
        at_most("the number of columns of a row code", cols, Limit::new(64, "use `Matrix::new`"))?;
        let codes = collect_at_most("the number of rows", codes, MAX_SITES)?;
        if let Some(row) = codes.iter().position(|&code| u128::from(code) >> cols != 0) {
            let what = format_args!("the code of row {row}");
            return Err(Error::out_of_range(what, codes[row], format_args!("below 2^{cols}")));
        }
        let row = |code: u64| (0..cols).rev().map(move |bit| (code >> bit & 1) as usize);
        Self::new(Coloring::new(codes.into_iter().flat_map(row))?, cols)
    }

    #[inline(always)]
    pub(super) fn of(cells: Coloring, cols: usize) -> Self {
        Self { cells, cols }
    }

    /// The number of rows.
    #[must_use]
    pub fn rows(&self) -> usize {
        self.cells.len().checked_div(self.cols()).unwrap_or(0)
    }

    /// The number of columns.
    #[must_use]
    #[inline]
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The entry in this row and column, both from 0, or `None` if there is none.
    #[must_use]
    pub fn get(&self, row: usize, col: usize) -> Option<usize> {
        (row < self.rows() && col < self.cols()).then(|| self.cells.get(row * self.cols() + col))?
    }

    /// The entries, row by row.
    #[must_use]
    #[inline(always)]
    pub fn cells(&self) -> &Coloring {
        &self.cells
    }

    /// The inverse of [`from_row_codes`](Self::from_row_codes), or `None` if the matrix is not binary
    /// or has over 64 columns.
    #[must_use]
    pub fn row_codes(&self) -> Option<Vec<u64>> {
        let code = |row: &[u16]| {
            let bits =
                Some(row).filter(|row| row.len() <= 64 && row.iter().all(|&cell| cell < 2))?;
            Some(bits.iter().fold(0, |code, &bit| code << 1 | u64::from(bit)))
        };
        self.cells.digits().chunks(self.cols().max(1)).map(code).collect()
    }

    /// The paper's `f_r`: the last row becomes the first.
    #[must_use]
    #[inline]
    pub fn shift_rows(&self) -> Self {
        let Some((_, width, all)) = self.in_bits() else {
            return self.rearranged(|cells| cells.rotate_right(self.cols()));
        };
        let (word, last_row) = (self.cells.last, u64::MAX >> (64 - width));
        self.with_word(word.checked_shr(width).unwrap_or(0) | (word & last_row) << (all - width))
    }

    /// The paper's `f_c`: the last column becomes the first. On each row code this is the paper's
    /// `ξ(a) = (a % 2) 2^(n-1) + a / 2`.
    #[must_use]
    #[inline]
    pub fn shift_cols(&self) -> Self {
        let Some((bits, width, all)) = self.in_bits() else {
            return self.rearranged(|cells| {
                cells.chunks_mut(self.cols().max(1)).for_each(|row| row.rotate_right(1))
            });
        };
        let (word, mut last_col, mut covered) = (self.cells.last, (1 << bits) - 1, width);
        while covered < all {
            (last_col, covered) = (last_col | last_col << covered, 2 * covered);
        }
        self.with_word((word & !last_col) >> bits | (word & last_col) << (width - bits))
    }

    /// The bits of a cell, a row and the whole, for a matrix that is a word of bit fields.
    #[inline(always)]
    fn in_bits(&self) -> Option<(u32, u32, u32)> {
        let bits =
            self.cells.packing.bits().filter(|_| self.cells.leading.is_none() && self.cols > 0)?;
        Some((bits, bits * self.cols as u32, bits * self.cells.len() as u32))
    }

    #[inline(always)]
    fn with_word(&self, last: u64) -> Self {
        Self::of(Coloring { last, leading: None, packing: self.cells.packing }, self.cols)
    }

    fn rearranged(&self, rearrange: impl FnOnce(&mut [u16])) -> Self {
        self.cells.with_digits(|cells| {
            rearrange(cells);
            Self::of(Coloring::pack(self.cells.packing, cells), self.cols())
        })
    }
}

impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cells.pad_digits(f, self.cols(), b'/').unwrap_or_else(|| {
            // A comma shows that a lone entry is one number.
            let row = |row: &[u16]| text::joined(row, ",") + if row.len() == 1 { "," } else { "" };
            f.pad(&Vec::from_iter(self.cells.digits().chunks(self.cols()).map(row)).join("/"))
        })
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Matrix {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        let has_commas = input.contains(',');
        let digit = |cell: char| {
            cell.to_digit(10).ok_or_else(|| format!("{cell:?} stands where a digit should"))
        };
        let (mut cells, mut cols) = (Vec::new(), None);
        for (number, row) in input.split('/').map(text::trim).enumerate() {
            let row = match has_commas {
                true => text::numbers(row),
                false => row.chars().map(|cell| Ok(digit(cell)? as usize)).collect(),
            };
            let row = row.map_err(|reason| Error::parse(input, reason))?;
            let first = *cols.get_or_insert(row.len());
            if row.len() != first {
                let reason =
                    format_args!("row 0 has {first} entries, but row {number} has {}", row.len());
                return Err(Error::parse(input, reason));
            }
            if row.is_empty() && number > 0 {
                return Err(Error::parse(input, "its rows are empty"));
            }
            cells.extend(row);
        }
        Self::new(Coloring::new(cells)?, cols.unwrap_or(0))
    }
}
