//! Colorings as a `Sieve`.

use super::kernel::coloring_kernel::ColoringKernel;
use super::kernel::searches::Searches;
use super::kernel::stripes::Stripes;
use super::problem::Colorings;
use super::set::coloring::Coloring;
use crate::base::error::Result;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sets::finite_set::Internal;
use crate::core::sieve::Sieve;
use crate::core::sieve::filter::Filter;
use crate::core::sieve::kernel::Kernel;
use crate::core::sieve::kind::Symmetries;
use crate::core::sieve::lookup::Lookup;

impl Colorings {
    /// The kernel, with `wrap` to make each representative from its coloring.
    pub(crate) fn kernel_of<E, W: Fn(Coloring) -> E>(
        &self,
        wrap: W,
    ) -> Result<Option<ColoringKernel<'_, W>>> {
        // Such a set is sieved at once by the generators, whose stripes are short.
        if Stripes::most_crowded(&self.set) == 0 {
            return Ok(None);
        }
        Ok(Some(ColoringKernel::new(Searches::new(self)?, wrap)))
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
        self.moved(generator, current)
    }

    fn kernel(&self) -> Result<Option<impl Kernel<Element = Coloring> + Sync>> {
        self.kernel_of(|coloring| coloring)
    }

    #[inline]
    fn lookup(&self) -> Option<&dyn Lookup<ColoringSet>> {
        // If the group is past analysis, a search of the class by its ranks serves only where those are words.
        (self.finder().is_ok() || self.set.size().bits() > 64).then_some(self)
    }

    fn class_filter(&self, _: Internal) -> Option<&dyn Filter<ColoringSet>> {
        (self.rules.is_some() || self.sector.is_some()).then_some(self)
    }
}
