//! Counting and drawing the ways to color some cycles of sites within budgets.
//!
//! A coloring that a symmetry fixes is decided by its color on the first site of each cycle. Under the identity each
//! site is a cycle, and the count is the size of the set. The cycles are filled in [stages](super::stages), and a
//! *layer* keeps the number of ways to reach each state.
//!
//! A mirror of six sites fixes two and pairs four. For the content 2, 2, 2, color 0 takes both fixed sites in one way,
//! or a pair in two ways. That makes two states, and the other colors finish each in two ways. So 6 colorings are fixed.

use num_bigint::BigUint;

use super::condition::Account;
use super::stages::{self, Kind, Stage, Ways};
use super::weigher::Weigher;
use crate::base::error::{Error, Limit, Result};
use crate::base::memory::Allocation;
use crate::base::mix::{FastMap, Random};
use crate::base::rank_arithmetic::RankArithmetic;
use crate::base::sorting;

/// The most words to compute for one symmetry: some seconds.
pub(crate) const MAX_WORK: usize = 1 << 30;

const ALLOCATION: Allocation = Allocation {
    what: "the count of the colorings that a symmetry fixes",
    advice: "give fewer conditions or colors",
};

/// The number of ways to reach each state. For draws it is sorted, so that they depend on the seed alone.
type Layer = Vec<(Vec<u32>, BigUint)>;

/// The entries of a stage that are above 0, by their places.
type Taken = Vec<(usize, u32)>;

#[derive(Debug)]
pub(crate) struct Fillings {
    pub(crate) count: BigUint,
    accounts: Vec<Account>,
    kinds: usize,
    /// For draws: every stage, with the layer before it. Each list is for kinds that share no account with the others.
    histories: Vec<Vec<(Stage, Layer)>>,
}

/// What a count may take, and what it keeps.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) work: usize,
    pub(crate) for_draws: bool,
}

