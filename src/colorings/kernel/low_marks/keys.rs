//! Comparing eight images with their coloring by one subtraction.
//!
//! The colors of the first sites that are not pinned, less the background, are the digits of a number: the
//! *key*. Each mark adds its own part to the key of an image, which is a shift of its color. Only if two keys
//! tie are the marks compared.

use std::sync::Arc;

use fearless_simd::{i64x8, prelude::*};

use crate::base::error::Result;
use crate::colorings::kernel::canonicity::SEARCH_STATE;
use crate::colorings::kernel::marks::Mark;
use crate::colorings::kernel::marks::shared::Shared;

/// The symmetries of a *line*, whose numbers are consecutive.
pub(super) const LANES: usize = 8;

/// The bits of a key that hold colors. They start at bit 1, so that a shift by [`OUTSIDE`] leaves nothing.
const KEY_BITS: usize = 60;
const OUTSIDE: u8 = 63;

pub(crate) struct Keys<'a> {
    pub(super) shared: Arc<Shared<'a>>,
    /// The sites in a key, and the bits of each.
    length: usize,
    bits: usize,
    /// What the background would add to a key.
    background: i64,
    recolors: bool,
    lines: usize,
    /// For each site and line, how far the color of that site is shifted in the keys of the images.
    shifts: Vec<[u8; LANES]>,
}

impl<'a> Keys<'a> {
    pub(crate) fn new(shared: Arc<Shared<'a>>) -> Result<Self> {
        let (all, order) = (&shared.marks, shared.table.order());
        let (bits, lines) = (all.color_bits() as usize, order.div_ceil(LANES));
        SEARCH_STATE.check(all.sites * lines * LANES)?;
        let (length, mut shifts) = (KEY_BITS / bits, vec![[OUTSIDE; LANES]; all.sites * lines]);
        for element in 0..order {
            for (&site, digit) in shared.sources(element)[all.first..].iter().zip((0..length).rev())
            {
                shifts[usize::from(site) * lines + element / LANES][element % LANES] =
                    (bits * digit) as u8;
            }
        }
        let background =
            (0..length).map(|digit| i64::from(all.background) << (1 + bits * digit)).sum();
        Ok(Self {
            recolors: !shared.table.maps().is_empty(),
            shared,
            length,
            bits,
            background,
            lines,
            shifts,
        })
    }

    /// The first site at which colorings with these unequal keys differ.
    #[inline(always)]
    pub(super) fn first_difference(&self, ours: i64, theirs: i64) -> usize {
        let bit = ((ours + self.background) ^ (theirs + self.background)).ilog2() as usize;
        self.shared.marks.first + self.length - 1 - (bit - 1) / self.bits
    }

    #[inline(always)]
    fn digit(&self, color: u16) -> i64 {
        2 * (i64::from(color) - i64::from(self.shared.marks.background))
    }

    /// The part of `mark` in the key of the coloring itself.
    #[inline(always)]
    pub(super) fn own(&self, mark: Mark) -> i64 {
        self.digit(mark.color()) << self.shifts[mark.site() * self.lines][0]
    }

    /// The parts of `mark` in the keys of the images, by line.
    #[inline(always)]
    pub(super) fn parts<S: Simd>(&self, simd: S, mark: Mark) -> Parts<'_, S> {
        Parts {
            shifts: &self.shifts[mark.site() * self.lines..][..self.lines],
            digits: i64x8::splat(simd, self.digit(mark.color())),
            recoloring: self.recolors.then_some((self, mark)),
        }
    }

    #[cold]
    #[inline(never)]
    fn recolored(&self, line: usize, mark: Mark) -> [i64; LANES] {
        std::array::from_fn(|lane| {
            let element = (LANES * line + lane).min(self.shared.table.order() - 1);
            self.digit(self.shared.image(element, mark).color())
        })
    }

    /// The keys of the images of `marks` under a line.
    #[inline(always)]
    pub(super) fn of<S: Simd>(&self, simd: S, line: usize, marks: &[Mark]) -> i64x8<S> {
        let mut keys = i64x8::splat(simd, 0);
        for &mark in marks {
            keys += self.parts(simd, mark).of(line);
        }
        keys
    }
}

/// What one mark adds to the keys.
#[derive(Clone, Copy)]
pub(super) struct Parts<'a, S: Simd> {
    shifts: &'a [[u8; LANES]],
    digits: i64x8<S>,
    /// Only if the group changes colors.
    recoloring: Option<(&'a Keys<'a>, Mark)>,
}

impl<S: Simd> Parts<'_, S> {
    #[inline(always)]
    pub(super) fn of(self, line: usize) -> i64x8<S> {
        let simd = self.digits.simd;
        let digits = match self.recoloring {
            None => self.digits,
            Some((keys, mark)) => i64x8::load_array(simd, keys.recolored(line, mark)),
        };
        digits << i64x8::load_array(simd, self.shifts[line].map(i64::from))
    }
}
