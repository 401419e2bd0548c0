//! The space of a strategy. Its values are ranked as they turn up.
//!
//! Values that print alike may still differ, so each that is drawn has a rank of its own. Only a search by moves
//! takes them for one, since it has to know when it has come round.

use std::cell::RefCell;
use std::fmt::Debug;
use std::hash::Hasher;

use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::budget::Budget;
use super::rank::Rank;
use super::shrinking::{Shrinking, descend};
use super::space::{Space, Trial};
use super::streams::{Draw, FAMILY, Streams, Tree};
use super::text;
use crate::base::mix::{FastHasher, FastMap, Random};
use crate::base::rank_arithmetic::RankArithmetic;

/// Applies the move or the hint of some number.
type Change<'a, T> = dyn Fn(usize, &T) -> T + 'a;

/// What values are made from.
pub(crate) struct Source<'a, 's, T> {
    pub(crate) draw: &'a Draw<'s, T>,
    pub(crate) config: &'a Config,
    pub(crate) special: &'a [T],
    /// The user's moves and hints, and their number.
    pub(crate) change: &'a Change<'a, T>,
    pub(crate) changes: usize,
}

/// How to make a value again, so that it can shrink.
#[derive(Clone, PartialEq)]
enum Origin {
    /// The value that the seed gives, after so many steps of a random descent.
    Drawn {
        seed: u64,
        steps: u16,
    },
    Chosen(Vec<u32>),
    Changed {
        from: usize,
        change: usize,
    },
    Unknown,
}

struct Entry<T> {
    value: T,
    origin: Origin,
    /// The length and the hash of its text, once they are needed.
    print: Option<Print>,
}

pub(crate) struct Drawn<'a, 's, T> {
    source: Source<'a, 's, T>,
    budget: &'a Budget,
    streams: Option<RefCell<Streams>>,
    entries: RefCell<Vec<Entry<T>>>,
    /// The rank by which a search by moves knows each text.
    by_print: RefCell<FastMap<Print, Rank>>,
    /// The special values, and then the simplest, have the ranks below this.
    simple: u64,
    /// Every law sees the same probes and families, so they are drawn once.
    probes: RefCell<FastMap<usize, Rank>>,
    families: RefCell<FastMap<usize, Vec<Rank>>>,
    seed: u64,
}

type Print = (usize, u64);

fn print_of<T: Debug>(value: &T) -> Print {
    let (text, mut hasher) = (text::of(value), FastHasher::default());
    hasher.write(text.as_bytes());
    (text.len(), hasher.finish())
}

impl<'a, 's, T: Clone + Debug> Drawn<'a, 's, T> {
    /// `None` if the strategy gives no value.
    pub(crate) fn new(source: Source<'a, 's, T>, budget: &'a Budget, seed: u64) -> Option<Self> {
        let (entries, by_print, probes, families) = Default::default();
        let mut space = Self {
            source,
            budget,
            streams: None,
            entries,
            by_print,
            simple: 0,
            probes,
            families,
            seed,
        };
        let mut random = Random::new(!seed);
        let first = Vec::from_iter(
            (0..8)
                .filter_map(|_| space.tree(random.word()))
                .map(|tree| text::of(&tree.current()).len()),
        );
        budget.text_length.set(first.iter().sum::<usize>().checked_div(first.len())?);

        let (stage, trials) = (budget.stage(0), budget.scaled(1 << 13).min(512));
        let Source { draw, config, special, .. } = space.source;
        space.streams =
            Streams::new(draw, config, &mut random, &|done| stage.lasts_until(done, trials))
                .map(RefCell::new);
        let stage = budget.stage(1024);
        for _ in (0..).take_while(|&done| stage.goes_on(done) || space.span() == 0 && done < 64) {
            space.shrinks(random.word(), 0);
            (0..4).for_each(|_| drop(space.uniform(&mut random)));
        }

        let mut found = Vec::from_iter(
            space.entries.take().into_iter().map(|entry| (text::of(&entry.value), entry)),
        );
        found.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
        // Where few texts turn up, `Debug` may hide the rest, so some values of each text are kept.
        let copies = 1 + 256 / found.chunk_by(|(a, _), (b, _)| a == b).count().max(1);
        special.iter().for_each(|value| drop(space.add(value.clone(), Origin::Unknown)));
        for alike in found.chunk_by(|(a, _), (b, _)| a == b) {
            for (_, entry) in alike.iter().take(copies) {
                space.add(entry.value.clone(), entry.origin.clone());
            }
        }
        space.simple = space.span();
        Some(space).filter(|space| space.simple > 0)
    }

    pub(crate) fn element(&self, rank: &Rank) -> Option<T> {
        self.entries.borrow().get(rank.index()).map(|entry| entry.value.clone())
    }

