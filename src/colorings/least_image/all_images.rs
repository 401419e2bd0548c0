//! The least image of a coloring under a listed group of any order, by all symmetries at once.
//!
//! It has the rows of [`word_images`](super::word_images), but a byte for each symmetry, which holds only the first few
//! sites of its image. Adding the rows starts all the images, and only those with the least start are finished. If a
//! byte held two sites, 0110 on a ring of four would start as 01, 00, 10 and 11, and only 0011 would be finished.

use std::sync::Arc;

use fearless_simd::{Level, prelude::*, u8x64, u64x8};

use super::word_images::twins;
use crate::base::bits;
use crate::base::bits::ByteLine;

use crate::base::simd::dispatch;
use crate::colorings::set::coloring::{Coloring, with_room};
use crate::colorings::set::packing::Packing;
use crate::groups::listed::Listed;

/// Rows that take more than this would not stay in any cache.
const MAX_BYTES: usize = 4 << 20;

const MAX_CHUNKS: usize = 66;

/// The rows that are added in one pass.
const AT_ONCE: usize = 6;

/// The lines of starts that are compared at a time, where that is all of them, and otherwise. A tile's ties
/// are finished in vain if a later one has a smaller start, but a wide tile takes time to clear.
const TILES: [usize; 2] = [10, 64];

/// Where a coloring stands in its class.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) least: Coloring,
    /// A symmetry that takes it there, which is the identity if that does, and how many do.
    pub(crate) element: usize,
    pub(crate) fixing: u32,
}

#[derive(Debug)]
pub(crate) struct AllImages {
    table: Arc<Listed>,
    packing: Packing,
    level: Level,
    /// The sites in a chunk, its values, and the chunks, of which the first has the last sites.
    width: usize,
    values: usize,
    chunks: usize,
    /// The symmetry of each lane, and the one that gives the flipped image if that shares the lane.
    lanes: Vec<[u32; 2]>,
    /// All the sites as bits if lanes are shared, and else 0.
    flip: u64,
    /// The lines in a row. There are no rows if they would be too large.
    lines: usize,
    rows: Vec<ByteLine>,
    /// For colorings of one word of bits: where each bit of an image comes from, and those that flip.
    shuffles: Vec<ByteLine>,
    flips: Vec<u64>,
}

impl AllImages {
    /// The greatest order for which there are rows.
    pub(crate) fn most_with_rows(packing: Packing) -> usize {
        let (_, values, chunks) = chunking(packing);
        if chunks > MAX_CHUNKS || packing.radix() > 256 { 0 } else { MAX_BYTES / (values * chunks) }
    }

    pub(crate) fn new(table: Arc<Listed>, packing: Packing, level: Level) -> Self {
        let (width, values, chunks) = chunking(packing);
        let (lanes, flip, lines, rows, shuffles, flips) = Default::default();
        let mut all = Self {
            table,
            packing,
            level,
            width,
            values,
            chunks,
            lanes,
            flip,
            lines,
            rows,
            shuffles,
            flips,
        };
        if all.table.order() > Self::most_with_rows(packing) {
            return all;
        }
        all.lanes = (0..all.table.order() as u32).map(|element| [element; 2]).collect();
        if packing.radix() == 2 && packing.limbs() == 1 {
            all.fill_shuffles();
        }
        all.lines = all.lanes.len().div_ceil(64);
        all.fill_rows();
        all
    }

    /// Each symmetry shares its lane with its flipped twin, if there are twins.
    fn fill_shuffles(&mut self) {
        if let Some(twins) = twins(&self.table, self.packing) {
            (self.lanes, self.flip) = (twins, bits::between(0, 0, self.packing.sites()));
        }
        let kept = self.lanes.iter().map(|&[element, _]| self.shuffle(element as usize));
        (self.shuffles, self.flips) =
            kept.map(|(sources, flips)| (ByteLine(sources), flips)).collect();
    }

