//! Colorings of sites, up to a group of symmetries.

use std::sync::{Arc, OnceLock};

use super::invariance;
use super::least_image::finder::{Finder, Idle};
use super::moves::Moves;
use super::rules::Rules;
use super::rules::network::Network;
use super::sectors::sector::Sector;
use super::set::coloring::Coloring;
use crate::base::error::Result;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::groups::group::Group;
use crate::groups::listed::Listed;
use crate::groups::listed::too_many_to_list;

/// The colorings of a [`ColoringSet`], up to a [`Group`].
///
/// The group may be of any size. A small one is listed, at two bytes for each element and site, and runs
/// on a bit-sliced kernel in as little as a nanosecond a class. A large one runs on a chain of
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
    pub(crate) set: ColoringSet,
    pub(crate) group: Group,
    pub(crate) rules: Option<Arc<Rules>>,
    pub(crate) sector: Option<Arc<Sector>>,
    // These are made on first use, since most uses need only one of them.
    pub(crate) networks: [OnceLock<Arc<Network>>; 2],
    pub(crate) parts: OnceLock<Arc<[Self]>>,
    pub(crate) table: Arc<OnceLock<Arc<Listed>>>,
    pub(crate) finder: OnceLock<Arc<Finder>>,
    pub(crate) idle: Arc<Idle>,
    pub(crate) moves: OnceLock<Moves>,
    pub(crate) order: OnceLock<u128>,
}

impl Colorings {
    /// The colorings in `set`, where two are alike if an element of `group` takes one to the other.
    ///
    /// # Errors
    /// [`WrongLength`](crate::Error::WrongLength) if the two differ in their sites or colors, or
    /// [`BreaksConstraint`](crate::Error::BreaksConstraint) with a generator that does not respect the set's constraints.
    pub fn new(set: ColoringSet, group: Group) -> Result<Self> {
        invariance::check(&group, &set)?;
        let (table, finder, idle, moves, order, networks, parts) = Default::default();
        Ok(Self {
            set,
            group,
            rules: None,
            sector: None,
            table,
            finder,
            idle,
            moves,
            order,
            networks,
            parts,
        })
    }

    /// The same group on another set, which it leaves invariant, and under other rules.
    pub(crate) fn on(&self, set: ColoringSet, rules: Option<Arc<Rules>>) -> Self {
        let (networks, parts) = (Default::default(), OnceLock::new());
        Self { set, rules, sector: None, networks, parts, ..self.clone() }
    }

    #[inline]
    pub(crate) fn moved(&self, generator: usize, coloring: &Coloring) -> Option<Coloring> {
        self.moves.get_or_init(|| Moves::new(&self.group, &self.set)).apply(
            &self.group,
            generator,
            coloring,
        )
    }

    pub(crate) fn has_tests(&self) -> bool {
        self.rules.as_ref().is_some_and(|rules| rules.has_tests())
    }

    /// The group.
    #[must_use]
    pub fn group(&self) -> &Group {
        &self.group
    }

    /// The group's elements, if there are at most `max_order`.
    pub(crate) fn table(&self, max_order: usize) -> Result<&Arc<Listed>> {
        if let Some(table) = self.table.get() {
            return if table.order() <= max_order {
                Ok(table)
            } else {
                Err(too_many_to_list(max_order))
            };
        }
        let table = Listed::new(&self.group, max_order)?;
        Ok(self.table.get_or_init(|| Arc::new(table)))
    }
}

impl std::fmt::Debug for Colorings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Colorings").field("set", &self.set).field("group", &self.group).finish()
    }
}
