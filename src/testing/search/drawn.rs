//! The space of a strategy. Its values are told apart by their `Debug` text, and ranked as they turn up.

use std::cell::RefCell;
use std::fmt::Debug;
use std::hash::Hasher;

use proptest::strategy::ValueTree;

use super::rank::Rank;
use super::shrinking::descend;
use super::space::{Space, Trial};
use crate::base::mix::{FastHasher, FastMap, Random};

/// The strategy's value for a seed, or `None` if it rejects too much.
pub(crate) type Draw<'a, T> = dyn Fn(u64) -> Option<Box<dyn ValueTree<Value = T> + 'a>> + 'a;

/// Applies the move or the hint of some number.
type Change<'a, T> = dyn Fn(usize, &T) -> T + 'a;

/// How to make a value again, so that it can shrink.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// The value that the seed gives, after so many steps of a random descent.
    Drawn {
        seed: u64,
        steps: u16,
    },
    Changed {
        from: usize,
        change: usize,
    },
    Unknown,
}

pub(crate) struct Drawn<'a, 's, T> {
    draw: &'a Draw<'s, T>,
    /// The user's moves and hints, and their number.
    change: &'a Change<'a, T>,
    changes: usize,
    values: RefCell<Vec<(T, Origin)>>,
    ranks: RefCell<FastMap<u64, u64>>,
    /// The special values, and then the simplest, have the ranks below this.
    simple: u64,
    /// Every law sees the same probes, so they are drawn once.
    probes: RefCell<FastMap<usize, Rank>>,
    seed: u64,
}

impl<'a, 's, T: Clone + Debug> Drawn<'a, 's, T> {
    pub(crate) fn new(
        draw: &'a Draw<'s, T>,
        (change, changes): (&'a Change<'a, T>, usize),
        special: &[T],
        seed: u64,
    ) -> Self {
        let (values, ranks, probes) = Default::default();
        let mut space = Self { draw, change, changes, values, ranks, simple: 0, probes, seed };
        let mut random = Random::new(!seed);
        for _ in 0..1024 {
            space.shrinks(random.word(), 0);
        }
        let mut found = space.values.take();
        found.sort_by_cached_key(|(value, _)| {
            let text = format!("{value:?}");
            (text.len(), text)
        });
        space.ranks.take();
        for (value, origin) in
            special.iter().map(|value| (value.clone(), Origin::Unknown)).chain(found)
        {
            space.intern(value, origin);
        }
        space.simple = space.span();
        space
    }

    pub(crate) fn element(&self, rank: &Rank) -> Option<T> {
        self.values.borrow().get(rank.index()).map(|(value, _)| value.clone())
    }

    pub(crate) fn rank(&self, value: &T) -> Rank {
        self.intern(value.clone(), Origin::Unknown)
    }

    fn intern(&self, value: T, origin: Origin) -> Rank {
        let (text, mut hasher) = (format!("{value:?}"), FastHasher::default());
        hasher.write_u64(text.len() as u64);
        hasher.write(text.as_bytes());
        let mut values = self.values.borrow_mut();
        Rank::Narrow(*self.ranks.borrow_mut().entry(hasher.finish()).or_insert_with(|| {
            values.push((value, origin));
            values.len() as u64 - 1
        }))
    }

