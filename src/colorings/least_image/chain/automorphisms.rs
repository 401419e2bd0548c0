//! What a search does with the symmetries of the coloring that it finds.
//!
//! One that keeps every choice of the current path takes the ties of its node to each other, and those lead
//! to the same images. So only the first tie of each orbit is followed.

use super::state::{Automorphisms, GIVEN, LEAST, Search};
use crate::base::error::Result;
use crate::groups::permutation::Permutation;
use crate::groups::symmetry::Symmetry;

/// A search whose images had more sites than this in all is worth pruning with products of automorphisms too.
const LONG: usize = 1 << 16;

impl Automorphisms {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.steps.clear();
        self.ends.clear();
        if !self.on_sites.is_empty() {
            self.on_sites.clear();
            self.products.clear();
        }
    }
}

impl Search {
    /// A symmetry that takes the last coloring asked about to the least.
    pub(crate) fn symmetry(&self) -> Symmetry {
        self.symmetry_of(self.best_steps())
    }

    /// Generators of the stabilizer of `colors`.
    pub(crate) fn stabilizer(&mut self, colors: &[u16]) -> Result<Vec<Symmetry>> {
        self.generators = Some(Vec::new());
        let least = self.least(colors).map(<[u16]>::to_vec);
        let mut generators = self.generators.take().unwrap_or_default();
        let (least, there, points) = (least?, self.symmetry(), self.chain.layout.points);
        let back = there.inverse();
        for stage in &self.stages[..self.length - 1] {
            let form = &least[self.chain.levels[stage.level as usize].block.clone()];
            let left_out = self.chain.left_out(stage.level, stage.link, form)?;
            generators.extend(
                left_out
                    .iter()
                    .map(|element| there.followed_by(&points.decode(element)).followed_by(&back)),
            );
        }
        Ok(generators)
    }

    /// Whether generators of the stabilizer of `colors` all `pass`. It is quickest for a least coloring.
    pub(crate) fn stabilizer_satisfies(
        &mut self,
        colors: &[u16],
        passes: &dyn Fn(&[u32]) -> bool,
    ) -> Result<bool> {
        let layout = self.chain.layout;
        if layout.recolors || !self.ask(colors, GIVEN)? {
            return Ok(self
                .stabilizer(colors)?
                .iter()
                .all(|generator| passes(&layout.points.encode(generator))));
        }
        self.work_out_automorphisms();
        let mut all_pass = self.automorphisms.on_sites.iter().all(|element| passes(element));
        for stage in &self.stages[..self.length - 1] {
            let form = &colors[self.chain.levels[stage.level as usize].block.clone()];
            all_pass = all_pass
                && self
                    .chain
                    .left_out(stage.level, stage.link, form)?
                    .iter()
                    .all(|element| passes(element));
        }
        Ok(all_pass)
    }

    /// Keeps the current path, which ties with the best. It is worked out only when that is needed, unless its
    /// steps or the best path may change.
    #[inline(always)]
    pub(super) fn note_automorphism(&mut self, depth: usize) {
        let all = &mut self.automorphisms;
        // In a test, the path is the identity up to where it parts.
        let start = if self.best == LEAST { 0 } else { self.parting };
        for stage in &self.stages[start..depth] {
            all.steps.extend(stage.steps);
        }
        all.ends.push(all.steps.len());
        if self.best == LEAST || self.chain.has_spare_steps() {
            self.work_out_automorphisms();
        }
    }

    #[inline(never)]
    fn work_out_automorphisms(&mut self) {
        let (mut steps, mut ends) = (
            std::mem::take(&mut self.automorphisms.steps),
            std::mem::take(&mut self.automorphisms.ends),
        );
        let best = self.sources(self.best_steps());
        let mut start = 0;
        for end in ends.drain(..) {
            let path = steps[start..end].iter().copied();
            let mut automorphism = vec![0; best.len()];
            for (&from, to) in best.iter().zip(self.sources(path.clone())) {
                automorphism[usize::from(from)] = to.into();
            }
            self.automorphisms.on_sites.push(automorphism);
            if self.generators.is_some() {
                let generator = self.symmetry_of(path).followed_by(&self.symmetry().inverse());
                self.generators.get_or_insert_default().push(generator);
            }
            self.work += (end - start + 2) * best.len();
            start = end;
        }
        steps.clear();
        (self.automorphisms.steps, self.automorphisms.ends) = (steps, ends);
        self.automorphisms.products.clear();
    }

