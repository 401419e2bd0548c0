//! The space of a set, which is searched by arithmetic on its ranks.

use std::cell::RefCell;

use num_bigint::BigUint;

use super::digits::Digits;
use super::rank::Rank;
use super::shrinking::{Shrinking, descend};
use super::space::{Space, Trial};
use crate::base::mix::Random;
use crate::base::regular;

/// A way to a rank that is worth trying.
pub(crate) type Regular<'a> = dyn Fn(&mut Random) -> Option<BigUint> + 'a;

pub(crate) struct Numbered<'a> {
    size: BigUint,
    end: Rank,
    readings: Vec<Digits>,
    /// The set's own way to a periodic or symmetric element.
    regular: &'a Regular<'a>,
    /// Every law sees the same probes, so they are made once.
    probes: RefCell<(Vec<Rank>, Random)>,
    /// The latest distances between related elements.
    distances: RefCell<Vec<BigUint>>,
}

impl<'a> Numbered<'a> {
    pub(crate) fn new(size: BigUint, regular: &'a Regular<'a>, seed: u64) -> Self {
        let space = Self {
            end: size.clone().into(),
            readings: Digits::readings(&size.clone().max(2u8.into())),
            size,
            regular,
            probes: RefCell::new((Vec::new(), Random::new(!seed))),
            distances: RefCell::default(),
        };
        let (top, middle) = (space.size.clone(), &space.size / 2u8);
        let centers = [BigUint::ZERO, top, middle]
            .into_iter()
            .chain(space.powers(2))
            .chain(space.fractions());
        let powers = space.within(space.readings[0].powers());
        space.probes.borrow_mut().0 = [space.around(centers, 2), powers].concat();
        space
    }

    /// Up to about 128 powers of `base` within the set.
    fn powers(&self, base: u8) -> Vec<BigUint> {
        let all = std::iter::successors(Some(BigUint::from(base)), |power| Some(power * base));
        let stride = 1 + self.size.bits() as usize / 64;
        let kept =
            |(exponent, _): &(usize, BigUint)| *exponent < 64 || (exponent + 1) % stride == 0;
        all.take_while(|power| *power < self.size)
            .enumerate()
            .filter(kept)
            .map(|(_, power)| power)
            .collect()
    }

    /// The size over each of its small prime factors, where arithmetic modulo the size comes round.
    fn fractions(&self) -> Vec<BigUint> {
        let (mut rest, mut fractions) = (u128::try_from(&self.size).unwrap_or(1), Vec::new());
        for factor in 2..rest.min(1 << 16) {
            if rest % factor == 0 {
                fractions.push(&self.size / factor);
            }
            while rest % factor == 0 {
                rest /= factor;
            }
        }
        fractions
    }

    fn around(&self, centers: impl IntoIterator<Item = BigUint>, reach: u8) -> Vec<Rank> {
        let near = |center: BigUint| (0..=2 * reach).map(move |step| &center + step);
        let shifted = centers.into_iter().flat_map(near).filter(|rank| *rank >= reach.into());
        self.within(shifted.map(|rank| rank - reach))
    }

    fn within(&self, ranks: impl IntoIterator<Item = BigUint>) -> Vec<Rank> {
        ranks.into_iter().filter(|rank| *rank < self.size).map(Rank::from).collect()
    }

    fn reading(&self, random: &mut Random) -> Digits {
        self.readings[random.index(2) * random.index(self.readings.len())]
    }

    fn likely_fault(&self, random: &mut Random) -> BigUint {
        let rank = match random.index(8) {
            0 | 1 => random.below(&self.size),
            2 => regular::number(random, &self.size),
            3 => {
                // The rows of a square or a triangle begin here.
                let side = regular::number(random, &(self.size.sqrt() * 3u8 / 2u8 + 1u8));
                let start =
                    if random.index(2) == 0 { &side * &side } else { &side * (&side + 1u8) / 2u8 };
                start + &self.size - random.index(2)
            }
            turn => (turn < 6)
                .then(|| (self.regular)(random))
                .flatten()
                .unwrap_or_else(|| self.reading(random).pattern(random)),
        };
        rank % &self.size
    }
}

impl Space for Numbered<'_> {
    fn size(&self) -> Option<&Rank> {
        Some(&self.end)
    }

    fn span(&self) -> u64 {
        self.end.index() as u64
    }

    fn probe(&self, index: usize) -> Rank {
        let (probes, random) = &mut *self.probes.borrow_mut();
        // A long search keeps no more than these.
        if index >= 1 << 20 {
            return self.likely_fault(random).into();
        }
        while probes.len() <= index {
            probes.push(self.likely_fault(random).into());
        }
        probes[index].clone()
    }

    fn uniform(&self, random: &mut Random) -> Rank {
        match self.end {
            Rank::Narrow(size) => Rank::Narrow(random.index(size as usize) as u64),
            Rank::Wide(_) => random.below(&self.size).into(),
        }
    }

    fn steps(&self, rank: &Rank, random: &mut Random) -> Vec<Rank> {
        let mut steps = self.within(self.readings[0].steps(&rank.wide(), random));
        steps.extend(self.around([rank.wide()], 4));
        steps
    }

    fn look_alikes(&self, rank: &Rank, random: &mut Random) -> Vec<Rank> {
        let (rank, reading) = (rank.wide(), self.reading(random));
        let mut ranks = self.readings[0].rearranged(&rank, random);
        if reading != self.readings[0] {
            ranks.extend(reading.rearranged(&rank, random));
            ranks.extend(reading.steps(&rank, random));
        }
        for distance in self.distances.borrow().iter() {
            ranks.push(&rank + distance);
            ranks.extend((*distance <= rank).then(|| &rank - distance));
        }
        ranks.extend([&rank * 2u8, &rank / 2u8, &self.size - &rank, &self.size - 1u8 - &rank]);
        self.within(ranks)
    }

    fn round_ranks(&self) -> Vec<Rank> {
        self.around(self.powers(2).into_iter().chain(self.powers(10)), 64)
    }

    fn learn(&self, a: &Rank, b: &Rank) {
        let (distance, mut known) =
            (a.max(b).wide() - a.min(b).wide(), self.distances.borrow_mut());
        if !known.contains(&distance) {
            known.truncate(15);
            known.insert(0, distance);
        }
    }

    fn shrink(&self, mut ranks: Vec<Rank>, fails: &mut Trial<'_>) {
        // Related elements often shrink only together, by one distance.
        let all = Vec::from_iter(0..ranks.len());
        let mut before = Vec::new();
        while before != ranks {
            before = ranks.clone();
            for places in [&all[..]].into_iter().filter(|all| all.len() > 1).chain(all.chunks(1)) {
                let start = ranks.clone();
                let least =
                    places.iter().map(|&place| start[place].wide()).min().unwrap_or_default();
                descend(&mut Shrinking::new(least.clone()), &mut |lower| {
                    let mut trial = start.clone();
                    places.iter().for_each(|&place| {
                        trial[place] = (start[place].wide() - &least + &lower).into()
                    });
                    fails(&trial).inspect(|&fails| {
                        if fails {
                            ranks = trial
                        }
                    })
                });
            }
        }
    }
}
