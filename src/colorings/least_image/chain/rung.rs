//! One rung: a subgroup, its block, and the turns.

use std::ops::Range;
use std::sync::Arc;

use super::block;
use super::block::Sets;
use super::forms::{Forms, Sorted, Tabulated, UNKNOWN};
use super::shuffles::Shuffles;
use super::steps::Layout;
use crate::base::error::Result;
use crate::base::mix::Random;
use crate::groups::chain::{ALLOCATION, Chain};
use crate::groups::points::{Images, Points, follow_by, inverse};

/// Trying each element of a subgroup up to this order is faster than further rungs are.
const PLAIN: u32 = 16;

#[derive(Debug)]
pub(super) struct Rung {
    pub(super) group: Arc<Chain>,
    pub(super) block: Range<usize>,
    /// The stabilizer of the block.
    pub(super) keeper: Arc<Chain>,
    pub(super) forms: Forms,
    pub(super) sets: Sets,
    /// The steps of the turns, the identity first, and their number.
    pub(super) turns: Vec<u16>,
    pub(super) turn_count: usize,
    /// The steps that take codes to their least forms, as far as they were needed, and where each is.
    pub(super) lowerings: Vec<u16>,
    pub(super) lowering_of: Vec<u32>,
    pub(super) shuffles: Shuffles,
    pub(super) edges: Vec<u32>,
}

impl Rung {
    pub(super) fn new(
        layout: Layout,
        start: usize,
        group: Arc<Chain>,
        random: &mut Random,
    ) -> Result<Self> {
        if group.order <= PLAIN.into() || start == layout.sites {
            let (turns, trivial) =
                (Vec::from_iter(group.elements()), group.below(group.levels.len()));
            let parts = (Arc::new(trivial), Forms::Plain(None), Sets::default());
            return Ok(Self::of(layout, group, start..layout.sites, &turns, parts));
        }
        let mut blocks = block::choices(layout, &group, start).into_iter();
        loop {
            let block = blocks.next().unwrap_or(start..start + 1);
            let (sets, turns) = Sets::new(layout, &group, &block);
            ALLOCATION.check(turns.len() * (4 * group.points + 2 * layout.width))?;
            let turns = Vec::from_iter(turns.iter().map(|element| inverse(element)));
            let mut base = Vec::from_iter(0..group.points as u32);
            base.rotate_left(layout.points.first_of(start));
            let keeper = match turns.len() == 1 && blocks.len() == 0 {
                true => group.clone(),
                false => Arc::new(Chain::of_order(&base, &group.order / turns.len(), || {
                    let mut element = group.random(random);
                    let turn = sets.numbers[&block::image(layout, &block, &[&element])];
                    follow_by(&mut element, &turns[turn as usize]);
                    element
                })?),
            };
            let forms = match blocks.len() {
                0 => Some(Forms::Tabulated(Tabulated::new(layout, &keeper, &block))),
                _ => Sorted::new(layout, &keeper, &block).map(Forms::Sorted),
            };
            if let Some(forms) = forms {
                return Ok(Self::of(layout, group, block, &turns, (keeper, forms, sets)));
            }
        }
    }

    fn of(
        layout: Layout,
        group: Arc<Chain>,
        block: Range<usize>,
        elements: &[Images],
        (keeper, forms, sets): (Arc<Chain>, Forms, Sets),
    ) -> Self {
        let mut turns = Vec::with_capacity(elements.len() * layout.width);
        elements.iter().for_each(|element| layout.push(&mut turns, element));
        let codes = if let Forms::Tabulated(table) = &forms { table.least.len() } else { 0 };
        Self {
            shuffles: Shuffles::new(layout, &turns, &block, codes),
            turn_count: elements.len(),
            lowerings: Vec::new(),
            lowering_of: vec![UNKNOWN; codes],
            edges: Vec::new(),
            group,
            block,
            keeper,
            forms,
            sets,
            turns,
        }
    }

    /// What an element of the keeper makes of the `colors` of the block.
    pub(super) fn image(&self, points: Points, element: &[u32], colors: &[u16]) -> Vec<u16> {
        let mut image = colors.to_vec();
        for (site, &color) in self.block.clone().zip(colors) {
            image[usize::from(points.site(element, site)) - self.block.start] =
                points.color(element, site, color);
        }
        image
    }

    /// Which of the `lowerings` takes `code` to its least form. A new one adds to `bytes`.
    #[inline]
    pub(super) fn lowering(&mut self, layout: Layout, code: usize, bytes: &mut usize) -> u32 {
        if self.lowering_of[code] == UNKNOWN {
            self.add_lowering(layout, code);
            *bytes += 3 * layout.width + 96;
        }
        self.lowering_of[code]
    }

    #[cold]
    fn add_lowering(&mut self, layout: Layout, code: usize) {
        let Forms::Tabulated(table) = &self.forms else { return };
        let start = self.lowerings.len();
        layout.push(&mut self.lowerings, &table.lowering(self.group.points, code));
        self.lowering_of[code] = (start / layout.width) as u32;
        self.shuffles.add_lowering(layout, &self.lowerings[start..]);
    }

    pub(super) fn bytes(&self) -> usize {
        let turns = 2 * self.turns.len() + self.turn_count * (2 * self.block.len() + 160);
        size_of::<Self>() + self.group.bytes() + self.keeper.bytes() + self.forms.bytes() + turns
    }
}
