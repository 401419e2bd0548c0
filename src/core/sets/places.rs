//! The ranks of tuples in a set whose size fits a word.
//!
//! Neither direction divides for each digit. A rank is a sum of products, and a word takes eight digits at once if
//! they are bytes. The way back turns the rank into a fraction of the size. Multiplying that by a radix gives the first
//! digit as the whole part, and leaves the fraction for the next: 7/12 times 3 is 1 and 3/4, and that times 4 is 3.

use std::ops::RangeInclusive;

use crate::base::integer::Integer;

const BYTES: u64 = u64::MAX / 0xff;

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
    bytes: Option<Bytes>,
}

/// For tuples of at least eight bytes, whose axes are all alike and at most 16 long.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Bytes {
    /// In each byte: what makes a signed byte ascend, the least value after that, and 128 less the radix.
    signs: u64,
    lows: u64,
    slack: u64,
    /// The factors that join digits, pairs and fours, and the radix to the power 8.
    joins: [u64; 3],
    word_radix: u64,
}

impl<T: Integer> Places<T> {
    pub(super) fn new(axes: &[RangeInclusive<T>], size: u64) -> Self {
        let radices =
            Vec::from_iter(axes.iter().map(|axis| axis.end().steps_from(*axis.start()) + 1));
        let units = radices.iter().scan(size, |unit, radix| {
            *unit /= radix;
            Some(*unit)
        });
        let are_bytes = size_of::<T>() == 1
            && axes.len() >= 8
            && radices[0] <= 16
            && axes.iter().all(|axis| *axis == axes[0]);
        let bytes = are_bytes.then(|| Bytes {
            signs: BYTES * (T::zero().steps_from(T::min_value()) & 0xff),
            lows: BYTES * axes[0].start().steps_from(T::min_value()),
            slack: BYTES * (128 - radices[0]),
            joins: [1, 2, 4].map(|digits| radices[0].pow(digits) << (8 * digits) | 1),
            word_radix: radices[0].pow(8),
        });
        Self {
            size,
            lows: axes.iter().map(|axis| *axis.start()).collect(),
            units: units.collect(),
            radices,
            bytes,
        }
    }

    /// The rank of a tuple of the right length, if each coordinate is in its range.
    #[inline(always)]
    pub(super) fn rank(&self, tuple: &[T]) -> Option<u64> {
        if let (1, Some(bytes), Some(first)) = (size_of::<T>(), &self.bytes, tuple.first_chunk()) {
            let (head, words) = tuple.as_rchunks();
            let (mut rank, mut excess) = (0, 0);
            if !head.is_empty() {
                rank = bytes.value(bytes.digits(first, &mut excess) << (64 - 8 * head.len()));
            }
            for word in words {
                rank = rank
                    .wrapping_mul(bytes.word_radix)
                    .wrapping_add(bytes.value(bytes.digits(word, &mut excess)));
            }
            return (excess & (BYTES * 128) == 0).then_some(rank);
        }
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

impl Bytes {
    /// Eight digits, the first in the lowest byte. One that is out of range sets a high bit of `excess`.
    #[inline(always)]
    fn digits<T: Integer>(&self, values: &[T; 8], excess: &mut u64) -> u64 {
        let word = u64::from_le_bytes(values.map(|value| value.steps_from(T::zero()) as u8));
        let digits = (word ^ self.signs).wrapping_sub(self.lows);
        *excess |= digits | digits.wrapping_add(self.slack);
        digits
    }

    /// Joins neighbors, then pairs, then fours. Each product adds to a part so many times the part before it, which
    /// never carries, since two digits fit a byte.
    #[inline(always)]
    fn value(&self, digits: u64) -> u64 {
        // Eight bits fit a byte, so one product joins them all.
        if self.word_radix == 256 {
            return digits.wrapping_mul(0x8040_2010_0804_0201) >> 56;
        }
        let pairs = digits.wrapping_mul(self.joins[0]) >> 8 & 0x00ff_00ff_00ff_00ff;
        let fours = pairs.wrapping_mul(self.joins[1]) >> 16 & 0x0000_ffff_0000_ffff;
        fours.wrapping_mul(self.joins[2]) >> 32
    }
}