    /// One rank for all the values that print as this one does.
    pub(crate) fn rank(&self, value: &T) -> Rank {
        let new = || self.add(value.clone(), Origin::Unknown);
        self.by_print.borrow_mut().entry(print_of(value)).or_insert_with(new).clone()
    }

    fn add(&self, value: T, origin: Origin) -> Rank {
        let mut entries = self.entries.borrow_mut();
        entries.push(Entry { value, origin, print: None });
        Rank::Narrow(entries.len() as u64 - 1)
    }

    fn print(&self, rank: &Rank) -> Print {
        let entry = &mut self.entries.borrow_mut()[rank.index()];
        *entry.print.get_or_insert_with(|| print_of(&entry.value))
    }

    fn tree(&self, seed: u64) -> Option<Tree<'s, T>> {
        let mut random = Random::new(seed);
        let bytes = [random.word().to_le_bytes(), random.word().to_le_bytes()].concat();
        let stream = TestRng::from_seed(RngAlgorithm::XorShift, &bytes);
        (self.source.draw)(&mut TestRunner::new_with_rng(self.source.config.clone(), stream))
    }

    fn chosen_tree(&self, words: &[u32]) -> Option<Tree<'s, T>> {
        (self.source.draw)(&mut self.streams.as_ref()?.borrow_mut().runner(words))
    }

    fn chosen(&self, words: Vec<u32>) -> Option<Rank> {
        Some(self.add(self.chosen_tree(&words)?.current(), Origin::Chosen(words)))
    }

    /// The tree of `seed` after `steps` steps of its descent, which `visit` sees one by one. How often
    /// a step is taken back depends on the seed, so that values of every size turn up.
    fn descent(
        &self,
        seed: u64,
        steps: u16,
        visit: &mut dyn FnMut(u16, &dyn ValueTree<Value = T>),
    ) -> Option<Tree<'s, T>> {
        let (mut tree, mut random) = (self.tree(seed)?, Random::new(seed));
        let back = [0, 1, 4, 8, 15][random.index(5)];
        for step in 0..steps {
            visit(step, &*tree);
            if !(step > 0 && random.index(16) < back && tree.complicate() || tree.simplify()) {
                break;
            }
        }
        Some(tree)
    }

    /// Some values on the descent of `seed`: those near step `near`, a few others, and the last.
    fn shrinks(&self, seed: u64, near: u16) -> Vec<Rank> {
        let (mut ranks, mut last) = (Vec::new(), 0);
        let tree =
            self.descent(seed, self.budget.scaled(256).min(256) as u16, &mut |steps, tree| {
                last = steps + 1;
                if steps.abs_diff(near) < 3 || (seed as u16 ^ steps).is_multiple_of(16) {
                    ranks.push(self.add(tree.current(), Origin::Drawn { seed, steps }));
                }
            });
        ranks
            .extend(tree.map(|tree| self.add(tree.current(), Origin::Drawn { seed, steps: last })));
        ranks
    }

    fn origin(&self, rank: usize) -> Origin {
        self.entries.borrow()[rank].origin.clone()
    }

    fn changed(&self, rank: &Rank, change: usize) -> Option<Rank> {
        let value = (self.source.change)(change, &self.element(rank)?);
        Some(self.add(value, Origin::Changed { from: rank.index(), change }))
    }

    fn lineage(&self, rank: &Rank) -> Lineage {
        let mut lineage = Lineage { root: rank.index(), changes: Vec::new() };
        while let Origin::Changed { from, change } = self.origin(lineage.root) {
            lineage.changes.insert(0, change);
            lineage.root = from;
        }
        lineage
    }

    /// `ranks`, with each that was made from a root for which `new_root` has another made from that.
    fn remade(&self, ranks: &[Rank], new_root: &dyn Fn(usize) -> Option<Rank>) -> Vec<Rank> {
        let remake = |rank: &Rank| {
            let Lineage { root, changes } = self.lineage(rank);
            changes.iter().try_fold(new_root(root)?, |rank, &change| self.changed(&rank, change))
        };
        ranks.iter().map(|rank| remake(rank).unwrap_or_else(|| rank.clone())).collect()
    }

    /// Lowers each chosen word in all the streams at once, which keeps the values alike.
    fn shrink_words(&self, ranks: &mut Vec<Rank>, fails: &mut Trial<'_>) {
        let stream = |root: usize| {
            if let Origin::Chosen(words) = self.origin(root) { words } else { Vec::new() }
        };
        let length = |ranks: &[Rank]| ranks.iter().map(|rank| self.length(rank)).sum::<usize>();
        let mut words = Vec::from_iter(
            ranks.iter().flat_map(|rank| stream(self.lineage(rank).root).into_iter().take(16)),
        );
        words.sort_unstable();
        words.dedup();
        for word in words {
            let start = ranks.clone();
            descend(&mut Shrinking::new(word.into()), &mut |lower| {
                let lowered = |own: &u32| if *own == word { lower.low_word() as u32 } else { *own };
                let trial = self.remade(&start, &|root| {
                    Some(stream(root))
                        .filter(|words| words.contains(&word))
                        .and_then(|words| self.chosen(words.iter().map(lowered).collect()))
                });
                let is_better = length(&trial) <= length(ranks) && fails(&trial)?;
                if is_better {
                    *ranks = trial;
                }
                Some(is_better)
            });
        }
    }
}

