//! Finding classes by replaying the [shape](super::shape) of an earlier one.
//!
//! A replay reads no bit and takes no branch that depends on an element. So it runs on the next few elements that are
//! not crossed out, a lane each, and the compiler can turn the user's moves into vector code. It unranks nothing.

use fearless_simd::Level;

use super::shape::Shape;
use crate::base::simd::dispatch;

use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::{Element, Sieve};

/// The most lanes, the most ranks that they hold together, and the most moves of a shape.
const MAX_LANES: usize = 64;
const MAX_RANKS: usize = 1 << 15;
const MAX_MOVES: usize = 1 << 17;

#[derive(Debug, Default)]
pub(crate) struct Replay {
    shape: Shape,
    /// The size of the last class that was tried as a shape.
    tried: usize,
    /// The ranks of the first member in all the lanes, then those of the second, and so on.
    ranks: Vec<u64>,
    lanes: usize,
    /// For each lane, 0 if it agreed with the shape.
    faults: Vec<u64>,
    /// How many lanes the next replay should have.
    pub(super) width: usize,
    narrowest: usize,
    /// The members that recent replays made, and those of them that were of use.
    made: usize,
    used: usize,
    /// How many members to find by walks before the next replay, and how long the next such rest will be.
    rest: usize,
    next_rest: usize,
}

impl Replay {
    #[inline]
    pub(super) fn is_ready(&self) -> bool {
        self.width > 0 && self.rest == 0
    }

    /// Notes a class that a walk has found, and tells whether it should become the shape.
    #[inline]
    pub(super) fn wants(&mut self, members: usize, generators: usize, size: u64) -> bool {
        self.rest = self.rest.saturating_sub(members);
        members >= 2 * self.tried.max(1)
            && members * generators <= MAX_MOVES
            && 8 * members as u64 <= size
    }

    /// Takes the `shape` of a class of so many `members`, if it has one. Small elements fit the lanes of a vector.
    pub(super) fn record(&mut self, shape: Option<Shape>, members: usize, are_small: bool) {
        self.tried = members;
        if let Some(shape) = shape {
            let narrowest = if are_small { 8 } else { 1 };
            *self = Self { shape, tried: members, width: narrowest, narrowest, ..Self::default() };
        }
    }

    /// Replays from `seeds`, with `slots` as room for the elements, and returns the number of moves.
    pub(super) fn run<S: Sieve>(
        &mut self,
        sieve: &S,
        size: u64,
        seeds: &[u64],
        slots: &mut Vec<Element<S>>,
    ) -> usize {
        self.begin(seeds);
        let set = sieve.set();
        for (lane, &seed) in seeds.iter().enumerate() {
            let Some(element) = set.unrank(seed).filter(|element| set.rank(element) == Some(seed))
            else {
                self.faults.fill(1);
                return 1;
            };
            if slots.len() < self.shape.slots * seeds.len() {
                slots.resize(self.shape.slots * seeds.len(), element.clone());
            }
            slots[lane] = element;
        }
        if dispatch!(Level::new(), _ => self.follow(sieve, size, slots)).is_none() {
            self.faults.fill(1);
        }
        self.shape.steps.len() * seeds.len()
    }

    fn begin(&mut self, seeds: &[u64]) {
        self.lanes = seeds.len();
        self.ranks.resize(self.shape.members * self.lanes, 0);
        self.ranks[..self.lanes].copy_from_slice(seeds);
        self.faults.clear();
        self.faults.resize(self.lanes, 0);
        self.made += self.ranks.len();
    }

    /// Gives up as soon as a move does not apply or leaves the set, since the next might then panic.
    #[inline(always)]
    fn follow<S: Sieve>(&mut self, sieve: &S, size: u64, slots: &mut [Element<S>]) -> Option<()> {
        let lanes = self.lanes;
        let block = |number: u32| number as usize * lanes..(number as usize + 1) * lanes;
        for step in &self.shape.steps {
            let [from, to] = slots.get_disjoint_mut([block(step.from), block(step.to)]).ok()?;
            let ranks = &mut self.ranks[block(step.member)];
            (move_all(sieve, step.generator as usize, from, to)
                && rank_all(sieve.set(), size, to, step.is_new, ranks, &mut self.faults))
            .then_some(())?;
        }
        Some(())
    }

    /// The ranks that `lane` reached, if it agreed with the shape. Each member is there equally often.
    #[inline]
    pub(super) fn members(
        &self,
        lane: usize,
    ) -> Option<impl ExactSizeIterator<Item = u64> + Clone> {
        (self.faults[lane] == 0).then(|| self.ranks[lane..].iter().step_by(self.lanes).copied())
    }

    /// Takes note that the last replay found so many members, and chooses the width of the next. Elements that are
    /// near each other may be in one class, and a small class wastes most of the shape. Idle lanes cost little if
    /// the elements are small.
    pub(super) fn adapt(&mut self, used: usize) {
        self.used += used;
        if self.made <= (4 * self.shape.members).max(1 << 12) {
            return;
        }
        let (share, most) = (
            16 * self.used / self.made,
            (MAX_RANKS / self.shape.members).clamp(self.narrowest, MAX_LANES),
        );
        let (too_little, enough) = if self.narrowest > 1 { (6, 9) } else { (11, 14) };
        if share >= enough {
            self.width = most.min(2 * self.width);
            self.next_rest = 0;
        } else if share < too_little && self.width > self.narrowest {
            self.width /= 2;
        } else if share < too_little.max(8) && self.width == self.narrowest {
            self.next_rest = (2 * self.next_rest).clamp(2 * self.made, 64 * self.made);
            self.rest = self.next_rest;
        }
        (self.made, self.used) = (0, 0);
    }
}

#[inline(always)]
fn move_all<S: Sieve>(
    sieve: &S,
    generator: usize,
    from: &[Element<S>],
    to: &mut [Element<S>],
) -> bool {
    let mut applies = true;
    for (image, element) in to.iter_mut().zip(from) {
        image.clone_from(element);
        applies &= sieve.next_in_place(generator, image);
    }
    applies
}

/// Stores the ranks of `elements` if they are new, and otherwise notes where they differ from those stored. Tells
/// whether all are in the set.
#[inline(always)]
fn rank_all<S: FiniteSet>(
    set: &S,
    size: u64,
    elements: &[S::Element],
    is_new: bool,
    ranks: &mut [u64],
    faults: &mut [u64],
) -> bool {
    let (mut greatest, heeded) = (0, if is_new { 0 } else { u64::MAX });
    for ((element, stored), fault) in elements.iter().zip(ranks).zip(faults) {
        let rank = set.rank(element).unwrap_or(u64::MAX);
        greatest = greatest.max(rank);
        *fault |= (*stored ^ rank) & heeded;
        *stored = rank;
    }
    greatest < size
}
