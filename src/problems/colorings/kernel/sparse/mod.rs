//! The judge for a few [marks] among many sites.
//!
//! Comparing site by site would wade through the background, so this judge looks at the first mark
//! of `x`, the *pivot*. A symmetry `g` can give `g·x <= x` only in two ways: it takes a low mark to
//! the pivot or before it, or the pivot is a high mark and `g` takes no high mark before it. Both are
//! tested for all `g` at once with one bit set a mark, and the few suspects are compared in full.
//!
//! If all marks are high, a `g` that takes all of them past the pivot surely kills `x`. That decides
//! most places for the last mark at once, with one lane for each site. It also ends a subtree in which
//! some `g` will do so wherever the other marks go, or in which they are too few to stop every `g`.

mod marks;
mod pivot;

use std::sync::Arc;

use fearless_simd::{prelude::*, u64x4};

use super::batch::Batch;
use super::judge::{Bounds, Judge, Verdict};
use super::lanes::{Quad, is_any};
use super::prefix::Prefix;
use super::walk::{Plan, Walk};
use crate::base::bits;
use crate::base::error::Result;
use crate::groups::table::Table;
use crate::problems::colorings::Colorings;
use crate::sieve::kernel::Detail;
use marks::{Mark, Marks};
use pivot::Pivot;

/// `None` unless the set is marks on a background, and with `if_few` unless they are few.
pub(super) fn plan<'a>(
    colorings: &'a Colorings,
    table: &'a Table,
    if_few: bool,
) -> Option<Plan<'a>> {
    let marks =
        Arc::new(Marks::new(&colorings.set, table).filter(|marks| !if_few || marks.are_few())?);
    Some(Walk::plan(colorings, move |detail| Sparse::new(table, marks.clone(), detail)))
}

/// What 256 symmetries do to all the marks so far. The identity is left out.
#[derive(Clone, Copy, Debug, Default)]
struct Fates {
    /// They take every mark past the pivot, and all marks are high.
    all_past: Quad,
    /// They take no high mark before the pivot, which is high.
    high_reaching: Quad,
    /// They take some low mark to the pivot or before it.
    low_early: Quad,
}

impl Fates {
    #[inline(always)]
    fn with_mark<S: Simd>(
        self,
        simd: S,
        is_low: bool,
        past: Quad,
        reaching: Quad,
        others: Quad,
    ) -> Self {
        let load = |quad: Quad| u64x4::load_array(simd, quad);
        match is_low {
            true => Self {
                low_early: (load(self.low_early) | load(others) & !load(past)).to_array(),
                ..self
            },
            false => Self {
                all_past: (load(self.all_past) & load(past)).to_array(),
                high_reaching: (load(self.high_reaching) & load(reaching)).to_array(),
                ..self
            },
        }
    }
}

struct Sparse<'a> {
    table: &'a Table,
    marks: Arc<Marks>,
    detail: Detail,
    pivot: Pivot<'a>,
    placed: Vec<Mark>,
    /// The fates before the first mark, and after each one.
    fates: Vec<Fates>,
    /// The symmetries other than the identity.
    others: Vec<Quad>,
    /// The sites that are left for the last mark.
    alive: Vec<Quad>,
    /// The packed coloring with the marks that are placed.
    limbs: Vec<u64>,
}

impl Judge for Sparse<'_> {
    const HEEDS_CONSTRAINTS: bool = false;

    #[inline(always)]
    fn enter<S: Simd>(&mut self, simd: S, prefix: &Prefix<'_>, work: &mut usize) -> Verdict {
        let (site, background) = (prefix.len() - 1, self.marks.background);
        let color = prefix.colors[site];
        if color == background || self.marks.pinned[site] {
            return Verdict::Open;
        }
        if self.placed.is_empty() {
            *work += self.pivot.move_to(site);
            for (fates, &others) in self.fates.iter_mut().zip(&self.others) {
                let if_high = |color: u16| if color > background { others } else { [0; 4] };
                *fates = Fates {
                    all_past: if_high(self.marks.colors[0]),
                    high_reaching: if_high(color),
                    low_early: [0; 4],
                };
            }
        }
        let quads = self.others.len();
        let (before, after) = self.fates[self.placed.len() * quads..].split_at_mut(quads);
        let (past, reaching, later) =
            (self.pivot.past(site), self.pivot.reaching(site), self.pivot.all_later_past(site));
        let load = |quad: Quad| u64x4::load_array(simd, quad);
        let (mut killers, mut sure_killers, mut moving_early) = (0, load([0; 4]), load([0; 4]));
        for quad in 0..quads {
            let fates = before[quad].with_mark(
                simd,
                color < background,
                past[quad],
                reaching[quad],
                self.others[quad],
            );
            killers += bits::count_ones(&fates.all_past);
            sure_killers |= load(fates.all_past) & load(later[quad]);
            moving_early |= load(self.others[quad]) & !load(reaching[quad]);
            after[quad] = fates;
        }
        *work += 4 * quads;
        let (limb, change) = self.marks.change(Mark::new(site, color));
        self.limbs[limb] = self.limbs[limb].wrapping_add(change);
        self.placed.push(Mark::new(site, color));
        let to_come = self.marks.colors.len() - self.placed.len();
        // An early low mark wins, unless a high mark can land before it.
        let low_wins = color < background
            && is_any(moving_early)
            && (self.marks.are_all_low() || self.pivot.can_come_first(site));
        if low_wins || is_any(sure_killers) || killers > to_come * self.pivot.most_spared() {
            Verdict::Dead
        } else if to_come == 1 {
            Verdict::Leaf
        } else {
            Verdict::Open
        }
    }

    #[inline(always)]
    fn leave(&mut self, site: usize) {
        if let Some(mark) = self.placed.pop_if(|mark| mark.site() == site) {
            let (limb, change) = self.marks.change(mark);
            self.limbs[limb] = self.limbs[limb].wrapping_sub(change);
        }
    }

    #[inline(always)]
    fn harvest<S: Simd>(
        &mut self,
        simd: S,
        prefix: &Prefix<'_>,
        bounds: Bounds<'_>,
        batch: &mut Batch,
    ) -> usize {
        let color = self.open_lanes(prefix, bounds);
        let fates = &self.fates[self.placed.len() * self.others.len()..][..self.others.len()];
        let mut work = 16 + 32 * fates.len();
        for (quad, lanes) in self.alive.iter_mut().enumerate().skip(prefix.len() / 256) {
            let mut alive = u64x4::load_array(simd, *lanes);
            for (first, killers) in
                (0..).step_by(64).zip(fates.iter().flat_map(|fates| &fates.all_past))
            {
                for killer in bits::ones(*killers) {
                    alive &= !u64x4::load_array(simd, self.pivot.sites_past(first + killer)[quad]);
                }
                if !is_any(alive) {
                    break;
                }
            }
            *lanes = alive.to_array();
        }
        // A high mark makes a coloring larger the earlier it stands.
        let (alive, ascending) = (self.alive.as_flattened(), color < self.marks.background);
        for step in 0..alive.len() {
            let word = if ascending { step } else { alive.len() - 1 - step };
            let mut lanes = alive[word];
            while lanes != 0 {
                let lane = if ascending { lanes.trailing_zeros() } else { lanes.ilog2() };
                lanes ^= 1 << lane;
                let last = Mark::new(64 * word + lane as usize, color);
                if let Some(fixing) = self.examine(simd, fates, last, &mut work) {
                    self.emit(last, fixing, batch);
                }
            }
        }
        work
    }
}

