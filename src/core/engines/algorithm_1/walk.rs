//! The walk from one survivor over a bitmap.
//!
//! A *pass* closes the members under one generator: from each, it repeats the move until it meets an
//! element that has been visited. One pass per generator is the layered walk of the paper's (7) and
//! (8), and going round the generators until no pass adds a member gives the full closure. A breadth-first
//! search gives that too, with only one `unrank` a member. All keep the members in one list, eight
//! bytes each, and can pause anywhere.

use super::visited::Visited;
use crate::base::error::{Error, Result};
use crate::base::rank_arithmetic::RankArithmetic;
use crate::core::engines::moves::leaves_set;
use crate::core::engines::orbit::{ALLOCATION, Graph, Orbit};
use crate::core::sets::finite_set::{FiniteSet, Rank};
use crate::core::sieve::kind::{Meaning, Sealed};
use crate::core::sieve::{Element, Sieve};

/// The most members that a pass starts from, and the most that it adds, before it pauses.
const BATCH: usize = 1024;

/// Whether an element fits a word, and so costs next to nothing to unrank.
pub(super) const fn is_small<S: Sieve>() -> bool {
    size_of::<Element<S>>() <= 8
}

/// Whether a breadth-first search beats the passes, if there are several moves.
pub(super) const fn searches<S: Sieve>() -> bool {
    !is_small::<S>() || !matches!(S::Kind::MEANING, Meaning::Symmetries)
}

#[derive(Debug, Default)]
pub(super) struct Walk {
    /// The first `found` entries are the members. The rest is room, so that adding one is a store.
    room: Vec<u64>,
    found: usize,
    /// How many members each generator has been applied to.
    done: Vec<usize>,

    /// Whether to go on to the full closure even if the sieve is layered, and what one round found.
    is_thorough: bool,
    after_one_round: Option<usize>,
    /// How many members the breadth-first search has left behind, if this is one.
    searched: Option<usize>,
    /// The generator of the current pass, and how many members there were when that began.
    generator: usize,
    starts: usize,
    /// The member at which the pass paused while it was repeating its move.
    paused_at: Option<u64>,
    /// Zero if the moves balance: see [`crate::core::engines::orbit`].
    balance: u64,
}

impl Walk {
    pub(super) fn new(generators: usize, is_thorough: bool) -> Self {
        Self { room: vec![0; 2 * BATCH], done: vec![0; generators], is_thorough, ..Self::default() }
    }

    #[inline]
    pub(super) fn members(&self) -> &[u64] {
        &self.room[..self.found]
    }

    #[inline(always)]
    pub(super) fn start(&mut self, seed: u64, by_passes: bool, visited: &mut Visited<'_>) {
        self.searched = (!by_passes).then_some(0);
        self.room[0] = seed;
        self.found = 1;
        self.generator = 0;
        self.starts = 1;
        self.balance = 0;
        self.paused_at = None;
        self.after_one_round = None;
        if by_passes {
            self.done.iter_mut().for_each(|done| *done = 0);
        }
        visited.insert(seed);
    }

    /// Walks on, and tells whether everything within reach has been visited.
    #[inline(always)]
    pub(super) fn resume<S: Sieve>(
        &mut self,
        sieve: &S,
        seed: &Element<S>,
        size: u64,
        visited: &mut Visited<'_>,
        budget: &mut usize,
    ) -> Result<bool> {
        let count = sieve.generator_count();
        while const { searches::<S>() }
            && let Some(searched) = self.searched
        {
            if searched == self.found || *budget == 0 {
                return Ok(searched == self.found);
            }
            self.make_room(count, visited)?;
            match self.search(sieve, searched, seed, size, visited) {
                Some(moves) => *budget = budget.saturating_sub(moves),
                // Of several faults, the one to report is the first that the passes meet.
                None => {
                    visited.clear(self.members());
                    self.start(self.room[0], true, visited);
                }
            }
        }
        while self.generator < count
            && (self.done[self.generator] < self.starts || self.paused_at.is_some())
        {
            if *budget == 0 {
                return Ok(false);
            }
            self.make_room(0, visited)?;
            // With its number known, a cheap generator's code is compiled into the loop by itself.
            let moves = match self.generator {
                0 if const { !searches::<S>() } => self.pass(sieve, 0, seed, size, visited)?,
                1 if const { !searches::<S>() } => self.pass(sieve, 1, seed, size, visited)?,
                generator => self.pass(sieve, generator, seed, size, visited)?,
            };
            *budget = budget.saturating_sub(moves);
            if self.paused_at.is_none() && self.done[self.generator] == self.starts {
                // What the pass added has met its generator already.
                (self.done[self.generator], self.starts) = (self.found, self.found);
                self.generator += 1;
                if self.generator == count && (self.is_thorough || !sieve.is_layered()) {
                    self.after_one_round.get_or_insert(self.found);
                    self.generator = 0;
                }
            }
        }

        Ok(true)
    }

