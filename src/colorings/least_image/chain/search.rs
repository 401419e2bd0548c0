//! The search down the chain, for the least image of a coloring or for any smaller one.
//!
//! On each level only the cosets that give the least block are followed, depth first. Two paths that tie
//! to the end differ by an automorphism of the coloring. The search then goes back to where they parted,
//! since the rest would only mirror what it has seen (McKay, *Practical graph isomorphism*, 1981). The
//! automorphisms also generate the stabilizer, and so give the size of the class.
//!
//! A test starts with the coloring's own path, on which most colorings fail. It can pause after any node.

use std::cmp::Ordering;

use fearless_simd::{Level as Backend, Simd};

use super::levels::Levels;
use super::reading::Target;
use super::state::{GIVEN, IMAGES, LEAST, Search, Stage};
use super::steps::Layout;
use crate::base::error::{Error, Limit, Result};
use crate::base::rank_arithmetic::RankArithmetic;
use crate::base::simd::dispatch;

/// The most work for one coloring: some seconds. The problem is hard in general.
const MAX_WORK: Limit =
    Limit::new(1 << 32, "use a subgroup, or a tool for graph isomorphism such as nauty");
/// Until a search has followed so many images, applying automorphisms to the ties costs more than it saves.
pub(super) const SHORT: usize = 256;

impl Search {
    pub(crate) fn new(chain: Levels) -> Self {
        let mut search = Self {
            rows: Default::default(),
            best: GIVEN,
            limit: 0,
            stages: vec![Stage::default(); chain.layout.sites + 2],
            length: 0,
            depth: 0,
            ties: Vec::new(),
            parting: 0,
            records: 0,
            automorphisms: Default::default(),
            generators: None,
            followed: 0,
            work: 0,
            built: 0,
            block: Vec::new(),
            form: Vec::new(),
            scratch: Vec::new(),
            set_of_sites: Vec::new(),
            chain,
        };
        search.rows.make_room(search.chain.layout, IMAGES + 1);
        search
    }

    /// Forgets the levels if they have outgrown their room, and tells whether it did.
    #[inline]
    pub(crate) fn make_room(&mut self) -> Result<bool> {
        let was_full = self.chain.make_room()?;
        if was_full {
            self.stages.fill(Stage::default());
        }
        Ok(was_full)
    }

    /// The least coloring in the class of `colors`.
    pub(crate) fn least(&mut self, colors: &[u16]) -> Result<&[u16]> {
        let layout = self.chain.layout;
        self.ask(colors, LEAST)?;
        self.form.clear();
        self.form.extend((0..layout.sites).map(|site| self.rows.get(layout, LEAST, site)));
        Ok(&self.form)
    }

    /// A whole search for an image of `colors` that is smaller than the row `best`. Tells whether there is none.
    pub(super) fn ask(&mut self, colors: &[u16], best: usize) -> Result<bool> {
        let layout = self.chain.layout;
        self.make_room()?;
        colors
            .iter()
            .enumerate()
            .for_each(|(site, &color)| self.rows.set(layout, GIVEN, site, color));
        self.begin(best, 0, layout.sites);
        Ok(self.resume(Backend::new(), usize::MAX)? == Some(true))
    }

    /// The size of the class of the last coloring, if all of it was searched from the first level.
    pub(crate) fn class_size(&self) -> Result<u64> {
        let too_large = || {
            Error::unsupported(
                "the size of a class does not fit 64 bits: leave out the sizes, or divide the order of the \
                 group by that of `stabilizer_group`",
            )
        };
        // After each level this is the size of an orbit under its subgroup, and so never falls.
        let mut size = 1u64;
        for stage in self.stages[..self.length].iter().rev() {
            let level = &self.chain.levels[stage.level as usize];
            let orbit =
                match self.chain.links.get(stage.link as usize).filter(|_| !level.is_plain()) {
                    Some((_, link)) if link.orbit.bits() > 64 => return Err(too_large()),
                    Some((_, link)) => link.orbit.low_word(),
                    None => 1,
                };
            let images = (u128::from(size) * u128::from(orbit))
                .checked_mul(level.steps.len() as u128)
                .ok_or_else(too_large)?;
            size = if stage.fixing == 1 { images } else { images / u128::from(stage.fixing) }
                .try_into()
                .map_err(|_| too_large())?;
        }
        Ok(size)
    }

    /// Sets up a search from the level `first` on, for an image that is smaller than the row `best` before `limit`.
    #[inline]
    pub(super) fn begin(&mut self, best: usize, first: u32, limit: usize) {
        self.best = best;
        self.limit = limit;
        self.stages[0].level = first;
        self.depth = 0;
        self.records = 0;
        self.followed = 0;
        self.work = 0;
        self.built = self.chain.builder.work;
        self.automorphisms.clear();
    }

    /// The work of this search, with that on the levels that it has built.
    #[inline(always)]
    pub(super) fn spent(&self) -> usize {
        self.work + self.chain.builder.work - self.built
    }