impl<'a> Sparse<'a> {
    fn new(table: &'a Table, marks: Arc<Marks>, detail: Detail) -> Result<Self> {
        let pivot = Pivot::new(table, &marks)?;
        let mut others = vec![[u64::MAX; 4]; pivot.group_words / 4];
        bits::keep_between(others.as_flattened_mut(), 1, table.order());
        Ok(Self {
            table,
            detail,
            placed: Vec::new(),
            fates: vec![Fates::default(); marks.colors.len() * others.len()],
            others,
            alive: vec![[0; 4]; pivot.site_words / 4],
            limbs: marks.limbs.clone(),
            pivot,
            marks,
        })
    }

    /// Sets `alive` to the sites within `bounds` that can take the last mark, and returns its color.
    #[inline(always)]
    fn open_lanes(&mut self, prefix: &Prefix<'_>, bounds: Bounds<'_>) -> u16 {
        let marks = &*self.marks;
        let color =
            self.placed.iter().fold(marks.colors.iter().sum(), |sum: u16, mark| sum - mark.color());
        let last_mark = |bound: &[u16]| {
            (0..marks.sites).rfind(|&site| !marks.pinned[site] && bound[site] != marks.background)
        };
        let (low, high) = (bounds.low.and_then(last_mark), bounds.high.and_then(last_mark));
        let (first, last) = if color < marks.background { (low, high) } else { (high, low) };
        let sites = first.unwrap_or(prefix.len())..last.map_or(marks.sites, |site| site + 1);
        let allowed = &marks.sites_for[marks.colors.partition_point(|&other| other < color)];
        for (at, (alive, allowed)) in
            self.alive.as_flattened_mut().iter_mut().zip(allowed).enumerate()
        {
            *alive = allowed & bits::between(at, sites.start, sites.end);
        }
        color
    }

    /// With the `last` mark: how many symmetries beside the identity fix the marks, if they survive.
    #[inline(always)]
    fn examine<S: Simd>(
        &self,
        simd: S,
        fates: &[Fates],
        last: Mark,
        work: &mut usize,
    ) -> Option<u32> {
        let (past, reaching) = (self.pivot.past(last.site()), self.pivot.reaching(last.site()));
        let mut fixing = 0;
        *work += 8 + fates.len();
        for (quad, fates) in fates.iter().enumerate() {
            let fates = fates.with_mark(
                simd,
                last.color() < self.marks.background,
                past[quad],
                reaching[quad],
                self.others[quad],
            );
            let suspects = u64x4::load_array(simd, fates.high_reaching)
                | u64x4::load_array(simd, fates.low_early);
            if !is_any(suspects) {
                continue;
            }
            for suspect in bits::all_ones(&suspects.to_array()).map(|bit| 256 * quad + bit) {
                *work += 8 * self.placed.len();
                let images = self.pivot.images(suspect);
                let order = self.marks.compare_image(
                    &self.placed,
                    last,
                    #[inline(always)]
                    |mark| {
                        let site = images[mark.site()].into();
                        Mark::new(
                            site,
                            self.table.recolor(self.table.recoloring(suspect, site), mark.color()),
                        )
                    },
                );
                if order.is_lt() {
                    return None;
                }
                fixing += u32::from(order.is_eq());
            }
        }
        Some(fixing)
    }

    #[inline(always)]
    fn emit(&self, last: Mark, fixing: u32, batch: &mut Batch) {
        if self.detail == Detail::ClassSizes {
            batch.sizes.push((self.table.order() as u32 / (fixing + 1)).into());
        }
        batch.found += 1;
        if self.detail != Detail::Count {
            let (changed, change) = self.marks.change(last);
            let limb =
                |at: usize| self.limbs[at].wrapping_add(if at == changed { change } else { 0 });
            batch.leading.extend((0..self.limbs.len() - 1).map(limb));
            batch.last.push(limb(self.limbs.len() - 1));
        }
    }
}
