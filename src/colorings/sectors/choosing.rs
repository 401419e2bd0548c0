//! The calls that choose a sector, and which classes it keeps.

use std::sync::Arc;

use super::fermions::Fermions;
use super::sector::Sector;
use crate::base::error::{Error, Limit, Result, collect_at_most, same_length};
use crate::colorings::least_image::finder::Finder;
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::groups::character::Character;
use crate::groups::listed::{MAX_LISTED, too_many_to_list};
use crate::groups::phase::Phase;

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
        let fermions =
            self.sector.as_ref().map(|sector| sector.fermions.clone()).unwrap_or_default();
        self.sector = Some(Arc::new(Sector::new(self.character(&phases)?, fermions)));
        Ok(self)
    }

    /// Makes these colors fermions, in place of any earlier ones. A symmetry then also carries the sign of reordering
    /// the sites that have one. Without [`with_sector`](Self::with_sector), every phase is 0.
    ///
    /// ```
    /// use multisieve::{Colorings, Group, SieveExt, sets::ColoringSet};
    ///
    /// // A t-J ring with two holes, two spins up and two down.
    /// let ring = Colorings::new(ColoringSet::new(6, 3)?.with_content([2, 2, 2])?, Group::cyclic(6)?)?;
    /// assert_eq!(ring.with_fermion_colors([1, 2])?.count()?, 16);
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfRange`] for a color that the set lacks, [`Error::Unsupported`] if a symmetry changes a fermion
    /// into a color that is none, and those of [`with_sector`](Self::with_sector).
    pub fn with_fermion_colors(self, colors: impl IntoIterator<Item = usize>) -> Result<Self> {
        let fermions = Fermions::new(colors.into_iter(), self.set.colors(), &self.group)?;
        self.with_signs(fermions)
    }

    /// [`with_fermion_colors`](Self::with_fermion_colors) for two colors, of which 1 is an occupied site.
    ///
    /// # Errors
    /// The same, and [`Error::Unsupported`] unless there are two colors.
    pub fn with_fermions(self) -> Result<Self> {
        if self.set.colors() != 2 {
            return Err(Error::unsupported(
                "these fermions need two colors, 0 for empty and 1 for occupied: name others with `with_fermion_colors`",
            ));
        }
        self.with_fermion_colors([1])
    }

    /// Says that `color` stands for two `fermions` on one site, as a doubly occupied site of the Hubbard model does. A
    /// symmetry that exchanges the two then gives each such site the sign -1. Without such a symmetry it changes nothing.
    ///
    /// # Errors
    /// [`Error::OutOfRange`], or [`Error::Unsupported`] unless the two are fermions, `color` is none, and every symmetry
    /// keeps `color`, and keeps or exchanges the two.
    pub fn with_fermion_pair(self, color: usize, fermions: [usize; 2]) -> Result<Self> {
        let so_far = self.sector_or_zero()?.fermions.clone();
        let fermions = so_far.with_pair(color, fermions, self.set.colors(), &self.group)?;
        self.with_signs(fermions)
    }

    fn with_signs(mut self, fermions: Fermions) -> Result<Self> {
        self.sector =
            Some(Arc::new(Sector::new(self.sector_or_zero()?.character.clone(), fermions)));
        Ok(self)
    }

    pub(crate) fn sector_or_zero(&self) -> Result<Arc<Sector>> {
        if let Some(sector) = &self.sector {
            return Ok(sector.clone());
        }
        let character = self.character(&vec![Phase::ZERO; self.group.generators().len()])?;
        Ok(Arc::new(Sector::new(character, Fermions::default())))
    }

    /// The sector, if it may leave out a class.
    pub(crate) fn narrowing_sector(&self) -> Option<&Sector> {
        self.sector
            .as_deref()
            .filter(|sector| !sector.fermions.are_none() || !sector.character.is_trivial())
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
        if let Finder::Cosets(cosets) = self.finder()?
            && cosets.find(&coloring.digits()).fixing == 1
        {
            return Ok(true);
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