    /// Searches until its work passes `pause`. Tells whether the row to beat is least, once that is known.
    #[inline(never)]
    pub(super) fn resume(&mut self, backend: Backend, pause: usize) -> Result<Option<bool>> {
        let pause = pause.min(MAX_WORK.most);
        let outcome = dispatch!(wide backend, simd => match self.chain.layout.is_word_of_bits() {
            true => self.run(simd, self.chain.layout.as_word_of_bits(), pause),
            false => self.run(simd, self.chain.layout, pause),
        })?;
        if outcome.is_none() && self.spent() > MAX_WORK.most {
            return Err(too_long());
        }
        Ok(outcome)
    }

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, layout: Layout, pause: usize) -> Result<Option<bool>> {
        let is_test = self.best != LEAST;
        // Each turn of this loop visits one node, in a row, and then finds the next.
        let mut visit = (self.records == 0)
            .then_some((GIVEN, if is_test { Target::Own } else { Target::Unset }));
        let mut depth = self.depth;
        loop {
            let mut is_best = false;
            if let Some((row, target)) = visit.take() {
                let first = if depth == 0 { 0 } else { self.stages[depth - 1].end as usize };
                is_best = self.read(simd, layout, [depth, row, first], target);
                if is_best && is_test {
                    return Ok(Some(false));
                }
                depth += 1;
                if target == Target::Own {
                    self.follow_identity(depth - 1);
                    visit = self.lengthen_best(depth - 1)?.then_some((GIVEN, Target::Own));
                    continue;
                }
            }

            // Back to the deepest node that has a tie left.
            while depth > 0 && self.stages[depth - 1].next == self.stages[depth - 1].end {
                depth -= 1;
            }
            let Some(at) = depth.checked_sub(1) else { return Ok(Some(true)) };
            if self.followed >= SHORT && !is_best {
                if self.spent() > pause {
                    self.depth = depth;
                    return Ok(None);
                }
                if self.skips_tie(at) {
                    continue;
                }
            }

            self.parting = self.parting.min(at);
            let end = self.follow(simd, layout, at)?;
            if is_best {
                visit = self.lengthen_best(at)?.then_some((IMAGES + at, Target::Unset));
                continue;
            }
            match self.rows.compare(simd, layout, [IMAGES + at, self.best], end..self.limit) {
                Ordering::Equal => depth = self.arrive(depth),
                Ordering::Less if is_test => return Ok(Some(false)),
                _ => visit = Some((IMAGES + at, Target::Known)),
            }
        }
    }

    /// The coloring's own path takes the identity on each level, and so needs no image.
    #[inline(always)]
    fn follow_identity(&mut self, depth: usize) {
        let stage = &mut self.stages[depth];
        self.ties[stage.first as usize].reached = 1;
        stage.next += 1;
        stage.fixing = 1;
        stage.steps = [0; 2];
        stage.best_steps = [0; 2];
    }

    /// The node at `depth` has given the best path its block. Tells whether that path has a further level.
    #[inline(always)]
    fn lengthen_best(&mut self, depth: usize) -> Result<bool> {
        let layout = &self.chain.layout;
        let Stage { level: number, low, .. } = self.stages[depth];
        let level = &self.chain.levels[number as usize];
        // Only a whole coloring needs the level that has no sites left.
        if level.is_plain() || level.block.end >= self.limit && self.limit < layout.sites {
            self.length = depth + 1;
            self.records += 1;
            self.parting = usize::MAX;
            self.work += 32 * self.length;
            if self.best == LEAST {
                self.take_path_as_best();
            }
            return Ok(false);
        }
        // Most tests begin as the last one did. The processor can then go ahead, and need not wait for the look-ups.
        if self.stages[depth].linked == Some((number, low)) {
            return Ok(true);
        }
        let known = level.link_of.get(low);
        let link = match known {
            Some(link) => link,
            None => self.new_link(number)?,
        };
        self.stages[depth].linked = known.map(|_| (number, low));
        self.rows.make_room(self.chain.layout, IMAGES + depth + 2);
        self.stages[depth].link = link;
        self.stages[depth + 1].level = self.chain.links[link as usize].0;
        Ok(true)
    }

    fn take_path_as_best(&mut self) {
        for stage in &mut self.stages[..self.length] {
            stage.fixing = 1;
            stage.best_steps = stage.steps;
            self.ties[stage.next as usize - 1].reached = self.records;
        }
    }

    #[cold]
    fn new_link(&mut self, level: u32) -> Result<u32> {
        self.read_block(self.best, 0, level as usize);
        if self.spent() > MAX_WORK.most {
            return Err(too_long());
        }
        self.chain.link(level, &self.block)
    }

    /// Takes the next tie of the node at `depth`, makes its image, and returns the end of the block.
    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S, layout: Layout, depth: usize) -> Result<usize> {
        let Stage { level, row, next, .. } = self.stages[depth];
        let (level, tie) = (&self.chain.levels[level as usize], self.ties[next as usize]);
        let (coset, end) = (level.steps.start + tie.coset, level.block.end);
        self.followed += 1;
        self.work += 32
            + if layout.lines == 0 {
                layout.sites - end + level.steps.len() * level.block.len()
            } else {
                0
            };
        let minimizer = match level.minimizers.get(tie.code) {
            Some(step) => step,
            None => self.new_minimizer(depth, coset)?,
        };
        let stage = &mut self.stages[depth];
        stage.next += 1;
        stage.steps = [coset, minimizer];
        self.rows.apply(
            simd,
            layout,
            [row as usize, IMAGES + depth],
            &self.chain.steps,
            [coset, minimizer],
            end,
        );
        Ok(end)
    }

    #[cold]
    fn new_minimizer(&mut self, depth: usize, coset: u32) -> Result<u32> {
        let Stage { level, row, best_steps: [_, in_use], .. } = self.stages[depth];
        self.read_block(row as usize, coset, level as usize);
        self.chain.new_minimizer(level, &self.block, depth, in_use)
    }

    /// The path of this `depth` has tied with the best one to the end. Returns the depth to go back to.
    #[inline(always)]
    fn arrive(&mut self, depth: usize) -> usize {
        self.note_automorphism(depth);
        let stage = &mut self.stages[self.parting];
        self.ties[stage.next as usize - 1].reached = self.records;
        stage.fixing += 1;
        self.parting + 1
    }
}

fn too_long() -> Error {
    Error::too_large("the number of steps to find the least coloring of one class", MAX_WORK)
}
