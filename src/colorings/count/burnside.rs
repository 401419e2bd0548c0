//! Burnside's lemma: the number of classes is the mean number of colorings that a symmetry fixes.
//!
//! Symmetries whose cycles offer the same choices fix equally many, so they are counted once, which
//! is Pólya's cycle index. The same sum gives uniform samples (Dixon and Wilf, 1983): every class
//! holds equally many pairs of a symmetry and a coloring that it fixes, so draw such a pair.

use num_bigint::BigUint;

use super::cycles::Cycles;
use super::fixed::pick;
use crate::base::error::Result;
use crate::base::mix::{FastMap, Random};
use crate::colorings::set::coloring_set::ColoringSet;
use crate::groups::chain::ALLOCATION;
use crate::groups::conjugates;
use crate::groups::group::Group;
use crate::groups::points::Images;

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
            (Cycles::new(set, group.points(), None), Vec::<Type>::new(), 1usize);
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
            if bytes.ilog2() > before.ilog2() { ALLOCATION.check(2 * bytes) } else { Ok(()) }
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
        let drawn = random.below(&own.weight);
        self.cycles
            .draw(&own.elements[own.elements.partition_point(|(_, upto)| *upto <= drawn)].0, random)
    }
}
