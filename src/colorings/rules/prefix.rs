//! The sites that are colored so far.

use super::network::Network;
use super::prefix_tests::Testers;
use super::store::Store;
use crate::base::error::Result;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::composition::Composition;
use crate::colorings::set::diagram::{Diagram, START};

pub(crate) struct Prefix<'a> {
    pub(crate) set: &'a ColoringSet,
    rules: Option<Pruning<'a>>,
    pub(crate) colors: Vec<u16>,
    /// What is left of the budget of the set's composition.
    pub(crate) left: Vec<u32>,
    /// The packed coloring, with color 0 on the other sites.
    pub(crate) limbs: Vec<u64>,
    /// For each site, its limb and its unit there.
    pub(crate) places: Vec<(usize, u64)>,
    pub(crate) diagram: Option<&'a Diagram>,
    /// The state in the diagram after each number of sites.
    states: Vec<u32>,
}

struct Pruning<'a> {
    store: Store<'a>,
    /// The length of the store's trail before each site.
    lengths: Vec<usize>,
    testers: Testers<'a>,
}

impl<'a> Prefix<'a> {
    pub(crate) fn new(
        set: &'a ColoringSet,
        rules: Option<(&'a Network, Testers<'a>)>,
    ) -> Result<Self> {
        let pruning = |(network, testers)| Pruning {
            store: Store::new(network),
            lengths: vec![0; set.sites()],
            testers,
        };
        Ok(Self {
            set,
            rules: rules.map(pruning),
            colors: Vec::with_capacity(set.sites()),
            left: set.composition.budget().to_vec(),
            limbs: vec![0; set.packing.limbs()],
            places: set.packing.places(),
            diagram: set.diagram()?,
            states: vec![START; set.sites() + 1],
        })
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
        let Some(Pruning { store, lengths, testers }) = &mut self.rules else { return true };
        lengths[site] = store.changes;
        store.has(site, color) && store.assign(site, color) && testers.admit(&self.colors, site)
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<u16> {
        let color = self.colors.pop()?;
        let (limb, unit) = self.places[self.colors.len()];
        self.limbs[limb] -= unit * u64::from(color);
        self.set.composition.refund(&mut self.left, color);
        if let Some(Pruning { store, lengths, .. }) = &mut self.rules {
            store.undo(lengths[self.colors.len()]);
        }
        Some(color)
    }
}
