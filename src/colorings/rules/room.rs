//! How many marks of a content can still fit, where patterns keep them apart.
//!
//! A run of sites in which any two of a color are forbidden, such as a row for queens, holds at most one.
//! No single rule shows that, so propagation would not see it.

use std::sync::Arc;

use super::prefix_tests::{Fold, PrefixTest};
use super::rule::Rule;
use crate::base::sorting;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::composition::Composition;

/// A test for each color that is short of room.
pub(super) fn tests(rules: &[Arc<Rule>], set: &ColoringSet) -> Vec<Arc<dyn PrefixTest>> {
    let Composition::Content(counts) = &set.composition else { return Vec::new() };
    let clash = |rule: &Arc<Rule>| match rule.cells[..] {
        [a, b]
            if a.color == b.color
                && !rule.total.allows(i64::from(a.weight) + i64::from(b.weight)) =>
        {
            Some((a.color, usize::from(a.site), usize::from(b.site)))
        }
        _ => None,
    };
    let mut clashes = Vec::from_iter(rules.iter().filter_map(clash));
    sorting::sort_by(&mut clashes, Ord::cmp);
    let test = |clashes: &[(u16, usize, usize)]| {
        let color = clashes[0].0;
        // The most that fit on the sites from each one on.
        let mut room = vec![0; set.sites() + 1];
        let mut end = set.sites();
        for site in (0..set.sites()).rev() {
            end = (site + 1..end)
                .find(|&other| clashes.binary_search(&(color, site, other)).is_err())
                .unwrap_or(end);
            room[site] = room[end] + 1;
        }
        let is_short = (room[0] as usize) < set.sites();
        let step = move |left: &mut u32, colors: &[u16]| {
            *left = left.saturating_sub((colors.last() == Some(&color)).into());
            *left <= room[colors.len()]
        };
        is_short.then(|| {
            Arc::new(Fold { start: counts[usize::from(color)], step }) as Arc<dyn PrefixTest>
        })
    };
    clashes.chunk_by(|a, b| a.0 == b.0).filter_map(test).collect()
}
