//! Ascending keys in about two bytes each, with a way from a key to its place and back.
//!
//! Representatives crowd together unevenly, so the keys are cut into pages by their count. A page cuts
//! its own span into equal buckets, a few keys each, and stores only the bits of a key within its bucket.
//! A guide leads from the leading bits of a key to within a few pages of its own.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::{Level, prelude::*, u8x64, u16x32};

use crate::base::error::Result;
use crate::base::hint::prefetch;
use crate::base::memory::Allocation;
use crate::base::simd::dispatch;

pub(crate) const ALLOCATION: Allocation = Allocation {
    what: "the table of class numbers",
    advice: "look up representatives without a table",
};

const PAGE: usize = 2048;

/// The fewest keys that a bucket has on average.
const BUCKET: usize = 8;

/// So many keys of two bytes are compared at once.
const WINDOW: usize = 32;

/// How many keys of a batch are under way together.
pub(crate) const BATCH: usize = 64;

#[derive(Clone, Debug)]
struct Page {
    /// The place of its first key.
    start: usize,
    /// The bits of a key within its bucket, the bytes that those take, and the buckets.
    bits: u8,
    width: u8,
    buckets: u16,
    /// Where each bucket starts and the last ends, in two bytes; then the keys; then a window to spare.
    bytes: Box<[u8]>,
}

impl Page {
    fn new(keys: &[u64], start: usize) -> Self {
        let span = keys[keys.len() - 1] - keys[0];
        let bits = (64 - (span / (keys.len() / BUCKET).max(2) as u64).leading_zeros()) as u8;
        let (width, buckets) = (usize::from(bits).div_ceil(8).max(2), (span >> bits) as usize + 1);
        let mut bytes = vec![0; 2 * (buckets + 1) + width * keys.len() + 2 * WINDOW];
        let (ends, entries) = bytes.split_at_mut(2 * (buckets + 1));
        let ends = ends.as_chunks_mut().0;
        for (place, key) in keys.iter().map(|key| key - keys[0]).enumerate() {
            ends[(key >> bits) as usize + 1] = (place as u16 + 1).to_le_bytes();
            entries[place * width..][..8]
                .copy_from_slice(&(key & !(u64::MAX << bits)).to_le_bytes());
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
        for ahead in [0, 2 * WINDOW - 1] {
            prefetch(&self.bytes[self.offset(places.start) + ahead]);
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

    /// Which of the `places` has these low bits.
    #[inline(always)]
    fn search<S: Simd>(&self, simd: S, mut places: Range<usize>, wanted: u64) -> Option<usize> {
        while places.len() > if self.width == 2 { WINDOW } else { 1 } {
            let middle = places.start.midpoint(places.end);
            places = select_unpredictable(
                self.entry(middle) <= wanted,
                middle..places.end,
                places.start..middle,
            );
        }
        if self.width > 2 {
            return places.find(|&place| self.entry(place) == wanted);
        }
        let window: u16x32<S> =
            u8x64::from_slice(simd, &self.bytes[self.offset(places.start)..][..2 * WINDOW])
                .bitcast();
        let place = places.start
            + window.simd_eq((wanted as u16).to_le()).to_bitmask().trailing_zeros() as usize;
        (place < places.end).then_some(place)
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
    guide: Guide,
}

/// Small keys crowd most, so the guide has equal steps on the scale of floating-point numbers.
#[derive(Clone, Debug, Default)]
struct Guide {
    /// The bits of such a number that are dropped, and what is left of that of the second page.
    shift: u32,
    origin: u64,
    /// For each step, the first page that can have its keys. Theirs is among that one and the next `2^rounds - 1`.
    pages: Vec<u32>,
    rounds: u32,
}

impl Guide {
    fn new(firsts: &[u64]) -> Self {
        let [second, last] =
            [firsts.get(1), firsts.last()].map(|key| scaled(*key.or(firsts.last()).unwrap_or(&0)));
        let shift =
            ((last - second) / (8 * firsts.len() as u64 + 1) + 1).next_power_of_two().ilog2();
        let mut guide = Self { shift, origin: second >> shift, pages: vec![0], rounds: 0 };
        for (page, &first) in firsts.iter().enumerate().skip(1) {
            let step = (scaled(first) >> shift) - guide.origin;
            guide.pages.resize(step as usize + 1, page as u32 - 1);
            guide.rounds = guide.rounds.max((page as u32 - guide.pages[step as usize]).ilog2() + 1);
        }
        guide
    }

    /// The last page that starts at or before `key`, or else the first.
    #[inline(always)]
    fn page(&self, firsts: &[u64], key: u64) -> usize {
        let step = (scaled(key) >> self.shift).saturating_sub(self.origin) as usize;
        let first = self.pages[step.min(self.pages.len() - 1)] as usize;
        (0..self.rounds).rev().fold(first, |page, round| {
            let later = (page + (1 << round)).min(firsts.len() - 1);
            select_unpredictable(firsts[later] <= key, later, page)
        })
    }
}

#[inline(always)]
fn scaled(key: u64) -> u64 {
    ((key >> 1) as i64 as f64).to_bits()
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

    /// Only now can the keys be found.
    pub(crate) fn finish(mut self) -> Result<Self> {
        self.seal()?;
        Ok(Self { guide: Guide::new(&self.firsts), pending: Vec::new(), ..self })
    }

    /// Puts the pending keys into a page.
    #[inline(never)]
    fn seal(&mut self) -> Result<()> {
        let Some(&first) = self.pending.first() else { return Ok(()) };
        let page = Page::new(&self.pending, self.sealed);
        self.grow(self.pending.len(), page.bytes.len() + 96)?;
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

    /// Replaces each of up to a [`BATCH`] of keys by its place, or by `None` if it has none.
    pub(crate) fn find(&self, keys: &mut [Option<u64>]) {
        match keys.len() {
            _ if self.pages.is_empty() => keys.fill(None),
            1 => dispatch!(Level::new(), simd => self.find_up_to::<_, 1>(simd, keys)),
            _ => dispatch!(wide Level::new(), simd => self.find_up_to::<_, BATCH>(simd, keys)),
        }
    }

    /// Each step is taken for all the keys before the next, so that they wait for memory together.
    #[inline(always)]
    fn find_up_to<S: Simd, const N: usize>(&self, simd: S, keys: &mut [Option<u64>]) {
        let mut pages = [&self.pages[0]; N];
        for (key, page) in keys.iter_mut().zip(&mut pages) {
            let number = self.guide.page(&self.firsts, key.unwrap_or(0));
            *key = key.and_then(|key| key.checked_sub(self.firsts[number]));
            *page = &self.pages[number];
            page.expect_bucket(key.unwrap_or(0));
        }
        let mut buckets = [[0u16; 2]; N];
        for ((key, page), bucket) in keys.iter().zip(&pages).zip(&mut buckets) {
            let places = page.bucket(key.unwrap_or(0));
            page.expect_entries(&places);
            *bucket = [places.start as u16, places.end as u16];
        }
        for ((key, page), &[start, end]) in keys.iter_mut().zip(&pages).zip(&buckets) {
            let Some(wanted) = *key else { continue };
            *key = page
                .search(simd, start.into()..end.into(), page.low_bits(wanted))
                .map(|place| (page.start + place) as u64);
        }
    }
}
