//! Which symmetries take which sites past a pivot site, as bit sets.
//!
//! Moving the pivot by one site changes one bit for each symmetry, and the walk moves it rarely.

use super::marks::Marks;
use crate::base::bits;
use crate::base::error::Result;
use crate::groups::table::Table;
use crate::problems::colorings::kernel::judge::WALK_STATE;
use crate::problems::colorings::kernel::lanes::{Quad, words_for};

pub(super) struct Pivot<'a> {
    table: &'a Table,
    site: usize,
    sites: usize,
    /// The words of a set of symmetries, and of a set of sites.
    pub(super) group_words: usize,
    pub(super) site_words: usize,
    past: Vec<u64>,
    reaching: Vec<u64>,
    all_later_past: Vec<u64>,
    sites_past: Vec<u64>,
    images: Vec<u16>,
    /// The sites that some symmetry takes to the first site that is not pinned.
    can_come_first: Vec<bool>,
    most_spared: usize,
}

impl<'a> Pivot<'a> {
    pub(super) fn new(table: &'a Table, marks: &Marks) -> Result<Self> {
        let sites = marks.sites;
        WALK_STATE.check(3 * table.order() * (sites + 8))?;
        let (group_words, site_words) = (words_for(table.order()), words_for(sites));
        let mut pivot = Self {
            table,
            site: sites,
            sites,
            group_words,
            site_words,
            past: vec![0; sites * group_words],
            reaching: vec![0; sites * group_words],
            all_later_past: vec![u64::MAX; sites * group_words],
            sites_past: vec![0; table.order() * site_words],
            images: vec![0; table.order() * sites],
            can_come_first: vec![false; sites],
            most_spared: table.order(),
        };
        let first = marks.pinned.iter().position(|pinned| !pinned).unwrap_or(0);
        for (element, images) in pivot.images.chunks_mut(sites).enumerate() {
            pivot.can_come_first[usize::from(table.sources(element)[first])] = true;
            (0..)
                .zip(table.sources(element))
                .for_each(|(image, &site)| images[usize::from(site)] = image);
        }
        Ok(pivot)
    }

    /// Moves the pivot, and returns the work done.
    pub(super) fn move_to(&mut self, site: usize) -> usize {
        let passed = self.site.min(site)..self.site.max(site);
        for element in 0..self.table.order() {
            let sources = self.table.sources(element);
            for image in passed.clone() {
                bits::flip(
                    &mut self.reaching[usize::from(sources[image]) * self.group_words..],
                    element,
                );
                if let Some(&source) = sources.get(image + 1) {
                    bits::flip(&mut self.past[usize::from(source) * self.group_words..], element);
                    bits::flip(&mut self.sites_past[element * self.site_words..], source.into());
                }
            }
        }
        self.site = site;
        let words = self.group_words;
        for at in (site * words..(self.sites - 1) * words).rev() {
            self.all_later_past[at] = self.all_later_past[at + words] & self.past[at + words];
        }
        let fewest = (site + 1..self.sites)
            .map(|later| bits::count_ones(self.past(later).as_flattened()))
            .min();
        self.most_spared = self.table.order() - fewest.unwrap_or(0);
        4 * passed.len() * self.table.order() + self.past.len()
    }

    /// The most symmetries that do not take one site after the pivot past it.
    #[inline(always)]
    pub(super) fn most_spared(&self) -> usize {
        self.most_spared
    }

    #[inline(always)]
    pub(super) fn can_come_first(&self, site: usize) -> bool {
        self.can_come_first[site]
    }

    /// The symmetries that take `site` past the pivot.
    #[inline(always)]
    pub(super) fn past(&self, site: usize) -> &[Quad] {
        self.past[site * self.group_words..][..self.group_words].as_chunks().0
    }

    /// The symmetries that take every site after `site`, which is not before the pivot, past it.
    #[inline(always)]
    pub(super) fn all_later_past(&self, site: usize) -> &[Quad] {
        self.all_later_past[site * self.group_words..][..self.group_words].as_chunks().0
    }

    /// The symmetries that take `site` to the pivot or past it.
    #[inline(always)]
    pub(super) fn reaching(&self, site: usize) -> &[Quad] {
        self.reaching[site * self.group_words..][..self.group_words].as_chunks().0
    }

    /// The sites that `element` takes past the pivot.
    #[inline(always)]
    pub(super) fn sites_past(&self, element: usize) -> &[Quad] {
        self.sites_past[element * self.site_words..][..self.site_words].as_chunks().0
    }

    /// Where `element` takes each site.
    #[inline(always)]
    pub(super) fn images(&self, element: usize) -> &[u16] {
        &self.images[element * self.sites..][..self.sites]
    }
}
