//! The cycles of a symmetry, and the colorings that it fixes.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};

use super::fixed::{Choices, Fixed};
use crate::base::error::Result;
use crate::base::intern::intern;
use crate::base::mix::{FastMap, Random};
use crate::colorings::sectors::fermions::Fermions;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::composition::Composition;
use crate::colorings::set::condition::Account;
use crate::core::sets::finite_set::FiniteSet;
use crate::groups::points::Points;

/// Each site of a cycle passes its color to the next. `room` is scratch.
fn for_each_cycle(
    points: Points,
    element: &[u32],
    room: &mut Vec<usize>,
    mut visit: impl FnMut(&[usize]),
) {
    room.clear();
    room.resize(2 * points.sites(), 0);
    let (seen, cycle) = room.split_at_mut(points.sites());
    for first in 0..seen.len() {
        let (mut site, mut length) = (first, 0);
        while std::mem::replace(&mut seen[site], 1) == 0 {
            (cycle[length], length) = (site, length + 1);
            site = points.site(element, site).into();
        }
        if length > 0 {
            visit(&cycle[..length]);
        }
    }
}

/// The kinds of cycle that have turned up.
#[derive(Debug)]
pub(crate) struct Cycles<'a> {
    set: &'a ColoringSet,
    points: Points,
    /// Those of the set. With signs, a last one counts the cycles that reorder fermions oddly.
    accounts: Vec<Account>,
    fermions: Option<&'a Fermions>,
    kinds: Vec<Choices>,
    /// A cycle's choices follow from its palette, length, recolorings and weights, so those name its kind.
    numbers: FastMap<Vec<u32>, u32>,
    /// The same by palette and length alone, where there is nothing else.
    plain_numbers: FastMap<u64, u32>,
    /// The kinds of the latest element, ascending, each with the number of its cycles.
    pub(crate) key: Vec<u32>,
    counts: Vec<u32>,
    room: Vec<usize>,
}

impl<'a> Cycles<'a> {
    pub(crate) fn new(
        set: &'a ColoringSet,
        points: Points,
        fermions: Option<&'a Fermions>,
    ) -> Self {
        let (kinds, numbers, plain_numbers, key, counts, room) = Default::default();
        let mut accounts = set.accounts().unwrap_or_default();
        accounts.extend(fermions.map(|_| Account { budget: 0, slack: 0, modulus: Some(2) }));
        Self { set, points, accounts, fermions, kinds, numbers, plain_numbers, key, counts, room }
    }

    /// Sets the `key` to that of `element`.
    pub(crate) fn classify(&mut self, element: &[u32]) {
        let (points, mut room) = (self.points, std::mem::take(&mut self.room));
        self.counts.fill(0);
        for_each_cycle(points, element, &mut room, |cycle| {
            let (palette, length) = (self.set.palette_of[cycle[0]] as u32, cycle.len() as u32);
            let short = u64::from(palette) << 32 | u64::from(length);
            let kind = self.plain_numbers.get(&short).copied().unwrap_or_else(|| {
                let maps = cycle
                    .iter()
                    .take(points.recolorings())
                    .flat_map(|&site| points.recoloring(element, site));
                let mut name =
                    Vec::from_iter([palette, length].into_iter().chain(maps.map(u32::from)));
                for condition in &self.set.conditions {
                    cycle.iter().for_each(|site| {
                        name.extend(
                            &condition.costs[site * self.set.colors()..][..self.set.colors()],
                        )
                    });
                }
                let kind = self.numbers.get(&name).copied().unwrap_or_else(|| {
                    let choices = self.choices(element, cycle);
                    let kind = intern(&mut self.kinds, choices) as u32;
                    self.counts.resize(self.kinds.len(), 0);
                    // The names of long cycles with their own recolorings seldom come again.
                    if self.numbers.len() * name.len() > 1 << 22 {
                        self.numbers.clear();
                    }
                    self.numbers.insert(name, kind);
                    kind
                });
                self.plain_numbers.extend(
                    (points.colors() == 0 && self.set.conditions.is_empty())
                        .then_some((short, kind)),
                );
                kind
            });
            self.counts[kind as usize] += 1;
        });
        self.room = room;
        self.key.clear();
        (0..)
            .zip(&self.counts)
            .filter(|(_, count)| **count > 0)
            .for_each(|(kind, &count)| self.key.extend([kind, count]));
    }

