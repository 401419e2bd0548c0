//! The order in which [cycles are filled](super::fillings), and the ways to make one stage.
//!
//! Think of a table with a row for each kind of cycle, and a column for each color. An *entry* says how many
//! cycles of its row get its color. A *stage* decides some entries, and its *state* is what is left of each budget
//! and of each row. The last entry of a row, or of a budget, has no choice: it takes what is left.

use super::condition::Account;
use crate::base::error::Result;
use crate::base::sorted_map::SortedMap;
use crate::base::sorting;
use crate::groups::points::orbits;

/// Accounts in ascending order, each with an amount above 0.
pub(crate) type Cost = Vec<(usize, u64)>;

/// The colors that the first site of a cycle may have, by what the whole cycle then costs.
pub(crate) type Choices = SortedMap<Cost, Vec<u16>>;

/// Some cycles with the same choices.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kind<'a> {
    pub(crate) choices: &'a Choices,
    pub(crate) count: u32,
}

impl Kind<'_> {
    /// Whether each choice has an account of its own, as under a content. One may be free.
    pub(super) fn is_plain(self) -> bool {
        self.choices.keys().map(|cost| column(cost)).is_sorted_by(|a, b| a < b)
    }

    pub(super) fn accounts(self) -> impl Iterator<Item = usize> {
        self.choices.keys().flatten().map(|&(account, _)| account)
    }
}

fn column(cost: &[(usize, u64)]) -> Option<usize> {
    cost.first().map(|&(account, _)| account)
}

