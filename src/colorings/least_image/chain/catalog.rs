//! The shapes of the levels and the links between them, which all the searches of a run share.
//!
//! Each is made when a search first needs it, and never changes. It is made outside the lock, so no thread waits for another.
//! Equal subgroups share a shape.

use std::sync::{Arc, Mutex};

use num_bigint::BigUint;

use super::shape::Shape;
use super::steps::Layout;
use crate::base::error::Result;
use crate::base::mix::{FastMap, Random, scramble};
use crate::core::driver::scans::lock;
use crate::groups::chain::{ALLOCATION, Chain, order_of};
use crate::groups::points::{Images, follow_by, identity, orbits};

/// About the nanoseconds that it takes to make one byte of a stabilizer chain, or of a level.
pub(super) const WORK_PER_BYTE: usize = 4;

/// From a shape to the next, for the least forms that have one stabilizer.
#[derive(Debug)]
pub(super) struct Link {
    pub(super) to: usize,
    /// How many colorings of the block have such a form.
    pub(super) orbit: BigUint,
    stabilizer: Vec<Images>,
    /// Generators of the part of the stabilizer that the next level leaves out. It acts on earlier blocks
    /// alone. After the last block they are found only when they are asked for.
    pub(super) left_out: Option<Vec<Images>>,
}

impl Link {
    pub(super) fn bytes(&self, layout: Layout) -> usize {
        let elements = self.stabilizer.len() + self.left_out.as_ref().map_or(0, Vec::len);
        (elements + 2) * (4 * layout.points.len() + 40)
    }
}

#[derive(Debug, Default)]
pub(super) struct Catalog {
    /// Each with the links that leave it.
    shapes: Vec<(Arc<Shape>, Vec<Arc<Link>>)>,
    /// The shapes with a first site, an order and a hash of the orbits. Their subgroups may still differ.
    alike: FastMap<(usize, BigUint, u64), Vec<usize>>,
}

/// One search's way to a catalog.
#[derive(Debug)]
pub(super) struct Builder {
    layout: Layout,
    pub(super) catalog: Arc<Mutex<Catalog>>,
    random: Random,
    /// All the work of building so far, and the memory that the search holds.
    pub(super) work: usize,
    pub(super) bytes: usize,
    /// The most memory that has been granted. Asking the system again would take as long as making a shape.
    pub(super) granted: usize,
}

impl Builder {
    pub(super) fn new(layout: Layout, catalog: Arc<Mutex<Catalog>>) -> Self {
        Self { layout, catalog, random: Random::new(0), work: 0, bytes: 0, granted: 0 }
    }

    /// Checks that the search may hold `more` bytes than it does.
    fn check(&mut self, more: usize) -> Result<()> {
        let growth = (self.bytes + more).saturating_sub(self.granted);
        ALLOCATION.add(&mut self.granted, growth)
    }

    pub(super) fn hold(&mut self, more: usize) -> Result<()> {
        self.bytes += more;
        self.check(0)
    }

    pub(super) fn shape(&self, number: usize) -> Arc<Shape> {
        lock(&self.catalog).shapes[number].0.clone()
    }

    /// The number of the shape of `group`, whose block begins at `start`.
    pub(super) fn shape_of(&mut self, start: usize, group: Arc<Chain>) -> Result<usize> {
        let orbits = orbits(group.points, |point| {
            group.generators().map(move |element| element[point] as usize)
        });
        let hash = orbits
            .iter()
            .flatten()
            .fold(orbits.len() as u64, |hash, &point| scramble(hash ^ point as u64));
        let key = (start, group.order.clone(), hash);
        let is_equal =
            |other: &Chain| group.generators().all(|element| other.contains(element.clone()));
        let alike = lock(&self.catalog).alike.get(&key).cloned().unwrap_or_default();
        if let Some(&number) = alike.iter().find(|&&number| is_equal(&self.shape(number).group)) {
            return Ok(number);
        }
        // The new shape holds this chain and one like it, and makes a third on the way.
        self.check(3 * group.bytes())?;
        let shape = Shape::best(self.layout, start, &group, &mut self.random, &mut self.work)?;
        self.work += WORK_PER_BYTE * shape.bytes();
        let Catalog { shapes, alike } = &mut *lock(&self.catalog);
        alike.entry(key).or_default().push(shapes.len());
        shapes.push((Arc::new(shape), Vec::new()));
        Ok(shapes.len() - 1)
    }

    /// The link that leaves a shape for `form`, which is a least form of its block.
    pub(super) fn link(&mut self, number: usize, form: &[u16]) -> Result<Arc<Link>> {
        let (shape, layout) = (self.shape(number), self.layout);
        let orbit = shape.forms.orbit(layout.radix, form);
        let keeps = |element: &Images| shape.image(layout.points, element, form) == form;
        // A subgroup of the stabilizer that is as large as it, is it.
        let is_stabilizer =
            |link: &&Arc<Link>| link.orbit == orbit && link.stabilizer.iter().all(keeps);
        {
            let links = &lock(&self.catalog).shapes[number].1;
            self.work += 256 + 8 * links.len() + 16 * form.len();
            if let Some(link) = links.iter().find(is_stabilizer) {
                return Ok(link.clone());
            }
        }
        let link = Arc::new(self.new_link(&shape, form, orbit)?);
        lock(&self.catalog).shapes[number].1.push(link.clone());
        Ok(link)
    }

    /// The stabilizer of `form` within that of the block, along a base that descends.
    pub(super) fn stabilizer(
        &mut self,
        shape: &Shape,
        form: &[u16],
        orbit: &BigUint,
    ) -> Result<Chain> {
        let layout = self.layout;
        let descending = Vec::from_iter((0..layout.points.len() as u32).rev());
        let stabilizer = Chain::of_order(&descending, &shape.stabilizer.order / orbit, || {
            let mut element = shape.stabilizer.random(&mut self.random);
            let image = shape.image(layout.points, &element, form);
            follow_by(
                &mut element,
                &shape.forms.minimizer(layout.radix, &shape.stabilizer, &image),
            );
            element
        })?;
        self.work += WORK_PER_BYTE * stabilizer.bytes();
        Ok(stabilizer)
    }

    fn new_link(&mut self, shape: &Shape, form: &[u16], orbit: BigUint) -> Result<Link> {
        let (end, points) = (shape.block.end, self.layout.points);
        let border = points.first_of(end);
        let is_last = end == self.layout.sites;
        let mut group = if is_last {
            shape.group.below(shape.group.levels.len())
        } else {
            self.stabilizer(shape, form, &orbit)?
        };
        let stabilizer = Vec::from_iter(group.generators().cloned());

        // Subgroups that differ only on the earlier blocks can share a level, if that part splits off.
        let mut left_out = Vec::new();
        let later = group.levels_with(|point| point >= border);
        if later < group.levels.len() {
            let ascending = group.rebased(&identity(points.len()), &mut self.random)?;
            let rest = ascending.below(ascending.levels_with(|point| point < border));
            self.work += WORK_PER_BYTE * ascending.bytes();
            if rest.order == order_of(&group.levels[..later]) {
                left_out.extend(group.below(later).generators().cloned());
                group = rest;
            }
        }
        let to = self.shape_of(end, Arc::new(group))?;
        Ok(Link { to, orbit, stabilizer, left_out: (!is_last).then_some(left_out) })
    }
}
