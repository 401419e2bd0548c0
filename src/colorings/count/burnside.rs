//! Burnside's lemma: the number of classes is the mean number of colorings that a symmetry fixes.
//!
//! Symmetries whose cycles offer the same choices fix equally many, so they are counted once, which
//! is Pólya's cycle index. The same sum gives uniform samples (Dixon and Wilf, 1983): every class
//! holds equally many pairs of a symmetry and a coloring that it fixes, so draw such a pair.

use num_bigint::BigUint;

use super::cycles::Cycles;
use crate::base::error::Result;
use crate::base::mix::{FastMap, Random};
use crate::base::rank_arithmetic::RankArithmetic;
use crate::base::sorting;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sets::finite_set::FiniteSet;
use crate::groups::chain::{ALLOCATION, Chain};
use crate::groups::conjugates;
use crate::groups::group::{Group, Recipe};
use crate::groups::points::Images;

/// The symmetries whose cycles offer the same choices.
#[derive(Debug, Default)]
struct Type {
    weight: BigUint,
    /// For samples: its elements, each with the weight of those up to it.
    elements: Vec<(Images, BigUint)>,
}

#[derive(Debug)]
pub(crate) struct Burnside<'a> {
    cycles: Cycles<'a>,
    types: Vec<Type>,
    /// For each type, its pairs of a symmetry and a coloring that it fixes.
    pairs: Vec<BigUint>,
    /// Where the group has a chain, an element is kept as its images of the base.
    chain: Option<&'a Chain>,
}

impl<'a> Burnside<'a> {
    pub(crate) fn new(set: &'a ColoringSet, group: &'a Group, for_samples: bool) -> Result<Self> {
        let (mut cycles, mut types, mut bytes) =
            (Cycles::new(set, group.points(), None), Vec::<Type>::new(), 0);
        let mut numbers: FastMap<Vec<u32>, usize> = FastMap::default();
        let chain = matches!(group.recipe, Recipe::Generated)
            .then(|| group.chain())
            .transpose()?
            .map(|chain| &**chain);
        conjugates::for_each(group, &mut |element, weight| {
            cycles.classify(element);
            let number = match numbers.get(&cycles.key) {
                Some(&number) => number,
                None => {
                    types.push(Type::default());
                    numbers.insert(cycles.key.clone(), types.len() - 1);
                    ALLOCATION.add(
                        &mut bytes,
                        512 + 4 * cycles.key.len() + 3 * set.size().heap_bytes(),
                    )?;
                    types.len() - 1
                }
            };
            let own = &mut types[number];
            own.weight += weight;
            if for_samples {
                let kept =
                    chain.map_or_else(|| element.to_vec(), |chain| chain.base_images(element));
                ALLOCATION.add(&mut bytes, 160 + 4 * kept.len() + own.weight.heap_bytes())?;
                own.elements.push((kept, own.weight.clone()));
            }
            Ok(())
        })?;
        // The hardest types come first, so that a refusal does not wait for all the others.
        let mut keys = Vec::from_iter(
            numbers.into_iter().map(|(key, number)| (cycles.difficulty(&key), number, key)),
        );
        sorting::sort_by(&mut keys, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut pairs = vec![BigUint::ZERO; types.len()];
        for (_, number, key) in keys {
            pairs[number] = &types[number].weight * cycles.fixed(&key)?;
        }
        Ok(Self { cycles, types, pairs, chain })
    }

    pub(crate) fn classes(&self) -> BigUint {
        self.pairs.iter().sum::<BigUint>()
            / self.types.iter().map(|own| &own.weight).sum::<BigUint>()
    }

    /// A coloring whose class is uniformly distributed, or `None` if the set is empty.
    pub(crate) fn draw(&mut self, random: &mut Random) -> Result<Option<Vec<u16>>> {
        let Some(number) = random.weighted(&self.pairs) else { return Ok(None) };
        let own = &self.types[number];
        let drawn = random.below(&own.weight);
        let (kept, _) = &own.elements[own.elements.partition_point(|(_, upto)| *upto <= drawn)];
        match self.chain {
            Some(chain) => self.cycles.draw(&chain.with_base_images(kept), random),
            None => self.cycles.draw(kept, random),
        }
    }
}
