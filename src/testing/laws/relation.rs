//! The laws of an equivalence that is given as a predicate.
//!
//! They are checked on all pairs of a pool. Two random elements are almost never related, so the pools
//! are stocked with care: the least elements, those where faults are likely, a strategy's families, and
//! the partners of one element with the partners of those.

use std::fmt::Debug;

use super::{FEW, MANY};
use crate::base::mix::{FastMap, Random};
use crate::testing::failure::Failure;
use crate::testing::law::Law;
use crate::testing::search::rank::Rank;
use crate::testing::search::under_test::Predicate;
use crate::testing::search::{Evidence, Search, Verdict, text};

/// A set up to this size is checked on every pair.
const PAIRS: u64 = 1 << 11;

/// The calls of the relation in a long stage, and the families of a strategy that are tried.
const CALLS: u64 = 1 << 21;
const FAMILIES: u64 = 1 << 8;

pub(super) const ONLY_EQUAL: &str = "only equal values were related";
pub(super) const ONLY_IDENTICAL: &str = "`==` held only between values that print alike";

/// An equivalence that has passed its laws.
pub(crate) struct Relation<'a, E> {
    pub(super) related: &'a Predicate<'a, E>,
    /// Related elements that turned up. If exhaustive, each element with the least of its class.
    pub(super) pairs: Vec<[Rank; 2]>,
    pub(super) is_exhaustive: bool,
}

/// Checks `related`. With `expects_partners`, it is suspect if it relates only equal values.
pub(crate) fn all<'a, E: Clone + Debug>(
    search: &Search<'_, E>,
    related: &'a Predicate<'a, E>,
    expects_partners: bool,
) -> Verdict<E, Relation<'a, E>> {
    let reflexive = search.each(MANY, &mut |_, x| match search.holds(related, x, x) {
        true => Ok(1),
        false => Err(Failure::new(Law::Reflexive, &[x], format!("{x:?} is not related to itself"))),
    })?;
    search.record(Law::Reflexive, reflexive)?;
    let mut pool = Pool {
        search,
        related,
        members: Vec::new(),
        seen: FastMap::default(),
        pairs: Vec::new(),
        calls: 0,
        symmetric: 0,
        transitive: 0,
        is_least: true,
    };
    let is_exhaustive = pool.least()?;
    if !is_exhaustive {
        pool.is_least = false;
        pool.probes()?;
        pool.families()?;
        pool.partners_of_the_least()?;
        pool.neighborhoods()?;
    }
    // Equal sets that hold their entries in another order are partners, though no text tells that for sure.
    let has_set =
        |[a, _]: &[Rank; 2]| search.unrank(a).is_some_and(|x| text::has_set(&text::of(&x)));
    let is_accepted =
        || search.settings.accepts_equality || pool.pairs.iter().take(1 << 10).any(has_set);
    if pool.symmetric == 0 && !is_exhaustive && expects_partners && !is_accepted() {
        let account = format!(
            "The relation seems to relate nothing but equal values: of {} other pairs it related none",
            pool.calls / 2
        );
        let advice = "Show the way to a partner, by `like` or by the moves of `against_relation`. If you do \
            mean equality, say so with `Checker::accept_equality`. That only silences this: the pass is thin, \
            and would hide a fault between values that the search did not find.";
        return Err(Failure::inconclusive(Law::Symmetric, account, advice));
    }
    let caveat =
        (pool.symmetric == 0).then_some(if expects_partners { ONLY_EQUAL } else { ONLY_IDENTICAL });
    let cut = search.budget.cut.get();
    search.record(Law::Symmetric, Evidence { cases: pool.symmetric, is_exhaustive, caveat })?;
    search.budget.cut.set(cut);
    let no_triple = (pool.transitive == 0).then_some("no three different values were related");
    search.record(
        Law::Transitive,
        Evidence { cases: pool.transitive, is_exhaustive, caveat: caveat.or(no_triple) },
    )?;
    // Two values seldom shrink together, so the shortest should fail first.
    pool.pairs.sort_by_cached_key(|pair| {
        (!search.differ(&pair[0], &pair[1]), search.space.length(&pair[1]))
    });
    Ok(Relation { related, pairs: pool.pairs, is_exhaustive })
}

/// Elements that may be alike to the one of this rank, found without the moves.
pub(super) fn candidates<E>(search: &Search<'_, E>, rank: &Rank, random: &mut Random) -> Vec<Rank> {
    let space = search.space;
    let mut ranks = space.look_alikes(rank, random);
    ranks.extend(space.steps(rank, random));
    ranks.extend((0..space.simplest().min(16)).map(Rank::Narrow));
    ranks
}

