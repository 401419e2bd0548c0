//! Every element of a group, in the form in which a kernel compares `g·x` with `x`.

use super::group::Group;
use super::permutation::Permutation;
use super::points::{Points, identity, inverse};
use super::symmetry::Symmetry;
use crate::base::error::Result;
use crate::base::error::{Error, Limit};
use crate::base::memory::Allocation;
use crate::base::mix::FastMap;

/// The most elements that are listed.
pub(crate) const MAX_LISTED: usize = 1 << 22;

/// The number of the recoloring that changes nothing.
pub(crate) const KEEP: u32 = 0;

/// The elements are numbered, the identity 0. Site `i` of `g·x` has the color of site
/// `sources(g)[i]` of `x`, changed by `recoloring(g, i)`.
#[derive(Clone, Debug)]
pub(crate) struct Listed {
    pub(crate) points: Points,
    sites: usize,
    order: usize,
    sources: Vec<u16>,
    /// How many recolorings an element has: none, one, or one for each site.
    stride: usize,
    recolorings: Vec<u32>,
    /// The distinct recolorings. The first is [`KEEP`].
    maps: Vec<Vec<u16>>,
}

impl Listed {
    /// Fails if the group has over `max_order` elements, which is at most [`MAX_LISTED`].
    pub(crate) fn new(group: &Group, max_order: usize) -> Result<Self> {
        const ALLOCATION: Allocation =
            Allocation { what: "the list of the group's elements", advice: "use fewer symmetries" };
        let (points, chain) = (group.points(), group.chain()?);
        let order = usize::try_from(&chain.order).ok().filter(|&order| order <= max_order);
        let order = order.ok_or_else(|| too_many_to_list(max_order))?;
        let (sites, stride) = (group.sites(), points.recolorings());
        let maps = if stride > 0 { 96 + 4 * points.len() } else { 0 };
        ALLOCATION.check(order * (2 * sites + 4 * stride + maps))?;
        let mut table = Self {
            points,
            sites,
            order,
            sources: vec![0; order * sites],
            stride,
            recolorings: vec![KEEP; order * stride],
            maps: Vec::new(),
        };
        let (mut numbers, mut element) = (FastMap::<Vec<u16>, u32>::default(), 0);
        chain.for_each(&identity(points.len()), &mut |undoing| {
            let images = &inverse(undoing);
            for site in 0..sites {
                let target = usize::from(points.site(images, site));
                table.sources[element * sites + target] = site as u16;
                if site < stride {
                    let number =
                        numbers.entry(points.recoloring(images, site)).or_insert_with_key(|map| {
                            table.maps.push(map.clone());
                            table.maps.len() as u32 - 1
                        });
                    table.recolorings[element * stride + target % stride] = *number;
                }
            }
            element += 1;
            Ok(())
        })?;
        Ok(table)
    }

    pub(crate) fn order(&self) -> usize {
        self.order
    }

    #[inline(always)]
    pub(crate) fn sources(&self, element: usize) -> &[u16] {
        &self.sources[element * self.sites..][..self.sites]
    }

    /// The number of the recoloring that `element` applies to the color that arrives at `site`.
    #[inline(always)]
    pub(crate) fn recoloring(&self, element: usize, site: usize) -> u32 {
        match self.stride {
            0 => KEEP,
            1 => self.recolorings[element],
            stride => self.recolorings[element * stride + site],
        }
    }

    #[inline(always)]
    pub(crate) fn recolor(&self, recoloring: u32, color: u16) -> u16 {
        if recoloring == KEEP { color } else { self.maps[recoloring as usize][usize::from(color)] }
    }

    /// All the recolorings but [`KEEP`].
    pub(crate) fn maps(&self) -> &[Vec<u16>] {
        self.maps.get(1..).unwrap_or_default()
    }

    /// The colors of `element·x`, lazily.
    #[inline]
    pub(crate) fn image<'a>(
        &'a self,
        element: usize,
        x: &'a [u16],
    ) -> impl Iterator<Item = u16> + 'a {
        let arriving = move |(site, &source): (usize, &u16)| {
            self.recolor(self.recoloring(element, site), x[usize::from(source)])
        };
        self.sources(element).iter().enumerate().map(arriving)
    }

    /// About the memory of one [`symmetry`](Self::symmetry).
    pub(crate) fn symmetry_bytes(&self) -> usize {
        80 + 2 * self.sites + self.stride * (56 + 2 * self.points.colors())
    }

    pub(crate) fn symmetry(&self, element: usize) -> Symmetry {
        let sites = Permutation { images: self.sources(element).to_vec() }.inverse();
        let leaving = |site: usize| {
            let number = self.recoloring(element, sites.images[site].into());
            Permutation { images: self.maps[number as usize].clone() }
        };
        let colors = (0..self.stride.min(self.sites)).map(leaving).collect();
        Symmetry::simplest(sites, colors)
    }
}

pub(crate) fn too_many_to_list(max_order: usize) -> Error {
    let advice = "use a subgroup, or classes without a sector, which take any group";
    Error::too_large("the order of a group that is listed", Limit::new(max_order, advice))
}
