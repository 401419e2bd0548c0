//! Sectors: the classes that survive a phase for each symmetry, and the sign of reordering fermions.

use std::sync::Arc;

use num_bigint::BigUint;

use super::Colorings;
use super::lookup::all_images::{AllImages, Found};
use crate::base::bits;
use crate::base::error::{Error, Limit, Result, collect_at_most, same_length};
use crate::groups::character::Character;
use crate::groups::phase::Phase;
use crate::groups::table::MAX_LISTED;
use crate::sets::colorings::coloring::{Coloring, with_room};

#[derive(Debug)]
pub(super) struct Sector {
    pub(super) images: Arc<AllImages>,
    character: Arc<Character>,
    has_fermions: bool,
}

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
        self.sector = Some(Arc::new(Sector { has_fermions, ..self.new_sector(&phases)? }));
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
        let sector = self.sector_or_zero()?;
        self.sector = Some(Arc::new(Sector {
            images: sector.images.clone(),
            character: sector.character.clone(),
            has_fermions: true,
        }));
        Ok(self)
    }

    pub(super) fn sector_or_zero(&self) -> Result<Arc<Sector>> {
        let zero =
            || self.new_sector(&vec![Phase::ZERO; self.group.generators().len()]).map(Arc::new);
        self.sector.clone().map_or_else(zero, Ok)
    }

    fn new_sector(&self, phases: &[Phase]) -> Result<Sector> {
        let images = self.all_images(MAX_LISTED)?.clone();
        Ok(Sector {
            character: Arc::new(Character::new(&self.group, &images.table, phases)?),
            images,
            has_fermions: false,
        })
    }
}

impl Sector {
    pub(super) fn classes(&self, colorings: &Colorings) -> Result<BigUint> {
        self.character.classes(
            &colorings.set,
            &colorings.group,
            &self.images.table,
            self.has_fermions,
        )
    }

    /// Whether no symmetry that fixes `coloring` has a phase.
    pub(super) fn keeps(&self, coloring: &Coloring) -> bool {
        let (table, colors) = (&self.images.table, coloring.digits());
        let fixes = |element: &usize| table.image(*element, &colors).eq(colors.iter().copied());
        (1..table.order())
            .filter(fixes)
            .all(|element| self.undoing(element, coloring) == Phase::ZERO)
    }

    /// The phase with which a coloring stands in the basis state of its class.
    #[inline]
    pub(super) fn phase(&self, found: &Found) -> Phase {
        self.undoing(found.element, &found.least)
    }

    /// `image` is what `element` makes of some coloring.
    #[inline]
    fn undoing(&self, element: usize, image: &Coloring) -> Phase {
        self.character.undoing(
            element,
            self.has_fermions && is_odd(self.images.table.sources(element), image),
        )
    }
}

/// Whether an odd number of pairs of the occupied sites of `image` came from `sources` in the other order.
#[inline]
fn is_odd(sources: &[u16], image: &Coloring) -> bool {
    let mut crossings = 0;
    if image.leading.is_none() {
        let mut seen = 0u64;
        for source in
            bits::ones(image.number(2)).map(|from_end| sources[sources.len() - 1 - from_end])
        {
            crossings ^= seen & !(u64::MAX << source);
            seen |= 1 << source;
        }
    } else {
        with_room(sources.len().div_ceil(64), |seen: &mut [u64]| {
            for (_, &source) in image.iter().zip(sources).rev().filter(|(color, _)| *color == 1) {
                let (word, bit) = (usize::from(source / 64), source % 64);
                crossings = seen[..word]
                    .iter()
                    .fold(crossings ^ seen[word] & !(u64::MAX << bit), |all, word| all ^ word);
                seen[word] |= 1 << bit;
            }
        });
    }
    crossings.count_ones() % 2 == 1
}
