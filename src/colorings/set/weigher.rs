//! The ways to give the cycles of a [stage](super::stages) to its entries: a product of multinomial coefficients.
//!
//! Each is found from the one before. If an entry has 2 cycles and 5 are left in its row, giving it a third multiplies the
//! ways by 5/3. So no two long numbers are multiplied.

use num_bigint::BigUint;

use super::stages::Stage;

pub(super) struct Weigher<'a> {
    stage: &'a Stage,
    value: BigUint,
    /// A fraction that `value` is still to be multiplied by.
    pending: (u64, u64),
    /// What the entries have taken, and what that leaves of the state.
    taken: Vec<(usize, u32)>,
    left: Vec<u32>,
    ways: BigUint,
    /// The words that were computed.
    pub(super) work: usize,
}

impl<'a> Weigher<'a> {
    pub(super) fn new(stage: &'a Stage) -> Self {
        let (value, taken, left, ways) = Default::default();
        Self { stage, value, pending: (1, 1), taken, left, ways, work: 0 }
    }

    /// Begins at a state, which is reached in so many `ways`.
    pub(super) fn start(&mut self, state: &[u32], ways: &BigUint) {
        self.stage.open(state, &mut self.left);
        self.value.clone_from(ways);
        self.taken.clear();
    }

    /// The ways to the state after the entries at these places have taken so many cycles.
    pub(super) fn ways(&mut self, taken: &[(usize, u32)]) -> &BigUint {
        let is_only_way = |&(place, _): &(usize, u32)| self.stage.entries[place].colors.len() == 1;
        if self.stage.is_single() && self.taken.is_empty() && taken.iter().all(is_only_way) {
            self.work += self.value.bits() as usize / 64;
            return &self.value;
        }
        let entries = &self.stage.entries;
        let count_in = |list: &[(usize, u32)], place: usize| {
            list.binary_search_by_key(&place, |&(own, _)| own).map_or(0, |at| list[at].1)
        };
        let mut before = std::mem::take(&mut self.taken);
        // Cycles are given back first, so that no row runs short.
        for &(place, count) in &before {
            let (row, colors) = (entries[place].row, entries[place].colors.len() as u64);
            for own in (count_in(taken, place) + 1..=count).rev() {
                self.left[row] += 1;
                self.scale(own.into(), u64::from(self.left[row]) * colors);
            }
        }
        let free = taken.iter().filter(|&&(place, _)| !entries[place].ends_row);
        for &(place, count) in free.clone() {
            let (row, colors) = (entries[place].row, entries[place].colors.len() as u64);
            for own in count_in(&before, place) + 1..=count {
                self.scale(u64::from(self.left[row]) * colors, own.into());
                self.left[row] -= 1;
            }
        }
        before.clear();
        before.extend(free);
        self.taken = before;
        self.settle();
        self.ways.clone_from(&self.value);
        for &(place, count) in taken {
            if entries[place].ends_row && entries[place].colors.len() > 1 {
                self.ways *= BigUint::from(entries[place].colors.len()).pow(count);
                self.work += (self.ways.bits() as usize / 128).pow(2);
            }
        }
        &self.ways
    }

    fn scale(&mut self, times: u64, over: u64) {
        match (self.pending.0.checked_mul(times), self.pending.1.checked_mul(over)) {
            (Some(times), Some(over)) => self.pending = (times, over),
            _ => {
                self.settle();
                self.pending = (times, over);
            }
        }
    }

    fn settle(&mut self) {
        let (times, over) = std::mem::replace(&mut self.pending, (1, 1));
        self.work += self.value.bits() as usize / 64;
        self.value *= times;
        if over > 1 {
            self.value /= over;
        }
    }
}
