//! Choosing the judge. All give the same representatives, so this is only about time.

use super::walk::Plan;
use super::{dense, ladder, sparse};
use crate::base::error::Result;
use crate::base::mix::Random;
use crate::problems::colorings::Colorings;
use crate::sets::colorings::coloring::Coloring;
use crate::sets::finite_set::FiniteSet;

/// The plan, and the order of the group as far as a word can tell.
pub(super) fn plan(colorings: &Colorings) -> Result<(Plan<'_>, usize)> {
    let group = &colorings.group;
    let most = std::env::var("MOST").map_or(1 << 15, |most| most.parse().unwrap());
    match colorings.table(most) {
        Ok(table) => Ok((
            sparse::plan(colorings, table, true)
                .unwrap_or_else(|| dense::plan(colorings, table, None)),
            table.order(),
        )),
        Err(_) => Ok((ladder::plan(colorings), group.order()?.try_into().unwrap_or(usize::MAX))),
    }
}

/// The colors of the representative of a random coloring.
pub(super) fn random_representative(
    colorings: &Colorings,
    random: &mut Random,
) -> Option<Vec<u16>> {
    let set = &colorings.set;
    let drawn = Coloring::pack(set.packing, &set.colors_at(&random.below(&set.size())));
    Some(colorings.least(&drawn).ok()?.digits())
}
