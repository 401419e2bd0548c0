//! A sector: a phase for each symmetry, and the sign of reordering fermions.

use std::sync::{Arc, OnceLock};

use crate::base::bits;
use crate::colorings::set::coloring::{Coloring, with_room};
use crate::groups::character::Character;
use crate::groups::listed::Listed;
use crate::groups::phase::Phase;
use crate::groups::points::Points;
use crate::groups::symmetry::Symmetry;

#[derive(Debug)]
pub(crate) struct Sector {
    pub(crate) character: Arc<Character>,
    pub(crate) has_fermions: bool,
    /// For each element of a listed group, its phases without a sign and with one.
    listed: OnceLock<Vec<[Phase; 2]>>,
}

impl Sector {
    pub(crate) fn new(character: Arc<Character>, has_fermions: bool) -> Self {
        Self { character, has_fermions, listed: OnceLock::new() }
    }

    /// The phase with which a coloring stands in the state of its `image` under `element`.
    #[inline]
    pub(crate) fn of_listed(&self, table: &Listed, element: usize, image: &Coloring) -> Phase {
        let phases_of = |element: usize| {
            let symmetry = table.symmetry(element);
            [false, true].map(|is_odd| {
                self.character.undoing(|point| table.points.image(&symmetry, point), is_odd)
            })
        };
        let phases = self.listed.get_or_init(|| (0..table.order()).map(phases_of).collect());
        phases[element][usize::from(self.has_fermions && is_odd(table.sources(element), image))]
    }

    /// The same for an element that fixes `coloring`. It has the sign of its inverse.
    pub(crate) fn of_automorphism(
        &self,
        points: Points,
        element: &[u32],
        coloring: &Coloring,
    ) -> Phase {
        let sites = || Vec::from_iter((0..points.sites()).map(|site| points.site(element, site)));
        self.character
            .undoing(|point| element[point], self.has_fermions && is_odd(&sites(), coloring))
    }

    /// The same for any symmetry of the group.
    pub(crate) fn of_symmetry(
        &self,
        points: Points,
        symmetry: &Symmetry,
        image: &Coloring,
    ) -> Phase {
        let is_odd = self.has_fermions && is_odd(&symmetry.sites.inverse().images, image);
        self.character.undoing(|point| points.image(symmetry, point), is_odd)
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
