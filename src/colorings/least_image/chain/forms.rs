//! The least form of each coloring of a block, under the block's stabilizer.
//!
//! A coloring of the block is known by its *code*: its colors as the digits of a number. An element that
//! takes it to its least form is a *minimizer*.

use std::ops::Range;

use num_bigint::BigUint;

use super::steps::Layout;
use crate::base::rank_arithmetic::multinomial;
use crate::base::sorting;
use crate::groups::chain::{Chain, order_of};
use crate::groups::points::{Images, follow_by, identity, inverse, orbits};

/// The colorings of a block whose table is quickly made, and the most of any block that is tabulated.
pub(super) const FEW_CODES: usize = 1 << 10;
pub(super) const MAX_CODES: usize = 1 << 15;

#[derive(Debug)]
#[repr(u8)] // A tag of its own is quicker to read.
pub(super) enum Forms {
    Tabulated(Tabulated),
    Sorted(Sorted),
    /// The subgroup is so small that each element is a coset, and the block is all the sites left.
    Plain,
}

#[derive(Debug)]
pub(super) struct Tabulated {
    pub(super) least: Vec<u16>,
    /// For each code, the first least form from it on, or the number of codes.
    pub(super) next_least: Vec<u16>,
    /// For each least form, how many codes have it.
    orbits: Vec<u16>,
    /// For each code that is not least, one that is nearer, and the generator that leads there.
    downhill: Vec<(u16, u16)>,
    generators: Vec<Images>,
}

/// The stabilizer permutes each part of the block in every way, so the least form has each part sorted.
#[derive(Debug)]
pub(super) struct Sorted {
    start: usize,
    /// The points of one site.
    stride: usize,
    /// The places in the block of each part that has several, ascending.
    parts: Vec<Vec<usize>>,
    /// For each place, the one before it in its part, or itself.
    pub(super) previous: Vec<usize>,
    /// For two colors on up to 63 sites: the bits of each part, and those of its last 0, 1, 2, .. places.
    masks: Vec<(u64, Vec<u64>)>,
}

impl Forms {
    /// The least form of a code of the table, or of bits.
    #[inline(always)]
    pub(super) fn least_code(&self, code: u64) -> u64 {
        match self {
            Self::Tabulated(table) => table.least[code as usize].into(),
            Self::Sorted(sorted) => sorted.least_of_bits(code),
            Self::Plain => code,
        }
    }

    /// How many colorings have this least form.
    pub(super) fn orbit(&self, radix: usize, form: &[u16]) -> BigUint {
        match self {
            Self::Tabulated(table) => table.orbits[code_of(radix, form) as usize].into(),
            Self::Sorted(sorted) => {
                let ways = |part: &Vec<usize>| {
                    multinomial(part.chunk_by(|&a, &b| form[a] == form[b]).map(<[_]>::len))
                };
                sorted.parts.iter().map(ways).product()
            }
            Self::Plain => 1u8.into(),
        }
    }

    /// An element of `stabilizer` that takes `colors` to their least form.
    pub(super) fn minimizer(&self, radix: usize, stabilizer: &Chain, colors: &[u16]) -> Images {
        match self {
            Self::Tabulated(table) => {
                table.minimizer(stabilizer.points, code_of(radix, colors) as usize)
            }
            Self::Sorted(sorted) => sorted.minimizer(stabilizer, colors),
            Self::Plain => identity(stabilizer.points),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Tabulated(table) => {
                16 * table.least.len()
                    + table.generators.iter().map(|all| 4 * all.len()).sum::<usize>()
            }
            Self::Sorted(sorted) => 32 * sorted.previous.len(),
            Self::Plain => 0,
        }
    }
}

/// It wraps around for a block that is too long for a word.
#[inline(always)]
pub(super) fn code_of(radix: usize, colors: &[u16]) -> u64 {
    colors
        .iter()
        .fold(0, |code: u64, &color| code.wrapping_mul(radix as u64).wrapping_add(color.into()))
}

pub(super) fn spell(radix: usize, mut code: u64, colors: &mut [u16]) {
    for color in colors.iter_mut().rev() {
        let rest = if radix == 2 { code / 2 } else { code / radix as u64 };
        *color = (code - rest * radix as u64) as u16;
        code = rest;
    }
}

