//! One level: a subgroup, its block, and the cosets of the block's stabilizer.

use std::ops::Range;
use std::sync::Arc;

use super::block::{self, Cosets};
use super::forms::{FEW_CODES, Forms, Sorted, Tabulated};
use super::steps::{Layout, Steps};
use crate::base::error::Result;
use crate::base::mix::{FastMap, Random};
use crate::groups::chain::{ALLOCATION, Chain};
use crate::groups::points::{Images, Points, follow_by, inverse};

/// Trying each element of a subgroup up to this order is faster than further levels are.
const PLAIN: u32 = 16;

/// Numbers that are worked out for a code when they are first needed.
#[derive(Debug)]
#[repr(u8)] // A tag of its own is quicker to read.
pub(super) enum ByCode {
    /// Each is one too large, and 0 until it is known.
    Table(Vec<u32>),
    Map(FastMap<u64, u32>),
    /// The codes do not fit a word.
    Never,
}

impl ByCode {
    fn new(radix: usize, length: usize) -> Self {
        match (radix as i64).checked_pow(length as u32) {
            Some(codes) if codes as usize <= FEW_CODES => Self::Table(vec![0; codes as usize]),
            Some(_) => Self::Map(FastMap::default()),
            None => Self::Never,
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, code: u64) -> Option<u32> {
        match self {
            Self::Table(table) => table[code as usize].checked_sub(1),
            Self::Map(map) => map.get(&code).copied(),
            Self::Never => None,
        }
    }

    pub(super) fn insert(&mut self, code: u64, number: u32) {
        match self {
            Self::Table(table) => table[code as usize] = number + 1,
            Self::Map(map) => drop(map.insert(code, number)),
            Self::Never => {}
        }
    }
}

#[derive(Debug)]
pub(super) struct Level {
    pub(super) group: Arc<Chain>,
    pub(super) block: Range<usize>,
    pub(super) stabilizer: Arc<Chain>,
    /// Whether the stabilizer keeps the colors on the block. A smaller color then never gives a larger form.
    pub(super) is_monotone: bool,
    pub(super) forms: Forms,
    pub(super) cosets: Cosets,
    /// The steps of the coset representatives, the identity first.
    pub(super) steps: Range<u32>,
    /// In lines: steps that each read the blocks of `per_read` cosets, the last site of a block first.
    pub(super) reads: Range<u32>,
    pub(super) per_read: usize,
    pub(super) minimizers: ByCode,
    /// The links to the next levels, and which of them each least form takes.
    pub(super) links: Vec<u32>,
    pub(super) link_of: ByCode,
}

/// What a choice of block decides.
struct Shape {
    block: Range<usize>,
    stabilizer: Arc<Chain>,
    is_monotone: bool,
    forms: Forms,
    cosets: Cosets,
    /// For each coset, an element that takes the block to its set.
    elements: Vec<Images>,
}

impl Level {
    pub(super) fn new(
        layout: Layout,
        start: usize,
        group: Arc<Chain>,
        steps: &mut Steps,
        random: &mut Random,
        work: &mut usize,
    ) -> Result<Self> {
        let Shape { block, stabilizer, is_monotone, forms, cosets, elements } =
            Shape::best(layout, start, &group, random, work)?;
        let first_step = steps.count;
        for element in &elements {
            let step = steps.add(layout)?;
            steps.write(layout, step, element);
        }

        let is_plain = matches!(forms, Forms::Plain);
        let first_read = steps.count;
        let per_read = if layout.lines == 0 || is_plain {
            0
        } else {
            layout.most_per_read.min(64 / block.len())
        };
        for elements in elements.chunks(per_read.max(1)).filter(|_| per_read > 0) {
            let lanes = elements
                .iter()
                .flat_map(|element| block.clone().rev().map(move |site| (&element[..], site)));
            let step = steps.add(layout)?;
            steps.write_lanes(layout, step, lanes);
        }

        // A plain level has the one code 0, whose minimizer is the identity.
        let by_code = || {
            if is_plain { ByCode::Table(vec![1]) } else { ByCode::new(layout.radix, block.len()) }
        };
        Ok(Self {
            minimizers: by_code(),
            link_of: by_code(),
            links: Vec::new(),
            steps: first_step..first_read,
            reads: first_read..steps.count,
            per_read,
            group,
            block,
            stabilizer,
            is_monotone,
            forms,
            cosets,
        })
    }

