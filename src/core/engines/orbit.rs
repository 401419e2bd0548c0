//! One class, held by itself: a breadth-first search that needs no bitmap and no recursion.
//!
//! The search also tests the claim that the moves can be undone. It adds a hash of where each move
//! ends and subtracts one of where it starts. If every member is entered as often as it is left, as
//! under permutations or pairs of opposite moves, the sum is zero, and in such a graph every step
//! lies on a cycle. Any other sum is settled by an exact search.

use num_bigint::BigUint;

use super::moves::neighbor;
use crate::base::error::{Error, Limit, Result};
use crate::base::memory::Allocation;
use crate::base::rank_arithmetic::RankArithmetic;
use crate::core::sets::finite_set::{Rank, confirmed};
use crate::core::sieve::Sieve;

pub(crate) const ALLOCATION: Allocation =
    Allocation { what: "a single class", advice: "use fewer symmetries or a smaller set" };

/// A move between two members, which are given by their places in the orbit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) generator: usize,
    pub(crate) reversed: bool,
}

impl Edge {
    pub(crate) fn reverse(self) -> Self {
        Self { from: self.to, to: self.from, reversed: !self.reversed, ..self }
    }
}

/// How far [`Graph::grow`] got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Growth {
    OutOfBudget,
    SmallerMember,
    Complete,
}

#[derive(Debug)]
pub(crate) struct Orbit<R> {
    /// The ranks in the order in which they were found, the seed first.
    pub(crate) members: Vec<R>,
    /// An open hash table, at most half full: a member's place plus one, or 0.
    slots: Vec<u32>,
    expanded: usize,
    balance: u64,
}

impl<R: Rank> Orbit<R> {
    pub(crate) fn new() -> Self {
        Self { members: Vec::new(), slots: Vec::new(), expanded: 0, balance: 0 }
    }

    /// The whole class of `seed` under moves that are declared symmetries.
    pub(crate) fn of(graph: &dyn Graph<R>, seed: R) -> Result<Self> {
        let mut orbit = Self::new();
        orbit.restart(seed)?;
        graph.grow(&mut orbit, false, &mut { usize::MAX })?;
        orbit.verify(graph)?;
        Ok(orbit)
    }

    /// All that the moves reach from `seed`, if that has at most so many `members`.
    pub(crate) fn within(graph: &dyn Graph<R>, seed: R, members: usize) -> Option<Self> {
        let mut orbit = Self::new();
        orbit.restart(seed).ok()?;
        (graph.grow(&mut orbit, false, &mut { members }).ok()? == Growth::Complete).then_some(orbit)
    }

    pub(crate) fn restart(&mut self, seed: R) -> Result<()> {
        self.members.clear();
        self.slots.clear();
        self.slots.resize(32, 0);
        (self.expanded, self.balance) = (0, 0);
        self.insert(seed)
    }

    /// Confirms that every member of a complete orbit leads back to the seed.
    pub(crate) fn verify(&self, graph: &dyn Graph<R>) -> Result<()> {
        if self.balance == 0 {
            return Ok(());
        }
        let mut backwards = self.edges(graph)?;
        backwards.iter_mut().for_each(|edge| *edge = edge.reverse());
        let tree = search(self.members.len(), &mut backwards, 0)?;
        let returns = |place: u32| place == 0 || tree[place as usize] != 0;
        let Some(edge) = backwards.iter().find(|edge| returns(edge.to) && !returns(edge.from))
        else {
            return Ok(());
        };
        let text = |place: u32| graph.text(&self.members[place as usize]);
        Err(Error::NotASymmetry {
            generator: edge.generator,
            element: text(edge.to)?,
            image: text(edge.from)?,
        })
    }

    /// Every move between members.
    pub(crate) fn edges(&self, graph: &dyn Graph<R>) -> Result<Vec<Edge>> {
        let (mut edges, mut images) = (Vec::new(), Vec::new());
        for (from, member) in (0..).zip(&self.members) {
            graph.moves_from(member, &mut images)?;
            ALLOCATION.reserve(&mut edges, images.len())?;
            for (generator, image) in images.drain(..) {
                let to = self.place_of(&image);
                edges.extend(to.map(|to| Edge { from, to, generator, reversed: false }));
            }
        }
        Ok(edges)
    }

    pub(crate) fn place_of(&self, rank: &R) -> Option<u32> {
        self.slots[self.slot_of(rank)].checked_sub(1)
    }

    #[inline]
    pub(crate) fn insert(&mut self, rank: R) -> Result<()> {
        let slot = self.slot_of(&rank);
        if self.slots[slot] == 0 {
            self.members.push(rank);
            self.slots[slot] = self.members.len() as u32;
            if 2 * self.members.len() > self.slots.len() {
                self.double()?;
            }
        }
        Ok(())
    }