impl Tabulated {
    pub(super) fn new(layout: Layout, stabilizer: &Chain, block: &Range<usize>) -> Self {
        let codes = layout.radix.pow(block.len() as u32);
        let acting =
            stabilizer.generators().map(|element| (on_codes(layout, element, block), element));
        let (moves, generators): (Vec<_>, _) = acting
            .filter(|(images, _)| !images.is_sorted())
            .map(|(images, element)| (images, inverse(element)))
            .unzip();

        let mut least = vec![u16::MAX; codes];
        let mut orbits = vec![0; codes];
        let mut downhill = vec![(0, 0); codes];
        let mut queue = Vec::with_capacity(codes);
        for start in 0..codes as u16 {
            if least[usize::from(start)] != u16::MAX {
                continue;
            }
            least[usize::from(start)] = start;
            let (first, mut done) = (queue.len(), queue.len());
            queue.push(start);
            while let Some(&from) = queue.get(done) {
                for (generator, images) in (0..).zip(&moves) {
                    let to = usize::from(images[usize::from(from)]);
                    if least[to] == u16::MAX {
                        least[to] = start;
                        downhill[to] = (from, generator);
                        queue.push(to as u16);
                    }
                }
                done += 1;
            }
            orbits[usize::from(start)] = (done - first) as u16;
        }

        let mut next_least = vec![codes as u16; codes + 1];
        for code in (0..codes).rev() {
            next_least[code] =
                if usize::from(least[code]) == code { code as u16 } else { next_least[code + 1] };
        }
        Self { least, next_least, orbits, downhill, generators }
    }

    fn minimizer(&self, points: usize, mut code: usize) -> Images {
        let mut element = identity(points);
        while usize::from(self.least[code]) != code {
            let (nearer, generator) = self.downhill[code];
            follow_by(&mut element, &self.generators[usize::from(generator)]);
            code = nearer.into();
        }
        element
    }
}

/// The image of each code. A symmetry moves each digit by itself, so the list grows digit by digit.
fn on_codes(layout: Layout, element: &[u32], block: &Range<usize>) -> Vec<u16> {
    let (radix, points) = (layout.radix, layout.points);
    let mut images = vec![0u16; radix.pow(block.len() as u32)];
    let mut known = 1;
    for site in block.clone().rev() {
        let unit =
            radix.pow((block.end - 1 - usize::from(points.site(element, site))) as u32) as u16;
        let part = |color: usize| unit * points.color(element, site, color as u16);
        let (shorter, longer) = images[..known * radix].split_at_mut(known);
        for (color, longer) in (1..).zip(longer.chunks_mut(known)) {
            let part = part(color);
            longer.iter_mut().zip(&*shorter).for_each(|(longer, shorter)| *longer = shorter + part);
        }
        let part = part(0);
        shorter.iter_mut().for_each(|image| *image += part);
        known *= radix;
    }
    images
}

impl Sorted {
    /// `None` unless `stabilizer` sorts in every way. Its base starts with `block`, where it keeps the colors.
    pub(super) fn new(layout: Layout, stabilizer: &Chain, block: &Range<usize>) -> Option<Self> {
        let (start, stride) = (block.start, layout.points.per_site());
        let mut parts = orbits(block.len(), |place| {
            stabilizer
                .generators()
                .map(move |element| usize::from(layout.points.site(element, start + place)) - start)
        });
        parts.retain(|part| part.len() > 1);
        let every_way: BigUint =
            parts.iter().flat_map(|part| 1..=part.len()).map(BigUint::from).product();
        let levels =
            &stabilizer.levels[..stabilizer.levels_with(|point| block.contains(&(point / stride)))];
        (order_of(levels) == every_way).then_some(())?;

        let mut previous = Vec::from_iter(0..block.len());
        parts.iter().flat_map(|part| part.windows(2)).for_each(|pair| previous[pair[1]] = pair[0]);
        let masks_of = |part: &Vec<usize>| {
            let mut last = vec![0];
            part.iter()
                .rev()
                .for_each(|place| last.push(last[last.len() - 1] | 1 << (block.len() - 1 - place)));
            (last[part.len()], last)
        };
        let masks = parts.iter().filter(|_| block.len() < 64).map(masks_of).collect();
        Some(Self { start, stride, parts, previous, masks })
    }

    /// The least form of a code of bits.
    #[inline(always)]
    pub(super) fn least_of_bits(&self, mut code: u64) -> u64 {
        for (part, last) in &self.masks {
            code = code & !part | last[(code & part).count_ones() as usize];
        }
        code
    }

    /// Makes `colors` their least form.
    pub(super) fn sort(&self, colors: &mut [u16], scratch: &mut Vec<u16>) {
        for part in &self.parts {
            scratch.clear();
            scratch.extend(part.iter().map(|&place| colors[place]));
            scratch.sort_unstable();
            part.iter().zip(&*scratch).for_each(|(&place, &color)| colors[place] = color);
        }
    }

    fn minimizer(&self, stabilizer: &Chain, colors: &[u16]) -> Images {
        // For each place, the one whose color belongs there.
        let mut sources = Vec::from_iter(0..colors.len());
        for part in &self.parts {
            let mut sorted = part.clone();
            sorting::sort_by_key(&mut sorted, |&place| colors[place]);
            part.iter().zip(sorted).for_each(|(&place, source)| sources[place] = source);
        }
        let mut element = identity(stabilizer.points);
        for level in &stabilizer.levels {
            let Some(source) = sources.get((level.base() / self.stride).wrapping_sub(self.start))
            else {
                break;
            };
            let reached = element[(self.start + source) * self.stride + level.base() % self.stride];
            if level.has(reached) {
                level.follow_back(&mut element, level.place(reached));
            }
        }
        element
    }
}
