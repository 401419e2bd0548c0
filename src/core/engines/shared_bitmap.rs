//! The bitmap engine on several threads, for symmetries.
//!
//! A thread that meets an element which is not crossed out walks its class by itself, and then crosses out
//! all of it but the least member. It reports the element only if that is the least. So the bitmap only
//! saves work, and no race can change the result.
//!
//! If anything is amiss with a class, the thread hands over to the engine on one thread, from rank 0. That
//! finds the very error that it would have found alone.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::algorithm_1::allocation;
use super::algorithm_1::visited::{Private, Slots};
use super::algorithm_1::walk::Walk;
use super::moves::BUDGET;
use super::segment::RankSegment;
use crate::base::error::{Error, Result};
use crate::core::sets::bitmap::bytes_of_bits;
use crate::core::sets::finite_set::{FiniteSet, confirmed};
use crate::core::sieve::Sieve;

/// What the threads share.
#[derive(Default)]
pub(crate) struct SharedBitmap {
    crossed: Vec<AtomicU64>,
    /// The elements in the classes that have been reported.
    pub(crate) classified: AtomicU64,
}

impl SharedBitmap {
    pub(crate) fn new<S: Sieve>(sieve: &S) -> Result<Self> {
        let words: Vec<u64> = allocation::<S>().zeros(bytes_of_bits(&sieve.set().size()) / 8u8)?;
        Ok(Self { crossed: words.into_iter().map(AtomicU64::new).collect(), classified: 0.into() })
    }
}

pub(crate) struct SharedScan {
    walk: Walk,
    slots: Slots,
    /// Whether the walk from the first of the ranks is under way.
    is_walking: bool,
}

impl SharedScan {
    pub(crate) fn new(generators: usize) -> Self {
        let mut walk = Walk::new(generators);
        // A layered walk is vouched for only from the least member.
        walk.is_thorough = true;
        Self { walk, slots: Slots::new(), is_walking: false }
    }

    /// Works on `ranks` from their start, which it moves on, and reports the survivors.
    pub(crate) fn advance<S: Sieve>(
        &mut self,
        sieve: &S,
        (shared, size): (&SharedBitmap, u64),
        ranks: &mut Range<u64>,
        segment: &mut RankSegment,
    ) -> Result<()> {
        let (mut budget, mut classified) = (4 * BUDGET, 0);
        let mut visited = Private { slots: &mut self.slots, crossed: &shared.crossed };
        while budget > 0 && !ranks.is_empty() {
            let (rank, open) = (
                ranks.start,
                !shared.crossed[ranks.start as usize / 64].load(Ordering::Relaxed)
                    >> (ranks.start % 64),
            );
            if !self.is_walking && open & 1 == 0 {
                ranks.start = ranks.end.min(if open == 0 {
                    (rank | 63) + 1
                } else {
                    rank + u64::from(open.trailing_zeros())
                });
                budget -= 1;
                continue;
            }
            let seed = confirmed(sieve.set(), &rank)?;
            if !self.is_walking {
                self.walk.start(rank, &mut visited);
            }
            budget -= 1;
            self.is_walking = !self.walk.resume(sieve, &seed, size, &mut visited, &mut budget)?;
            if self.is_walking {
                break;
            }
            self.walk.verify(sieve, &visited)?;
            let members = self.walk.members();
            let least = members.iter().fold(rank, |least, &member| least.min(member));
            if least == rank && sieve.is_layered() && self.walk.after_one_round < members.len() {
                return Err(Error::NotLayered { element: format!("{seed:?}") });
            }
            members
                .iter()
                .filter(|&&member| member != least)
                .for_each(|&member| visited.cross_out(member));
            visited.slots.clear(members);
            if least == rank {
                segment.push(rank, members.len() as u64);
                classified += members.len() as u64;
            }
            ranks.start += 1;
        }
        shared.classified.fetch_add(classified, Ordering::Relaxed);
        Ok(())
    }
}
