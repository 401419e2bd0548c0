//! The number of states in a sector: the mean over the group of each phase times a trace.
//!
//! The traces are whole numbers, and agree on all generators of a cyclic subgroup. So a phase may be
//! replaced by the mean of all with its denominator `d`. That is `mu(d) / phi(d)`, and keeps the sum exact.

use num_bigint::{BigInt, BigUint};

use super::cycles::Cycles;
use crate::base::error::Result;
use crate::base::integer::gcd;
use crate::base::mix::FastMap;
use crate::base::sorted_map::SortedMap;
use crate::colorings::sectors::sector::Sector;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::groups::conjugates;
use crate::groups::group::Group;

pub(crate) fn states_in(sector: &Sector, set: &ColoringSet, group: &Group) -> Result<BigUint> {
    let mut cycles =
        Cycles::new(set, group.points(), Some(&sector.fermions).filter(|all| !all.are_none()));
    let mut traces = FastMap::<Vec<u32>, BigInt>::default();
    let mut by_denominator = SortedMap::<u32, BigInt>::new();
    let mut elements = BigUint::ZERO;
    conjugates::for_each(group, &mut |element, weight| {
        cycles.classify(element);
        if !traces.contains_key(&cycles.key) {
            traces.insert(cycles.key.clone(), cycles.trace(&cycles.key)?);
        }
        let (_, denominator) = sector.character.undoing(|point| element[point], false).fraction();
        *by_denominator.entry(denominator) += &traces[&cycles.key] * BigInt::from(weight.clone());
        elements += weight;
        Ok(())
    })?;
    let total: BigInt = by_denominator
        .into_pairs()
        .into_iter()
        .map(|(denominator, sum)| mean_phase(denominator, sum))
        .sum();
    Ok(total.into_parts().1 / elements)
}

/// `sum * mu(d) / phi(d)`. Each of the `phi(d)` phases has an equal part of `sum`, so that is whole.
fn mean_phase(denominator: u32, mut sum: BigInt) -> BigInt {
    let mut rest = denominator;
    for prime in 2..=denominator {
        if rest.is_multiple_of(prime) {
            (rest, sum) = (rest / prime, -sum / (prime - 1));
            if gcd(rest.into(), prime.into()) > 1 {
                return BigInt::ZERO;
            }
        }
    }
    sum
}
