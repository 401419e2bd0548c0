//! Building the [diagram](super::diagram) of a set, layer by layer.

use num_bigint::BigUint;

use super::condition::Account;
use super::diagram::{DEAD, Diagram};
use super::profiles::Profiles;
use crate::base::error::{Error, Limit, Result};
use crate::base::memory::Allocation;
use crate::base::mix::FastMap;
use crate::base::rank_arithmetic::RankArithmetic;

/// The most words that the states may take, and the most steps between them.
const MAX_WORDS: usize = 1 << 24;

const ADVICE: &str = "state each local count by `Colorings::require`, which needs no table";

const ALLOCATION: Allocation =
    Allocation { what: "the table of these constraints", advice: ADVICE };

impl Diagram {
    /// The diagram of the sites whose profile it `has`. No coloring meets `accounts` that are `None`.
    pub(super) fn new(
        profiles: &Profiles,
        has: &dyn Fn(usize) -> bool,
        accounts: Option<&[Account]>,
    ) -> Result<Self> {
        let mut diagram = Self {
            first_step: vec![0],
            steps: Vec::new(),
            ways: Vec::new(),
            small_ways: Vec::new(),
        };
        let Some(accounts) = accounts else {
            diagram.count(&[false]);
            return Ok(diagram);
        };
        let own = (0..profiles.sites()).map(|site| profiles.of(site)).filter(|&own| has(own));
        let sites = Vec::from_iter(own.map(|profile| profiles.costs(profile)));
        let most_at = |costs: &[Vec<(usize, u64)>]| {
            let mut most = vec![0; accounts.len()];
            costs
                .iter()
                .flatten()
                .for_each(|&(account, cost)| most[account] = cost.max(most[account]));
            most
        };
        // The most that the sites to come can spend from each account, and the bits of their completions.
        let (mut spendable, mut bits) = (vec![0; accounts.len()], 0);
        for costs in &sites {
            spendable.iter_mut().zip(most_at(costs)).for_each(|(all, most)| *all += most);
            bits += costs.len().max(2).ilog2() as usize;
        }
        let mut layer = vec![Vec::from_iter(accounts.iter().map(|own| own.budget))];
        let (mut words, mut kept_bytes, mut peak_bytes) = (0, 0, 0);
        for costs in &sites {
            spendable.iter_mut().zip(most_at(costs)).for_each(|(all, most)| *all -= most);
            let (mut numbers, mut later) = (FastMap::<Vec<u32>, u32>::default(), Vec::new());
            let first_later = diagram.first_step.len() + layer.len();
            for left in &layer {
                diagram.first_step.push(diagram.steps.len() as u32);
                for cost in *costs {
                    let state = after(accounts, left, cost, &spendable).map(|left| {
                        *numbers.entry(left).or_insert_with_key(|left| {
                            later.push(left.clone());
                            (first_later + later.len() - 1) as u32
                        })
                    });
                    diagram.steps.push(state.unwrap_or(DEAD));
                }
                words += left.len() + 8 + bits / 64;
                if words + later.len() * left.len() > MAX_WORDS || diagram.steps.len() > MAX_WORDS {
                    return Err(Error::too_large(
                        "the number of words in the table of these constraints",
                        Limit::new(MAX_WORDS, ADVICE),
                    ));
                }
                kept_bytes += 80 + 12 * costs.len() + bits / 4;
                let bytes = kept_bytes + (layer.len() + 2 * later.len()) * (96 + 4 * left.len());
                let growth = bytes.saturating_sub(peak_bytes);
                ALLOCATION.add(&mut peak_bytes, growth)?;
            }
            bits -= costs.len().max(2).ilog2() as usize;
            layer = later;
        }
        let is_met =
            |left: &Vec<u32>| left.iter().zip(accounts).all(|(left, own)| *left <= own.slack);
        diagram.count(&Vec::from_iter(layer.iter().map(is_met)));
        Ok(diagram)
    }

    /// Counts backwards from the states after the last site, and cuts the steps that lead nowhere.
    fn count(&mut self, are_met: &[bool]) {
        let inner = self.first_step.len();
        self.first_step.resize(inner + are_met.len() + 1, self.steps.len() as u32);
        self.ways = vec![BigUint::ZERO; inner];
        self.ways.extend(are_met.iter().map(|&is_met| u8::from(is_met).into()));
        for state in (1..inner).rev() {
            let steps = &mut self.steps
                [self.first_step[state] as usize..self.first_step[state + 1] as usize];
            self.ways[state] = steps.iter().map(|&next| &self.ways[next as usize]).sum();
            steps
                .iter_mut()
                .filter(|next| self.ways[**next as usize] == BigUint::ZERO)
                .for_each(|next| *next = DEAD);
        }
        self.small_ways = self.ways.iter().map(RankArithmetic::low_word).collect();
    }
}

/// What is left after one more site, if the rest can still spend enough.
fn after(
    accounts: &[Account],
    left: &[u32],
    costs: &[(usize, u64)],
    spendable: &[u64],
) -> Option<Vec<u32>> {
    let mut left = left.to_vec();
    for &(account, cost) in costs {
        left[account] = accounts[account].spend(left[account], cost)?;
    }
    for ((left, own), &spendable) in
        left.iter_mut().zip(accounts).zip(spendable).filter(|((_, own), _)| own.modulus.is_none())
    {
        (u64::from(*left) <= spendable + u64::from(own.slack)).then_some(())?;
        // Budgets that are sure to be met, whatever comes, are all alike.
        if *left <= own.slack {
            *left = spendable.min((*left).into()) as u32;
        }
    }
    Some(left)
}
