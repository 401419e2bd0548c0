//! The calls that choose a sector, and which classes it keeps.

use super::sector::Sector;
use crate::base::error::{Error, Limit, Result, collect_at_most, same_length};
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::groups::character::Character;
use crate::groups::listed::MAX_LISTED;
use crate::groups::listed::too_many_to_list;
use crate::groups::phase::Phase;
use std::sync::Arc;

/// Under a group of up to this order, trying every element is the quickest way to a stabilizer.
const SCANNED: usize = 1 << 10;

/// Sectors, for a group of up to 2^22 elements. The [manual](crate::manual::sectors) has the conventions.
impl Colorings {
    /// Gives each generator a phase, in their order, and keeps the classes whose stabilizer has no phase
    /// but 0. Those are the basis states of the sector. It replaces any earlier phases.
    ///
    /// ```
    /// use multisieve::{Colorings, Group, Phase, SieveExt, sets::ColoringSet};
    ///
    /// let ring = Colorings::new(ColoringSet::new(8, 2)?.with_content([4, 4])?, Group::cyclic(8)?)?;
    /// let momentum_two = ring.with_sector([Phase::new(2, 8)?])?;
    /// assert_eq!(momentum_two.count()?, 9);
    /// assert_eq!(momentum_two.with_fermions()?.count()?, 10);
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::WrongLength`], [`Error::ContradictoryPhases`], [`Error::TooLarge`] past 2^22 symmetries,
    /// or [`Error::MemoryLimit`].
    pub fn with_sector(mut self, phases: impl IntoIterator<Item = Phase>) -> Result<Self> {
        let generators = self.group.generators().len();
        let phases = collect_at_most(
            "the number of phases",
            phases,
            Limit::new(generators + (1 << 16), "give one for each generator"),
        )?;
        same_length("the list of phases, one for each generator,", phases.len(), generators)?;
        let has_fermions = self.sector.as_ref().is_some_and(|sector| sector.has_fermions);
        self.sector = Some(Arc::new(Sector::new(self.character(&phases)?, has_fermions)));
        Ok(self)
    }

    /// Makes color 1 a fermion. A symmetry then also carries the sign of reordering the occupied sites.
    /// For spin, take two copies of the sites. Without [`with_sector`](Self::with_sector), every phase is 0.
    ///
    /// # Errors
    /// [`Error::Unsupported`] unless there are two colors and no symmetry changes them, and those of
    /// [`with_sector`](Self::with_sector).
    pub fn with_fermions(mut self) -> Result<Self> {
        if self.set.colors() != 2 {
            return Err(Error::unsupported(
                "fermions need two colors, 0 for empty and 1 for occupied: for spin, take two copies of the sites",
            ));
        }
        if let Some(generator) =
            self.group.generators().iter().position(|own| own.color_degree().is_some())
        {
            return Err(Error::unsupported(format!(
                "generator {generator} changes colors, so the sign of reordering fermions is not defined for it: leave it out"
            )));
        }
        self.sector = Some(Arc::new(Sector::new(self.sector_or_zero()?.character.clone(), true)));
        Ok(self)
    }

    pub(crate) fn sector_or_zero(&self) -> Result<Arc<Sector>> {
        if let Some(sector) = &self.sector {
            return Ok(sector.clone());
        }
        let character = self.character(&vec![Phase::ZERO; self.group.generators().len()])?;
        Ok(Arc::new(Sector::new(character, false)))
    }

    /// The sector, if it may leave out a class.
    pub(crate) fn narrowing_sector(&self) -> Option<&Sector> {
        self.sector
            .as_deref()
            .filter(|sector| sector.has_fermions || !sector.character.is_trivial())
    }

    /// Whether no symmetry that fixes `coloring` has a phase.
    pub(crate) fn is_in(&self, sector: &Sector, coloring: &Coloring) -> Result<bool> {
        if let Ok(table) = self.table(SCANNED) {
            let colors = coloring.digits();
            let fixes = |element: &usize| table.image(*element, &colors).eq(colors.iter().copied());
            let mut fixing = (1..table.order()).filter(fixes);
            return Ok(
                fixing.all(|element| sector.of_listed(table, element, coloring) == Phase::ZERO)
            );
        }
        let points = self.group.points();
        let has_no_phase =
            |element: &[u32]| sector.of_automorphism(points, element, coloring) == Phase::ZERO;
        self.search(coloring, |search, colors| search.stabilizer_satisfies(colors, &has_no_phase))
    }

    fn character(&self, phases: &[Phase]) -> Result<Arc<Character>> {
        if self.group.order()? > MAX_LISTED.into() {
            return Err(too_many_to_list(MAX_LISTED));
        }
        Character::new(&self.group, phases).map(Arc::new)
    }
}
