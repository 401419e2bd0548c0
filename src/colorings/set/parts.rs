//! A set under conditions, as a product of parts whose sites share no condition.
//!
//! With a content for each of two sublattices, the size is a product of two multinomial coefficients, while one
//! [diagram](super::diagram) for both would need a state for each pair of their counts. So each part is counted by
//! itself: by a formula if it is like a content, and otherwise by a diagram of its own sites.

use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::condition::Account;
use super::diagram::{Diagram, START};
use super::fillings::{Effort, Fillings};
use super::profiles::Profiles;
use super::stages::{self, Kind};
use crate::base::error::{Error, Result};

/// A rank evaluates a part's formula at each of its sites, so the formula must be short.
const MAX_KINDS: usize = 16;
const MAX_WORK: usize = 1 << 24;

#[derive(Debug)]
pub(crate) struct Parts {
    pub(crate) profiles: Profiles,
    parts: Vec<Part>,
    /// The part of each profile.
    part_of: Vec<usize>,
    pub(super) size: BigUint,
    are_contents: bool,
    joint: OnceLock<Result<Arc<Diagram>>>,
    tried: OnceLock<()>,
}

#[derive(Debug)]
struct Part {
    profiles: Vec<usize>,
    /// The accounts of other parts are empty here.
    accounts: Vec<Account>,
    size: BigUint,
    diagram: Option<Arc<Diagram>>,
}

impl Parts {
    pub(super) fn new(profiles: Profiles) -> Result<Self> {
        let kinds = profiles.kinds();
        let accounts = profiles.accounts.clone().unwrap_or_default();
        let (mut parts, mut part_of) = (Vec::new(), vec![0; kinds.len()]);
        // What no site can spend must be met as it stands.
        let mut unspent = accounts.clone();
        let sets = profiles.accounts.as_ref().map(|all| stages::independent(&kinds, all.len()));
        for chosen in sets.unwrap_or_default() {
            let mut own = vec![Account::exact(0); accounts.len()];
            for account in chosen.iter().flat_map(|&number| kinds[number].accounts()) {
                (own[account], unspent[account]) = (accounts[account], Account::exact(0));
            }
            chosen.iter().for_each(|&number| part_of[number] = parts.len());
            parts.push(Part::new(&profiles, chosen, own)?);
        }
        let is_met =
            profiles.accounts.is_some() && unspent.iter().all(|own| own.budget <= own.slack);
        let size = parts.iter().map(|part| &part.size).product::<BigUint>() * u8::from(is_met);
        let joint = match &parts[..] {
            [Part { diagram: Some(only), .. }] if is_met => OnceLock::from(Ok(only.clone())),
            _ => OnceLock::new(),
        };
        let are_contents = parts.iter().all(|part| part.is_content(&profiles));
        Ok(Self { profiles, parts, part_of, size, are_contents, joint, tried: OnceLock::new() })
    }

    /// The diagram of all the sites, which a search follows. It is made on first use. A refusal is kept only if it would
    /// come again.
    pub(crate) fn joint(&self) -> Result<&Diagram> {
        if self.joint.get().is_none() {
            match Diagram::new(&self.profiles, &|_| true, self.profiles.accounts.as_deref()) {
                Err(refusal @ Error::MemoryLimit { .. }) => return Err(refusal),
                outcome => drop(self.joint.set(outcome.map(Arc::new))),
            }
        }
        self.joint.wait().as_deref().map_err(Error::clone)
    }

    /// The same if it is at hand, or if the set is small enough to be asked about all its elements.
    #[inline]
    pub(super) fn quick_joint(&self) -> Option<&Diagram> {
        self.try_joint(self.size.bits() <= 64)
    }

    /// The same for ranks, which can do well without it only where every part is a content.
    #[inline]
    pub(super) fn ranking(&self) -> Option<&Diagram> {
        self.try_joint(self.size.bits() <= 64 || !self.are_contents)
    }

    #[inline]
    fn try_joint(&self, is_wanted: bool) -> Option<&Diagram> {
        if is_wanted {
            self.tried.get_or_init(|| drop(self.joint()));
        }
        self.joint.get()?.as_deref().ok()
    }

    /// Whether every part has a formula.
    pub(crate) fn has_formula(&self) -> bool {
        self.parts.iter().all(|part| part.diagram.is_none())
    }

    /// The empty prefix of a set that is not empty.
    pub(super) fn start(&self) -> Completions<'_> {
        Completions {
            all: self,
            count: self.size.clone(),
            sites_left: self.profiles.kinds().iter().map(|kind| kind.count).collect(),
            accounts: self.parts.iter().map(|part| part.accounts.clone()).collect(),
            sizes: self.parts.iter().map(|part| part.size.clone()).collect(),
            states: vec![START; self.parts.len()],
        }
    }
}

impl Part {
    /// Whether its sites are all alike, and each color has an exact count or is free.
    fn is_content(&self, all: &Profiles) -> bool {
        let is_exact = self.accounts.iter().all(|own| own.slack == 0 && own.modulus.is_none());
        let is_simple =
            |&profile: &usize| all.kind(profile).choices.keys().all(|cost| cost.len() < 2);
        self.diagram.is_none()
            && is_exact
            && self.profiles.len() == 1
            && self.profiles.iter().all(is_simple)
    }

    fn new(all: &Profiles, profiles: Vec<usize>, accounts: Vec<Account>) -> Result<Self> {
        let kinds = Vec::from_iter(profiles.iter().map(|&number| all.kind(number)));
        if kinds.len() <= MAX_KINDS && kinds.iter().all(|kind| kind.is_plain()) {
            let effort = Effort { work: MAX_WORK, for_draws: false };
            if let Ok(fillings) = Fillings::new(&kinds, &accounts, effort) {
                return Ok(Self { profiles, accounts, size: fillings.count, diagram: None });
            }
        }
        let has = |profile: usize| profiles.binary_search(&profile).is_ok();
        let diagram = Arc::new(Diagram::new(all, &has, Some(&accounts))?);
        Ok(Self { profiles, accounts, size: diagram.ways(START), diagram: Some(diagram) })
    }
}

