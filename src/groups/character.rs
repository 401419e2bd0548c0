//! A phase for every element of a listed group, and the number of classes that it keeps.

use num_bigint::{BigInt, BigUint};

use super::cycles::Cycles;
use super::group::Group;
use super::phase::Phase;
use super::points::{Images, follow_by};
use super::table::Table;
use crate::base::error::{Error, Result};
use crate::base::memory::Purpose;
use crate::base::mix::FastMap;
use crate::sets::ColoringSet;
use crate::sets::colorings::condition::gcd;

#[derive(Debug)]
pub(crate) struct Character {
    /// For each element of the table, the phase that undoes its own; and that with half a turn more.
    undoing: Vec<[Phase; 2]>,
}

/// How an element was first reached: its phase in units, and the element and generator before it.
#[derive(Clone, Copy)]
struct Way {
    turn: u64,
    from: usize,
    generator: usize,
}

impl Character {
    /// `phases` has one for each generator.
    pub(crate) fn new(group: &Group, table: &Table, phases: &[Phase]) -> Result<Self> {
        const PURPOSE: Purpose =
            Purpose { what: "the phases of the symmetries", advice: "use fewer symmetries" };
        let (points, order) = (group.points(), table.order());
        PURPOSE.check(order * (4 * points.len() + 128))?;
        let encode = |element: usize| points.encode(&table.symmetry(element));
        let numbers: FastMap<Images, usize> =
            (0..order).map(|element| (encode(element), element)).collect();
        let generators =
            Vec::from_iter(group.generators().iter().map(|generator| points.encode(generator)));
        // Every phase that is possible is a whole number of these.
        let units = 2 * order as u64;
        let mut turns = Vec::new();
        for (generator, phase) in phases.iter().enumerate() {
            let (numerator, denominator) =
                (u64::from(phase.fraction().0), u64::from(phase.fraction().1));
            if !(order as u64).is_multiple_of(denominator) {
                let all_round =
                    Phase::of((numerator * order as u64 % denominator) as u32, denominator as u32);
                return Err(contradiction(vec![generator], [Phase::ZERO, all_round]));
            }
            turns.push(numerator * units / denominator);
        }
        let (mut ways, mut queue, mut done) = (vec![None; order], vec![0], 0);
        ways[0] = Some(Way { turn: 0, from: 0, generator: 0 });
        while let Some(&from) = queue.get(done) {
            let (element, turn) = (encode(from), ways[from].map_or(0, |way| way.turn));
            for (generator, next) in generators.iter().enumerate() {
                let mut product = element.clone();
                follow_by(&mut product, next);
                let (to, way) = (
                    numbers[&product],
                    Way { turn: (turn + turns[generator]) % units, from, generator },
                );
                match ways[to] {
                    None => {
                        ways[to] = Some(way);
                        queue.push(to);
                    }
                    Some(known) if known.turn != way.turn => {
                        let phases =
                            [known, way].map(|way| Phase::of(way.turn as u32, units as u32));
                        return Err(contradiction(
                            differing(
                                word(&ways, to),
                                [word(&ways, from), vec![generator]].concat(),
                            ),
                            phases,
                        ));
                    }
                    Some(_) => {}
                }
            }
            done += 1;
        }
        let undo = |way: &Way| {
            [units, units + units / 2]
                .map(|whole| Phase::of(((whole - way.turn) % units) as u32, units as u32))
        };
        Ok(Self { undoing: ways.iter().flatten().map(undo).collect() })
    }

    /// The phase that undoes that of `element`, with its sign.
    #[inline(always)]
    pub(crate) fn undoing(&self, element: usize, is_odd: bool) -> Phase {
        self.undoing[element][usize::from(is_odd)]
    }

    /// The mean over the group of the phase times the trace. The traces are whole numbers, and agree on
    /// all generators of a cyclic subgroup, so a phase may be replaced by the mean of all with its
    /// denominator `d`. That is `mu(d) / phi(d)`, and keeps the sum exact.
    pub(crate) fn classes(
        &self,
        set: &ColoringSet,
        group: &Group,
        table: &Table,
        has_signs: bool,
    ) -> Result<BigUint> {
        let (mut cycles, mut traces) =
            (Cycles::new(set, group.points(), has_signs), FastMap::<Vec<u32>, BigInt>::default());
        let (mut sums, points) = (FastMap::<u32, BigInt>::default(), group.points());
        for (element, [phase, _]) in self.undoing.iter().enumerate() {
            let images = points.encode(&table.symmetry(element));
            cycles.classify(&images);
            if !traces.contains_key(&cycles.key) {
                traces.insert(cycles.key.clone(), cycles.trace(&images)?);
            }
            *sums.entry(phase.fraction().1).or_default() += &traces[&cycles.key];
        }
        let total: BigInt =
            sums.into_iter().map(|(denominator, sum)| mean_phase(denominator, sum)).sum();
        Ok(total.into_parts().1 / table.order())
    }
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

/// The generators that first reached `element`, in order.
fn word(ways: &[Option<Way>], mut element: usize) -> Vec<usize> {
    let mut word = Vec::new();
    while let Some(way) = ways[element].filter(|_| element != 0) {
        word.push(way.generator);
        element = way.from;
    }
    word.reverse();
    word
}

/// The generators in two words, after the start that they share.
fn differing(a: Vec<usize>, b: Vec<usize>) -> Vec<usize> {
    let shared = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let mut generators = [&a[shared..], &b[shared..]].concat();
    generators.sort_unstable();
    generators.dedup();
    generators
}

fn contradiction(generators: Vec<usize>, phases: [Phase; 2]) -> Error {
    Error::ContradictoryPhases {
        generators,
        phases: Box::new(phases.map(|phase| phase.to_string())),
    }
}
