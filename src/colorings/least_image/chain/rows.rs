//! Colorings in the form in which the search moves and compares them. A *row* is a coloring, in the [`Layout`] of the steps.

use std::cmp::Ordering;
use std::ops::Range;

use fearless_simd::{prelude::*, u8x64};

use super::steps::{Layout, Steps};
use crate::base::bits::{self, ByteLine};

/// The lines of 256 sites.
const MAX_LINES: usize = 4;

/// Rows, by their numbers.
#[derive(Debug, Default)]
pub(super) struct Rows {
    lines: Vec<ByteLine>,
    words: Vec<u16>,
    count: usize,
}

impl Rows {
    #[inline(always)]
    pub(super) fn make_room(&mut self, layout: Layout, count: usize) {
        if self.count < count {
            self.count = count;
            self.lines.resize(count * layout.lines, ByteLine([0; 64]));
            self.words.resize(if layout.lines == 0 { count * layout.sites } else { 0 }, 0);
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, layout: Layout, row: usize, site: usize) -> u16 {
        match layout.lines {
            0 => self.words[row * layout.sites + site],
            lines => self.lines[row * lines + site / 64].0[site % 64].into(),
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, layout: Layout, row: usize, site: usize, color: u16) {
        match layout.lines {
            0 => self.words[row * layout.sites + site] = color,
            lines => self.lines[row * lines + site / 64].0[site % 64] = color as u8,
        }
    }

    /// Makes row `to` the image of row `from`, from the site `start` on.
    #[inline(never)]
    pub(super) fn write_image(
        &mut self,
        layout: Layout,
        [from, to]: [usize; 2],
        steps: &Steps,
        step: u32,
        start: usize,
    ) {
        for site in start..layout.sites {
            self.set(layout, to, site, self.read(layout, from, steps, step, site));
        }
    }

    /// The color on `site` of the image of `row`.
    #[inline(always)]
    pub(super) fn read(
        &self,
        layout: Layout,
        row: usize,
        steps: &Steps,
        step: u32,
        site: usize,
    ) -> u16 {
        steps.recolor(layout, step, site, self.get(layout, row, steps.source(layout, step, site)))
    }

    /// One line of the image of `row`.
    #[inline(always)]
    pub(super) fn read_line<S: Simd>(
        &self,
        simd: S,
        layout: Layout,
        row: usize,
        steps: &Steps,
        step: u32,
        line: usize,
    ) -> u8x64<S> {
        shuffled(simd, self.lines_of(layout, row), steps.in_lines(layout, step), line)
    }

    #[inline(always)]
    fn lines_of(&self, layout: Layout, row: usize) -> &[ByteLine] {
        &self.lines[row * layout.lines..][..layout.lines]
    }

    /// Makes row `to` the image of row `from` under two steps in turn. Sites before `start` may be left out.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &mut self,
        simd: S,
        layout: Layout,
        [from, to]: [usize; 2],
        steps: &Steps,
        [first, second]: [u32; 2],
        start: usize,
    ) {
        if layout.lines == 0 {
            return self.apply_to_words(layout, [from, to], steps, [first, second], start);
        }
        let mut middle = [ByteLine([0; 64]); MAX_LINES];
        let middle = &mut middle[..layout.lines];
        for (line, bytes) in middle.iter_mut().enumerate() {
            bytes.0 = self.read_line(simd, layout, from, steps, first, line).to_array();
        }
        let image = &mut self.lines[to * layout.lines..][..layout.lines];
        for (line, bytes) in image.iter_mut().enumerate() {
            bytes.0 = shuffled(simd, middle, steps.in_lines(layout, second), line).to_array();
        }
    }

    #[inline(never)]
    fn apply_to_words(
        &mut self,
        layout: Layout,
        [from, to]: [usize; 2],
        steps: &Steps,
        [first, second]: [u32; 2],
        start: usize,
    ) {
        let sites = layout.sites;
        let Ok([colors, image]) =
            self.words.get_disjoint_mut([from, to].map(|row| row * sites..(row + 1) * sites))
        else {
            return;
        };
        let (first_sources, second_sources) =
            (steps.in_words(layout, first), steps.in_words(layout, second));
        let middles = second_sources[start..sites].iter().map(|&middle| usize::from(middle));
        for ((site, color), middle) in (start..).zip(&mut image[start..]).zip(middles) {
            *color = colors[usize::from(first_sources[middle])];
            if layout.recolors {
                *color = steps.recolor(
                    layout,
                    second,
                    site,
                    steps.recolor(layout, first, middle, *color),
                );
            }
        }
    }

    /// How the first row compares with the second on `sites`.
    #[inline(always)]
    pub(super) fn compare<S: Simd>(
        &self,
        simd: S,
        layout: Layout,
        [a, b]: [usize; 2],
        sites: Range<usize>,
    ) -> Ordering {
        if layout.lines == 0 {
            let sites = sites.start.min(sites.end)..sites.end;
            return self.words[a * layout.sites..][sites.clone()]
                .cmp(&self.words[b * layout.sites..][sites]);
        }
        let mut order = Ordering::Equal;
        for line in (0..layout.lines).rev() {
            let [ours, theirs] =
                [&self.lines[a * layout.lines + line], &self.lines[b * layout.lines + line]];
            order = compare_lanes(ours.load(simd), theirs.load(simd), lanes(layout, line, &sites))
                .then(order);
        }
        order
    }

    /// The first of some steps whose image of the first row is at most the second row on `sites`, and how they compare.
    #[inline(always)]
    pub(super) fn first_image_up_to<S: Simd>(
        &self,
        simd: S,
        layout: Layout,
        [a, b]: [usize; 2],
        steps: &Steps,
        among: Range<u32>,
        sites: Range<usize>,
    ) -> Option<(u32, Ordering)> {
        if layout.lines == 0 {
            return self.first_in_words(layout, [a, b], steps, among, sites);
        }
        let (ours, theirs) = (self.lines_of(layout, a), self.lines_of(layout, b));
        'steps: for step in among {
            for line in 0..layout.lines {
                let ours = shuffled(simd, ours, steps.in_lines(layout, step), line);
                match compare_lanes(ours, theirs[line].load(simd), lanes(layout, line, &sites)) {
                    Ordering::Greater => continue 'steps,
                    Ordering::Less => return Some((step, Ordering::Less)),
                    Ordering::Equal => {}
                }
            }
            return Some((step, Ordering::Equal));
        }
        None
    }

