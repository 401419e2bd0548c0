//! Counting the classes and drawing some, without sieving.

use std::collections::HashSet;

use num_bigint::BigUint;

use super::burnside::Burnside;
use super::traces::states_in;
use crate::base::error::{Error, Result};
use crate::base::memory::Allocation;
use crate::base::mix::Random;
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::core::ext::SieveExt;
use crate::core::run::survivors::Survivors;

/// The sites to color in draws that are all rejected, before the first sample is given up: about a second.
const EFFORT: usize = 1 << 25;

/// A later sample gets so many times that, so that bad luck does not end a stream that has begun.
const LATER: usize = 16;

/// Questions that the group answers.
impl Colorings {
    /// The number of classes by Burnside's lemma, exact at any size, under all the constraints of the set.
    ///
    /// For a group that the builders of [`Group`](crate::Group) made from symmetric groups, it sums over cycle types.
    /// Any other group is streamed, in at most the time of its order times the sites, and mostly far less.
    ///
    /// # Errors
    /// [`Error::Unsupported`] after some seconds, for a group of over 2^32 elements that would take
    /// longer, and at once under a local count, a forbidden pattern or a prefix test;
    /// [`Error::TooLarge`] for constraints that would for one symmetry; [`Error::MemoryLimit`].
    pub fn burnside_count(&self) -> Result<BigUint> {
        match &self.sector {
            _ if self.rules.is_some() => Err(Error::unsupported(
                "there is no formula under a local count, a forbidden pattern or a prefix test: count by sieving",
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
    /// Under rules and in a sector, it draws from all classes and rejects those that do not belong.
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
    /// Those of [`burnside_count`](Self::burnside_count) without the rules, and [`Error::Unsupported`] if the rules
    /// reject nearly all draws.
    pub fn samples(&self, seed: u64) -> Result<impl Iterator<Item = Coloring>> {
        let mut draws = Draws::new(self, seed)?;
        Ok(std::iter::from_fn(move || draws.next().ok()?).fuse())
    }

    /// The same without repeats, so it ends when every class has been drawn. It keeps what it has drawn,
    /// and all `n` classes take about `n ln n` draws.
    ///
    /// # Errors
    /// Those of [`samples`](Self::samples). Those of
    /// [`representative`](crate::SieveExt::representative) come as the last item.
    pub fn distinct_samples(
        &self,
        seed: u64,
    ) -> Result<Survivors<impl Iterator<Item = Result<Coloring>>>> {
        let mut draws = Some(Draws::new(self, seed)?);
        Ok(Survivors(std::iter::from_fn(move || {
            let sample = draws.as_mut()?.next_unseen().transpose();
            if !matches!(sample, Some(Ok(_))) {
                draws = None;
            }
            sample
        })))
    }
}

struct Draws<'a> {
    colorings: &'a Colorings,
    burnside: Burnside<'a>,
    random: Random,
    /// The number of classes, or a bound while rules or a sector make it unknown.
    classes: BigUint,
    /// The first sample, which is drawn at once so that its error is not lost.
    first: Option<Coloring>,
    seen: HashSet<Coloring>,
    bytes: usize,
}

impl<'a> Draws<'a> {
    fn new(colorings: &'a Colorings, seed: u64) -> Result<Self> {
        let burnside = Burnside::new(&colorings.set, &colorings.group, true)?;
        colorings.finder()?;
        let (classes, random) = (burnside.classes(), Random::new(seed));
        let mut draws = Self {
            colorings,
            burnside,
            random,
            classes,
            first: None,
            seen: HashSet::new(),
            bytes: 0,
        };
        if colorings.rules.is_some() || colorings.sector.is_some() {
            draws.first = draws.accepted(EFFORT)?;
        }
        Ok(draws)
    }

    fn next(&mut self) -> Result<Option<Coloring>> {
        self.first.take().map_or_else(|| self.accepted(LATER * EFFORT), |first| Ok(Some(first)))
    }

    fn next_unseen(&mut self) -> Result<Option<Coloring>> {
        const ALLOCATION: Allocation =
            Allocation { what: "the samples so far", advice: "allow repeats" };
        let mut repeats = 0;
        while self.classes > self.seen.len().into() {
            let Some(sample) = self.next()? else { break };
            if self.seen.insert(sample.clone()) {
                ALLOCATION.add(&mut self.bytes, 144 + 8 * self.colorings.set.packing.limbs())?;
                return Ok(Some(sample));
            }
            repeats += 1;
            if repeats == 8 * self.seen.len() + 32 {
                self.count_if_at_most(self.seen.len())?;
            }
        }
        Ok(None)
    }

    /// Asks the sieve, where the draws suggest that there are no more than `most` classes.
    fn count_if_at_most(&mut self, most: usize) -> Result<()> {
        let found =
            self.colorings.representatives()?.take(most + 1).collect::<Result<Vec<_>>>()?.len();
        if found <= most {
            self.classes = found.into();
        }
        Ok(())
    }

    /// The first draw that the rules and the sector keep, or `None` if there are no classes.
    fn accepted(&mut self, effort: usize) -> Result<Option<Coloring>> {
        let (colorings, sites) = (self.colorings, self.colorings.set.sites());
        let rules = colorings.rules.as_deref();
        // A draw is charged for its overhead and the rules too, and for a least image where it needs one.
        let (mut spent, mut draws) = (0, 0usize);
        while spent < effort {
            if self.classes.bits() < 16 && BigUint::from(draws) == &self.classes * 16u8 {
                self.count_if_at_most(0)?;
            }
            if self.classes == BigUint::ZERO {
                return Ok(None);
            }
            let Some(colors) = self.burnside.draw(&mut self.random)? else { return Ok(None) };
            spent += sites + 64 + rules.map_or(0, |rules| rules.images.len() / 16);
            draws += 1;
            // A prefix test is the same on a whole class too.
            if rules.is_some_and(|rules| !rules.admit(&colors)) {
                continue;
            }
            let least = colorings.least(&Coloring::pack(colorings.set.packing, &colors))?;
            spent += 64 * sites;
            match colorings.narrowing_sector() {
                Some(sector) if !colorings.is_in(sector, &least)? => {}
                _ => return Ok(Some(least)),
            }
        }
        Err(Error::unsupported(format!(
            "the rules or the sector rejected {draws} draws in a row, so samples would take too long: loosen the \
             rules, or state what you can as a constraint of the set. If the classes are few, draw from their list"
        )))
    }
}
