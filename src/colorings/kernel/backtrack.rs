//! The backtrack search over the leading sites, between two bounds.
//!
//! Colors are tried in ascending order, and only those that the constraints can complete, so the
//! leaves come in the order of the set. The search has no recursion, and can pause after any step.

use std::ops::Range;

use fearless_simd::{Level, Simd};
use num_bigint::BigUint;

use super::batch::Batch;
use super::canonicity::{Bounds, CanonicityTest, Subtree, Vectors};
use super::dealer::Dealer;
use super::sampling::Sampling;
use super::scan::{BATCH, Plan, Scan, work_limit};
use super::sift::sift;
use crate::base::error::Result;
use crate::base::simd::dispatch;
use crate::colorings::problem::Colorings;
use crate::colorings::rules::Rules;
use crate::colorings::rules::prefix::Prefix;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::kernel::Detail;
use crate::core::sieve::shard::Shard;

pub(crate) struct Backtrack<'a, J> {
    /// The test has found every part of it open.
    prefix: Prefix<'a>,
    test: J,
    /// Whether the rules refused its last site, which the test has then not seen.
    is_refused: bool,
    /// Whether the survivors of a leaf have yet to meet some constraints.
    sifts: bool,
    dealer: Dealer<'a>,
    /// The color to try next, if any is left in the whole set.
    next: Option<u16>,
    low: Vec<u16>,
    high: Vec<u16>,
    /// For how many sites the prefix agrees with each bound.
    on_low: usize,
    on_high: usize,
    end: BigUint,
    /// Whether the leaf that holds `high` has been harvested, perhaps in part.
    reached_high: bool,
}

impl<'a, J: CanonicityTest + 'a> Backtrack<'a, J> {
    /// Every leaf of the `test` has at least `head` sites.
    pub(crate) fn plan(
        colorings: &'a Colorings,
        head: usize,
        test: impl Fn(Detail) -> Result<J> + Send + Sync + 'a,
    ) -> Plan<'a> {
        let (set, rules) = (&colorings.set, colorings.rules.as_deref());
        let sifts = rules.is_some_and(Rules::has_tests)
            || !J::HEEDS_CONSTRAINTS && (rules.is_some() || !set.conditions.is_empty());
        Box::new(move |request| {
            let Shard { count, sites, .. } = request.shard;
            let is_cut = count > 1 && sites.is_none_or(|sites| sites > head);
            let detail =
                if sifts || is_cut { request.with_elements().detail } else { request.detail };
            Ok(Box::new(Self::new(colorings.prefix()?, test(detail)?, sifts, request.dealer()?)))
        })
    }

    fn new(prefix: Prefix<'a>, test: J, sifts: bool, dealer: Dealer<'a>) -> Self {
        Self {
            prefix,
            test,
            is_refused: false,
            sifts,
            dealer,
            next: None,
            low: Vec::new(),
            high: Vec::new(),
            on_low: 0,
            on_high: 0,
            end: BigUint::ZERO,
            reached_high: false,
        }
    }
}

impl<J: CanonicityTest> Scan for Backtrack<'_, J> {
    fn seek(&mut self, ranks: Range<BigUint>) {
        let set = self.prefix.set;
        self.bound(set.colors_at(&ranks.start), set.colors_at(&(&ranks.end - 1u8)));
        self.end = ranks.end;
    }

    fn position(&self) -> BigUint {
        if self.reached_high {
            return self.end.clone();
        }
        let set = self.prefix.set;
        let next = self
            .next
            .and_then(|color| set.prefix_rank(&[&self.prefix.colors[..], &[color]].concat()));
        next.unwrap_or_else(|| set.size())
    }

    fn advance(
        &mut self,
        level: Level,
        batch: &mut Batch,
        sampling: Option<&mut Sampling>,
    ) -> Result<bool> {
        if sampling.is_some() {
            self.test.begin_surveys();
        }
        // The test is compiled once for each kind of processor, and only here.
        let work = match J::VECTORS {
            Vectors::Baseline => {
                dispatch!(baseline level, simd => self.work(simd, batch, sampling))
            }
            Vectors::Plain => dispatch!(level, simd => self.work(simd, batch, sampling)),
            Vectors::Wide => dispatch!(wide level, simd => self.work(simd, batch, sampling)),
        };
        batch.work += work;
        Ok(work > 0)
    }
}

