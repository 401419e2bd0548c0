//! The rules, in the form in which a [store](super::store) propagates them.
//!
//! A *literal* says that the color of one site lies in some set. A *budget* says that the weights of its
//! true literals add up to at most its room. A rule with a range is two budgets: one for the weight that a
//! coloring gains above the least, and one for the weight that it loses below the greatest. So "two of
//! these four bonds" lets two be present, and two be absent.

use std::ops::Range;
use std::sync::Arc;

use super::prefix_tests::PrefixTest;
use super::room;
use super::rule::{Rule, by_site, weight_of};
use crate::base::error::Result;
use crate::base::memory::Allocation;
use crate::base::mix::FastMap;
use crate::base::sorting;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::composition::Composition;

const ALLOCATION: Allocation = Allocation {
    what: "the store of the rules",
    advice: "state fewer rules, or use `with_prefix_test`",
};

/// A set of colors. The last bit stands for all the colors from its own on, so those are told apart only
/// when a site is given one.
pub(crate) type Colors = u64;
pub(crate) const LAST_BIT: u16 = 63;

#[inline(always)]
pub(crate) fn bit_of(color: u16) -> Colors {
    1 << color.min(LAST_BIT)
}

#[derive(Debug, Default)]
pub(super) struct Literal {
    /// The colors that would make it false.
    pub(super) others: Colors,
    /// Its own colors from the last bit on, if it has only some of those.
    pub(super) high: Box<[u16]>,
    /// The budgets that it spends from, each with the amount.
    pub(super) charges: Vec<(u32, u32)>,
    /// The sites that it narrows outright, each with the colors that are left there.
    pub(super) bans: Vec<(u16, Colors)>,
}

/// A literal within a budget.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub(super) others: Colors,
    pub(super) weight: u32,
    pub(super) site: u16,
}

#[derive(Debug)]
pub(super) struct Budget {
    pub(super) terms: Range<u32>,
    pub(super) heaviest: u32,
    /// The other budget of its rule, and what the two have to spare when no literal is open.
    pub(super) opposite: u32,
    pub(super) settled: i64,
}

#[derive(Default)]
pub(crate) struct Network {
    /// What each site allows.
    pub(super) domains: Vec<Colors>,
    /// Whether the last bit stands for several colors.
    pub(super) is_wide: bool,
    /// Whether there are two colors. Each site then has the literal of each, in their order.
    pub(super) is_binary: bool,
    pub(super) is_impossible: bool,
    /// By site.
    pub(super) literals: Vec<Vec<Literal>>,
    pub(super) budgets: Vec<Budget>,
    pub(super) terms: Vec<Term>,
    /// The room of each budget, less its heaviest weight. Nothing is forced until that is negative.
    pub(super) spare: Vec<i64>,
    /// The rules with a remainder, and for each site those that it is in.
    pub(super) remainders: Vec<Arc<Rule>>,
    pub(super) remainders_at: Vec<Vec<u32>>,
    /// What follows from the rules and the content together.
    pub(crate) implied: Vec<Arc<dyn PrefixTest>>,
}

impl Network {
    /// With `has_conditions`, the set's own content and conditions are propagated too.
    pub(crate) fn new(
        set: &ColoringSet,
        rules: &[Arc<Rule>],
        has_conditions: bool,
    ) -> Result<Self> {
        let domain =
            |site: usize| set.allowed(site).iter().fold(0, |all, &color| all | bit_of(color));
        let network = Self {
            domains: (0..set.sites()).map(domain).collect(),
            is_wide: set.colors() > usize::from(LAST_BIT) + 1,
            is_binary: set.colors() == 2,
            literals: (0..set.sites()).map(|_| Vec::new()).collect(),
            remainders_at: vec![Vec::new(); set.sites()],
            implied: room::tests(rules, set),
            ..Self::default()
        };
        let mut builder = Builder { network, set, numbers: FastMap::default(), bytes: 0 };
        for site in (0..set.sites() as u16)
            .filter(|&site| set.colors() == 2 && set.allowed(site.into()).len() == 2)
        {
            (0..2).try_for_each(|own| builder.literal(site, &|color| color == own).map(drop))?;
        }
        rules.iter().try_for_each(|rule| builder.add_rule(rule))?;
        if has_conditions {
            builder.add_conditions()?;
        }
        Ok(builder.network)
    }
}

struct Builder<'a> {
    network: Network,
    set: &'a ColoringSet,
    /// The place of each literal among those of its site.
    numbers: FastMap<(u16, Colors, Box<[u16]>), usize>,
    bytes: usize,
}

