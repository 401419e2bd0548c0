//! A ladder of subgroups, which finds least colorings under a group that is too large to list.
//!
//! The sites are cut into blocks. Each [`rung`] has a subgroup `H` that keeps the colors of all earlier
//! blocks, and a block `B`. An element of `H` is a *turn*, which brings some set of sites onto `B`,
//! followed by an element of `K`, the stabilizer of `B`. What `K` can make of the colors on `B` is known
//! ([`forms`]), so only the turns have to be tried. The next rung has the stabilizer in `K` of the least
//! form. For a graph, a block is a row, a turn picks a vertex, and `K` sorts its neighbors.
//!
//! Rungs are built when a [`search`] first needs them, and equal subgroups share one.

mod block;
mod forms;
mod quick;
mod rung;
pub(crate) mod search;
mod shuffles;
mod steps;
pub(crate) mod trail;

use std::sync::Arc;

use num_bigint::BigUint;

use crate::base::error::Result;
use crate::base::mix::{FastMap, Random, scramble};
use crate::groups::chain::{ALLOCATION, Chain, order_of};
use crate::groups::group::Group;
use crate::groups::points::{Images, Points, follow_by, identity, orbits};
use rung::Rung;
use steps::Layout;

/// The rungs are forgotten once they take more than this, and many times what the first does.
const ROOM: usize = 24 << 20;

/// The way from a rung to the next, for the forms that have one stabilizer.
#[derive(Debug)]
struct Edge {
    to: u32,
    /// How many colorings of the block have such a form.
    orbit: BigUint,
    stabilizer: Vec<Images>,
    /// Generators of the part of the stabilizer that the next rung leaves out. It acts on earlier
    /// blocks alone.
    left_out: Vec<Images>,
}

#[derive(Debug)]
pub(crate) struct Ladder {
    layout: Layout,
    group: Arc<Chain>,
    rungs: Vec<Rung>,
    edges: Vec<Edge>,
    /// The rungs with a first site, an order and a hash of the orbits. Their subgroups may still differ.
    alike: FastMap<(usize, BigUint, u64), Vec<u32>>,
    random: Random,
    bytes: usize,
    room: usize,
}

impl Ladder {
    /// For colorings of so many colors, which the group leaves invariant.
    pub(crate) fn of(group: &Group, colors: usize) -> Result<Self> {
        Self::new(group.points(), group.chain()?.clone(), colors)
    }

    pub(crate) fn new(points: Points, group: Arc<Chain>, colors: usize) -> Result<Self> {
        let mut ladder = Self {
            layout: Layout::new(points, colors),
            group: group.clone(),
            rungs: Vec::new(),
            edges: Vec::new(),
            alike: FastMap::default(),
            random: Random::new(0),
            bytes: 0,
            room: 0,
        };
        ladder.rung_of(0, group)?;
        ladder.room = ROOM.max(16 * ladder.bytes);
        Ok(ladder)
    }

    /// Starts afresh if the rungs have outgrown their room, and tells whether it did.
    #[inline]
    fn make_room(&mut self) -> Result<bool> {
        let is_full = self.bytes > self.room;
        if is_full {
            self.rungs.clear();
            *self = Self::new(self.layout.points, self.group.clone(), self.layout.radix)?;
        }
        Ok(is_full)
    }

    /// The edge that leaves `rung` for `form`, which is a least form of its block.
    fn edge(&mut self, rung: u32, form: &[u16]) -> Result<u32> {
        if let Some(edge) = self.rungs[rung as usize].forms.edge(form) {
            return Ok(edge);
        }
        let (own, points) = (&self.rungs[rung as usize], self.layout.points);
        let orbit = own.forms.orbit(form);
        let keeps = |element: &Images| own.image(points, element, form) == form;
        // A subgroup of the stabilizer that is as large as it, is it.
        let is_stabilizer = |edge: &Edge| edge.orbit == orbit && edge.stabilizer.iter().all(keeps);
        let edge = match own.edges.iter().find(|&&edge| is_stabilizer(&self.edges[edge as usize])) {
            Some(&edge) => edge,
            None => self.new_edge(rung, form, orbit)?,
        };
        self.bytes += self.rungs[rung as usize].forms.note_edge(form, edge);
        Ok(edge)
    }

    /// The stabilizer of `form` in the keeper of `rung`, along a base that descends.
    fn stabilizer(&mut self, rung: u32, form: &[u16], orbit: &BigUint) -> Result<Chain> {
        let (own, points) = (&self.rungs[rung as usize], self.layout.points);
        Chain::of_order(
            &Vec::from_iter((0..points.len() as u32).rev()),
            &own.keeper.order / orbit,
            || {
                let mut element = own.keeper.random(&mut self.random);
                let lowering = own.forms.lowering(&own.keeper, &own.image(points, &element, form));
                follow_by(&mut element, &lowering);
                element
            },
        )
    }

    /// Generators of the part of the stabilizer of `least` that the edge after `rung` leaves out.
    fn left_out(&mut self, rung: u32, edge: u32, least: &[u16]) -> Result<Vec<Images>> {
        let block = self.rungs[rung as usize].block.clone();
        Ok(match self.edges.get(edge as usize) {
            None => Vec::new(),
            Some(edge) if block.end < least.len() => edge.left_out.clone(),
            Some(edge) => self
                .stabilizer(rung, &least[block], &edge.orbit.clone())?
                .generators()
                .cloned()
                .collect(),
        })
    }

    fn new_edge(&mut self, rung: u32, form: &[u16], orbit: BigUint) -> Result<u32> {
        let (end, points) = (self.rungs[rung as usize].block.end, self.layout.points);
        let border = points.first_of(end);
        // After the last block nothing is left to act on.
        let mut group = match end < self.layout.sites {
            true => self.stabilizer(rung, form, &orbit)?,
            false => self.group.below(self.group.levels.len()),
        };
        let (stabilizer, mut left_out) = (Vec::from_iter(group.generators().cloned()), Vec::new());
        // Subgroups that differ only on the earlier blocks can share a rung, if that part splits off.
        let later = group.levels_with(|point| point >= border);
        if later < group.levels.len() {
            let ascending = group.rebased(&identity(points.len()), &mut self.random)?;
            let rest = ascending.below(ascending.levels_with(|point| point < border));
            if rest.order == order_of(&group.levels[..later]) {
                left_out.extend(group.below(later).generators().cloned());
                group = rest;
            }
        }
        let to = self.rung_of(end, Arc::new(group))?;
        self.bytes += (stabilizer.len() + left_out.len() + 2) * (4 * points.len() + 40);
        self.edges.push(Edge { to, orbit, stabilizer, left_out });
        self.rungs[rung as usize].edges.push(self.edges.len() as u32 - 1);
        Ok(self.edges.len() as u32 - 1)
    }

    fn rung_of(&mut self, start: usize, group: Arc<Chain>) -> Result<u32> {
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
        if let Some(&rung) = alike.iter().find(|&&rung| is_equal(&self.rungs[rung as usize].group))
        {
            return Ok(rung);
        }
        let rung = Rung::new(self.layout, start, group, &mut self.random)?;
        let before = self.bytes;
        self.bytes += rung.bytes();
        if self.bytes.ilog2() > before.max(1).ilog2() {
            ALLOCATION.check(self.bytes)?;
        }
        alike.push(self.rungs.len() as u32);
        self.rungs.push(rung);
        Ok(self.rungs.len() as u32 - 1)
    }
}