    #[inline]
    fn slot_of(&self, rank: &R) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = rank.fingerprint() as usize & mask;
        while self.slots[slot] != 0 && self.members[self.slots[slot] as usize - 1] != *rank {
            slot = (slot + 1) & mask;
        }
        slot
    }

    fn double(&mut self) -> Result<()> {
        let length = 2 * self.slots.len();
        if length > 1 << 32 {
            return Err(Error::too_large(
                "the size of a class without a bitmap",
                Limit::new(
                    1 << 31,
                    "use the bitmap engine, or `Colorings` if the moves permute sites",
                ),
            ));
        }
        let widest = self.members.last().map_or(0, RankArithmetic::heap_bytes);
        ALLOCATION.check(length / 2 * (8 + size_of::<R>() + widest))?;
        self.slots.clear();
        self.slots.resize(length, 0);
        for place in 0..self.members.len() {
            let slot = self.slot_of(&self.members[place]);
            self.slots[slot] = place as u32 + 1;
        }
        Ok(())
    }
}

/// Sorts `edges` and searches them from `root`. For each member it gives the index, plus one, of
/// the last edge on a shortest way there, or 0 for the root and for members out of reach.
pub(crate) fn search(members: usize, edges: &mut [Edge], root: u32) -> Result<Vec<usize>> {
    edges.sort_unstable_by_key(|edge| (edge.from, edge.reversed, edge.generator, edge.to));
    let mut tree: Vec<usize> = ALLOCATION.zeros(members)?;
    let mut queue = std::collections::VecDeque::from([root]);
    while let Some(from) = queue.pop_front() {
        let first = edges.partition_point(|edge| edge.from < from);
        for (at, edge) in (first..).zip(&edges[first..]).take_while(|(_, edge)| edge.from == from) {
            if edge.to != root && tree[edge.to as usize] == 0 {
                tree[edge.to as usize] = at + 1;
                queue.push_back(edge.to);
            }
        }
    }
    Ok(tree)
}

/// A sieve as a graph on its ranks. What needs no more than this is compiled once, and not for each sieve.
pub(crate) trait Graph<R> {
    /// Makes moves until the budget is spent, the class is whole or, if asked, a member turns up that
    /// is smaller than the seed.
    fn grow(
        &self,
        orbit: &mut Orbit<R>,
        stop_at_smaller: bool,
        budget: &mut usize,
    ) -> Result<Growth>;

    /// Adds the image of each move from `rank` to `images`, with its generator.
    fn moves_from(&self, rank: &R, images: &mut Vec<(usize, R)>) -> Result<()>;

    /// Fails unless the set ranks the element at `rank` so.
    fn confirm(&self, rank: &R) -> Result<()>;

    /// The element at `rank`, for an error.
    fn text(&self, rank: &R) -> Result<String>;
}

/// One sieve, with ranks of either width.
pub(crate) type Graphs<'a> = (&'a dyn Graph<u64>, &'a dyn Graph<BigUint>);

impl<S: Sieve, R: Rank> Graph<R> for S {
    fn grow(
        &self,
        orbit: &mut Orbit<R>,
        stop_at_smaller: bool,
        budget: &mut usize,
    ) -> Result<Growth> {
        while let Some(member) = orbit.members.get(orbit.expanded) {
            if *budget == 0 {
                return Ok(Growth::OutOfBudget);
            }
            *budget -= 1;
            let (element, print) = (member.element(self.set())?, member.fingerprint());
            for generator in 0..self.generator_count() {
                let Some(image) = neighbor::<S, R>(self, generator, &element)? else { continue };
                if stop_at_smaller && image < orbit.members[0] {
                    return Ok(Growth::SmallerMember);
                }
                orbit.balance = orbit.balance.wrapping_add(image.fingerprint().wrapping_sub(print));
                orbit.insert(image)?;
            }
            orbit.expanded += 1;
        }
        Ok(Growth::Complete)
    }

    fn moves_from(&self, rank: &R, images: &mut Vec<(usize, R)>) -> Result<()> {
        let element = rank.element(self.set())?;
        for generator in 0..self.generator_count() {
            if let Some(image) = neighbor::<S, R>(self, generator, &element)? {
                images.push((generator, image));
            }
        }
        Ok(())
    }

    fn confirm(&self, rank: &R) -> Result<()> {
        confirmed(self.set(), rank).map(drop)
    }

    fn text(&self, rank: &R) -> Result<String> {
        rank.element(self.set()).map(|element| format!("{element:?}"))
    }
}
