//! Counting and drawing the colorings that one symmetry fixes.
//!
//! Such a coloring is decided by its color on the first site of each cycle. The cycles are taken in
//! turn, keeping the number of ways to reach each remaining budget. The most numerous kind of cycle
//! that takes any single color is left to the end, where a multinomial coefficient counts it at once.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::base::error::{Error, Limit, Result};
use crate::base::mix::Random;
use crate::base::rank_arithmetic::multinomial;
use crate::colorings::set::condition::Account;
use crate::core::sets::multiset;

/// The most words of budgets to compute for one symmetry.
const MAX_WORK: usize = 1 << 27;

/// The ways to color one cycle, grouped by what they cost: each key lists accounts and amounts, and
/// each value the colors of the first site.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Choices {
    pub(crate) by_cost: BTreeMap<Vec<(usize, u64)>, Vec<u16>>,
    /// The length of the cycle, if there is a content and it can be all of any one color.
    pub(crate) plain: Option<u32>,
}

/// The number of ways to reach each budget. It is ordered, so that samples depend on the seed alone.
type Layer = BTreeMap<Vec<u32>, BigUint>;

pub(crate) struct Fixed<'a> {
    cycles: &'a [&'a Choices],
    accounts: &'a [Account],
    /// The length of the cycles that are left to the end.
    deferred: Option<u32>,
    /// One layer before each of the other cycles, and one after them all.
    layers: Vec<Layer>,
}

impl<'a> Fixed<'a> {
    /// The work depends on the order of `cycles`, so equal types must come in equal order.
    pub(crate) fn new(cycles: &'a [&'a Choices], accounts: &'a [Account]) -> Result<Self> {
        let mut lengths: Vec<u32> = cycles.iter().filter_map(|cycle| cycle.plain).collect();
        lengths.sort_unstable();
        let deferred =
            lengths.chunk_by(u32::eq).max_by_key(|equal| equal.len()).map(|equal| equal[0]);
        let mut fixed = Self { cycles, accounts, deferred, layers: Vec::new() };
        let (mut layer, mut work) =
            (Layer::from([(accounts.iter().map(|own| own.budget).collect(), 1u8.into())]), 0);
        for cycle in cycles.iter().filter(|cycle| deferred.is_none() || cycle.plain != deferred) {
            let mut next = Layer::new();
            for (left, ways) in &layer {
                work += cycle.by_cost.len() * (left.len() + 8 + ways.bits() as usize / 32);
                if work > MAX_WORK {
                    return Err(Error::too_large(
                        "the number of steps in the count for one symmetry",
                        Limit::new(MAX_WORK, "give fewer conditions, or count by sieving"),
                    ));
                }
                for (cost, colors) in &cycle.by_cost {
                    if let Some(left) = charged(accounts, left, cost, Account::spend) {
                        *next.entry(left).or_default() += ways * colors.len();
                    }
                }
            }
            fixed.layers.push(std::mem::replace(&mut layer, next));
        }
        fixed.layers.push(layer);
        Ok(fixed)
    }

    pub(crate) fn count(&self) -> BigUint {
        self.endings().map(|(_, ways)| ways).sum()
    }

    /// The color of the first site of each cycle, in a uniformly drawn fixed coloring.
    pub(crate) fn draw(&self, random: &mut Random) -> Option<Vec<u16>> {
        let mut left = pick(self.endings().collect(), random)?.clone();
        let counts = self.deferred_counts(&left)?;
        let ways = multinomial(counts.iter().copied());
        let mut deferred = multiset::unrank(counts, ways.clone(), random.below(&ways));
        let mut layers = self.layers.iter().rev().skip(1);
        let mut colors = vec![0; self.cycles.len()];
        for (color, cycle) in colors.iter_mut().zip(self.cycles).rev() {
            if self.deferred.is_some() && cycle.plain == self.deferred {
                *color = deferred.pop()? as u16;
                continue;
            }
            let layer = layers.next()?;
            let ways_here = cycle.by_cost.iter().filter_map(|(cost, colors)| {
                let before = charged(self.accounts, &left, cost, Account::refund)?;
                let ways = layer.get(&before)? * colors.len();
                Some(((before, colors), ways))
            });
            let (before, colors) = pick(ways_here.collect(), random)?;
            (left, *color) = (before, colors[random.index(colors.len())]);
        }
        Some(colors)
    }

    /// The budgets that the deferred cycles can spend exactly, each with its fixed colorings.
    fn endings(&self) -> impl Iterator<Item = (&Vec<u32>, BigUint)> {
        let last = self.layers.last().into_iter().flatten();
        last.filter_map(|(left, ways)| {
            Some((left, ways * multinomial(self.deferred_counts(left)?)))
        })
    }

    /// How many of the deferred cycles get each color.
    fn deferred_counts(&self, left: &[u32]) -> Option<Vec<usize>> {
        let cycles = |(&amount, own): (&u32, &Account)| match self
            .deferred
            .filter(|_| own.modulus.is_none())
        {
            Some(length) => (amount % length == 0).then_some((amount / length) as usize),
            None => (amount <= own.slack).then_some(0),
        };
        left.iter().zip(self.accounts).map(cycles).collect()
    }
}

fn charged(
    accounts: &[Account],
    left: &[u32],
    cost: &[(usize, u64)],
    change: fn(Account, u32, u64) -> Option<u32>,
) -> Option<Vec<u32>> {
    let mut left = left.to_vec();
    for &(account, amount) in cost {
        left[account] = change(accounts[account], left[account], amount)?;
    }
    Some(left)
}

/// One of `items`, with a chance in proportion to its weight.
pub(crate) fn pick<T>(items: Vec<(T, BigUint)>, random: &mut Random) -> Option<T> {
    let mut rest = random.below(&items.iter().map(|(_, weight)| weight).sum());
    for (item, weight) in items {
        if rest < weight {
            return Some(item);
        }
        rest -= weight;
    }
    None
}
