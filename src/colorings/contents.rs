//! The contents that a problem amounts to, however its conditions are spelled.
//!
//! The fastest searches need to know how many sites each color has. "Four ones" says that, and so do weights, two
//! sublattices, or a count over all sites. "At most four" allows a few contents, and each is then a problem of its own.

use std::sync::Arc;

use super::invariance;
use super::problem::Colorings;
use super::rules::rule::{Rule, weight_of};
use super::set::coloring_set::ColoringSet;
use super::set::composition::Composition;
use super::set::diagram::START;
use crate::base::sorting;
use crate::core::sets::finite_set::FiniteSet;

/// More rules than these are local ones under a small group.
const MAX_CONDITIONS: usize = 4;
/// The most contents to try.
const MAX_CONTENTS: usize = 256;
/// The most steps through the table of conditions, for all the colors together.
const MAX_STEPS: usize = 1 << 24;

impl Colorings {
    /// Problems with a content each, the largest first, whose classes together are those of this one. There are
    /// none if that would not help.
    pub(crate) fn parts(&self) -> &[Self] {
        self.parts.get_or_init(|| self.by_contents().unwrap_or_default().into())
    }

    fn by_contents(&self) -> Option<Vec<Self>> {
        let mut set = self.set.clone();
        (!matches!(set.composition, Composition::Content(_))).then_some(())?;
        // A rule that is its own only image is a condition of the set in all but name.
        let mut rules = self.rules.clone();
        if let Some(all) = self
            .rules
            .as_ref()
            .filter(|rules| (1..=MAX_CONDITIONS).contains(&rules.invariant.len()))
        {
            set = all.invariant.iter().try_fold(set, |set, rule| with_rule(set, rule))?;
            rules = all.without_invariant().map(Arc::new);
        }
        (!set.conditions.is_empty() && set.size().bits() > 0).then_some(())?;

        let mut parts = Vec::new();
        for content in contents(&set)? {
            let part = set.with_only(content).ok()?;
            if part.size().bits() > 0 {
                invariance::check(&self.group, &part).ok()?;
                parts.push(self.on(part, rules.clone()));
            }
        }
        sorting::sort_by_key(&mut parts, |part| std::cmp::Reverse(part.set.size()));
        Some(parts)
    }
}

fn with_rule(set: ColoringSet, rule: &Rule) -> Option<ColoringSet> {
    let weight = |site: usize, color: usize| {
        let cells = &rule.cells[rule.cells.partition_point(|cell| usize::from(cell.site) < site)..];
        weight_of(
            color as u16,
            &cells[..cells.partition_point(|cell| usize::from(cell.site) == site)],
        )
    };
    set.with_weights(weight, rule.total).ok()
}

/// Contents among which are all that `set` has, if that is one, or if they have few marks.
fn contents(set: &ColoringSet) -> Option<Vec<Vec<u32>>> {
    let bounds = (0..set.colors() as u16)
        .map(|color| count_bounds(set, color))
        .collect::<Option<Vec<_>>>()?;
    let background = (0..bounds.len()).max_by_key(|&color| bounds[color][0])?;
    let pinned = (0..set.sites())
        .filter(|&site| matches!(set.allowed(site), &[only] if usize::from(only) != background))
        .count();
    let most_marks = set.sites() as u32 - bounds[background][0];
    let is_fixed = bounds.iter().all(|[least, most]| least == most);
    (is_fixed || 4 * (most_marks as usize - pinned) <= set.sites() - pinned).then_some(())?;

    let mut contents = vec![Vec::new()];
    for (color, &[least, most]) in bounds.iter().enumerate() {
        let counts = if color == background { 0..=0 } else { least..=most };
        let longer =
            |content: Vec<u32>| counts.clone().map(move |count| [&content[..], &[count]].concat());
        let fits = |content: &Vec<u32>| content.iter().sum::<u32>() <= most_marks;
        contents =
            contents.into_iter().flat_map(longer).filter(fits).take(MAX_CONTENTS + 1).collect();
        (contents.len() <= MAX_CONTENTS).then_some(())?;
    }
    for content in &mut contents {
        content[background] = set.sites() as u32 - content.iter().sum::<u32>();
    }
    Some(contents)
}

/// The least and the greatest number of sites that `color` has.
fn count_bounds(set: &ColoringSet, color: u16) -> Option<[u32; 2]> {
    let diagram = set
        .diagram()
        .ok()?
        .filter(|diagram| diagram.states() * set.colors().pow(2) <= MAX_STEPS)?;
    let mut bounds = vec![None; diagram.states()];
    bounds[START as usize] = Some([0, 0]);
    let mut layer = vec![START];
    for site in 0..set.sites() {
        for state in std::mem::take(&mut layer) {
            for (choice, &own) in set.allowed(site).iter().enumerate() {
                let Some(next) = diagram.step(state, choice) else { continue };
                let counts = bounds[state as usize]?.map(|count| count + u32::from(own == color));
                layer.extend(bounds[next as usize].is_none().then_some(next));
                bounds[next as usize] =
                    Some(widened(bounds[next as usize].unwrap_or(counts), counts));
            }
        }
    }
    layer.iter().filter_map(|&state| bounds[state as usize]).reduce(widened)
}

fn widened(a: [u32; 2], b: [u32; 2]) -> [u32; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}