    #[inline(never)]
    fn first_in_words(
        &self,
        layout: Layout,
        [a, b]: [usize; 2],
        steps: &Steps,
        among: Range<u32>,
        sites: Range<usize>,
    ) -> Option<(u32, Ordering)> {
        let compare = |step: u32| {
            let order = |site: usize| {
                self.read(layout, a, steps, step, site).cmp(&self.get(layout, b, site))
            };
            sites.clone().map(order).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        among.map(|step| (step, compare(step))).find(|(_, order)| order.is_le())
    }
}

/// The lanes of `line` that hold `sites`.
#[inline(always)]
fn lanes(layout: Layout, line: usize, sites: &Range<usize>) -> u64 {
    let from = |site: usize| u128::MAX.unbounded_shl(site as u32);
    match layout.lines {
        1 => u64::MAX.unbounded_shl(sites.start as u32) & !u64::MAX.unbounded_shl(sites.end as u32),
        2 => ((from(sites.start) & !from(sites.end)) >> (64 * line)) as u64,
        _ => bits::between(line, sites.start, sites.end),
    }
}

#[inline(always)]
fn compare_lanes<S: Simd>(ours: u8x64<S>, theirs: u8x64<S>, lanes: u64) -> Ordering {
    let less = ours.simd_lt(theirs).to_bitmask() & lanes;
    let greater = theirs.simd_lt(ours).to_bitmask() & lanes;
    // The two share no lane, so this asks for a greater one before the first that is less.
    if greater & less.wrapping_sub(1) != 0 {
        Ordering::Greater
    } else if less != 0 {
        Ordering::Less
    } else {
        Ordering::Equal
    }
}

/// One line of the image of `row`.
#[inline(always)]
fn shuffled<S: Simd>(simd: S, row: &[ByteLine], step: &[ByteLine], line: usize) -> u8x64<S> {
    let sources = step[line].load(simd);
    let moved = match row {
        [a] => a.load(simd).swizzle_dyn(sources),
        _ => {
            // Each pair of lines gives the lanes whose sources are in it.
            let (mut moved, within) = (sources, sources & 127);
            for (pair, [a, b]) in (0u8..).zip(row.as_chunks().0) {
                let colors = a.load(simd).concat_swizzle_dyn(b.load(simd), within);
                moved = (sources & 128).simd_eq(128 * pair).select(colors, moved);
            }
            moved
        }
    };
    match step.get(2 * row.len()) {
        Some(maps) => maps.load(simd).swizzle_dyn(moved + step[row.len() + line].load(simd)),
        None => moved,
    }
}