/// Elements among which the relation is known to be an equivalence.
struct Pool<'a, 's, E> {
    search: &'a Search<'s, E>,
    related: &'a Predicate<'a, E>,
    /// Each with the place of the first member of its class.
    members: Vec<(Rank, E, usize)>,
    seen: FastMap<Rank, ()>,
    pairs: Vec<[Rank; 2]>,
    calls: u64,
    symmetric: u64,
    transitive: u64,
    /// Whether the members are the least elements in order, so that a failure need not shrink.
    is_least: bool,
}

impl<E: Clone + Debug> Pool<'_, '_, E> {
    /// Tells whether that was the whole set.
    fn least(&mut self) -> Verdict<E, bool> {
        let (search, stage) = (self.search, self.search.budget.stage(CALLS));
        let size = search.size_within(u64::MAX);
        let is_small = size
            .is_some_and(|size| size <= PAIRS || search.budget.affords(size.saturating_mul(size)));
        self.is_least = size.is_some();
        for rank in 0..search.space.simplest() {
            if !(if is_small {
                stage.lasts_until(rank, u64::MAX)
            } else {
                stage.goes_on(self.calls)
            }) {
                return Ok(false);
            }
            self.add(Rank::Narrow(rank))?;
        }
        Ok(size.is_some())
    }

    fn families(&mut self) -> Verdict<E, ()> {
        let stage = self.search.budget.stage(FAMILIES);
        for number in (0..).take_while(|&done| stage.goes_on(done)) {
            self.restart();
            self.search
                .space
                .family(number as usize)
                .into_iter()
                .try_for_each(|rank| self.add(rank))?;
        }
        Ok(())
    }

    fn probes(&mut self) -> Verdict<E, ()> {
        let (stage, before) = (self.search.budget.stage(CALLS / 4), self.calls);
        self.restart();
        for index in 0..4 * MANY as usize {
            if !stage.goes_on(self.calls - before) {
                break;
            }
            self.add(self.search.space.probe(index))?;
        }
        Ok(())
    }

    /// A long scan finds partners however sparse they are, and any element that is related to all.
    fn partners_of_the_least(&mut self) -> Verdict<E, ()> {
        let (search, space) = (self.search, self.search.space);
        let (stage, least) = (search.budget.stage(CALLS), search.element(&Rank::Narrow(0))?);
        let scanned = (0..space.simplest()).map(Rank::Narrow);
        let (mut partners, mut random) = (Vec::new(), search.random());
        let mut found = 0;
        let probes = (0..MANY as usize).map(|index| space.probe(index));
        for (done, rank) in (0..).zip(space.round_ranks().into_iter().chain(probes).chain(scanned))
        {
            if done % 16 == 0 && !stage.goes_on(done) {
                break;
            }
            if search.holds(self.related, &least, &search.element(&rank)?) {
                found += 1;
                match partners.get_mut(random.index(found)).filter(|_| found > 256) {
                    Some(kept) => *kept = rank,
                    None => partners.extend((found <= 256).then_some(rank)),
                }
            }
        }
        self.restart();
        partners.sort();
        let others = (0..search.budget.scaled(64).min(64)).map(|_| space.uniform(&mut random));
        [Rank::Narrow(0)]
            .into_iter()
            .chain(partners)
            .chain(others)
            .try_for_each(|rank| self.add(rank))
    }

    fn neighborhoods(&mut self) -> Verdict<E, ()> {
        let (search, mut random) = (self.search, self.search.random());
        let (stage, mut done) = (search.budget.stage(2 * FEW), 0);
        while stage.searches_on(done, self.symmetric) {
            self.restart();
            let rank =
                search.space.probe(if done % 2 == 0 { done / 2 } else { done + 512 } as usize);
            let partners = self.partners(&rank, &mut random)?;
            self.add(rank)?;
            for (place, partner) in partners.iter().enumerate() {
                self.add(partner.clone())?;
                // The least and the greatest partners are the likeliest to lead too far.
                if place == 0
                    || place == partners.len() - 1
                    || place == random.index(partners.len())
                {
                    self.partners(partner, &mut random)?
                        .into_iter()
                        .try_for_each(|rank| self.add(rank))?;
                }
            }
            // Where nothing near is related, only the pairs of a large random pool can be.
            if self.symmetric < done && done % 256 == 255 {
                let count = search.budget.scaled(CALLS / 8).isqrt().min(1024);
                (0..count).try_for_each(|_| self.add(search.space.uniform(&mut random)))?;
            }
            done += 1;
        }
        Ok(())
    }

