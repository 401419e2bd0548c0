//! Colorings of sites, up to a group of symmetries.

pub(crate) mod basis;
mod classes;
pub(super) mod kernel;
mod lookup;
mod moves;
mod patterns;
mod rules;
mod sector;
mod stripes;

use std::sync::{Arc, OnceLock};

use crate::base::error::{Limit, Result, at_most};
use crate::groups::group::Group;
use crate::groups::respect;
use crate::groups::table::Table;
use crate::sets::ColoringSet;
use crate::sets::colorings::coloring::Coloring;
use crate::sets::finite_set::Internal;
use crate::sieve::Sieve;
use crate::sieve::filter::Filter;
use crate::sieve::kernel::Kernel;
use crate::sieve::kind::Symmetries;
use crate::sieve::lookup::Lookup;
use kernel::ColoringKernel;
use lookup::Finder;
use lookup::all_images::AllImages;
use moves::Moves;
use rules::Rules;
use sector::Sector;
use stripes::Stripes;

/// The colorings of a [`ColoringSet`], up to a [`Group`].
///
/// The group may be of any size. A small one is listed, at two bytes for each element and site, and runs
/// on a bit-sliced kernel in as little as a nanosecond a class. A large one runs on a ladder of
/// subgroups, in memory that follows neither the group nor the set.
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
    rules: Option<Arc<Rules>>,
    sector: Option<Arc<Sector>>,
    // These are made on first use, since most uses need only one of them.
    table: OnceLock<Arc<Table>>,
    all_images: OnceLock<Arc<AllImages>>,
    finder: OnceLock<Arc<Finder>>,
    moves: OnceLock<Moves>,
    order: OnceLock<u128>,
}

impl Colorings {
    /// The colorings in `set`, where two are alike if an element of `group` takes one to the other.
    ///
    /// # Errors
    /// [`WrongLength`](crate::Error::WrongLength) if the two differ in their sites or colors, or
    /// [`BreaksConstraint`](crate::Error::BreaksConstraint) with a generator that does not respect the set's constraints.
    pub fn new(set: ColoringSet, group: Group) -> Result<Self> {
        respect::check(&group, &set)?;
        Ok(Self {
            set,
            group,
            rules: None,
            sector: None,
            table: OnceLock::new(),
            all_images: OnceLock::new(),
            finder: OnceLock::new(),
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
    fn table(&self, max_order: usize) -> Result<&Arc<Table>> {
        if let Some(table) = self.table.get() {
            return at_most(
                "the order of the group",
                table.order(),
                Limit::new(max_order, "use a subgroup"),
            )
            .map(|()| table);
        }
        let table = Table::new(&self.group, max_order)?;
        Ok(self.table.get_or_init(|| Arc::new(table)))
    }

    /// The kernel, with `wrap` to make each representative from its coloring.
    pub(super) fn kernel_of<E, W: Fn(Coloring) -> E>(
        &self,
        wrap: W,
    ) -> Result<Option<ColoringKernel<'_, W>>> {
        // Such a set is sieved at once by the generators, whose stripes are short.
        if Stripes::most_crowded(&self.set) == 0 {
            return Ok(None);
        }
        ColoringKernel::new(self, wrap).map(Some)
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

    #[inline]
    fn lookup(&self) -> Option<&dyn Lookup<ColoringSet>> {
        self.finder().ok().map(|_| self as _)
    }

    fn class_filter(&self, _: Internal) -> Option<&dyn Filter<ColoringSet>> {
        (self.rules.is_some() || self.sector.is_some()).then_some(self)
    }
}

impl std::fmt::Debug for Colorings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Colorings").field("set", &self.set).field("group", &self.group).finish()
    }
}