    #[inline(always)]
    pub(super) fn is_plain(&self) -> bool {
        matches!(self.forms, Forms::Plain)
    }

    #[inline(always)]
    pub(super) fn has_codes(&self) -> bool {
        !matches!(self.minimizers, ByCode::Never)
    }

    /// What an element of the stabilizer makes of the `colors` of the block.
    pub(super) fn image(&self, points: Points, element: &[u32], colors: &[u16]) -> Vec<u16> {
        let mut image = colors.to_vec();
        for (site, &color) in self.block.clone().zip(colors) {
            image[usize::from(points.site(element, site)) - self.block.start] =
                points.color(element, site, color);
        }
        image
    }

    pub(super) fn bytes(&self, layout: Layout) -> usize {
        let cosets = self.steps.len() * (2 * self.block.len() + 64)
            + (self.steps.len() + self.reads.len()) * layout.step_bytes();
        size_of::<Self>()
            + self.group.bytes()
            + self.stabilizer.bytes()
            + self.forms.bytes()
            + cosets
    }
}

impl Shape {
    fn best(
        layout: Layout,
        start: usize,
        group: &Arc<Chain>,
        random: &mut Random,
        work: &mut usize,
    ) -> Result<Self> {
        if group.order > PLAIN.into() && start < layout.sites {
            for (block, most_codes) in block::choices(layout, group, start, random) {
                if let Some(shape) = Self::new(layout, block, most_codes, group, random, work)? {
                    return Ok(shape);
                }
            }
        }
        Ok(Self {
            block: start..layout.sites,
            stabilizer: Arc::new(group.below(group.levels.len())),
            is_monotone: true,
            forms: Forms::Plain,
            cosets: Cosets::default(),
            elements: group.elements().collect(),
        })
    }

    /// `None` if the block has too many cosets, or can be neither tabulated nor sorted.
    fn new(
        layout: Layout,
        block: Range<usize>,
        most_codes: usize,
        group: &Arc<Chain>,
        random: &mut Random,
        work: &mut usize,
    ) -> Result<Option<Self>> {
        let points = layout.points;
        let Some((cosets, elements)) = Cosets::new(layout, group, &block, 8 * layout.sites, work)
        else {
            return Ok(None);
        };
        ALLOCATION.check(elements.len() * (8 * group.points + layout.step_bytes()))?;
        let codes = layout.radix.saturating_pow(block.len() as u32);

        let stabilizer = if elements.len() == 1 && codes <= FEW_CODES {
            group.clone()
        } else {
            let backs = Vec::from_iter(elements.iter().map(|element| inverse(element)));
            let mut base = Vec::from_iter(0..group.points as u32);
            base.rotate_left(points.first_of(block.start));
            Arc::new(Chain::of_order(&base, &group.order / elements.len(), || {
                let mut element = group.random(random);
                let sites = block.clone().map(|site| points.site(&element, site));
                let coset = cosets.number(sites, &mut Vec::new());
                *work += 2 * group.levels.len() * group.points;
                follow_by(&mut element, &backs[coset.unwrap_or(0) as usize]);
                element
            })?)
        };

        let keeps_colors = |element: &Images| {
            let sites = block.clone().take(points.recolorings());
            sites.into_iter().all(|site| {
                (0..points.colors() as u16).all(|color| points.color(element, site, color) == color)
            })
        };
        let is_monotone = stabilizer.generators().all(keeps_colors);
        let sorted = (is_monotone && codes > FEW_CODES)
            .then(|| Sorted::new(layout, &stabilizer, &block))
            .flatten();
        let tabulated =
            || (codes <= most_codes).then(|| Tabulated::new(layout, &stabilizer, &block));
        let forms = sorted.map(Forms::Sorted).or_else(|| tabulated().map(Forms::Tabulated));
        Ok(forms.map(|forms| Self { block, stabilizer, is_monotone, forms, cosets, elements }))
    }
}
