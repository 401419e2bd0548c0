//! From any coloring to its class: by all the images under a listed group, by cosets, or else by the subgroup chain.

use std::collections::HashSet;
use std::sync::{Arc, PoisonError};

use fearless_simd::Level;
use num_bigint::BigUint;

use super::all_images::AllImages;
use super::chain::levels::{Levels, Shelf};
use super::chain::state::Search;
use super::cosets::Cosets;
use super::finder::{Finder, Images};
use super::word_images::Least;
use crate::base::error::{Error, Result};
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::packing::Packing;
use crate::core::classes::key_index::BATCH;
use crate::core::engines::orbit::ALLOCATION;
use crate::core::sets::finite_set::{FiniteSet, Internal};
use crate::core::sieve::lookup::{Keys, Lookup};

/// A group with no more elements than this for each site, as a lattice has, gives a chain nothing to save.
const SHALLOW: usize = 64;

/// A list with more images than this takes longer to make than many look-ups by cosets do.
const LONG_LIST: usize = 1 << 24;

impl Colorings {
    #[inline]
    pub(crate) fn finder(&self) -> Result<&Finder> {
        self.finder.get().map_or_else(|| self.new_finder(), |finder| Ok(finder))
    }

    #[cold]
    fn new_finder(&self) -> Result<&Finder> {
        let most = AllImages::most_with_rows(self.set.packing).max(SHALLOW * self.set.sites());
        let (order, sites) = (self.group.order()?, self.set.sites());
        let is_long = &order * sites > LONG_LIST.into() && order <= (sites * sites).into();
        if is_long && let Some(cosets) = Cosets::new(&self.group)? {
            return Ok(self.finder.get_or_init(|| Arc::new(Finder::Cosets(cosets))));
        }
        let finder = match self.table(most) {
            Ok(table) => {
                Finder::Listed(Box::new(Images::new(table.clone(), self.set.packing, Level::new())))
            }
            Err(_) => {
                self.with_search(|_| Ok(()))?;
                Finder::Chain
            }
        };
        Ok(self.finder.get_or_init(|| Arc::new(finder)))
    }

    pub(crate) fn new_search(&self) -> Result<Box<Search>> {
        Ok(Box::new(Search::new(Levels::new(&self.group, self.set.colors(), Shelf::default())?)))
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

    /// The number of `coloring`, if the colorings of the set are of one word and this has their sites and colors.
    #[inline(always)]
    pub(crate) fn word_of(&self, coloring: &Coloring) -> Option<u64> {
        let packing = self.set.packing;
        if coloring.packing == packing { Some(coloring.last) } else { repacked(coloring, packing) }
    }

    /// What finds least images in batches, if the group is listed and the colorings are of one word.
    #[inline]
    pub(crate) fn word_finder(&self) -> Option<&Images> {
        match self.finder() {
            Ok(Finder::Listed(images)) if self.set.sites() <= self.set.packing.sites_per_limb() => {
                Some(images)
            }
            _ => None,
        }
    }

    /// Sets the `keys` of up to a [`BATCH`] of colorings to those of their representatives. One that is outside the set
    /// may get a key too, since no table has it.
    #[inline]
    pub(crate) fn find_keys<'a>(
        &self,
        colorings: impl Iterator<Item = Option<&'a Coloring>>,
        keys: &mut [Option<u64>],
    ) {
        let Some(images) = self.word_finder() else {
            let key = |coloring: &Coloring| {
                Some(self.key(&self.set.contains(coloring).then(|| self.least(coloring))?.ok()?))
            };
            return keys
                .iter_mut()
                .zip(colorings)
                .for_each(|(slot, coloring)| *slot = coloring.and_then(key));
        };
        keys.iter_mut().zip(colorings).for_each(|(key, coloring)| {
            *key = coloring.and_then(|coloring| self.word_of(coloring))
        });
        if let [Some(key)] = keys {
            let mut least = [Least { word: *key, ..Least::default() }];
            images.find_each(&mut least);
            return *key = least[0].word;
        }
        let all = &mut [Least::default(); BATCH][..keys.len()];
        all.iter_mut().zip(&*keys).for_each(|(least, key)| least.word = key.unwrap_or(0));
        images.find_each(all);
        keys.iter_mut().zip(all).for_each(|(key, least)| *key = key.and(Some(least.word)));
    }

    /// The least member and the size of a class that the generators go round within a few seconds, for a group that is past
    /// analysis. A larger class gets the `refusal` of that.
    #[cold]
    pub(super) fn small_class(
        &self,
        coloring: &Coloring,
        refusal: Error,
    ) -> Result<(Coloring, u64)> {
        const MAX_WORK: usize = 1 << 28;
        let (generators, sites) = (self.group.generators().len(), self.set.sites());
        let (mut seen, mut open) = (HashSet::from([coloring.clone()]), vec![coloring.clone()]);
        let mut bytes = 0;
        while let Some(member) = open.pop() {
            for image in (0..generators).filter_map(|generator| self.moved(generator, &member)) {
                if seen.insert(image.clone()) {
                    ALLOCATION.add(&mut bytes, 96 + 2 * self.set.heap_bytes(Internal))?;
                    open.push(image);
                }
            }
            if seen.len() * generators * (sites + 64) > MAX_WORK {
                return Err(refusal);
            }
        }
        Ok((seen.iter().fold(coloring, Ord::min).clone(), seen.len() as u64))
    }

    /// The representative of a coloring that is in the set.
    #[inline]
    pub(crate) fn least(&self, coloring: &Coloring) -> Result<Coloring> {
        let finder = match self.finder() {
            Ok(finder) => finder,
            Err(refusal) => return self.small_class(coloring, refusal).map(|(least, _)| least),
        };
        match finder {
            Finder::Listed(images) => Ok(images.find(coloring).least),
            Finder::Cosets(cosets) => {
                Ok(Coloring::pack(self.set.packing, &cosets.find(&coloring.digits()).least))
            }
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
        let finder = match self.finder() {
            Ok(finder) => finder,
            Err(refusal) => return self.small_class(coloring, refusal).map(|(_, size)| size),
        };
        match finder {
            Finder::Listed(images) => {
                Ok((images.table.order() as u32 / images.find(coloring).fixing).into())
            }
            Finder::Cosets(cosets) => Ok(cosets.class_size(&cosets.find(&coloring.digits()))),
            Finder::Chain => self.search(coloring, |search, colors| {
                search.least(colors).map(drop).and_then(|()| search.class_size())
            }),
        }
    }

    fn are_alike(&self, a: &Coloring, b: &Coloring, _: Internal) -> Option<Result<bool>> {
        Some(self.least_member(a).and_then(|least| Ok(least == self.least_member(b)?)))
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

    fn least_keys(&self, colorings: &[Coloring], keys: &mut [Option<u64>]) {
        self.find_keys(colorings.iter().map(Some), keys);
    }
}

#[cold]
fn repacked(coloring: &Coloring, packing: Packing) -> Option<u64> {
    let fits = coloring.len() == packing.sites()
        && coloring.iter().all(|color| (color as u64) < packing.radix());
    fits.then(|| coloring.number(packing.radix()))
}
