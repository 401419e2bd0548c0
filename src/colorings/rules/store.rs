//! The colors that are left for each site, kept up to date as the search colors sites and takes them back.
//!
//! When a literal of the [network](super::network) becomes true, it spends from its budgets. A budget that
//! cannot pay for some other literal makes that one false, which may make others true, and so on. This is
//! the counter propagation of pseudo-Boolean solvers, with their *trail* of changes to undo.
//!
//! Say that each corner of a square has one of its two sides, which are `a b c d` in turn. Taking `a` uses
//! up the room of its two corners, so `b` and `d` are absent. That uses up what the other two corners may
//! lack, so `c` is present.

use super::network::{Budget, Colors, LAST_BIT, Literal, Network, bit_of};
use super::rule::{by_site, weight_of};
use crate::base::bits;
use crate::colorings::set::coloring_set::ColoringSet;

/// Stands for the color of a site that has several left.
pub(crate) const OPEN: u16 = u16::MAX;

/// One narrowing of a site.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Change {
    before: Colors,
    after: Colors,
    pub(crate) site: u16,
    /// The site's color from here on, or [`OPEN`].
    pub(crate) color: u16,
}

impl Change {
    #[inline(always)]
    fn made_true(self, network: &Network) -> impl Iterator<Item = &Literal> {
        let mut literals = &network.literals[usize::from(self.site)][..];
        // Of two colors, the one that is left names the literal, and that saves a branch which cannot be foreseen.
        if network.is_binary {
            literals = &literals[usize::from(self.color)..][..1];
        }
        literals.iter().filter(move |literal| {
            if network.is_binary {
                return true;
            }
            let is_among_high =
                || self.color != OPEN && literal.high.binary_search(&self.color).is_ok();
            self.before & literal.others != 0
                && (self.after & literal.others == 0 || self.color >= LAST_BIT && is_among_high())
        })
    }
}

pub(crate) struct Store<'a> {
    network: &'a Network,
    domains: Vec<Colors>,
    /// The color of each site, or [`OPEN`].
    pub(crate) colors: Vec<u16>,
    spare: Vec<i64>,
    /// The first `changes` entries are the trail.
    trail: Vec<Change>,
    pub(crate) changes: usize,
    /// How many changes have been charged to their budgets.
    charged: usize,
    has_rules: bool,
}

impl<'a> Store<'a> {
    /// It has propagated what the rules force by themselves. If they cannot be met, no site has a color left.
    pub(crate) fn new(network: &'a Network) -> Self {
        let most_changes =
            network.domains.iter().map(|domain| domain.count_ones() as usize + 1).sum::<usize>()
                + 1;
        let mut store = Self {
            network,
            domains: network.domains.clone(),
            colors: vec![OPEN; network.domains.len()],
            spare: network.spare.clone(),
            trail: vec![Change::default(); most_changes],
            changes: 0,
            charged: 0,
            has_rules: !network.remainders.is_empty()
                || network
                    .literals
                    .iter()
                    .flatten()
                    .any(|literal| !literal.charges.is_empty() || !literal.bans.is_empty()),
        };
        for (site, &domain) in network.domains.iter().enumerate() {
            store.colors[site] = if domain == 0 { OPEN } else { store.only_color(domain) };
        }
        let is_possible = !network.is_impossible
            && (0..network.budgets.len())
                .all(|budget| store.spare[budget] >= 0 || store.enforce(budget))
            && (0..network.remainders.len()).all(|rule| store.enforce_remainder(rule))
            && store.propagate();
        if !is_possible {
            store.domains.fill(0);
        }
        store
    }

    /// Whether `color` may still be left for `site`, given that the set allows it there.
    #[inline(always)]
    pub(crate) fn has(&self, site: usize, color: u16) -> bool {
        self.domains[site] & bit_of(color) != 0
    }

    /// The least color from `least` on that is left for `site`.
    #[inline(always)]
    pub(crate) fn next_color(&self, set: &ColoringSet, site: usize, least: u16) -> Option<u16> {
        match (self.domains[site] & u64::MAX << least.min(LAST_BIT)).trailing_zeros() as u16 {
            color @ ..LAST_BIT => Some(color),
            LAST_BIT => set.allowed(site).get(set.choice(site, least.max(LAST_BIT))).copied(),
            _ => None,
        }
    }

    /// The greatest color that is left for `site`, unless that is one of those that share a bit.
    #[inline(always)]
    pub(crate) fn greatest(&self, site: usize) -> Option<u16> {
        let greatest = LAST_BIT - (self.domains[site] | 1).leading_zeros() as u16;
        if greatest < LAST_BIT {
            Some(greatest)
        } else {
            Some(self.colors[site]).filter(|&color| color != OPEN)
        }
    }