impl<J: CanonicityTest> Backtrack<'_, J> {
    fn bound(&mut self, low: Vec<u16>, high: Vec<u16>) {
        let shared = |bound: &[u16]| {
            self.prefix.colors.iter().zip(bound).take_while(|(a, b)| a == b).count()
        };
        (self.on_low, self.on_high) = (shared(&low), shared(&high));
        while self.prefix.len() > self.on_low {
            self.leave();
        }
        self.next = Some(low[self.on_low]);
        (self.low, self.high, self.reached_high) = (low, high, false);
    }

    /// Returns the work done.
    #[inline(always)]
    fn work<S: Simd>(
        &mut self,
        simd: S,
        batch: &mut Batch,
        mut sampling: Option<&mut Sampling>,
    ) -> usize {
        let (mut work, limit) = (0, work_limit(&sampling));
        while work < limit
            && batch.last.len() < BATCH
            && let Some(color) = self.next_in_range()
        {
            let (depth, mut before, first) = (self.prefix.len(), work, batch.last.len());
            self.on_low += usize::from(self.on_low == depth && color == self.low[depth]);
            self.on_high += usize::from(self.on_high == depth && color == self.high[depth]);
            let (is_low, is_high) = (self.on_low > depth, self.on_high > depth);
            let mut subtree = self.enter(simd, color, &mut work);
            if let Some(sampling) = &mut sampling {
                sampling.charge(depth, work - std::mem::replace(&mut before, work));
                if subtree != Subtree::Pruned && !sampling.keeps(depth, depth + 1, self.kind()) {
                    subtree = Subtree::Pruned;
                }
            }
            let is_open = match subtree {
                Subtree::Pruned => false,
                Subtree::Open => true,
                Subtree::WholeLeaf if is_low || is_high => true,
                Subtree::Leaf | Subtree::WholeLeaf => {
                    let bounds = Bounds {
                        low: is_low.then_some(&self.low),
                        high: is_high.then_some(&self.high),
                    };
                    work += self.test.harvest(simd, &self.prefix, bounds, batch);
                    if self.sifts || !self.dealer.has_all(depth + 1) {
                        work += self.sift(batch, first);
                    }
                    if let Some(sampling) = &mut sampling {
                        sampling.charge(depth + 1, work - before);
                    }
                    self.reached_high = is_high;
                    false
                }
            };

            self.next = if is_open {
                self.prefix.next_color(if is_low { self.low[depth + 1] } else { 0 })
            } else {
                None
            };
            while self.next.is_none()
                && let Some(color) = self.leave()
            {
                self.next = self.prefix.next_color(color + 1);
            }
        }
        work
    }

    /// Applies what the test does not know to the survivors from `first` on. Returns the work done.
    #[inline(never)]
    fn sift(&mut self, batch: &mut Batch, first: usize) -> usize {
        let count = batch.last.len() - first;
        if !self.dealer.has_all(self.prefix.len()) {
            self.dealer.keep_own(self.prefix.len(), batch, first);
        }
        count + if self.sifts { sift(&mut self.prefix, batch, first) } else { 0 }
    }

    /// Under a content, prefixes with one sum have about as many completions.
    #[inline(never)]
    fn kind(&self) -> u64 {
        self.prefix.colors.iter().map(|&color| u64::from(color)).sum()
    }

    #[inline(always)]
    fn next_in_range(&self) -> Option<u16> {
        let depth = self.prefix.len();
        self.next.filter(|&color| {
            !self.reached_high && (self.on_high < depth || color <= self.high[depth])
        })
    }

    #[inline(always)]
    fn enter<S: Simd>(&mut self, simd: S, color: u16, work: &mut usize) -> Subtree {
        self.is_refused = !self.prefix.push(color)
            || !self.dealer.admits(&self.prefix.colors, self.prefix.len() - 1);
        *work += 16;
        if self.is_refused { Subtree::Pruned } else { self.test.enter(simd, &self.prefix, work) }
    }

    #[inline(always)]
    fn leave(&mut self) -> Option<u16> {
        let color = self.prefix.pop()?;
        let site = self.prefix.len();
        if !std::mem::take(&mut self.is_refused) {
            self.test.leave(site);
        }
        (self.on_low, self.on_high) = (self.on_low.min(site), self.on_high.min(site));
        Some(color)
    }
}
