//! The walk from one survivor over a bitmap.
//!
//! A *pass* closes the members under one generator: from each, it repeats the move until it meets an
//! element that has been visited. One pass per generator is the layered walk of the paper's (7) and
//! (8). The full closure goes round the generators until no pass has a member left to start from.
//! Both keep the members in one list, eight bytes each, and can pause anywhere.
//!
//! A large bitmap makes every visit a cache miss. So where a symmetry has short cycles that seldom
//! meet, a pass lists whole cycles without looking, fetching their words as it goes, and visits them
//! afterwards.

use std::cell::Cell;

use super::visited::Visited;
use crate::base::error::{Error, Result};
use crate::base::rank_arithmetic::RankArithmetic;
use crate::core::engines::moves::{leaves_set, neighbor};
use crate::core::engines::orbit::{ALLOCATION, Orbit};
use crate::core::sets::finite_set::{FiniteSet, Rank};
use crate::core::sieve::kind::{Meaning, Sealed};
use crate::core::sieve::{Element, Sieve};

/// The most members that a pass starts from, and the most that it adds, before it pauses.
const BATCH: usize = 1024;

/// The longest cycle that is listed without looking.
const SHORT: usize = 64;

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    /// How many members the generator has been applied to.
    done: usize,
    /// The moves wasted by listing its cycles without looking, less those that were of use. While
    /// this is positive it is not tried, and each pass pays off a little.
    debt: isize,
}

#[derive(Debug, Default)]
pub(crate) struct Walk {
    /// The first `found` entries are the members. The rest is room, so that adding one is a store.
    room: Vec<u64>,
    found: usize,
    records: Vec<Record>,
    /// Whether every generator has had a pass. Most moves then lead to known members.
    is_repeating: bool,
    /// Whether to go on to the full closure even if the sieve is layered, and what one round found.
    pub(crate) is_thorough: bool,
    pub(crate) after_one_round: usize,
    /// The generator of the current pass, and how many members there were when that began.
    generator: usize,
    starts: usize,
    /// The member at which the pass paused while it was repeating its move.
    paused_at: Option<u64>,
    /// Zero if the moves balance: see [`crate::core::engines::orbit`].
    balance: u64,
}

impl Walk {
    pub(crate) fn new(generators: usize) -> Self {
        Self {
            room: vec![0; 2 * BATCH],
            records: vec![Record::default(); generators],
            ..Self::default()
        }
    }

    #[inline]
    pub(crate) fn members(&self) -> &[u64] {
        &self.room[..self.found]
    }

    #[inline]
    pub(crate) fn start(&mut self, seed: u64, visited: &mut (impl Visited + ?Sized)) {
        self.room[0] = seed;
        (self.found, self.generator, self.starts, self.balance) = (1, 0, 1, 0);
        (self.is_repeating, self.after_one_round) = (false, 1);
        visited.insert(seed);
    }

    /// Walks on, and tells whether everything within reach has been visited.
    #[inline(always)]
    pub(crate) fn resume<S: Sieve>(
        &mut self,
        sieve: &S,
        seed: &Element<S>,
        size: u64,
        visited: &mut (impl Visited + ?Sized),
        budget: &mut usize,
    ) -> Result<bool> {
        let count = sieve.generator_count();
        while self.generator < count
            && (self.records[self.generator].done < self.starts || self.paused_at.is_some())
        {
            if *budget == 0 {
                return Ok(false);
            }
            if self.room.len() < self.found + BATCH {
                ALLOCATION.reserve(&mut self.room, BATCH)?;
                self.room.resize(self.room.len() + BATCH, 0);
            }
            visited.make_room(&self.room[..self.found], BATCH)?;
            // With its number known, a generator's code is compiled into the loop by itself.
            let moves = match self.generator {
                0 => self.pass(sieve, 0, seed, size, visited)?,
                1 => self.pass(sieve, 1, seed, size, visited)?,
                generator => self.pass(sieve, generator, seed, size, visited)?,
            };
            *budget = budget.saturating_sub(moves);
            if self.paused_at.is_none() && self.records[self.generator].done == self.starts {
                // What the pass added has met its generator already.
                (self.records[self.generator].done, self.starts) = (self.found, self.found);
                self.generator += 1;
                if self.generator == count && (self.is_thorough || !sieve.is_layered()) {
                    self.after_one_round =
                        if self.is_repeating { self.after_one_round } else { self.found };
                    (self.generator, self.is_repeating) = (0, true);
                }
            }
        }
        self.records.iter_mut().for_each(|record| record.done = 0);
        Ok(true)
    }

    /// Goes on with the current pass, and returns the number of moves made.
    #[inline(always)]
    fn pass<S: Sieve>(
        &mut self,
        sieve: &S,
        generator: usize,
        seed: &Element<S>,
        size: u64,
        visited: &mut (impl Visited + ?Sized),
    ) -> Result<usize> {
        let record = &mut self.records[generator];
        if S::Kind::MEANING == Meaning::Symmetries && !self.is_repeating && self.paused_at.is_none()
        {
            if record.debt <= 0 {
                return self.by_cycles(sieve, generator, size, visited);
            }
            record.debt -= 1;
        }
        self.by_steps(sieve, generator, seed, size, visited)
    }

