//! Where the colorings with some prefix lie among the stripes of a shard, at the cost of one addition for each site.
//!
//! A rank is the sum, over the sites, of the completions of all smaller colors. Each term depends only on the
//! *state* of the prefix: its length and what it has left of the budgets. So a term is worked out once, in whole
//! deals and a rest, and after that no long number is needed.

use num_bigint::BigUint;

use super::canonicity::SEARCH_STATE;
use crate::base::error::Result;
use crate::base::mix::FastMap;
use crate::base::rank_arithmetic::RankArithmetic;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::composition::Composition;
use crate::colorings::set::diagram::{Diagram, START};
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::shard::{Offset, Shard};

/// The states are forgotten once they take this much more than those of one coloring can.
const ROOM: usize = if cfg!(test) { 1 << 8 } else { 1 << 21 };

struct State {
    /// What is left of the content, or the state in the set's diagram.
    key: Vec<u32>,
    completions: BigUint,
    /// The same, or the greatest number that fits.
    length: u128,
    first_step: usize,
}

/// One more color: the ranks that it passes over, and the state that it leads to.
#[derive(Clone, Copy)]
struct Step {
    passed: Offset,
    state: usize,
}

pub(super) struct Offsets<'a> {
    set: &'a ColoringSet,
    diagram: Option<&'a Diagram>,
    states: Vec<State>,
    numbers: FastMap<(usize, Vec<u32>), usize>,
    steps: Vec<Option<Step>>,
    most_states: usize,
    /// For each length of the last prefix, all that it has passed over, and its state.
    path: Vec<Step>,
}

impl<'a> Offsets<'a> {
    pub(super) fn new(set: &'a ColoringSet, shard: &Shard) -> Result<Self> {
        let bytes = 256 + set.size().bits() as usize / 8 + 80 * set.colors();
        let most_states = 2 * set.sites() + ROOM / bytes;
        SEARCH_STATE.check((most_states + set.sites()) * bytes)?;
        let mut offsets = Self {
            set,
            diagram: set.diagram()?,
            states: Vec::new(),
            numbers: FastMap::default(),
            steps: Vec::new(),
            most_states,
            path: vec![Step { passed: shard.offset_of_zero(), state: 0 }; set.sites() + 1],
        };
        let key = if offsets.diagram.is_some() { &[START] } else { set.composition.budget() };
        offsets.number(0, key.to_vec(), set.size());
        Ok(offsets)
    }

    /// The offset of the first coloring that starts with `colors`, and how many do. Some do, and the first `kept` colors
    /// are those of the last call.
    #[inline]
    pub(super) fn of(&mut self, shard: &Shard, colors: &[u16], mut kept: usize) -> (Offset, u128) {
        if self.states.len() > self.most_states {
            self.start_afresh();
            kept = 0;
        }
        let mut last = self.path[kept];
        for (site, &color) in colors.iter().enumerate().skip(kept) {
            let step = match self.steps[self.states[last.state].first_step + usize::from(color)] {
                Some(step) => step,
                None => self.new_step(shard, last.state, site, color),
            };
            last = Step { passed: shard.sum(last.passed, step.passed), state: step.state };
            self.path[site + 1] = last;
        }
        (last.passed, self.states[last.state].length)
    }

    #[cold]
    fn start_afresh(&mut self) {
        self.states.truncate(1);
        self.numbers.clear();
        self.steps.clear();
        self.steps.resize(self.set.colors(), None);
    }

    #[cold]
    fn new_step(&mut self, shard: &Shard, from: usize, site: usize, color: u16) -> Step {
        let (set, State { key, completions, first_step, .. }) = (self.set, &self.states[from]);
        let (choice, place) = (set.choice(site, color), first_step + usize::from(color));
        let mut key = key.clone();
        let (passed, completions) = match (self.diagram, &set.composition) {
            (Some(diagram), _) => {
                let ways = |choice| diagram.step(key[0], choice).map(|next| diagram.ways(next));
                let passed = (0..choice).filter_map(ways).sum::<BigUint>();
                let completions = ways(choice).unwrap_or_default();
                key[0] = diagram.step(key[0], choice).unwrap_or_default();
                (passed, completions)
            }
            (None, Composition::Content(_)) => {
                let share =
                    |count: u32| completions.scaled(count.into(), (set.sites() - site) as u64);
                let (smaller, own) = (key[..choice].iter().sum(), key[choice]);
                key[choice] = own.saturating_sub(1);
                (share(smaller), share(own))
            }
            (None, _) => {
                let each = completions / set.allowed(site).len();
                (&each * choice, each)
            }
        };
        let state = self.number(site + 1, key, completions);
        *self.steps[place].insert(Step { passed: shard.offset(&passed), state })
    }

    fn number(&mut self, length: usize, key: Vec<u32>, completions: BigUint) -> usize {
        *self.numbers.entry((length, key.clone())).or_insert_with(|| {
            let length = u128::try_from(&completions).unwrap_or(u128::MAX);
            self.states.push(State { key, completions, length, first_step: self.steps.len() });
            self.steps.resize(self.steps.len() + self.set.colors(), None);
            self.states.len() - 1
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::mix::Random;

    #[test]
    fn the_offsets_of_wide_sets_tell_the_shard_that_their_ranks_do() -> Result<()> {
        let (free, mut random) = (ColoringSet::new(120, 3)?, Random::new(1));
        let sets = [
            free.clone().with_content([70, 20, 30])?,
            free.clone().with_allowed(|site, color| site % 5 != color)?,
            free.clone().with_count(1, 30..=40)?,
            free,
        ];
        for (set, count) in sets.iter().flat_map(|set| [2, 7, u64::MAX].map(|count| (set, count))) {
            let (origin, stripe) = (random.below(&set.size()), (1 + random.index(5000)).into());
            let shard = Shard { index: 1, count, sites: None, origin, stripe };
            let (mut offsets, mut last) = (Offsets::new(set, &shard)?, Vec::new());
            let near = &shard.origin + random.below(&(set.size() - &shard.origin));
            let near = shard.stripe_from(&near).start;
            for _ in 0..200 {
                let rank = &near + random.index(4 * shard.stripe.low_word() as usize);
                let colors = set.colors_at(&rank);
                let kept = colors.iter().zip(&last).take_while(|(a, b)| a == b).count();
                let is_own = shard.stripe_from(&rank).start == rank;
                for end in kept..=set.sites() {
                    let (first, length) = offsets.of(&shard, &colors[..end], kept);
                    let verdict = shard.has_ranks(first, length);
                    assert!(verdict.map_or(end < set.sites(), |verdict| verdict == is_own));
                }
                last = colors;
            }
        }
        Ok(())
    }
}
