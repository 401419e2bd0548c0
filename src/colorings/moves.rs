//! The generators as fast functions, for the engines that use nothing else.
//!
//! A symmetry moves each digit of a coloring by itself, so the image of a one-word coloring is a sum
//! of table entries, one for each few digits.

use super::set::coloring::Coloring;
use super::set::packing::Packing;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::groups::group::Group;

/// The most table entries of all generators together.
const MAX_ENTRIES: usize = 1 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Moves {
    packing: Packing,
    /// The values of one chunk of digits.
    chunk: u64,
    /// For each generator and chunk, the last first: what each value adds to the image.
    tables: Vec<Vec<Vec<u64>>>,
}

impl Moves {
    pub(crate) fn new(group: &Group, set: &ColoringSet) -> Self {
        let (packing, radix) = (set.packing, set.packing.radix());
        let width = 256u64.ilog(radix).max(1);
        let chunk = radix.pow(width);
        let mut moves = Self { packing, chunk, tables: Vec::new() };
        if packing.limbs() > 1 || set.colors() < 2 {
            return moves;
        }
        let places = packing.places();
        let sites: Vec<usize> = (0..set.sites()).rev().collect();
        let entries = chunk as usize * sites.len().div_ceil(width as usize);
        for symmetry in group.generators().iter().take(MAX_ENTRIES / entries.max(1)) {
            let entry = |sites: &[usize], mut value: u64| -> u64 {
                let part = |&site: &usize| {
                    let color = (value % radix) as u16;
                    value /= radix;
                    u64::from(symmetry.recolor(site, color))
                        * places[usize::from(symmetry.sites.images[site])].1
                };
                sites.iter().map(part).sum()
            };
            let table = |sites| (0..chunk).map(|value| entry(sites, value)).collect();
            moves.tables.push(sites.chunks(width as usize).map(table).collect());
        }
        moves
    }

    #[inline]
    pub(crate) fn apply(
        &self,
        group: &Group,
        generator: usize,
        coloring: &Coloring,
    ) -> Option<Coloring> {
        let Some(tables) = self.tables.get(generator).filter(|_| coloring.packing == self.packing)
        else {
            return group.generators().get(generator)?.apply(coloring).ok();
        };
        let (mut rest, mut last) = (coloring.last, 0);
        for table in tables {
            let value;
            (rest, value) = if self.chunk == 256 {
                (rest >> 8, rest & 255)
            } else {
                (rest / self.chunk, rest % self.chunk)
            };
            last += table[value as usize];
        }
        Some(Coloring { last, leading: None, packing: self.packing })
    }
}
