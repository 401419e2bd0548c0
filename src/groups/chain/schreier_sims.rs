//! A chain from generators, by the method of Schreier and Sims, in the order of Knuth's *Efficient
//! representation of perm groups* (1991).
//!
//! Go from a level's first point to a point of its orbit, apply a generator, and go back. By Schreier's
//! lemma, these round trips generate the subgroup of the next level. Each one that the later levels cannot
//! make yet becomes a generator there.

use super::{ALLOCATION, Chain, Level, divide_out, order_of};
use crate::base::error::{Error, Limit, Result};
use crate::groups::points::{Images, follow_by, inverse};

/// The most images to compute: some seconds.
const MAX_WORK: Limit = Limit::new(
    1 << 32,
    "use a subgroup or fewer sites. A small set can be sieved by the generators alone, with `Engine::Bitmap`",
);

/// When to give up, short of the limit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds {
    pub(crate) order: Option<usize>,
    pub(crate) work: Option<usize>,
}

/// A round trip that is still to be made.
struct Trip {
    level: usize,
    /// The place in the level's orbit, and the number of the generator.
    place: usize,
    generator: usize,
}

pub(super) struct Builder {
    pub(super) chain: Chain,
    /// The numbers of each level's own generators.
    generators: Vec<Vec<usize>>,
    trips: Vec<Trip>,
    bytes: usize,
    work: usize,
}

impl Builder {
    pub(super) fn new(points: usize) -> Self {
        Self {
            chain: Chain::trivial(points),
            generators: Vec::new(),
            trips: Vec::new(),
            bytes: 0,
            work: 0,
        }
    }

    /// Adds a generator and completes the chain. It returns `false` as soon as a bound is passed, for the product of the
    /// orbits' lengths only grows on the way.
    pub(super) fn add(&mut self, generator: Images, bounds: Bounds) -> Result<bool> {
        self.offer(0, generator);
        while let Some(trip) = self.trips.pop() {
            self.make(&trip)?;
            if !self.is_within(bounds) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn is_within(&self, bounds: Bounds) -> bool {
        let lengths = self.chain.levels.iter().map(|level| level.orbit.len());
        bounds.order.is_none_or(|most| lengths.fold(1, usize::saturating_mul) <= most)
            && bounds.work.is_none_or(|most| self.work <= most)
    }

    pub(super) fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work;
        if self.work > MAX_WORK.most {
            return Err(Error::too_large(
                "the number of steps to find the group's order",
                MAX_WORK,
            ));
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Chain {
        Chain { order: order_of(&self.chain.levels), ..self.chain }
    }

    /// Makes `element` a generator of `level`, unless the levels from there on can make it already.
    fn offer(&mut self, level: usize, element: Images) {
        let chain = &mut self.chain;
        let mut rest = element.clone();
        if let Some(products) = divide_out(&chain.levels[level..], &mut rest) {
            self.work += products * chain.points;
            if rest.is_sorted() {
                return;
            }
        }
        if level == chain.levels.len() {
            let base = (0..).zip(&element).position(|(point, &image)| image != point).unwrap_or(0);
            chain.levels.push(Level::new(level, base as u32, chain.points));
            self.generators.push(Vec::new());
        }
        let generator = chain.generators.len();
        chain.generators.push((level, element));
        self.generators[level].push(generator);
        self.trips.extend((0..chain.levels[level].orbit.len()).map(|place| Trip {
            level,
            place,
            generator,
        }));
    }

    /// A trip either reaches a new point of the orbit, or comes back.
    fn make(&mut self, trip: &Trip) -> Result<()> {
        let points = self.chain.points;
        self.spend(4 * points + 64)?;
        let level = &mut self.chain.levels[trip.level];
        let mut way = inverse(&level.back[trip.place]);
        follow_by(&mut way, &self.chain.generators[trip.generator].1);
        let reached = way[level.base()];
        if level.has(reached) {
            level.follow_back(&mut way, level.place(reached));
            self.offer(trip.level + 1, way);
            return Ok(());
        }
        let place = level.orbit.len();
        level.push(reached, inverse(&way));
        let onward = |&generator: &usize| Trip { level: trip.level, place, generator };
        self.trips.extend(self.generators[trip.level].iter().map(onward));
        ALLOCATION.add(&mut self.bytes, 5 * points + 96)
    }
}
