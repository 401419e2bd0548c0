//! The classes as the moves define them, by plain searches that share nothing with the engines.

use std::fmt::Debug;

use super::rank::Rank;
use super::{Search, Verdict};
use crate::base::mix::FastMap;
use crate::core::sieve::kind::Meaning;

/// A breadth-first search from one element, which can be taken further.
#[derive(Default)]
pub(crate) struct Reach {
    pub(crate) members: Vec<Rank>,
    pub(crate) places: FastMap<Rank, usize>,
    expanded: usize,
}

impl Reach {
    pub(crate) fn from(start: &Rank) -> Self {
        let mut reach = Self::default();
        reach.insert(start.clone());
        reach
    }

    pub(crate) fn insert(&mut self, rank: Rank) {
        self.places.entry(rank).or_insert_with_key(|rank| {
            self.members.push(rank.clone());
            self.members.len() - 1
        });
    }

    pub(crate) fn has(&self, rank: &Rank) -> bool {
        self.places.contains_key(rank)
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.expanded == self.members.len()
    }

    /// Goes on until it has `limit` members, or meets one for which `wanted` holds, which it tells.
    pub(crate) fn grow<E: Clone + Debug>(
        &mut self,
        search: &Search<'_, E>,
        limit: usize,
        wanted: &dyn Fn(&Rank) -> bool,
    ) -> bool {
        let mut is_found = false;
        while !is_found && !self.is_whole() && self.members.len() <= limit {
            if self.expanded % 64 == 63 && !search.budget.is_within_caps() {
                break;
            }
            let member = search.unrank(&self.members[self.expanded]);
            self.expanded += 1;
            let Some(x) = member else { continue };
            for generator in 0..search.moves.count {
                let Some(image) = search.next(generator, &x, &x).and_then(|y| search.rank(&y))
                else {
                    continue;
                };
                is_found |= wanted(&image);
                self.insert(image);
            }
        }
        is_found
    }

    /// The whole class of `start`, if it has at most `limit` members.
    pub(crate) fn whole<E: Clone + Debug>(
        search: &Search<'_, E>,
        start: &Rank,
        limit: usize,
    ) -> Option<Self> {
        let mut reach = Self::from(start);
        reach.grow(search, limit, &|_| false);
        reach.is_whole().then_some(reach)
    }
}

/// The most members that a search holds. The limit falls as searches fail, so that a problem whose
/// classes are all huge costs little.
pub(crate) struct Limit(pub(crate) usize);

impl Limit {
    pub(crate) fn new<E: Clone + Debug>(search: &Search<'_, E>) -> Self {
        // A strategy's values may grow with every move.
        Self(search.budget.scaled(if search.space.size().is_some() { 1 << 16 } else { 1 << 10 })
            as usize)
    }

    pub(crate) fn give_up<E>(&mut self, search: &Search<'_, E>) {
        self.0 = (self.0 - self.0 / 4).max(self.0.min(256));
        search.undecided.set(search.undecided.get() + 1);
    }
}

pub(crate) struct Classes<'a, 's, E> {
    search: &'a Search<'s, E>,
    /// The least rank in the class of each element, if the set is small.
    pub(crate) table: Option<Vec<u32>>,
    latest: Reach,
    pub(crate) limit: Limit,
    /// The members that all searches have held.
    pub(crate) work: u64,
}

impl<'a, 's, E: Clone + Debug> Classes<'a, 's, E> {
    /// The moves have passed their laws.
    pub(crate) fn new(search: &'a Search<'s, E>) -> Verdict<E, Self> {
        let limit = Limit::new(search);
        Ok(Self { search, table: table(search)?, latest: Reach::default(), limit, work: 0 })
    }

    /// The least rank and the size of a class under symmetries, or `None` if it is too large.
    pub(crate) fn of(&mut self, rank: &Rank) -> Option<(Rank, u64)> {
        let Some(class) = Reach::whole(self.search, rank, self.limit.0) else {
            self.limit.give_up(self.search);
            return None;
        };
        Some((class.members.iter().min()?.clone(), class.members.len() as u64))
    }

    /// Whether two elements are in one class, if that can be found.
    pub(crate) fn join(&mut self, a: &Rank, b: &Rank) -> Option<bool> {
        self.work += 1;
        if let Some(table) = &self.table {
            return Some(table[a.index()] == table[b.index()]);
        }
        let (search, meaning) = (self.search, self.search.moves.meaning);
        if !self.latest.has(a) {
            self.latest = Reach::from(a);
        }
        let (first, mut second) = (&mut self.latest, Reach::from(b));
        let before = first.members.len();
        let mut limit = self.limit.0.min(2 * before + 64);
        // The two sides take turns, so the work follows the smaller class.
        let joined = loop {
            if first.has(b) || first.grow(search, limit, &|rank| second.has(rank)) {
                break Some(true);
            }
            if first.is_whole() && meaning == Meaning::Symmetries {
                break Some(false);
            }
            if second.grow(search, limit, &|rank| first.has(rank)) {
                break Some(true);
            }
            // Several one-way moves may join the two through an element that neither reaches.
            let are_paths = first.is_whole() && search.moves.count <= 1;
            if second.is_whole() && (meaning == Meaning::Symmetries || are_paths) {
                break Some(false);
            }
            if limit >= self.limit.0 {
                self.limit.give_up(search);
                break None;
            }
            limit = self.limit.0.min(4 * limit);
        };
        self.work += (first.members.len() - before + second.members.len()) as u64;
        joined
    }
}

/// Union-find over the whole set, in which a link always points to a smaller rank.
fn table<E: Clone + Debug>(search: &Search<'_, E>) -> Verdict<E, Option<Vec<u32>>> {
    // No search from one element finds its class under one-way moves, so their table is worth more work.
    let is_needed = |&size: &u64| {
        search.is_small() || search.moves.meaning == Meaning::OneWay && size <= 1 << 22
    };
    let Some(size) = search.size_within(1 << 25).filter(is_needed) else { return Ok(None) };
    let mut links = Vec::from_iter(0..size as u32);
    let stage = search.budget.stage(size);
    for rank in 0..size {
        if rank % 64 == 0 && !stage.lasts_until(rank, size) {
            return Ok(None);
        }
        for image in search.images(&search.element(&Rank::Narrow(rank))?) {
            let (a, b) = (root(&mut links, rank as usize), root(&mut links, image.index()));
            links[a.max(b)] = a.min(b) as u32;
        }
    }
    (0..links.len()).for_each(|rank| links[rank] = links[links[rank] as usize]);
    Ok(Some(links))
}

fn root(links: &mut [u32], mut rank: usize) -> usize {
    while links[rank] as usize != rank {
        links[rank] = links[links[rank] as usize];
        rank = links[rank] as usize;
    }
    rank
}
