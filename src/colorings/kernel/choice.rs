//! Choosing the test. All give the same representatives, so this is only about time.
//!
//! No formula tells which is fastest, since that depends on how the group cuts across the order of the
//! sites. So this only lists those that may pay, the likeliest first, and a [race](super::race) does the rest.

use super::backtrack::Backtrack;
use super::few_classes;
use super::high_marks::High;
use super::high_marks::sizes::{grain, leaf};
use super::low_marks::{Keys, Low};
use super::marks::Marks;
use super::marks::shared::Shared;
use super::race::{Entrant, race};
use super::scan::Plan;
use super::waiting;
use super::{dense, large_group};
use crate::base::error::Result;
use crate::colorings::problem::Colorings;
use crate::groups::listed::Listed;
use crate::groups::listed::MAX_LISTED;
use std::sync::Arc;

/// Listing a group of this order takes less time than finding out anything else about it.
const SMALL: usize = 1 << 11;

/// The seconds that it takes to list one site of one symmetry and prepare a test for it.
const LISTING: f64 = 6e-9;

/// The most sites of all symmetries that are listed for a test which is not the likeliest.
const SPARE_LIST: usize = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Dense,
    Marks,
    Waiting,
    LargeGroup,
}

pub(crate) struct Choice<'a> {
    pub(crate) plan: Plan<'a>,
    /// The order of the group, as far as a word can tell.
    pub(crate) order: usize,
    /// The fewest ranks that are worth a thread's while, since a shorter stripe would cut a leaf.
    pub(crate) grain: u32,
}

pub(crate) fn choose(colorings: &Colorings) -> Result<Choice<'_>> {
    let order = match colorings.table(SMALL) {
        Ok(table) => table.order(),
        Err(_) => colorings.group.order()?.try_into().unwrap_or(usize::MAX),
    };
    let (sites, methods) = (colorings.set.sites(), candidates(colorings, order));
    let listing = LISTING * order as f64 * sites as f64;
    if colorings.rules.is_none()
        && methods[0] == Method::Marks
        && let Some(plan) = few_classes::plan(colorings, order, 2.0 * listing)
    {
        return Ok(Choice { plan, order, grain: 0 });
    }
    let grain = if methods.contains(&Method::Marks) { grain(colorings, order) } else { 0 };
    let (mut methods, mut refusal) = (methods.into_iter(), None);
    let leader = methods
        .find_map(|method| plan(colorings, method).map_err(|error| refusal = Some(error)).ok()?);
    let leader = match (leader, refusal) {
        (Some(leader), _) => leader,
        (None, Some(refusal)) => return Err(refusal),
        (None, None) => large_group::plan(colorings),
    };
    let entrant = |method| {
        // The chain finds the stabilizer of a site again and again.
        let setup = if method == Method::LargeGroup {
            1e-3 + 2e-9 * (sites as f64).powi(3)
        } else {
            2e-4 + listing
        };
        Entrant::new(setup, move || plan(colorings, method).ok().flatten())
    };
    let others =
        methods.filter(|&method| method == Method::LargeGroup || order * sites <= SPARE_LIST);
    Ok(Choice { plan: race(leader, others.map(entrant).collect()), order, grain })
}

/// The methods that may pay, the likeliest first.
fn candidates(colorings: &Colorings, order: usize) -> Vec<Method> {
    let (sites, marks) =
        (colorings.set.sites(), Marks::new(&colorings.set).map(|marks| marks.colors.len()));
    let mut methods = match marks {
        _ if order > MAX_LISTED => return vec![Method::LargeGroup],
        Some(marks) if 4 * marks <= sites => vec![Method::Marks, Method::Dense],
        Some(marks) if 2 * marks < sites => vec![Method::Dense, Method::Marks],
        _ => vec![Method::Dense],
    };
    if colorings.rules.is_some() {
        methods.insert(0, Method::Waiting);
    }
    // The chain saves the symmetries that fix a site, and a lattice has few of those.
    if order > SMALL && order > 64 * sites {
        let is_quick_by_marks =
            methods[0] == Method::Marks && LISTING * ((order * sites) as f64) < 0.1;
        methods.insert(is_quick_by_marks.into(), Method::LargeGroup);
    } else if order > SMALL || order > 16 * sites {
        methods.push(Method::LargeGroup);
    }
    methods
}

fn plan(colorings: &Colorings, method: Method) -> Result<Option<Plan<'_>>> {
    match method {
        Method::Dense => Ok(Some(dense::plan(colorings, colorings.table(MAX_LISTED)?, None))),
        Method::Marks => {
            let table = colorings.table(MAX_LISTED)?;
            for_marks(colorings, table, leaf(colorings, table.order()))
        }
        Method::Waiting => Ok(Some(waiting::plan(colorings, colorings.table(MAX_LISTED)?))),
        Method::LargeGroup => Ok(Some(large_group::plan(colorings))),
    }
}

/// `None` unless the set is marks on a background that the group keeps. A leaf of high marks holds at
/// most about `leaf` colorings.
pub(super) fn for_marks<'a>(
    colorings: &'a Colorings,
    table: &'a Listed,
    leaf: usize,
) -> Result<Option<Plan<'a>>> {
    let Some(marks) = Marks::new(&colorings.set).filter(|marks| marks.suit(table)) else {
        return Ok(None);
    };
    let shared = Arc::new(Shared::new(colorings, table, marks)?);
    Ok(Some(match shared.marks.are_all_high() {
        true => Backtrack::plan(colorings, move |detail| High::new(shared.clone(), leaf, detail)),
        false => {
            let keys = Arc::new(Keys::new(shared)?);
            Backtrack::plan(colorings, move |detail| Low::new(keys.clone(), detail))
        }
    }))
}
