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
use crate::base::error::Result;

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
    joint: OnceLock<Result<Arc<Diagram>>>,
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
        Ok(Self { profiles, parts, part_of, size, joint })
    }

    /// The diagram of all the sites, which a search follows. It is made on first use.
    #[inline]
    pub(crate) fn joint(&self) -> Result<&Diagram> {
        let all = || Diagram::new(&self.profiles, |_| true, self.profiles.accounts.as_deref());
        let joint = self.joint.get_or_init(|| all().map(Arc::new));
        joint.as_deref().map_err(Clone::clone)
    }

    /// The same, if ranks are quicker by it.
    #[inline]
    pub(super) fn ranking(&self) -> Option<&Diagram> {
        (self.size.bits() <= 64 || self.joint.get().is_some()).then(|| self.joint().ok())?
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
    fn new(all: &Profiles, profiles: Vec<usize>, accounts: Vec<Account>) -> Result<Self> {
        let kinds = Vec::from_iter(profiles.iter().map(|&number| all.kind(number)));
        if kinds.len() <= MAX_KINDS && kinds.iter().all(|kind| kind.is_plain()) {
            let effort = Effort { work: MAX_WORK, for_draws: false };
            if let Ok(fillings) = Fillings::new(&kinds, &accounts, effort) {
                return Ok(Self { profiles, accounts, size: fillings.count, diagram: None });
            }
        }
        let has = |profile: usize| profiles.binary_search(&profile).is_ok();
        let diagram = Arc::new(Diagram::new(all, has, Some(&accounts))?);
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
        let is_exact = accounts.iter().all(|own| own.slack == 0 && own.modulus.is_none());
        let choices = profiles.kind(profile).choices;
        (part.profiles.len() == 1 && is_exact && choices.keys().all(|cost| cost.len() < 2))
            .then_some(())?;
        let sites_of =
            |&(account, amount): &(usize, u64)| u64::from(accounts[account].budget) / amount;
        let (cost, left) = (&profiles.costs(profile)[choice], u64::from(self.sites_left[profile]));
        let free = || left - choices.keys().flatten().map(sites_of).sum::<u64>();
        Some((cost.first().map_or_else(free, sites_of), left * choices[cost].len() as u64))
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
