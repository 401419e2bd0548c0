//! The least image of a coloring of one word under a small group, with no branch that depends on it.
//!
//! A symmetry moves each site by itself, so the number of an image is a sum over chunks of the coloring. For each
//! chunk and value, a row holds that part for every symmetry. Take 1011 on a ring of four, in chunks of two sites:
//!
//! | Rotation | 0 | 1 | 2 | 3 |
//! | --- | --- | --- | --- | --- |
//! | row of `10..` | 1000 | 0100 | 0010 | 0001 |
//! | row of `..11` | 0011 | 1001 | 1100 | 0110 |
//! | sum | 1011 | 1101 | 1110 | **0111** |
//!
//! A lane of 32 bits has the first sites of an image, which nearly always decide, and below them its own number. So
//! one minimum gives the image and the symmetry. The states that a Hamiltonian asks
//! about differ in one or two chunks, so their other rows are still in the cache. The tables are Lin's (*Exact
//! diagonalization of quantum-spin models*, 1990), made for all symmetries side by side.

use std::ops::Range;

use fearless_simd::{Level, prelude::*, u32x16};

use crate::base::bits;
use crate::base::mix::FastMap;
use crate::base::simd::dispatch;
use crate::colorings::set::packing::Packing;
use crate::groups::listed::Listed;

/// The numbers of chunks for which there is code.
const CHUNKS: [usize; 2] = [6, 9];
/// Larger rows would leave the second cache.
const MAX_LANES: usize = 512;
const MAX_BYTES: usize = 5 << 18;

/// It marks a coloring on which several lanes tie.
const TIED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Line([u32; 16]);

/// Where a coloring stands in its class.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Least {
    pub(crate) word: u64,
    /// A symmetry that takes it there, which is the identity if that does, and how many do.
    pub(crate) element: u32,
    pub(crate) fixing: u32,
}

#[derive(Debug)]
pub(crate) struct WordImages {
    level: Level,
    /// The values of a chunk, the chunks, of which the first has the last sites, and the lines in a row.
    values: usize,
    chunks: usize,
    lines: usize,
    /// The parts of the first sites, above the `lane_bits`, and those of the other sites.
    starts: Vec<Line>,
    ends: Vec<Line>,
    lane_bits: u32,
    /// What a unit of the start is worth in the whole number.
    unit: u64,
    /// If the group can flip all bits at once, two images share a lane. These are then all the bits, and else 0.
    flip: u64,
    /// The two symmetries of each lane.
    lanes: Vec<[u32; 2]>,
}

/// The symmetries in pairs that differ by flipping all the bits of a coloring, if the group can do that.
pub(super) fn twins(table: &Listed, packing: Packing) -> Option<Vec<[u32; 2]>> {
    (packing.radix() == 2 && packing.sites() > 0 && !table.maps().is_empty()).then_some(())?;
    let flips = |element: usize, by: u16| {
        Vec::from_iter(
            (0..packing.sites()).map(|site| table.recolor(table.recoloring(element, site), by)),
        )
    };
    let numbers = FastMap::from_iter(
        (0..table.order())
            .map(|element| ((table.sources(element), flips(element, 0)), element as u32)),
    );
    let firsts =
        (0..table.order()).filter(|&element| table.recolor(table.recoloring(element, 0), 0) == 0);
    firsts
        .map(|element| {
            Some([element as u32, *numbers.get(&(table.sources(element), flips(element, 1)))?])
        })
        .collect()
}

impl WordImages {
    /// `None` if the colorings or the group are too large.
    pub(crate) fn new(table: &Listed, packing: Packing, level: Level) -> Option<Self> {
        let (sites, radix) = (packing.sites(), packing.radix());
        let width = 81u64.ilog(radix).max(1);
        let chunks = CHUNKS
            .into_iter()
            .find(|chunks| sites <= chunks * width as usize && table.order() <= 2 * MAX_LANES)?;

        let twins = twins(table, packing);
        let flip = if twins.is_some() { bits::between(0, 0, sites) } else { 0 };
        let lanes = twins
            .unwrap_or_else(|| (0..table.order() as u32).map(|element| [element; 2]).collect());
        let (values, lines) = (radix.pow(width) as usize, lanes.len().div_ceil(16));
        (lanes.len() <= MAX_LANES && chunks * values * lines * size_of::<Line>() <= MAX_BYTES)
            .then_some(())?;

        let lane_bits = lanes.len().next_power_of_two().ilog2();
        let first = sites.min((1u64 << (32 - lane_bits)).ilog(radix) as usize);
        let unit = radix.checked_pow((sites - first) as u32).filter(|&unit| unit <= 1 << 32)?;
        let (starts, ends) = Default::default();
        let mut images =
            Self { level, values, chunks, lines, starts, ends, lane_bits, unit, flip, lanes };
        images.starts = images.rows(table, packing, 0..first, Some(lane_bits));
        images.ends = images.rows(table, packing, first..sites, None);
        Some(images)
    }