impl Fillings {
    pub(crate) fn new(kinds: &[Kind<'_>], accounts: &[Account], effort: Effort) -> Result<Self> {
        let mut is_met = Vec::from_iter(accounts.iter().map(|own| own.budget <= own.slack));
        kinds
            .iter()
            .filter(|kind| kind.count > 0)
            .flat_map(|kind| kind.accounts())
            .for_each(|account| is_met[account] = true);
        let is_possible =
            !is_met.contains(&false) && kinds.iter().all(|kind| !kind.choices.pairs().is_empty());
        let mut fillings = Self {
            count: u8::from(is_possible).into(),
            accounts: accounts.to_vec(),
            kinds: kinds.len(),
            histories: Vec::new(),
        };
        for chosen in stages::independent(kinds, accounts.len()) {
            if fillings.count == BigUint::ZERO {
                break;
            }
            let count = fillings.count_of(kinds, &chosen, effort)?;
            fillings.count *= count;
        }
        Ok(fillings)
    }

    /// Goes by color or by cycle, whichever promises fewer states, and tries the other if that fails.
    fn count_of(
        &mut self,
        kinds: &[Kind<'_>],
        chosen: &[usize],
        effort: Effort,
    ) -> Result<BigUint> {
        let accounts = self.accounts.clone();
        let plain = chosen.iter().copied().filter(|&number| kinds[number].is_plain());
        let last = plain.clone().max_by_key(|&number| kinds[number].count);
        let by_cycle = |this: &mut Self| {
            let singles = chosen.iter().filter(|&&number| Some(number) != last);
            let entries =
                singles.map(|&at| kinds[at].count as usize * kinds[at].choices.pairs().len());
            ALLOCATION.check(entries.sum::<usize>() * 256)?;
            this.pass(stages::by_cycle(kinds, chosen, last, &accounts), effort)
        };
        if plain.count() < chosen.len() {
            return by_cycle(self);
        }
        let by_color =
            |this: &mut Self| this.pass(stages::by_color(kinds, chosen, &accounts), effort);
        let [color_steps, cycle_steps] = steps(kinds, chosen, last, &accounts);
        match color_steps <= cycle_steps {
            true => by_color(self).or_else(|_| by_cycle(self)),
            false => by_cycle(self).or_else(|_| by_color(self)),
        }
    }

    /// The number of ways through all `stages`.
    fn pass(&mut self, stages: Vec<Stage>, effort: Effort) -> Result<BigUint> {
        let budgets = self.accounts.iter().map(|own| own.budget).collect();
        let mut layer = Layer::from([(budgets, 1u8.into())]);
        let (mut history, mut work, mut bytes, mut last_bytes) = (Vec::new(), 0, 0, 0);
        for stage in stages {
            let (mut next, bytes_before) = (FastMap::<Vec<u32>, BigUint>::default(), bytes);
            next.reserve(layer.len());
            let (mut all, mut weigher) = (Ways::new(&stage, &self.accounts), Weigher::new(&stage));
            for (state, ways) in &layer {
                weigher.start(state, ways);
                all.for_each(state, &mut |taken, after| {
                    work += 8 * (state.len() + 16) + std::mem::take(&mut weigher.work);
                    if work > effort.work {
                        return Err(Error::too_large(
                            "the number of steps in the count for one symmetry",
                            Limit::new(effort.work, "give fewer conditions, or count by sieving"),
                        ));
                    }
                    let Some(after) = after else { return Ok(()) };
                    let ways = weigher.ways(taken);
                    if let Some(sum) = next.get_mut(after) {
                        *sum += ways;
                        return Ok(());
                    }
                    ALLOCATION.add(&mut bytes, 224 + 4 * after.len() + 2 * ways.heap_bytes())?;
                    next.insert(after.to_vec(), ways.clone());
                    Ok(())
                })?;
            }
            let before = std::mem::replace(&mut layer, next.into_iter().collect());
            if effort.for_draws {
                sorting::sort_by(&mut layer, Ord::cmp);
                history.push((stage, before));
            } else {
                let own_bytes = bytes - bytes_before;
                bytes -= std::mem::replace(&mut last_bytes, own_bytes);
            }
        }
        // All the ways end in one state, where nothing is left.
        let (end, count) = layer.into_iter().next().unwrap_or_default();
        if effort.for_draws {
            history.push((Stage::default(), Layer::from([(end, BigUint::ZERO)])));
            self.histories.push(history);
        }
        Ok(count)
    }

    /// For each kind, the colors of its cycles in a uniformly drawn filling. It goes back through the stages.
    pub(crate) fn draw(&self, random: &mut Random) -> Option<Vec<Vec<u16>>> {
        (self.count > BigUint::ZERO).then_some(())?;
        let mut colors = vec![Vec::new(); self.kinds];
        for history in &self.histories {
            let ((_, end), history) = history.split_last()?;
            let mut target = &end.first()?.0;
            for (stage, layer) in history.iter().rev() {
                let taken;
                (target, taken) = self.way_to(target, stage, layer, random)?;
                for (place, count) in taken {
                    let entry = &stage.entries[place];
                    let any = |_| entry.colors[random.index(entry.colors.len())];
                    colors[entry.kind].extend((0..count).map(any));
                }
            }
        }
        for own in &mut colors {
            (1..own.len()).for_each(|last| own.swap(last, random.index(last + 1)));
        }
        Some(colors)
    }

    /// A state of `layer` and the entries that lead from it to `target`, with a chance in proportion to their ways.
    fn way_to<'a>(
        &self,
        target: &[u32],
        stage: &Stage,
        layer: &'a Layer,
        random: &mut Random,
    ) -> Option<(&'a Vec<u32>, Taken)> {
        let (mut all, mut found) = (Ways::new(stage, &self.accounts), Vec::new());
        for (place, (state, _)) in layer.iter().enumerate() {
            let mut collect = |taken: &[(usize, u32)], after: Option<&[u32]>| {
                found.extend((after == Some(target)).then(|| (place, taken.to_vec())));
                Ok(())
            };
            all.for_each(state, &mut collect).ok()?;
        }
        let mut chosen = 0;
        if found.len() > 1 {
            let (mut weigher, mut weights) = (Weigher::new(stage), Vec::new());
            for same in found.chunk_by(|a, b| a.0 == b.0) {
                let (state, ways) = &layer[same[0].0];
                weigher.start(state, ways);
                weights.extend(same.iter().map(|(_, taken)| weigher.ways(taken).clone()));
            }
            chosen = random.weighted(&weights)?;
        }
        let (place, taken) = found.into_iter().nth(chosen)?;
        Some((&layer[place].0, taken))
    }
}

/// A rough measure of what a count takes, by which to try the hardest first.
pub(crate) fn difficulty(kinds: &[Kind<'_>], accounts: &[Account]) -> f64 {
    let all = Vec::from_iter(0..kinds.len());
    let last = all.iter().copied().max_by_key(|&number| kinds[number].count);
    let [color_steps, cycle_steps] = steps(kinds, &all, last, accounts);
    color_steps.min(cycle_steps)
}

/// About the steps by color and by cycle. What the `last` kind, or the largest budget, has left follows from the rest.
fn steps(
    kinds: &[Kind<'_>],
    chosen: &[usize],
    last: Option<usize>,
    accounts: &[Account],
) -> [f64; 2] {
    let others = chosen.iter().filter(|&&number| Some(number) != last);
    let counts = others.map(|&number| f64::from(kinds[number].count));
    let (rows, cycles) =
        (counts.clone().map(|count| count + 1.0).product::<f64>(), counts.sum::<f64>());
    let colors =
        chosen.iter().map(|&number| kinds[number].choices.pairs().len()).max().unwrap_or(0);

    let mut charged = Vec::from_iter(chosen.iter().flat_map(|&number| kinds[number].accounts()));
    sorting::sort_by_key(&mut charged, |&account| (accounts[account].budget, account));
    charged.dedup();
    if charged.len() >= colors {
        charged.pop();
    }
    let values = |&account: &usize| f64::from(accounts[account].budget.max(1)).min(cycles) + 1.0;
    let budgets: f64 = charged.iter().map(values).product();
    [if colors > 2 { rows * rows } else { rows }, budgets * (cycles + 1.0)]
}
