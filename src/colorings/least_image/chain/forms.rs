//! The least form of each coloring of a block, under the subgroup that keeps the block in place.

use std::ops::Range;

use num_bigint::BigUint;

use super::steps::Layout;
use crate::base::mix::FastMap;
use crate::base::rank_arithmetic::multinomial;
use crate::groups::chain::{Chain, order_of};
use crate::groups::points::{Images, follow_by, identity, inverse, orbits};

/// The most colorings of a block that is tabulated.
pub(super) const MAX_CODES: usize = 1 << 10;

pub(super) const UNKNOWN: u32 = u32::MAX;

#[derive(Debug)]
pub(super) enum Forms {
    Tabulated(Tabulated),
    Sorted(Sorted),
    /// The subgroup is so small that every element is a turn, and the block is all the sites left.
    Plain(Option<u32>),
}

/// A coloring of the block is known by its *code*: its colors as the digits of a number.
#[derive(Debug)]
pub(super) struct Tabulated {
    radix: usize,
    pub(super) least: Vec<u16>,
    /// For each code, the first least form from it on, or the number of codes.
    pub(super) next_least: Vec<u16>,
    /// For each code that is not least, one that is nearer, and the generator that leads there.
    downhill: Vec<(u16, u16)>,
    generators: Vec<Images>,
    pub(super) edges: Vec<u32>,
}

/// The subgroup permutes each cell of the block in every way, so the least form has each cell sorted.
#[derive(Debug)]
pub(super) struct Sorted {
    start: usize,
    /// The places in the block of each cell, ascending.
    pub(super) cells: Vec<Vec<usize>>,
    /// By where the color changes within the cells.
    edges: FastMap<Vec<bool>, u32>,
}

impl Forms {
    pub(super) fn edge(&self, form: &[u16]) -> Option<u32> {
        match self {
            Self::Tabulated(table) => {
                Some(table.edges[table.code(form)]).filter(|&edge| edge != UNKNOWN)
            }
            Self::Sorted(sorted) => sorted.edges.get(&sorted.changes(form)).copied(),
            Self::Plain(edge) => *edge,
        }
    }

    /// Returns the bytes that this takes.
    pub(super) fn note_edge(&mut self, form: &[u16], edge: u32) -> usize {
        match self {
            Self::Tabulated(table) => {
                let code = table.code(form);
                table.edges[code] = edge;
            }
            Self::Sorted(sorted) => {
                return sorted
                    .edges
                    .insert(sorted.changes(form), edge)
                    .map_or(64 + form.len(), |_| 0);
            }
            Self::Plain(only) => *only = Some(edge),
        }
        0
    }

    /// How many colorings have this least form.
    pub(super) fn orbit(&self, form: &[u16]) -> BigUint {
        match self {
            Self::Tabulated(table) => {
                let code = table.code(form);
                table.least[code..]
                    .iter()
                    .filter(|&&least| usize::from(least) == code)
                    .count()
                    .into()
            }
            Self::Sorted(sorted) => {
                let ways = |cell: &Vec<usize>| {
                    multinomial(cell.chunk_by(|&a, &b| form[a] == form[b]).map(<[_]>::len))
                };
                sorted.cells.iter().map(ways).product()
            }
            Self::Plain(_) => 1u8.into(),
        }
    }

    /// An element of `keeper` that takes `colors` to their least form.
    pub(super) fn lowering(&self, keeper: &Chain, colors: &[u16]) -> Images {
        match self {
            Self::Tabulated(table) => table.lowering(keeper.points, table.code(colors)),
            Self::Sorted(sorted) => sorted.lowering(keeper, colors),
            Self::Plain(_) => identity(keeper.points),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Tabulated(table) => {
                16 * table.least.len()
                    + table.generators.iter().map(|all| 4 * all.len()).sum::<usize>()
            }
            _ => 0,
        }
    }
}