/// The colorings that begin with some prefix.
pub(super) struct Completions<'a> {
    all: &'a Parts,
    count: BigUint,
    /// For each profile.
    sites_left: Vec<u32>,
    /// For each part: what is left of its budgets, its own completions, and its state if it has a diagram.
    accounts: Vec<Vec<Account>>,
    sizes: Vec<BigUint>,
    states: Vec<u32>,
}

/// One more color: the completions that remain, in all and of its part.
pub(super) struct Step {
    pub(super) count: BigUint,
    size: BigUint,
    accounts: Vec<Account>,
    state: u32,
}

impl Completions<'_> {
    /// What comes of giving the next site, `site`, the `choice`-th of its colors. `None` is a dead end.
    pub(super) fn step(&self, site: usize, choice: usize) -> Option<Step> {
        let (profiles, profile) = (&self.all.profiles, self.all.profiles.of(site));
        let number = self.all.part_of[profile];
        let (part, before) = (&self.all.parts[number], &self.sizes[number]);
        let mut accounts = self.accounts[number].clone();
        if let Some(diagram) = &part.diagram {
            let state = diagram.step(self.states[number], choice)?;
            let size: BigUint = diagram.ways(state);
            return Some(Step { count: &self.count * &size / before, size, accounts, state });
        }
        for &(account, amount) in &profiles.costs(profile)[choice] {
            accounts[account].budget = accounts[account].spend(accounts[account].budget, amount)?;
        }
        let (count, size) = match self.share(part, profile, choice) {
            Some((times, over)) => (&self.count * times / over, before * times / over),
            None => {
                let kind = |&own: &usize| Kind {
                    count: self.sites_left[own] - u32::from(own == profile),
                    ..profiles.kind(own)
                };
                let kinds = Vec::from_iter(part.profiles.iter().map(kind));
                let effort = Effort { work: usize::MAX, for_draws: false };
                let size = Fillings::new(&kinds, &accounts, effort).ok()?.count;
                (&self.count * &size / before, size)
            }
        };
        (size > BigUint::ZERO).then_some(Step { count, size, accounts, state: START })
    }

    /// Under one exact content, a color begins the same share of the completions as it has of the sites.
    fn share(&self, part: &Part, profile: usize, choice: usize) -> Option<(u64, u64)> {
        let (profiles, accounts) = (&self.all.profiles, &self.accounts[self.all.part_of[profile]]);
        part.is_content(profiles).then_some(())?;
        let choices = profiles.kind(profile).choices;
        let sites_of =
            |&(account, amount): &(usize, u64)| u64::from(accounts[account].budget) / amount;
        let (cost, left) = (&profiles.costs(profile)[choice], u64::from(self.sites_left[profile]));
        let free = || left - choices.keys().flatten().map(sites_of).sum::<u64>();
        let (_, colors) = &choices.pairs()[choices.place_of(cost).ok()?];
        Some((cost.first().map_or_else(free, sites_of), left * colors.len() as u64))
    }

    pub(super) fn take(&mut self, site: usize, step: Step) {
        let profile = self.all.profiles.of(site);
        let number = self.all.part_of[profile];
        self.sites_left[profile] -= 1;
        self.count = step.count;
        self.sizes[number] = step.size;
        self.accounts[number] = step.accounts;
        self.states[number] = step.state;
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use crate::base::mix::Random;
    use crate::colorings::set::coloring_set::ColoringSet;
    use crate::colorings::set::condition::Total;
    use crate::colorings::set::diagram::START;

    /// Conditions on random thirds and halves of the sites, which may overlap.
    fn random_set(random: &mut Random) -> ColoringSet {
        let banned = random.index(60);
        let mut set = ColoringSet::new(12, 3).unwrap();
        set = set.with_allowed(|site, color| 3 * site + color != banned).unwrap();
        for _ in 0..=random.index(4) {
            let (period, low) = (1 + random.index(3), random.index(4) as i64);
            let (own, weights) = (random.index(period), [0, random.index(2), random.index(3)]);
            let totals = [low.into(), low.into(), (low..=low + 2).into(), Total::residue(low, 3)];
            let weight =
                |site: usize, color: usize| i64::from(site % period == own) * weights[color] as i64;
            set = set.with_weights(weight, totals[random.index(4)]).unwrap();
        }
        set
    }

    #[test]
    fn the_parts_count_the_completions_that_the_joint_diagram_does() {
        let mut random = Random::new(1);
        for set in (0..600).map(|_| random_set(&mut random)).collect::<Vec<_>>() {
            let (parts, joint) = (set.parts().unwrap(), set.diagram().unwrap().unwrap());
            assert_eq!(parts.size, joint.ways(START));
            if parts.size == BigUint::ZERO {
                continue;
            }
            let (mut completions, mut state) = (parts.start(), START);
            for site in 0..set.sites() {
                let mut open = Vec::new();
                for choice in 0..set.allowed(site).len() {
                    let (step, next) = (completions.step(site, choice), joint.step(state, choice));
                    let ways = next.map(|next| joint.ways::<BigUint>(next));
                    assert_eq!(step.as_ref().map(|step| step.count.clone()), ways, "{set:?}");
                    open.extend(step.zip(next));
                }
                let (step, next) = open.swap_remove(random.index(open.len()));
                completions.take(site, step);
                state = next;
            }
        }
    }
}
