//! A phase for every element of a group, from those of its generators, without listing it.
//!
//! Each generator also rotates a few extra points, by its phase. The phases agree with the way in which
//! the generators multiply just if no product moves the extra points alone. The stabilizer chain of that
//! larger action shows this, and its entries carry their phases.

use super::chain::{Chain, Level};
use super::group::Group;
use super::phase::Phase;
use super::points::Images;
use crate::base::error::{Error, Result};
use crate::base::integer::gcd;

#[derive(Debug)]
pub(crate) struct Character {
    /// Every phase is a whole number of so many parts of a turn. It is even.
    units: u32,
    chain: Chain,
    /// The phase of each entry of each level, in those units.
    turns: Vec<Vec<u32>>,
}

impl Character {
    /// `phases` has one for each generator, and the group at most 2^30 elements.
    pub(crate) fn new(group: &Group, phases: &[Phase]) -> Result<Self> {
        let (points, order) = (group.points(), &group.chain()?.order);
        let order = u64::try_from(order).unwrap_or(0);
        for (generator, phase) in phases.iter().enumerate() {
            let (numerator, denominator) = phase.fraction();
            if !order.is_multiple_of(denominator.into()) {
                let all_round = u64::from(numerator) * order % u64::from(denominator);
                return Err(contradiction(
                    vec![generator],
                    Phase::of(all_round as u32, denominator),
                ));
            }
        }
        let dials = Dials::new(phases, points.len());
        let chain_of = |chosen: &[usize]| {
            let extended = |&number: &usize| {
                dials.extended(points.encode(&group.generators()[number]), phases[number])
            };
            Chain::generated_by(
                points.len() + dials.lengths.iter().sum::<u32>() as usize,
                chosen.iter().map(extended),
            )
        };

        let mut chosen = Vec::from_iter(0..if dials.parts > 1 { phases.len() } else { 0 });
        let chain = chain_of(&chosen)?;
        let Some(mut phase) = dials.stray_phase(&chain) else {
            let turns_of = |level: &Level| {
                let turn = |place: usize| {
                    level
                        .way_back(place)
                        .map(|step| dials.read(step))
                        .fold(0, |sum, own| (sum + own) % dials.parts)
                };
                (0..level.orbit.len()).map(|place| 2 * turn(place)).collect()
            };
            let turns = chain.levels.iter().map(turns_of);
            return Ok(Self { units: 2 * dials.parts, turns: turns.collect(), chain });
        };
        // Only the generators that the contradiction needs are named.
        for at in (0..chosen.len().min(64)).rev() {
            let others = [&chosen[..at], &chosen[at + 1..]].concat();
            if let Some(still) = dials.stray_phase(&chain_of(&others)?) {
                (chosen, phase) = (others, still);
            }
        }
        Err(contradiction(chosen, phase))
    }

    /// Whether every phase is 0.
    pub(crate) fn is_trivial(&self) -> bool {
        self.units == 2
    }

    /// The phase that undoes that of an element, which is given by the `image` of each point. If it
    /// `is_odd`, half a turn is added.
    pub(crate) fn undoing(&self, image: impl Fn(usize) -> u32, is_odd: bool) -> Phase {
        // A group of 2^30 elements has no more levels than this.
        let (mut images, levels) = ([0; 32], &self.chain.levels);
        images.iter_mut().zip(levels).for_each(|(slot, level)| *slot = image(level.base()));
        let mut turn = u64::from(is_odd) * u64::from(self.units / 2);
        for (depth, (level, turns)) in levels.iter().zip(&self.turns).enumerate() {
            let place = level.place(images[depth]);
            turn += u64::from(turns[place]);
            level.follow_back(&mut images[depth + 1..levels.len()], place);
        }
        Phase::of((turn % u64::from(self.units)) as u32, self.units)
    }
}

/// The extra points: a cycle for each prime power in the common denominator of the phases.
struct Dials {
    first: usize,
    parts: u32,
    lengths: Vec<u32>,
}

impl Dials {
    fn new(phases: &[Phase], first: usize) -> Self {
        let denominators = phases.iter().map(|phase| u64::from(phase.fraction().1));
        let parts = denominators.fold(1, |all, own| all / gcd(all, own) * own) as u32;
        let (mut lengths, mut rest) = (Vec::new(), parts);
        for prime in 2..=parts {
            let before = rest;
            while rest.is_multiple_of(prime) {
                rest /= prime;
            }
            lengths.extend((rest < before).then_some(before / rest));
            if rest == 1 {
                break;
            }
        }
        Self { first, parts, lengths }
    }

    fn extended(&self, mut element: Images, phase: Phase) -> Images {
        let steps = phase.fraction().0 * (self.parts / phase.fraction().1);
        for &length in &self.lengths {
            let start = element.len() as u32;
            element.extend((0..length).map(|point| start + (point + steps) % length));
        }
        element
    }

    /// The parts of a turn that `element` makes, by the Chinese remainder theorem.
    fn read(&self, element: &[u32]) -> u32 {
        let (mut steps, mut stride, mut start) = (0, 1, self.first);
        for &length in &self.lengths {
            while steps % length != element[start] - start as u32 {
                steps += stride;
            }
            stride *= length;
            start += length as usize;
        }
        steps
    }

    /// The phase of an element that moves nothing but the extra points, if there is one.
    fn stray_phase(&self, chain: &Chain) -> Option<Phase> {
        // A level gets an extra point only from a generator that moves no other.
        let stray = chain.generators().find(|element| {
            (0..).zip(&element[..self.first]).all(|(point, &image)| image == point)
        });
        stray.map(|element| Phase::of(self.read(element), self.parts))
    }
}

fn contradiction(generators: Vec<usize>, phase: Phase) -> Error {
    Error::ContradictoryPhases {
        generators,
        phases: Box::new([Phase::ZERO, phase].map(|phase| phase.to_string())),
    }
}
