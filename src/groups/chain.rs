//! A group's order and elements from its generators, by the method of Schreier and Sims.
//!
//! Level 0 holds, for each point to which the group can take its first base point, one element that
//! does so. Level 1 does the same within the subgroup that fixes that base point, and so on. Every
//! element is one product of an entry from each level, so the order is the product of their sizes.
//! That product only grows while the chain is built, which shows early that a group is too large.

use std::ops::Range;

use num_bigint::BigUint;

use super::points::{Images, follow_by, identity, inverse};
use super::subgroup::PURPOSE;
use crate::base::error::{Error, Limit, Result};
use crate::base::mix::{FastMap, Random};

/// The most images to compute: some seconds.
const MAX_WORK: Limit = Limit::new(
    1 << 32,
    "use a subgroup or fewer sites. A small set can be sieved by the generators alone, with `Engine::Bitmap`",
);

struct Level {
    base: usize,
    generators: Vec<Images>,
    /// Each takes the base to a different point. The first is the identity.
    entries: Vec<Images>,
    /// The inverse of the entry that leads to each point.
    back_from: FastMap<u32, Images>,
}

pub(super) struct Chain {
    points: usize,
    levels: Vec<Level>,
    max_order: Option<usize>,
    entries: usize,
    work: usize,
}

impl Chain {
    /// Fails as soon as the order is known to be past `max_order`.
    pub(super) fn new(
        points: usize,
        generators: impl Iterator<Item = Images>,
        max_order: Option<usize>,
    ) -> Result<Self> {
        let mut chain = Self { points, levels: Vec::new(), max_order, entries: 0, work: 0 };
        // Each item is an element that is yet to be placed, and the level whose subgroup holds it.
        let mut generators = generators.map(|generator| (generator, 0));
        let mut products: Vec<(usize, usize, usize)> = Vec::new();
        loop {
            let (element, level) = match products.pop() {
                Some((level, entry, generator)) => {
                    match chain.extend(level, entry, generator, &mut products)? {
                        Some(fixes_base) => (fixes_base, level + 1),
                        None => continue,
                    }
                }
                None => match generators.next() {
                    Some(generator) => generator,
                    None => return Ok(chain),
                },
            };
            if !chain.contains(level, element.clone()) {
                chain.add_generator(level, element, &mut products);
            }
        }
    }

    pub(super) fn order(&self) -> BigUint {
        self.levels.iter().map(|level| BigUint::from(level.entries.len())).product()
    }

    pub(super) fn level_lengths(&self) -> Vec<usize> {
        self.levels.iter().map(|level| level.entries.len()).collect()
    }

    /// Visits every product of an entry from each of `levels`, the identity first. Deeper ones act first.
    pub(super) fn for_each(&self, levels: Range<usize>, visit: &mut impl FnMut(&[u32])) {
        fn descend(levels: &[Level], rest: &[u32], visit: &mut impl FnMut(&[u32])) {
            let Some((level, deeper)) = levels.split_first() else { return visit(rest) };
            let mut product = rest.to_vec();
            for entry in &level.entries {
                product
                    .iter_mut()
                    .zip(entry)
                    .for_each(|(image, &point)| *image = rest[point as usize]);
                descend(deeper, &product, visit);
            }
        }
        descend(&self.levels[levels], &identity(self.points), visit);
    }

    pub(super) fn random(&self, random: &mut Random) -> Images {
        let mut element = identity(self.points);
        for level in self.levels.iter().rev() {
            follow_by(&mut element, &level.entries[random.index(level.entries.len())]);
        }
        element
    }

    /// Whether the levels from `first` on can already make `element`.
    fn contains(&mut self, first: usize, mut element: Images) -> bool {
        for level in &self.levels[first..] {
            let reached = element[level.base];
            if reached as usize != level.base {
                let Some(back) = level.back_from.get(&reached) else { return false };
                follow_by(&mut element, back);
                self.work += self.points;
            }
        }
        element.into_iter().eq(0..self.points as u32)
    }

    /// Adds to `products` the triples of a level, an entry and a generator that are now to be tried.
    fn add_generator(
        &mut self,
        level: usize,
        generator: Images,
        products: &mut Vec<(usize, usize, usize)>,
    ) {
        if level == self.levels.len() {
            let base =
                (0..self.points).find(|&point| generator[point] as usize != point).unwrap_or(0);
            let back_from = FastMap::from_iter([(base as u32, identity(self.points))]);
            self.levels.push(Level {
                base,
                generators: Vec::new(),
                entries: vec![identity(self.points)],
                back_from,
            });
        }
        let Level { generators, entries, .. } = &mut self.levels[level];
        products.extend((0..entries.len()).map(|entry| (level, entry, generators.len())));
        generators.push(generator);
    }

    /// An entry followed by a generator either reaches a new point, and becomes an entry, or gives
    /// an element that fixes the base, which is returned.
    fn extend(
        &mut self,
        level: usize,
        entry: usize,
        generator: usize,
        products: &mut Vec<(usize, usize, usize)>,
    ) -> Result<Option<Images>> {
        self.work += 4 * self.points + 64;
        if self.work > MAX_WORK.most {
            return Err(Error::too_large(
                "the number of steps to find the group's order",
                MAX_WORK,
            ));
        }
        let own = &mut self.levels[level];
        let mut product = own.entries[entry].clone();
        follow_by(&mut product, &own.generators[generator]);
        if let Some(back) = own.back_from.get(&product[own.base]) {
            follow_by(&mut product, back);
            return Ok(Some(product));
        }
        own.back_from.insert(product[own.base], inverse(&product));
        products.extend(
            (0..own.generators.len()).map(|generator| (level, own.entries.len(), generator)),
        );
        own.entries.push(product);
        self.entries += 1;
        if self.entries.is_power_of_two() {
            PURPOSE.check(16 * self.entries * self.points)?;
        }
        let order = || {
            self.levels
                .iter()
                .fold(1, |order: usize, level| order.saturating_mul(level.entries.len()))
        };
        match self.max_order {
            Some(limit) if order() > limit => Err(Error::too_large(
                "the order of a group that is listed",
                Limit::new(
                    limit,
                    "use a subgroup, or classes without a sector, which take any group",
                ),
            )),
            _ => Ok(None),
        }
    }
}
