//! Ascending keys in about two bytes each, with a way from a key to its place and back.
//!
//! Representatives crowd together unevenly, so the keys are cut into pages by their count. A page cuts
//! its own span into equal buckets, a few keys each, and stores only the bits of a key within its bucket.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::hint::prefetch;
use crate::base::memory::Allocation;

pub(crate) const ALLOCATION: Allocation = Allocation {
    what: "the table of class numbers",
    advice: "look up representatives without a table",
};

const PAGE: usize = 2048;

/// The fewest keys that a bucket has on average.
const BUCKET: usize = 4;

/// How many keys of a batch are under way together.
pub(crate) const BATCH: usize = 32;

#[derive(Clone, Debug)]
struct Page {
    /// The place of its first key.
    start: usize,
    /// The bits of a key within its bucket, the bytes that those take, and the buckets.
    bits: u8,
    width: u8,
    buckets: u16,
    /// Where each bucket starts and the last ends, in two bytes; then the keys; then 8 to spare.
    bytes: Box<[u8]>,
}

impl Page {
    fn new(keys: &[u64], start: usize) -> Self {
        let span = keys[keys.len() - 1] - keys[0];
        let bits = (64 - (span / (keys.len() / BUCKET).max(2) as u64).leading_zeros()) as u8;
        let (width, buckets) = (usize::from(bits).div_ceil(8), (span >> bits) as usize + 1);
        let mut bytes = vec![0; 2 * (buckets + 1) + width * keys.len() + 8];
        let (ends, entries) = bytes.split_at_mut(2 * (buckets + 1));
        let ends = ends.as_chunks_mut().0;
        for (place, key) in keys.iter().map(|key| key - keys[0]).enumerate() {
            ends[(key >> bits) as usize + 1] = (place as u16 + 1).to_le_bytes();
            entries[place * width..][..8].copy_from_slice(&key.to_le_bytes());
        }
        ends.iter_mut().fold(0, |most, end| {
            *end = u16::from_le_bytes(*end).max(most).to_le_bytes();
            u16::from_le_bytes(*end)
        });
        Self { start, bits, width: width as u8, buckets: buckets as u16, bytes: bytes.into() }
    }

    #[inline(always)]
    fn bucket_start(&self, bucket: usize) -> usize {
        u16::from_le_bytes([self.bytes[2 * bucket], self.bytes[2 * bucket + 1]]).into()
    }

    /// The places of the bucket of a key, which is counted from the page's first.
    #[inline(always)]
    fn bucket(&self, key: u64) -> Range<usize> {
        let bucket = (key >> self.bits) as usize;
        if bucket < self.buckets.into() {
            self.bucket_start(bucket)..self.bucket_start(bucket + 1)
        } else {
            0..0
        }
    }

    /// Starts to fetch what [`bucket`](Self::bucket) will read.
    #[inline(always)]
    fn expect_bucket(&self, key: u64) {
        prefetch(&self.bytes[2 * (key >> self.bits).min(self.buckets.into()) as usize]);
    }

    #[inline(always)]
    fn expect_entries(&self, places: &Range<usize>) {
        for place in [places.start, places.end] {
            prefetch(&self.bytes[self.offset(place)]);
        }
    }

    #[inline(always)]
    fn offset(&self, place: usize) -> usize {
        2 * (usize::from(self.buckets) + 1) + place * usize::from(self.width)
    }

    #[inline(always)]
    fn low_bits(&self, key: u64) -> u64 {
        key & !(u64::MAX << self.bits)
    }

    #[inline(always)]
    fn entry(&self, place: usize) -> u64 {
        let at = self.offset(place);
        self.low_bits(self.bytes[at..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes)))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct KeyIndex {
    /// The first key of each page.
    firsts: Vec<u64>,
    pages: Vec<Page>,
    /// The keys in pages, and their bytes.
    sealed: usize,
    bytes: usize,
    /// The keys after those.
    pending: Vec<u64>,
}

impl KeyIndex {
    pub(crate) fn len(&self) -> usize {
        self.sealed + self.pending.len()
    }

    /// Adds a key above all the others.
    #[inline(always)]
    pub(crate) fn push(&mut self, key: u64) -> Result<()> {
        self.pending.push(key);
        if self.pending.len() >= PAGE { self.seal() } else { Ok(()) }
    }

