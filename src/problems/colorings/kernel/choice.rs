//! Choosing the judge. All give the same representatives, so this is only about time.
//!
//! No formula tells which is fastest, since that depends on how the group cuts across the order of the
//! sites. So this only lists those that may pay, the likeliest first, and a [race](super::race) does the rest.

use super::race::{Entrant, race};
use super::walk::Plan;
use super::{dense, ladder, sparse};
use crate::base::error::Result;
use crate::groups::table::MAX_LISTED;
use crate::problems::colorings::Colorings;
use crate::sets::finite_set::FiniteSet;

/// Listing a group of this order takes less time than finding out anything else about it.
const SMALL: usize = 1 << 11;

/// The seconds that it takes to list one site of one symmetry and prepare a judge for it.
const LISTING: f64 = 6e-9;

/// The most sites of all symmetries that are listed for a judge which is not the likeliest.
const SPARE_LIST: usize = 1 << 22;

/// The colorings of a leaf of high marks, for each symmetry. Its survivors are then quickly sorted.
const SURVIVORS: usize = 1 << 11;

/// The most colorings of such a leaf, times the symmetries: some milliseconds of work.
const LEAF_WORK: usize = 1 << 32;

/// The most words that its colorings take, since a batch may hold them all.
const LEAF_WORDS: usize = 1 << 22;

/// Fewer colorings do not pay for a leaf.
const SMALL_LEAF: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Dense,
    Sparse,
    Ladder,
}

pub(super) struct Choice<'a> {
    pub(super) plan: Plan<'a>,
    /// The order of the group, as far as a word can tell.
    pub(super) order: usize,
    /// The fewest ranks that are worth a thread's while, since a shorter stripe would cut a leaf.
    pub(super) grain: u32,
}

pub(super) fn choose(colorings: &Colorings) -> Result<Choice<'_>> {
    let order = match colorings.table(SMALL) {
        Ok(table) => table.order(),
        Err(_) => colorings.group.order()?.try_into().unwrap_or(usize::MAX),
    };
    let (sites, methods) = (colorings.set.sites(), candidates(colorings, order));
    let listing = LISTING * order as f64 * sites as f64;
    if methods[0] == Method::Sparse
        && let Some(plan) = sparse::plan_at_once(colorings, order, 2.0 * listing)
    {
        return Ok(Choice { plan, order, grain: 0 });
    }
    let grain = if methods.contains(&Method::Sparse) { grain(colorings, order) } else { 0 };
    let (mut methods, mut refusal) = (methods.into_iter(), None);
    let leader = methods
        .find_map(|method| plan(colorings, method).map_err(|error| refusal = Some(error)).ok()?);
    let leader = match (leader, refusal) {
        (Some(leader), _) => leader,
        (None, Some(refusal)) => return Err(refusal),
        (None, None) => ladder::plan(colorings),
    };
    let entrant = |method| {
        // The ladder finds the stabilizer of a site again and again.
        let setup = if method == Method::Ladder {
            1e-3 + 2e-9 * (sites as f64).powi(3)
        } else {
            2e-4 + listing
        };
        Entrant::new(setup, move || plan(colorings, method).ok().flatten())
    };
    let others = methods.filter(|&method| method == Method::Ladder || order * sites <= SPARE_LIST);
    Ok(Choice { plan: race(leader, others.map(entrant).collect()), order, grain })
}

/// The methods that may pay, the likeliest first.
fn candidates(colorings: &Colorings, order: usize) -> Vec<Method> {
    let (sites, marks) = (colorings.set.sites(), sparse::most_marks(&colorings.set));
    let mut methods = match marks {
        _ if order > MAX_LISTED => return vec![Method::Ladder],
        Some(marks) if 4 * marks <= sites => vec![Method::Sparse, Method::Dense],
        Some(marks) if 2 * marks < sites => vec![Method::Dense, Method::Sparse],
        _ => vec![Method::Dense],
    };
    // The ladder saves the symmetries that fix a site, and a lattice has few of those.
    if order > SMALL && order > 64 * sites {
        let is_quickly_sparse =
            methods[0] == Method::Sparse && LISTING * ((order * sites) as f64) < 0.1;
        methods.insert(is_quickly_sparse.into(), Method::Ladder);
    } else if order > SMALL || order > 16 * sites {
        methods.push(Method::Ladder);
    }
    methods
}

fn plan(colorings: &Colorings, method: Method) -> Result<Option<Plan<'_>>> {
    match method {
        Method::Dense => Ok(Some(dense::plan(colorings, colorings.table(MAX_LISTED)?, None))),
        Method::Sparse => {
            let table = colorings.table(MAX_LISTED)?;
            sparse::plan(colorings, table, leaf(colorings, table.order()))
        }
        Method::Ladder => Ok(Some(ladder::plan(colorings))),
    }
}

/// The most colorings in a leaf of high marks. Constraints see none of its marks until it is done.
fn leaf(colorings: &Colorings, order: usize) -> usize {
    let leaf = match colorings.rules {
        Some(_) => 0,
        None if !colorings.set.conditions.is_empty() => SMALL_LEAF,
        None => (order * SURVIVORS).min(LEAF_WORK / order).max(SMALL_LEAF),
    };
    leaf.min(LEAF_WORDS / colorings.set.packing.limbs())
}

/// A stripe should hold whole leaves of high marks. But a few classes, which crowd together, must still fall
/// into several stripes.
fn grain(colorings: &Colorings, order: usize) -> u32 {
    if !sparse::is_high(&colorings.set) {
        return 0;
    }
    let few = u32::try_from(colorings.set.size() / order * 4u8).unwrap_or(u32::MAX);
    few.min(2 * leaf(colorings, order) as u32)
}
