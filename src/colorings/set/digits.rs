//! Reading the colors of a coloring in order, and printing them.

use std::fmt;
use std::ops::Range;

use super::coloring::Coloring;
use super::packing::Packing;
use crate::base::error::{Error, Result};

/// The iterator of [`Coloring::iter`]. No other crate can name it.
#[derive(Clone, Debug)]
pub struct Colors {
    sites: Range<usize>,
    last: u64,
    packing: Packing,
    /// The colors of a coloring of several limbs.
    wide: Option<Vec<u16>>,
    /// For one word of bit fields: their width, and the word with the next one on top. Otherwise 0.
    bits: u32,
    ahead: u64,
}

impl Colors {
    #[inline]
    pub(super) fn new(coloring: &Coloring) -> Self {
        let (last, packing) = (coloring.last, coloring.packing);
        let wide = coloring.leading.is_some().then(|| coloring.digits());
        let bits = packing.bits().filter(|_| wide.is_none()).unwrap_or(0);
        let ahead = last.rotate_right(bits * packing.sites() as u32);
        Self { sites: 0..packing.sites(), last, packing, wide, bits, ahead }
    }

    #[inline]
    fn at(&self, site: usize) -> usize {
        match &self.wide {
            Some(colors) => colors[site].into(),
            None => self.packing.digit(self.last, self.packing.sites() - 1 - site),
        }
    }

    #[inline(always)]
    fn next_field(&mut self) -> usize {
        self.ahead = self.ahead.rotate_left(self.bits);
        (self.ahead & (self.packing.radix() - 1)) as usize
    }
}

impl Iterator for Colors {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let site = self.sites.next()?;
        Some(if self.bits > 0 { self.next_field() } else { self.at(site) })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.sites.size_hint()
    }

    #[inline]
    fn fold<B, F: FnMut(B, usize) -> B>(mut self, start: B, mut fold: F) -> B {
        match self.bits {
            0 => self.sites.clone().fold(start, |folded, site| fold(folded, self.at(site))),
            _ => self.sites.clone().fold(start, |folded, _| fold(folded, self.next_field())),
        }
    }
}

impl DoubleEndedIterator for Colors {
    #[inline]
    fn next_back(&mut self) -> Option<usize> {
        self.sites.next_back().map(|site| self.at(site))
    }
}

impl ExactSizeIterator for Colors {}

impl IntoIterator for &Coloring {
    type Item = usize;
    type IntoIter = Colors;

    #[inline]
    fn into_iter(self) -> Colors {
        Colors::new(self)
    }
}

impl IntoIterator for Coloring {
    type Item = usize;
    type IntoIter = Colors;

    #[inline]
    fn into_iter(self) -> Colors {
        Colors::new(&self)
    }
}

impl From<&Coloring> for Vec<usize> {
    fn from(coloring: &Coloring) -> Self {
        coloring.iter().collect()
    }
}

impl From<Coloring> for Vec<usize> {
    fn from(coloring: Coloring) -> Self {
        Self::from(&coloring)
    }
}

impl TryFrom<&[usize]> for Coloring {
    type Error = Error;

    fn try_from(colors: &[usize]) -> Result<Self> {
        Self::new(colors.iter().copied())
    }
}

impl TryFrom<Vec<usize>> for Coloring {
    type Error = Error;

    fn try_from(colors: Vec<usize>) -> Result<Self> {
        Self::new(colors)
    }
}

impl<const N: usize> TryFrom<[usize; N]> for Coloring {
    type Error = Error;

    fn try_from(colors: [usize; N]) -> Result<Self> {
        Self::new(colors)
    }
}

impl Coloring {
    /// The colors, in the order of their sites.
    #[inline]
    #[must_use]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator + use<> {
        Colors::new(self)
    }

    /// Prints the colors with `separator` after each `run` but the last, if each is a single digit.
    /// Listings print little else, so this bypasses the formatting machinery.
    #[inline]
    pub(crate) fn pad_digits(
        &self,
        f: &mut fmt::Formatter<'_>,
        run: usize,
        separator: u8,
    ) -> Option<fmt::Result> {
        let (mut short, mut long) = ([separator; 136], Vec::new());
        let text = short.get_mut(..2 * self.len() + 8).unwrap_or_else(|| {
            long.resize(2 * self.len(), separator);
            &mut long
        });
        let (mut length, mut left) = (0, run);
        if self.packing.radix() == 2 && self.leading.is_none() && (2..8).contains(&run) {
            let mut ahead = self.last.rotate_right(self.len() as u32);
            for _ in (0..self.len()).step_by(run) {
                // One product puts each of the top eight bits into a byte of its own.
                let bytes =
                    (ahead >> 56).wrapping_mul(0x8040_2010_0804_0201) >> 7 & 0x0101_0101_0101_0101;
                text[length..][..8].copy_from_slice(&(bytes | 0x3030_3030_3030_3030).to_le_bytes());
                text[length + run] = separator;
                (length, ahead) = (length + run + 1, ahead << run);
            }
        } else {
            self.with_digits(|colors| {
                colors.iter().try_for_each(|&color| {
                    text[length] = b'0' + (color < 10).then_some(color as u8)?;
                    (length, left) =
                        if left == 1 { (length + 2, run) } else { (length + 1, left - 1) };
                    Some(())
                })
            })?;
        }
        Some(
            std::str::from_utf8(&text[..length.saturating_sub(1)])
                .map_or(Err(fmt::Error), |text| f.pad(text)),
        )
    }
}