    /// Adds keys that are above all the others.
    pub(crate) fn append(&mut self, later: Self) -> Result<()> {
        if !later.pages.is_empty() {
            self.seal()?;
            let start = self.sealed;
            self.firsts.extend(later.firsts);
            self.pages.extend(
                later.pages.into_iter().map(|page| Page { start: start + page.start, ..page }),
            );
            self.grow(later.sealed, later.bytes)?;
        }
        later.pending.into_iter().try_for_each(|key| self.push(key))
    }

    /// Puts the pending keys into a page. Only then can they be found.
    #[inline(never)]
    pub(crate) fn seal(&mut self) -> Result<()> {
        let Some(&first) = self.pending.first() else { return Ok(()) };
        let page = Page::new(&self.pending, self.sealed);
        self.grow(self.pending.len(), page.bytes.len() + 64)?;
        self.firsts.push(first);
        self.pages.push(page);
        self.pending.clear();
        Ok(())
    }

    fn grow(&mut self, keys: usize, bytes: usize) -> Result<()> {
        let (before, step) = (self.bytes, self.bytes.next_power_of_two().div_ceil(8));
        (self.sealed, self.bytes) = (self.sealed + keys, before + bytes);
        if self.bytes / step > before / step { ALLOCATION.check(self.bytes) } else { Ok(()) }
    }

    pub(crate) fn key(&self, place: usize) -> Option<u64> {
        let number = self
            .pages
            .partition_point(|page| page.start <= place)
            .checked_sub(1)
            .filter(|_| place < self.sealed)?;
        let (page, place) = (&self.pages[number], place - self.pages[number].start);
        let ends = &page.bytes.as_chunks().0[1..=page.buckets.into()];
        let bucket = ends.partition_point(|&end| usize::from(u16::from_le_bytes(end)) <= place);
        Some(self.firsts[number] + ((bucket as u64) << page.bits | page.entry(place)))
    }

    /// Replaces each of up to `N` keys by its place, or by `None` if it has none. Each step is taken for
    /// all of them before the next, so that they wait for memory together.
    #[inline]
    pub(crate) fn find<const N: usize>(&self, keys: &mut [Option<u64>]) {
        if self.pages.is_empty() {
            return keys.fill(None);
        }
        let mut wanted: [u64; N] =
            std::array::from_fn(|at| keys.get(at).copied().flatten().unwrap_or(0));
        let (mut numbers, mut size) = ([0; N], self.firsts.len());
        while size > 1 {
            let half = size / 2;
            for (number, &key) in numbers.iter_mut().zip(&wanted) {
                *number = std::hint::select_unpredictable(
                    self.firsts[*number + half] <= key,
                    *number + half,
                    *number,
                );
            }
            size -= half;
        }
        let pages = numbers.map(|number| &self.pages[number]);
        for at in (0..N).filter(|_| N > 1) {
            pages[at].expect_bucket(wanted[at].wrapping_sub(self.firsts[numbers[at]]));
        }
        let mut places = [const { 0..0 }; N];
        for at in 0..N {
            if let Some(key) = wanted[at].checked_sub(self.firsts[numbers[at]]) {
                (places[at], wanted[at]) = (pages[at].bucket(key), pages[at].low_bits(key));
                pages[at].expect_entries(&places[at]);
            }
        }
        for _ in 0..usize::BITS
            - places
                .iter()
                .fold(0, |most, places| most | places.len().saturating_sub(1))
                .leading_zeros()
        {
            for (at, places) in places.iter_mut().enumerate() {
                let middle = places.start.midpoint(places.end);
                let is_later = pages[at].entry(middle) <= wanted[at];
                places.start = std::hint::select_unpredictable(is_later, middle, places.start);
                places.end = std::hint::select_unpredictable(is_later, places.end, middle);
            }
        }
        for (at, key) in keys.iter_mut().enumerate() {
            let is_there =
                !places[at].is_empty() && pages[at].entry(places[at].start) == wanted[at];
            *key = key.filter(|_| is_there).map(|_| (pages[at].start + places[at].start) as u64);
        }
    }
}
