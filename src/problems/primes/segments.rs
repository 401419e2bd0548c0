//! Sieving a range one segment at a time.
//!
//! A sieving prime joins when its square comes within the segment, and goes to the routine that suits
//! its size. The sieving primes stream out of a second sieve of this kind, so no list of them is kept.

use std::ops::Range;

use fearless_simd::Level;

use super::buckets::{Buckets, ENTRY_BYTES};
use super::presieve;
use super::turns::Turns;
use super::wheel::{SEGMENT, SPREAD, bits_from};
use crate::base::bits::{Offsets, SPREAD_WORDS};
use crate::base::error::Result;
use crate::base::memory::Allocation;
use crate::base::simd::dispatch;

/// The bytes that small primes are crossed out of at a time. They stay in the first-level cache.
const CHUNK: usize = 3 << 13;

/// Up to here a prime makes several turns in a chunk, and up to there in a segment.
const SMALL: u64 = CHUNK as u64 / 3;
const MEDIUM: u64 = SEGMENT as u64;

/// How many sieving primes may join in one step.
const JOINING: usize = 1 << 15;

/// What the numbers from `low` to `high` that have a bit leave, after the primes up to `depth`.
pub(super) struct Segments {
    low: u64,
    high: u64,
    depth: u64,
    level: Level,
    /// The segment, and after it what the last turns ran into.
    bytes: Vec<u8>,
    /// The byte of all numbers at which the segment begins.
    start: u64,
    /// The bytes that have not been handed out. It is `None` until the segment is sieved.
    unread: Option<Range<usize>>,
    small: Turns,
    medium: Turns,
    large: Buckets,
    source: Option<Box<Segments>>,
    /// Sieving primes that have yet to join, the next one last.
    waiting: Vec<u64>,
    /// Up to this prime, there is known to be memory.
    afforded: u64,
    offsets: Box<Offsets>,
}

impl Segments {
    pub(super) fn new(low: u64, high: u64, depth: u64, level: Level) -> Self {
        let length = (high / 30 - low / 30 + 1).next_multiple_of(8).min(SEGMENT as u64);
        let length = if depth > MEDIUM { SEGMENT } else { length as usize };
        let first = presieve::GREATEST + 1;
        Self {
            low,
            high,
            depth,
            level,
            bytes: vec![u8::MAX; length + depth.min(MEDIUM) as usize],
            start: low / 30,
            unread: None,
            small: Turns::default(),
            medium: Turns::default(),
            large: Buckets::default(),
            source: (depth >= first)
                .then(|| Box::new(Self::new(first, depth, depth.isqrt(), level))),
            waiting: Vec::new(),
            afforded: MEDIUM,
            offsets: Box::new([0; _]),
        }
    }

    /// The least number that has not been handed out, or `None` at the end of the range.
    pub(super) fn position(&self) -> Option<u64> {
        let byte = self.start + self.unread.as_ref().map_or(0, |unread| unread.start as u64);
        byte.checked_mul(30)
            .filter(|&number| number <= self.high)
            .map(|number| number.max(self.low))
    }

    /// Does a few milliseconds' work toward having unread bytes, and tells whether there are some.
    /// The range has not ended.
    pub(super) fn prepare(&mut self) -> Result<bool> {
        if self.unread.take_if(|unread| unread.start == SEGMENT).is_some() {
            self.bytes.copy_within(SEGMENT.., 0);
            let kept = self.bytes.len() - SEGMENT;
            self.bytes[kept..].fill(u8::MAX);
            self.small.rebase(SEGMENT);
            self.medium.rebase(SEGMENT);
            self.start += SEGMENT as u64;
        }
        if self.unread.is_none() && self.admit_primes()? {
            self.sieve();
        }
        Ok(self.unread.is_some())
    }

