//! The paper's Algorithm 1: the least element not yet crossed out survives, and crosses out all that
//! it reaches.
//!
//! Under symmetries the subsets are disjoint, so the one bitmap also tells a walk where it has been.
//! When crossing out they overlap, and a walk must pass through crossed elements, so it keeps its own
//! record.

pub(crate) mod single_move;
pub(crate) mod visited;
pub(crate) mod walk;

use std::ops::Range;

use num_bigint::BigUint;

use super::moves::BUDGET;
use super::segment::RankSegment;
use crate::base::bits;
use crate::base::error::Result;
use crate::base::memory::{Allocation, Claim};
use crate::core::sets::bitmap::{Bits, bytes_of_bits, zeroed_bits};
use crate::core::sets::finite_set::{FiniteSet, confirmed};
use crate::core::sieve::kind::{Meaning, Sealed};
use crate::core::sieve::{Element, Sieve};
use single_move::SingleMove;
use walk::Walk;

pub(crate) fn allocation<S: Sieve>() -> Allocation {
    let advice = match S::Kind::MEANING {
        Meaning::Symmetries => "use the segmented engine, which needs none",
        _ => "use a smaller set, or the segmented engine if the sieve has a kernel",
    };
    Allocation { what: "the bitmap", advice }
}

fn needs_second_bitmap<S: Sieve>(sieve: &S) -> bool {
    S::Kind::MEANING == Meaning::CrossingOut && sieve.generator_count() != 1
}

/// Refuses a sieve whose bitmaps are past the memory limit.
pub(crate) fn check_bitmap<S: Sieve>(sieve: &S) -> Result<()> {
    let bitmaps = 1 + u8::from(needs_second_bitmap(sieve));
    allocation::<S>().check(bytes_of_bits(&sieve.set().size()) * bitmaps)
}

pub(crate) struct BitmapScan {
    crossed: Bits,
    /// Where the current walk has been, when crossing out with several generators.
    visited: Bits,
    _claims: [Claim; 2],
    /// The survivor whose walk is under way, or else the first rank not yet looked at.
    cursor: u64,
    walking: bool,
    walk: Walk,
    chain: SingleMove,
    /// The elements that finished classes hold.
    classified: u64,
}

impl BitmapScan {
    pub(crate) fn new<S: Sieve>(sieve: &S) -> Result<Self> {
        check_bitmap(sieve)?;
        let size = sieve.set().size();
        let second = if needs_second_bitmap(sieve) { size.clone() } else { BigUint::ZERO };
        let (crossed, first_claim) = zeroed_bits(allocation::<S>(), &size)?;
        let (visited, second_claim) = zeroed_bits(allocation::<S>(), &second)?;
        Ok(Self {
            crossed,
            visited,
            _claims: [first_claim, second_claim],
            cursor: 0,
            walking: false,
            walk: Walk::new(sieve.generator_count()),
            chain: SingleMove::default(),
            classified: 0,
        })
    }

    /// Finds the next survivors and reports those that are `wanted`. Returns false if none can follow.
    pub(crate) fn advance<S: Sieve>(
        &mut self,
        sieve: &S,
        wanted: &Range<u64>,
        segment: &mut RankSegment,
    ) -> Result<bool> {
        let had_work = self.cursor < wanted.end;
        let mut budget = BUDGET;
        while budget > 0 && (self.walking || self.find_survivor(wanted.end, &mut budget)) {
            let seed = confirmed(sieve.set(), &self.cursor)?;
            self.walking = !self.cross_out(sieve, &seed, &mut budget)?;
            if !self.walking {
                if self.cursor >= wanted.start {
                    segment.push(self.cursor, self.walk.members().len() as u64);
                }
                self.cursor += 1;
            }
        }
        Ok(had_work)
    }

    pub(crate) fn position(&self) -> u64 {
        self.cursor
    }

    pub(crate) fn share_crossed(&self) -> f64 {
        self.classified.max(self.cursor) as f64 / self.crossed.len() as f64
    }

    /// Moves the cursor to the next zero before `end`, if it comes within the budget.
    #[inline]
    fn find_survivor(&mut self, end: u64, budget: &mut usize) -> bool {
        let words = self.crossed.as_raw_slice();
        while self.cursor < end && *budget > 0 {
            *budget -= 1;
            let open = !words[(self.cursor / 64) as usize] >> (self.cursor % 64);
            if open != 0 {
                self.cursor += u64::from(open.trailing_zeros());
                return self.cursor < end;
            }
            self.cursor = (self.cursor | 63) + 1;
        }
        false
    }

    /// Starts or continues the walk from the cursor, and tells whether it is finished.
    #[inline]
    fn cross_out<S: Sieve>(
        &mut self,
        sieve: &S,
        seed: &Element<S>,
        budget: &mut usize,
    ) -> Result<bool> {
        let size = self.crossed.len() as u64;
        let crossed = self.crossed.as_raw_mut_slice();
        let symmetric = S::Kind::MEANING == Meaning::Symmetries;
        if !symmetric && !needs_second_bitmap(sieve) {
            if !self.walking {
                self.chain = SingleMove::from(self.cursor);
            }
            return self.chain.resume(sieve, seed, size, crossed, budget);
        }
        let visited = if symmetric { &mut *crossed } else { self.visited.as_raw_mut_slice() };
        if !self.walking {
            self.walk.start(self.cursor, visited);
        }
        if !self.walk.resume(sieve, seed, size, visited, budget)? {
            return Ok(false);
        }
        if symmetric {
            self.walk.verify(sieve, &*crossed)?;
            self.classified += self.walk.members().len() as u64;
        } else {
            for &member in self.walk.members() {
                bits::flip(self.visited.as_raw_mut_slice(), member as usize);
                bits::set(crossed, member as usize);
            }
        }
        Ok(true)
    }
}
