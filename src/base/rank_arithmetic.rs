//! Rank arithmetic, written once for machine words and for numbers of any size.

use std::hash::Hash;
use std::ops::{AddAssign, SubAssign};

use num_bigint::BigUint;

/// A rank or a count: `u64` where the whole set fits one, else `BigUint`.
pub(crate) trait RankArithmetic:
    Clone
    + Ord
    + Hash
    + Send
    + From<u64>
    + Into<BigUint>
    + for<'a> AddAssign<&'a Self>
    + for<'a> SubAssign<&'a Self>
{
    /// The same number. The caller knows that it fits.
    fn from_wide(value: &BigUint) -> Self;

    /// The same, for a number that is at hand in both forms.
    fn from_either(small: u64, wide: &BigUint) -> Self;

    /// Adds such a number.
    fn add_either(&mut self, small: u64, wide: &BigUint);

    /// `self * times / over`. Only the result has to fit.
    fn scaled(&self, times: u64, over: u64) -> Self;

    /// The number modulo 2^64.
    fn low_word(&self) -> u64;

    /// A word that depends on the whole number.
    fn fingerprint(&self) -> u64;

    /// About how much memory the number holds outside itself.
    fn heap_bytes(&self) -> usize {
        0
    }
}

impl RankArithmetic for u64 {
    #[inline(always)]
    fn add_either(&mut self, small: u64, _: &BigUint) {
        *self += small;
    }

    #[inline(always)]
    fn from_either(small: u64, _: &BigUint) -> Self {
        small
    }

    #[inline]
    fn from_wide(value: &BigUint) -> Self {
        value.low_word()
    }

    #[inline]
    fn scaled(&self, times: u64, over: u64) -> Self {
        match self.checked_mul(times) {
            Some(product) => product / over,
            None => (u128::from(*self) * u128::from(times) / u128::from(over)) as u64,
        }
    }

    #[inline]
    fn low_word(&self) -> u64 {
        *self
    }

    #[inline]
    fn fingerprint(&self) -> u64 {
        super::mix::scramble(*self)
    }
}

impl RankArithmetic for BigUint {
    fn add_either(&mut self, _: u64, wide: &BigUint) {
        *self += wide;
    }

    fn from_either(_: u64, wide: &BigUint) -> Self {
        wide.clone()
    }

    fn from_wide(value: &BigUint) -> Self {
        value.clone()
    }

    fn scaled(&self, times: u64, over: u64) -> Self {
        self * times / over
    }

    #[inline]
    fn low_word(&self) -> u64 {
        self.iter_u64_digits().next().unwrap_or(0)
    }

    fn fingerprint(&self) -> u64 {
        self.iter_u64_digits().fold(0, |print, digit| super::mix::mix(print ^ digit))
    }

    fn heap_bytes(&self) -> usize {
        16 + self.bits() as usize / 8
    }
}

/// The size of a set, kept also as a word when it fits one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Size {
    pub(crate) wide: BigUint,
    pub(crate) small: Option<u64>,
}

impl Size {
    pub(crate) fn new(wide: BigUint) -> Self {
        Self { small: u64::try_from(&wide).ok(), wide }
    }
}

/// The number of ways to choose `k` of `n`.
pub(crate) fn binomial(n: usize, k: usize) -> BigUint {
    let Some(rest) = n.checked_sub(k) else { return BigUint::ZERO };
    (0..k.min(rest) as u64).fold(1u8.into(), |ways: BigUint, i| ways * (n as u64 - i) / (i + 1))
}

/// The number of sequences in which value `i` stands `counts[i]` times.
pub(crate) fn multinomial(counts: impl IntoIterator<Item = usize>) -> BigUint {
    let mut length = 0;
    let place = |count: usize| {
        length += count;
        binomial(length, count)
    };
    counts.into_iter().map(place).product()
}

/// `part / whole`, for numbers that may be past the range of `f64`.
pub(crate) fn ratio(part: &BigUint, whole: &BigUint) -> f64 {
    let excess = whole.bits().saturating_sub(63);
    (part >> excess).low_word() as f64 / (whole >> excess).low_word().max(1) as f64
}