    /// Gives `site` a color that it [has](Self::has), and tells whether the rules may still be met. Either
    /// way, [`undo`](Self::undo) takes it back.
    #[inline(always)]
    pub(crate) fn assign(&mut self, site: usize, color: u16) -> bool {
        if self.colors[site] != OPEN {
            return true;
        }
        self.record(site as u16, bit_of(color), color);
        !self.has_rules || self.propagate()
    }

    #[inline(always)]
    pub(crate) fn changes_from(&self, first: usize) -> &[Change] {
        &self.trail[first..self.changes]
    }

    /// Goes back to where the trail had this `length`.
    #[inline(always)]
    pub(crate) fn undo(&mut self, length: usize) {
        for change in self.trail[length..self.changes].iter().rev() {
            self.domains[usize::from(change.site)] = change.before;
            self.colors[usize::from(change.site)] = OPEN;
        }
        self.changes = length;
        if self.charged > length {
            self.refund(length);
        }
    }

    fn refund(&mut self, length: usize) {
        for change in &self.trail[length..self.charged] {
            for literal in change.made_true(self.network) {
                for &(budget, weight) in &literal.charges {
                    self.spare[budget as usize] += i64::from(weight);
                }
            }
        }
        self.charged = length;
    }

    #[inline(always)]
    fn only_color(&self, domain: Colors) -> u16 {
        let is_single = domain & domain.wrapping_sub(1) == 0
            && !(self.network.is_wide && domain == bit_of(LAST_BIT));
        if is_single { domain.trailing_zeros() as u16 } else { OPEN }
    }

    #[inline(always)]
    fn record(&mut self, site: u16, after: Colors, color: u16) {
        let before = std::mem::replace(&mut self.domains[usize::from(site)], after);
        self.colors[usize::from(site)] = color;
        self.trail[self.changes] = Change { before, after, site, color };
        self.changes += 1;
    }

    /// Leaves `site` only these `colors`, and tells whether it has any.
    #[inline(always)]
    fn narrow(&mut self, site: u16, colors: Colors) -> bool {
        let before = self.domains[usize::from(site)];
        let after = before & colors;
        if after != before && after != 0 {
            self.record(site, after, self.only_color(after));
        }
        after != 0
    }

    fn propagate(&mut self) -> bool {
        let network = self.network;
        let mut is_possible = true;
        while is_possible && self.charged < self.changes {
            let change = self.trail[self.charged];
            self.charged += 1;
            // A change is charged in full even after a conflict, so that it can be refunded in full.
            for literal in change.made_true(network) {
                for &(budget, weight) in &literal.charges {
                    let spare = &mut self.spare[budget as usize];
                    *spare -= i64::from(weight);
                    if *spare < 0 {
                        is_possible &= self.enforce(budget as usize);
                    }
                }
                for &(site, colors) in &literal.bans {
                    is_possible &= self.narrow(site, colors);
                }
            }
            if !network.remainders.is_empty() && change.color != OPEN {
                let mut rules = network.remainders_at[usize::from(change.site)].iter();
                is_possible =
                    is_possible && rules.all(|&rule| self.enforce_remainder(rule as usize));
            }
        }
        is_possible
    }

    /// Makes the literals false that `budget` cannot pay for. Tells whether it has paid for the true ones.
    #[inline(always)]
    fn enforce(&mut self, budget: usize) -> bool {
        let network = self.network;
        let Budget { ref terms, heaviest, opposite, settled } = network.budgets[budget];
        let room = self.spare[budget] + i64::from(heaviest);
        if room < 0 || self.spare[budget] + self.spare[opposite as usize] == settled {
            return room >= 0;
        }
        for term in &network.terms[terms.start as usize..terms.end as usize] {
            // One that is true already leaves nothing, and is charged in its turn.
            if i64::from(term.weight) > room {
                self.narrow(term.site, term.others);
            }
        }
        true
    }

    /// A remainder says nothing until a single site of its rule is open.
    fn enforce_remainder(&mut self, rule: usize) -> bool {
        let rule = &self.network.remainders[rule];
        let (mut sum, mut open) = (0, None);
        for cells in by_site(&rule.cells) {
            match self.colors[usize::from(cells[0].site)] {
                OPEN if open.replace(cells).is_some() => return true,
                OPEN => {}
                color => sum += weight_of(color, cells),
            }
        }
        let Some(cells) = open else { return rule.total.allows(sum) };
        let fits = |&color: &usize| {
            color == LAST_BIT.into() || rule.total.allows(sum + weight_of(color as u16, cells))
        };
        let left = bits::ones(self.domains[usize::from(cells[0].site)]).filter(fits);
        self.narrow(cells[0].site, left.fold(0, |all, color| all | 1 << color))
    }
}
