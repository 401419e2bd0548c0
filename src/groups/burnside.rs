//! Burnside's lemma: the number of classes is the mean number of colorings that a symmetry fixes.
//!
//! Symmetries whose cycles offer the same choices fix equally many, so they are counted once, which
//! is Pólya's cycle index. The same sum gives uniform samples (Dixon and Wilf, 1983): every class
//! holds equally many pairs of a symmetry and a coloring that it fixes, so draw such a pair.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::conjugates;
use super::fixed::{Choices, Fixed, pick};
use super::group::Group;
use super::points::{Images, Points};
use super::subgroup::PURPOSE;
use crate::base::error::Result;
use crate::base::intern::intern;
use crate::base::mix::{FastMap, Random};
use crate::sets::ColoringSet;
use crate::sets::colorings::tally::Tally;
use crate::sets::finite_set::FiniteSet;

/// The symmetries whose cycles offer the same choices.
#[derive(Debug, Default)]
struct Type {
    weight: BigUint,
    /// How many colorings each of them fixes.
    fixed: BigUint,
    /// For samples: its elements, each with the weight of those up to it.
    elements: Vec<(Images, BigUint)>,
}

#[derive(Debug)]
pub(crate) struct Burnside<'a> {
    cycles: Cycles<'a>,
    types: Vec<Type>,
}

impl<'a> Burnside<'a> {
    pub(crate) fn new(set: &'a ColoringSet, group: &Group, for_samples: bool) -> Result<Self> {
        let (mut cycles, mut types, mut bytes) =
            (Cycles::new(set, group.points()), Vec::<Type>::new(), 1usize);
        let mut numbers: FastMap<Vec<u32>, usize> = FastMap::default();
        conjugates::for_each(group, &mut |element, weight| {
            let before = bytes;
            cycles.classify(element);
            let number = match numbers.get(&cycles.key) {
                Some(&number) => number,
                None => {
                    types.push(Type { fixed: cycles.fixed(element)?, ..Type::default() });
                    numbers.insert(cycles.key.clone(), types.len() - 1);
                    bytes += 256 + 4 * cycles.key.len() + set.sites() / 4;
                    types.len() - 1
                }
            };
            let own = &mut types[number];
            own.weight += weight;
            if for_samples {
                own.elements.push((element.to_vec(), own.weight.clone()));
                bytes += 96 + 4 * element.len();
            }
            if bytes.ilog2() > before.ilog2() { PURPOSE.check(2 * bytes) } else { Ok(()) }
        })?;
        Ok(Self { cycles, types })
    }

    pub(crate) fn classes(&self) -> BigUint {
        let pairs: BigUint = self.types.iter().map(|own| &own.weight * &own.fixed).sum();
        pairs / self.types.iter().map(|own| &own.weight).sum::<BigUint>()
    }

    /// A coloring whose class is uniformly distributed, or `None` if the set is empty.
    pub(crate) fn draw(&self, random: &mut Random) -> Option<Vec<u16>> {
        let own =
            pick(self.types.iter().map(|own| (own, &own.weight * &own.fixed)).collect(), random)?;
        let (set, drawn) = (self.cycles.set, random.below(&own.weight));
        let element = &own.elements[own.elements.partition_point(|(_, upto)| *upto <= drawn)].0;
        if element.is_sorted() {
            return Some(set.colors_at(&random.below(&set.size())));
        }
        let mut cycles = Vec::new();
        for_each_cycle(self.cycles.points, element, &mut Vec::new(), |cycle| {
            cycles.push((self.cycles.choices(element, cycle), cycle.to_vec()))
        });
        cycles.sort();
        let choices: Vec<&Choices> = cycles.iter().map(|(choices, _)| choices).collect();
        // The same count succeeded when the types were summed.
        let firsts = Fixed::new(&choices, &set.tally).ok()?.draw(random)?;
        let mut colors = vec![0; set.sites()];
        for ((_, cycle), mut color) in cycles.iter().zip(firsts) {
            for &site in cycle {
                colors[site] = color;
                color = self.cycles.points.color(element, site, color);
            }
        }
        Some(colors)
    }
}

/// Each site of a cycle passes its color to the next. `room` is scratch.
fn for_each_cycle(
    points: Points,
    element: &[u32],
    room: &mut Vec<usize>,
    mut visit: impl FnMut(&[usize]),
) {
    room.clear();
    room.resize(2 * points.sites(), 0);
    let (seen, cycle) = room.split_at_mut(points.sites());
    for mut site in 0..seen.len() {
        let mut length = 0;
        while std::mem::replace(&mut seen[site], 1) == 0 {
            (cycle[length], length) = (site, length + 1);
            site = points.site(element, site).into();
        }
        if length > 0 {
            visit(&cycle[..length]);
        }
    }
}