    /// Hands out all the unread survivors as a count.
    pub(super) fn count(&mut self) -> usize {
        let unread = self.take(SEGMENT);
        let words = self.bytes[unread].as_chunks().0;
        dispatch!(self.level, _ => count_ones(words))
    }

    /// Appends the next few hundred survivors to `numbers`.
    pub(super) fn list(&mut self, numbers: &mut Vec<u64>) {
        let unread = self.take(8 * SPREAD_WORDS);
        let origin = 30 * (self.start + unread.start as u64);
        let words = self.bytes[unread].as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes));
        dispatch!(self.level, simd => {
            numbers.extend(SPREAD.offsets(simd, words, &mut self.offsets).iter().map(|&offset| origin + u64::from(offset)));
        });
    }

    pub(super) fn has_unread(&self) -> bool {
        self.unread.as_ref().is_some_and(|unread| !unread.is_empty())
    }

    fn take(&mut self, most: usize) -> Range<usize> {
        let Some(unread) = &mut self.unread else { return 0..0 };
        let end = unread.end.min(unread.start + most);
        std::mem::replace(&mut unread.start, end)..end
    }

    /// The bytes of the segment that hold numbers of the range.
    fn length(&self) -> usize {
        (self.high / 30 - self.start + 1).min(SEGMENT as u64) as usize
    }

    /// Lets further sieving primes join, and tells whether all that the segment needs have joined.
    fn admit_primes(&mut self) -> Result<bool> {
        let needed = (self.start + self.length() as u64)
            .saturating_mul(30)
            .saturating_sub(1)
            .isqrt()
            .min(self.depth);
        self.afford(needed)?;
        let Some(source) = &mut self.source else { return Ok(true) };
        for _ in 0..JOINING {
            match self.waiting.pop_if(|prime| *prime <= needed) {
                Some(prime @ ..=SMALL) => self.small.add(prime, &mut self.bytes, self.start),
                Some(prime @ ..=MEDIUM) => self.medium.add(prime, &mut self.bytes, self.start),
                Some(prime) => self.large.add(prime, self.start, self.high),
                None if !self.waiting.is_empty() || source.position().is_none() => return Ok(true),
                None if source.prepare()? => {
                    source.list(&mut self.waiting);
                    self.waiting.reverse();
                }
                None => {}
            }
        }
        Ok(false)
    }

    /// Refuses to go on if the primes up to `needed` would not fit in memory.
    fn afford(&mut self, needed: u64) -> Result<()> {
        const ALLOCATION: Allocation = Allocation {
            what: "the list of sieving primes",
            advice: "use a narrower range, more shards or fewer threads",
        };
        if needed > self.afforded {
            self.afforded = self.depth.min(needed + needed / 8);
            // Above 2^18, there are fewer than x / (ln x - 1.2) primes up to x.
            let primes = self.afforded as f64 / ((self.afforded as f64).ln() - 1.2);
            ALLOCATION.check(ENTRY_BYTES * (primes as u64).min((self.high - self.low) / 4))?;
        }
        Ok(())
    }

    fn sieve(&mut self) {
        let length = self.length();
        for start in (0..length).step_by(CHUNK) {
            let end = length.min(start + CHUNK);
            dispatch!(self.level, _ => presieve::cross_out(&mut self.bytes[start..end], self.start + start as u64));
            self.small.cross_out(&mut self.bytes, end);
        }
        self.medium.cross_out(&mut self.bytes, length);
        self.large.cross_out(&mut self.bytes);
        if self.start == self.low / 30 {
            self.bytes[0] &= bits_from(self.low % 30);
        }
        let padded = length.next_multiple_of(8);
        if self.start + length as u64 > self.high / 30 {
            self.bytes[length - 1] &= !bits_from(self.high % 30 + 1);
            self.bytes[length..padded].fill(0);
        }
        self.unread = Some(0..padded);
    }
}

#[inline(always)]
fn count_ones(words: &[[u8; 8]]) -> usize {
    words.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum()
}
