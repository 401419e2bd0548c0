//! The sites that are colored so far.

use crate::problems::colorings::rules::Rules;
use crate::sets::ColoringSet;
use crate::sets::colorings::diagram::{Diagram, START};
use crate::sets::colorings::tally::Tally;

pub(in crate::problems::colorings) struct Prefix<'a> {
    pub(super) set: &'a ColoringSet,
    pub(super) rules: Option<&'a Rules>,
    pub(in crate::problems::colorings) colors: Vec<u16>,
    /// What is left of the budget of the set's tally.
    pub(super) left: Vec<u32>,
    /// The packed coloring, with color 0 on the other sites.
    pub(super) limbs: Vec<u64>,
    /// For each site, its limb and its unit there.
    pub(super) places: Vec<(usize, u64)>,
    diagram: Option<&'a Diagram>,
    /// The state in the diagram after each number of sites.
    states: Vec<u32>,
}

impl<'a> Prefix<'a> {
    pub(in crate::problems::colorings) fn new(
        set: &'a ColoringSet,
        rules: Option<&'a Rules>,
    ) -> Self {
        Self {
            set,
            rules,
            colors: Vec::with_capacity(set.sites()),
            left: set.tally.budget().to_vec(),
            limbs: vec![0; set.packing.limbs()],
            places: set.packing.places(),
            diagram: set.diagram(),
            states: vec![START; set.sites() + 1],
        }
    }

    #[inline(always)]
    pub(in crate::problems::colorings) fn len(&self) -> usize {
        self.colors.len()
    }

    pub(super) fn state(&self) -> u32 {
        self.states[self.len()]
    }

    /// The least color from `least` on with which the prefix can be completed within the set.
    #[inline(always)]
    pub(in crate::problems::colorings) fn next_color(&self, least: u16) -> Option<u16> {
        let (allowed, skipped) = (self.set.allowed(self.len()), self.set.choice(self.len(), least));
        let mut colors = allowed.get(skipped..)?.iter().copied();
        match (self.diagram, &self.set.tally) {
            (Some(diagram), _) => (skipped..)
                .zip(colors)
                .find(|&(choice, _)| diagram.step(self.state(), choice).is_some())
                .map(|(_, color)| color),
            (None, Tally::Content(_)) => colors.find(|&color| self.left[usize::from(color)] > 0),
            (None, _) => colors.next(),
        }
    }

    /// Whether the set and the forbidden patterns leave the next site more than one color.
    #[inline(always)]
    pub(super) fn has_choice(&self) -> bool {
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
    pub(in crate::problems::colorings) fn push(&mut self, color: u16) -> bool {
        let site = self.len();
        let (limb, unit) = self.places[site];
        self.limbs[limb] += unit * u64::from(color);
        self.set.tally.spend(&mut self.left, color);
        if let Some(diagram) = self.diagram {
            self.states[site + 1] =
                diagram.step(self.states[site], self.set.choice(site, color)).unwrap_or(START);
        }
        self.colors.push(color);
        let Some(rules) = self.rules else { return true };
        rules.patterns.have_room(site + 1, &self.left) && rules.admit_last(&self.colors)
    }

    #[inline(always)]
    pub(in crate::problems::colorings) fn pop(&mut self) -> Option<u16> {
        let color = self.colors.pop()?;
        let (limb, unit) = self.places[self.colors.len()];
        self.limbs[limb] -= unit * u64::from(color);
        self.set.tally.refund(&mut self.left, color);
        Some(color)
    }
}
