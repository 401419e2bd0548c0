//! The canonicity test for a listed group, where rules force sites far ahead of the prefix.
//!
//! Each `g` compares `g·x` with `x` from the first site on, and waits at the first site that it needs and that
//! is still open. A site that gets its color, by a decision or by force, wakes those that wait for it. Most
//! comparisons end near the root, so a leaf has few left. This is the propagation of lex-leader constraints
//! (Crawford, Ginsberg, Luks and Roy, 1996), with one watched site for each.
//!
//! On a ring of five with `x = 0 1 · · ·`, the rotation to `x3 x4 x0 x1 x2` waits for site 3. If a rule forces
//! 0 there, it ties and waits for site 4. A 0 there too ends the subtree, although site 2 is still open.

use super::canonicity::SEARCH_STATE;
use super::propagating::{PartialTest, Propagating};
use super::scan::Plan;
use crate::base::error::Result;
use crate::colorings::problem::Colorings;
use crate::colorings::rules::store::{OPEN, Store};
use crate::groups::listed::Listed;

pub(super) fn plan<'a>(colorings: &'a Colorings, table: &'a Listed) -> Plan<'a> {
    let sites = colorings.set.sites();
    Propagating::plan(colorings, move |_, _| {
        SEARCH_STATE.check(table.order() * (sites + 2) * size_of::<Comparison>())?;
        Ok(Waiting {
            table,
            waiting: vec![Vec::new(); sites],
            trail: Vec::new(),
            before: vec![(0, 1); sites + 1],
            fixing: 1,
        })
    })
}

#[derive(Clone, Copy, Debug)]
struct Comparison {
    element: u32,
    /// The first site that is not yet compared.
    site: u32,
}

struct Waiting<'a> {
    table: &'a Listed,
    waiting: Vec<Vec<Comparison>>,
    /// The sites at which comparisons have been put to wait, in that order.
    trail: Vec<u16>,
    /// The length of that, and `fixing`, before each decision.
    before: Vec<(usize, u64)>,
    /// How many symmetries have tied to the end.
    fixing: u64,
}

impl Waiting<'_> {
    /// Takes a comparison as far as the known sites allow. Returns false if the image is smaller.
    #[inline(always)]
    fn resume(&mut self, Comparison { element, site }: Comparison, colors: &[u16]) -> bool {
        let sources = self.table.sources(element as usize);
        for site in site as usize..sources.len() {
            let (ours, theirs) = (colors[site], colors[usize::from(sources[site])]);
            if ours == OPEN || theirs == OPEN {
                let needed = if ours == OPEN && (theirs != OPEN || site > sources[site].into()) {
                    site as u16
                } else {
                    sources[site]
                };
                self.waiting[usize::from(needed)].push(Comparison { element, site: site as u32 });
                self.trail.push(needed);
                return true;
            }
            let theirs = self.table.recolor(self.table.recoloring(element as usize, site), theirs);
            if theirs != ours {
                return theirs > ours;
            }
        }
        self.fixing += 1;
        true
    }
}

impl PartialTest for Waiting<'_> {
    #[inline(always)]
    fn enter(
        &mut self,
        depth: usize,
        store: &Store<'_>,
        first_change: usize,
        _: usize,
        work: &mut usize,
    ) -> Result<bool> {
        if depth == 0 {
            *work += 8 * self.table.order();
            if !(1..self.table.order() as u32)
                .all(|element| self.resume(Comparison { element, site: 0 }, &store.colors))
            {
                return Ok(false);
            }
        }
        for change in store.changes_from(first_change).iter().filter(|change| change.color != OPEN)
        {
            let site = usize::from(change.site);
            *work += 8 * self.waiting[site].len();
            for index in 0..self.waiting[site].len() {
                if !self.resume(self.waiting[site][index], &store.colors) {
                    return Ok(false);
                }
            }
        }
        self.before[depth + 1] = (self.trail.len(), self.fixing);
        Ok(true)
    }

    #[inline(always)]
    fn leave(&mut self, depth: usize, _: &Store<'_>, _: usize) {
        let length;
        (length, self.fixing) = self.before[depth];
        while self.trail.len() > length
            && let Some(site) = self.trail.pop()
        {
            self.waiting[usize::from(site)].pop();
        }
    }

    fn class_size(&self) -> Result<u64> {
        Ok(self.table.order() as u64 / self.fixing)
    }
}
