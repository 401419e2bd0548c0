//! Colorings in the form in which the search moves and compares them. A *row* is a coloring, in the [`Layout`] of the steps.

use std::cmp::Ordering;
use std::ops::Range;

use fearless_simd::{prelude::*, u8x64};

use super::steps::{Layout, Steps};
use crate::base::bits::{self, ByteLine};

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
        let (step, first) = (steps.in_lines(layout, step), row * layout.lines);
        match layout.lines {
            1 => shuffled(simd, &self.load::<S, 1>(simd, first), step, line),
            2 => shuffled(simd, &self.load::<S, 2>(simd, first), step, line),
            _ => shuffled(simd, &self.load::<S, 4>(simd, first), step, line),
        }
    }

    /// Makes row `to` the image of row `from` under two steps in turn. Sites before `start` may be left out.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &mut self,
        simd: S,
        layout: Layout,
        [from, to]: [usize; 2],
        steps: &Steps,
        both: [u32; 2],
        start: usize,
    ) {
        match layout.lines {
            0 => self.apply_to_words(layout, [from, to], steps, both, start),
            1 => self.apply_to_lines::<S, 1>(simd, layout, [from, to], steps, both),
            2 => self.apply_to_lines::<S, 2>(simd, layout, [from, to], steps, both),
            _ => self.apply_to_lines::<S, 4>(simd, layout, [from, to], steps, both),
        }
    }

    #[inline(always)]
    fn load<S: Simd, const LINES: usize>(&self, simd: S, first: usize) -> [u8x64<S>; LINES] {
        let mut row = [u8x64::splat(simd, 0); LINES];
        for (vector, line) in row.iter_mut().zip(&self.lines[first..first + LINES]) {
            *vector = line.load(simd);
        }
        row
    }

    #[inline(always)]
    fn apply_to_lines<S: Simd, const LINES: usize>(
        &mut self,
        simd: S,
        layout: Layout,
        [from, to]: [usize; 2],
        steps: &Steps,
        both: [u32; 2],
    ) {
        let mut row = self.load::<S, LINES>(simd, from * LINES);
        for step in both {
            let (step, before) = (steps.in_lines(layout, step), row);
            for (line, vector) in row.iter_mut().enumerate() {
                *vector = shuffled(simd, &before, step, line);
            }
        }
        for (line, vector) in self.lines[to * LINES..][..LINES].iter_mut().zip(row) {
            line.0 = vector.to_array();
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
        'steps: for step in among {
            for line in 0..layout.lines {
                let ours = self.read_line(simd, layout, a, steps, step, line);
                let theirs = self.lines[b * layout.lines + line].load(simd);
                match compare_lanes(ours, theirs, lanes(layout, line, &sites)) {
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
fn shuffled<S: Simd, const LINES: usize>(
    simd: S,
    row: &[u8x64<S>; LINES],
    step: &[ByteLine],
    line: usize,
) -> u8x64<S> {
    let sources = step[line].load(simd);
    let moved = match row[..] {
        [a, b] => a.concat_swizzle_dyn(b, sources),
        [a, b, c, d] => {
            let within = sources & 127;
            sources
                .simd_eq(within)
                .select(a.concat_swizzle_dyn(b, within), c.concat_swizzle_dyn(d, within))
        }
        _ => row[0].swizzle_dyn(sources),
    };
    match step.get(2 * LINES) {
        Some(maps) => maps.load(simd).swizzle_dyn(moved + step[LINES + line].load(simd)),
        None => moved,
    }
}