    /// The rows for the number that the `targets` make in each image, and for that of its lane in so many lower bits.
    /// The lanes that are left over repeat the first.
    fn rows(
        &self,
        table: &Listed,
        packing: Packing,
        targets: Range<usize>,
        lane_bits: Option<u32>,
    ) -> Vec<Line> {
        let (sites, radix, row) = (packing.sites(), packing.radix() as usize, 16 * self.lines);
        let width = self.values.ilog(radix) as usize;
        // What each color on each site adds, by the site's distance from the last.
        let mut parts = vec![0u32; self.chunks * width * radix * row];
        for slot in 0..row {
            let lane = if slot < self.lanes.len() { slot } else { 0 };
            let element = self.lanes[lane][0] as usize;
            for (place, target) in targets.clone().rev().enumerate() {
                let from_end = sites - 1 - usize::from(table.sources(element)[target]);
                let unit = (radix as u32).pow(place as u32) << lane_bits.unwrap_or(0);
                for color in 0..radix {
                    let arriving = table.recolor(table.recoloring(element, target), color as u16);
                    parts[(from_end * radix + color) * row + slot] = u32::from(arriving) * unit;
                }
            }
            (0..radix).for_each(|color| {
                parts[color * row + slot] += lane_bits.map_or(0, |_| lane as u32)
            });
        }

        let mut rows = vec![0; self.chunks * self.values * row];
        for (number, sums) in rows.chunks_mut(row).enumerate() {
            let (chunk, mut value) = (number / self.values, number % self.values);
            for from_end in chunk * width..(chunk + 1) * width {
                sums.iter_mut()
                    .zip(&parts[(from_end * radix + value % radix) * row..])
                    .for_each(|(sum, part)| *sum += part);
                value /= radix;
            }
        }
        rows.as_chunks().0.iter().copied().map(Line).collect()
    }

    /// Replaces the `word` of each by the least of its images.
    pub(crate) fn find_each(&self, all: &mut [Least]) {
        dispatch!(wide self.level, simd => if self.chunks == CHUNKS[0] {
            self.find_all::<_, { CHUNKS[0] }>(simd, all)
        } else {
            self.find_all::<_, { CHUNKS[1] }>(simd, all)
        });
    }

    /// Two short loops let the processor work on several colorings at once.
    #[inline(always)]
    fn find_all<S: Simd, const N: usize>(&self, simd: S, all: &mut [Least]) {
        let lane_mask = (1 << self.lane_bits) - 1;
        for least in &mut *all {
            // With the numbers of the lanes turned round, the minimum is in the same lane unless there is a tie.
            let (mut first, mut last) =
                (u32x16::splat(simd, u32::MAX), u32x16::splat(simd, u32::MAX));
            self.for_each_line::<S, N>(
                simd,
                least.word,
                #[inline(always)]
                |_, sums| {
                    first = first.min(sums);
                    last = last.min(sums ^ lane_mask);
                },
            );
            let (first, last) = (first.reduce_min(), last.reduce_min());
            least.element = first;
            least.fixing = if first == last ^ lane_mask { 1 } else { TIED };
        }
        for least in all {
            let (rows, first) = (self.rows_of::<N>(least.word), least.element);
            if least.fixing != TIED {
                *least = self.finish(
                    &rows,
                    (first & lane_mask) as usize,
                    Some(first).filter(|_| self.flip == 0),
                );
                continue;
            }
            let mut best = Least { word: u64::MAX, element: 0, fixing: 0 };
            self.for_each_line::<S, N>(
                simd,
                least.word,
                #[inline(always)]
                |line, sums| {
                    let ties = bits::ones(sums.simd_le(first | lane_mask).to_bitmask())
                        .map(|lane| 16 * line + lane);
                    for image in ties
                        .filter(|&lane| lane < self.lanes.len())
                        .map(|lane| self.finish(&rows, lane, None))
                    {
                        let tied = Least {
                            fixing: best.fixing + u32::from(image.word == best.word),
                            ..best
                        };
                        best = std::hint::select_unpredictable(image.word < best.word, image, tied);
                    }
                },
            );
            *least = best;
        }
    }

    /// Where the row of each chunk of `word` begins.
    #[inline(always)]
    fn rows_of<const N: usize>(&self, mut word: u64) -> [usize; N] {
        let mut rows_by = |values: u64| {
            std::array::from_fn(|chunk| {
                let value = word % values;
                word /= values;
                (chunk * values as usize + value as usize) * self.lines
            })
        };
        // A known divisor is several times as fast.
        match self.values {
            64 => rows_by(64),
            81 => rows_by(81),
            values => rows_by(values as u64),
        }
    }

    /// Visits the starts of the images of `word`, 16 at a time.
    #[inline(always)]
    fn for_each_line<S: Simd, const N: usize>(
        &self,
        simd: S,
        word: u64,
        mut visit: impl FnMut(usize, u32x16<S>),
    ) {
        let (lines, flip) =
            (self.lines, ((self.flip >> self.unit.trailing_zeros()) as u32) << self.lane_bits);
        let mut rows = [&self.starts[..0]; N];
        for (row, first) in rows.iter_mut().zip(self.rows_of::<N>(word)) {
            *row = &self.starts[first..first + lines];
        }
        for line in 0..lines {
            let mut sums = u32x16::splat(simd, 0);
            for row in rows {
                sums += u32x16::load_array_ref(simd, &row[line].0);
            }
            visit(line, sums.min(sums ^ flip));
        }
    }

    /// The whole image in `lane`, whose `start` may be known.
    #[inline(always)]
    fn finish<const N: usize>(&self, rows: &[usize; N], lane: usize, start: Option<u32>) -> Least {
        let sum = |table: &[Line]| {
            u64::from(rows.iter().map(|row| table[row + lane / 16].0[lane % 16]).sum::<u32>())
        };
        let image = (start.map_or_else(|| sum(&self.starts), u64::from) >> self.lane_bits)
            * self.unit
            + sum(&self.ends);
        let twin = image ^ self.flip;
        Least {
            word: image.min(twin),
            element: self.lanes[lane][usize::from(twin < image)],
            fixing: 1,
        }
    }
}
