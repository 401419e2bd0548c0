//! The laws of a key: it is constant on classes, and no two classes share one.
//!
//! Elements are sorted by the hashes of their keys, so that `n` of them test all `n^2 / 2` pairs. Half a
//! million are enough to catch a key that is only a 32-bit hash.

use std::fmt::Debug;

use super::MANY;
use super::meaning::{Alike, constant, each_suspect, other_hash};
use super::relation::Relation;
use crate::base::mix::FastMap;
use crate::testing::failure::Failure;
use crate::testing::law::Law;
use crate::testing::search::rank::Rank;
use crate::testing::search::under_test::{Comparison, Key};
use crate::testing::search::{Evidence, Search, Verdict};

/// How many random walks leave the least element, and how far they go.
const WALKERS: usize = 128;
const STEPS: usize = 8;

/// `laws` are those that the key is constant, and that it separates.
pub(crate) fn all<E: Clone + Debug>(
    search: &Search<'_, E>,
    relation: Option<&Relation<'_, E>>,
    key: &dyn Key<E>,
    laws: [Law; 2],
) -> Verdict<E, ()> {
    constant(search, relation, (laws[0], "key"), key)?;
    let is_constant = search.report.borrow().is_exhaustive();
    let mut keys =
        Keys { search, key, alike: Alike::new(search, relation)?, law: laws[1], pairs: 0 };
    keys.hashes_agree()?;
    let mut evidence = keys.least_members()?;
    evidence.is_exhaustive &= is_constant;
    if !evidence.is_exhaustive {
        let (space, mut random) = (search.space, search.random());
        let least = (0..space.simplest().min(1024)).map(Rank::Narrow);
        evidence.cases += keys.among(&mut least.clone(), 1024)?;
        evidence.cases += keys.near_the_least()?;
        let probes = (0..).map(|index| space.probe(index));
        evidence.cases += keys.among(&mut least.chain(probes), 4 * MANY * search.cheapness())?;
        evidence.cases += each_suspect(
            search,
            &|a, b| key.compare(a, b) != Comparison::Different,
            &mut |a, b| keys.separates(a, b),
        )?;
        evidence.cases +=
            keys.among(&mut std::iter::repeat_with(|| space.uniform(&mut random)), 1 << 19)?;
    }
    search.record(laws[1], evidence)
}

struct Keys<'a, 's, E> {
    search: &'a Search<'s, E>,
    key: &'a dyn Key<E>,
    alike: Alike<'a, 's, E>,
    law: Law,
    /// How many pairs with one hash have been checked.
    pairs: u64,
}

impl<E: Clone + Debug> Keys<'_, '_, E> {
    /// All else here trusts that equal keys have equal hashes.
    fn hashes_agree(&self) -> Verdict<E, ()> {
        let (space, mut seen, mut elements) = (self.search.space, FastMap::default(), Vec::new());
        let probes = (0..if self.search.size_within(1024).is_some() { 0 } else { 1024 })
            .map(|index| space.probe(index));
        let stage = self.search.budget.stage(2048);
        for (done, rank) in
            (0..).zip((0..space.simplest().min(1024)).map(Rank::Narrow).chain(probes))
        {
            if !stage.goes_on(done) {
                break;
            }
            let x = self.search.element(&rank)?;
            if seen.insert(self.key.hash(&x), ()).is_none() {
                elements.push(x);
            }
        }
        self.key
            .equal_pair(&elements)
            .map_or(Ok(()), |(a, b)| Err(other_hash(self.key, &elements[a], &elements[b])))
    }

    fn separates(&mut self, a: &E, b: &E) -> Verdict<E> {
        if self.key.compare(a, b) == Comparison::Different {
            return Ok(0);
        }
        let joined = self.alike.join(self.search, a, b);
        if joined != Some(false) {
            return Ok((joined.is_some() && self.search.look_different(a, b)).into());
        }
        let account = format!(
            "{a:?} and {b:?} share the key {}, and {}",
            self.key.text(a),
            self.alike.denial(self.search)
        );
        let failure = Failure::new(self.law, &[a, b], account);
        Err(match self.law {
            Law::MergesAllAlike => self.alike.advise(self.search, failure.advising(
                "Either the key loses too much, as a hash does, or a generator is missing or leaves something out.",
            )),
            _ => self.alike.advise(self.search, failure), })
    }

