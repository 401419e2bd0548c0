//! The colorings that meet the constraints, as paths through layers of states.
//!
//! A state is what is left of the budgets after some sites. Prefixes with one state have the same
//! completions, so a count for each state gives ranks, and tells a search which colors lead anywhere.

use num_bigint::BigUint;

use crate::base::rank_arithmetic::RankArithmetic;

pub(super) const DEAD: u32 = 0;

/// The state of the empty prefix.
pub(crate) const START: u32 = 1;

#[derive(Debug)]
pub(crate) struct Diagram {
    /// For each state, where its steps begin: one for each color that its site allows.
    pub(super) first_step: Vec<u32>,
    pub(super) steps: Vec<u32>,
    /// The completions of each state, and the same modulo 2^64.
    pub(super) ways: Vec<BigUint>,
    pub(super) small_ways: Vec<u64>,
}

impl Diagram {
    pub(crate) fn states(&self) -> usize {
        self.ways.len()
    }

    /// The state after the `choice`-th of the colors that the site allows, if it can be completed.
    #[inline(always)]
    pub(crate) fn step(&self, state: u32, choice: usize) -> Option<u32> {
        Some(self.steps[self.first_step[state as usize] as usize + choice])
            .filter(|&next| next != DEAD)
    }

    #[inline(always)]
    pub(super) fn add_ways<N: RankArithmetic>(&self, sum: &mut N, state: u32) {
        sum.add_either(self.small_ways[state as usize], &self.ways[state as usize]);
    }

    #[inline(always)]
    pub(crate) fn ways<N: RankArithmetic>(&self, state: u32) -> N {
        N::from_either(self.small_ways[state as usize], &self.ways[state as usize])
    }
}
