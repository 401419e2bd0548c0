//! What a level is made from: a subgroup, its block, and the cosets of the block's stabilizer.

use std::ops::Range;
use std::sync::Arc;

use super::block::{self, Cosets};
use super::forms::{FEW_CODES, Forms, Sorted, Tabulated};
use super::steps::Layout;
use crate::base::error::Result;
use crate::base::mix::Random;
use crate::groups::chain::{ALLOCATION, Chain};
use crate::groups::points::{Images, Points, follow_by, inverse};

/// Trying each element of a subgroup up to this order is faster than further levels are.
const PLAIN: u32 = 16;

#[derive(Debug)]
pub(super) struct Shape {
    pub(super) group: Arc<Chain>,
    pub(super) block: Range<usize>,
    pub(super) stabilizer: Arc<Chain>,
    /// Whether the stabilizer keeps the colors on the block. A smaller color then never gives a larger form.
    pub(super) is_monotone: bool,
    pub(super) forms: Forms,
    pub(super) cosets: Cosets,
    /// For each coset, an element that takes the block to its set.
    pub(super) elements: Vec<Images>,
}

impl Shape {
    pub(super) fn best(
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
            group: group.clone(),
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
        Ok(forms.map(|forms| Self {
            group: group.clone(),
            block,
            stabilizer,
            is_monotone,
            forms,
            cosets,
            elements,
        }))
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

    pub(super) fn bytes(&self) -> usize {
        let cosets = self.elements.len() * (2 * self.block.len() + 4 * self.group.points + 88);
        size_of::<Self>()
            + self.group.bytes()
            + self.stabilizer.bytes()
            + self.forms.bytes()
            + cosets
    }
}
