//! Questions about the class of one element.

use num_bigint::BigUint;

use crate::base::error::{Error, Result};
use crate::base::rank_arithmetic::RankArithmetic;
use crate::core::engines::components::Components;
use crate::core::engines::orbit::{ALLOCATION, Edge, Graphs, Orbit, search};
use crate::core::sets::finite_set::{FiniteSet, Rank, rank_of_member};
use crate::core::sieve::kind::{Meaning, Sealed};
use crate::core::sieve::{Element, Sieve};

/// The least element of a class, and a shortest way there from the element asked about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Canonical<E> {
    /// The least element of the class.
    pub representative: E,
    /// The moves, in the order in which to make them. The last one ends at the representative.
    pub moves: Vec<Move<E>>,
}

/// One step on the way to a [`Canonical`] form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Move<E> {
    /// The generator to apply.
    pub generator: usize,
    /// Whether the step goes against the generator, which then takes `to` to the element before it.
    /// Only [one-way](crate::kind::OneWay) moves are ever reversed.
    pub reversed: bool,
    /// Where the step ends.
    pub to: E,
}

#[inline]
pub(crate) fn representative<S: Sieve>(sieve: &S, element: &Element<S>) -> Result<Element<S>> {
    match sieve.lookup() {
        Some(lookup) => lookup.least_member(element),
        None => Members::of(sieve, element)?.least(sieve.set()),
    }
}

pub(crate) fn class_size<S: Sieve>(sieve: &S, element: &Element<S>) -> Result<u64> {
    match sieve.lookup() {
        Some(lookup) => lookup.member_count(element),
        None => Ok(Members::of(sieve, element)?.len()),
    }
}

/// A class, with ranks as narrow as its set allows.
pub(crate) enum Members {
    Small(Orbit<u64>),
    Wide(Orbit<BigUint>),
}

macro_rules! either_width {
    ($members:expr, $orbit:ident => $body:expr) => {
        match $members {
            Members::Small($orbit) => $body,
            Members::Wide($orbit) => $body,
        }
    };
}

impl Members {
    /// The class of `element`, which is its first member.
    pub(crate) fn of<S: Sieve>(sieve: &S, element: &Element<S>) -> Result<Self> {
        let set = sieve.set();
        let rank = rank_of_member(set, element)?;
        if const { matches!(S::Kind::MEANING, Meaning::OneWay) } {
            component(&Components::of(sieve)?, rank).map(Self::Small)
        } else {
            Self::of_rank((sieve, sieve), &set.size(), rank)
        }
    }

    fn of_rank(graphs: Graphs<'_>, size: &BigUint, rank: BigUint) -> Result<Self> {
        match u64::try_from(size) {
            Ok(_) => Orbit::of(graphs.0, rank.low_word()).map(Self::Small),
            Err(_) => Orbit::of(graphs.1, rank).map(Self::Wide),
        }
    }

    pub(crate) fn len(&self) -> u64 {
        either_width!(self, orbit => orbit.members.len() as u64)
    }

    pub(crate) fn least<S: FiniteSet>(&self, set: &S) -> Result<S::Element> {
        either_width!(self, orbit => orbit.members.iter().fold(&orbit.members[0], Ord::min).element(set))
    }

    pub(crate) fn contains<S: FiniteSet>(&self, set: &S, element: &S::Element) -> Result<bool> {
        either_width!(self, orbit => Ok(orbit.place_of(&rank_of_member(set, element)?).is_some()))
    }

    pub(crate) fn into_sorted<S: FiniteSet>(self, set: &S) -> Result<Vec<S::Element>> {
        // What an element holds on the heap is unknown, so each is allowed a small allocation.
        let heap = if std::mem::needs_drop::<S::Element>() { 64 } else { 0 };
        ALLOCATION.check(u128::from(self.len()) * (size_of::<S::Element>() + heap) as u128)?;
        either_width!(self, orbit => {
            let mut ranks = orbit.members;
            ranks.sort_unstable();
            ranks.iter().map(|rank| rank.element(set)).collect()
        })
    }

    pub(crate) fn canonical<S: Sieve>(&self, sieve: &S) -> Result<Canonical<Element<S>>> {
        either_width!(self, orbit => way_to_least(sieve, orbit))
    }
}

fn component(components: &Components, rank: BigUint) -> Result<Orbit<u64>> {
    let in_table = usize::try_from(&rank).ok().filter(|&rank| rank < components.len());
    let rank = in_table.ok_or_else(|| Error::broken_set(rank))?;
    let root = components.parent(rank);
    let mut orbit = Orbit::new();
    orbit.restart(rank as u64)?;
    for member in (root..components.len()).filter(|&other| components.parent(other) == root) {
        orbit.insert(member as u64)?;
    }
    Ok(orbit)
}

fn way_to_least<S: Sieve, R: Rank>(sieve: &S, orbit: &Orbit<R>) -> Result<Canonical<Element<S>>> {
    let mut edges = orbit.edges(sieve)?;
    if S::Kind::MEANING == Meaning::OneWay {
        let forwards = edges.len();
        ALLOCATION.reserve(&mut edges, forwards)?;
        (0..forwards).for_each(|at| edges.push(edges[at].reverse()));
    }
    let tree = search(orbit.members.len(), &mut edges, 0)?;
    let element = |place: usize| orbit.members[place].element(sieve.set());
    let least = (0..tree.len()).min_by_key(|&place| &orbit.members[place]).unwrap_or(0);
    let (mut moves, mut place) = (Vec::new(), least);
    while let Some(at) = tree[place].checked_sub(1) {
        let Edge { from, generator, reversed, .. } = edges[at];
        ALLOCATION.reserve(&mut moves, 1)?;
        moves.push(Move { generator, reversed, to: element(place)? });
        place = from as usize;
    }
    moves.reverse();
    Ok(Canonical { representative: element(least)?, moves })
}
