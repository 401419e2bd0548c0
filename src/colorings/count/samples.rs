//! Counting the classes and drawing some, without sieving.

use super::traces::states_in;
use crate::base::error::{Error, Result};
use crate::base::memory::Allocation;
use crate::base::mix::Random;
use crate::colorings::count::burnside::Burnside;
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::core::run::survivors::Survivors;
use num_bigint::BigUint;
use std::collections::HashSet;

/// Questions that the group answers.
impl Colorings {
    /// The number of classes by Burnside's lemma, exact at any size, under all the constraints of the set.
    ///
    /// For a group that the builders of [`Group`](crate::Group) made from symmetric groups, it sums over cycle types.
    /// Any other group is streamed, in at most the time of its order times the sites, and mostly far less.
    ///
    /// # Errors
    /// [`Error::Unsupported`] after some seconds, for a group of over 2^32 elements that would take
    /// longer, and at once under a forbidden pattern or a prefix test; [`Error::TooLarge`] for constraints that would for one symmetry; [`Error::MemoryLimit`].
    pub fn burnside_count(&self) -> Result<BigUint> {
        match &self.sector {
            _ if self.rules.is_some() => Err(Error::unsupported(
                "there is no formula under a forbidden pattern or a prefix test: count by sieving",
            )),
            Some(sector) => states_in(sector, &self.set, &self.group),
            None => Ok(Burnside::new(&self.set, &self.group, false)?.classes()),
        }
    }

    /// Representatives drawn independently, with every class equally likely, and without listing the
    /// classes. The iterator is endless unless the set is empty, and depends on `seed` alone. A draw
    /// costs about one [`representative`](crate::SieveExt::representative). Should that fail, under a huge group,
    /// the iterator ends; [`distinct_samples`](Self::distinct_samples) gives the error.
    ///
    /// ```
    /// use multisieve::{Colorings, Group, sets::ColoringSet};
    ///
    /// let necklaces = Colorings::new(ColoringSet::new(200, 3)?, Group::cyclic(200)?)?;
    /// for necklace in necklaces.samples(7)?.take(5) {
    ///     assert_eq!(necklaces.canonical_with_symmetry(&necklace)?.0, necklace);
    /// }
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`burnside_count`](Self::burnside_count).
    pub fn samples(&self, seed: u64) -> Result<impl Iterator<Item = Coloring>> {
        Ok(self.draws(seed)?.1.map_while(Result::ok))
    }

    /// The same without repeats, so it ends when every class has been drawn. It keeps what it has drawn,
    /// and all `n` classes take about `n ln n` draws.
    ///
    /// # Errors
    /// Those of [`burnside_count`](Self::burnside_count). Those of
    /// [`representative`](crate::SieveExt::representative) come as the last item.
    pub fn distinct_samples(
        &self,
        seed: u64,
    ) -> Result<Survivors<impl Iterator<Item = Result<Coloring>>>> {
        const ALLOCATION: Allocation =
            Allocation { what: "the samples so far", advice: "allow repeats" };
        let ((classes, mut draws), mut seen) = (self.draws(seed)?, HashSet::new());
        let mut left = usize::try_from(classes).unwrap_or(usize::MAX);
        Ok(Survivors(std::iter::from_fn(move || {
            left = left.checked_sub(1)?;
            let mut sample =
                draws.find(|draw| !draw.as_ref().is_ok_and(|draw| !seen.insert(draw.clone())))?;
            if seen.len().is_power_of_two() {
                sample =
                    ALLOCATION.check(seen.len() * (96 + 16 * self.set.packing.limbs())).and(sample);
            }
            Some(sample.inspect_err(|_| left = 0))
        })))
    }

    /// The number of classes, and draws from them.
    fn draws(&self, seed: u64) -> Result<(BigUint, impl Iterator<Item = Result<Coloring>>)> {
        if self.rules.is_some() || self.sector.is_some() {
            return Err(Error::unsupported(
                "there are no samples under a forbidden pattern, a prefix test or a sector: draw numbers from a class table",
            ));
        }
        let (burnside, mut random) =
            (Burnside::new(&self.set, &self.group, true)?, Random::new(seed));
        self.finder()?;
        let classes = burnside.classes();
        let draw = move || {
            Some(self.least(&Coloring::pack(self.set.packing, &burnside.draw(&mut random)?)))
        };
        Ok((classes, std::iter::from_fn(draw)))
    }
}
