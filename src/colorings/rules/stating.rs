//! The calls that state rules.

use super::Rules;
use super::network::Network;
use super::prefix::Prefix;
use super::prefix_tests::{Fold, Testers};
use super::rule::Rule;
use crate::base::error::Limit;
use crate::base::error::{Error, Result, below, collect_at_most};
use crate::base::mix::Random;
use crate::base::sorting;
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::condition::Total;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::filter::Filter;
use std::sync::Arc;

/// What [`Colorings::require`] takes as a cell. No other crate can name it.
#[diagnostic::on_unimplemented(
    note = "a cell is `(site, color)` or `(site, color, weight)`: two `usize`s and an `i64`"
)]
pub trait IntoCell {
    fn into_cell(self) -> (usize, usize, i64);
}

impl IntoCell for (usize, usize) {
    fn into_cell(self) -> (usize, usize, i64) {
        (self.0, self.1, 1)
    }
}

impl IntoCell for (usize, usize, i64) {
    fn into_cell(self) -> Self {
        self
    }
}

/// Rules that prune the search. The classes that break them are left out of every run and table. The set,
/// and so each rank, stays as it was. There is no formula under them.
impl Colorings {
    /// Requires that `total` of these cells hold, here and in every image under the group. A cell is
    /// `(site, color)`, and holds if the site has that color. As `(site, color, weight)` it counts so many
    /// times. `total` is a value, a range such as `0..=3`, or a [residue](Total::residue).
    ///
    /// ```
    /// use multisieve::{Colorings, Group, SieveExt, sets::ColoringSet};
    ///
    /// // Cubic graphs on 10 vertices. The first 9 pairs are those of one vertex, and color 0 is an edge.
    /// let graphs = Colorings::new(ColoringSet::new(45, 2)?, Group::symmetric(10)?.on_subsets(2)?)?;
    /// assert_eq!(graphs.require((0..9).map(|pair| (pair, 0)), 3)?.count()?, 21);
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfRange`] for a site, a color or the modulus 0, [`Error::ReversedRange`],
    /// [`Error::TooLarge`] from 2^21 images or for a weight past 32 bits, or [`Error::MemoryLimit`].
    pub fn require(
        self,
        cells: impl IntoIterator<Item = impl IntoCell>,
        total: impl Into<Total>,
    ) -> Result<Self> {
        let cells = self.checked_cells(&mut cells.into_iter().map(IntoCell::into_cell))?;
        self.with_rule(Rule::new(cells, total.into())?)
    }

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
    pub fn forbid(self, pattern: impl IntoIterator<Item = (usize, usize)>) -> Result<Self> {
        let mut cells = self.checked_cells(&mut pattern.into_iter().map(IntoCell::into_cell))?;
        sorting::sort_by(&mut cells, Ord::cmp);
        cells.dedup();
        if cells.is_empty() || cells.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::unsupported(
                "a pattern needs at least one site, and one color for each of its sites",
            ));
        }
        let not_all = 0..=cells.len() as i64 - 1;
        self.with_rule(Rule::new(cells, not_all.into())?)
    }

    /// Adds a test that sees the colors of the first sites, and returns false if no completion will do.
    ///
    /// A coloring is kept if each of its prefixes passes, from the first site to the whole. The test
    /// sees a prefix only after all shorter ones have passed, so it need only look at what the last
    /// site changes. The sooner it refuses, the less work is done.
    ///
    /// It must not remember earlier calls, since the search goes back and threads share it. To carry
    /// something along the prefix, use [`with_prefix_state`](Self::with_prefix_state).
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
    pub fn with_prefix_test(self, test: impl Fn(&[u16]) -> bool + Send + Sync + 'static) -> Self {
        self.with_prefix_state((), move |(), colors| test(colors))
    }

    /// A [prefix test](Self::with_prefix_test) with a state. `step` gets a clone of the state that the prefix
    /// had without its last site, and brings it up to date. The empty prefix has the state `start`. A
    /// state is cloned at every site, so keep it small.
    ///
    /// ```
    /// use multisieve::{Colorings, Group, SieveExt, sets::ColoringSet};
    ///
    /// // Rings of six beads that use at most three of five colors.
    /// let rings = Colorings::new(ColoringSet::new(6, 5)?, Group::cyclic(6)?)?;
    /// let few = rings.with_prefix_state(0u8, |used, colors| {
    ///     *used |= 1 << colors[colors.len() - 1];
    ///     used.count_ones() <= 3
    /// });
    /// assert_eq!(few.count()?, 1035);
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    #[must_use]
    pub fn with_prefix_state<S: Clone + Send + Sync + 'static>(
        mut self,
        start: S,
        step: impl Fn(&mut S, &[u16]) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.rules_to_change().tests.push(Arc::new(Fold { start, step }));
        self
    }

    fn checked_cells(
        &self,
        cells: &mut dyn Iterator<Item = (usize, usize, i64)>,
    ) -> Result<Vec<(u16, u16, i64)>> {
        let checked = |(site, color, weight)| {
            below("a site of the rule", site, self.set.sites())?;
            below("a color of the rule", color, self.set.colors())?;
            Ok((site as u16, color as u16, weight))
        };
        let limit = Limit::new(1 << 20, "name each cell once, with a weight");
        collect_at_most("the number of cells of a rule", cells, limit)?
            .into_iter()
            .map(checked)
            .collect()
    }

    fn with_rule(mut self, rule: Rule) -> Result<Self> {
        let mut rules = std::mem::take(self.rules_to_change());
        rules.add(rule, &self.group)?;
        *self.rules_to_change() = rules;
        Ok(self)
    }

    fn rules_to_change(&mut self) -> &mut Rules {
        self.networks = Default::default();
        self.parts.take();
        Arc::make_mut(self.rules.get_or_insert_default())
    }

    /// The rules as a store needs them, with the set's own conditions or without.
    pub(crate) fn network(&self, has_conditions: bool) -> Result<&Network> {
        let known = &self.networks[usize::from(has_conditions)];
        if let Some(network) = known.get() {
            return Ok(network);
        }
        let images = self.rules.as_ref().map_or(&[][..], |rules| &rules.images);
        let network = Network::new(&self.set, images, has_conditions)?;
        Ok(known.get_or_init(|| Arc::new(network)))
    }

    /// The user's tests, and those that `network` implies.
    pub(crate) fn testers<'a>(&'a self, network: &'a Network) -> Testers<'a> {
        Testers::new(network.implied.iter().chain(self.rules.iter().flat_map(|rules| &rules.tests)))
    }

    /// The sites that a search has colored, under all the rules.
    pub(crate) fn prefix(&self) -> Result<Prefix<'_>> {
        let network = self.rules.as_ref().map(|_| self.network(false)).transpose()?;
        Prefix::new(&self.set, network.map(|network| (network, self.testers(network))))
    }

    /// The same rules, on a set and a group that replace those of `earlier`.
    pub(crate) fn with_rules_of(mut self, earlier: &Self) -> Result<Self> {
        let Some(rules) = &earlier.rules else { return Ok(self) };
        self.rules_to_change().tests.clone_from(&rules.tests);
        rules.images.iter().try_fold(self, |colorings, rule| colorings.with_rule(Rule::clone(rule)))
    }

    /// The shortest prefix of `coloring` that has a whole rule wrong, or that a test refuses.
    #[cfg(feature = "proptest")]
    pub(crate) fn refused_prefix(&self, coloring: &Coloring) -> Option<Vec<u16>> {
        let (rules, colors) = (self.rules.as_ref()?, coloring.digits());
        let broken = rules.images.iter().filter(|rule| !rule.holds(&colors));
        let end =
            broken.map(|rule| rule.cells.last().map_or(0, |cell| usize::from(cell.site) + 1)).min();
        let mut testers = Testers::new(&rules.tests);
        let refused = (1..=end.unwrap_or(colors.len()))
            .find(|&length| !testers.admit(&colors[..length], length - 1));
        refused.or(end).map(|length| colors[..length].to_vec())
    }

    pub(crate) fn passes_rules(&self, coloring: &Coloring) -> bool {
        self.rules.as_ref().is_none_or(|rules| coloring.with_digits(|colors| rules.admit(colors)))
    }

    /// Fails if a generator takes `accepted` to a coloring that the rules refuse.
    pub(crate) fn check_images(&self, accepted: &Coloring) -> Result<()> {
        // The other rules hold in every image.
        let Some(rules) = &self.rules else { return Ok(()) };
        let mut testers = Testers::new(&rules.tests);
        let mut images =
            self.group.generators().iter().filter_map(|generator| generator.apply(accepted).ok());
        images
            .find(|image| !image.with_digits(|colors| testers.admit(colors, 0)))
            .map_or(Ok(()), |refused| Err(Error::not_invariant(accepted, &refused)))
    }

    /// A run meets only least members, so it would never notice a test that refuses those alone.
    pub(crate) fn check_some_classes(&self) -> Result<()> {
        let mut random = Random::new(0);
        (0..64)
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
        let (mut prefix, mut untried) = (self.prefix().ok()?, Vec::<Vec<u16>>::new());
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
