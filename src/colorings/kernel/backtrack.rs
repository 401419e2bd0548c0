//! The backtrack search over the leading sites, between two bounds.
//!
//! Colors are tried in ascending order, and only those that the constraints can complete, so the
//! leaves come in the order of the set. The search has no recursion, and can pause after any step.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};
use num_bigint::BigUint;

use super::batch::Batch;
use super::canonicity::{Bounds, CanonicityTest, Subtree};
use super::scan::{BATCH, Plan, Scan, WORK};
use super::sift::sift;
use crate::base::error::Result;
use crate::colorings::problem::Colorings;
use crate::colorings::rules::Rules;
use crate::colorings::rules::prefix::Prefix;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::kernel::Detail;

pub(crate) struct Backtrack<'a, J> {
    /// The test has found every part of it open.
    prefix: Prefix<'a>,
    test: J,
    /// Whether the rules refused its last site, which the test has then not seen.
    is_refused: bool,
    /// Whether the survivors of a leaf have yet to meet some constraints.
    sifts: bool,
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
    pub(crate) fn plan(
        colorings: &'a Colorings,
        test: impl Fn(Detail) -> Result<J> + Send + Sync + 'a,
    ) -> Plan<'a> {
        let (set, rules) = (&colorings.set, colorings.rules.as_deref());
        let sifts = rules.is_some_and(Rules::has_tests)
            || !J::HEEDS_CONSTRAINTS && (rules.is_some() || !set.conditions.is_empty());
        Box::new(move |detail| {
            let test =
                test(if sifts && detail == Detail::Count { Detail::Elements } else { detail })?;
            Ok(Box::new(Self::new(colorings.prefix()?, test, sifts)))
        })
    }

    fn new(prefix: Prefix<'a>, test: J, sifts: bool) -> Self {
        Self {
            prefix,
            test,
            is_refused: false,
            sifts,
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

    fn advance(&mut self, level: Level, batch: &mut Batch) -> Result<bool> {
        Ok(self.dispatch(level, batch, false) > 0)
    }

    fn cost_of_survivor(&mut self, level: Level, colors: &[u16]) -> f64 {
        while self.leave().is_some() {}
        self.bound(colors.to_vec(), colors.to_vec());
        let mut batch = Batch::default();
        let work = self.dispatch(level, &mut batch, true);

        (work + batch.last.len()) as f64 / batch.found.max(1) as f64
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

    /// The test is compiled once for each kind of processor, and only here.
    #[inline(never)]
    fn dispatch(&mut self, level: Level, batch: &mut Batch, is_sample: bool) -> usize {
        dispatch!(level, simd => self.work(simd, batch, is_sample))
    }

    /// Returns the work done. A sample goes down to one whole leaf, and returns that leaf's share of the work.
    #[inline(always)]
    fn work<S: Simd>(&mut self, simd: S, batch: &mut Batch, is_sample: bool) -> usize {
        let mut work = 0;
        while (work < WORK || is_sample)
            && batch.last.len() < BATCH
            && let Some(color) = self.next_in_range()
        {
            let depth = self.prefix.len();
            self.on_low += usize::from(self.on_low == depth && color == self.low[depth]);
            self.on_high += usize::from(self.on_high == depth && color == self.high[depth]);
            let (is_low, is_high) = (self.on_low > depth, self.on_high > depth);
            // Each earlier step is shared by about twice as many leaves as the next.
            work >>= u8::from(is_sample);
            let subtree = match self.enter(simd, color, &mut work) {
                Subtree::WholeLeaf if (is_low || is_high) && !is_sample => Subtree::Open,
                subtree => subtree,
            };
            match subtree {
                Subtree::Open => {
                    self.next =
                        self.prefix.next_color(if is_low { self.low[depth + 1] } else { 0 });
                    continue;
                }
                Subtree::Leaf | Subtree::WholeLeaf => {
                    let bounds = Bounds {
                        low: (is_low && !is_sample).then_some(&self.low),
                        high: (is_high && !is_sample).then_some(&self.high),
                    };
                    let first = batch.last.len();
                    work += self.test.harvest(simd, &self.prefix, bounds, batch);
                    if self.sifts {
                        work += sift(&mut self.prefix, batch, first);
                    }
                    self.reached_high = is_high;
                }
                Subtree::Pruned => {}
            }
            self.next = None;
            while self.next.is_none()
                && let Some(color) = self.leave()
            {
                self.next = self.prefix.next_color(color + 1);
            }
        }
        work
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
        self.is_refused = !self.prefix.push(color);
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
