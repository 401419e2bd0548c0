//! Choosing the block of a level, and finding its cosets.
//!
//! A search tries every coset, so a good block has a small orbit for its length. Rows, vertices and faces
//! fall out of that rule by themselves.

use std::ops::Range;

use super::forms::{FEW_CODES, MAX_CODES};
use super::steps::Layout;
use crate::base::bits;
use crate::base::mix::{FastMap, Random, scramble};
use crate::groups::chain::Chain;
use crate::groups::points::{Images, follow_by, identity};

/// Reading so many cosets costs about as much as following one. A block of bits is read at once, and any other site by site.
const BIT_READS_PER_TIE: f64 = 20.0;
const READS_PER_TIE: f64 = 5.0;

/// The blocks from `start` that are worth having, the best first. Each comes with the most codes
/// that a table for it may have; one with more serves only if it can be sorted. The last is a single site.
pub(super) fn choices(
    layout: Layout,
    group: &Chain,
    start: usize,
    random: &mut Random,
) -> Vec<(Range<usize>, usize)> {
    let orbits = orbit_sizes(layout, group, start, random);
    let tabulated = orbits.len().min(FEW_CODES.ilog(layout.radix) as usize);
    let reads_per_tie = if layout.radix == 2 { BIT_READS_PER_TIE } else { READS_PER_TIE };
    let cost = |length: usize| {
        ((1.0 + orbits[length - 1]).ln() + orbits[length - 1] / reads_per_tie) / length as f64
    };
    let best = |lengths: Range<usize>, most: f64| {
        let lengths = lengths.rev().filter(|&length| orbits[length - 1] <= most);
        lengths.min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
    };
    let short = best(1..tabulated + 1, 8.0 * orbits[0]).unwrap_or(1);

    // A long block is dearer to read or to tabulate. It pays where a short one would cut a row.
    let dearer = if layout.radix == 2 { 1.25 } else { 2.0 };
    let mut blocks = Vec::new();
    let mut end = orbits.len() + 1;
    while cost(short) > 0.35
        && let Some(long) = best(tabulated + 1..end, 2.0 * orbits[0])
            .filter(|&long| dearer * cost(long) < cost(short))
    {
        blocks.push((
            start..start + long,
            if 2.0 * cost(long) < cost(short) { MAX_CODES } else { 0 },
        ));
        // Trying a very long block is dear, and if it fails, one that is a little shorter does too.
        end = if long > 64 { long - long / 8 } else { long };
    }
    blocks.extend([short, 1].map(|length| (start..start + length, MAX_CODES)));
    blocks
}

/// About how many images the first site from `start` has, and the first two, and so on. Some random elements
/// tell that by how often their images coincide (Chao's estimate).
fn orbit_sizes(layout: Layout, group: &Chain, start: usize, random: &mut Random) -> Vec<f64> {
    let points = layout.points;
    let side = if layout.sites - start <= 256 { 8 } else { 16 };
    let elements = Vec::from_iter((0..2 * side).map(|_| group.random(random)));
    let (firsts, seconds) = elements.split_at(side);
    let mut hashes = vec![0u64; side * side];
    let mut counts = vec![(0u64, 0u32); 4 * side * side];
    let size_after = |site: usize| {
        for (first, hashes) in firsts.iter().zip(hashes.chunks_mut(side)) {
            let middle = points.site(first, site).into();
            for (second, hash) in seconds.iter().zip(hashes) {
                *hash = hash.wrapping_add(scramble(points.site(second, middle).into()));
            }
        }
        counts.fill((0, 0));
        // How many images came at all, how many at least twice, and how many at least three times.
        let (mut seen, mask) = ([0.0; 4], counts.len() - 1);
        for &hash in &hashes {
            let mut slot = (hash >> 40) as usize & mask;
            while counts[slot].1 > 0 && counts[slot].0 != hash {
                slot = (slot + 1) & mask;
            }
            seen[counts[slot].1.min(3) as usize] += 1.0;
            counts[slot] = (hash, counts[slot].1 + 1);
        }
        let (once, twice) = (seen[0] - seen[1], seen[1] - seen[2]);
        if seen[1] == 0.0 && site > start {
            f64::INFINITY
        } else {
            seen[0] + once * (once - 1.0) / (2.0 * twice + 2.0)
        }
    };
    (start..layout.sites).map(size_after).collect()
}

/// The sets of sites in the orbit of a block, one for each coset. The block's own is number 0.
#[derive(Debug, Default)]
pub(super) struct Cosets {
    /// Each set has a bit for each site.
    numbers: FastMap<Vec<u64>, u32>,
    words: usize,
}

impl Cosets {
    /// The orbit, and for each set an element that takes the block there. `None` past `most` sets.
    pub(super) fn new(
        layout: Layout,
        group: &Chain,
        block: &Range<usize>,
        most: usize,
        work: &mut usize,
    ) -> Option<(Self, Vec<Images>)> {
        let points = layout.points;
        let mut cosets = Self { numbers: FastMap::default(), words: layout.sites.div_ceil(64) };
        let mut elements = vec![identity(group.points)];
        let mut set = Vec::new();
        cosets.number(block.clone().map(|site| site as u16), &mut set);
        cosets.numbers.insert(set.clone(), 0);
        let mut done = 0;
        while done < elements.len() {
            for generator in group.generators() {
                let moved =
                    |site| points.site(generator, points.site(&elements[done], site).into());
                *work += 3 * block.len() + cosets.words;
                if cosets.number(block.clone().map(moved), &mut set).is_none() {
                    cosets.numbers.insert(set.clone(), elements.len() as u32);
                    let mut element = elements[done].clone();
                    follow_by(&mut element, generator);
                    elements.push(element);
                    *work += group.points;
                }
            }
            (elements.len() <= most).then_some(())?;
            done += 1;
        }
        Some((cosets, elements))
    }

    /// The number of the coset that brings `sites` onto the block. It leaves their bits in `set`.
    pub(super) fn number(
        &self,
        sites: impl Iterator<Item = u16>,
        set: &mut Vec<u64>,
    ) -> Option<u32> {
        set.clear();
        set.resize(self.words, 0);
        sites.for_each(|site| bits::set(set, site.into()));
        self.numbers.get(set).copied()
    }
}