    /// With a table of the classes, the keys of their least members settle it.
    fn least_members(&mut self) -> Verdict<E, Evidence> {
        let Alike::Moves(classes) = &mut self.alike else { return Ok(Evidence::default()) };
        let Some(table) = classes.table.clone() else { return Ok(Evidence::default()) };
        let (search, mut by_hash) = (self.search, FastMap::<u64, Vec<Rank>>::default());
        search.sweep(MANY, &mut |rank, b| {
            if table[rank.index()] as usize != rank.index() {
                return Ok(0);
            }
            let others = by_hash.entry(self.key.hash(b)).or_default();
            for a in others.iter() {
                self.separates(&search.element(a)?, b)?;
            }
            others.push(rank.clone());
            Ok(1)
        })
    }

    /// Checks elements that are one step from the least, then two, and so on. They tend to have small
    /// classes, which can be searched to the end where all others are too large.
    fn near_the_least(&mut self) -> Verdict<E> {
        let (search, mut random) = (self.search, self.search.random());
        let (stage, before) = (search.budget.stage(1 << 19), self.work());
        let (mut walkers, mut cases) = (vec![Rank::Narrow(0); WALKERS], 0);
        for _ in 0..if search.space.size().is_some() { STEPS } else { 0 } {
            if search.undecided.get() > 0 || !stage.goes_on(self.work() - before) {
                break;
            }
            for rank in &mut walkers {
                let steps = search.space.steps(rank, &mut random);
                *rank = steps.get(random.index(steps.len())).unwrap_or(rank).clone();
            }
            cases += self.among(&mut walkers.iter().cloned(), WALKERS as u64)?;
        }
        Ok(cases)
    }

    /// Checks the pairs with one hash among about `quota` of `ranks`.
    fn among(&mut self, ranks: &mut dyn Iterator<Item = Rank>, quota: u64) -> Verdict<E> {
        let search = self.search;
        let (stage, mut hashed) = (search.budget.stage(quota), Vec::new());
        for (done, rank) in (0..).zip(ranks) {
            // Where keys are few, more elements would only repeat them.
            if done % 16 == 0 && !stage.goes_on(done)
                || done == 4 * MANY && sorted(&mut hashed).count() < MANY as usize
            {
                break;
            }
            hashed.push((self.key.hash(&search.element(&rank)?), rank));
        }
        let mut groups = Vec::from_iter(sorted(&mut hashed));
        let distinct = groups.len() as u64;
        groups.retain(|group| group.len() > 1);
        groups.sort_by_key(|group| &group[1].1);
        let (stage, before, mut joined) =
            (search.budget.stage((quota * 8).max(1 << 19)), self.work(), 0);
        let undecided = search.undecided.get();
        for group in groups {
            for (_, other) in &group[1..] {
                if !stage.goes_on(self.work() - before) {
                    break;
                }
                self.pairs += 1;
                let known = search.undecided.get();
                joined += search.check(&[group[0].1.clone(), other.clone()], &mut |_, pair| {
                    self.separates(&pair[0], &pair[1])
                })?;
                if search.undecided.get() > known {
                    break;
                }
            }
        }
        // A key of its own is a case too, but must not hide that the shared ones stayed open.
        Ok(joined + if search.undecided.get() == undecided { distinct } else { 0 })
    }

    fn work(&self) -> u64 {
        self.pairs + if let Alike::Moves(classes) = &self.alike { classes.work } else { 0 }
    }
}

/// The distinct elements of each hash, ascending.
fn sorted(hashed: &mut Vec<(u64, Rank)>) -> impl Iterator<Item = &[(u64, Rank)]> {
    hashed.sort_unstable();
    hashed.dedup();
    hashed.chunk_by(|a, b| a.0 == b.0)
}
