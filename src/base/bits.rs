//! Reading set bits out of raw words.
//!
//! Clearing the lowest bit in a loop costs a mispredicted branch for each word. [`Spread`] has no
//! such branch: for each byte it copies eight ready offsets out of a table, and moves on by as many
//! as the byte has bits. The next byte overwrites the surplus.

use fearless_simd::{prelude::*, u16x8};

/// The places of the set bits of `word`, ascending.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        place
    })
}

/// The places of the set bits of `words`, ascending.
#[inline(always)]
pub(crate) fn all_ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(at, &word)| ones(word).map(move |bit| 64 * at + bit))
}

/// Lists the ones that `a` and `b` share, and returns their number. They are few, so the first of each
/// word is written without a branch; `places` has room for one more.
#[inline(always)]
pub(crate) fn list_both(a: &[u64], b: &[u64], places: &mut [u32]) -> usize {
    let mut count = 0;
    for (first, (a, b)) in (0..).step_by(512).zip(a.chunks(8).zip(b.chunks(8))) {
        if a.iter().zip(b).fold(0, |any, (a, b)| any | a & b) == 0 {
            continue;
        }
        for (first, (a, b)) in (first..).step_by(64).zip(a.iter().zip(b)) {
            let mut both = a & b;
            loop {
                places[count] = first + both.trailing_zeros();
                (count, both) = (count + usize::from(both != 0), both & both.wrapping_sub(1));
                if both == 0 {
                    break;
                }
            }
        }
    }
    count
}

#[inline(always)]
pub(crate) fn count_ones(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

#[inline(always)]
pub(crate) fn is_set(words: &[u64], place: usize) -> bool {
    words[place / 64] >> (place % 64) & 1 == 1
}

#[inline(always)]
pub(crate) fn set(words: &mut [u64], place: usize) {
    words[place / 64] |= 1 << (place % 64);
}

#[inline(always)]
pub(crate) fn flip(words: &mut [u64], place: usize) {
    words[place / 64] ^= 1 << (place % 64);
}

/// The bits of word number `at` that lie in `start..end`.
#[inline(always)]
pub(crate) fn between(at: usize, start: usize, end: usize) -> u64 {
    let from = |place: usize| u64::MAX.unbounded_shl(place.saturating_sub(64 * at) as u32);
    from(start) & !from(end)
}

/// Clears every bit outside `start..end`.
#[inline(always)]
pub(crate) fn keep_between(words: &mut [u64], start: usize, end: usize) {
    words.iter_mut().enumerate().for_each(|(at, word)| *word &= between(at, start, end));
}

/// The most words that [`Spread::offsets`] takes at a time. Their offsets stay in the fastest cache.
pub(crate) const SPREAD_WORDS: usize = 32;

/// Room for the offsets of [`SPREAD_WORDS`] words, and for the surplus of a whole word more.
pub(crate) type Offsets = [u16; 64 * SPREAD_WORDS + 256 + 8];

/// Turns bits into offsets, for a layout in which each byte stands for `stride` places.
#[derive(Debug)]
pub(crate) struct Spread {
    of_byte: [[u16; 8]; 256],
    stride: u16,
}

impl Spread {
    /// Bit `i` of a byte stands for the place `places[i]` within its stride.
    pub(crate) const fn new(places: [u16; 8], stride: u16) -> Self {
        let mut of_byte = [[0; 8]; 256];
        let mut byte = 0;
        while byte < 256 {
            let (mut rest, mut found) = (byte as u8, 0);
            while rest != 0 {
                of_byte[byte][found] = places[rest.trailing_zeros() as usize];
                rest &= rest - 1;
                found += 1;
            }
            byte += 1;
        }
        Self { of_byte, stride }
    }

    /// The offsets of the set bits of at most [`SPREAD_WORDS`] words, ascending.
    #[inline(always)]
    pub(crate) fn offsets<'a, S: Simd>(
        &self,
        simd: S,
        words: impl Iterator<Item = u64>,
        room: &'a mut Offsets,
    ) -> &'a [u16] {
        let mut found = 0;
        let stride = u16x8::splat(simd, self.stride);
        for (at, word) in words.enumerate().filter(|&(_, word)| word != 0) {
            // A window that any byte can index needs no further bounds checks.
            let window = &mut room[found..found + 256 + 8];
            let mut origin = u16x8::splat(simd, 8 * self.stride * at as u16);
            let mut filled = 0u8;
            for byte in word.to_le_bytes() {
                let offsets = u16x8::load_array(simd, self.of_byte[usize::from(byte)]) + origin;
                offsets.store_slice(&mut window[usize::from(filled)..][..8]);
                filled += byte.count_ones() as u8;
                origin += stride;
            }
            found += usize::from(filled);
        }
        &room[..found]
    }
}

/// A vector of bytes that lies within one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct ByteLine(pub(crate) [u8; 64]);

impl ByteLine {
    #[inline(always)]
    pub(crate) fn load<S: Simd>(&self, simd: S) -> fearless_simd::u8x64<S> {
        fearless_simd::u8x64::load_array(simd, self.0)
    }
}
