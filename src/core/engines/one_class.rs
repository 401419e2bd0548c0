//! Symmetries without a bitmap: an element is a representative if nothing in its class is smaller.
//!
//! Most elements meet a smaller one within a few moves, and only representatives pay for their whole
//! class. No element depends on another, so ranges can go to any thread or machine.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use num_bigint::BigUint;

use super::moves::BUDGET;
use super::orbit::{Graph, Growth, Orbit};
use super::segment::RankSegment;
use crate::base::error::{Error, Result};
use crate::base::mix::Random;
use crate::base::rank_arithmetic::Size;
use crate::core::sets::finite_set::Rank;

/// What all the scans of one run have seen between them.
#[derive(Debug, Default)]
pub(crate) struct Coverage {
    tested: u64,
    in_classes: u128,
}

pub(crate) struct OneClassScan<R> {
    next: R,
    end: R,
    orbit: Orbit<R>,
    /// Whether `orbit` holds a search from `next` that ran out of budget.
    searching: bool,
    /// Whether the run has proved wrong, and the scan is now looking for the move to blame.
    blaming: bool,
}

impl<R: Rank> OneClassScan<R> {
    pub(crate) fn new() -> Self {
        Self {
            next: 0.into(),
            end: 0.into(),
            orbit: Orbit::new(),
            searching: false,
            blaming: false,
        }
    }

    pub(crate) fn seek(&mut self, ranks: &Range<BigUint>) {
        (self.next, self.end) = (R::from_wide(&ranks.start), R::from_wide(&ranks.end));
        self.searching = false;
    }

    pub(crate) fn position(&self) -> BigUint {
        // A run that is stopped while it is known to be wrong must still have work left.
        if self.blaming { BigUint::ZERO } else { self.next.clone().into() }
    }

    /// Tests further elements. Returns false if there were none.
    pub(crate) fn advance(
        &mut self,
        graph: &dyn Graph<R>,
        size: &Size,
        coverage: &Mutex<Coverage>,
        segment: &mut RankSegment,
    ) -> Result<bool> {
        if self.next >= self.end {
            // With every class sound, only ranks that disagree can have spoiled the total.
            return if self.blaming { Err(Error::broken_set(self.end.clone())) } else { Ok(false) };
        }
        segment.base = size.small.is_none().then(|| self.next.clone().into());
        let first = if size.small.is_some() { self.next.low_word() } else { 0 };
        let (mut budget, mut tested, mut in_classes) = (BUDGET, 0, 0);
        while self.next < self.end {
            if !self.searching {
                self.orbit.restart(self.next.clone())?;
            }
            let growth = graph.grow(&mut self.orbit, !self.blaming, &mut budget)?;
            self.searching = growth == Growth::OutOfBudget;
            match growth {
                Growth::OutOfBudget => break,
                Growth::SmallerMember => {}
                Growth::Complete => {
                    graph.confirm(&self.next)?;
                    self.orbit.verify(graph)?;
                    if !self.blaming {
                        segment.push(first + tested, self.orbit.members.len() as u64);
                        in_classes += self.orbit.members.len() as u128;
                    }
                }
            }
            self.next += &1.into();
            tested += 1;
        }
        if !self.blaming {
            self.account(size, coverage, tested, in_classes);
        }
        Ok(true)
    }

    /// A move to a smaller element ends a search before anyone asks whether it can be undone. If it
    /// cannot, that element is in no class that was found, and the sizes of a whole run fall short.
    fn account(&mut self, size: &Size, coverage: &Mutex<Coverage>, tested: u64, in_classes: u128) {
        let mut total = coverage.lock().unwrap_or_else(PoisonError::into_inner);
        total.tested += tested;
        total.in_classes += in_classes;
        if Some(total.tested) == size.small && total.in_classes != u128::from(total.tested) {
            self.seek(&(BigUint::ZERO..size.wide.clone()));
            self.blaming = true;
        }
    }

    /// Every element pays for its own search, and for one step of its representative's. Odd seeds
    /// sample the first cost and even seeds the second.
    pub(crate) fn sample_work(
        &mut self,
        graph: &dyn Graph<R>,
        size: &Size,
        seed: u64,
    ) -> Option<(BigUint, f64)> {
        const MOST_STEPS: usize = 1 << 16;
        let rank = R::from_wide(&Random::new(seed).below(&size.wide));
        let (own_search, mut budget) = (seed % 2 == 1, MOST_STEPS);
        self.orbit.restart(rank.clone()).ok()?;
        let growth = graph.grow(&mut self.orbit, own_search, &mut budget).ok()?;
        Some(match (own_search, growth) {
            (true, Growth::SmallerMember) => (rank.into(), (MOST_STEPS - budget) as f64),
            (true, _) => (rank.into(), 0.0),
            (false, _) => (self.orbit.members.iter().min()?.clone().into(), 1.0),
        })
    }
}
