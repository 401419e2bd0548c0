//! The law that a symmetry can be undone.
//!
//! A way back proves a step right, and a class without one proves it wrong. Where a class is too large
//! for either, the evidence is that no two elements share an image: a move without such a pair
//! permutes a finite set, and so comes round in the end.

use std::fmt::Debug;

use super::MANY;
use crate::base::mix::FastMap;
use crate::testing::failure::Failure;
use crate::testing::law::Law;
use crate::testing::search::classes::{Limit, Reach};
use crate::testing::search::rank::Rank;
use crate::testing::search::{Evidence, SMALL, Search, Verdict};

/// `moves` is the evidence for the laws of single moves.
pub(super) fn all<E: Clone + Debug>(
    search: &Search<'_, E>,
    moves: Evidence,
) -> Verdict<E, Evidence> {
    if moves.is_exhaustive && whole_set(search)? {
        return Ok(moves);
    }
    let mut sampler =
        Sampler { search, limit: Limit::new(search), sources: FastMap::default(), merger: None };
    let (stage, mut cases) = (search.budget.stage(MANY / 4), 0);
    let least =
        (0..search.size_within(u64::MAX).unwrap_or(0)).take_while(|&done| stage.goes_on(done));
    for rank in least.map(Rank::Narrow) {
        cases += sampler.check(&rank, &search.element(&rank)?)?;
    }
    cases += search.sample(MANY, &mut |rank, x| sampler.check(rank, x))?;
    match sampler.merger {
        Some(account) => Err(Failure::inconclusive(
            Law::Reversible,
            account + ", and the class is too large to search for a way back",
            "If the move should lose nothing, mend it. Otherwise check a smaller instance.",
        )),
        None if cases == 0 && search.space.size().is_none() => Ok(Evidence {
            cases,
            is_exhaustive: false,
            caveat: Some("no move changed how a value prints"),
        }),
        None => Ok(Evidence::of(cases, false)),
    }
}

/// Searches every class forwards and backwards, and tells whether none was too large.
fn whole_set<E: Clone + Debug>(search: &Search<'_, E>) -> Verdict<E, bool> {
    let mut is_sound = vec![false; search.space.span() as usize];
    for start in 0..is_sound.len() {
        if is_sound[start] {
            continue;
        }
        if !search.budget.is_within_caps() {
            return Ok(false);
        }
        let Some(reach) = Reach::whole(search, &Rank::Narrow(start as u64), 4 * SMALL as usize)
        else {
            return Ok(false);
        };
        let mut entering = vec![Vec::new(); reach.members.len()];
        for (from, rank) in reach.members.iter().enumerate() {
            let images = search.images(&search.element(rank)?);
            images
                .iter()
                .filter_map(|image| reach.places.get(image))
                .for_each(|&to| entering[to].push(from));
        }
        let (mut open, mut returns) = (vec![0], vec![false; entering.len()]);
        while let Some(place) = open.pop() {
            returns[place] = true;
            open.append(&mut entering[place]);
        }
        let home = |rank: &Rank| reach.places.get(rank).is_some_and(|&place| returns[place]);
        for rank in reach.members.iter().filter(|rank| home(rank)) {
            is_sound[rank.index()] = true;
            let x = search.element(rank)?;
            for generator in 0..search.moves.count {
                if step(search, generator, &x).is_some_and(|image| !home(&image)) {
                    return Err(blame(search, generator, rank)?);
                }
            }
        }
    }
    Ok(true)
}

fn step<E: Clone + Debug>(search: &Search<'_, E>, generator: usize, x: &E) -> Option<Rank> {
    search.rank(&search.next(generator, x, x)?)
}

/// Whether moves lead from `start` to `goal`, if `limit` members are enough to tell.
fn leads<E: Clone + Debug>(
    search: &Search<'_, E>,
    start: &Rank,
    goal: &Rank,
    limit: usize,
) -> Option<bool> {
    let mut reach = Reach::from(start);
    let is_found = start == goal || reach.grow(search, limit, &|rank| rank == goal);
    (is_found || reach.is_whole()).then_some(is_found)
}

