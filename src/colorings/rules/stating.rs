//! The calls that state rules.

use super::Rules;
use super::patterns::{Cell, Patterns};
use super::prefix::Prefix;
use crate::base::error::{Error, Result, below, collect_at_most};
use crate::base::mix::Random;
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::filter::Filter;
use crate::groups::limits::MAX_SITES;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// Constraints that prune the search. The classes that break them are left out of every run and table.
/// The set, and so each rank, stays as it was. There is no formula for them, and there are no samples.
impl Colorings {
    /// Forbids a pattern, and all its images under the group: no coloring has all these colors on these
    /// sites. Each item is a site and its color.
    ///
    /// ```
    /// use multisieve::{Colorings, Group, SieveExt, sets::ColoringSet};
    ///
    /// // No two neighbors on a ring are both excited.
    /// let ring = Colorings::new(ColoringSet::new(20, 2)?, Group::cyclic(20)?)?;
    /// assert_eq!(ring.forbid([(0, 1), (1, 1)])?.count()?, 766);
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfRange`] for a site or a color, [`Error::Unsupported`] for a pattern that is empty or
    /// gives a site two colors, [`Error::TooLarge`] from 2^21 images, or [`Error::MemoryLimit`].
    pub fn forbid(mut self, pattern: impl IntoIterator<Item = (usize, usize)>) -> Result<Self> {
        let cell = |(site, color): (usize, usize)| {
            below("a site of the pattern", site, self.set.sites())?;
            below("a color of the pattern", color, self.set.colors())
                .map(|()| (site as u16, color as u16))
        };
        let cells = collect_at_most("the length of a pattern", pattern, MAX_SITES)?;
        let mut cells = cells.into_iter().map(cell).collect::<Result<Vec<Cell>>>()?;
        cells.sort_unstable();
        cells.dedup();
        if cells.is_empty() || cells.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::unsupported(
                "a pattern needs at least one site, and one color for each of its sites",
            ));
        }
        Arc::make_mut(self.rules.get_or_insert_default()).patterns.extend(
            vec![cells],
            &self.set,
            &self.group,
        )?;
        Ok(self)
    }

    /// Adds a test that sees the colors of the first sites, and returns false if no completion will do.
    ///
    /// A coloring is kept if each of its prefixes passes, from the first site to the whole. The test
    /// sees a prefix only after all shorter ones have passed, so it need only look at what the last
    /// site changes. The sooner it refuses, the less work is done.
    ///
    /// What is kept must be the same for all members of a class. A run checks some classes, and ends with
    /// [`Error::NotInvariant`] on proof that it is not; the testing kit checks far more.
    ///
    /// ```
    /// use multisieve::{Colorings, Group, SieveExt, sets::ColoringSet};
    ///
    /// // Paths of five sites in three colors, on which neighbors differ, up to reversal.
    /// let paths = Colorings::new(ColoringSet::new(5, 3)?, Group::reflections(&[5])?)?;
    /// assert_eq!(paths.with_prefix_test(|colors| !matches!(colors, [.., a, b] if a == b)).count()?, 30);
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    #[must_use]
    pub fn with_prefix_test(
        mut self,
        test: impl Fn(&[u16]) -> bool + Send + Sync + 'static,
    ) -> Self {
        Arc::make_mut(self.rules.get_or_insert_default())
            .tests
            .push(Arc::new(AssertUnwindSafe(Box::new(test))));
        self
    }

    /// The same constraints, on a set and a group that replace those of `earlier`.
    pub(crate) fn with_rules_of(mut self, earlier: &Self) -> Result<Self> {
        if let Some(rules) = &earlier.rules {
            let mut patterns = Patterns::default();
            patterns.extend(
                rules.patterns.all.iter().cloned().collect(),
                &self.set,
                &self.group,
            )?;
            self.rules = Some(Arc::new(Rules { patterns, tests: rules.tests.clone() }));
        }
        Ok(self)
    }

    /// The shortest prefix of `coloring` that a pattern or a test refuses.
    #[cfg(feature = "proptest")]
    pub(crate) fn refused_prefix(&self, coloring: &Coloring) -> Option<Vec<u16>> {
        let (rules, colors) = (self.rules.as_ref()?, coloring.digits());
        (1..=colors.len())
            .map(|length| &colors[..length])
            .find(|prefix| !rules.admit_last(prefix))
            .map(<[u16]>::to_vec)
    }

    pub(crate) fn passes_rules(&self, coloring: &Coloring) -> bool {
        self.rules.as_ref().is_none_or(|rules| coloring.with_digits(|colors| rules.admit(colors)))
    }

    /// Fails if a generator takes `accepted` to a coloring that the rules refuse.
    pub(crate) fn check_images(&self, accepted: &Coloring) -> Result<()> {
        let mut images =
            self.group.generators().iter().filter_map(|generator| generator.apply(accepted).ok());
        images
            .find(|image| !self.passes_rules(image))
            .map_or(Ok(()), |refused| Err(Error::not_invariant(accepted, &refused)))
    }

    /// A run meets only least members, so it would never notice a test that refuses those alone.
    pub(crate) fn check_some_classes(&self) -> Result<()> {
        let mut random = Random::new(0);
        (0..16)
            .filter_map(|_| self.draw(&mut random))
            .try_for_each(|accepted| self.check_images(&accepted))
    }
}

impl Filter<ColoringSet> for Colorings {
    fn keeps(&self, coloring: &Coloring) -> bool {
        self.passes_rules(coloring)
            && self.narrowing_sector().is_none_or(|sector| self.is_in(sector, coloring) == Ok(true))
    }

    /// A short search with the colors in a random order.
    fn draw(&self, random: &mut Random) -> Option<Coloring> {
        (self.set.size().bits() > 0).then_some(())?;
        let (mut prefix, mut untried) =
            (Prefix::new(&self.set, self.rules.as_deref()), Vec::<Vec<u16>>::new());
        for _ in 0..8 * self.set.sites() + 256 {
            if prefix.len() == self.set.sites() {
                return Some(Coloring::pack(self.set.packing, &prefix.colors));
            }
            if untried.len() == prefix.len() {
                untried.push(
                    std::iter::successors(prefix.next_color(0), |&color| {
                        prefix.next_color(color + 1)
                    })
                    .collect(),
                );
            }
            let colors = untried.last_mut()?;
            if colors.is_empty() {
                untried.pop();
                prefix.pop()?;
            } else if !prefix.push(colors.swap_remove(random.index(colors.len()))) {
                prefix.pop();
            }
        }
        None
    }
}
