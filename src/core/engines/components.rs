//! Connected components by union-find, for moves that go one way.
//!
//! A link always points to a smaller rank, so the root of a tree is the least element of its class,
//! and one ascending pass points every element straight at its root.

use num_bigint::BigUint;

use super::moves::neighbor;
use crate::base::error::{Error, Limit, Result};
use crate::base::memory::{Allocation, Claim};
use crate::core::sets::finite_set::{FiniteSet, confirmed};
use crate::core::sieve::Sieve;

pub(crate) const ALLOCATION: Allocation = Allocation {
    what: "a table with an entry for every element",
    advice: "use a smaller set, or declare the moves symmetries if they can be undone",
};

#[derive(Debug)]
pub(crate) struct Components {
    /// How far below each element its parent lies. Zeros, which are free to allocate, are roots.
    drops: Vec<u32>,
    /// The size of each class at its root, if wanted.
    sizes: Vec<u32>,
    _claims: [Claim; 2],
    linked: usize,
    flattened: usize,
}

impl Components {
    pub(crate) fn new(size: &BigUint, with_sizes: bool) -> Result<Self> {
        let too_large = |_| {
            Error::too_large(
                "the size of a set with a table of classes",
                Limit::new(
                    u32::MAX as usize,
                    "split the set by something that no move changes, or use `symmetries` if the moves can be undone",
                ),
            )
        };
        let size = u32::try_from(size).map_err(too_large)?;
        let counted = if with_sizes { size } else { 0 };
        ALLOCATION.check(4 * (u64::from(size) + u64::from(counted)))?;
        let (drops, first_claim) = ALLOCATION.lazy_zeros(size)?;
        let (sizes, second_claim) = ALLOCATION.lazy_zeros(counted)?;
        Ok(Self { drops, sizes, _claims: [first_claim, second_claim], linked: 0, flattened: 0 })
    }

    pub(crate) fn of<S: Sieve>(sieve: &S) -> Result<Self> {
        let mut components = Self::new(&sieve.set().size(), false)?;
        while !components.build(sieve, 1 << 20)? {}
        Ok(components)
    }

    /// Works on `budget` elements, and tells whether the components are complete.
    pub(crate) fn build<S: Sieve>(&mut self, sieve: &S, budget: usize) -> Result<bool> {
        let size = self.drops.len();
        if self.linked < size {
            let end = size.min(self.linked + budget);
            for rank in self.linked..end {
                let element = confirmed(sieve.set(), &(rank as u64))?;
                for generator in 0..sieve.generator_count() {
                    match neighbor::<S, u64>(sieve, generator, &element)? {
                        Some(image) if image >= size as u64 => {
                            return Err(Error::broken_set(image));
                        }
                        Some(image) => self.join(rank, image as usize),
                        None => {}
                    }
                }
            }
            self.linked = end;
            return Ok(false);
        }
        Ok(self.flatten(budget))
    }

    fn flatten(&mut self, budget: usize) -> bool {
        let size = self.drops.len();
        let end = size.min(self.flattened + 16 * budget);
        for rank in self.flattened..end {
            let root = self.parent(self.parent(rank));
            self.drops[rank] = (rank - root) as u32;
            if let Some(size) = self.sizes.get_mut(root) {
                *size += 1;
            }
        }
        self.flattened = end;
        end == size
    }

    pub(crate) fn share_linked(&self) -> f64 {
        self.linked as f64 / self.drops.len() as f64
    }

    /// Once the components are complete, this is the least element of the class.
    pub(crate) fn parent(&self, rank: usize) -> usize {
        rank - self.drops[rank] as usize
    }

    pub(crate) fn size_at(&self, root: usize) -> u64 {
        self.sizes.get(root).map_or(0, |&size| size.into())
    }

    pub(crate) fn len(&self) -> usize {
        self.drops.len()
    }

    /// For each element, how far below it the least element of its class lies.
    pub(crate) fn into_drops(self) -> Vec<u32> {
        self.drops
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.drops[a.max(b)] = a.abs_diff(b) as u32;
    }

    fn root(&mut self, mut rank: usize) -> usize {
        while self.drops[rank] != 0 {
            let grandparent = self.parent(self.parent(rank));
            self.drops[rank] = (rank - grandparent) as u32;
            rank = grandparent;
        }
        rank
    }
}
