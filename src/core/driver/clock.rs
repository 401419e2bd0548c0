//! When to look at the clock.
//!
//! A representative may cost a nanosecond or, in a user's closure, a second. Work is therefore handed
//! out against an allowance, which adapts until it lasts about a millisecond.

use std::ops::Range;
use std::time::{Duration, Instant};

const MOST: usize = 1 << 17;

/// What one call of a kernel is charged, in representatives.
const CALL: usize = MOST / 16;

#[derive(Debug)]
pub(crate) struct ClockBudget {
    allowance: usize,
    left: usize,
    renewed: Instant,
}

impl ClockBudget {
    pub(crate) fn new() -> Self {
        Self { allowance: 1, left: 1, renewed: Instant::now() }
    }

    /// Takes as many from the front of `unread` as the allowance covers, and at least one.
    pub(crate) fn grant(&mut self, unread: &mut Range<usize>) -> Range<usize> {
        let granted = unread.start..unread.start + unread.len().min(self.left.max(1));
        self.left = self.left.saturating_sub(granted.len());
        unread.start = granted.end;
        granted
    }

    /// Charges for a call of the kernel. That says nothing about the consumer, so it cannot earn an
    /// allowance of more than a few segments.
    pub(crate) fn charge_call(&mut self) {
        self.left = self.left.saturating_sub(CALL);
        if self.left == 0 && self.allowance < CALL {
            self.allowance = self.allowance.div_ceil(2);
        }
    }

    /// The time, if the allowance is spent. It is then renewed.
    pub(crate) fn tick(&mut self) -> Option<Instant> {
        if self.left > 0 {
            return None;
        }
        let now = Instant::now();
        let took = now - std::mem::replace(&mut self.renewed, now);
        if took < Duration::from_millis(1) {
            self.allowance = (2 * self.allowance).min(MOST);
        } else if took > Duration::from_millis(4) {
            self.allowance = (self.allowance * 2 / took.as_millis() as usize).max(1);
        }
        self.left = self.allowance;
        Some(now)
    }
}
