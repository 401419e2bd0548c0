//! The lanes of a leaf that meet the set's conditions and the local rules.

use std::ops::Range;
use std::sync::Arc;

use super::lanes::Line;
use super::tails::Tails;
use crate::base::bits;
use crate::base::mix::FastMap;
use crate::base::sorted_map::SortedMap;
use crate::colorings::rules::prefix::Prefix;
use crate::colorings::rules::rule::{Cell, Rule, by_site, sum, weight_of};
use crate::colorings::set::condition::Total;

/// The most words of masks to keep for the conditions, and for the rules: 8 MiB each.
const MAX_WORDS: usize = 1 << 20;

/// A rule that lies partly in the head and partly in the tail.
struct Crossing<'a> {
    head: &'a [Cell],
    tail: &'a [Cell],
    total: Total,
    /// The sums of the head after which any tail will do.
    harmless: Range<i64>,
    /// For some other sums, the lanes that meet the rule.
    lanes: Vec<(i64, Vec<u64>)>,
}

pub(super) struct Allowed<'a> {
    crossing: Vec<Crossing<'a>>,
    words: usize,
    /// For each state in which a head may leave the conditions, the lanes of its group that meet them.
    by_state: FastMap<u32, Vec<u64>>,
}

impl<'a> Allowed<'a> {
    /// The rules that lie within the tail narrow `lanes`, once and for all.
    pub(super) fn new(rules: &'a [Arc<Rule>], tails: &Tails, lanes: &mut [Line]) -> Self {
        let mut crossing = Vec::new();
        for Rule { cells, total } in rules.iter().map(Arc::as_ref) {
            match cells.split_at(cells.partition_point(|cell| usize::from(cell.site) < tails.head))
            {
                (_, []) => {}
                ([], tail) => {
                    keep(lanes.as_flattened_mut(), &lanes_meeting(tails, tail, *total, 0))
                }
                (head, tail) => {
                    let part = |pick: fn(i64, i64) -> i64| -> i64 {
                        tail.iter().map(|cell| pick(cell.weight.into(), 0)).sum()
                    };
                    let harmless = total.range().map_or(0..0, |totals| {
                        totals.start().saturating_sub(part(i64::min))
                            ..totals.end().saturating_sub(part(i64::max) - 1)
                    });
                    crossing.push(Crossing {
                        head,
                        tail,
                        total: *total,
                        harmless,
                        lanes: Vec::new(),
                    });
                }
            }
        }
        Self { crossing, words: 0, by_state: FastMap::default() }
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
        for rule in &mut self.crossing {
            let spent = sum(rule.head, &prefix.colors);
            if rule.harmless.contains(&spent) {
                continue;
            }
            let known = rule.lanes.iter().position(|(own, _)| *own == spent);
            if known.is_none() {
                rule.lanes.push((spent, lanes_meeting(tails, rule.tail, rule.total, spent)));
                self.words += 8 * tails.lines();
                work += 32 * tails.lines() * rule.tail.len();
            }
            keep(alive, &rule.lanes[known.unwrap_or(rule.lanes.len() - 1)].1[group.start / 64..]);
            if self.words > MAX_WORDS && known.is_none() {
                rule.lanes.pop();
            }
            work += alive.len() / 4;
        }
        if !prefix.set.conditions.is_empty() {
            if self.by_state.len() * alive.len() > MAX_WORDS {
                self.by_state.clear();
            }
            let meeting = self.by_state.entry(prefix.state()).or_insert_with(|| {
                work += 16 * group.len();
                meeting(tails, prefix, group)
            });
            keep(alive, meeting);
        }
        work
    }
}

#[inline(always)]
fn keep(alive: &mut [u64], lanes: &[u64]) {
    alive.iter_mut().zip(lanes).for_each(|(alive, lanes)| *alive &= lanes);
}

/// The lanes in which `cells` bring what is `spent` already to `total`.
#[cold]
fn lanes_meeting(tails: &Tails, cells: &[Cell], total: Total, spent: i64) -> Vec<u64> {
    let words = 8 * tails.lines();
    let mut by_sum = SortedMap::with(spent, tails.used.as_flattened().to_vec());
    for cells in by_site(cells) {
        for (sum, lanes) in std::mem::replace(&mut by_sum, SortedMap::new()).into_pairs() {
            for color in 0..tails.colors {
                let plane = tails.with_color(cells[0].site.into(), color).as_flattened();
                if lanes.iter().zip(plane).any(|(lanes, plane)| lanes & plane != 0) {
                    let later = by_sum.entry(sum + weight_of(color as u16, cells));
                    later.resize(words, 0);
                    (0..words).for_each(|word| later[word] |= lanes[word] & plane[word]);
                }
            }
        }
    }
    let mut meeting = vec![0; words];
    for (_, lanes) in by_sum.pairs().iter().filter(|(sum, _)| total.allows(*sum)) {
        meeting.iter_mut().zip(lanes).for_each(|(meeting, lanes)| *meeting |= lanes);
    }
    meeting
}

/// The lanes of `group` whose tails lead from the state of `prefix` to the end of the diagram.
#[cold]
fn meeting(tails: &Tails, prefix: &Prefix<'_>, group: Range<usize>) -> Vec<u64> {
    let (set, values, mut lanes) =
        (prefix.set, &tails.values[group.clone()], vec![0; group.len().div_ceil(64)]);
    // Each item is a site, the state before it, and the value of the tail so far.
    let mut open = vec![(tails.head, prefix.state(), 0)];
    while let Some((site, state, value)) = open.pop() {
        let Some(diagram) = prefix.diagram.filter(|_| site < set.sites()) else {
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
