//! The search down the chain, for the least image of a coloring or for any smaller one.
//!
//! On each level only the cosets that give the least block are followed, depth first. Two paths that tie
//! to the end differ by an automorphism of the coloring. The search then goes back to where they parted,
//! since the rest would only mirror what it has seen (McKay, *Practical graph isomorphism*, 1981). The
//! automorphisms also generate the stabilizer, and so give the size of the class.
//!
//! A test starts with the coloring's own path, on which most colorings fail. It can pause after any node.

use std::cmp::Ordering;

use fearless_simd::{Level as Backend, Simd, dispatch};

use super::levels::Levels;
use super::reading::Target;
use super::state::{GIVEN, IMAGES, LEAST, Node, Search, Stage};
use crate::base::error::{Error, Limit, Result};
use crate::base::rank_arithmetic::RankArithmetic;

/// The most work for one coloring: some seconds. The problem is hard in general.
const MAX_WORK: Limit =
    Limit::new(1 << 32, "use a subgroup, or a tool for graph isomorphism such as nauty");
/// Until a search has followed so many images, applying automorphisms to the ties costs more than it saves.
const SHORT: usize = 64;

impl Search {
    pub(crate) fn new(chain: Levels) -> Self {
        let mut search = Self {
            rows: Default::default(),
            best: GIVEN,
            limit: 0,
            stages: Vec::new(),
            nodes: Vec::new(),
            ties: Vec::new(),
            parting: 0,
            records: 0,
            automorphisms: Default::default(),
            generators: None,
            followed: 0,
            work: 0,
            codes: Vec::new(),
            block: Vec::new(),
            form: Vec::new(),
            scratch: Vec::new(),
            chain,
        };
        search.rows.make_room(search.chain.layout, IMAGES);
        search
    }

