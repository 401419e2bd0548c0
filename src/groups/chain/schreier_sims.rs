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

struct Builder {
    chain: Chain,
    /// The numbers of each level's own generators.
    generators: Vec<Vec<usize>>,
    trips: Vec<Trip>,
    entries: usize,
    work: usize,
}

impl Chain {
    /// Each point of the base is the least that its level's first generator moves.
    pub(crate) fn generated_by(
        points: usize,
        generators: impl Iterator<Item = Images>,
    ) -> Result<Self> {
        Ok(Self::generated_within(points, generators, Bounds::default())?
            .unwrap_or_else(|| Self::trivial(points)))
    }

    /// `None` as soon as a bound is passed. The product of the orbits' lengths only grows on the way.
    pub(crate) fn generated_within(
        points: usize,
        generators: impl Iterator<Item = Images>,
        bounds: Bounds,
    ) -> Result<Option<Self>> {
        let mut builder = Builder {
            chain: Self::trivial(points),
            generators: Vec::new(),
            trips: Vec::new(),
            entries: 0,
            work: 0,
        };
        for generator in generators {
            builder.offer(0, generator);
            while let Some(trip) = builder.trips.pop() {
                builder.make(&trip)?;
                let order = || {
                    builder
                        .chain
                        .levels
                        .iter()
                        .fold(1, |order: usize, level| order.saturating_mul(level.orbit.len()))
                };
                if bounds.order.is_some_and(|most| order() > most)
                    || bounds.work.is_some_and(|most| builder.work > most)
                {
                    return Ok(None);
                }
            }
        }
        Ok(Some(Self { order: order_of(&builder.chain.levels), ..builder.chain }))
    }
}

impl Builder {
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
        self.work += 4 * points + 64;
        if self.work > MAX_WORK.most {
            return Err(Error::too_large(
                "the number of steps to find the group's order",
                MAX_WORK,
            ));
        }
        let level = &mut self.chain.levels[trip.level];
        let mut way = inverse(&level.back[trip.place]);
        follow_by(&mut way, &self.chain.generators[trip.generator].1);
        let reached = way[level.base()];
        if let Some(back) = level.back_from(reached) {
            follow_by(&mut way, back);
            self.offer(trip.level + 1, way);
            return Ok(());
        }
        let place = level.orbit.len();
        level.push(reached, inverse(&way));
        let onward = |&generator: &usize| Trip { level: trip.level, place, generator };
        self.trips.extend(self.generators[trip.level].iter().map(onward));
        self.entries += 1;
        if self.entries.is_power_of_two() {
            ALLOCATION.check(8 * self.entries * (points + 10))?;
        }
        Ok(())
    }
}