    fn fill_rows(&mut self) {
        let (sites, radix, table) =
            (self.packing.sites(), self.packing.radix() as usize, &self.table);
        let row = 64 * self.lines;
        let mut bytes = vec![0; self.chunks * self.values * row];
        // The lanes past the last symmetry must not look small, flipped or not.
        let large = u8::MAX >> u8::from(self.flip as u8 == u8::MAX);
        (0..self.values).for_each(|value| bytes[value * row..][self.lanes.len()..row].fill(large));
        for (lane, element) in self.lanes.iter().map(|&[element, _]| element as usize).enumerate() {
            let mut unit = 1;
            for site in (0..sites.min(256usize.ilog(radix) as usize)).rev() {
                let from_end = sites - 1 - usize::from(table.sources(element)[site]);
                let (first, place) = (
                    from_end / self.width * self.values,
                    radix.pow((from_end % self.width) as u32),
                );
                let recoloring = table.recoloring(element, site);
                for (run, color) in (0..self.values).step_by(place).zip((0..radix as u16).cycle()) {
                    let part = (unit * usize::from(table.recolor(recoloring, color))) as u8;
                    (run..run + place)
                        .for_each(|value| bytes[(first + value) * row + lane] += part);
                }
                unit *= radix;
            }
        }
        self.rows = bytes.as_chunks().0.iter().copied().map(ByteLine).collect();
    }

    fn shuffle(&self, element: usize) -> ([u8; 64], u64) {
        let (sites, mut sources, mut flips) = (self.packing.sites(), [63; 64], 0);
        for (bit, site) in (0..sites).rev().enumerate() {
            sources[bit] = (sites - 1) as u8 - self.table.sources(element)[site] as u8;
            flips |= u64::from(self.table.recolor(self.table.recoloring(element, site), 0)) << bit;
        }
        (sources, flips)
    }

    /// `coloring` is in the set.
    #[inline]
    pub(crate) fn find(&self, coloring: &Coloring) -> Found {
        if self.shuffles.is_empty() {
            return coloring.with_digits(|colors| self.find_any(colors));
        }
        let (last, element, fixing) = self.find_word(coloring.number(2));
        Found {
            least: Coloring { last, leading: None, packing: self.packing },
            element: element as usize,
            fixing,
        }
    }

    #[inline(never)]
    fn find_word(&self, word: u64) -> (u64, u32, u32) {
        dispatch!(wide self.level, simd => self.find_bits(simd, word))
    }

    #[inline(always)]
    fn find_bits<S: Simd>(&self, simd: S, word: u64) -> (u64, u32, u32) {
        let bytes: u8x64<S> = u64x8::splat(simd, word.to_le()).bitcast();
        let single_bits: u8x64<S> = u64x8::splat(simd, 0x8040_2010_0804_0201u64.to_le()).bitcast();
        let (mut least, mut first, mut fixing) = (u64::MAX, 0, 0);
        self.for_each_tie(
            simd,
            #[inline(always)]
            |chunk| word.checked_shr(6 * chunk as u32).unwrap_or(0) as usize % 64,
            #[inline(always)]
            |lane| {
                let (sources, flips) = (self.shuffles[lane].load(simd), self.flips[lane]);
                let bit = single_bits.swizzle_dyn_within_blocks(sources & 7);
                let image =
                    (bytes.swizzle_dyn_within_blocks(sources >> 3) & bit).simd_eq(bit).to_bitmask()
                        ^ flips;
                let (image, twin) =
                    (image.min(image ^ self.flip), usize::from(image ^ self.flip < image));
                let is_less = image < least;
                fixing =
                    std::hint::select_unpredictable(is_less, 1, fixing + u32::from(image == least));
                first = std::hint::select_unpredictable(is_less, 2 * lane + twin, first);
                least = least.min(image);
            },
        );
        (least, self.lanes.as_flattened()[first], fixing)
    }

