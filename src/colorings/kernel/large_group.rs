//! The canonicity test for a group that is not listed. It asks the [chain](crate::colorings::least_image::chain)
//! of subgroups about one prefix at a time, and only when there is something new to ask.
//!
//! A *mark* is a site that has less than its greatest color. Among graphs with color 0 for an edge, the prefix
//! `0 1 0` is tested as `0 1 0 1 1 1`. Its child `0 1 0 1` is the same filled coloring, and passes without a
//! test. So the tests are fewest when the rare thing is color 0.

use fearless_simd::Level;

use super::propagating::{PartialTest, Propagating};
use super::scan::{Plan, WORK};
use crate::base::error::Result;
use crate::colorings::least_image::chain::levels::{Levels, Shelf};
use crate::colorings::least_image::chain::own_path::OwnPath;
use crate::colorings::problem::Colorings;
use crate::colorings::rules::store::{OPEN, Store};
use crate::core::sieve::kernel::Detail;

pub(super) fn plan(colorings: &Colorings) -> Plan<'_> {
    let (set, shelf) = (&colorings.set, Shelf::default());
    Propagating::plan(colorings, move |store, detail| {
        let mut path = OwnPath::new(Levels::new(&colorings.group, set.colors(), shelf.clone())?);
        let top = |site: usize| set.allowed(site).last().copied().unwrap_or(0);
        let fill = |site: usize| match path.open_mark() {
            Some(mark) if store.colors[site] == OPEN => mark,
            _ => store.greatest(site).unwrap_or(top(site)),
        };
        let fill = Vec::from_iter((0..set.sites()).map(fill));
        fill.iter().enumerate().for_each(|(site, &color)| path.set(site, color));
        let marks_end =
            (0..set.sites()).rfind(|&site| fill[site] < top(site)).map_or(0, |site| site + 1);
        let start = Known { marks_end, tested: 0, replaced: 0, followed: 0 };
        Ok(LargeGroup {
            path,
            fill,
            detail,
            replaced: Vec::new(),
            known: vec![start; set.sites() + 1],
            is_testing: false,
            depth: 0,
        })
    })
}

/// What holds before a decision.
#[derive(Clone, Copy, Debug)]
struct Known {
    /// One past the last mark.
    marks_end: usize,
    /// The filled coloring needs no further test of so many sites.
    tested: usize,
    /// How many colors have been replaced, and for how many sites the path has followed the prefix.
    replaced: usize,
    followed: usize,
}

struct LargeGroup {
    path: OwnPath,
    detail: Detail,
    /// The filled coloring, and the sites and colors that were replaced in it.
    fill: Vec<u16>,
    replaced: Vec<(u16, u16)>,
    known: Vec<Known>,
    depth: usize,
    is_testing: bool,
}

impl LargeGroup {
    /// Lets the path follow the prefix `colors`, and tells whether each block may be a least form.
    #[inline(always)]
    fn follow(&mut self, colors: &[u16], followed: usize) -> Result<bool> {
        for site in followed..colors.len() {
            if !self.path.step(&colors[..site], colors[site])? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl PartialTest for LargeGroup {
    #[inline(always)]
    fn allows(&mut self, colors: &[u16], color: u16) -> Result<bool> {
        // New levels have new numbers, so each prefix must be followed again.
        if self.path.search.make_room()? {
            self.known.iter_mut().for_each(|known| known.followed = 0);
        }
        // The greatest color never spoils a least form, so the path can wait until a mark comes.
        if color == self.fill[colors.len()] && color + 1 == self.path.colors() {
            return Ok(true);
        }
        let followed = self.known[self.depth].followed;
        if !self.follow(colors, followed)? {
            return Ok(false);
        }
        self.known[self.depth].followed = colors.len();
        self.path.step(colors, color)
    }

    #[inline(always)]
    fn enter(
        &mut self,
        depth: usize,
        store: &Store<'_>,
        first_change: usize,
        length: usize,
        _: &mut usize,
    ) -> Result<bool> {
        let mut known = self.known[depth];
        let has_fill = self.path.open_mark().is_none();
        for change in store.changes_from(first_change) {
            let site = usize::from(change.site);
            let color = match change.color {
                OPEN if has_fill => store.greatest(site),
                OPEN => None,
                color => Some(color),
            };
            if let Some(color) = color.filter(|&color| color != self.fill[site]) {
                self.replaced.push((change.site, std::mem::replace(&mut self.fill[site], color)));
                self.path.set(site, color);
                known.marks_end = known.marks_end.max(site + 1);
                if !self.path.is_sparing() {
                    known.tested = 0;
                }
            }
        }
        known.replaced = self.replaced.len();

        // An image has as many marks. So if it ties up to the last one, it is equal.
        let is_whole = length == self.fill.len();
        let wants_size = is_whole && self.detail == Detail::ClassSizes;
        let wanted = if wants_size || !has_fill { length } else { length.min(known.marks_end) };
        if wanted > known.tested || wants_size {
            if !self.follow(&store.colors[..wanted], known.followed)? {
                return Ok(false);
            }
            known.followed = known.followed.max(wanted);
            let limit = self.path.comparable(wanted);
            self.is_testing = limit > known.tested || wants_size;
            if self.is_testing {
                self.path.begin_test(if wants_size { length } else { limit }, wants_size);
            }
            known.tested = wanted;
        }
        self.known[depth + 1] = known;
        // Where no level has had a choice, no test has seen the rest of the last mark's block.
        if is_whole && !self.is_testing {
            let is_least_form = self.follow(&store.colors[..wanted], known.followed)?;
            return Ok(is_least_form
                && (self.path.comparable(wanted) > 0 || self.follow(&store.colors, wanted)?));
        }
        Ok(true)
    }

    #[inline(always)]
    fn finish(&mut self, backend: Level, work: &mut usize) -> Result<Option<bool>> {
        if !self.is_testing {
            return Ok(Some(true));
        }
        let outcome = self.path.resume_test(backend, work, WORK)?;
        self.is_testing = outcome.is_none();
        Ok(outcome)
    }

    #[inline(always)]
    fn leave(&mut self, depth: usize, _: &Store<'_>, _: usize) {
        self.depth = depth;
        self.is_testing = false;
        while self.replaced.len() > self.known[depth].replaced
            && let Some((site, color)) = self.replaced.pop()
        {
            self.fill[usize::from(site)] = color;
            self.path.set(site.into(), color);
        }
    }

    #[inline(always)]
    fn setup(&self) -> usize {
        self.path.setup()
    }

    fn class_size(&self) -> Result<u64> {
        self.path.search.class_size()
    }
}