impl Builder<'_> {
    fn add_rule(&mut self, rule: &Arc<Rule>) -> Result<()> {
        let sites = Vec::from_iter(by_site(&rule.cells));
        let Some(totals) = rule.total.range() else {
            let network = &mut self.network;
            network.is_impossible |= sites.is_empty() && !rule.total.allows(0);
            for cells in sites {
                network.remainders_at[usize::from(cells[0].site)]
                    .push(network.remainders.len() as u32);
            }
            network.remainders.push(rule.clone());
            return Ok(());
        };
        let numbers = Vec::from_iter(sites.iter().map(|cells| cells[0].site));
        let weight = |at: usize, color: u16| weight_of(color, sites[at]);
        let first = self.network.budgets.len();
        self.add_at_most(&numbers, &weight, (*totals.end()).into())?;
        self.add_at_most(&numbers, &|at, color| -weight(at, color), -i128::from(*totals.start()))?;

        // Each literal of the one is the negation of a literal of the other, so just one of them is charged.
        let Network { budgets, terms, spare, .. } = &mut self.network;
        if let [upper, lower] = &mut budgets[first..] {
            let weight: i64 =
                terms[lower.terms.start as usize..].iter().map(|term| i64::from(term.weight)).sum();
            upper.settled = spare[first] + spare[first + 1] - weight;
            lower.settled = upper.settled;
            upper.opposite = first as u32 + 1;
            lower.opposite = first as u32;
        }
        Ok(())
    }

    fn add_conditions(&mut self) -> Result<()> {
        let set = self.set;
        let sites = Vec::from_iter(0..set.sites() as u16);
        // With many colors there would be too many literals. The set's table or the upper bounds then suffice.
        let is_narrow = set.colors() <= 16;
        match &set.composition {
            Composition::Content(counts) => {
                for (own, &count) in (0..).zip(counts) {
                    self.add_at_most(&sites, &|_, color| (color == own).into(), count.into())?;
                    if is_narrow && set.colors() > 2 {
                        self.add_at_most(
                            &sites,
                            &|_, color| -i64::from(color == own),
                            -i128::from(count),
                        )?;
                    }
                }
            }
            &Composition::Sum(total) if is_narrow => {
                self.add_at_most(&sites, &|_, color| color.into(), total.into())?;
                self.add_at_most(&sites, &|_, color| -i64::from(color), -i128::from(total))?;
            }
            _ => {}
        }
        for condition in set.conditions.iter().filter(|_| is_narrow) {
            let Some(account) = condition.account.filter(|account| account.modulus.is_none())
            else {
                continue;
            };
            let cost = |site: usize, color: u16| {
                i64::from(condition.costs[site * set.colors() + usize::from(color)])
            };
            self.add_at_most(&sites, &cost, account.budget.into())?;
            self.add_at_most(
                &sites,
                &|site, color| -cost(site, color),
                i128::from(account.slack) - i128::from(account.budget),
            )?;
        }
        Ok(())
    }

    /// The weights of `sites` add up to at most `most`. `weight` is told a place among them, and a color.
    fn add_at_most(
        &mut self,
        sites: &[u16],
        weight: &dyn Fn(usize, u16) -> i64,
        most: i128,
    ) -> Result<()> {
        let set = self.set;
        // Each step between two weights of a site is a literal: the site, its threshold and its height.
        let (mut steps, mut room, mut levels) = (Vec::new(), most, Vec::new());
        for (at, &site) in sites.iter().enumerate() {
            levels.clear();
            levels.extend(set.allowed(site.into()).iter().map(|&color| weight(at, color)));
            sorting::sort_by(&mut levels, Ord::cmp);
            levels.dedup();
            room -= i128::from(levels.first().copied().unwrap_or(0));
            steps.extend(levels.windows(2).map(|pair| (at, pair[1], (pair[1] - pair[0]) as u32)));
        }
        self.network.is_impossible |= room < 0;
        if room < 0 || steps.iter().map(|step| i128::from(step.2)).sum::<i128>() <= room {
            return Ok(());
        }

        ALLOCATION.add(&mut self.bytes, 64 + 48 * steps.len())?;
        let mut terms = Vec::new();
        for (at, threshold, height) in steps {
            let (place, others) =
                self.literal(sites[at], &|color| weight(at, color) >= threshold)?;
            terms.push((place, Term { others, weight: height, site: sites[at] }));
        }
        self.add_budget(&terms, room as i64);
        Ok(())
    }

    /// Each term comes with the place of its literal.
    fn add_budget(&mut self, terms: &[(usize, Term)], room: i64) {
        let network = &mut self.network;
        let heaviest = terms.iter().map(|(_, term)| i64::from(term.weight)).max().unwrap_or(0);
        // Two literals that exclude each other are the commonest budget, and need no account.
        if let &[a, b] = terms
            && heaviest <= room
            && !network.is_wide
        {
            for ((place, term), (_, other)) in [(a, b), (b, a)] {
                network.literals[usize::from(term.site)][place]
                    .bans
                    .push((other.site, other.others));
            }
            return;
        }
        let start = network.terms.len();
        for &(place, term) in terms {
            let literal = &mut network.literals[usize::from(term.site)][place];
            literal.charges.push((network.budgets.len() as u32, term.weight));
            network.terms.push(term);
        }
        network.budgets.push(Budget {
            terms: start as u32..network.terms.len() as u32,
            heaviest: heaviest as u32,
            opposite: 0,
            settled: i64::MIN,
        });
        network.spare.push(room - heaviest);
    }

    /// The place of the literal on `site` that `has` these colors, and the colors that make it false.
    fn literal(&mut self, site: u16, has: &dyn Fn(u16) -> bool) -> Result<(usize, Colors)> {
        let allowed = self.set.allowed(site.into()).iter().copied();
        let others =
            allowed.clone().filter(|&color| !has(color)).fold(0, |all, color| all | bit_of(color));
        let is_mixed = others & bit_of(LAST_BIT) != 0;
        let high: Box<[u16]> =
            allowed.filter(|&color| is_mixed && color >= LAST_BIT && has(color)).collect();
        let literals = &mut self.network.literals[usize::from(site)];
        let place = *self.numbers.entry((site, others, high.clone())).or_insert(literals.len());
        if place == literals.len() {
            ALLOCATION.add(&mut self.bytes, 320 + 4 * high.len())?;
            literals.push(Literal { others, high, ..Literal::default() });
        }
        Ok((place, others))
    }
}
