//! The cycles of a symmetry, and the colorings that it fixes.

use num_bigint::{BigInt, BigUint};

use crate::base::error::Result;
use crate::base::mix::{FastMap, Random};
use crate::base::sorted_map::SortedMap;
use crate::colorings::sectors::fermions::Fermions;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::condition::Account;
use crate::colorings::set::fillings::{Effort, Fillings, MAX_WORK, difficulty};
use crate::colorings::set::stages::{Choices, Kind};
use crate::core::sets::finite_set::FiniteSet;
use crate::groups::points::{Points, identity};

/// Each site of a cycle passes its color to the next. `room` is scratch.
fn for_each_cycle(
    points: Points,
    element: &[u32],
    room: &mut Vec<u16>,
    mut visit: impl FnMut(&[u16]),
) {
    const SEEN: u16 = u16::MAX;
    room.clear();
    room.extend((0..points.sites()).map(|site| points.site(element, site)));
    room.resize(2 * points.sites(), 0);
    let (next, cycle) = room.split_at_mut(points.sites());
    for first in 0..next.len() {
        let (mut site, mut length) = (first as u16, 0);
        while next[usize::from(site)] != SEEN {
            cycle[length] = site;
            length += 1;
            site = std::mem::replace(&mut next[usize::from(site)], SEEN);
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
    by_choices: FastMap<Choices, u32>,
    /// A cycle's choices follow from its length, profiles and recolorings, so those name its kind.
    by_name: FastMap<Vec<u32>, u32>,
    name: Vec<u32>,
    /// The length and the one profile of the latest cycle that keeps its colors, and its kind.
    latest: Option<([usize; 2], u32)>,
    /// The profile of each site, unless all have the same.
    profiles: Option<Vec<u32>>,
    /// The kinds of the latest element, ascending, each with the number of its cycles.
    pub(crate) key: Vec<u32>,
    /// The key of the identity.
    identity: Vec<u32>,
    counts: Vec<u32>,
    room: Vec<u16>,
    /// The key of the element that a coloring was last drawn for, and its fillings.
    drawn: Option<(Vec<u32>, Fillings)>,
}

impl<'a> Cycles<'a> {
    pub(crate) fn new(
        set: &'a ColoringSet,
        points: Points,
        fermions: Option<&'a Fermions>,
    ) -> Self {
        let mut accounts = set.accounts().unwrap_or_default();
        accounts.extend(fermions.map(|_| Account { budget: 0, slack: 0, modulus: Some(2) }));
        let profiles = Vec::from_iter((0..set.sites()).map(|site| set.profile(site) as u32));
        let mut cycles = Self {
            set,
            points,
            accounts,
            fermions,
            kinds: Vec::new(),
            by_choices: FastMap::default(),
            by_name: FastMap::default(),
            name: Vec::new(),
            latest: None,
            profiles: profiles.iter().any(|&own| own != profiles[0]).then_some(profiles),
            key: Vec::new(),
            counts: Vec::new(),
            room: Vec::new(),
            identity: Vec::new(),
            drawn: None,
        };
        cycles.classify(&identity(points.len()));
        cycles.identity.clone_from(&cycles.key);
        cycles
    }

    /// Sets the `key` to that of `element`.
    pub(crate) fn classify(&mut self, element: &[u32]) {
        let mut room = std::mem::take(&mut self.room);
        self.counts.fill(0);
        for_each_cycle(self.points, element, &mut room, |cycle| {
            let kind = self.kind(element, cycle);
            self.counts[kind as usize] += 1;
        });
        self.room = room;
        self.key.clear();
        for (kind, &count) in (0..).zip(&self.counts).filter(|(_, count)| **count > 0) {
            self.key.extend([kind, count]);
        }
    }

    #[inline]
    fn kind(&mut self, element: &[u32], cycle: &[u16]) -> u32 {
        let profile = self.profiles.as_ref().map_or(Some(0), |all| {
            let first = all[usize::from(cycle[0])];
            cycle.iter().all(|&site| all[usize::from(site)] == first).then_some(first as usize)
        });
        let short = profile.filter(|_| self.points.colors() == 0).map(|own| [cycle.len(), own]);
        match self.latest {
            Some((latest, kind)) if Some(latest) == short => kind,
            _ => {
                let kind = self.kind_by_name(element, cycle, profile.is_some());
                self.latest = short.map(|short| (short, kind));
                kind
            }
        }
    }

    fn kind_by_name(&mut self, element: &[u32], cycle: &[u16], has_one_profile: bool) -> u32 {
        let (points, sites) = (self.points, cycle.iter().map(|&site| usize::from(site)));
        self.name.clear();
        self.name.push(cycle.len() as u32);
        let differing = if has_one_profile { 1 } else { cycle.len() };
        self.name.extend(sites.clone().take(differing).map(|site| self.set.profile(site) as u32));
        for site in sites.take(points.recolorings()) {
            let colors = 0..points.colors() as u16;
            self.name.extend(colors.map(|color| u32::from(points.color(element, site, color))));
        }
        if let Some(&kind) = self.by_name.get(&self.name) {
            return kind;
        }
        let choices = self.choices(element, cycle);
        let kind = *self.by_choices.entry(choices).or_insert_with_key(|choices| {
            self.kinds.push(choices.clone());
            self.counts.push(0);
            self.kinds.len() as u32 - 1
        });
        // The names of long cycles with their own recolorings seldom come again.
        if self.by_name.len() * (self.name.len() + 16) > 1 << 20 {
            self.by_name.clear();
        }
        self.by_name.insert(self.name.clone(), kind);
        kind
    }

    /// How many colorings an element with this `key` fixes. With signs, only those whose sign it keeps.
    pub(crate) fn fixed(&self, key: &[u32]) -> Result<BigUint> {
        if key == self.identity || self.set.size() == BigUint::ZERO {
            return Ok(self.set.size());
        }
        if self.accounts.is_empty() {
            let ways = |kind: &Kind<'_>| {
                BigUint::from(kind.choices.values().map(Vec::len).sum::<usize>()).pow(kind.count)
            };
            return Ok(self.kinds_of(key).iter().map(ways).product());
        }
        Ok(self.fillings(key, &self.accounts, false)?.count)
    }

    pub(crate) fn difficulty(&self, key: &[u32]) -> f64 {
        if self.accounts.is_empty() { 0.0 } else { difficulty(&self.kinds_of(key), &self.accounts) }
    }

    /// The colorings that such an element fixes, each counted with its sign.
    pub(crate) fn trace(&self, key: &[u32]) -> Result<BigInt> {
        let even = BigInt::from(self.fixed(key)?);
        if self.fermions.is_none() || key == self.identity || self.set.size() == BigUint::ZERO {
            return Ok(even);
        }
        let mut accounts = self.accounts.clone();
        accounts[self.accounts.len() - 1].budget = 1;
        Ok(even - BigInt::from(self.fillings(key, &accounts, false)?.count))
    }

    fn kinds_of(&self, key: &[u32]) -> Vec<Kind<'_>> {
        let kind = |pair: &[u32]| Kind { choices: &self.kinds[pair[0] as usize], count: pair[1] };
        key.chunks(2).map(kind).collect()
    }

    fn fillings(&self, key: &[u32], accounts: &[Account], for_draws: bool) -> Result<Fillings> {
        Fillings::new(&self.kinds_of(key), accounts, Effort { work: MAX_WORK, for_draws })
    }

    /// A uniform coloring among those that `element` fixes, if there is one.
    pub(crate) fn draw(
        &mut self,
        element: &[u32],
        random: &mut Random,
    ) -> Result<Option<Vec<u16>>> {
        let set = self.set;
        let has_quick_ranks =
            set.size().bits() <= 64 || set.parts().is_some_and(|parts| !parts.has_formula());
        if has_quick_ranks && element.is_sorted() {
            return Ok(Some(set.colors_at(&random.below(&set.size()))));
        }
        self.classify(element);
        let (key, fillings) = match self.drawn.take() {
            Some(drawn) if drawn.0 == self.key => drawn,
            _ => (self.key.clone(), self.fillings(&self.key, &self.accounts, true)?),
        };
        let Some(mut firsts) = fillings.draw(random) else { return Ok(None) };
        let kinds = Vec::from_iter(key.iter().copied().step_by(2));
        self.drawn = Some((key, fillings));
        let mut colors = vec![0; set.sites()];
        for_each_cycle(self.points, element, &mut Vec::new(), |cycle| {
            let kind = self.kind(element, cycle);
            let mut color = firsts[kinds.partition_point(|&other| other < kind)].pop().unwrap_or(0);
            for &site in cycle {
                colors[usize::from(site)] = color;
                color = self.points.color(element, site.into(), color);
            }
        });
        Ok(Some(colors))
    }

    fn choices(&self, element: &[u32], cycle: &[u16]) -> Choices {
        let mut choices = Choices::new();
        for &first in self.set.allowed(cycle[0].into()) {
            let (mut cost, mut color) = (SortedMap::<usize, u64>::new(), first);
            // Fermions on a cycle of even length are reordered oddly.
            let mut is_odd =
                cycle.len().is_multiple_of(2) && self.fermions.is_some_and(|all| all.has(first));
            for site in cycle.iter().map(|&site| usize::from(site)) {
                is_odd ^= self.fermions.is_some_and(|all| {
                    all.turns(color, |part| self.points.color(element, site, part))
                });
                for (account, amount) in self.set.costs(site, color) {
                    *cost.entry(account) += amount;
                }
                color = self.points.color(element, site, color);
            }
            if is_odd {
                cost.insert(self.accounts.len() - 1, 1);
            }
            if color == first {
                choices.entry(cost.into_pairs()).push(first);
            }
        }
        choices
    }
}
