//! The lanes of a leaf that meet the linear conditions and have no forbidden pattern.

use std::ops::Range;

use super::lanes::Line;
use super::tails::Tails;
use crate::base::bits;
use crate::base::mix::FastMap;
use crate::colorings::rules::patterns::{Cell, Patterns};
use crate::colorings::rules::prefix::Prefix;

/// The most words of masks to keep for the states of the conditions: 8 MiB.
const MAX_WORDS: usize = 1 << 20;

pub(super) struct Allowed<'a> {
    /// The patterns that lie partly in the head and partly in the tail, cut in two.
    crossing: Vec<(&'a [Cell], &'a [Cell])>,
    /// For each state in which a head may leave the conditions, the lanes of its group that meet them.
    by_state: FastMap<u32, Vec<u64>>,
}

impl<'a> Allowed<'a> {
    /// It takes the lanes with a whole pattern out of `lanes`, once and for all.
    pub(super) fn new(patterns: Option<&'a Patterns>, tails: &Tails, lanes: &mut [Line]) -> Self {
        let mut crossing = Vec::new();
        for pattern in patterns.iter().flat_map(|patterns| &patterns.all) {
            match pattern
                .split_at(pattern.partition_point(|&(site, _)| usize::from(site) < tails.head))
            {
                (_, []) => {}
                ([], tail) => cross_out(tails, tail, 0, lanes.as_flattened_mut()),
                parts => crossing.push(parts),
            }
        }
        Self { crossing, by_state: FastMap::default() }
    }

    /// Narrows `alive`, which are the words of the lanes in `group`. Returns the work done.
    #[inline(always)]
    pub(super) fn narrow(
        &mut self,
        tails: &Tails,
        prefix: &Prefix<'_>,
        group: Range<usize>,
        alive: &mut [u64],
    ) -> usize {
        let mut work = 2 * self.crossing.len();
        for (head, tail) in &self.crossing {
            if head.iter().all(|&(site, color)| prefix.colors[usize::from(site)] == color) {
                cross_out(tails, tail, group.start / 64, alive);
                work += alive.len() * tail.len() / 4;
            }
        }
        if !prefix.set.conditions.is_empty() {
            if self.by_state.len() * alive.len() > MAX_WORDS {
                self.by_state.clear();
            }
            let meeting = self.by_state.entry(prefix.state()).or_insert_with(|| {
                work += 16 * group.len();
                meeting(tails, prefix, group)
            });
            alive.iter_mut().zip(meeting).for_each(|(alive, meeting)| *alive &= *meeting);
        }
        work
    }
}

/// Takes the lanes that have all of `cells` out of `alive`, which starts at word `first`.
#[inline(always)]
fn cross_out(tails: &Tails, cells: &[Cell], first: usize, alive: &mut [u64]) {
    for (at, alive) in (first..).step_by(32).zip(alive.chunks_mut(32)) {
        let mut having = [u64::MAX; 32];
        for &(site, color) in cells {
            let plane = &tails.with_color(site.into(), color.into()).as_flattened()[at..];
            having.iter_mut().zip(plane).for_each(|(having, plane)| *having &= plane);
        }
        alive.iter_mut().zip(having).for_each(|(alive, having)| *alive &= !having);
    }
}

/// The lanes of `group` whose tails lead from the state of `prefix` to the end of the diagram.
#[cold]
fn meeting(tails: &Tails, prefix: &Prefix<'_>, group: Range<usize>) -> Vec<u64> {
    let (set, values, mut lanes) =
        (prefix.set, &tails.values[group.clone()], vec![0; group.len().div_ceil(64)]);
    // Each item is a site, the state before it, and the value of the tail so far.
    let mut open = vec![(tails.head, prefix.state(), 0)];
    while let Some((site, state, value)) = open.pop() {
        let Some(diagram) = set.diagram().filter(|_| site < set.sites()) else {
            values.binary_search(&value).into_iter().for_each(|lane| bits::set(&mut lanes, lane));
            continue;
        };
        let onward = |(choice, &color): (usize, &u16)| {
            Some((
                site + 1,
                diagram.step(state, choice)?,
                value + u64::from(color) * prefix.places[site].1,
            ))
        };
        open.extend(set.allowed(site).iter().enumerate().filter_map(onward));
    }
    lanes
}
