//! The backtrack search for problems with rules, and for large groups.
//!
//! Each *decision* gives the first open site a color, in ascending order. The [store](crate::colorings::rules::store)
//! then forces what it can, anywhere, and the prefix grows over all the sites that have one color left. A
//! [`PartialTest`] sees the forced sites too. So a decision costs about what it forces, and a dead end shows
//! long before the prefix gets there.

use std::ops::Range;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::batch::Batch;
use super::dealer::Dealer;
use super::sampling::Sampling;
use super::scan::{BATCH, Plan, Scan, WORK, work_limit};
use crate::base::error::Result;
use crate::colorings::problem::Colorings;
use crate::colorings::rules::prefix_tests::Testers;
use crate::colorings::rules::store::{OPEN, Store};
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::diagram::{Diagram, START};
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::kernel::Detail;

/// A canonicity test for a coloring of which a prefix and some later sites are known.
pub(super) trait PartialTest: Send {
    /// A quick look, before the store has to work: may the prefix `colors` go on with `color`?
    fn allows(&mut self, _colors: &[u16], _color: u16) -> Result<bool> {
        Ok(true)
    }

    /// Takes in the decision at `depth`, which made the changes of the store from `first_change` on, and
    /// lengthened the prefix to `length`. Returns false if no completion is least.
    fn enter(
        &mut self,
        depth: usize,
        store: &Store<'_>,
        first_change: usize,
        length: usize,
        work: &mut usize,
    ) -> Result<bool>;

    /// Goes on with a test that `enter` began, if there is one. `None` means that it has paused again.
    fn finish(&mut self, _backend: Level, _work: &mut usize) -> Result<Option<bool>> {
        Ok(Some(true))
    }

    /// Forgets the decisions from `depth` on, before the store undoes its changes from `first_change` on.
    fn leave(&mut self, depth: usize, store: &Store<'_>, first_change: usize);

    /// The work so far on tables that serve the whole run.
    #[inline(always)]
    fn setup(&self) -> usize {
        0
    }

    /// The size of the class of the whole coloring that has just passed.
    fn class_size(&self) -> Result<u64>;
}

#[derive(Clone, Copy, Debug)]
struct Decision {
    site: usize,
    /// The colors that it has yet to try are among these.
    next: u16,
    last: u16,
    /// The length of the store's trail before it.
    first_change: usize,
}

pub(super) struct Propagating<'a, T> {
    set: &'a ColoringSet,
    diagram: Option<&'a Diagram>,
    store: Store<'a>,
    testers: Testers<'a>,
    test: T,
    detail: Detail,
    dealer: Dealer<'a>,
    decisions: Vec<Decision>,
    /// The length of the prefix whose test has paused.
    paused: Option<usize>,
    /// After each number of sites: the state in the set's diagram, and the last site's limb so far.
    states: Vec<u32>,
    limbs: Vec<u64>,
    /// For each site, its unit in its limb, and whether that has earlier sites, as a mask.
    units: Vec<(u64, u64)>,
    low: Vec<u16>,
    high: Vec<u16>,
    /// For how many sites the prefix agrees with each bound.
    on_low: usize,
    on_high: usize,
    ranks: Range<BigUint>,
    is_past_high: bool,
}

impl<'a, T: PartialTest + 'a> Propagating<'a, T> {
    pub(super) fn plan(
        colorings: &'a Colorings,
        test: impl Fn(&Store<'_>, Detail) -> Result<T> + Send + Sync + 'a,
    ) -> Plan<'a> {
        Box::new(move |request| {
            let (set, network) = (&colorings.set, colorings.network(true)?);
            let (store, places) = (Store::new(network), set.packing.places());
            let unit = |site: usize| {
                (
                    places[site].1,
                    if site > 0 && places[site - 1].0 == places[site].0 { u64::MAX } else { 0 },
                )
            };
            Ok(Box::new(Self {
                set,
                diagram: set.diagram()?,
                test: test(&store, request.detail)?,
                testers: colorings.testers(network),
                detail: request.detail,
                dealer: request.dealer()?,
                decisions: vec![Decision {
                    site: 0,
                    next: 0,
                    last: u16::MAX,
                    first_change: store.changes,
                }],
                store,
                paused: None,
                states: vec![START; set.sites() + 1],
                limbs: vec![0; set.sites() + 1],
                units: (0..set.sites()).map(unit).collect(),
                low: Vec::new(),
                high: Vec::new(),
                on_low: 0,
                on_high: 0,
                ranks: Range::default(),
                is_past_high: true,
            }))
        })
    }
}

