//! Which symmetries take which sites past a pivot site, as bit sets.
//!
//! Moving the pivot by one site changes one bit for each symmetry, and the search moves it rarely.

use std::sync::Arc;

use super::shared::Shared;
use crate::base::bits;
use crate::base::error::Result;
use crate::colorings::kernel::canonicity::SEARCH_STATE;

/// The places whose sources are read at a time.
const PLACES: usize = 32;

pub(crate) struct Pivot<'a> {
    shared: Arc<Shared<'a>>,
    site: Option<usize>,
    sites: usize,
    /// The words of a set of symmetries, and of a set of sites.
    pub(crate) group_words: usize,
    pub(crate) site_words: usize,
    /// The symmetries other than the identity.
    pub(crate) others: Vec<u64>,
    past: Vec<u64>,
    reaching: Vec<u64>,
    sites_past: Vec<u64>,
    /// The sources of a few places, place by place. Reading one place of the table misses the cache for
    /// every symmetry.
    sources: Vec<u16>,
    first_place: usize,
}

impl<'a> Pivot<'a> {
    pub(crate) fn new(shared: Arc<Shared<'a>>) -> Result<Self> {
        let (table, sites) = (shared.table, shared.marks.sites);
        SEARCH_STATE.check(table.order() * (sites / 2 + 32 + 2 * PLACES))?;
        let (group_words, site_words) = (table.order().div_ceil(64), sites.div_ceil(64));
        let mut others = vec![u64::MAX; group_words];
        bits::keep_between(&mut others, 1, table.order());
        let (past, reaching, sites_past, sources) = Default::default();
        Ok(Self {
            shared,
            site: None,
            sites,
            group_words,
            site_words,
            others,
            past,
            reaching,
            sites_past,
            sources,
            first_place: usize::MAX,
        })
    }

    /// Moves the pivot, and returns the work done.
    pub(crate) fn move_to(&mut self, site: usize) -> usize {
        let from = match self.site.replace(site) {
            Some(from) if from.abs_diff(site) <= site.min(self.sites - site) + 1 => from,
            _ => self.start_from_end(site < self.sites / 2),
        };
        let passed = from.min(site)..from.max(site);
        for place in passed.clone() {
            self.flip_reaching(place);
            self.flip_past(place + 1);
        }
        4 * passed.len() * self.shared.table.order()
    }

    /// Sets the pivot to the first site or to one past the last, and returns that.
    fn start_from_end(&mut self, is_first: bool) -> usize {
        let fill = if is_first { u64::MAX } else { 0 };
        self.past = vec![fill; self.sites * self.group_words];
        self.reaching = self.past.clone();
        self.sites_past = vec![fill; self.shared.table.order() * self.site_words];
        if !is_first {
            return self.sites;
        }
        self.flip_past(0);
        0
    }

    fn flip_reaching(&mut self, place: usize) {
        let start = self.read(place);
        for (element, &site) in
            self.sources[start..][..self.shared.table.order()].iter().enumerate()
        {
            bits::flip(&mut self.reaching[usize::from(site) * self.group_words..], element);
        }
    }

    fn flip_past(&mut self, place: usize) {
        let Some(start) = (place < self.sites).then(|| self.read(place)) else { return };
        for (element, &site) in
            self.sources[start..][..self.shared.table.order()].iter().enumerate()
        {
            bits::flip(&mut self.past[usize::from(site) * self.group_words..], element);
            bits::flip(&mut self.sites_past[element * self.site_words..], site.into());
        }
    }

    /// Where the sources of `place` start.
    fn read(&mut self, place: usize) -> usize {
        let order = self.shared.table.order();
        if place < self.first_place || place >= self.first_place + PLACES {
            // The pivot mostly moves down, and needs the place after it too.
            self.first_place = if self.first_place > place {
                (place + 2).saturating_sub(PLACES)
            } else {
                place - 1
            };
            self.sources.resize(PLACES * order, 0);
            for element in 0..order {
                let sources = self.shared.sources(element)[self.first_place..].iter().take(PLACES);
                sources
                    .enumerate()
                    .for_each(|(at, &site)| self.sources[at * order + element] = site);
            }
        }
        (place - self.first_place) * order
    }

    /// The symmetries that take `site` past the pivot.
    #[inline(always)]
    pub(crate) fn past(&self, site: usize) -> &[u64] {
        &self.past[site * self.group_words..][..self.group_words]
    }

    /// The symmetries that take `site` to the pivot or past it.
    #[inline(always)]
    pub(crate) fn reaching(&self, site: usize) -> &[u64] {
        &self.reaching[site * self.group_words..][..self.group_words]
    }

    /// The sites that `element` takes past the pivot, in `words` words.
    #[inline(always)]
    pub(crate) fn sites_past(&self, element: usize, words: usize) -> &[u64] {
        &self.sites_past[element * words..][..words]
    }
}
