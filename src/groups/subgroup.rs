//! A group whose order is known beforehand, as a chain of stabilizers along a chosen base.
//!
//! Random elements are sifted into the chain until it has that order. The order proves the chain
//! complete, so chance decides only how long this takes. It is much faster than [`chain`](super::chain),
//! which has to find the order.

use num_bigint::BigUint;

use super::points::{Images, follow_by, identity, inverse};
use crate::base::error::Result;
use crate::base::memory::Purpose;
use crate::base::mix::Random;

pub(super) const PURPOSE: Purpose =
    Purpose { what: "the analysis of the group", advice: "use fewer symmetries" };

const ABSENT: u32 = u32::MAX;

/// The elements that fix all earlier points of the base.
#[derive(Clone, Debug)]
pub(super) struct Level {
    /// The place of its own point in the base.
    position: usize,
    /// Where they take its point, which comes first.
    pub(super) orbit: Vec<u32>,
    /// For each of those, an element that takes it back.
    pub(super) back: Vec<Images>,
    places: Vec<u32>,
}

impl Level {
    pub(super) fn back_from(&self, point: u32) -> Option<&Images> {
        self.back.get(self.places[point as usize] as usize)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Subgroup {
    pub(super) points: usize,
    pub(super) levels: Vec<Level>,
    /// Each with the place in the base of the first point that it moves.
    generators: Vec<(usize, Images)>,
    pub(super) order: BigUint,
}

impl Subgroup {
    /// `base` lists all the points, and `draw` gives uniform elements of a group of this `order`.
    pub(super) fn new(
        base: &[u32],
        order: BigUint,
        mut draw: impl FnMut() -> Images,
    ) -> Result<Self> {
        let mut group =
            Self { points: base.len(), levels: Vec::new(), generators: Vec::new(), order };
        let mut allowed = 1 << 20;
        let mut is_whole = group.order == 1u8.into();
        while !is_whole {
            let mut element = draw();
            if let Some(position) = group.sift(base, &mut element) {
                group.add(position, base[position], element);
                is_whole = order_of(&group.levels) == group.order;
            }
            if group.bytes() > allowed {
                allowed = 2 * group.bytes();
                PURPOSE.check(allowed)?;
            }
        }
        Ok(group)
    }

    /// The same group along another base.
    pub(super) fn rebased(&self, base: &[u32], random: &mut Random) -> Result<Self> {
        Self::new(base, self.order.clone(), || self.random(random))
    }

    /// The subgroup that fixes the points of the first `count` levels.
    pub(super) fn below(&self, count: usize) -> Self {
        let levels = self.levels[count..].to_vec();
        let first = levels.first().map_or(usize::MAX, |level| level.position);
        let generators =
            self.generators.iter().filter(|(position, _)| *position >= first).cloned().collect();
        Self { points: self.points, order: order_of(&levels), levels, generators }
    }

    /// How many of the first levels have a point for which `is_early` holds.
    pub(super) fn levels_with(&self, is_early: impl Fn(usize) -> bool) -> usize {
        self.levels.iter().take_while(|level| is_early(level.orbit[0] as usize)).count()
    }

    pub(super) fn generators(&self) -> impl Iterator<Item = &Images> + Clone {
        self.generators.iter().map(|(_, generator)| generator)
    }

    pub(super) fn random(&self, random: &mut Random) -> Images {
        self.element(self.levels.iter().map(|level| random.index(level.orbit.len())))
    }

    /// Every element once, the identity first.
    pub(super) fn elements(&self) -> impl Iterator<Item = Images> {
        let onward = |digits: &Vec<usize>| {
            let place = (0..digits.len())
                .rfind(|&place| digits[place] + 1 < self.levels[place].orbit.len())?;
            let mut digits = digits.clone();
            digits[place] += 1;
            digits[place + 1..].fill(0);
            Some(digits)
        };
        std::iter::successors(Some(vec![0; self.levels.len()]), onward)
            .map(|digits| self.element(digits.into_iter()))
    }

    /// Visits each element followed by `last`, at the cost of one product each.
    pub(super) fn for_each(
        &self,
        last: &[u32],
        visit: &mut dyn FnMut(&[u32]) -> Result<()>,
    ) -> Result<()> {
        fn descend(
            levels: &[Level],
            last: &[u32],
            room: &mut [u32],
            visit: &mut dyn FnMut(&[u32]) -> Result<()>,
        ) -> Result<()> {
            let Some((level, earlier)) = levels.split_last() else { return visit(last) };
            let (product, room) = room.split_at_mut(last.len());
            level.back.iter().try_for_each(|back| {
                product
                    .iter_mut()
                    .zip(back)
                    .for_each(|(image, &point)| *image = last[point as usize]);
                descend(earlier, product, room, visit)
            })
        }
        descend(&self.levels, last, &mut vec![0; self.levels.len() * self.points], visit)
    }

    pub(super) fn contains(&self, mut element: Images) -> bool {
        for level in &self.levels {
            match level.back_from(element[level.orbit[0] as usize]) {
                Some(back) => follow_by(&mut element, back),
                None => return false,
            }
        }
        element.into_iter().eq(0..self.points as u32)
    }

    pub(super) fn bytes(&self) -> usize {
        let lists = self.levels.iter().map(|level| level.back.len() + 2).sum::<usize>()
            + self.generators.len();
        lists * (4 * self.points + 40)
    }

    fn element(&self, digits: impl Iterator<Item = usize>) -> Images {
        let mut element = identity(self.points);
        for (level, digit) in self.levels.iter().zip(digits).filter(|(_, digit)| *digit > 0) {
            follow_by(&mut element, &level.back[digit]);
        }
        element
    }

    /// Divides out what the chain can make, and tells where in the base the rest begins to move.
    fn sift(&self, base: &[u32], element: &mut Images) -> Option<usize> {
        let mut levels = self.levels.iter().peekable();
        for (position, &point) in base.iter().enumerate() {
            let (level, image) =
                (levels.next_if(|level| level.position == position), element[point as usize]);
            if image != point {
                match level.and_then(|level| level.back_from(image)) {
                    Some(back) => follow_by(element, back),
                    None => return Some(position),
                }
            }
        }
        None
    }

    fn add(&mut self, position: usize, point: u32, generator: Images) {
        self.generators.push((position, generator));
        let at = self.levels.partition_point(|level| level.position < position);
        if self.levels.get(at).is_none_or(|level| level.position != position) {
            let mut places = vec![ABSENT; self.points];
            places[point as usize] = 0;
            self.levels.insert(
                at,
                Level { position, orbit: vec![point], back: vec![identity(self.points)], places },
            );
        }
        for level in &mut self.levels[..=at] {
            // The points that a level had are closed under all the generators but the new one.
            let closed = if level.orbit.len() == 1 { 0 } else { level.orbit.len() };
            let mut done = 0;
            while let Some(&from) = level.orbit.get(done) {
                let untried = if done < closed { self.generators.len() - 1 } else { 0 };
                for (_, generator) in
                    self.generators[untried..].iter().filter(|(own, _)| *own >= level.position)
                {
                    let to = generator[from as usize];
                    if level.places[to as usize] == ABSENT {
                        let mut back = inverse(generator);
                        follow_by(&mut back, &level.back[done]);
                        level.places[to as usize] = level.orbit.len() as u32;
                        level.orbit.push(to);
                        level.back.push(back);
                    }
                }
                done += 1;
            }
        }
    }
}

pub(super) fn order_of(levels: &[Level]) -> BigUint {
    levels.iter().fold(1u8.into(), |order: BigUint, level| order * level.orbit.len())
}