    /// Passes over the next tie of the node at `depth`, if an automorphism takes it to an earlier one.
    #[inline(never)]
    pub(super) fn skips_tie(&mut self, depth: usize) -> bool {
        let stage = self.stages[depth];
        if stage.next == stage.first || self.chain.levels[stage.level as usize].is_plain() {
            return false;
        }
        if !self.automorphisms.ends.is_empty() {
            self.work_out_automorphisms();
        }
        if (stage.applied as usize) < self.automorphisms.on_sites.len() {
            self.join_ties(depth);
            self.stages[depth].applied = self.automorphisms.on_sites.len() as u32;
        }
        let like = self.first_like(stage.next as usize);
        if like == stage.next as usize {
            return false;
        }
        self.stages[depth].next += 1;
        self.stages[depth].fixing += u32::from(self.ties[like].reached == self.records);
        true
    }

    /// Joins the ties of the node at `depth` that the new automorphisms take to each other.
    fn join_ties(&mut self, depth: usize) {
        let (layout, node) = (self.chain.layout, self.stages[depth]);
        let first = node.first as usize;
        let sources = Permutation {
            images: self.sources(self.stages[..depth].iter().flat_map(|node| node.steps)),
        };
        let places = sources.inverse();
        let level_at = |depth: usize| &self.chain.levels[self.stages[depth].level as usize];
        let (level, earlier) =
            (level_at(depth), (0..depth).map(|depth| level_at(depth).block.clone()));

        // On the best path, the automorphisms that were found are all that there are.
        let all = &mut self.automorphisms;
        let products = if self.followed * layout.sites > LONG && self.parting < depth {
            let chosen = earlier
                .clone()
                .map(|block| sources.images[block].iter().map(|&site| site.into()).collect());
            all.products.keeping(&all.on_sites, chosen, &mut self.work)
        } else {
            Vec::new()
        };

        let ties = &self.ties[first..node.end as usize];
        let mut pairs = Vec::new();
        for automorphism in all.on_sites[node.applied as usize..].iter().chain(&products) {
            let moved = |site: usize| {
                places.images[automorphism[usize::from(sources.images[site])] as usize]
            };
            self.work += level.block.start;
            if !earlier
                .clone()
                .all(|block| block.clone().all(|site| block.contains(&moved(site).into())))
            {
                continue;
            }
            self.work += ties.len() * (32 + 4 * level.block.len());
            for (index, tie) in ties.iter().enumerate() {
                let source =
                    |site| self.chain.steps.source(layout, level.steps.start + tie.coset, site);
                let sites = level.block.clone().map(source).map(moved);
                let coset = level.shape.cosets.number(sites, &mut self.set_of_sites);
                let other =
                    coset.and_then(|coset| ties.binary_search_by_key(&coset, |tie| tie.coset).ok());
                pairs.extend(
                    other
                        .filter(|&other| other != index)
                        .map(|other| [first + index, first + other]),
                );
            }
        }
        for pair in pairs {
            let [a, b] = pair.map(|index| self.first_like(index));
            self.ties[a.max(b)].like = a.min(b) as u32;
        }
    }

    fn first_like(&self, mut index: usize) -> usize {
        while self.ties[index].like as usize != index {
            index = self.ties[index].like as usize;
        }
        index
    }

    fn best_steps(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.stages[..self.length].iter().flat_map(|stage| stage.best_steps)
    }

    /// For each site, the one whose color these steps bring there.
    fn sources(&self, steps: impl DoubleEndedIterator<Item = u32>) -> Vec<u16> {
        let layout = self.chain.layout;
        let mut sources = Vec::from_iter(0..layout.sites as u16);
        steps
            .rev()
            .filter(|&step| step != 0)
            .for_each(|step| self.chain.steps.trace_back(layout, step, &mut sources));
        sources
    }

    fn symmetry_of(&self, steps: impl Iterator<Item = u32>) -> Symmetry {
        let (layout, all) = (self.chain.layout, &self.chain.steps);
        let steps = steps.filter(|&step| step != 0);
        steps.fold(all.symmetry(layout, 0), |so_far, step| {
            so_far.followed_by(&all.symmetry(layout, step))
        })
    }
}
