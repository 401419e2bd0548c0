//! A chain along a chosen base, for a group whose order is known beforehand.
//!
//! Random elements are sifted into the chain until it has that order. The order proves the chain
//! complete, so chance decides only how long this takes (Seress, *Permutation Group Algorithms*, 4.3).

use num_bigint::BigUint;

use super::{ABSENT, ALLOCATION, Chain, Level, order_of};
use crate::base::error::Result;
use crate::base::mix::Random;
use crate::groups::points::{Images, follow_by, inverse};

impl Chain {
    /// `base` lists all the points, and `draw` gives uniform elements of a group of this `order`.
    pub(crate) fn of_order(
        base: &[u32],
        order: BigUint,
        mut draw: impl FnMut() -> Images,
    ) -> Result<Self> {
        let mut chain = Self::trivial(base.len());
        let mut bytes = 0;
        while chain.order != order {
            let mut element = draw();
            if let Some(position) = chain.sift(base, &mut element) {
                chain.add(position, base[position], element, &mut bytes)?;
                chain.order = order_of(&chain.levels);
            }
        }
        Ok(chain)
    }

    /// The same group along another base.
    pub(crate) fn rebased(&self, base: &[u32], random: &mut Random) -> Result<Self> {
        Self::of_order(base, self.order.clone(), || self.random(random))
    }

    /// Divides out what the chain can make, and tells where in the base the rest begins to move.
    fn sift(&self, base: &[u32], element: &mut Images) -> Option<usize> {
        let mut levels = self.levels.iter().peekable();
        for (position, &point) in base.iter().enumerate() {
            let level = levels.next_if(|level| level.position == position);
            let image = element[point as usize];
            if image != point {
                match level.filter(|level| level.has(image)) {
                    Some(level) => level.follow_back(element, level.place(image)),
                    None => return Some(position),
                }
            }
        }
        None
    }

    fn add(
        &mut self,
        position: usize,
        point: u32,
        generator: Images,
        bytes: &mut usize,
    ) -> Result<()> {
        let each = 4 * self.points + 64;
        ALLOCATION.add(bytes, 3 * each)?;
        self.generators.push((position, generator));
        let at = self.levels.partition_point(|level| level.position < position);
        if self.levels.get(at).is_none_or(|level| level.position != position) {
            self.levels.insert(at, Level::new(position, point, self.points));
        }
        for level in &mut self.levels[..=at] {
            // The points that a level had are closed under all the generators but the new one.
            let closed = if level.orbit.len() == 1 { 0 } else { level.orbit.len() };
            let mut done = 0;
            while let Some(&from) = level.orbit.get(done) {
                let untried = if done < closed { self.generators.len() - 1 } else { 0 };
                for (own, generator) in &self.generators[untried..] {
                    let to = generator[from as usize];
                    if *own >= level.position && level.places[to as usize] == ABSENT {
                        let mut back = inverse(generator);
                        follow_by(&mut back, &level.back[done]);
                        level.push(to, back);
                        ALLOCATION.add(bytes, each)?;
                    }
                }
                done += 1;
            }
        }
        Ok(())
    }
}
