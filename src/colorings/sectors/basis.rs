//! The basis of a sector: from any state to its number, its phase and its norm.

use std::fmt;
use std::sync::Arc;

use super::sector::Sector;
use crate::base::error::Result;
use crate::colorings::least_image::finder::Finder;
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::classes::class_table::ClassTable;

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
        let mut number = [Some(key)];
        let number = if self.table.number_keys::<1>(&mut number) {
            number[0]? as usize
        } else {
            self.table.class_of(state)?
        };
        Some(Located { number, ..located })
    }

    /// [`locate`](Self::locate) for each of `states`. In a large basis that is about twice as fast as
    /// asking one by one.
    #[must_use]
    pub fn locate_each(&self, states: &[Coloring]) -> Vec<Option<Located>> {
        let (mut numbers, mut all): (Vec<_>, Vec<_>) =
            states.iter().map(|state| self.unnumbered(state).unzip()).unzip();
        if !self.table.number_keys::<32>(&mut numbers) {
            return states.iter().map(|state| self.locate(state)).collect();
        }
        for (located, number) in all.iter_mut().zip(numbers) {
            *located = located
                .zip(number)
                .map(|(located, number)| Located { number: number as usize, ..located });
        }
        all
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