/// The step from `start` has no way back, but may be right itself. The fault is where repeating it
/// ends, or runs into a path that it has taken.
fn blame<E: Clone + Debug>(
    search: &Search<'_, E>,
    generator: usize,
    start: &Rank,
) -> Verdict<E, Failure<E>> {
    let mut path = Reach::from(start);
    let mut rejoined = None;
    while path.members.len() <= 4 * SMALL as usize {
        let last = search.element(&path.members[path.members.len() - 1])?;
        let Some(image) = step(search, generator, &last) else { break };
        if let Some(&place) = path.places.get(&image) {
            rejoined = Some((place, last));
            break;
        }
        path.insert(image);
    }
    let members = &path.members;
    let end = rejoined.as_ref().map_or(members.len() - 1, |(place, _)| *place).max(1);
    let is_fault = leads(search, &members[end], &members[end - 1], SMALL as usize) == Some(false);
    let end = if is_fault { end } else { 1 };
    let (x, image) = (search.element(&members[end - 1])?, search.element(&members[end])?);
    let account = match rejoined.filter(|(place, _)| *place == end) {
        Some((_, twin)) => format!(
            "generator {generator} takes both {x:?} and {twin:?} to {image:?}, and no moves lead back to {x:?}"
        ),
        None => format!("generator {generator} takes {x:?} to {image:?}, and no moves lead back"),
    };
    Ok(Failure::new(Law::Reversible, &[&x, &image], account).by(generator))
}

struct Sampler<'a, 's, E> {
    search: &'a Search<'s, E>,
    limit: Limit,
    /// Where each generator came from, for each image so far.
    sources: FastMap<(usize, Rank), Rank>,
    /// Two steps with one end, from which no way back was found.
    merger: Option<String>,
}

impl<E: Clone + Debug> Sampler<'_, '_, E> {
    fn check(&mut self, rank: &Rank, x: &E) -> Verdict<E> {
        let (search, mut cases) = (self.search, 0);
        let rank = &search.space.identity(rank);
        for generator in 0..search.moves.count {
            let Some(image) = step(search, generator, x) else { continue };
            cases += u64::from(image != *rank || search.space.size().is_some());
            let returns = self.returns(generator, &image, rank)?;
            if returns == Some(false) {
                return Err(blame(search, generator, rank)?);
            }
            match self.sources.insert((generator, image.clone()), rank.clone()) {
                Some(twin) if twin != *rank => self.merge(generator, [&twin, rank], &image)?,
                _ => {}
            }
        }
        Ok(cases)
    }

    /// The opposite move, or repeating this one, settles it even if the class is huge.
    fn returns(&mut self, generator: usize, image: &Rank, goal: &Rank) -> Verdict<E, Option<bool>> {
        let search = self.search;
        let mut x = search.element(image)?;
        if image == goal || search.images(&x).contains(goal) {
            return Ok(Some(true));
        }
        // After many long cycles, only a dead end close by is still looked for.
        let is_weary = search.undecided.get() > 64;
        for _ in 0..if is_weary { 0 } else { 256 } {
            let Some(next) = search.next(generator, &x, &x) else { break };
            match search.rank(&next) {
                Some(rank) if rank == *goal => return Ok(Some(true)),
                Some(_) => x = next,
                None => break,
            }
        }
        let found = leads(search, image, goal, if is_weary { 8 } else { self.limit.0 / 4 });
        if found.is_none() {
            self.limit.give_up(search);
        }
        Ok(found)
    }

    /// Looks hard at two elements with one image.
    fn merge(&mut self, generator: usize, twins: [&Rank; 2], image: &Rank) -> Verdict<E, ()> {
        let search = self.search;
        let limit = if self.merger.is_some() { 8 } else { self.limit.0 };
        let returns = twins.map(|twin| leads(search, image, twin, limit));
        if returns == [Some(true); 2] {
            return Ok(());
        }
        // The one that is not known to return, or else the greater, comes first.
        let is_swapped =
            returns[0] == Some(true) || returns[1] != Some(true) && twins[1] > twins[0];
        let [a, b] = if is_swapped { [twins[1], twins[0]] } else { twins };
        let (a, b, image) = (search.element(a)?, search.element(b)?, search.element(image)?);
        let account = format!("generator {generator} takes both {a:?} and {b:?} to {image:?}");
        // Repeating a single move cannot lead back to both.
        if search.moves.count == 1 || returns.contains(&Some(false)) {
            return Err(Failure::new(Law::Reversible, &[&a, &image], account).by(generator));
        }
        self.merger.get_or_insert(account);
        Ok(())
    }
}
