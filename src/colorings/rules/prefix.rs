//! The sites that are colored so far.

use super::Rules;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::composition::Composition;
use crate::colorings::set::diagram::{Diagram, START};

pub(crate) struct Prefix<'a> {
    pub(crate) set: &'a ColoringSet,
    pub(crate) rules: Option<&'a Rules>,
    pub(crate) colors: Vec<u16>,
    /// What is left of the budget of the set's composition.
    pub(crate) left: Vec<u32>,
    /// The packed coloring, with color 0 on the other sites.
    pub(crate) limbs: Vec<u64>,
    /// For each site, its limb and its unit there.
    pub(crate) places: Vec<(usize, u64)>,
    diagram: Option<&'a Diagram>,
    /// The state in the diagram after each number of sites.
    states: Vec<u32>,
}

impl<'a> Prefix<'a> {
    pub(crate) fn new(set: &'a ColoringSet, rules: Option<&'a Rules>) -> Self {
        Self {
            set,
            rules,
            colors: Vec::with_capacity(set.sites()),
            left: set.composition.budget().to_vec(),
            limbs: vec![0; set.packing.limbs()],
            places: set.packing.places(),
            diagram: set.diagram(),
            states: vec![START; set.sites() + 1],
        }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.colors.len()
    }

    pub(crate) fn state(&self) -> u32 {
        self.states[self.len()]
    }

    /// The least color from `least` on with which the prefix can be completed within the set.
    #[inline(always)]
    pub(crate) fn next_color(&self, least: u16) -> Option<u16> {
        let (allowed, skipped) = (self.set.allowed(self.len()), self.set.choice(self.len(), least));
        let mut colors = allowed.get(skipped..)?.iter().copied();
        match (self.diagram, &self.set.composition) {
            (Some(diagram), _) => (skipped..)
                .zip(colors)
                .find(|&(choice, _)| diagram.step(self.state(), choice).is_some())
                .map(|(_, color)| color),
            (None, Composition::Content(_)) => {
                colors.find(|&color| self.left[usize::from(color)] > 0)
            }
            (None, _) => colors.next(),
        }
    }

    /// Whether the set and the forbidden patterns leave the next site more than one color.
    #[inline(always)]
    pub(crate) fn has_choice(&self) -> bool {
        let colors = std::iter::successors(self.next_color(0), |&color| self.next_color(color + 1));
        colors
            .filter(|&color| {
                self.rules.is_none_or(|rules| !rules.patterns.bars(&self.colors, color))
            })
            .nth(1)
            .is_some()
    }

    /// Adds a color that the set allows, and tells whether the rules do.
    #[inline(always)]
    pub(crate) fn push(&mut self, color: u16) -> bool {
        let site = self.len();
        let (limb, unit) = self.places[site];
        self.limbs[limb] += unit * u64::from(color);
        self.set.composition.spend(&mut self.left, color);
        if let Some(diagram) = self.diagram {
            self.states[site + 1] =
                diagram.step(self.states[site], self.set.choice(site, color)).unwrap_or(START);
        }
        self.colors.push(color);
        let Some(rules) = self.rules else { return true };
        rules.patterns.have_room(site + 1, &self.left) && rules.admit_last(&self.colors)
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<u16> {
        let color = self.colors.pop()?;
        let (limb, unit) = self.places[self.colors.len()];
        self.limbs[limb] -= unit * u64::from(color);
        self.set.composition.refund(&mut self.left, color);
        Some(color)
    }
}