    /// The least coloring in the class of `colors`.
    pub(crate) fn least(&mut self, colors: &[u16]) -> Result<&[u16]> {
        let layout = self.chain.layout;
        self.chain.make_room()?;
        colors
            .iter()
            .enumerate()
            .for_each(|(site, &color)| self.rows.set(layout, GIVEN, site, color));
        self.begin(LEAST, 0, layout.sites);
        self.resume(Backend::new(), usize::MAX)?;
        self.form.clear();
        self.form.extend((0..layout.sites).map(|site| self.rows.get(layout, LEAST, site)));
        Ok(&self.form)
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
        for stage in self.stages.iter().rev() {
            let level = &self.chain.levels[stage.level as usize];
            let orbit =
                match self.chain.links.get(stage.link as usize).filter(|_| !level.is_plain()) {
                    Some(link) if link.orbit.bits() > 64 => return Err(too_large()),
                    Some(link) => link.orbit.low_word(),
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
        self.stages.clear();
        self.stages.push(Stage { level: first, ..Stage::default() });
        self.nodes.clear();
        self.ties.clear();
        self.records = 0;
        self.followed = 0;
        self.work = 0;
        self.automorphisms.clear();
    }

    /// Searches until its work passes `pause`. Tells whether the row to beat is least, once that is known.
    #[inline(never)]
    pub(super) fn resume(&mut self, backend: Backend, pause: usize) -> Result<Option<bool>> {
        let outcome = dispatch!(backend, simd => self.run(simd, pause.min(MAX_WORK.most)))?;
        self.work += std::mem::take(&mut self.chain.work);
        if outcome.is_none() && self.work > MAX_WORK.most {
            return Err(Error::too_large(
                "the number of steps to find the least coloring of one class",
                MAX_WORK,
            ));
        }
        Ok(outcome)
    }

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, pause: usize) -> Result<Option<bool>> {
        let layout = self.chain.layout;
        // Each turn of this loop visits one node, in a row, and then finds the next.
        let first_target = if self.best == LEAST { Target::Unset } else { Target::Own };
        let mut visit = (self.records == 0).then_some((GIVEN, first_target));
        loop {
            if let Some((row, target)) = visit.take() {
                let (depth, first) = (self.nodes.len(), self.ties.len());
                let is_smaller = self.read(simd, depth, row, target);
                if is_smaller && self.best != LEAST {
                    return Ok(Some(false));
                }
                if self.ties.len() > first {
                    self.nodes.push(Node {
                        row,
                        first,
                        next: first,
                        end: self.ties.len(),
                        steps: [0; 2],
                        applied: 0,
                    });
                }
                if is_smaller || target == Target::Own {
                    visit = self.lengthen_best(simd, depth)?;
                    continue;
                }
            }

            if self.work + self.chain.work > pause {
                return Ok(None);
            }
            let Some(depth) = self.choose_tie() else { return Ok(Some(true)) };
            self.parting = self.parting.min(depth);
            let end = self.follow(simd, depth)?;
            match self.rows.compare(
                simd,
                layout,
                [IMAGES + depth, self.best],
                end.min(self.limit)..self.limit,
            ) {
                Ordering::Equal => self.arrive(),
                Ordering::Less if self.best != LEAST => return Ok(Some(false)),
                _ => visit = Some((IMAGES + depth, Target::Known)),
            }
        }
    }

    /// The node at `depth` has given the best path its block. This follows its first tie, and returns the
    /// next node to visit, or `None` at the end of that path.
    #[inline(always)]
    fn lengthen_best<S: Simd>(&mut self, simd: S, depth: usize) -> Result<Option<(usize, Target)>> {
        self.nodes[depth].next += 1;
        self.stages.truncate(depth + 1);
        let stage = self.stages[depth];
        let next = if self.best == LEAST {
            self.follow(simd, depth)?;
            (IMAGES + depth, Target::Unset)
        } else {
            (GIVEN, Target::Own)
        };

        let level = &self.chain.levels[stage.level as usize];
        // Only a whole coloring needs the levels that have no sites left.
        let is_end = level.is_plain()
            || level.block.end >= self.limit && self.limit < self.chain.layout.sites;
        if is_end {
            self.records += 1;
            self.parting = usize::MAX;
            for (stage, node) in self.stages.iter_mut().zip(&self.nodes) {
                stage.fixing = 1;
                stage.steps = node.steps;
                self.ties[node.next - 1].reached = self.records;
            }
            return Ok(None);
        }
        let link = match level.link_of.get(stage.low) {
            Some(link) => link,
            None => self.new_link(stage.level)?,
        };
        self.stages[depth].link = link;
        self.stages.push(Stage { level: self.chain.links[link as usize].to, ..Stage::default() });
        Ok(Some(next))
    }

    #[cold]
    fn new_link(&mut self, level: u32) -> Result<u32> {
        self.read_block(self.best, 0, level as usize);
        self.chain.link(level, &self.block)
    }

    /// Goes back to the deepest node that has a tie worth following, takes that, and returns its depth.
    #[inline(always)]
    fn choose_tie(&mut self) -> Option<usize> {
        loop {
            let depth = self.nodes.len().checked_sub(1)?;
            let node = &mut self.nodes[depth];
            if node.next == node.end {
                self.ties.truncate(node.first);
                self.nodes.pop();
                continue;
            }
            node.next += 1;
            if self.followed < SHORT || !self.is_redundant(depth) {
                return Some(depth);
            }
        }
    }

    /// Makes the image for the tie that the node at `depth` has taken, and returns the end of its block.
    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S, depth: usize) -> Result<usize> {
        let (layout, node, at) = (self.chain.layout, self.nodes[depth], self.stages[depth].level);
        let (level, tie) = (&self.chain.levels[at as usize], self.ties[node.next - 1]);
        let (coset, end) = (level.steps.start + tie.coset, level.block.end);
        let minimizer = match level.minimizers.get(tie.code) {
            Some(step) => step,
            None => self.new_minimizer(depth, coset)?,
        };
        self.nodes[depth].steps = [coset, minimizer];
        self.rows.make_room(layout, IMAGES + depth + 1);
        self.rows.apply(
            simd,
            layout,
            [node.row, IMAGES + depth],
            &self.chain.steps,
            [coset, minimizer],
            end,
        );
        self.followed += 1;
        self.work += 16 + if layout.lines == 0 { layout.sites - end } else { 0 };
        Ok(end)
    }

    #[cold]
    fn new_minimizer(&mut self, depth: usize, coset: u32) -> Result<u32> {
        let Stage { level, steps: [_, in_use], .. } = self.stages[depth];
        self.read_block(self.nodes[depth].row, coset, level as usize);
        self.chain.new_minimizer(level, &self.block, depth, in_use)
    }

    /// The path has tied with the best one to the end.
    #[inline(always)]
    fn arrive(&mut self) {
        self.note_automorphism();
        let node = self.nodes[self.parting];
        self.nodes.truncate(self.parting + 1);
        self.ties.truncate(node.end);
        self.ties[node.next - 1].reached = self.records;
        self.stages[self.parting].fixing += 1;
    }
}
