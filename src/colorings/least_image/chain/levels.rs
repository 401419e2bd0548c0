//! The levels that have been built so far, and the links between them. Equal subgroups share a level.

use std::sync::Arc;

use num_bigint::BigUint;

use super::forms::code_of;
use super::level::Level;
use super::steps::{Layout, Steps};
use crate::base::error::Result;
use crate::base::mix::{FastMap, Random, scramble};
use crate::groups::chain::{ALLOCATION, Chain, order_of};
use crate::groups::group::Group;
use crate::groups::points::{Images, follow_by, identity, inverse, orbits};

/// The levels are forgotten once they take more than this, and many times what the first does.
/// The unit tests have little, so that they often start afresh.
const ROOM: usize = if cfg!(test) { 1 << 14 } else { 24 << 20 };
/// About the nanoseconds that it takes to make one byte of a stabilizer chain.
const WORK_PER_BYTE: usize = 4;

/// From a level to the next, for the least forms that have one stabilizer.
#[derive(Debug)]
pub(super) struct Link {
    pub(super) to: u32,
    /// How many colorings of the block have such a form.
    pub(super) orbit: BigUint,
    stabilizer: Vec<Images>,
    /// Generators of the part of the stabilizer that the next level leaves out. It acts on earlier blocks
    /// alone. After the last block they are found only when they are asked for.
    left_out: Option<Vec<Images>>,
}

#[derive(Debug)]
pub(crate) struct Levels {
    pub(super) layout: Layout,
    group: Arc<Chain>,
    pub(super) levels: Vec<Level>,
    pub(super) links: Vec<Link>,
    pub(super) steps: Steps,
    /// Two steps for each depth, which hold the minimizers that no code can name.
    spare_steps: Vec<[u32; 2]>,
    /// The levels with a first site, an order and a hash of the orbits. Their subgroups may still differ.
    alike: FastMap<(usize, BigUint, u64), Vec<u32>>,
    /// What is left out after the last block, by its level and form.
    last_stabilizers: FastMap<(u32, Vec<u16>), Vec<Images>>,
    random: Random,
    bytes: usize,
    room: usize,
    /// All the work of building so far.
    pub(super) work: usize,
}

impl Levels {
    /// For colorings of so many colors.
    pub(crate) fn new(group: &Group, colors: usize) -> Result<Self> {
        Self::of(Layout::new(group, colors), group.chain()?.clone())
    }

    fn of(layout: Layout, group: Arc<Chain>) -> Result<Self> {
        let mut levels = Self {
            layout,
            group: group.clone(),
            levels: Vec::new(),
            links: Vec::new(),
            steps: Steps::default(),
            spare_steps: Vec::new(),
            alike: FastMap::default(),
            last_stabilizers: FastMap::default(),
            random: Random::new(0),
            bytes: 0,
            room: 0,
            work: 0,
        };
        // The first step of the first level is the identity.
        levels.level_of(0, group)?;
        levels.room = ROOM.max(4 * levels.bytes);
        Ok(levels)
    }

    #[inline(always)]
    pub(super) fn has_spare_steps(&self) -> bool {
        !self.spare_steps.is_empty()
    }

    /// Starts afresh if the levels have outgrown their room, and tells whether it did.
    #[inline]
    pub(super) fn make_room(&mut self) -> Result<bool> {
        let is_full = self.bytes > self.room;
        if is_full {
            self.start_afresh()?;
        }
        Ok(is_full)
    }

    #[cold]
    fn start_afresh(&mut self) -> Result<()> {
        self.levels.clear();
        self.steps = Steps::default();
        let work = self.work;
        *self = Self::of(self.layout, self.group.clone())?;
        self.work += work;
        Ok(())
    }

    /// A step that takes the `colors` of the block of `level` to their least form. If they have no code, it
    /// is written over one of the two spare steps at `depth`, but not over `in_use`.
    #[cold]
    pub(super) fn new_minimizer(
        &mut self,
        level: u32,
        colors: &[u16],
        depth: usize,
        in_use: u32,
    ) -> Result<u32> {
        let (layout, level) = (self.layout, &mut self.levels[level as usize]);
        let step = if level.has_codes() {
            ALLOCATION.add(&mut self.bytes, layout.step_bytes() + 32)?;
            self.steps.add(layout)?
        } else {
            while self.spare_steps.len() <= depth {
                self.spare_steps.push([self.steps.add(layout)?, self.steps.add(layout)?]);
            }
            self.spare_steps[depth][usize::from(self.spare_steps[depth][0] == in_use)]
        };
        self.steps.write(
            layout,
            step,
            &inverse(&level.forms.minimizer(layout.radix, &level.stabilizer, colors)),
        );
        level.minimizers.insert(code_of(layout.radix, colors), step);
        self.work += 200 + colors.len() * layout.points.len();
        Ok(step)
    }