/// The kinds of cycle that have turned up.
#[derive(Debug)]
struct Cycles<'a> {
    set: &'a ColoringSet,
    points: Points,
    kinds: Vec<Choices>,
    /// A cycle's choices follow from its palette, its length and its recolorings, so those name its kind.
    numbers: FastMap<Vec<u32>, u32>,
    /// The same by palette and length alone, where no symmetry changes colors.
    plain_numbers: FastMap<u64, u32>,
    /// The kinds of the latest element, ascending, each with the number of its cycles.
    key: Vec<u32>,
    counts: Vec<u32>,
    room: Vec<usize>,
}

impl<'a> Cycles<'a> {
    fn new(set: &'a ColoringSet, points: Points) -> Self {
        let (kinds, numbers, plain_numbers, key, counts, room) = Default::default();
        Self { set, points, kinds, numbers, plain_numbers, key, counts, room }
    }

    fn classify(&mut self, element: &[u32]) {
        let (points, mut room) = (self.points, std::mem::take(&mut self.room));
        self.counts.fill(0);
        for_each_cycle(points, element, &mut room, |cycle| {
            let (palette, length) = (self.set.palette_of[cycle[0]] as u32, cycle.len() as u32);
            let short = u64::from(palette) << 32 | u64::from(length);
            let kind = self.plain_numbers.get(&short).copied().unwrap_or_else(|| {
                let maps = cycle
                    .iter()
                    .take(points.recolorings())
                    .flat_map(|&site| points.recoloring(element, site));
                let name = Vec::from_iter([palette, length].into_iter().chain(maps.map(u32::from)));
                let kind = self.numbers.get(&name).copied().unwrap_or_else(|| {
                    let choices = self.choices(element, cycle);
                    let kind = intern(&mut self.kinds, choices) as u32;
                    self.counts.resize(self.kinds.len(), 0);
                    // The names of long cycles with their own recolorings seldom come again.
                    if self.numbers.len() * name.len() > 1 << 22 {
                        self.numbers.clear();
                    }
                    self.numbers.insert(name, kind);
                    kind
                });
                self.plain_numbers.extend((points.colors() == 0).then_some((short, kind)));
                kind
            });
            self.counts[kind as usize] += 1;
        });
        self.room = room;
        self.key.clear();
        (0..)
            .zip(&self.counts)
            .filter(|(_, count)| **count > 0)
            .for_each(|(kind, &count)| self.key.extend([kind, count]));
    }

    /// How many colorings `element`, the latest, fixes.
    fn fixed(&self, element: &[u32]) -> Result<BigUint> {
        let kinds = self.key.chunks(2).map(|pair| (&self.kinds[pair[0] as usize], pair[1]));
        if element.is_sorted() {
            return Ok(self.set.size());
        }
        if self.set.tally == Tally::Free {
            let ways = |choices: &Choices| {
                BigUint::from(choices.by_cost.values().map(Vec::len).sum::<usize>())
            };
            return Ok(kinds.map(|(choices, count)| ways(choices).pow(count)).product());
        }
        let mut cycles = Vec::from_iter(
            kinds.flat_map(|(choices, count)| std::iter::repeat_n(choices, count as usize)),
        );
        cycles.sort();
        Ok(Fixed::new(&cycles, &self.set.tally)?.count())
    }

    fn choices(&self, element: &[u32], cycle: &[usize]) -> Choices {
        let (tally, allowed) = (&self.set.tally, self.set.allowed(cycle[0]));
        let mut by_cost: BTreeMap<Vec<(usize, u32)>, Vec<u16>> = BTreeMap::new();
        let mut plain = matches!(tally, Tally::Content(_)) && allowed.len() == self.set.colors();
        for &first in allowed {
            let (mut cost, mut color) = (BTreeMap::<usize, u32>::new(), first);
            for &site in cycle {
                if let Some((account, amount)) = tally.cost(color) {
                    *cost.entry(account).or_default() += amount;
                }
                color = self.points.color(element, site, color);
                plain &= color == first;
            }
            if color == first {
                by_cost.entry(cost.into_iter().collect()).or_default().push(first);
            }
        }
        Choices { by_cost, plain: plain.then_some(cycle.len() as u32) }
    }
}