    /// The tree of `seed` after `steps` steps of its descent, which `visit` sees one by one. How often
    /// a step is taken back depends on the seed, so that values of every size turn up.
    fn descent(
        &self,
        seed: u64,
        steps: u16,
        visit: &mut dyn FnMut(u16, &dyn ValueTree<Value = T>),
    ) -> Option<Box<dyn ValueTree<Value = T> + 's>> {
        let (mut tree, mut random) = ((self.draw)(seed)?, Random::new(seed));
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
        let tree = self.descent(seed, 256, &mut |steps, tree| {
            last = steps + 1;
            if steps.abs_diff(near) < 3 || (seed as u16 ^ steps).is_multiple_of(16) {
                ranks.push(self.intern(tree.current(), Origin::Drawn { seed, steps }));
            }
        });
        ranks.extend(
            tree.map(|tree| self.intern(tree.current(), Origin::Drawn { seed, steps: last })),
        );
        ranks
    }

    fn origin(&self, rank: usize) -> Origin {
        self.values.borrow()[rank].1
    }

    fn changed(&self, rank: &Rank, change: usize) -> Option<Rank> {
        let value = (self.change)(change, &self.element(rank)?);
        Some(self.intern(value, Origin::Changed { from: rank.index(), change }))
    }

    /// The value from which this one was made, and the changes that made it, the last first.
    fn lineage(&self, mut rank: usize) -> (usize, Vec<usize>) {
        let mut changes = Vec::new();
        while let Origin::Changed { from, change } = self.origin(rank) {
            changes.push(change);
            rank = from;
        }
        (rank, changes)
    }
}

impl<T: Clone + Debug> Space for Drawn<'_, '_, T> {
    fn size(&self) -> Option<&Rank> {
        None
    }

    fn span(&self) -> u64 {
        self.values.borrow().len() as u64
    }

    fn probe(&self, index: usize) -> Rank {
        let mut random = Random::new(self.seed.wrapping_add(index as u64));
        let (simple, turn) = (self.simple, (index / 4) as u64);
        match index % 4 {
            0 | 1 if 2 * turn + 1 < simple => Rank::Narrow(2 * turn + index as u64 % 4),
            2 => Rank::Narrow(random.index(simple as usize) as u64),
            _ => self
                .probes
                .borrow_mut()
                .entry(index)
                .or_insert_with(|| self.uniform(&mut random))
                .clone(),
        }
    }

    fn uniform(&self, random: &mut Random) -> Rank {
        let seed = random.word();
        let drawn = |tree: Box<dyn ValueTree<Value = T> + '_>| {
            self.intern(tree.current(), Origin::Drawn { seed, steps: 0 })
        };
        (self.draw)(seed).map_or(Rank::Narrow(0), drawn)
    }

    fn steps(&self, rank: &Rank, _: &mut Random) -> Vec<Rank> {
        match self.origin(rank.index()) {
            Origin::Drawn { seed, steps } => self.shrinks(seed, steps),
            Origin::Changed { from, .. } => vec![Rank::Narrow(from as u64)],
            Origin::Unknown => Vec::new(),
        }
    }

    fn look_alikes(&self, rank: &Rank, _: &mut Random) -> Vec<Rank> {
        // A change that scales or lengthens must not be piled up until it overflows.
        let changes = if self.lineage(rank.index()).1.len() < 2 { self.changes } else { 0 };
        (0..changes).filter_map(|change| self.changed(rank, change)).collect()
    }

    fn shrink(&self, mut ranks: Vec<Rank>, fails: &mut Trial<'_>) {
        let lineages = Vec::from_iter(ranks.iter().map(|rank| self.lineage(rank.index())));
        for (place, (root, _)) in lineages.iter().enumerate() {
            let Origin::Drawn { seed, steps } = self.origin(*root) else { continue };
            let is_first = lineages[..place].iter().all(|(other, _)| other != root);
            let Some(mut tree) = self.descent(seed, steps, &mut |_, _| ()).filter(|_| is_first)
            else {
                continue;
            };
            // All that was made from one value shrinks with it.
            descend(&mut *tree, &mut |simpler| {
                let (mut trial, simpler) = (ranks.clone(), self.rank(&simpler));
                for (rank, (_, changes)) in
                    trial.iter_mut().zip(&lineages).filter(|(_, (own, _))| own == root)
                {
                    *rank = changes
                        .iter()
                        .rev()
                        .try_fold(simpler.clone(), |rank, &change| self.changed(&rank, change))?;
                }
                fails(&trial).inspect(|&fails| {
                    if fails {
                        ranks = trial
                    }
                })
            });
        }
    }
}
