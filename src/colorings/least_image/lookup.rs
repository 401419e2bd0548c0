//! From any coloring to its class: by [all images](all_images) of a listed group, or else by the ladder.

use std::sync::{Arc, PoisonError};

use fearless_simd::Level;
use num_bigint::BigUint;

use super::all_images::AllImages;
use super::chain::levels::Levels;
use super::chain::state::Search;
use super::finder::Finder;
use crate::base::error::{Error, Result};
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sets::finite_set::{FiniteSet, Internal};
use crate::core::sieve::lookup::{Keys, Lookup};

/// A group with no more elements than this for each site, as a lattice has, gives a ladder nothing to save.
const SHALLOW: usize = 64;

impl Colorings {
    #[inline]
    pub(crate) fn finder(&self) -> Result<&Finder> {
        self.finder.get().map_or_else(|| self.new_finder(), |finder| Ok(finder))
    }

    #[cold]
    fn new_finder(&self) -> Result<&Finder> {
        let most = AllImages::most_with_rows(self.set.packing).max(SHALLOW * self.set.sites());
        let finder = match self.table(most) {
            Ok(table) => {
                Finder::Listed(AllImages::new(table.clone(), self.set.packing, Level::new()))
            }
            Err(_) => {
                self.with_search(|_| Ok(()))?;
                Finder::Chain
            }
        };
        Ok(self.finder.get_or_init(|| Arc::new(finder)))
    }

    pub(crate) fn new_search(&self) -> Result<Box<Search>> {
        Ok(Box::new(Search::new(Levels::new(&self.group, self.set.colors())?)))
    }

    /// Lends `work` an idle search, and the colors of `coloring`.
    pub(crate) fn search<T>(
        &self,
        coloring: &Coloring,
        work: impl FnOnce(&mut Search, &[u16]) -> Result<T>,
    ) -> Result<T> {
        self.with_search(|search| coloring.with_digits(|colors| work(search, colors)))
    }

    fn with_search<T>(&self, work: impl FnOnce(&mut Search) -> Result<T>) -> Result<T> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let mut search = spare.map_or_else(|| self.new_search(), Ok)?;
        let outcome = work(&mut search);
        // One that has failed may be half built, or hold much memory.
        idle().extend(outcome.is_ok().then_some(search));
        outcome
    }

    #[inline]
    pub(crate) fn check_member(&self, coloring: &Coloring) -> Result<()> {
        if self.set.contains(coloring) && self.passes_rules(coloring) {
            Ok(())
        } else {
            Err(Error::not_in_set(coloring))
        }
    }

    /// The representative of a coloring that is in the set.
    #[inline]
    pub(crate) fn least(&self, coloring: &Coloring) -> Result<Coloring> {
        match self.finder()? {
            Finder::Listed(images) => Ok(images.find(coloring).least),
            Finder::Chain => self.search(coloring, |search, colors| {
                Ok(Coloring::pack(self.set.packing, search.least(colors)?))
            }),
        }
    }
}

impl Lookup<ColoringSet> for Colorings {
    fn least_member(&self, coloring: &Coloring) -> Result<Coloring> {
        self.check_member(coloring)?;
        self.least(coloring)
    }

    fn member_count(&self, coloring: &Coloring) -> Result<u64> {
        self.check_member(coloring)?;
        match self.finder()? {
            Finder::Listed(images) => {
                Ok((images.table.order() as u32 / images.find(coloring).fixing).into())
            }
            Finder::Chain => self.search(coloring, |search, colors| {
                search.least(colors).map(drop).and_then(|()| search.class_size())
            }),
        }
    }

    fn fewest_classes(&self, _: Internal) -> BigUint {
        self.group
            .order()
            .ok()
            .filter(|_| self.rules.is_none())
            .map_or(BigUint::ZERO, |order| self.set.size() / order)
    }

    fn keys(&self, _: Internal) -> Option<&dyn Keys<ColoringSet>> {
        (self.set.packing.limbs() == 1 || self.set.size().bits() <= 64).then_some(self)
    }
}

/// A coloring of one word is its own key, and any other has its rank.
impl Keys<ColoringSet> for Colorings {
    #[inline]
    fn key(&self, coloring: &Coloring) -> u64 {
        if coloring.leading.is_none() {
            coloring.last
        } else {
            self.set.rank(coloring).unwrap_or(u64::MAX)
        }
    }

    fn element(&self, key: u64) -> Option<Coloring> {
        let packing = self.set.packing;
        if packing.limbs() == 1 {
            Some(Coloring { last: key, leading: None, packing })
        } else {
            self.set.unrank(key)
        }
    }

    fn least_key(&self, coloring: &Coloring) -> Option<u64> {
        // A class that the rules refuse is in no table.
        self.set.contains(coloring).then_some(())?;
        self.least(coloring).ok().map(|least| self.key(&least))
    }
}
