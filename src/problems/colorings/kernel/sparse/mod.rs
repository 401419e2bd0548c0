//! The judges for a few [`marks`] among many sites.
//!
//! Comparing site by site would wade through the background, so these look at the first mark of `x`,
//! the [`pivot`]. A symmetry `g` can give `g·x <= x` only in two ways: it takes a low mark to the pivot or
//! before it, or the pivot is a high mark and `g` takes no high mark before it. Both are tested for all
//! `g` at once, with one bit set a mark. Only the few suspects are compared.
//!
//! One judge is for marks that are all [`high`], and the other for those of which some are [`low`].
//! Where even listing the group would take longer than the rest, the classes are [`grown`] instead.

mod grown;
mod high;
mod low;
mod marks;
mod pivot;

use std::sync::Arc;

use super::judge::WALK_STATE;
use super::walk::{Plan, Walk};
use crate::base::error::Result;
use crate::groups::factored::Factored;
use crate::groups::table::Table;
use crate::problems::colorings::Colorings;
use crate::sets::ColoringSet;
use crate::sets::finite_set::FiniteSet;
use grown::{Classes, Grown};
use high::High;
use low::{Keys, Low};
use marks::{Mark, Marks};

/// The most marks that a coloring of `set` has, if it is marks on a background.
pub(super) fn most_marks(set: &ColoringSet) -> Option<usize> {
    Marks::new(set).map(|marks| marks.colors.len())
}

/// Whether `set` is marks that are all above the background.
pub(super) fn is_high(set: &ColoringSet) -> bool {
    Marks::new(set).is_some_and(|marks| marks.are_all_high())
}

/// `None` unless the set is marks on a background that the group keeps. A leaf of high marks holds at
/// most about `leaf` colorings.
pub(super) fn plan<'a>(
    colorings: &'a Colorings,
    table: &'a Table,
    leaf: usize,
) -> Result<Option<Plan<'a>>> {
    let Some(marks) = Marks::new(&colorings.set).filter(|marks| marks.suit(table)) else {
        return Ok(None);
    };
    let shared = Arc::new(Shared::new(colorings, table, marks)?);
    Ok(Some(match shared.marks.are_all_high() {
        true => Walk::plan(colorings, move |detail| High::new(shared.clone(), leaf, detail)),
        false => {
            let keys = Arc::new(Keys::new(shared)?);
            Walk::plan(colorings, move |detail| Low::new(keys.clone(), detail))
        }
    }))
}

/// `None` unless all the classes can be found in about so many seconds, with no list of the group.
pub(super) fn plan_at_once(colorings: &Colorings, order: usize, seconds: f64) -> Option<Plan<'_>> {
    let (set, budget) = (&colorings.set, (seconds * 1e9) as usize);
    let (marks, fewest) = (Marks::new(set)?, usize::try_from(set.size() / order).ok()?);
    Classes::are_within(&marks, fewest, order, budget).then_some(())?;
    let classes = Arc::new(Classes::grow(set, marks, &Factored::new(&colorings.group)?, budget)?);
    Some(Walk::plan(colorings, move |detail| Ok(Grown::new(classes.clone(), detail))))
}

/// What all the scans of a run share.
struct Shared<'a> {
    set: &'a ColoringSet,
    allows_all: bool,
    table: &'a Table,
    marks: Marks,
    /// The table's number of each symmetry. Here they are numbered so that those which bring one site to the
    /// first stand together, since they are rivals together. The identity is still 0.
    elements: Vec<u32>,
    /// Where each symmetry takes each site.
    images: Vec<u16>,
    orbits: Vec<Vec<usize>>,
}

impl<'a> Shared<'a> {
    fn new(colorings: &'a Colorings, table: &'a Table, marks: Marks) -> Result<Self> {
        let mut images: Vec<u16> = WALK_STATE.zeros(table.order() * marks.sites)?;
        let mut elements = Vec::from_iter(0..table.order() as u32);
        elements.sort_by_cached_key(|&element| table.sources(element as usize)[marks.first]);
        for (&element, images) in elements.iter().zip(images.chunks_mut(marks.sites)) {
            (0..)
                .zip(table.sources(element as usize))
                .for_each(|(image, &site)| images[usize::from(site)] = image);
        }
        let (set, orbits) = (&colorings.set, colorings.group.orbits());
        Ok(Self { set, allows_all: set.allows_all(), orbits, table, marks, elements, images })
    }

    #[inline(always)]
    fn images(&self, element: usize) -> &[u16] {
        &self.images[element * self.marks.sites..][..self.marks.sites]
    }

    #[inline(always)]
    fn sources(&self, element: usize) -> &[u16] {
        self.table.sources(self.elements[element] as usize)
    }

    #[inline(always)]
    fn recoloring(&self, element: usize, site: usize) -> u32 {
        self.table.recoloring(self.elements[element] as usize, site)
    }

    #[inline(always)]
    fn image(&self, element: usize, mark: Mark) -> Mark {
        let site = self.images(element)[mark.site()].into();
        Mark::new(site, self.table.recolor(self.recoloring(element, site), mark.color()))
    }

    /// The size of a class whose members so many symmetries fix.
    #[inline(always)]
    fn class_size(&self, fixing: u32) -> u64 {
        let order = self.table.order() as u32;
        if fixing == 1 { order } else { order / fixing }.into()
    }
}

/// The marks that are placed.
struct Placed {
    marks: Vec<Mark>,
    /// The packed coloring that has no others.
    limbs: Vec<u64>,
    /// The most that are still to come.
    to_come: usize,
}

impl Placed {
    fn new(all: &Marks) -> Self {
        Self { marks: Vec::new(), limbs: all.limbs.clone(), to_come: all.colors.len() }
    }

    #[inline(always)]
    fn push(&mut self, all: &Marks, mark: Mark) {
        let (limb, change) = all.change(mark);
        self.limbs[limb] = self.limbs[limb].wrapping_add(change);
        self.to_come -= all.share(mark.color());
        self.marks.push(mark);
    }

    /// Takes back the mark on `site`, if there is one.
    #[inline(always)]
    fn leave(&mut self, all: &Marks, site: usize) {
        if let Some(mark) = self.marks.pop_if(|mark| mark.site() == site) {
            let (limb, change) = all.change(mark);
            self.limbs[limb] = self.limbs[limb].wrapping_sub(change);
            self.to_come += all.share(mark.color());
        }
    }
}
