//! A group as a chain of stabilizers (Sims, 1970).
//!
//! Level 0 has the orbit of a first point, and for each point of that orbit one element that takes it
//! back. Level 1 does the same within the subgroup that fixes the first point, and so on. Those first
//! points are the *base*. Every element is one product of an entry from each level, so the order is the
//! product of the orbits' lengths.
//!
//! For the symmetries of a square with the corners 0 to 3, level 0 has the orbit {0, 1, 2, 3}. What fixes
//! corner 0 can only exchange 1 and 3, so level 1 has the orbit {1, 3}, and the order is 4 * 2.
//!
//! [`schreier_sims`] builds a chain from generators, [`long_orbit`] does so on many points, and [`known_order`] builds
//! one from random elements.

pub(crate) mod known_order;
pub(crate) mod long_orbit;
pub(crate) mod schreier_sims;

use num_bigint::BigUint;

use super::points::{Images, follow_by, identity, inverse};
use crate::base::error::Result;
use crate::base::memory::Allocation;
use crate::base::mix::Random;

pub(crate) const ALLOCATION: Allocation =
    Allocation { what: "the analysis of the group", advice: "use fewer symmetries" };

const ABSENT: u32 = u32::MAX;

/// The elements that fix all earlier points of the base.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    /// The place of its own point in the base.
    position: usize,
    /// Where they take its point, which comes first.
    pub(crate) orbit: Vec<u32>,
    /// For each of those, an element that takes it back. With a `tree`, these are its labels.
    back: Vec<Images>,
    /// For a long orbit, a Schreier tree: each point has a label, and the place to which that takes it.
    tree: Vec<(u32, u32)>,
    /// For each point, its place in the orbit.
    places: Vec<u32>,
}

impl Level {
    fn new(position: usize, point: u32, points: usize) -> Self {
        let mut level = Self {
            position,
            orbit: Vec::new(),
            back: Vec::new(),
            tree: Vec::new(),
            places: vec![ABSENT; points],
        };
        level.push(point, identity(points));
        level
    }

    fn push(&mut self, point: u32, back: Images) {
        self.places[point as usize] = self.orbit.len() as u32;
        self.orbit.push(point);
        self.back.push(back);
    }

    pub(crate) fn base(&self) -> usize {
        self.orbit[0] as usize
    }

    pub(crate) fn place(&self, point: u32) -> usize {
        self.places[point as usize] as usize
    }

    pub(crate) fn has(&self, point: u32) -> bool {
        self.places[point as usize] != ABSENT
    }

    /// The elements that, one after another, take the point at `place` back.
    #[inline]
    pub(crate) fn way_back(&self, mut place: usize) -> impl Iterator<Item = &Images> {
        std::iter::from_fn(move || {
            (place > 0).then_some(())?;
            let (label, parent) = self.tree.get(place).copied().unwrap_or((place as u32, 0));
            place = parent as usize;
            Some(&self.back[label as usize])
        })
    }

    /// Makes `element` do what it did, and then take the point at `place` back.
    #[inline]
    pub(crate) fn follow_back(&self, element: &mut [u32], place: usize) {
        self.way_back(place).for_each(|step| follow_by(element, step));
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub(crate) points: usize,
    pub(crate) levels: Vec<Level>,
    /// Each with the place in the base of the first level whose subgroup needs it.
    generators: Vec<(usize, Images)>,
    pub(crate) order: BigUint,
}

impl Chain {
    pub(crate) fn trivial(points: usize) -> Self {
        Self { points, levels: Vec::new(), generators: Vec::new(), order: 1u8.into() }
    }

    /// The subgroup that fixes the points of the first `count` levels.
    pub(crate) fn below(&self, count: usize) -> Self {
        let levels = self.levels[count..].to_vec();
        let first = levels.first().map_or(usize::MAX, |level| level.position);
        let generators =
            self.generators.iter().filter(|(position, _)| *position >= first).cloned().collect();
        Self { points: self.points, order: order_of(&levels), levels, generators }
    }

    /// How many of the first levels have a point for which `is_early` holds.
    pub(crate) fn levels_with(&self, is_early: impl Fn(usize) -> bool) -> usize {
        self.levels.iter().take_while(|level| is_early(level.orbit[0] as usize)).count()
    }

    pub(crate) fn generators(&self) -> impl Iterator<Item = &Images> + Clone {
        self.generators.iter().map(|(_, generator)| generator)
    }

    pub(crate) fn random(&self, random: &mut Random) -> Images {
        self.element(self.levels.iter().map(|level| random.index(level.orbit.len())))
    }

    /// Every element once, the identity first.
    pub(crate) fn elements(&self) -> impl Iterator<Item = Images> {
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

    /// Visits `first` followed by each element, at the cost of one product each.
    pub(crate) fn for_each(&self, first: &[u32], visit: &mut Visit<'_>) -> Result<()> {
        for_each_product(&self.levels, first, visit)
    }

    pub(crate) fn contains(&self, mut element: Images) -> bool {
        divide_out(&self.levels, &mut element).is_some() && element.is_sorted()
    }

    /// Where `element` takes the base, which tells it from all others.
    pub(crate) fn base_images(&self, element: &[u32]) -> Images {
        self.levels.iter().map(|level| element[level.base()]).collect()
    }

    pub(crate) fn with_base_images(&self, images: &[u32]) -> Images {
        let (mut images, mut undoing) = (images.to_vec(), identity(self.points));
        for (depth, level) in self.levels.iter().enumerate() {
            let place = level.place(images[depth]);
            level.follow_back(&mut images, place);
            level.follow_back(&mut undoing, place);
        }
        inverse(&undoing)
    }

    pub(crate) fn bytes(&self) -> usize {
        let lists = self.levels.iter().map(|level| level.back.len() + 2).sum::<usize>()
            + self.generators.len();
        lists * (4 * self.points + 40)
    }

    fn element(&self, digits: impl Iterator<Item = usize>) -> Images {
        let mut element = identity(self.points);
        for (level, digit) in self.levels.iter().zip(digits) {
            level.follow_back(&mut element, digit);
        }
        element
    }
}

type Visit<'a> = dyn FnMut(&[u32]) -> Result<()> + 'a;

/// Visits `first` followed by an entry from each of `levels`, in every way, `first` itself first.
pub(crate) fn for_each_product(
    levels: &[Level],
    first: &[u32],
    visit: &mut Visit<'_>,
) -> Result<()> {
    fn descend(
        levels: &[Level],
        first: &[u32],
        room: &mut [u32],
        visit: &mut Visit<'_>,
    ) -> Result<()> {
        let Some((level, deeper)) = levels.split_first() else { return visit(first) };
        let (product, room) = room.split_at_mut(first.len());
        (0..level.orbit.len()).try_for_each(|place| {
            product.copy_from_slice(first);
            level.follow_back(product, place);
            descend(deeper, product, room, visit)
        })
    }
    descend(levels, first, &mut vec![0; levels.len() * first.len()], visit)
}

/// Makes `element` fix the base of `levels`, if they can, and returns the number of products made.
fn divide_out(levels: &[Level], element: &mut [u32]) -> Option<usize> {
    let mut products = 0;
    for level in levels {
        let image = element[level.base()];
        if image as usize != level.base() {
            level.has(image).then(|| level.follow_back(element, level.place(image)))?;
            products += 1;
        }
    }
    Some(products)
}

pub(crate) fn order_of(levels: &[Level]) -> BigUint {
    levels.iter().fold(1u8.into(), |order: BigUint, level| order * level.orbit.len())
}
