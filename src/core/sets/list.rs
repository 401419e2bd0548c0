//! A set given by listing it.

use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::Hash;

use num_bigint::BigUint;

use super::finite_set::{FiniteSet, Internal, equal_pair};
use crate::base::error::{Error, Result};
use crate::base::memory::Allocation;

/// Your own values, in the order in which you list them.
///
/// It holds each value twice, and a rank is one hash look-up.
///
/// ```
/// use multisieve::{FiniteSet, sets::List};
///
/// assert_eq!(List::new(["north", "east", "south", "west"])?.rank(&"south"), Some(2));
/// assert!(List::new(["up", "down", "up"]).is_err());
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct List<T> {
    values: Vec<T>,
    ranks: HashMap<T, usize>,
}

impl<T: Clone + Debug + Hash + Eq> List<T> {
    /// The set of `values`.
    ///
    /// # Errors
    /// [`Error::Duplicate`] if a value stands twice, or [`Error::MemoryLimit`].
    pub fn new(values: impl IntoIterator<Item = T>) -> Result<Self> {
        const ALLOCATION: Allocation =
            Allocation { what: "the list", advice: "use a set that is ranked directly" };
        let values = values.into_iter();
        // A value stands once in the list and, with its rank, in a table that may be half empty.
        let check =
            |length: usize| ALLOCATION.check(length as u128 * (5 * size_of::<T>() as u128 + 32));
        check(values.size_hint().0)?;
        let mut list = Self { values: Vec::new(), ranks: HashMap::new() };
        for (second, value) in values.enumerate() {
            if second.is_power_of_two() {
                check(2 * second)?;
            }
            if let Some(first) = list.ranks.insert(value.clone(), second) {
                return Err(Error::Duplicate { element: format!("{value:?}"), first, second });
            }
            list.values.push(value);
        }
        Ok(list)
    }
}

impl<T: Clone + Debug + Hash + Eq> FiniteSet for List<T> {
    type Element = T;

    fn size(&self) -> BigUint {
        self.values.len().into()
    }

    fn rank(&self, value: &T) -> Option<u64> {
        self.ranks.get(value).map(|&rank| rank as u64)
    }

    fn unrank(&self, rank: u64) -> Option<T> {
        self.values.get(usize::try_from(rank).ok()?).cloned()
    }

    fn hash_fault(&self, _: Internal) -> Option<String> {
        let (first, second) = equal_pair(&self.values)?;
        let (a, b) = (&self.values[first], &self.values[second]);
        Some(format!("the list holds {a:?} and {b:?}, which are equal and have different hashes"))
    }
}
