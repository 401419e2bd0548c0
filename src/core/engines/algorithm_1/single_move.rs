//! Crossing out along a single generator, as Eratosthenes does.
//!
//! One generator makes a chain that ends or runs into a cycle. Brent's method finds the cycle with no
//! record of the chain: remember one element, and replace it after 1, 2, 4, ... steps.

use super::visited::Marks;
use crate::base::error::{Error, Result};
use crate::core::sets::finite_set::{FiniteSet, Rank};
use crate::core::sieve::{Element, Sieve};

#[derive(Debug, Default)]
pub(crate) struct SingleMove {
    current: u64,
    remembered: u64,
    steps: u64,
}

impl From<u64> for SingleMove {
    fn from(seed: u64) -> Self {
        Self { current: seed, remembered: seed, steps: 0 }
    }
}

impl SingleMove {
    /// Crosses out further elements, and tells whether the chain is finished.
    #[inline]
    pub(super) fn resume<S: Sieve>(
        &mut self,
        sieve: &S,
        seed: &Element<S>,
        size: u64,
        crossed: Marks<'_>,
        budget: &mut usize,
    ) -> Result<bool> {
        let mut element = self.current.element(sieve.set())?;
        while *budget > 0 {
            *budget -= 1;
            let Some(image) = sieve.next(0, seed, &element) else { return Ok(true) };
            let Some(rank) = sieve.set().rank(&image).filter(|&rank| rank != self.remembered)
            else {
                return Ok(true);
            };
            if rank >= size {
                return Err(Error::broken_set(rank));
            }
            crossed.insert(rank);
            (element, self.current) = (image, rank);
            self.steps += 1;
            if self.steps & (self.steps - 1) == 0 {
                self.remembered = rank;
            }
        }
        Ok(false)
    }
}
