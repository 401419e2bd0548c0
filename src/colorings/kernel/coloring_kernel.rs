//! The kernel as the driver sees it.

use std::ops::Range;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::batch::Batch;
use super::choice;
use super::choice::Choice;
use super::scan::{Plan, Scan};
use super::stripes::Stripes;
use crate::base::error::Result;
use crate::base::mix::Random;
use crate::base::rank_arithmetic::RankArithmetic;
use crate::colorings::problem::Colorings;
use crate::colorings::sectors::sector::Sector;
use crate::colorings::set::coloring::Coloring;
use crate::colorings::set::packing::Packing;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::kernel::{Detail, Kernel};

/// `W` makes a representative from its coloring.
pub(crate) struct ColoringKernel<'a, W> {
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
    pub(crate) fn new(colorings: &'a Colorings, wrap: W) -> Result<Self> {
        let Choice { plan, order, grain } = choice::choose(colorings)?;
        Ok(Self { grain, ..Self::with_plan(colorings, plan, order, Level::new(), wrap) })
    }

    fn has_tests(&self) -> bool {
        self.colorings.rules.as_ref().is_some_and(|rules| rules.has_tests())
    }

    pub(super) fn with_plan(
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
        (self.plan)(if self.colorings.narrowing_sector().is_some() {
            Detail::ClassSizes
        } else {
            detail
        })
    }

    fn seek(&self, search: &mut Self::Scan, ranks: Range<BigUint>) {
        search.seek(ranks);
    }

    fn advance(&self, search: &mut Self::Scan, batch: &mut Batch) -> Result<Option<usize>> {
        batch.clear();
        let has_worked = search.advance(self.level, batch)?;
        if self.has_tests() {
            let mut some = (0..batch.found).filter(|index| *index < 16 || index.is_power_of_two());
            some.try_for_each(|index| {
                self.colorings.check_images(&batch.coloring(index, self.packing))
            })?;
        }
        if let Some(sector) = self.colorings.narrowing_sector() {
            keep_sector(self.colorings, sector, batch)?;
        }
        Ok(has_worked.then_some(batch.found))
    }

    fn position(&self, search: &Self::Scan) -> BigUint {
        search.position()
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
    fn sample_work(&self, search: &mut Self::Scan, seed: u64) -> Option<(BigUint, f64)> {
        let set = &self.colorings.set;
        let drawn =
            Coloring::pack(set.packing, &set.colors_at(&Random::new(seed).below(&set.size())));
        let least = self.colorings.least(&drawn).ok()?.digits();
        let weight = search.cost_of_survivor(self.level, &least);
        Some((set.prefix_rank(&least)?, weight))
    }
}

/// A class as large as the group has no symmetry that could carry a phase, and nearly all are.
fn keep_sector(colorings: &Colorings, sector: &Sector, batch: &mut Batch) -> Result<()> {
    let packing = colorings.set.packing;
    let (order, leading) = (colorings.group.chain()?.order.low_word(), packing.limbs() - 1);
    let mut kept = batch.sizes.iter().take_while(|&&size| size == order).count();
    let doubtful = kept..batch.found;
    for index in doubtful {
        if batch.sizes[index] == order
            || colorings.is_in(sector, &batch.coloring(index, packing))?
        {
            batch.copy(index, kept, leading);
            kept += 1;
        }
    }
    batch.truncate(kept, leading);
    Ok(())
}