    #[inline(never)]
    fn find_any(&self, colors: &[u16]) -> Found {
        let (mut first, mut fixing) = (0, 0);
        let least = with_room(colors.len(), |least| {
            least.fill(u16::MAX);
            self.visit_ties(colors, &mut |element| {
                let mut pairs = self.table.image(element, colors).zip(least.iter_mut());
                match pairs.find(|(color, least)| color != *least) {
                    None => fixing += 1,
                    Some((color, least)) if color < *least => {
                        (*least, first, fixing) = (color, element, 1);
                        pairs.for_each(|(color, least)| *least = color);
                    }
                    Some(_) => {}
                }
            });
            Coloring::pack(self.packing, least)
        });
        Found { least, element: first, fixing }
    }

    #[inline(never)]
    fn visit_ties(&self, colors: &[u16], visit: &mut dyn FnMut(usize)) {
        if self.lines == 0 {
            return (0..self.table.order()).for_each(visit);
        }
        let (radix, mut values) = (self.packing.radix() as u16, [0; MAX_CHUNKS]);
        for (value, digits) in values.iter_mut().zip(colors.rchunks(self.width)) {
            *value = digits.iter().fold(0, |value, &color| value * radix + color);
        }
        dispatch!(self.level, simd => self.for_each_tie(simd, |chunk| values[chunk].into(), visit));
    }

    /// Visits, in order, some lanes among which are all that give the least start.
    #[inline(always)]
    fn for_each_tie<S: Simd>(
        &self,
        simd: S,
        value: impl Fn(usize) -> usize,
        visit: impl FnMut(usize),
    ) {
        match self.lines {
            lines if lines <= TILES[0] => self.by_tiles::<S, { TILES[0] }>(simd, value, visit),
            _ => self.by_tiles::<S, { TILES[1] }>(simd, value, visit),
        }
    }

    #[inline(always)]
    fn by_tiles<S: Simd, const TILE: usize>(
        &self,
        simd: S,
        value: impl Fn(usize) -> usize,
        mut visit: impl FnMut(usize),
    ) {
        let (mut least, mut starts) = (u8::MAX, [u8x64::splat(simd, 0); TILE]);
        for first in (0..self.lines).step_by(TILE) {
            let starts = &mut starts[..TILE.min(self.lines - first)];
            let length = starts.len();
            let mut smallest = u8x64::splat(simd, u8::MAX);
            for chunk in (0..self.chunks).step_by(AT_ONCE) {
                let mut rows = [&self.rows[..0]; AT_ONCE];
                for (chunk, row) in (chunk..).zip(&mut rows) {
                    *row = &self.rows[(chunk * self.values + value(chunk)) * self.lines + first..]
                        [..length];
                }
                smallest = u8x64::splat(simd, u8::MAX);
                for line in 0..length {
                    let mut sum = if chunk == 0 { u8x64::splat(simd, 0) } else { starts[line] };
                    for row in rows {
                        sum += row[line].load(simd);
                    }
                    if chunk + AT_ONCE == self.chunks {
                        sum = sum.min(sum ^ self.flip as u8);
                    }
                    (starts[line], smallest) = (sum, smallest.min(sum));
                }
            }
            least = least.min(smallest.reduce_min());
            let (mut ties, mut tying) = ([0; TILE], 0);
            for (line, start) in starts.iter().enumerate() {
                ties[line] = start.simd_eq(least).to_bitmask();
                tying |= u64::from(ties[line] != 0) << line;
            }
            // One loop for all the lines, since the end of each loop is a branch that cannot be foreseen.
            while let Some(line) = bits::ones(tying).next() {
                let ties = &mut ties[line % TILE];
                let lane = 64 * (first + line) + ties.trailing_zeros() as usize;
                *ties &= ties.wrapping_sub(1);
                tying ^= u64::from(*ties == 0) << line;
                if lane < self.lanes.len() {
                    visit(lane);
                }
            }
        }
    }
}

/// The sites in a chunk, its values, and the number of chunks.
fn chunking(packing: Packing) -> (usize, usize, usize) {
    let width = 81u64.ilog(packing.radix()).max(1);
    let chunks = packing.sites().div_ceil(width as usize).max(1).next_multiple_of(AT_ONCE);
    (width as usize, packing.radix().pow(width) as usize, chunks)
}