    /// The link that leaves `level` for `form`, which is a least form of its block.
    #[inline(never)]
    pub(super) fn link(&mut self, level: u32, form: &[u16]) -> Result<u32> {
        let (own, layout) = (&self.levels[level as usize], self.layout);
        let code = code_of(layout.radix, form);
        if let Some(link) = own.link_of.get(code) {
            return Ok(link);
        }
        let orbit = own.forms.orbit(layout.radix, form);
        let keeps = |element: &Images| own.image(layout.points, element, form) == form;
        // A subgroup of the stabilizer that is as large as it, is it.
        let is_stabilizer = |link: &Link| link.orbit == orbit && link.stabilizer.iter().all(keeps);
        self.work += 256 + 8 * own.links.len() + 16 * form.len();
        let link = match own.links.iter().find(|&&link| is_stabilizer(&self.links[link as usize])) {
            Some(&link) => link,
            None => self.new_link(level, form, orbit)?,
        };
        let own = &mut self.levels[level as usize];
        own.link_of.insert(code, link);
        self.bytes += 32 * usize::from(own.has_codes());
        Ok(link)
    }

    /// Generators of the part of the stabilizer of `form` that the level after `link` leaves out.
    pub(super) fn left_out(&mut self, level: u32, link: u32, form: &[u16]) -> Result<&[Images]> {
        if self.links[link as usize].left_out.is_none()
            && !self.last_stabilizers.contains_key(&(level, form.to_vec()))
        {
            let stabilizer =
                self.stabilizer(level, form, &self.links[link as usize].orbit.clone())?;
            let generators = Vec::from_iter(stabilizer.generators().cloned());
            ALLOCATION
                .add(&mut self.bytes, (generators.len() + 2) * (4 * stabilizer.points + 40))?;
            self.last_stabilizers.insert((level, form.to_vec()), generators);
        }
        Ok(self.links[link as usize]
            .left_out
            .as_ref()
            .unwrap_or_else(|| &self.last_stabilizers[&(level, form.to_vec())]))
    }

    /// The stabilizer of `form` within that of the block, along a base that descends.
    fn stabilizer(&mut self, level: u32, form: &[u16], orbit: &BigUint) -> Result<Chain> {
        let (own, layout) = (&self.levels[level as usize], self.layout);
        let descending = Vec::from_iter((0..layout.points.len() as u32).rev());
        let stabilizer = Chain::of_order(&descending, &own.stabilizer.order / orbit, || {
            let mut element = own.stabilizer.random(&mut self.random);
            let image = own.image(layout.points, &element, form);
            follow_by(&mut element, &own.forms.minimizer(layout.radix, &own.stabilizer, &image));
            element
        })?;
        self.work += WORK_PER_BYTE * stabilizer.bytes();
        Ok(stabilizer)
    }

    fn new_link(&mut self, level: u32, form: &[u16], orbit: BigUint) -> Result<u32> {
        let (end, points) = (self.levels[level as usize].block.end, self.layout.points);
        let border = points.first_of(end);
        let is_last = end == self.layout.sites;
        let mut group = if is_last {
            self.group.below(self.group.levels.len())
        } else {
            self.stabilizer(level, form, &orbit)?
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

        let to = self.level_of(end, Arc::new(group))?;
        ALLOCATION.add(
            &mut self.bytes,
            (stabilizer.len() + left_out.len() + 2) * (4 * points.len() + 40),
        )?;
        self.links.push(Link { to, orbit, stabilizer, left_out: (!is_last).then_some(left_out) });
        self.levels[level as usize].links.push(self.links.len() as u32 - 1);
        Ok(self.links.len() as u32 - 1)
    }

    fn level_of(&mut self, start: usize, group: Arc<Chain>) -> Result<u32> {
        let orbits = orbits(group.points, |point| {
            group.generators().map(move |element| element[point] as usize)
        });
        let hash = orbits
            .iter()
            .flatten()
            .fold(orbits.len() as u64, |hash, &point| scramble(hash ^ point as u64));
        let alike = self.alike.entry((start, group.order.clone(), hash)).or_default();
        let is_equal =
            |other: &Chain| group.generators().all(|element| other.contains(element.clone()));
        if let Some(&level) =
            alike.iter().find(|&&level| is_equal(&self.levels[level as usize].group))
        {
            return Ok(level);
        }
        // The new level holds this chain and one like it, and makes a third on the way.
        ALLOCATION.add(&mut { self.bytes }, 3 * group.bytes())?;
        let level = Level::new(
            self.layout,
            start,
            group,
            &mut self.steps,
            &mut self.random,
            &mut self.work,
        )?;
        self.bytes += level.bytes(self.layout);
        self.work += WORK_PER_BYTE * level.bytes(self.layout);
        alike.push(self.levels.len() as u32);
        self.levels.push(level);
        Ok(self.levels.len() as u32 - 1)
    }
}