/// The value from which one was made, and the changes that made it.
struct Lineage {
    root: usize,
    changes: Vec<usize>,
}

impl<T: Clone + Debug> Space for Drawn<'_, '_, T> {
    fn size(&self) -> Option<&Rank> {
        None
    }

    fn span(&self) -> u64 {
        self.entries.borrow().len() as u64
    }

    fn simplest(&self) -> u64 {
        self.simple
    }

    fn identity(&self, rank: &Rank) -> Rank {
        self.by_print.borrow_mut().entry(self.print(rank)).or_insert_with(|| rank.clone()).clone()
    }

    fn length(&self, rank: &Rank) -> usize {
        self.print(rank).0
    }

    /// Stretches of simple and of random values take turns with families.
    fn probe(&self, index: usize) -> Rank {
        let (stretch, place) = (index / FAMILY, index % FAMILY);
        if let Some(member) =
            (stretch % 2 == 1).then(|| self.family(stretch / 2).get(place).cloned()).flatten()
        {
            return member;
        }
        let mut random = Random::new(self.seed.wrapping_add(index as u64));
        let next_simple = (stretch / 2 * FAMILY + place) as u64 / 4 * 2 + place as u64 % 2;
        match place % 4 {
            0 | 1 if next_simple < self.simple && stretch % 2 == 0 => Rank::Narrow(next_simple),
            2 => Rank::Narrow(random.index(self.simple as usize) as u64),
            _ => self
                .probes
                .borrow_mut()
                .entry(index)
                .or_insert_with(|| self.uniform(&mut random))
                .clone(),
        }
    }

    fn family(&self, number: usize) -> Vec<Rank> {
        // Each value copies its stream, so long streams make fewer families.
        let affords = |streams: &&RefCell<Streams>| {
            (number * streams.borrow().bytes.len()) as u64 <= self.budget.scaled(1 << 26)
        };
        let Some(streams) = self.streams.as_ref().filter(affords) else { return Vec::new() };
        let make = || {
            let family = streams
                .borrow()
                .family(&mut Random::new(self.seed.rotate_left(32) ^ number as u64));
            family.into_iter().filter_map(|words| self.chosen(words)).collect()
        };
        self.families.borrow_mut().entry(number).or_insert_with(make).clone()
    }

    fn uniform(&self, random: &mut Random) -> Rank {
        let seed = random.word();
        self.tree(seed).map_or(Rank::Narrow(0), |tree| {
            self.add(tree.current(), Origin::Drawn { seed, steps: 0 })
        })
    }

    fn steps(&self, rank: &Rank, _: &mut Random) -> Vec<Rank> {
        match self.origin(rank.index()) {
            Origin::Drawn { seed, steps } => self.shrinks(seed, steps),
            Origin::Changed { from, .. } => vec![Rank::Narrow(from as u64)],
            Origin::Chosen(_) | Origin::Unknown => Vec::new(),
        }
    }

    fn look_alikes(&self, rank: &Rank, _: &mut Random) -> Vec<Rank> {
        // A change that scales or lengthens must not be piled up until it overflows.
        let changes = if self.lineage(rank).changes.len() < 2 { self.source.changes } else { 0 };
        (0..changes).filter_map(|change| self.changed(rank, change)).collect()
    }

    fn shrink(&self, mut ranks: Vec<Rank>, fails: &mut Trial<'_>) {
        self.shrink_words(&mut ranks, fails);
        let is_halved = self.streams.as_ref().is_some_and(|streams| streams.borrow().is_halved);
        for place in 0..ranks.len() {
            let (start, root) = (ranks.clone(), self.lineage(&ranks[place]).root);
            let tree = match self.origin(root) {
                Origin::Drawn { seed, steps } => self.descent(seed, steps, &mut |_, _| ()),
                Origin::Chosen(words) if !is_halved => self.chosen_tree(&words),
                _ => None,
            };
            let Some(mut tree) = tree else { continue };
            // All that was made from one value shrinks with it.
            descend(&mut *tree, &mut |simpler| {
                let simpler = self.add(simpler, Origin::Unknown);
                let trial = self.remade(&start, &|own| (own == root).then(|| simpler.clone()));
                let still_fails = fails(&trial)?;
                if still_fails {
                    ranks = trial;
                }
                Some(still_fails)
            });
        }
    }
}
