//! The sites of a set, sorted by what their colors cost. Those of one sublattice have one *profile*.

use super::condition::Account;
use super::stages::{Choices, Cost, Kind};
use crate::base::error::Result;
use crate::base::memory::Allocation;
use crate::base::mix::FastMap;

#[derive(Debug)]
struct Profile {
    /// For each color that its sites allow.
    costs: Vec<Cost>,
    choices: Choices,
    sites: u32,
}

#[derive(Debug)]
pub(crate) struct Profiles {
    profiles: Vec<Profile>,
    profile_of: Vec<u32>,
    /// `None` if one cannot be met.
    pub(super) accounts: Option<Vec<Account>>,
}

impl Profiles {
    /// `sites` has the colors that each site allows, with their costs.
    pub(super) fn new(
        sites: impl Iterator<Item = Vec<(u16, Cost)>>,
        accounts: Option<Vec<Account>>,
    ) -> Result<Self> {
        const ALLOCATION: Allocation = Allocation {
            what: "the list of the conditions' weights",
            advice: "give fewer conditions",
        };
        let mut all = Self { profiles: Vec::new(), profile_of: Vec::new(), accounts };
        let (mut numbers, mut bytes) = (FastMap::<Vec<(u16, Cost)>, u32>::default(), 0);
        for site in sites {
            let number = numbers.get(&site).copied().unwrap_or(all.profiles.len() as u32);
            if number as usize == all.profiles.len() {
                let each = site.iter().map(|(_, cost)| 320 + 48 * cost.len());
                ALLOCATION.add(&mut bytes, 640 + each.sum::<usize>())?;
                let mut choices = Choices::new();
                site.iter().for_each(|(color, cost)| choices.entry(cost.clone()).push(*color));
                let costs = site.iter().map(|(_, cost)| cost.clone()).collect();
                all.profiles.push(Profile { costs, choices, sites: 0 });
                numbers.insert(site, number);
            }
            all.profiles[number as usize].sites += 1;
            all.profile_of.push(number);
        }
        Ok(all)
    }

    pub(super) fn sites(&self) -> usize {
        self.profile_of.len()
    }

    #[inline]
    pub(crate) fn of(&self, site: usize) -> usize {
        self.profile_of[site] as usize
    }

    pub(super) fn costs(&self, profile: usize) -> &[Cost] {
        &self.profiles[profile].costs
    }

    /// The sites of a profile, as cycles of length 1.
    pub(super) fn kind(&self, profile: usize) -> Kind<'_> {
        Kind { choices: &self.profiles[profile].choices, count: self.profiles[profile].sites }
    }

    pub(super) fn kinds(&self) -> Vec<Kind<'_>> {
        (0..self.profiles.len()).map(|profile| self.kind(profile)).collect()
    }
}
