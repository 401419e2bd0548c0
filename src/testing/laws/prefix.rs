//! The law that a prefix test keeps what its author wants.

use super::{FEW, MANY};
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::testing::failure::Failure;
use crate::testing::law::Law;
use crate::testing::search::counterexample::Callee;
use crate::testing::search::rank::Rank;
use crate::testing::search::{Search, Verdict};

pub(crate) fn all(
    search: &Search<'_, Coloring>,
    colorings: &Colorings,
    wanted: &dyn Fn(&Coloring) -> bool,
) -> Verdict<Coloring, ()> {
    let law = |_: &Rank, x: &Coloring| {
        let refused = search
            .call_log
            .watch(Callee::Named("The prefix test"), &[x], || colorings.refused_prefix(x));
        let account =
            match (search.call_log.watch(Callee::Named("`wanted`"), &[x], || wanted(x)), refused) {
                (true, Some(prefix)) => {
                    format!("the prefix {prefix:?} is refused, but its completion {x:?} is wanted")
                }
                (false, None) => format!("{x:?} is not wanted, but no prefix of it is refused"),
                (is_wanted, _) => return Ok(is_wanted.into()),
            };
        Err(Failure::new(Law::TestAgrees, &[x], account))
    };
    let (mut evidence, mut random) = (search.each(MANY, &mut { law })?, search.random());
    // What a test refuses too soon is likeliest to lie next to what it keeps.
    if !evidence.is_exhaustive {
        evidence.cases += search.sample(4 * FEW, &mut |rank, x| {
            let near =
                if search.keeps(x) { search.space.steps(rank, &mut random) } else { Vec::new() };
            near.iter().chain([rank]).map(|rank| law(rank, &search.element(rank)?)).sum()
        })?;
    }
    search.record(Law::TestAgrees, evidence)
}
