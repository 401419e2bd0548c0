//! A sector: a phase for each symmetry, and the sign of reordering fermions.

use std::sync::{Arc, OnceLock};

use super::fermions::Fermions;
use crate::colorings::set::coloring::Coloring;
use crate::groups::character::Character;
use crate::groups::listed::Listed;
use crate::groups::phase::Phase;
use crate::groups::points::Points;
use crate::groups::symmetry::Symmetry;

#[derive(Debug)]
pub(crate) struct Sector {
    pub(crate) character: Arc<Character>,
    pub(crate) fermions: Fermions,
    /// For each element of a listed group, its phases without a sign and with one. They take less than its list does.
    listed: OnceLock<Vec<[Phase; 2]>>,
}

impl Sector {
    pub(crate) fn new(character: Arc<Character>, fermions: Fermions) -> Self {
        Self { character, fermions, listed: OnceLock::new() }
    }

    /// The phase with which a coloring stands in the state of its `image` under `element`.
    pub(crate) fn of_listed(&self, table: &Listed, element: usize, image: &Coloring) -> Phase {
        let recolor =
            |site: usize, color: u16| table.recolor(table.recoloring(element, site), color);
        let is_odd = !self.fermions.are_none()
            && self.fermions.is_odd(table.sources(element), image, recolor);
        self.listed(table)[element][usize::from(is_odd)]
    }

    #[inline]
    pub(super) fn listed(&self, table: &Listed) -> &[[Phase; 2]] {
        self.listed.get_or_init(|| self.list(table))
    }

    #[cold]
    fn list(&self, table: &Listed) -> Vec<[Phase; 2]> {
        let phases_of = |element: usize| {
            let symmetry = table.symmetry(element);
            [false, true].map(|is_odd| {
                self.character.undoing(|point| table.points.image(&symmetry, point), is_odd)
            })
        };
        (0..table.order()).map(phases_of).collect()
    }

    /// The same for an element that fixes `coloring`. It has the sign of its inverse.
    pub(crate) fn of_automorphism(
        &self,
        points: Points,
        element: &[u32],
        coloring: &Coloring,
    ) -> Phase {
        let sites = || Vec::from_iter((0..points.sites()).map(|site| points.site(element, site)));
        let recolor = |site: usize, color: u16| points.color(element, site, color);
        let is_odd = !self.fermions.are_none() && self.fermions.is_odd(&sites(), coloring, recolor);
        self.character.undoing(|point| element[point], is_odd)
    }

    /// The same for any symmetry of the group.
    pub(crate) fn of_symmetry(
        &self,
        points: Points,
        symmetry: &Symmetry,
        image: &Coloring,
    ) -> Phase {
        let is_odd = !self.fermions.are_none() && {
            let sources = symmetry.sites.inverse().images;
            self.fermions.is_odd(&sources, image, |site, color| {
                symmetry.recolor(sources[site].into(), color)
            })
        };
        self.character.undoing(|point| points.image(symmetry, point), is_odd)
    }
}
