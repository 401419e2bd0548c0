//! All the characters of a group: the ways to give its generators phases that agree with how they multiply.
//!
//! Phases commute, so they are 0 on the commutator subgroup. Add the generators to that, one at a time. If one makes
//! the subgroup `m` times as large, its `m`-th power is a product of earlier ones, and has their phase. That leaves it
//! `m` choices. The square's turn `r` has `r^2` among the commutators, and so has the phase 0 or 1/2.

use super::chain::Chain;
use super::group::Group;
use super::listed::{MAX_LISTED, too_many_to_list};
use super::phase::Phase;
use super::points::{Images, follow_by, identity, inverse};
use crate::base::error::Result;
use crate::base::rank_arithmetic::RankArithmetic;

/// A generator's `index`-th power is the product of the earlier ones to these `powers`, but for a commutator.
struct Relation {
    index: u64,
    powers: Vec<(usize, u64)>,
}

impl Group {
    /// Every sector, as the phases of the generators that [`with_sector`](crate::Colorings::with_sector) takes. They
    /// come in ascending order, and the first has only zeros. These are the characters of degree 1, so under a group
    /// that does not commute they hold only some of the states.
    ///
    /// ```
    /// use multisieve::Group;
    ///
    /// assert_eq!(Group::torus(&[4, 4])?.sectors()?.len(), 16);
    /// assert_eq!(Group::dihedral(4)?.sectors()?.len(), 4);
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`order`](Self::order), and [`TooLarge`](crate::Error::TooLarge) past 2^22 elements.
    pub fn sectors(&self) -> Result<impl ExactSizeIterator<Item = Vec<Phase>> + use<>> {
        if self.order()? > MAX_LISTED.into() {
            return Err(too_many_to_list(MAX_LISTED));
        }
        let points = self.points();
        let relations = relations(
            points.len(),
            &Vec::from_iter(self.generators().iter().map(|own| points.encode(own))),
        )?;
        let count: u64 = relations.iter().map(|relation| relation.index).product();
        // Each phase is a whole number of `count` parts of a turn.
        Ok((0..count as usize).map(move |number| {
            let (mut parts, mut later) = (Vec::new(), count);
            for Relation { index, powers } in &relations {
                later /= index;
                let of_power =
                    powers.iter().map(|&(earlier, power)| power * parts[earlier]).sum::<u64>()
                        % count;
                parts.push((of_power + number as u64 / later % index * count) / index);
            }
            parts.into_iter().map(|parts: u64| Phase::of(parts as u32, count as u32)).collect()
        }))
    }
}

fn relations(points: usize, generators: &[Images]) -> Result<Vec<Relation>> {
    let mut subgroup = commutators(points, generators)?;
    // The generators that have made the subgroup larger, each with what it was before.
    let mut steps: Vec<(usize, Chain)> = Vec::new();
    let mut relations = Vec::new();
    for (number, generator) in generators.iter().enumerate() {
        let larger = (!subgroup.contains(generator.clone()))
            .then(|| extended(&subgroup, generator))
            .transpose()?;
        let index =
            larger.as_ref().map_or(1, |larger| (&larger.order / &subgroup.order).low_word());
        let mut rest = identity(points);
        (0..index).for_each(|_| follow_by(&mut rest, generator));
        let mut powers = Vec::new();
        for (earlier, before) in steps.iter().rev() {
            let (back, mut power) = (inverse(&generators[*earlier]), 0);
            while !before.contains(rest.clone()) {
                follow_by(&mut rest, &back);
                power += 1;
            }
            powers.push((*earlier, power));
        }
        relations.push(Relation { index, powers });
        steps.extend(larger.map(|larger| (number, std::mem::replace(&mut subgroup, larger))));
    }
    Ok(relations)
}

/// The least normal subgroup that has the commutators of the generators.
fn commutators(points: usize, generators: &[Images]) -> Result<Chain> {
    let (mut subgroup, mut needed) = (Chain::trivial(points), Vec::new());
    let mut so_far = subgroup.clone();
    for generator in generators {
        if !so_far.contains(generator.clone()) {
            so_far = extended(&so_far, generator)?;
            needed.push(generator);
        }
    }
    let commutator = |a: &Images, b: &Images| {
        let mut product = inverse(a);
        [&inverse(b), a, b].into_iter().for_each(|factor| follow_by(&mut product, factor));
        product
    };
    let mut open = Vec::from_iter(needed.iter().map(|&generator| generator.clone()));
    while let Some(element) = open.pop() {
        for generator in &needed {
            let new = commutator(&element, generator);
            if !subgroup.contains(new.clone()) {
                subgroup = extended(&subgroup, &new)?;
                open.push(new);
            }
        }
    }
    Ok(subgroup)
}

fn extended(group: &Chain, generator: &Images) -> Result<Chain> {
    Chain::generated_by(group.points, group.generators().chain([generator]).cloned())
}
