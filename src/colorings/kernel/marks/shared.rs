//! What the tests for high and for low marks have in common.

use super::{Mark, Marks};
use crate::base::error::Result;
use crate::base::sorting;
use crate::colorings::kernel::canonicity::SEARCH_STATE;
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::groups::listed::Listed;

/// What all the scans of a run share.
pub(crate) struct Shared<'a> {
    pub(crate) set: &'a ColoringSet,
    pub(crate) allows_all: bool,
    pub(crate) table: &'a Listed,
    pub(crate) marks: Marks,
    /// The table's number of each symmetry. Here they are numbered so that those which bring one site to the
    /// first stand together, since they are rivals together. The identity is still 0.
    elements: Vec<u32>,
    /// Where each symmetry takes each site.
    images: Vec<u16>,
    pub(crate) orbits: Vec<Vec<usize>>,
}

impl<'a> Shared<'a> {
    pub(crate) fn new(colorings: &'a Colorings, table: &'a Listed, marks: Marks) -> Result<Self> {
        let mut images: Vec<u16> = SEARCH_STATE.zeros(table.order() * marks.sites)?;
        let mut elements = Vec::from_iter(0..table.order() as u32);
        let sources =
            Vec::from_iter((0..table.order()).map(|element| table.sources(element)[marks.first]));
        sorting::sort_by_key(&mut elements, |&element| sources[element as usize]);
        for (&element, images) in elements.iter().zip(images.chunks_mut(marks.sites)) {
            (0..)
                .zip(table.sources(element as usize))
                .for_each(|(image, &site)| images[usize::from(site)] = image);
        }
        let (set, orbits) = (&colorings.set, colorings.group.orbits());
        Ok(Self { set, allows_all: set.allows_all(), orbits, table, marks, elements, images })
    }

    #[inline(always)]
    pub(crate) fn images(&self, element: usize) -> &[u16] {
        &self.images[element * self.marks.sites..][..self.marks.sites]
    }

    #[inline(always)]
    pub(crate) fn sources(&self, element: usize) -> &[u16] {
        self.table.sources(self.elements[element] as usize)
    }

    #[inline(always)]
    pub(crate) fn recoloring(&self, element: usize, site: usize) -> u32 {
        self.table.recoloring(self.elements[element] as usize, site)
    }

    #[inline(always)]
    pub(crate) fn image(&self, element: usize, mark: Mark) -> Mark {
        let site = self.images(element)[mark.site()].into();
        Mark::new(site, self.table.recolor(self.recoloring(element, site), mark.color()))
    }

    /// The size of a class whose members so many symmetries fix.
    #[inline(always)]
    pub(crate) fn class_size(&self, fixing: u32) -> u64 {
        let order = self.table.order() as u32;
        if fixing == 1 { order } else { order / fixing }.into()
    }
}

/// The marks that are placed.
pub(crate) struct Placed {
    pub(crate) marks: Vec<Mark>,
    /// The packed coloring that has no others.
    pub(crate) limbs: Vec<u64>,
    /// The most that are still to come.
    pub(crate) to_come: usize,
}

impl Placed {
    pub(crate) fn new(all: &Marks) -> Self {
        Self { marks: Vec::new(), limbs: all.limbs.clone(), to_come: all.colors.len() }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, all: &Marks, mark: Mark) {
        let (limb, change) = all.change(mark);
        self.limbs[limb] = self.limbs[limb].wrapping_add(change);
        self.to_come -= all.share(mark.color());
        self.marks.push(mark);
    }

    /// Takes back the mark on `site`, if there is one.
    #[inline(always)]
    pub(crate) fn leave(&mut self, all: &Marks, site: usize) {
        if let Some(mark) = self.marks.pop_if(|mark| mark.site() == site) {
            let (limb, change) = all.change(mark);
            self.limbs[limb] = self.limbs[limb].wrapping_sub(change);
            self.to_come += all.share(mark.color());
        }
    }
}
