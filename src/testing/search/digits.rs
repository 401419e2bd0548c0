//! Ranks read as words of digits.
//!
//! A set rarely says how its elements are built, but its size tells: 3^20 elements are likely words of
//! 20 digits in base 3. A wrong guess costs only some cases that are no better than random ones.

use num_bigint::BigUint;

use crate::base::mix::Random;
use crate::base::rank_arithmetic::RankArithmetic;
use crate::base::regular;

/// A way to read ranks: `length` digits in base `radix`, the lowest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Digits {
    radix: u64,
    length: usize,
}

impl Digits {
    /// The readings that suit a set of this size, the likeliest first.
    pub(super) fn readings(size: &BigUint) -> Vec<Self> {
        let covering = |radix: u32| Self {
            radix: radix.into(),
            length: (size - 1u8).to_radix_le(radix).len(),
        };
        let root = |length: u64| {
            let radix = u64::try_from(size.nth_root(length as u32)).ok()?;
            (BigUint::from(radix).pow(length as u32) == *size)
                .then_some(Self { radix, length: length as usize })
        };
        // The longest reading, for each radix up to 64, and the short ones for any radix.
        let dropped = size.bits().saturating_sub(60);
        let logarithm = ((size >> dropped).low_word() as f64).log2() + dropped as f64;
        let lengths = (2..=64).map(|radix| logarithm / f64::from(radix).log2());
        let whole = lengths.filter(|length| (length - length.round()).abs() < 1e-6);
        let lengths = whole.map(|length| length.round() as u64).chain((2..=8).rev());
        let mut readings = Vec::new();
        for reading in
            lengths.filter(|&length| length > 1).filter_map(root).chain([covering(2), covering(10)])
        {
            if !readings.contains(&reading) {
                readings.push(reading);
            }
        }
        readings
    }

    fn split(self, mut rank: BigUint) -> Vec<u64> {
        let digit = |_| {
            let digit = (&rank % self.radix).low_word();
            rank /= self.radix;
            digit
        };
        (0..self.length).map(digit).collect()
    }

    fn join(self, digits: &[u64]) -> BigUint {
        let narrow = |rank: u64, &digit: &u64| rank.checked_mul(self.radix)?.checked_add(digit);
        let wide =
            || digits.iter().rev().fold(BigUint::ZERO, |rank, &digit| rank * self.radix + digit);
        digits.iter().rev().try_fold(0, narrow).map_or_else(wide, BigUint::from)
    }

    fn digit(self, random: &mut Random) -> u64 {
        match self.radix {
            ..=16 => random.index(self.radix as usize) as u64,
            radix => regular::number(random, &radix.into()).low_word(),
        }
    }

    /// A word of any density, or one that repeats, stutters, mirrors, or runs.
    pub(super) fn pattern(self, random: &mut Random) -> BigUint {
        let (n, top) = (self.length, self.radix - 1);
        let (ground, mark) = (self.digit(random), self.digit(random));
        let mut word = Vec::from_iter((0..n).map(|_| self.digit(random)));
        let (period, side) = (regular::divisor(random, n), n.isqrt());
        match random.index(12) {
            0 | 1 => {
                let kept = random.index(n + 1);
                word[kept..].fill(ground);
                if random.index(2) == 0 {
                    word[..kept].fill(mark);
                }
                regular::shuffle(random, &mut word);
            }
            2 => {
                word[n.min(1 + random.index(8))..].fill(ground);
                regular::shuffle(random, &mut word);
            }
            3..=5 => (period..n).for_each(|at| word[at] = word[at - period]),
            6 => (period..n).for_each(|at| word[at] = top - word[at - period]),
            7 => (0..n).for_each(|at| word[at] = word[at - at % period]),
            8 => (0..n / 2).for_each(|at| word[n - 1 - at] = word[at]),
            9 => (0..n / 2).for_each(|at| word[n - 1 - at] = top - word[at]),
            10 if side * side == n => {
                (0..n).for_each(|at| word[at] = word[at % side * side + at / side])
            }
            _ => {
                word.fill(ground);
                word[..random.index(n + 1)].fill(mark);
            }
        }
        if random.index(4) == 0 {
            word.rotate_left(random.index(n));
        }
        if random.index(8) == 0 {
            word[random.index(n)] = self.digit(random);
        }
        self.join(&word)
    }

    /// Where the digits are large numbers, words of powers of two, whose products wrap round to 0.
    pub(super) fn powers(self) -> Vec<BigUint> {
        let mut words = Vec::new();
        // A range starts from 0 or from 1, or has its zero in the middle.
        for zero in [0, -1, i128::from(self.radix / 2)] {
            let digit = |exponent: u32| {
                u64::try_from(zero + (1 << exponent)).ok().filter(|&digit| digit < self.radix)
            };
            for (own, double) in
                (4..64).map_while(|exponent| digit(exponent).zip(digit(exponent + 1)))
            {
                let mut word = vec![own; self.length];
                words.push(self.join(&word));
                word[0] = double;
                words.push(self.join(&word));
            }
        }
        words
    }

    /// Words with one digit changed: all of them if they are few.
    pub(super) fn steps(self, rank: &BigUint, random: &mut Random) -> Vec<BigUint> {
        let (word, others) = (self.split(rank.clone()), self.radix as usize - 1);
        let changes: Vec<(usize, u64)> = match self.length.saturating_mul(others) {
            all @ ..=128 => (0..all)
                .map(|at| {
                    (at / others, (word[at / others] + 1 + (at % others) as u64) % self.radix)
                })
                .collect(),
            _ => (0..64).map(|_| (random.index(self.length), self.digit(random))).collect(),
        };
        let changed = |(at, digit): (usize, u64)| {
            let weight = BigUint::from(self.radix).pow(at as u32);
            rank + &weight * digit - weight * word[at]
        };
        changes.into_iter().map(changed).collect()
    }

    /// What the usual symmetries make of a word.
    pub(super) fn rearranged(self, rank: &BigUint, random: &mut Random) -> Vec<BigUint> {
        let (word, n, radix) = (self.split(rank.clone()), self.length, self.radix);
        let (cols, turn, a) = (regular::divisor(random, n), random.index(n), random.index(n));
        let moved: [&dyn Fn(usize) -> usize; 7] = [
            &|at| n - 1 - at,
            &|at| (at + 1) % n,
            &|at| (at + turn) % n,
            &|at| at - at % cols + (at + 1) % cols,
            &|at| at - at % cols + cols - 1 - at % cols,
            &|at| at % cols * (n / cols) + at / cols,
            &|at| {
                if at == a {
                    turn
                } else if at == turn {
                    a
                } else {
                    at
                }
            },
        ];
        // The middle digit is the zero of a signed range.
        let times = |digit: u64, factor: i128, zero: u64| {
            ((i128::from(digit) - i128::from(zero)) * factor + i128::from(zero))
                .rem_euclid(radix.into()) as u64
        };
        let changed: [&dyn Fn(u64) -> u64; 5] = [
            &|digit| radix - 1 - digit,
            &|digit| (digit + 1) % radix,
            &|digit| times(digit, 2, 0),
            &|digit| times(digit, 2, radix / 2),
            &|digit| times(digit, -1, radix / 2),
        ];
        let moved = moved.iter().map(|from| Vec::from_iter((0..n).map(|at| word[from(at)])));
        let changed =
            changed.iter().map(|change| word.iter().map(|&digit| change(digit)).collect());
        moved.chain(changed).map(|word| self.join(&word)).collect()
    }
}
