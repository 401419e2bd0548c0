//! Hashing and seeded random numbers. They are ours so that shards and samples never change with
//! a dependency. The mixer is that of SplitMix64 (Steele, Lea and Flood, 2014).

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use num_bigint::BigUint;

pub(crate) const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// A one-multiplication hash for hot loops. Sums of it do not cancel as sums of words do.
#[inline]
pub(crate) fn scramble(word: u64) -> u64 {
    let product = u128::from(word ^ 0x2545_f491_4f6c_dd1d) * u128::from(GOLDEN_RATIO);
    (product >> 64) as u64 ^ product as u64
}

/// A bijection of words in which every bit of the result depends on every bit of `word`.
pub(crate) fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

/// A stream of random numbers that depends on its seed alone. No other crate can name it.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(mix(seed))
    }

    /// A number from 0 to 1.
    pub(crate) fn fraction(&mut self) -> f64 {
        self.word() as f64 / u64::MAX as f64
    }

    pub(crate) fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GOLDEN_RATIO);
        mix(self.0)
    }

    /// A uniform number below `bound`, or 0 if there is none.
    pub(crate) fn below(&mut self, bound: &BigUint) -> BigUint {
        let words = bound.bits().div_ceil(32);
        loop {
            let digits = (0..words).map(|_| self.word() as u32).collect();
            let draw = BigUint::new(digits) >> (32 * words - bound.bits());
            if draw < *bound || words == 0 {
                return draw;
            }
        }
    }

    /// A uniform index below `bound` (Lemire, 2019).
    pub(crate) fn index(&mut self, bound: usize) -> usize {
        let bound = bound as u64;
        loop {
            let product = u128::from(self.word()) * u128::from(bound);
            if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
                return (product >> 64) as usize;
            }
        }
    }

    /// A place in `weights`, with a chance in proportion to its weight.
    pub(crate) fn weighted(&mut self, weights: &[BigUint]) -> Option<usize> {
        let mut rest = self.below(&weights.iter().sum());
        for (place, weight) in weights.iter().enumerate() {
            if rest < *weight {
                return Some(place);
            }
            rest -= weight;
        }
        None
    }
}

/// A map for keys that the crate makes itself, where speed counts and nobody picks collisions.
pub(crate) type FastMap<K, V> = HashMap<K, V, BuildHasherDefault<FastHasher>>;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FastHasher(u64);

impl Hasher for FastHasher {
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|&word| self.write_u64(u64::from_le_bytes(word)));
        if !rest.is_empty() {
            self.write_u64(rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
        }
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0 = scramble(self.0 ^ word);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
