//! What a search learns when two ways tie to the end.

use super::{Flow, Level, Path, Search};
use crate::colorings::least_image::chain::forms::{Forms, UNKNOWN};
use crate::groups::permutation::Permutation;
use crate::groups::symmetry::Symmetry;

/// A search of more steps than this is worth pruning with care.
const LONG: usize = 1 << 16;

impl Search {
    /// The path has tied with the least coloring to the end.
    pub(super) fn arrive(&mut self) -> Flow {
        self.arrivals += 1;
        if !std::mem::replace(&mut self.is_reached, true) {
            self.records += 1;
            self.best_path.ways.clone_from(&self.path.ways);
            self.best_path.sortings.clone_from(&self.path.sortings);
            self.levels.resize(self.path.ways.len(), Level { rung: 0, edge: UNKNOWN, fixing: 1 });
            return Flow::Done;
        }
        let mut automorphism = vec![0; self.least.len()];
        for (from, to) in self.sources(&self.best_path).into_iter().zip(self.sources(&self.path)) {
            automorphism[usize::from(from)] = to.into();
        }
        self.automorphisms.push(automorphism);
        self.work += 2 * self.path.ways.len() * self.least.len();
        if self.generators.is_some() {
            let generator = self.symmetry_of(&self.path).followed_by(&self.symmetry().inverse());
            self.generators.iter_mut().for_each(|generators| generators.push(generator.clone()));
        }
        Flow::BackTo(
            self.path.ways.iter().zip(&self.best_path.ways).take_while(|(a, b)| a == b).count(),
        )
    }

    /// Joins the ties from `first` on that the automorphisms from `known` on take to each other.
    pub(super) fn link_ties(&mut self, at: u32, first: usize, known: usize) {
        let (layout, rungs) = (self.ladder.layout, &self.ladder.rungs);
        let sources = Permutation { images: self.sources(&self.path) };
        let (places, rung, mut links) = (sources.inverse(), &rungs[at as usize], Vec::new());
        let chosen = self.path.ways.iter().map(|way| {
            sources.images[rungs[way.rung as usize].block.clone()]
                .iter()
                .map(|&site| site.into())
                .collect()
        });
        // On the best path the automorphisms that were found are all that there are.
        let is_stuck = self.work > LONG && !self.best_path.ways.starts_with(&self.path.ways);
        let products =
            if is_stuck { self.automorphisms.keeping(chosen, &mut self.work) } else { Vec::new() };
        for automorphism in self.automorphisms.found[known..].iter().chain(&products) {
            let moved = |site: usize| {
                places.images[automorphism[usize::from(sources.images[site])] as usize]
            };
            let mut blocks = self.path.ways.iter().map(|way| &rungs[way.rung as usize].block);
            self.work += layout.sites;
            // It serves only if it keeps every choice that the path has made.
            if !blocks.all(|block| block.clone().all(|site| block.contains(&moved(site).into()))) {
                continue;
            }
            let ties = &self.ties[first..];
            self.work += ties.len() * (32 + 4 * rung.block.len());
            for (index, tie) in ties.iter().enumerate() {
                self.block.clear();
                self.block.extend(
                    layout.step(&rung.turns, tie.turn as usize)[rung.block.clone()]
                        .iter()
                        .map(|&site| moved(site.into())),
                );
                self.block.sort_unstable();
                let other = rung
                    .sets
                    .numbers
                    .get(&self.block)
                    .and_then(|turn| ties.binary_search_by_key(turn, |tie| tie.turn).ok());
                links.extend(
                    other
                        .filter(|&other| other != index)
                        .map(|other| [first + index, first + other]),
                );
            }
        }
        for link in links {
            let [a, b] = link.map(|index| self.first_like(index));
            self.ties[a.max(b)].like = a.min(b) as u32;
        }
    }

    pub(super) fn first_like(&self, mut index: usize) -> usize {
        while self.ties[index].like as usize != index {
            index = self.ties[index].like as usize;
        }
        index
    }

    fn steps<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = &'a [u16]> {
        let layout = self.ladder.layout;
        path.ways.iter().flat_map(move |way| {
            let rung = &self.ladder.rungs[way.rung as usize];
            let lowering = match rung.forms {
                Forms::Tabulated(_) => Some(layout.step(&rung.lowerings, way.lowering as usize)),
                Forms::Sorted(_) => Some(layout.step(&path.sortings, way.lowering as usize)),
                Forms::Plain(_) => None,
            };
            [layout.step(&rung.turns, way.turn as usize)].into_iter().chain(lowering)
        })
    }

    /// For each site, the one whose color `path` brings there.
    fn sources(&self, path: &Path) -> Vec<u16> {
        let mut sources = Vec::from_iter(0..self.least.len() as u16);
        for step in Vec::from_iter(self.steps(path)).into_iter().rev() {
            sources.iter_mut().for_each(|site| *site = step[usize::from(*site)]);
        }
        sources
    }

    pub(super) fn symmetry_of(&self, path: &Path) -> Symmetry {
        let identity = Permutation::from_fn(self.least.len(), |site| site).into();
        self.steps(path).fold(identity, |all: Symmetry, step| {
            all.followed_by(&self.ladder.layout.symmetry(step))
        })
    }
}
