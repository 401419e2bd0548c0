//! Choosing the block of a rung, and the turns that bring other sites onto it.
//!
//! A search tries every turn, so a good block has a small orbit for its length. Rows, vertices and faces
//! fall out of that rule by themselves.

use std::ops::Range;

use super::forms::MAX_CODES;
use super::steps::Layout;
use crate::base::mix::{FastMap, scramble};
use crate::groups::chain::Chain;
use crate::groups::points::{Images, follow_by, identity};

/// The blocks from `start` that are worth having, the best first. The last one fits a table, and
/// those before it serve only if they can be sorted.
pub(super) fn choices(layout: Layout, group: &Chain, start: usize) -> Vec<Range<usize>> {
    let on_sites = |element: &Images| {
        Vec::from_iter((0..layout.sites).map(|site| layout.points.site(element, site)))
    };
    let generators = Vec::from_iter(group.generators().map(on_sites));
    let size = |length: usize, most: usize| orbit_size(&generators, start..start + length, most);
    let (left, single) = (layout.sites - start, size(1, usize::MAX).unwrap_or(1));
    let tabulated = left.min(MAX_CODES.ilog(layout.radix) as usize);
    let cost = |orbit: usize, length: usize| (1.0 + orbit as f64).ln() / length as f64;
    let best_of = |lengths: Range<usize>, most: usize, mut least: f64| {
        let mut better = Vec::new();
        for length in lengths.rev() {
            let most = most.min(((least * length as f64).exp() - 1.0) as usize);
            if let Some(orbit) = size(length, most).filter(|&orbit| cost(orbit, length) < least) {
                least = cost(orbit, length);
                better.insert(0, start..start + length);
            }
        }
        (better, least)
    };
    let (short, least) = best_of(2..tabulated + 1, 8 * single, cost(single, 1));
    // Sorting is slower than a table, and pays only where the table would cut a row.
    let (mut blocks, mut end) = (Vec::new(), left + 1);
    while least > 0.35
        && let (mut long, _) = best_of(tabulated + 1..end, single, least / 2.0)
        && !long.is_empty()
    {
        end = long[0].len();
        blocks.append(&mut long);
    }
    blocks.push(short.first().cloned().unwrap_or(start..start + 1));
    blocks
}

/// The size of the orbit of a set of sites, unless it is above `most`. Sets are told apart by a hash,
/// since a mistake would only cost time.
fn orbit_size(generators: &[Vec<u16>], block: Range<usize>, most: usize) -> Option<usize> {
    let hash = |sites: &mut dyn Iterator<Item = u16>| {
        sites.fold(0u64, |sum, site| sum.wrapping_add(scramble(site.into())))
    };
    let (length, mut sets) = (block.len(), Vec::from_iter(block.map(|site| site as u16)));
    let (mut seen, mut done) = (FastMap::from_iter([(hash(&mut sets.iter().copied()), ())]), 0);
    while done < sets.len() && seen.len() <= most {
        for generator in generators {
            let image =
                hash(&mut sets[done..][..length].iter().map(|&site| generator[usize::from(site)]));
            if seen.insert(image, ()).is_none() {
                (done..done + length).for_each(|at| sets.push(generator[usize::from(sets[at])]));
            }
        }
        done += length;
    }
    (seen.len() <= most).then_some(seen.len())
}

/// The sets of sites in the orbit of a block.
#[derive(Debug, Default)]
pub(super) struct Sets {
    /// The number of each set, which is ascending. The block's own is 0.
    pub(super) numbers: FastMap<Vec<u16>, u32>,
}

impl Sets {
    /// The orbit, and for each set an element that takes the block there.
    pub(super) fn new(layout: Layout, group: &Chain, block: &Range<usize>) -> (Self, Vec<Images>) {
        let mut elements = vec![identity(group.points)];
        let mut sets =
            Self { numbers: FastMap::from_iter([(image(layout, block, &[&elements[0]]), 0)]) };
        let mut done = 0;
        while done < elements.len() {
            for generator in group.generators() {
                sets.numbers
                    .entry(image(layout, block, &[&elements[done], generator]))
                    .or_insert_with(|| {
                        let mut element = elements[done].clone();
                        follow_by(&mut element, generator);
                        elements.push(element);
                        elements.len() as u32 - 1
                    });
            }
            done += 1;
        }
        (sets, elements)
    }
}

/// The set to which `elements`, one after the other, take `block`.
pub(super) fn image(layout: Layout, block: &Range<usize>, elements: &[&Images]) -> Vec<u16> {
    let moved = |site: usize| {
        elements.iter().fold(site as u16, |site, element| layout.points.site(element, site.into()))
    };
    let mut sites = Vec::from_iter(block.clone().map(moved));
    sites.sort_unstable();
    sites
}
