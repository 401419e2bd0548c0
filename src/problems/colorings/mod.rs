//! Colorings of sites, up to a group of symmetries.

mod classes;
pub(super) mod kernel;
mod moves;
mod stripes;

use std::sync::OnceLock;

use fearless_simd::Level;

use crate::base::error::{Error, Result, at_most};
use crate::groups::group::Group;
use crate::groups::respect;
use crate::groups::table::{MAX_LISTED, Table};
use crate::sets::ColoringSet;
use crate::sets::colorings::coloring::Coloring;
use crate::sieve::Sieve;
use crate::sieve::kernel::Kernel;
use crate::sieve::kind::Symmetries;
use kernel::ColoringKernel;
use moves::Moves;
use stripes::Stripes;

/// The colorings of a [`ColoringSet`], up to a [`Group`].
///
/// A group of up to 2^22 elements is listed, at two bytes for each element and site, and runs on a
/// bit-sliced kernel in about a nanosecond a class. A larger group runs on its generators, if a
/// bitmap of the set fits in memory, and is refused with [`Error::NoEngine`] otherwise.
///
/// ```
/// use multisieve::{Colorings, Group, SieveExt, sets::ColoringSet};
///
/// let beads = ColoringSet::new(6, 2)?.with_content([3, 3])?;
/// let bracelets = Colorings::new(beads, Group::dihedral(6)?)?;
/// let list: Vec<String> = bracelets.run().to_vec()?.iter().map(ToString::to_string).collect();
/// assert_eq!(list, ["0 0 0 1 1 1", "0 0 1 0 1 1", "0 1 0 1 0 1"]);
/// assert_eq!(bracelets.burnside_count()?, 3u8.into());
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone)]
pub struct Colorings {
    set: ColoringSet,
    group: Group,
    // These are made on first use, since most uses need only one of them.
    table: OnceLock<Table>,
    moves: OnceLock<Moves>,
    order: OnceLock<u128>,
}

impl Colorings {
    /// The colorings in `set`, where two are alike if an element of `group` takes one to the other.
    ///
    /// # Errors
    /// [`Error::WrongLength`] if the two differ in their sites or colors, or
    /// [`Error::BreaksConstraint`] with a generator that does not respect the set's constraints.
    pub fn new(set: ColoringSet, group: Group) -> Result<Self> {
        respect::check(&group, &set)?;
        Ok(Self {
            set,
            group,
            table: OnceLock::new(),
            moves: OnceLock::new(),
            order: OnceLock::new(),
        })
    }

    /// The group.
    #[must_use]
    pub fn group(&self) -> &Group {
        &self.group
    }

    /// The group's elements, if there are at most `max_order`.
    fn table(&self, max_order: usize) -> Result<&Table> {
        if let Some(table) = self.table.get() {
            return at_most("the order of the group", table.order(), max_order).map(|()| table);
        }
        let table = Table::new(&self.group, max_order)?;
        Ok(self.table.get_or_init(|| table))
    }

    /// The kernel, with `wrap` to make each representative from its coloring.
    pub(super) fn kernel_of<E, W: Fn(Coloring) -> E>(
        &self,
        wrap: W,
    ) -> Result<Option<ColoringKernel<'_, W>>> {
        // Other groups fall to the generators, whose stripes are short.
        let max_order = Stripes::most_crowded(&self.set);
        if max_order == 0 {
            return Ok(None);
        }
        match self.table(max_order) {
            Ok(table) => Ok(Some(ColoringKernel::new(&self.set, table, Level::new(), wrap))),
            Err(Error::TooLarge { .. }) if max_order < MAX_LISTED => Ok(None),
            Err(refusal) => Err(refusal),
        }
    }
}

impl Sieve for Colorings {
    type Set = ColoringSet;
    type Kind = Symmetries;

    fn set(&self) -> &ColoringSet {
        &self.set
    }

    fn generator_count(&self) -> usize {
        self.group.generators().len()
    }

    #[inline]
    fn next(&self, generator: usize, _: &Coloring, current: &Coloring) -> Option<Coloring> {
        self.moves.get_or_init(|| Moves::new(&self.group, &self.set)).apply(
            &self.group,
            generator,
            current,
        )
    }

    fn kernel(&self) -> Result<Option<impl Kernel<Element = Coloring> + Sync>> {
        self.kernel_of(|coloring| coloring)
    }
}

impl std::fmt::Debug for Colorings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Colorings").field("set", &self.set).field("group", &self.group).finish()
    }
}