    /// How many colorings `element`, the latest, fixes. With signs, only those whose sign it keeps.
    pub(crate) fn fixed(&self, element: &[u32]) -> Result<BigUint> {
        if element.is_sorted() || self.set.size() == BigUint::ZERO {
            return Ok(self.set.size());
        }
        self.fixed_within(&self.accounts)
    }

    /// The colorings that `element`, the latest, fixes, each counted with its sign.
    pub(crate) fn trace(&self, element: &[u32]) -> Result<BigInt> {
        let (even, mut accounts) = (self.fixed(element)?, self.accounts.clone());
        match accounts.last_mut().filter(|_| {
            self.fermions.is_some() && !element.is_sorted() && self.set.size() > BigUint::ZERO
        }) {
            Some(sign) => sign.budget = 1,
            None => return Ok(even.into()),
        }
        Ok(BigInt::from(even) - BigInt::from(self.fixed_within(&accounts)?))
    }

    fn fixed_within(&self, accounts: &[Account]) -> Result<BigUint> {
        let kinds = self.key.chunks(2).map(|pair| (&self.kinds[pair[0] as usize], pair[1]));
        if accounts.is_empty() {
            let ways = |choices: &Choices| {
                BigUint::from(choices.by_cost.values().map(Vec::len).sum::<usize>())
            };
            return Ok(kinds.map(|(choices, count)| ways(choices).pow(count)).product());
        }
        let mut cycles = Vec::from_iter(
            kinds.flat_map(|(choices, count)| std::iter::repeat_n(choices, count as usize)),
        );
        cycles.sort();
        Ok(Fixed::new(&cycles, accounts)?.count())
    }

    /// A uniform coloring among those that `element` fixes.
    pub(crate) fn draw(&self, element: &[u32], random: &mut Random) -> Option<Vec<u16>> {
        let set = self.set;
        if element.is_sorted() {
            return Some(set.colors_at(&random.below(&set.size())));
        }
        let mut cycles = Vec::new();
        for_each_cycle(self.points, element, &mut Vec::new(), |cycle| {
            cycles.push((self.choices(element, cycle), cycle.to_vec()))
        });
        cycles.sort();
        let choices: Vec<&Choices> = cycles.iter().map(|(choices, _)| choices).collect();
        // The same count succeeded when the types were summed.
        let firsts = Fixed::new(&choices, &self.accounts).ok()?.draw(random)?;
        let mut colors = vec![0; set.sites()];
        for ((_, cycle), mut color) in cycles.iter().zip(firsts) {
            for &site in cycle {
                colors[site] = color;
                color = self.points.color(element, site, color);
            }
        }
        Some(colors)
    }

    fn choices(&self, element: &[u32], cycle: &[usize]) -> Choices {
        let (set, mut by_cost) = (self.set, BTreeMap::<_, Vec<u16>>::new());
        let allowed = set.allowed(cycle[0]);
        let mut plain = matches!(set.composition, Composition::Content(_))
            && allowed.len() == set.colors()
            && set.conditions.is_empty();
        for &first in allowed {
            let (mut cost, mut color) = (BTreeMap::<usize, u64>::new(), first);
            // Fermions on a cycle of even length are reordered oddly.
            let mut is_odd =
                cycle.len().is_multiple_of(2) && self.fermions.is_some_and(|all| all.has(first));
            for &site in cycle {
                is_odd ^= self.fermions.is_some_and(|all| {
                    all.turns(color, |part| self.points.color(element, site, part))
                });
                set.costs(site, color).for_each(|(account, amount)| {
                    *cost.entry(account).or_default() += u64::from(amount)
                });
                color = self.points.color(element, site, color);
                plain &= color == first;
            }
            plain &= !is_odd;
            cost.extend(is_odd.then(|| (self.accounts.len() - 1, 1)));
            if color == first {
                by_cost.entry(cost.into_iter().collect()).or_default().push(first);
            }
        }
        Choices { by_cost, plain: plain.then_some(cycle.len() as u32) }
    }
}
