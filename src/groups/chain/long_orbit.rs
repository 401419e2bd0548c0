//! A chain from generators, where the first orbit may be as long as that of a large lattice.
//!
//! An element for each of 16,384 points would take a gigabyte. So the level keeps a few *labels* and a Schreier tree,
//! in which a product of three or four labels takes any point back.
//!
//! Making every [round trip](super::schreier_sims) on all points would take minutes, so they are made on a few *watched*
//! points. Let H be the stabilizer as far as it is known. The watched points are the base, its images under the
//! generators, and a point of each orbit, with all their images under H. If every trip acts on them as some element of H
//! does, then what fixes the base fixes its images too, and is a normal subgroup. A normal subgroup that fixes a point
//! fixes its whole orbit, so this one is trivial, and H is the whole stabilizer.

use super::schreier_sims::{Bounds, Builder};
use super::{ABSENT, ALLOCATION, Chain, Level, order_of};
use crate::base::error::Result;
use crate::base::mix::Random;
use crate::groups::points::{Images, follow_by, identity, inverse, orbits};

/// An orbit is long if its elements would have more images than this.
const LONG: usize = 1 << 22;
const TOO_LONG: usize = 1 << 24;

/// With so many random labels, few points are over three steps from the root, even in an abelian group.
const LABELS: usize = 48;

impl Chain {
    /// A level's point is one of the first that its generators move.
    pub(crate) fn generated_by(
        points: usize,
        generators: impl Iterator<Item = Images> + Clone,
    ) -> Result<Self> {
        let chain = Self::generated_within(points, generators, Bounds::default())?;
        Ok(chain.unwrap_or_else(|| Self::trivial(points)))
    }

    /// `None` as soon as a bound is passed.
    pub(crate) fn generated_within(
        points: usize,
        generators: impl Iterator<Item = Images> + Clone,
        bounds: Bounds,
    ) -> Result<Option<Self>> {
        if points * points > LONG {
            let level = Level::spanning(points, generators.clone())?;
            let images = level.orbit.len() * points;
            if images > TOO_LONG {
                return Tree::new(level, points).complete(&mut { generators }, bounds);
            }
            // Under a large stabilizer nearly all points are watched, so the tree only saves memory.
            let order = Some(bounds.order.unwrap_or(usize::MAX).min(points * points));
            if images > LONG
                && let Some(chain) = Tree::new(level, points)
                    .complete(&mut generators.clone(), Bounds { order, ..bounds })?
            {
                return Ok(Some(chain));
            }
        }
        let mut builder = Builder::new(points);
        for generator in generators {
            if !builder.add(generator, bounds)? {
                return Ok(None);
            }
        }
        Ok(Some(builder.finish()))
    }
}

impl Level {
    /// The orbit of the least point that is moved, as a tree. Its labels are some of the `generators`, which suffice.
    fn spanning(points: usize, generators: impl Iterator<Item = Images> + Clone) -> Result<Self> {
        let first_moved =
            |element: Images| (0..).zip(element).find(|(point, image)| point != image);
        let base = generators.clone().filter_map(first_moved).min().map_or(0, |(point, _)| point);
        let mut level = Self::new(0, base, points);
        level.back.clear();
        loop {
            let before = level.orbit.len();
            for generator in generators.clone() {
                if level.orbit.iter().any(|&point| !level.has(generator[point as usize])) {
                    ALLOCATION.check(12 * points * (level.back.len() + LABELS))?;
                    level.back.push(generator);
                    level.grow_tree();
                }
            }
            if level.orbit.len() == before {
                return Ok(level);
            }
        }
    }

    /// Finds the orbit under the labels, breadth first, and returns their inverses.
    fn grow_tree(&mut self) -> Vec<Images> {
        let onward = Vec::from_iter(self.back.iter().map(|label| inverse(label)));
        self.orbit.drain(1..).for_each(|point| self.places[point as usize] = ABSENT);
        self.tree = vec![(0, 0)];
        let mut done = 0;
        while let Some(&point) = self.orbit.get(done) {
            for (label, images) in (0..).zip(&onward) {
                let reached = images[point as usize];
                if !self.has(reached) {
                    self.places[reached as usize] = self.orbit.len() as u32;
                    self.orbit.push(reached);
                    self.tree.push((label, done as u32));
                }
            }
            done += 1;
        }
        onward
    }
}

/// The first level, while the stabilizer of its point is being found.
struct Tree {
    level: Level,
    /// How many of the first labels are generators, and the inverse of each label.
    generators: usize,
    onward: Vec<Images>,
    stabilizer: Builder,
    /// The generators that were given to that.
    fixing: Vec<Images>,
}

