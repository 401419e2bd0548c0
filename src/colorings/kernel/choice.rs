//! Choosing the test. All give the same representatives, so this is only about time.
//!
//! No formula tells which is fastest, since that depends on how the group cuts across the order of the
//! sites. So this only lists those that may pay, the likeliest first, and a [race](super::race) does the rest.

use super::backtrack::Backtrack;
use super::few_classes;
use super::high_marks::High;
use super::high_marks::sizes::leaf;
use super::low_marks::{Keys, Low};
use super::marks::Marks;
use super::marks::shared::Shared;
use super::race::{Entrant, race};
use super::scan::Plan;
use super::waiting;
use super::{dense, large_group};
use super::{merged, orbits};
use crate::base::error::Result;
use crate::base::rank_arithmetic::RankArithmetic;
use crate::colorings::problem::Colorings;
use crate::core::sets::finite_set::FiniteSet;
use crate::groups::chain::schreier_sims::Bounds;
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

/// The order of the group if it is small enough to list, and otherwise `usize::MAX`.
pub(super) fn listed_order(colorings: &Colorings) -> Result<usize> {
    let chain = colorings.group.chain_within(Bounds { order: Some(MAX_LISTED), work: None })?;
    Ok(chain.map_or(usize::MAX, |chain| chain.order.low_word() as usize))
}

/// `order` is the [listed one](listed_order).
pub(super) fn choose(colorings: &Colorings, order: usize) -> Result<Plan<'_>> {
    match colorings.parts() {
        [] => choose_for_part(colorings, order),
        [only] if only.set.size() == colorings.set.size() => choose_for_part(only, order),
        parts => {
            let plans = parts.iter().map(|part| Ok((&part.set, choose_for_part(part, order)?)));
            Ok(merged::plan(&colorings.set, plans.collect::<Result<_>>()?))
        }
    }
}

fn choose_for_part(colorings: &Colorings, order: usize) -> Result<Plan<'_>> {
    let Some(seconds) = (order > SMALL).then(|| orbits::seconds(colorings)).flatten() else {
        colorings.group.chain()?;
        return search(colorings, order, f64::INFINITY);
    };
    let allowed = seconds / 2.0;
    let is_analyzed = colorings
        .group
        .chain_within(Bounds { order: None, work: Some((allowed * 1e9) as usize) })?
        .is_some();
    let setup = chain_setup(colorings).min(1e-3 + listing(colorings, order));
    let search = (is_analyzed && allowed > setup).then(|| search(colorings, order, allowed));
    Ok(orbits::plan(colorings, search.and_then(Result::ok), allowed))
}

/// About the seconds that the subgroup chain takes to start. It finds the stabilizer of a site again and again.
fn chain_setup(colorings: &Colorings) -> f64 {
    1e-3 + 2e-9 * (colorings.set.sites() as f64).powi(3)
}

fn listing(colorings: &Colorings, order: usize) -> f64 {
    LISTING * order as f64 * colorings.set.sites() as f64
}

/// The group is listed only if that takes less than the seconds `allowed`.
fn search(colorings: &Colorings, order: usize, allowed: f64) -> Result<Plan<'_>> {
    let sites = colorings.set.sites();
    let listing = listing(colorings, order);
    let mut methods = candidates(colorings, order);
    if colorings.rules.is_none()
        && methods[0] == Method::Marks
        && let Some(plan) = few_classes::plan(colorings, order, allowed.min(2.0 * listing))
    {
        return Ok(plan);
    }
    let setup =
        |method| if method == Method::LargeGroup { chain_setup(colorings) } else { 2e-4 + listing };
    methods.retain(|&method| setup(method) < allowed);

    let (mut methods, mut refusal) = (methods.into_iter(), None);
    let leader = methods
        .find_map(|method| plan(colorings, method).map_err(|error| refusal = Some(error)).ok()?);
    let leader = match (leader, refusal) {
        (Some(leader), _) => leader,
        (None, Some(refusal)) => return Err(refusal),
        (None, None) => large_group::plan(colorings),
    };
    let entrant =
        |method| Entrant::new(setup(method), move || plan(colorings, method).ok().flatten());
    let others =
        methods.filter(|&method| method == Method::LargeGroup || order * sites <= SPARE_LIST);
    Ok(race(leader, others.map(entrant).collect()))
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
        let is_quick_by_marks = methods[0] == Method::Marks && listing(colorings, order) < 0.1;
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
        true => {
            Backtrack::plan(colorings, 0, move |detail| High::new(shared.clone(), leaf, detail))
        }
        false => {
            let keys = Arc::new(Keys::new(shared)?);
            Backtrack::plan(colorings, 0, move |detail| Low::new(keys.clone(), detail))
        }
    }))
}
