//! The kernel for colorings: `x` is a representative when no `g` in the group gives `g·x < x`.
//!
//! A [`walk`] colors the leading sites depth first, which is ascending order. At each step a judge
//! says whether any completion can still survive, and at a leaf it decides all completions at once,
//! one bit each. There are judges for most sets ([`dense`]), for a few marked sites on a plain background
//! ([`sparse`]), and for a large group ([`ladder`]). [`choice`] enters those that may pay in a [`race`].

mod batch;
mod choice;
mod dense;
mod judge;
mod ladder;
mod lanes;
pub(super) mod prefix;
mod race;
mod sift;
mod sparse;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::Range;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::Colorings;
use super::sector::Sector;
use super::stripes::Stripes;
use crate::base::error::Result;
use crate::base::mix::Random;
use crate::sets::colorings::coloring::Coloring;
use crate::sets::colorings::packing::Packing;
use crate::sets::finite_set::FiniteSet;
use crate::sieve::kernel::{Detail, Kernel};
use batch::Batch;
use choice::Choice;
use walk::{Plan, Scan};

/// `W` makes a representative from its coloring.
pub(in crate::problems) struct ColoringKernel<'a, W> {
    colorings: &'a Colorings,
    stripes: Stripes,
    grain: u32,
    plan: Plan<'a>,
    level: Level,
    // Copies of what reading a representative needs, which spare it a pointer.
    packing: Packing,
    leading_limbs: usize,
    wrap: W,
}

impl<'a, W> ColoringKernel<'a, W> {
    /// The set is not empty, and has at least two sites.
    pub(in crate::problems) fn new(colorings: &'a Colorings, wrap: W) -> Result<Self> {
        let Choice { plan, order, grain } = choice::choose(colorings)?;
        Ok(Self { grain, ..Self::with_plan(colorings, plan, order, Level::new(), wrap) })
    }

    fn has_tests(&self) -> bool {
        self.colorings.rules.as_ref().is_some_and(|rules| rules.has_tests())
    }

    fn with_plan(
        colorings: &'a Colorings,
        plan: Plan<'a>,
        order: usize,
        level: Level,
        wrap: W,
    ) -> Self {
        let (packing, stripes) = (colorings.set.packing, Stripes::new(&colorings.set, order));
        Self {
            colorings,
            stripes,
            grain: 0,
            plan,
            level,
            packing,
            leading_limbs: packing.limbs() - 1,
            wrap,
        }
    }
}

impl<E, W: Fn(Coloring) -> E> ColoringKernel<'_, W> {
    #[inline(always)]
    fn narrow(&self, last: u64) -> E {
        (self.wrap)(Coloring { last, leading: None, packing: self.packing })
    }
}

impl<'a, E, W: Fn(Coloring) -> E> Kernel for ColoringKernel<'a, W> {
    type Element = E;
    type Scan = Box<dyn Scan + 'a>;
    type Segment = Batch;

    fn scan(&self, detail: Detail) -> Result<Self::Scan> {
        if self.has_tests() {
            self.colorings.check_some_classes()?;
        }
        (self.plan)(if self.colorings.sector.is_some() { Detail::ClassSizes } else { detail })
    }

    fn seek(&self, walk: &mut Self::Scan, ranks: Range<BigUint>) {
        walk.seek(ranks);
    }

    fn advance(&self, walk: &mut Self::Scan, batch: &mut Batch) -> Result<Option<usize>> {
        batch.clear();
        let has_worked = walk.advance(self.level, batch)?;
        if self.has_tests() {
            let mut some = (0..batch.found).filter(|index| *index < 16 || index.is_power_of_two());
            some.try_for_each(|index| {
                self.colorings.check_images(&batch.coloring(index, self.packing))
            })?;
        }
        if let Some(sector) = &self.colorings.sector {
            keep_sector(sector, batch, self.packing);
        }
        Ok(has_worked.then_some(batch.found))
    }

    fn position(&self, walk: &Self::Scan) -> BigUint {
        walk.position()
    }

    #[inline(always)]
    fn element(&self, batch: &Batch, index: usize) -> E {
        let leading = (self.leading_limbs > 0).then(|| batch.leading(index, self.leading_limbs));
        (self.wrap)(Coloring { last: batch.last[index], leading, packing: self.packing })
    }

    #[inline(always)]
    fn class_size(&self, batch: &Batch, index: usize) -> u64 {
        batch.sizes[index]
    }

    /// Colorings of one limb get a loop of their own, which is seen to allocate nothing and can be
    /// vectorized.
    #[inline(always)]
    fn fold<B>(
        &self,
        batch: &Batch,
        indices: Range<usize>,
        mut folded: B,
        mut fold: impl FnMut(B, E) -> B,
    ) -> B {
        if self.leading_limbs > 0 {
            return indices.fold(folded, |folded, index| fold(folded, self.element(batch, index)));
        }
        for &last in &batch.last[indices] {
            folded = fold(folded, self.narrow(last));
        }
        folded
    }

    #[inline(always)]
    fn fold_classes<B>(
        &self,
        batch: &Batch,
        indices: Range<usize>,
        mut folded: B,
        mut fold: impl FnMut(B, E, u64) -> B,
    ) -> B {
        if self.leading_limbs > 0 {
            return indices.fold(folded, |folded, index| {
                fold(folded, self.element(batch, index), self.class_size(batch, index))
            });
        }
        for (&last, &size) in batch.last[indices.clone()].iter().zip(&batch.sizes[indices]) {
            folded = fold(folded, self.narrow(last), size);
        }
        folded
    }

    fn stripe(&self, length: &BigUint, shards: u64) -> BigUint {
        self.stripes.length(length, shards).max(if shards == 1 { self.grain } else { 0 }.into())
    }

    /// The representative of a random coloring falls in a leaf as often as that leaf has survivors.
    /// Its weight is its share of the leaf's fixed cost, and its own cost.
    fn sample_work(&self, walk: &mut Self::Scan, seed: u64) -> Option<(BigUint, f64)> {
        let set = &self.colorings.set;
        let drawn =
            Coloring::pack(set.packing, &set.colors_at(&Random::new(seed).below(&set.size())));
        let least = self.colorings.least(&drawn).ok()?.digits();
        let weight = walk.cost_of_survivor(self.level, &least);
        Some((set.prefix_rank(&least)?, weight))
    }
}

/// A class as large as the group has no symmetry that could carry a phase, and nearly all are.
fn keep_sector(sector: &Sector, batch: &mut Batch, packing: Packing) {
    let (order, leading) = (sector.images.table.order() as u64, packing.limbs() - 1);
    let mut kept = batch.sizes.iter().take_while(|&&size| size == order).count();
    let doubtful = kept..batch.found;
    for index in doubtful {
        if batch.sizes[index] == order || sector.keeps(&batch.coloring(index, packing)) {
            batch.copy(index, kept, leading);
            kept += 1;
        }
    }
    batch.truncate(kept, leading);
}
