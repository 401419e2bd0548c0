//! The least image under the group of a large lattice, whose list would take gigabytes.
//!
//! Every symmetry is a step along the first orbit of the group's chain, as a translation is, followed by one that fixes
//! a site, as a rotation does. The images under the few rotations are made once. Then each translation reads all of them side
//! by side, and drops each at the first site where it exceeds the least so far. That mostly takes a handful of sites.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::base::error::Result;
use crate::groups::chain::{ALLOCATION, Chain, for_each_product};
use crate::groups::group::Group;
use crate::groups::points::{Images, Points, follow_by, identity, inverse};
use crate::groups::symmetry::Symmetry;

/// The most images of all the rotations.
const MAX_IMAGES: usize = 1 << 24;

#[derive(Debug)]
pub(crate) struct Cosets {
    chain: Arc<Chain>,
    points: Points,
    rotations: Vec<Images>,
}

/// Where a coloring stands in its class.
pub(crate) struct Reached {
    pub(crate) least: Vec<u16>,
    /// How many symmetries take it there.
    pub(crate) fixing: u64,
    /// The translation and the rotation of the first of them.
    first: (usize, usize),
}

impl Cosets {
    /// `None` if the rotations are too many, or if a symmetry recolors each site in its own way.
    pub(crate) fn new(group: &Group) -> Result<Option<Self>> {
        let (points, chain) = (group.points(), group.chain()?.clone());
        let Some((first, rest)) = chain.levels.split_first() else { return Ok(None) };
        let images = &chain.order / first.orbit.len() * points.len();
        if points.recolorings() > 1 || images > MAX_IMAGES.into() {
            return Ok(None);
        }
        ALLOCATION.check(8u8 * images)?;
        let mut rotations = Vec::new();
        for_each_product(rest, &identity(points.len()), &mut |rotation| {
            rotations.push(rotation.to_vec());
            Ok(())
        })?;
        Ok(Some(Self { chain, points, rotations }))
    }

    pub(crate) fn class_size(&self, reached: &Reached) -> u64 {
        (self.chain.levels[0].orbit.len() * self.rotations.len()) as u64 / reached.fixing
    }

    pub(crate) fn symmetry(&self, reached: &Reached) -> Symmetry {
        let (mut sources, (place, rotation)) = (identity(self.points.len()), reached.first);
        self.chain.levels[0].follow_back(&mut sources, place);
        follow_by(&mut sources, &self.rotations[rotation]);
        self.points.decode(&inverse(&sources))
    }

    pub(crate) fn find(&self, colors: &[u16]) -> Reached {
        let (level, width) = (&self.chain.levels[0], self.rotations.len());
        let rotated = self.rotated(colors);
        // In a dilute alloy, the rotations agree on most sites.
        let agreed = Vec::from_iter(
            rotated.chunks(width).map(|row| row.iter().all(|&own| own == row[0]).then_some(row[0])),
        );
        let mut reached = Reached { least: colors.to_vec(), fixing: 0, first: (0, 0) };
        let (mut alive, mut way) = (Vec::new(), Vec::new());
        for place in 0..level.orbit.len() {
            way.clear();
            way.extend(level.way_back(place));
            let source = |point: usize| way.iter().fold(point, |point, step| step[point] as usize);
            let undo = self.undoing_colors(source);
            let recolor = |color: u16| undo.get(usize::from(color)).copied().unwrap_or(color);
            alive.clear();
            alive.extend(0..width);
            let mut order = Ordering::Equal;
            for (site, least) in reached.least.iter_mut().enumerate() {
                let source = source(site);
                let color = agreed[source].map(recolor).unwrap_or_else(|| {
                    let of = |&rotation: &usize| recolor(rotated[source * width + rotation]);
                    let color = alive.iter().map(of).min().unwrap_or(0);
                    alive.retain(|rotation| of(rotation) == color);
                    color
                });
                order = order.then(color.cmp(least));
                match order {
                    Ordering::Greater => break,
                    _ => *least = color,
                }
            }
            match order {
                Ordering::Less => {
                    (reached.fixing, reached.first) = (alive.len() as u64, (place, alive[0]))
                }
                Ordering::Equal => reached.fixing += alive.len() as u64,
                Ordering::Greater => {}
            }
        }
        reached
    }

    /// Site by site, the color under each rotation.
    fn rotated(&self, colors: &[u16]) -> Vec<u16> {
        let width = self.rotations.len();
        let mut rotated = vec![0; colors.len() * width];
        for (number, rotation) in self.rotations.iter().enumerate() {
            let undo = self.undoing_colors(|point| rotation[point] as usize);
            for (site, &source) in rotation[..colors.len()].iter().enumerate() {
                let color = colors[source as usize];
                rotated[site * width + number] =
                    undo.get(usize::from(color)).copied().unwrap_or(color);
            }
        }
        rotated
    }

    /// The inverse of what an element does to the colors. It is empty if the group keeps them.
    fn undoing_colors(&self, image: impl Fn(usize) -> usize) -> Vec<u16> {
        let (sites, mut undo) = (self.points.sites(), vec![0; self.points.colors()]);
        (0..undo.len()).for_each(|color| undo[image(sites + color) - sites] = color as u16);
        undo
    }
}