impl Tree {
    fn new(mut level: Level, points: usize) -> Self {
        let (generators, mut random) = (level.back.len(), Random::new(0));
        let mut product = identity(points);
        for _ in 0..LABELS {
            for _ in 0..4 {
                follow_by(&mut product, &level.back[random.index(level.back.len())]);
            }
            level.back.push(product.clone());
        }
        let onward = level.grow_tree();
        Self { level, generators, onward, stabilizer: Builder::new(points), fixing: Vec::new() }
    }

    fn complete(
        mut self,
        generators: &mut dyn Iterator<Item = Images>,
        bounds: Bounds,
    ) -> Result<Option<Chain>> {
        let order = bounds.order.map(|most| most / self.level.orbit.len());
        let bounds = Bounds { order, ..bounds };
        for generator in generators {
            if !self.add(generator, bounds)? {
                return Ok(None);
            }
        }
        while let Some(missing) = self.first_missing(bounds)? {
            if !self.add(missing, bounds)? {
                return Ok(None);
            }
        }
        if !self.stabilizer.is_within(bounds) {
            return Ok(None);
        }
        let mut chain = self.stabilizer.finish();
        chain.levels.iter_mut().for_each(|level| level.position += 1);
        chain.generators.iter_mut().for_each(|(position, _)| *position += 1);
        let own = self.level.back[..self.generators].iter().cloned();
        chain.generators.splice(..0, own.map(|generator| (0, generator)));
        chain.levels.insert(0, self.level);
        Ok(Some(Chain { order: order_of(&chain.levels), ..chain }))
    }

    /// Gives the stabilizer what is left of `element` when the base point is taken back.
    fn add(&mut self, mut element: Images, bounds: Bounds) -> Result<bool> {
        let place = self.level.place(element[self.level.base()]);
        self.level.follow_back(&mut element, place);
        if self.stabilizer.chain.contains(element.clone()) {
            return Ok(self.stabilizer.is_within(bounds));
        }
        self.fixing.push(element.clone());
        self.stabilizer.add(element, bounds)
    }

    /// The watched points, which begin with the base.
    fn watched(&self) -> Images {
        let (points, levels) = (self.stabilizer.chain.points, &self.stabilizer.chain.levels);
        let base =
            Vec::from_iter([&self.level].into_iter().chain(levels).map(|level| level.orbit[0]));
        let all = self.level.back[..self.generators].iter().chain(&self.fixing);
        let mut wanted = base.clone();
        wanted.extend(
            all.clone().flat_map(|element| base.iter().map(|&point| element[point as usize])),
        );
        let whole_orbits =
            orbits(points, |point| all.clone().map(move |element| element[point] as usize));
        wanted.extend(
            whole_orbits.iter().filter(|orbit| orbit.len() > 1).map(|orbit| orbit[0] as u32),
        );

        let (mut is_watched, mut watched) = (vec![false; points], Vec::new());
        let mut done = 0;
        while let Some(&point) = wanted.get(done) {
            if !std::mem::replace(&mut is_watched[point as usize], true) {
                watched.push(point);
                wanted.extend(self.fixing.iter().map(|element| element[point as usize]));
            }
            done += 1;
        }
        watched
    }

    /// A way to some point and on by a generator, such that the stabilizer cannot make the round trip yet.
    fn first_missing(&mut self, bounds: Bounds) -> Result<Option<Images>> {
        let watched = self.watched();
        let (mut there, mut trip) = (watched.clone(), watched.clone());
        for place in 0..self.level.orbit.len() {
            self.stabilizer
                .spend(4 * (self.generators + self.fixing.len()) * (watched.len() + 16))?;
            if !self.stabilizer.is_within(bounds) {
                break;
            }
            there.copy_from_slice(&watched);
            self.follow_there(&mut there, place);
            for generator in self.level.back[..self.generators].iter().chain(&self.fixing) {
                trip.copy_from_slice(&there);
                follow_by(&mut trip, generator);
                let levels = [&self.level].into_iter().chain(&self.stabilizer.chain.levels);
                for (depth, level) in levels.enumerate() {
                    if level.has(trip[depth]) {
                        let place = level.place(trip[depth]);
                        level.follow_back(&mut trip, place);
                    }
                }
                if trip != watched {
                    let mut missing = identity(generator.len());
                    self.follow_there(&mut missing, place);
                    follow_by(&mut missing, generator);
                    return Ok(Some(missing));
                }
            }
        }
        Ok(None)
    }

    /// Makes `element` do what it did, and then take the base point to the one at `place`.
    fn follow_there(&self, element: &mut [u32], place: usize) {
        if place > 0 {
            let (label, parent) = self.level.tree[place];
            self.follow_there(element, parent as usize);
            follow_by(element, &self.onward[label as usize]);
        }
    }
}
