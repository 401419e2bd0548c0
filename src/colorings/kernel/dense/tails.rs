//! The colorings of the last few sites, laid out as lanes.
//!
//! The sites before them are the head. Under a content or a sum, a head can be completed only by the
//! tails that cost what it has left. So the tails are grouped by their cost, and a leaf reads one
//! group and wastes no lanes. Within a group they ascend.

use std::ops::Range;

use super::lanes::{LINE, Line};
use crate::base::bits;
use crate::base::sorted_map::SortedMap;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::composition::Composition;

pub(super) struct Tails {
    /// The number of sites in the head.
    pub(super) head: usize,
    pub(super) colors: usize,
    /// The tail in each lane, as the low digits of the last limb.
    pub(super) values: Vec<u64>,
    /// Whether each lane's value is its own number.
    pub(super) are_plain: bool,
    /// The lanes that hold a tail. Each group starts a word.
    pub(super) used: Vec<Line>,
    /// The cost and the lanes of each group, by ascending cost.
    groups: Vec<(Vec<u32>, Range<usize>)>,
    /// For each site of the tail and each color, the lanes that have that color there.
    with_color: Vec<Line>,
}

/// A tail in the set's base, and again with a bit field for each site.
type Tail = (u64, u64);

impl Tails {
    /// The tail has at least one site and leaves one for the head. Of the lengths that fit `lanes`
    /// lanes it takes the one of least `cost`, which is told the head and the widest leaf.
    pub(super) fn new(set: &ColoringSet, lanes: usize, cost: &dyn Fn(usize, usize) -> f64) -> Self {
        let field = set.packing.radix().next_power_of_two().ilog2() as usize;
        let mut by_length =
            vec![SortedMap::with(vec![0; set.composition.budget().len()], vec![(0, 0)])];
        for length in 0..(set.sites() - 1).min(64 / field) {
            let lanes = if length == 0 { usize::MAX } else { lanes };
            let Some(longer) = lengthened(&by_length[length], set, length, field, lanes) else {
                break;
            };
            by_length.push(longer);
        }
        let widest = |length: usize| by_length[length].values().map(Vec::len).max().unwrap_or(0);
        let longest = by_length.len() - 1;
        let length = (1..=longest)
            .filter(|&length| 8 * widest(length) >= widest(longest) && widest(length) >= LINE / 2)
            .map(|length| (cost(set.sites() - length, widest(length)), length))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(longest, |(_, length)| length);
        let groups = by_length.swap_remove(length);
        let lines = groups
            .values()
            .map(|tails| tails.len().next_multiple_of(64))
            .sum::<usize>()
            .div_ceil(LINE);
        let mut table = Self {
            head: set.sites() - length,
            colors: set.colors(),
            values: vec![0; lines * LINE],
            are_plain: set.composition == Composition::Free && set.allows_all(),
            used: vec![[0; 8]; lines],
            groups: Vec::new(),
            with_color: vec![[0; 8]; length * set.colors() * lines],
        };
        let mut start = 0;
        for (cost, tails) in groups.into_pairs() {
            for (word, tails) in (start / 64..).zip(tails.chunks(64)) {
                table.fill_word(word, tails, length, field);
            }
            table.groups.push((cost, start..start + tails.len()));
            start += tails.len().next_multiple_of(64);
        }
        table
    }

    fn fill_word(&mut self, word: usize, tails: &[Tail], length: usize, field: usize) {
        self.used.as_flattened_mut()[word] = u64::MAX >> (64 - tails.len());
        self.values[64 * word..].iter_mut().zip(tails).for_each(|(value, tail)| *value = tail.0);
        let words = 8 * self.used.len();
        for site in 0..length {
            let shift = field * (length - 1 - site);
            let planes = &mut self.with_color.as_flattened_mut()[site * self.colors * words..];
            // Neighboring tails mostly agree, so each run of one color is stored at once.
            let color = |&(_, fields): &Tail| (fields >> shift) as usize & ((1 << field) - 1);
            let mut lane = 0;
            for run in tails.chunk_by(|a, b| color(a) == color(b)) {
                planes[color(&run[0]) * words + word] |= bits::between(0, lane, lane + run.len());
                lane += run.len();
            }
        }
    }

    pub(super) fn lines(&self) -> usize {
        self.used.len()
    }

    /// The lanes in which `site`, which is in the tail, has `color`.
    pub(super) fn with_color(&self, site: usize, color: usize) -> &[Line] {
        &self.with_color[((site - self.head) * self.colors + color) * self.lines()..]
            [..self.lines()]
    }

    /// The lanes of the groups that cost from `least` to `most`, in lexicographic order.
    #[inline(always)]
    pub(super) fn lanes_between(&self, least: &[u32], most: &[u32]) -> Range<usize> {
        if most.is_empty() {
            return self.groups[0].1.clone();
        }
        let first = self.groups.partition_point(|(cost, _)| cost[..] < *least);
        let groups = &self.groups[first..];
        match &groups[..groups.partition_point(|(cost, _)| cost[..] <= *most)] {
            [] => 0..0,
            within => within[0].1.start..within[within.len() - 1].1.end,
        }
    }
}

/// The tails of `length + 1` sites from those of `length`, if they fit `lanes` lanes.
fn lengthened(
    groups: &SortedMap<Vec<u32>, Vec<Tail>>,
    set: &ColoringSet,
    length: usize,
    field: usize,
    lanes: usize,
) -> Option<SortedMap<Vec<u32>, Vec<Tail>>> {
    let unit = set.packing.radix().pow(length as u32);
    let (mut longer, mut taken) = (SortedMap::<Vec<u32>, Vec<Tail>>::new(), 0);
    for &color in set.allowed(set.sites() - 1 - length) {
        for (cost, tails) in groups.pairs() {
            let mut cost = cost.clone();
            set.composition.refund(&mut cost, color);
            if cost.iter().zip(set.composition.budget()).any(|(cost, budget)| cost > budget) {
                continue;
            }
            let group = longer.entry(cost);
            taken +=
                (group.len() + tails.len()).next_multiple_of(64) - group.len().next_multiple_of(64);
            if taken > lanes {
                return None;
            }
            let color = u64::from(color);
            group.extend(
                tails.iter().map(|(value, fields)| {
                    (color * unit + value, color << (field * length) | fields)
                }),
            );
        }
    }
    Some(longer)
}