impl Tabulated {
    pub(super) fn new(layout: Layout, keeper: &Chain, block: &Range<usize>) -> Self {
        let (radix, points) = (layout.radix, layout.points);
        let codes = radix.pow(block.len() as u32);
        // A symmetry moves each digit by itself, so the images of all codes grow digit by digit.
        let on_codes = |element: &Images| {
            block.clone().fold(vec![0u16], |images, site| {
                let unit = radix
                    .pow((block.end - 1 - usize::from(points.site(element, site))) as u32)
                    as u16;
                let digits = Vec::from_iter(
                    (0..radix as u16).map(|color| unit * points.color(element, site, color)),
                );
                let mut longer = Vec::with_capacity(images.len() * radix);
                images
                    .iter()
                    .for_each(|image| longer.extend(digits.iter().map(|digit| image + digit)));
                longer
            })
        };
        let acting = keeper.generators().map(|element| (on_codes(element), inverse(element)));
        let (moves, generators): (Vec<_>, _) =
            acting.filter(|(images, _)| !images.is_sorted()).unzip();
        let (mut least, mut downhill, mut queue) =
            (vec![u16::MAX; codes], vec![(0, 0); codes], Vec::new());
        for start in 0..codes as u16 {
            if least[usize::from(start)] != u16::MAX {
                continue;
            }
            least[usize::from(start)] = start;
            let mut done = queue.len();
            queue.push(start);
            while let Some(&from) = queue.get(done) {
                for (generator, images) in (0..).zip(&moves) {
                    let to = usize::from(images[usize::from(from)]);
                    if least[to] == u16::MAX {
                        (least[to], downhill[to]) = (start, (from, generator));
                        queue.push(to as u16);
                    }
                }
                done += 1;
            }
        }
        let mut next_least = vec![codes as u16; codes + 1];
        for code in (0..codes).rev() {
            next_least[code] =
                if usize::from(least[code]) == code { code as u16 } else { next_least[code + 1] };
        }
        Self { radix, least, next_least, downhill, generators, edges: vec![UNKNOWN; codes] }
    }

    #[inline(always)]
    pub(super) fn code(&self, colors: &[u16]) -> usize {
        colors.iter().fold(0, |code, &color| code * self.radix + usize::from(color))
    }

    pub(super) fn spell(&self, mut code: usize, colors: &mut [u16]) {
        for color in colors.iter_mut().rev() {
            (code, *color) = if self.radix == 2 {
                (code / 2, code as u16 % 2)
            } else {
                (code / self.radix, (code % self.radix) as u16)
            };
        }
    }

    pub(super) fn lowering(&self, points: usize, mut code: usize) -> Images {
        let mut element = identity(points);
        while usize::from(self.least[code]) != code {
            let (nearer, generator) = self.downhill[code];
            follow_by(&mut element, &self.generators[usize::from(generator)]);
            code = nearer.into();
        }
        element
    }
}

impl Sorted {
    /// `None` unless `keeper`, whose base starts with `block`, keeps the colors and sorts in every way.
    pub(super) fn new(layout: Layout, keeper: &Chain, block: &Range<usize>) -> Option<Self> {
        let keeps_colors = |element: &Images| {
            (layout.sites..keeper.points).all(|point| element[point] as usize == point)
        };
        (layout.points.recolorings() <= 1 && keeper.generators().all(keeps_colors)).then_some(())?;
        let start = block.start;
        let cells = orbits(block.len(), |place| {
            keeper.generators().map(move |element| element[start + place] as usize - start)
        });
        let every_way: BigUint =
            cells.iter().flat_map(|cell| 1..=cell.len()).map(BigUint::from).product();
        let levels = &keeper.levels[..keeper.levels_with(|point| block.contains(&point))];
        (order_of(levels) == every_way).then(|| Self { start, cells, edges: FastMap::default() })
    }

    /// Makes `colors` their least form.
    pub(super) fn sort(&self, colors: &mut [u16], scratch: &mut Vec<u16>) {
        for cell in self.cells.iter().filter(|cell| cell.len() > 1) {
            scratch.clear();
            scratch.extend(cell.iter().map(|&place| colors[place]));
            scratch.sort_unstable();
            cell.iter().zip(&*scratch).for_each(|(&place, &color)| colors[place] = color);
        }
    }

    fn changes(&self, form: &[u16]) -> Vec<bool> {
        self.cells
            .iter()
            .flat_map(|cell| cell.windows(2))
            .map(|pair| form[pair[0]] != form[pair[1]])
            .collect()
    }

    fn lowering(&self, keeper: &Chain, colors: &[u16]) -> Images {
        // For each place, the site whose color belongs there.
        let mut sources = vec![0; colors.len()];
        for cell in &self.cells {
            let mut sorted = cell.clone();
            sorted.sort_by_key(|&place| colors[place]);
            cell.iter()
                .zip(sorted)
                .for_each(|(&place, source)| sources[place] = (self.start + source) as u32);
        }
        let mut element = identity(keeper.points);
        for level in &keeper.levels {
            let Some(&source) = sources.get(level.base().wrapping_sub(self.start)) else {
                break;
            };
            if let Some(back) = level
                .back_from(element[source as usize])
                .filter(|_| element[source as usize] != level.orbit[0])
            {
                follow_by(&mut element, back);
            }
        }
        element
    }
}
