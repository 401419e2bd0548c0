//! The ranks of tuples in a set whose size fits a word.
//!
//! Neither direction divides for each digit. A rank is a sum of products. The way back turns the rank into a
//! fraction of the size. Multiplying that by a radix gives the first digit as the whole part, and leaves the fraction
//! for the next: 7/12 times 3 is 1 and 3/4, and that times 4 is 3.

use std::ops::RangeInclusive;

use crate::base::integer::Integer;

/// The part of the way through a set at which a rank stands, in units of 2^-64, rounded up.
#[derive(Clone, Copy)]
pub(super) struct Fraction(u64);

impl Fraction {
    /// `rank` is below `size`.
    #[inline(always)]
    pub(super) fn new(rank: u64, size: u64) -> Self {
        Self((((u128::from(rank) << 64) + u128::from(size - 1)) / u128::from(size)) as u64)
    }

    /// The next digit, if the size is the product of all the radices that are asked for.
    #[inline(always)]
    pub(super) fn digit(&mut self, radix: u64) -> u64 {
        let product = u128::from(self.0) * u128::from(radix);
        self.0 = product as u64;
        (product >> 64) as u64
    }
}

/// The axes as digits of the rank.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Places<T> {
    pub(super) size: u64,
    lows: Vec<T>,
    radices: Vec<u64>,
    units: Vec<u64>,
}

impl<T: Integer> Places<T> {
    pub(super) fn new(axes: &[RangeInclusive<T>], size: u64) -> Self {
        let radices =
            Vec::from_iter(axes.iter().map(|axis| axis.end().steps_from(*axis.start()) + 1));
        let units = radices.iter().scan(size, |unit, radix| {
            *unit /= radix;
            Some(*unit)
        });
        Self {
            size,
            lows: axes.iter().map(|axis| *axis.start()).collect(),
            units: units.collect(),
            radices,
        }
    }

    /// The rank of a tuple of the right length, if each coordinate is in its range.
    #[inline(always)]
    pub(super) fn rank(&self, tuple: &[T]) -> Option<u64> {
        let length = tuple.len();
        let (lows, radices, units) =
            (&self.lows[..length], &self.radices[..length], &self.units[..length]);
        let (mut rank, mut is_inside) = (0u64, true);
        for at in 0..length {
            let digit = tuple[at].steps_from(lows[at]);
            is_inside &= match size_of::<T>() {
                ..=8 => digit < radices[at],
                _ => {
                    tuple[at] >= lows[at] && tuple[at].distance_from(lows[at]) < radices[at].into()
                }
            };
            rank = rank.wrapping_add(digit.wrapping_mul(units[at]));
        }
        is_inside.then_some(rank)
    }

    /// The coordinates of a rank below the size.
    #[inline(always)]
    pub(super) fn unrank(&self, rank: u64) -> impl Iterator<Item = T> {
        let mut fraction = Fraction::new(rank, self.size);
        self.lows
            .iter()
            .zip(&self.radices)
            .map(move |(low, &radix)| low.moved_by(fraction.digit(radix).into()))
    }
}