impl<T: PartialTest> Scan for Propagating<'_, T> {
    fn seek(&mut self, ranks: Range<BigUint>) {
        self.low = self.set.colors_at(&ranks.start);
        self.high = self.set.colors_at(&(&ranks.end - 1u8));
        self.ranks = ranks;
        self.paused = None;
        self.is_past_high = false;

        let known = &self.store.colors[..self.decisions.last().map_or(0, |decision| decision.site)];
        let shared = |bound: &[u16]| known.iter().zip(bound).take_while(|(a, b)| a == b).count();
        (self.on_low, self.on_high) = (shared(&self.low), shared(&self.high));
        self.decisions
            .truncate(self.decisions.partition_point(|decision| decision.site <= self.on_low));
        if let Some(decision) = self.decisions.last_mut() {
            decision.next = self.low[decision.site];
        }
    }

    fn position(&self) -> BigUint {
        let Some(&Decision { site, next, .. }) = self.decisions.last() else {
            return self.set.size();
        };
        let color = next - u16::from(self.paused.is_some());
        let rank = self.set.rank_from(&self.store.colors[..site], color);
        rank.max(if self.is_past_high { &self.ranks.end } else { &self.ranks.start }.clone())
    }

    fn advance(
        &mut self,
        backend: Level,
        batch: &mut Batch,
        mut sampling: Option<&mut Sampling>,
    ) -> Result<bool> {
        let (mut work, limit, setup) = (0, work_limit(&sampling), self.test.setup());
        while work < limit
            && batch.last.len() < BATCH
            && !self.is_past_high
            && self.test.setup() - setup < 8 * WORK
        {
            let before = work;
            work += 16;
            let mut length = match self.paused.take() {
                None => self.decide(&mut work)?,
                paused => paused,
            };
            if length.is_some() {
                match self.test.finish(backend, &mut work)? {
                    None => self.paused = length.take(),
                    Some(false) => length = None,
                    Some(true) => {}
                }
            }
            if let Some(sampling) = &mut sampling {
                let site = self.decisions[self.decisions.len() - 1].site;
                sampling.charge(site, work - before);
                length = length.filter(|&length| sampling.keeps(site, length, 0));
            }
            match length {
                None => {}
                Some(length) if length == self.set.sites() => self.emit(batch)?,
                Some(site) => {
                    let next = if self.on_low == site { self.low[site] } else { 0 };
                    let last = self.store.greatest(site).unwrap_or(u16::MAX);
                    self.decisions.push(Decision {
                        site,
                        next,
                        last,
                        first_change: self.store.changes,
                    });
                }
            }
        }
        batch.work += work;
        Ok(work > 0)
    }
}

impl<T: PartialTest> Propagating<'_, T> {
    /// Tries the next color of the last decision. Returns the length of the prefix, unless that has failed.
    #[inline(always)]
    fn decide(&mut self, work: &mut usize) -> Result<Option<usize>> {
        while self.decisions.pop_if(|decision| decision.next > decision.last).is_some() {}
        let depth = self.decisions.len() - 1;
        let Decision { site, next, first_change, .. } = self.decisions[depth];
        self.test.leave(depth, &self.store, first_change);
        self.store.undo(first_change);
        self.on_low = self.on_low.min(site);
        self.on_high = self.on_high.min(site);

        let Some(color) = self.next_allowed(depth, site, next)? else { return Ok(None) };
        if !self.store.assign(site, color) {
            return Ok(None);
        }
        *work += 8 * (self.store.changes - first_change);
        let Some(length) = self.lengthen(site) else {
            self.decisions[depth].next -= u16::from(self.is_past_high);
            return Ok(None);
        };
        let colors = &self.store.colors[..length];
        let passes = self.dealer.admits(colors, site)
            && self.testers.admit(colors, site)
            && self.test.enter(depth, &self.store, first_change, length, work)?;
        Ok(passes.then_some(length))
    }

    /// The first color from `next` on that the store and the test leave for the last decision.
    #[inline(always)]
    fn next_allowed(&mut self, depth: usize, site: usize, mut next: u16) -> Result<Option<u16>> {
        while let Some(color) = self.store.next_color(self.set, site, next) {
            if self.on_high == site && color > self.high[site] {
                self.decisions[depth].next = color;
                self.is_past_high = true;
                return Ok(None);
            }
            next = color + 1;
            if self.test.allows(&self.store.colors[..site], color)? {
                self.decisions[depth].next = next;
                return Ok(Some(color));
            }
        }
        self.decisions[depth].next = self.set.colors() as u16;
        if depth > 0 {
            self.decisions.pop();
        } else {
            self.is_past_high = true;
        }
        Ok(None)
    }

    /// Takes the sites from `first` on into the prefix, as far as they have colors. Fails if they leave the
    /// set or the range.
    #[inline(always)]
    fn lengthen(&mut self, first: usize) -> Option<usize> {
        let colors = &self.store.colors;
        let (mut length, mut limb) = (first, self.limbs[first]);
        for ((&color, &(unit, mask)), slot) in
            colors[first..].iter().zip(&self.units[first..]).zip(&mut self.limbs[first + 1..])
        {
            if color == OPEN {
                break;
            }
            limb = (limb & mask) + unit * u64::from(color);
            *slot = limb;
            length += 1;
        }

        let shared = |bound: &[u16]| {
            first
                + colors[first..length]
                    .iter()
                    .zip(&bound[first..])
                    .take_while(|(a, b)| a == b)
                    .count()
        };
        if self.on_low == first {
            self.on_low = shared(&self.low);
            (self.on_low == length || colors[self.on_low] > self.low[self.on_low]).then_some(())?;
        }
        if self.on_high == first {
            self.on_high = shared(&self.high);
            self.is_past_high =
                self.on_high < length && colors[self.on_high] > self.high[self.on_high];
            (!self.is_past_high).then_some(())?;
        }
        if let Some(diagram) = self.diagram {
            for (site, &color) in (first..).zip(&colors[first..length]) {
                self.states[site + 1] =
                    diagram.step(self.states[site], self.set.choice(site, color))?;
            }
        }
        Some(length)
    }

    #[inline(always)]
    fn emit(&mut self, batch: &mut Batch) -> Result<()> {
        batch.found += 1;
        if self.detail == Detail::Count {
            return Ok(());
        }
        let (sites, packing) = (self.set.sites(), self.set.packing);
        batch.last.push(self.limbs[sites]);
        if sites > packing.sites_per_limb() {
            batch.leading.extend(
                (1..packing.limbs())
                    .rev()
                    .map(|later| self.limbs[sites - later * packing.sites_per_limb()]),
            );
        }
        if self.detail == Detail::ClassSizes {
            batch.sizes.push(self.test.class_size()?);
        }
        Ok(())
    }
}