/// The numbers of the kinds, in the smallest sets that share no account.
pub(super) fn independent(kinds: &[Kind<'_>], accounts: usize) -> Vec<Vec<usize>> {
    // The points are the kinds and then the accounts.
    let mut neighbors = vec![Vec::new(); kinds.len() + accounts];
    for (number, kind) in kinds.iter().enumerate() {
        for account in kind.accounts() {
            neighbors[number].push(kinds.len() + account);
            neighbors[kinds.len() + account].push(number);
        }
    }
    let mut sets = orbits(neighbors.len(), |point| neighbors[point].iter().copied());
    sets.iter_mut().for_each(|set| set.retain(|&point| point < kinds.len()));
    sets.retain(|set| !set.is_empty());
    sets
}

#[derive(Debug)]
pub(super) struct Entry {
    pub(super) kind: usize,
    /// Where the state has what is left of its row.
    pub(super) row: usize,
    pub(super) colors: Vec<u16>,
    cost: Cost,
    pub(super) ends_row: bool,
    /// An account that no later entry charges, and the amount.
    ends_account: Option<(usize, u64)>,
}

#[derive(Debug, Default)]
pub(super) struct Stage {
    /// The rows that begin here, with their numbers of cycles.
    opens: Vec<(usize, u32)>,
    pub(super) entries: Vec<Entry>,
    /// The accounts that no later stage charges.
    settles: Vec<usize>,
}

/// The entries of one kind, whose row is at this place in the state.
fn entries(number: usize, kind: Kind<'_>, row: usize) -> impl Iterator<Item = Entry> {
    kind.choices.pairs().iter().map(move |(cost, colors)| Entry {
        kind: number,
        row,
        colors: colors.clone(),
        cost: cost.clone(),
        ends_row: false,
        ends_account: None,
    })
}

/// A stage for each color. The states are few if the kinds are, however many colors there are.
pub(super) fn by_color(kinds: &[Kind<'_>], chosen: &[usize], accounts: &[Account]) -> Vec<Stage> {
    let mut chosen = chosen.to_vec();
    sorting::sort_by_key(&mut chosen, |&number| kinds[number].count);
    let (mut columns, mut opens) = (SortedMap::<usize, Stage>::new(), Vec::new());
    for (row, &number) in (accounts.len()..).zip(&chosen) {
        opens.push((row, kinds[number].count));
        for entry in entries(number, kinds[number], row) {
            let column = column(&entry.cost).unwrap_or(usize::MAX);
            columns.entry(column).entries.push(entry);
        }
    }
    let mut stages = Vec::from_iter(columns.into_pairs().into_iter().map(|(_, stage)| stage));
    stages[0].opens = opens;
    with_ends(stages, accounts)
}

/// A stage for each cycle, but one for all those of the `last` kind. The states are few if the accounts are.
pub(super) fn by_cycle(
    kinds: &[Kind<'_>],
    chosen: &[usize],
    last: Option<usize>,
    accounts: &[Account],
) -> Vec<Stage> {
    let row = accounts.len();
    let stage = |number: usize, count: u32| Stage {
        opens: vec![(row, count)],
        entries: entries(number, kinds[number], row).collect(),
        settles: Vec::new(),
    };
    let mut stages = Vec::new();
    for &number in chosen.iter().filter(|&&number| Some(number) != last) {
        stages.extend((0..kinds[number].count).map(|_| stage(number, 1)));
    }
    if let Some(number) = last {
        let mut all = stage(number, kinds[number].count);
        sorting::sort_by_key(&mut all.entries, |entry| entry.cost.is_empty());
        stages.push(all);
    }
    with_ends(stages, accounts)
}

/// Marks the last entry of each row and of each account.
fn with_ends(mut stages: Vec<Stage>, accounts: &[Account]) -> Vec<Stage> {
    let (mut is_charged, mut later_rows) = (vec![false; accounts.len()], Vec::new());
    for stage in stages.iter_mut().rev() {
        for entry in stage.entries.iter_mut().rev() {
            entry.ends_row = !later_rows.contains(&entry.row);
            later_rows.extend(entry.ends_row.then_some(entry.row));
            for &(account, amount) in &entry.cost {
                if !std::mem::replace(&mut is_charged[account], true) {
                    stage.settles.push(account);
                    if accounts[account].modulus.is_none() {
                        entry.ends_account = Some((account, amount));
                    }
                }
            }
        }
        later_rows.retain(|row| stage.opens.iter().all(|(opened, _)| opened != row));
    }
    stages
}

/// Is told the entries of a stage that are above 0, by their places, and the state after them. That is `None` at a dead end.
pub(super) type Visit<'a> = dyn FnMut(&[(usize, u32)], Option<&[u32]>) -> Result<()> + 'a;

impl Stage {
    /// Whether it colors just one cycle.
    pub(super) fn is_single(&self) -> bool {
        matches!(self.opens[..], [(_, 1)]) && self.entries.last().is_some_and(|last| last.ends_row)
    }

    /// Sets `opened` to `state` with the rows that begin here.
    pub(super) fn open(&self, state: &[u32], opened: &mut Vec<u32>) {
        state.clone_into(opened);
        for &(row, count) in &self.opens {
            opened.resize(opened.len().max(row + 1), 0);
            opened[row] = count;
        }
    }
}

/// The ways to decide the entries of a stage.
pub(super) struct Ways<'a> {
    stage: &'a Stage,
    accounts: &'a [Account],
    state: Vec<u32>,
    taken: Vec<(usize, u32)>,
    settled: Vec<u32>,
}

impl<'a> Ways<'a> {
    pub(super) fn new(stage: &'a Stage, accounts: &'a [Account]) -> Self {
        Self { stage, accounts, state: Vec::new(), taken: Vec::new(), settled: Vec::new() }
    }

    pub(super) fn for_each(&mut self, state: &[u32], visit: &mut Visit<'_>) -> Result<()> {
        self.stage.open(state, &mut self.state);
        self.from(0, visit)
    }

    /// Decides the entries from `first` on. Each turn of the loop leaves one more of them at 0.
    fn from(&mut self, first: usize, visit: &mut Visit<'_>) -> Result<()> {
        let has_cycles = self.state[self.accounts.len()..].iter().any(|&left| left > 0);
        for (place, entry) in self.stage.entries.iter().enumerate().skip(first) {
            if !has_cycles {
                break;
            }
            let (least, most) = self.bounds(entry);
            for count in least.max(1)..=most {
                self.charge(entry, count, Account::spend);
                self.state[entry.row] -= count;
                self.taken.push((place, count));
                self.from(place + 1, visit)?;
                self.taken.pop();
                self.state[entry.row] += count;
                self.charge(entry, count, Account::refund);
            }
            if least > 0 {
                return visit(&self.taken, None);
            }
        }
        self.settled.clone_from(&self.state);
        let is_met = self.stage.settles.iter().all(|&account| {
            std::mem::take(&mut self.settled[account]) <= self.accounts[account].slack
        });
        visit(&self.taken, is_met.then_some(&self.settled))
    }

    /// The fewest and the most cycles that `entry` can take.
    fn bounds(&self, entry: &Entry) -> (u32, u32) {
        let left = self.state[entry.row];
        let mut most = left;
        for &(account, amount) in &entry.cost {
            if self.accounts[account].modulus.is_none() {
                let budget = u64::from(self.state[account]);
                if budget < amount * u64::from(most) {
                    most = (budget / amount) as u32;
                }
            }
        }
        let needed = entry.ends_account.map_or(0, |(account, amount)| {
            let unspent = self.state[account].saturating_sub(self.accounts[account].slack);
            u64::from(unspent).div_ceil(amount) as u32
        });
        (if entry.ends_row { needed.max(left) } else { needed }, most)
    }

    /// `count` is within the [bounds](Self::bounds), so no budget runs out.
    fn charge(&mut self, entry: &Entry, count: u32, change: fn(Account, u32, u64) -> Option<u32>) {
        for &(account, amount) in &entry.cost {
            let left = &mut self.state[account];
            *left = change(self.accounts[account], *left, amount * u64::from(count)).unwrap_or(0);
        }
    }
}
