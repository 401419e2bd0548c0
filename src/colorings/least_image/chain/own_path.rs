//! Following a coloring down the chain as its sites are colored, and testing its prefixes.
//!
//! Put on each open site the greatest color that is left there. Every completion is at most that, site by
//! site, and so is its image. So if an image of the filled coloring is smaller within the prefix, no completion
//! is least (Read, *Every one a winner*, 1978). Where symmetries change colors, none is greatest, and an open
//! site gets a mark that is greater than all.

use fearless_simd::Level as Backend;

use super::forms::Forms;
use super::levels::Levels;
use super::search::SHORT;
use super::state::{GIVEN, Search};
use crate::base::error::Result;

/// Where a prefix stands.
#[derive(Clone, Copy, Debug, Default)]
struct Position {
    /// The level of its last site.
    level: u32,
    /// The code of its part of that block, and if that is tabulated the number of codes of the rest.
    code: u64,
    rest: u16,
    /// The first of its levels that has a coset to try.
    first_choice: Option<u32>,
}

#[derive(Debug)]
pub(crate) struct OwnPath {
    pub(crate) search: Search,
    /// The position of the empty prefix, and of each longer one.
    positions: Vec<Position>,
}

impl OwnPath {
    pub(crate) fn new(chain: Levels) -> Self {
        Self {
            positions: vec![Position::default(); chain.layout.sites + 1],
            search: Search::new(chain),
        }
    }

    /// The color that marks an open site, if the symmetries need one.
    pub(crate) fn open_mark(&self) -> Option<u16> {
        self.search.chain.layout.recolors.then_some(self.search.chain.layout.radix as u16)
    }

    #[inline(always)]
    pub(crate) fn colors(&self) -> u16 {
        self.search.chain.layout.radix as u16
    }

    /// The work so far on building levels.
    #[inline(always)]
    pub(crate) fn setup(&self) -> usize {
        self.search.chain.builder.work
    }

    /// Gives `site` its color, or its fill.
    #[inline(always)]
    pub(crate) fn set(&mut self, site: usize, color: u16) {
        self.search.rows.set(self.search.chain.layout, GIVEN, site, color);
    }

    /// Follows the prefix `colors`, which it has followed up to its last site, with one more `color`. Returns
    /// false if its block is then no least form, however it goes on.
    #[inline(always)]
    pub(crate) fn step(&mut self, colors: &[u16], color: u16) -> Result<bool> {
        let (site, chain) = (colors.len(), &mut self.search.chain);
        let mut position = self.positions[site];
        let level = &chain.levels[position.level as usize];
        if site == level.block.end {
            let link = match level.link_of.get(position.code) {
                Some(link) => link,
                None => chain.link(position.level, &colors[level.block.clone()])?,
            };
            position.level = chain.links[link as usize].0;
        }

        let (level, radix) = (&chain.levels[position.level as usize], chain.layout.radix as u16);
        let place = site - level.block.start;
        if place == 0 {
            position.first_choice =
                position.first_choice.or((level.steps.len() > 1).then_some(position.level));
            position.code = 0;
        }
        position.code = position.code.wrapping_mul(radix.into()).wrapping_add(color.into());
        let can_be_least = match &level.shape.forms {
            Forms::Tabulated(table) => {
                let rest = if place == 0 { table.least.len() as u16 } else { position.rest };
                position.rest = if radix == 2 { rest / 2 } else { rest / radix };
                let first = position.code as u16 * position.rest;
                table.next_least[usize::from(first)] < first + position.rest
            }
            Forms::Sorted(sorted) => colors
                .get(level.block.start + sorted.previous[place])
                .is_none_or(|&before| before <= color),
            Forms::Plain => true,
        };
        self.positions[site + 1] = position;
        Ok(can_be_least)
    }

    /// Whether to test only at the ends of blocks. Where symmetries change colors, each site gives something new to test.
    /// That pays as long as the tests are short.
    #[inline(always)]
    pub(crate) fn is_sparing(&self) -> bool {
        self.search.chain.layout.recolors && self.search.followed >= SHORT
    }

    /// How many of the first `length` sites a test can compare. It is 0 if there is nothing to test.
    #[inline(always)]
    pub(crate) fn comparable(&self, length: usize) -> usize {
        let position = &self.positions[length];
        let level = &self.search.chain.levels[position.level as usize];
        match position.first_choice {
            None => 0,
            Some(_) if length == level.block.end => length,
            Some(_) if level.shape.is_monotone && !self.is_sparing() => length,
            Some(first) if first == position.level => 0,
            Some(_) => level.block.start,
        }
    }

    /// Sets up a test of the first `limit` sites, which [`comparable`](Self::comparable) gave. One that is to give a class
    /// size must start `from_the_top`.
    #[inline(always)]
    pub(crate) fn begin_test(&mut self, limit: usize, from_the_top: bool) {
        let first = self.positions[limit].first_choice.filter(|_| !from_the_top);
        self.search.begin(GIVEN, first.unwrap_or(0), limit);
    }

    /// Goes on for about so much `work`, and takes that off. Tells whether the prefix may be least, once that is known.
    #[inline(always)]
    pub(crate) fn resume_test(
        &mut self,
        backend: Backend,
        work: &mut usize,
        allowed: usize,
    ) -> Result<Option<bool>> {
        let before = self.search.work;
        let outcome = self.search.resume(backend, self.search.spent() + allowed);
        *work += self.search.work - before;
        outcome
    }
}