    /// Closed cycles balance, and whatever is amiss leaves one unclosed, for the careful way to find.
    #[inline(always)]
    fn by_cycles<S: Sieve>(
        &mut self,
        sieve: &S,
        generator: usize,
        size: u64,
        visited: &mut (impl Visited + ?Sized),
    ) -> Result<usize> {
        let record = &mut self.records[generator];
        let (members, room) = self.room.split_at_mut(self.found);
        let (mut started, mut listed) = (0, 0);
        'starts: for &start in &members[record.done..self.starts.min(record.done + BATCH)] {
            let Some(cycle) = room[..BATCH][listed..].first_chunk_mut::<SHORT>() else { break };
            let mut element = start.element(sieve.set())?;
            for (length, slot) in cycle.iter_mut().enumerate() {
                if !sieve.next_in_place(generator, &mut element) {
                    break;
                }
                let Some(rank) = sieve.set().rank(&element).filter(|&rank| rank < size) else {
                    break;
                };
                if rank == start {
                    (started, listed) = (started + 1, listed + length);
                    continue 'starts;
                }
                if !visited.expect(rank) {
                    break;
                }
                *slot = rank;
            }
            record.debt = 16 * BATCH as isize;
            break;
        }
        let cycles = Cell::from_mut(&mut room[..listed]).as_slice_of_cells();
        let mut added = 0;
        for rank in cycles.iter().map(Cell::get) {
            if visited.insert(rank) {
                cycles[added].set(rank);
                added += 1;
            }
        }
        record.debt = (record.debt + listed as isize - 2 * added as isize).max(-(BATCH as isize));
        record.done += started;
        self.found += added;
        Ok(started + listed)
    }

    #[inline(always)]
    fn by_steps<S: Sieve>(
        &mut self,
        sieve: &S,
        generator: usize,
        seed: &Element<S>,
        size: u64,
        visited: &mut (impl Visited + ?Sized),
    ) -> Result<usize> {
        let symmetric = S::Kind::MEANING == Meaning::Symmetries;
        let (members, room) = self.room.split_at_mut(self.found);
        let (first, room) = (self.records[generator].done, &mut room[..BATCH]);
        let paused_at = self.paused_at.take();
        let starts = match &paused_at {
            Some(member) => std::slice::from_ref(member),
            None => &members[first..self.starts.min(first + BATCH)],
        };
        let (mut started, mut added, mut balance) = (0, 0, self.balance);
        while let Some(&start) = starts.get(started).filter(|_| added < BATCH) {
            started += 1;
            let (mut element, mut rank) = (start.element(sieve.set())?, start);
            while match symmetric {
                true => sieve.next_in_place(generator, &mut element),
                false => {
                    sieve.next(generator, seed, &element).map(|image| element = image).is_some()
                }
            } {
                rank = match sieve.set().rank(&element) {
                    Some(rank) if rank < size => rank,
                    Some(rank) => return Err(Error::broken_set(rank)),
                    None if symmetric => {
                        return Err(leaves_set(
                            sieve.set(),
                            generator,
                            rank.element(sieve.set())?,
                            element,
                        ));
                    }
                    None => break,
                };
                if !visited.insert(rank) {
                    break;
                }
                room[added] = rank;
                added += 1;
                if added == BATCH {
                    self.paused_at = Some(rank);
                    break;
                }
            }
            // The hashes of the elements in between cancel.
            if symmetric && rank != start {
                balance =
                    balance.wrapping_add(rank.fingerprint().wrapping_sub(start.fingerprint()));
            }
        }
        self.records[generator].done += if paused_at.is_some() { 0 } else { started };
        (self.found, self.balance) = (self.found + added, balance);
        Ok(started + added)
    }

    /// Looks for proof, in a finished walk, that the moves are not the symmetries that they claim.
    #[inline]
    pub(crate) fn verify<S: Sieve>(
        &self,
        sieve: &S,
        visited: &(impl Visited + ?Sized),
    ) -> Result<()> {
        let mut suspect = self.balance != 0;
        if sieve.is_layered() && !self.is_thorough {
            // The last member has met the last generator only. The others must not lead away either.
            let last = self.room[self.found - 1].element(sieve.set())?;
            for generator in 0..sieve.generator_count().saturating_sub(1) {
                suspect |= neighbor::<S, u64>(sieve, generator, &last)?
                    .is_some_and(|image| !visited.has(image));
            }
        }
        if suspect { self.verify_exactly(sieve) } else { Ok(()) }
    }

    #[cold]
    fn verify_exactly<S: Sieve>(&self, sieve: &S) -> Result<()> {
        let seed = self.room[0];
        if Orbit::of(sieve, seed)?.members.len() == self.found {
            return Ok(());
        }
        if !sieve.is_layered() {
            // The seed's class is sound, so an earlier one reached into it: a rank stands for two.
            return Err(Error::broken_set(seed));
        }
        Err(Error::NotLayered { element: format!("{:?}", seed.element(sieve.set())?) })
    }
}
