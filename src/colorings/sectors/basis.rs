//! The basis of a sector: from any state to its number, its phase and its norm.

use std::fmt;
use std::sync::Arc;

use super::sector::Sector;
use crate::base::error::Result;
use crate::colorings::least_image::finder::{Finder, Images};
use crate::colorings::least_image::word_images::Least;
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::classes::class_table::ClassTable;
use crate::core::classes::key_index::{BATCH, KeyIndex};

use crate::core::sieve::lookup::Keys;
use crate::groups::phase::Phase;

/// The numbered classes of a sector, from [`Colorings::basis`]. Threads can share it. The
/// [manual](crate::manual::sectors) shows how a Hamiltonian's matrix follows from it.
#[derive(Clone)]
pub struct Basis<'a> {
    colorings: Arc<Colorings>,
    sector: Arc<Sector>,
    table: ClassTable<'a, ColoringSet>,
}

/// Where a state stands in a [`Basis`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Located {
    /// The number of its class.
    pub number: usize,
    /// The state's projection onto the sector is this phase times that of its representative.
    pub phase: Phase,
    /// The size of its class. The square of that projection's norm is one over this.
    pub class_size: u64,
}

impl Colorings {
    /// A [`class_table`](crate::SieveExt::class_table) whose look-ups also give phases and class sizes. It
    /// borrows nothing.
    ///
    /// # Errors
    /// Those of `class_table`, and [`TooLarge`](crate::Error::TooLarge) past 2^22 symmetries.
    pub fn basis(&self) -> Result<Basis<'static>> {
        let (sector, colorings) = (self.sector_or_zero()?, Arc::new(self.clone()));
        Ok(Basis { table: ClassTable::owning(colorings.clone())?, colorings, sector })
    }
}

impl<'a> Basis<'a> {
    /// The numbers of the basis states, with their representatives and class sizes.
    #[must_use]
    pub fn table(&self) -> &ClassTable<'a, ColoringSet> {
        &self.table
    }

    /// Where `state` stands, or `None` if it has no part in this sector or is not in the set.
    #[must_use]
    pub fn locate(&self, state: &Coloring) -> Option<Located> {
        let (key, located) = self.unnumbered(state)?;
        let number = match self.table.index() {
            Some(index) => {
                let mut number = [Some(key)];
                index.find(&mut number);
                number[0]? as usize
            }
            None => self.table.class_of(state)?,
        };
        Some(Located { number, ..located })
    }

    /// [`locate`](Self::locate) for each of `states`. That is several times as fast as asking one by one, above all for
    /// states that differ on few sites, as those that a Hamiltonian makes of one do.
    #[must_use]
    pub fn locate_each(&self, states: &[Coloring]) -> Vec<Option<Located>> {
        let mut all = Vec::new();
        self.locate_each_into(states, &mut all);
        all
    }

    /// The same, into a list that you use again and again. It replaces what `all` held.
    pub fn locate_each_into(&self, states: &[Coloring], all: &mut Vec<Option<Located>>) {
        all.clear();
        all.reserve(states.len());
        let Some(index) = self.table.index() else {
            return all.extend(states.iter().map(|state| self.locate(state)));
        };
        if let Some(images) = self.colorings.word_finder() {
            return states
                .chunks(BATCH)
                .for_each(|states| self.locate_words(images, index, states, all));
        }
        for states in states.chunks(BATCH) {
            let (first, keys) = (all.len(), &mut [None; BATCH][..states.len()]);
            for (key, state) in keys.iter_mut().zip(states) {
                let found = self.unnumbered(state);
                *key = found.map(|(key, _)| key);
                all.push(found.map(|(_, located)| located));
            }
            index.find(keys);
            for (slot, number) in all[first..].iter_mut().zip(keys) {
                *slot = slot
                    .zip(*number)
                    .map(|(located, number)| Located { number: number as usize, ..located });
            }
        }
    }

    /// A batch of states of one word. None is checked, since one outside the set gets a key that no table has.
    #[inline]
    fn locate_words(
        &self,
        images: &Images,
        index: &KeyIndex,
        states: &[Coloring],
        all: &mut Vec<Option<Located>>,
    ) {
        let (keys, leasts) =
            (&mut [None; BATCH][..states.len()], &mut [Least::default(); BATCH][..states.len()]);
        for ((least, key), state) in leasts.iter_mut().zip(&mut *keys).zip(states) {
            *key = self.colorings.word_of(state);
            least.word = key.unwrap_or(0);
        }
        images.find_each(leasts);
        keys.iter_mut().zip(&*leasts).for_each(|(key, least)| *key = key.and(Some(least.word)));
        index.find(keys);

        let (table, packing) = (&*images.table, self.colorings.set.packing);
        let (order, phases, has_signs) =
            (table.order() as u32, self.sector.listed(table), !self.sector.fermions.are_none());
        all.extend(leasts.iter().zip(keys).map(|(&Least { word, element, fixing }, number)| {
            let image = || Coloring { last: word, leading: None, packing };
            let phase = if has_signs {
                self.sector.of_listed(table, element as usize, &image())
            } else {
                phases[element as usize][0]
            };
            let class_size = if fixing == 1 { order } else { order / fixing }.into();
            number.map(|number| Located { number: number as usize, phase, class_size })
        }));
    }

    /// The key of the representative, and all but the number.
    #[inline]
    fn unnumbered(&self, state: &Coloring) -> Option<(u64, Located)> {
        self.colorings.set.contains(state).then_some(())?;
        let (colorings, sector) = (&self.colorings, &self.sector);
        let (least, phase, class_size) = match colorings.finder().ok()? {
            Finder::Listed(images) => {
                let found = images.find(state);
                let phase = sector.of_listed(&images.table, found.element, &found.least);
                (found.least, phase, (images.table.order() as u32 / found.fixing).into())
            }
            Finder::Cosets(cosets) => {
                let reached = cosets.find(&state.digits());
                let least = Coloring::pack(colorings.set.packing, &reached.least);
                let phase = sector.of_symmetry(
                    colorings.group.points(),
                    &cosets.symmetry(&reached),
                    &least,
                );
                (least, phase, cosets.class_size(&reached))
            }
            Finder::Chain => colorings
                .search(state, |search, colors| {
                    let least = Coloring::pack(colorings.set.packing, search.least(colors)?);
                    let phase =
                        sector.of_symmetry(colorings.group.points(), &search.symmetry(), &least);
                    Ok((least, phase, search.class_size()?))
                })
                .ok()?,
        };
        Some((colorings.key(&least), Located { number: 0, phase, class_size }))
    }
}

impl fmt::Debug for Basis<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Basis").field("states", &self.table.len()).finish_non_exhaustive()
    }
}