    /// A few elements that are related to this one in either direction, ascending.
    fn partners(&self, rank: &Rank, random: &mut Random) -> Verdict<E, Vec<Rank>> {
        let (search, x) = (self.search, self.search.element(rank)?);
        let mut ranks = candidates(search, rank, random);
        ranks.extend(search.space.size().map_or(Vec::new(), |_| search.images(&x)));
        ranks.sort_unstable();
        ranks.dedup();
        let is_related =
            |y: E| search.holds(self.related, &x, &y) || search.holds(self.related, &y, &x);
        ranks.retain(|other| other != rank && search.unrank(other).is_some_and(is_related));
        while ranks.len() > 8 {
            ranks.remove(2 + random.index(ranks.len() - 4));
        }
        Ok(ranks)
    }

    fn restart(&mut self) {
        self.members.clear();
        self.seen.clear();
    }

    /// A new member must be related, both ways, to all of one class and to nothing else.
    fn add(&mut self, rank: Rank) -> Verdict<E, ()> {
        if self.seen.insert(rank.clone(), ()).is_some()
            || self.members.len() > 8 && !self.search.budget.is_within_caps()
        {
            return Ok(());
        }
        let (search, related, x) = (self.search, self.related, self.search.element(&rank)?);
        let mut partners = Vec::new();
        for (place, (other, y, _)) in self.members.iter().enumerate() {
            match (search.holds(related, y, &x), search.holds(related, &x, y)) {
                (false, false) => {}
                (true, true) => partners.push(place),
                (true, false) => return self.fail(&[other, &rank]),
                (false, true) => return self.fail(&[&rank, other]),
            }
        }
        self.calls += 2 * self.members.len() as u64;
        let Some(&first) = partners.first() else {
            self.members.push((rank, x, self.members.len()));
            return Ok(());
        };
        let (partner, _, class) = &self.members[first];
        let mut inside = partners.iter().peekable();
        for (place, (other, _, own)) in self.members.iter().enumerate() {
            match (inside.next_if_eq(&&place).is_some(), own == class) {
                (true, false) => return self.fail(&[partner, &rank, other]),
                (false, true) => return self.fail(&[other, partner, &rank]),
                _ => {}
            }
        }
        // Only values that differ are evidence.
        let mut others = Vec::from_iter(
            partners.iter().map(|&place| search.space.identity(&self.members[place].0)),
        );
        others.sort_unstable();
        others.dedup();
        let count =
            if others.contains(&search.space.identity(&rank)) { 0 } else { others.len() as u64 };
        self.symmetric += count;
        self.transitive += 3 * count * count.saturating_sub(1);
        search.space.learn(partner, &rank);
        // Repeats of one value must not crowd out the pairs that differ.
        if self.pairs.len() < if count > 0 { 1 << 16 } else { 1 << 15 } {
            self.pairs.push([partner.clone(), rank.clone()]);
        }
        self.members.push((rank, x, *class));
        Ok(())
    }

    /// Reports two elements that break symmetry, or three that break transitivity.
    fn fail(&self, ranks: &[&Rank]) -> Verdict<E, ()> {
        let holds = |a: &E, b: &E| self.search.holds(self.related, a, b);
        let mut law = |_: &[Rank], elements: &[E]| match elements {
            [a, b] if holds(a, b) && !holds(b, a) => {
                let account =
                    format!("{a:?} is related to {b:?}, but {b:?} is not related to {a:?}");
                Err(Failure::new(Law::Symmetric, &[a, b], account))
            }
            [a, b, c] if holds(a, b) && holds(b, c) && !holds(a, c) => {
                let account = format!(
                    "{a:?} is related to {b:?}, and that to {c:?}, but {a:?} is not related to {c:?}"
                );
                Err(Failure::new(Law::Transitive, &[a, b, c], account))
            }
            _ => Ok(0),
        };
        let ranks = Vec::from_iter(ranks.iter().copied().cloned());
        let elements =
            ranks.iter().map(|rank| self.search.element(rank)).collect::<Verdict<E, Vec<E>>>()?;
        if self.is_least { law(&ranks, &elements) } else { self.search.check(&ranks, &mut law) }?;
        let account = format!(
            "the relation gives another answer each time that it is asked about {elements:?}"
        );
        Err(Failure::new(Law::Deterministic, &Vec::from_iter(&elements), account)
            .advising("Take any state or randomness out of the relation."))
    }
}
