//! Symmetries in the form in which a search applies them.

use crate::groups::permutation::Permutation;
use crate::groups::points::Points;
use crate::groups::symmetry::Symmetry;

/// A *step* is a row of numbers: for each site the site whose color arrives there, and then what
/// becomes of that color, in no map, one map, or one for each site.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) points: Points,
    pub(super) sites: usize,
    /// The number of colors, and at least 2. As a color it marks a site that has none yet.
    pub(super) radix: usize,
    /// The distance between the maps of two sites.
    stride: usize,
    pub(super) width: usize,
}

impl Layout {
    pub(super) fn new(points: Points, colors: usize) -> Self {
        let (sites, radix, maps) = (points.sites(), colors.max(2), points.recolorings());
        Self {
            points,
            sites,
            radix,
            stride: if maps > 1 { radix + 1 } else { 0 },
            width: sites + maps * (radix + 1),
        }
    }

    #[inline(always)]
    pub(super) fn recolors(self) -> bool {
        self.width > self.sites
    }

    /// Whether a coloring fits a vector of bytes, and a step is one shuffle of it.
    pub(super) fn fits_vector(self) -> bool {
        self.sites <= 64 && self.radix <= 256 && !self.recolors()
    }

    /// Appends the step of `element` to `steps`.
    pub(super) fn push(self, steps: &mut Vec<u16>, element: &[u32]) {
        let start = steps.len();
        steps.resize(start + self.width, self.radix as u16);
        let step = &mut steps[start..];
        for site in 0..self.sites {
            let target = usize::from(self.points.site(element, site));
            step[target] = site as u16;
            for color in 0..if site < self.points.recolorings() { self.radix } else { 0 } {
                step[self.sites + target * self.stride + color] =
                    self.points.color(element, site, color as u16);
            }
        }
    }

    #[inline(always)]
    pub(super) fn step(self, steps: &[u16], index: usize) -> &[u16] {
        &steps[index * self.width..][..self.width]
    }

    /// What `step` makes of the `color` that arrives at `site`.
    #[inline(always)]
    pub(super) fn recolor<const RECOLORS: bool>(
        self,
        step: &[u16],
        site: usize,
        color: u16,
    ) -> u16 {
        if RECOLORS { step[self.sites + site * self.stride + usize::from(color)] } else { color }
    }

    /// The color on `site` of the image of `colors`.
    #[inline(always)]
    pub(super) fn read<const RECOLORS: bool>(
        self,
        step: &[u16],
        site: usize,
        colors: &[u16],
    ) -> u16 {
        self.recolor::<RECOLORS>(step, site, colors[usize::from(step[site])])
    }

    pub(super) fn symmetry(self, step: &[u16]) -> Symmetry {
        let sites = Permutation { images: step[..self.sites].to_vec() }.inverse();
        let leaving = |site: usize| {
            let start = self.sites + usize::from(sites.images[site]) * self.stride;
            Permutation { images: step[start..][..self.radix].to_vec() }
        };
        let colors = (0..self.points.recolorings()).map(leaving).collect();
        Symmetry::simplest(sites, colors)
    }
}