    /// Makes room for a batch of members and some `more`.
    #[inline]
    fn make_room(&mut self, more: usize, visited: &mut Visited<'_>) -> Result<()> {
        let more = BATCH + more;
        if self.room.len() < self.found + more {
            ALLOCATION.reserve(&mut self.room, more)?;
            self.room.resize(self.room.len() + more, 0);
        }
        visited.make_room(&self.room[..self.found], more)
    }

    /// Makes all the moves from some members, from number `first` on, and returns their number. `None` means a fault.
    #[inline(always)]
    fn search<S: Sieve>(
        &mut self,
        sieve: &S,
        first: usize,
        seed: &Element<S>,
        size: u64,
        visited: &mut Visited<'_>,
    ) -> Option<usize> {
        let (set, count, is_symmetric) =
            (sieve.set(), sieve.generator_count(), S::Kind::MEANING == Meaning::Symmetries);
        let (mut next, mut found, mut balance, mut image) =
            (first, self.found, self.balance, seed.clone());
        let (end, room) = (first + BATCH.div_ceil(count), &mut self.room[..]);
        let is_sound = 'search: loop {
            if next == found.min(end) {
                break true;
            }
            let start = room[next];
            let Some(element) = set.unrank(start) else { break false };
            next += 1;
            for generator in 0..count {
                let applies = if is_symmetric {
                    image.clone_from(&element);
                    sieve.next_in_place(generator, &mut image)
                } else {
                    sieve.next(generator, seed, &element).map(|next| image = next).is_some()
                };
                match applies.then(|| set.rank(&image)) {
                    Some(Some(rank)) if rank < size => {
                        room[found] = rank;
                        found += usize::from(visited.insert(rank));
                        if is_symmetric {
                            balance = balance
                                .wrapping_add(rank.fingerprint().wrapping_sub(start.fingerprint()));
                        }
                    }
                    Some(rank) if is_symmetric || rank.is_some() => break 'search false,
                    _ => {}
                }
            }
        };
        (self.found, self.balance) = (found, balance);
        self.searched = Some(next);
        is_sound.then_some((next - first) * count)
    }

    /// Goes on with the current pass, and returns the number of moves made.
    #[inline(always)]
    fn pass<S: Sieve>(
        &mut self,
        sieve: &S,
        generator: usize,
        seed: &Element<S>,
        size: u64,
        visited: &mut Visited<'_>,
    ) -> Result<usize> {
        let symmetric = S::Kind::MEANING == Meaning::Symmetries;
        let (members, room) = self.room.split_at_mut(self.found);
        let (first, room) = (self.done[generator], &mut room[..BATCH]);
        let paused_at = self.paused_at.take();
        let starts = match &paused_at {
            Some(member) => std::slice::from_ref(member),
            None => &members[first..self.starts.min(first + BATCH)],
        };
        let (mut started, mut added, mut balance) = (0, 0, self.balance);
        while let Some(&start) = starts.get(started).filter(|_| added < BATCH) {
            started += 1;
            let (mut element, mut rank) = (start.element(sieve.set())?, start);
            while match const { matches!(S::Kind::MEANING, Meaning::Symmetries) } {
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
                if !visited.insert_seldom(rank) {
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
        self.done[generator] += if paused_at.is_some() { 0 } else { started };
        (self.found, self.balance) = (self.found + added, balance);
        Ok(started + added)
    }

    /// Looks for proof, in a finished walk, that the moves are not the symmetries that they claim.
    #[inline]
    pub(super) fn verify(
        &self,
        graph: &dyn Graph<u64>,
        is_layered: bool,
        visited: &Visited<'_>,
    ) -> Result<()> {
        match is_layered {
            true => self.verify_layers(graph, visited),
            false if self.balance != 0 => self.verify_exactly(graph, false),
            false => Ok(()),
        }
    }

    fn verify_layers(&self, graph: &dyn Graph<u64>, visited: &Visited<'_>) -> Result<()> {
        let mut suspect = self.balance != 0;
        if !self.is_thorough {
            // The last member has met the last generator only. The others must not lead away either.
            let mut images = Vec::new();
            graph.moves_from(&self.room[self.found - 1], &mut images)?;
            suspect |= images.iter().any(|&(_, image)| !visited.has(image));
        }
        let needed_more = self.after_one_round.is_some_and(|found| found < self.found);
        if needed_more && self.members().iter().all(|&member| member >= self.room[0]) {
            return Err(Error::NotLayered { element: graph.text(&self.room[0])? });
        }
        if suspect { self.verify_exactly(graph, true) } else { Ok(()) }
    }

    #[cold]
    fn verify_exactly(&self, graph: &dyn Graph<u64>, is_layered: bool) -> Result<()> {
        let seed = self.room[0];
        match Orbit::of(graph, seed)?.members.len() == self.found {
            true => Ok(()),
            false if is_layered => Err(Error::NotLayered { element: graph.text(&seed)? }),
            // The seed's class is sound, so an earlier one reached into it: a rank stands for two.
            false => Err(Error::broken_set(seed)),
        }
    }
}
