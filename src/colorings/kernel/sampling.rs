//! Estimating the work that a search has left, by searching a random part of its tree.
//!
//! Knuth follows one random path, and weighs each node by the choices that were not taken (*Estimating the
//! efficiency of backtrack programs*, 1975). These trees are too lopsided for one path. So the nodes are sorted into
//! strata by the length of their prefix, and by any *kind* that the search tells apart. About `width` nodes of each
//! stratum are kept (Chen, *Heuristic sampling*, 1992). A node is kept with some chance, and its weight is divided
//! by that chance. The weighted work is then right on average.

use std::ops::Range;

use num_bigint::BigUint;

use crate::base::mix::{FastMap, Random};

/// The first width and the last.
const WIDTH: Range<f64> = 2.0..1e6;
/// A survey with fewer samples says little, and one with more takes too much memory.
const SAMPLES: Range<usize> = 128..8192;

struct Stratum {
    /// The weight of its nodes in the last survey, and so far in this one.
    expected: f64,
    seen: f64,
    /// The chances add up here, and a node is kept whenever they pass 1. That spreads the kept ones evenly.
    chances: f64,
}

pub(crate) struct Sampling {
    random: Random,
    width: f64,
    /// The weight of the current node of each length.
    weights: Vec<f64>,
    /// The weight of the nodes of each stratum so far.
    strata: FastMap<(usize, u64), Stratum>,
    /// The weighted work since the last sample.
    work: f64,
    pub(super) samples: Vec<(BigUint, f64)>,
}

impl Sampling {
    pub(super) fn new(sites: usize) -> Self {
        Self {
            random: Random::new(0),
            width: WIDTH.start,
            weights: vec![1.0; sites + 1],
            strata: FastMap::default(),
            work: 0.0,
            samples: Vec::new(),
        }
    }

    /// Whether to search below a node of this `length` and `kind`, which comes from the node of the length `parent`.
    #[inline(never)]
    pub(super) fn keeps(&mut self, parent: usize, length: usize, kind: u64) -> bool {
        let weight = self.weights[parent];
        let new = || Stratum { expected: 0.0, seen: 0.0, chances: self.random.fraction() };
        let stratum = self.strata.entry((length, kind)).or_insert_with(new);
        stratum.seen += weight;
        let even = stratum.seen.max(stratum.expected) / self.width;
        // The first nodes often hold most of the work, so they get a better chance.
        let wanted = even.clamp(weight, stratum.seen);
        self.weights[length] = wanted;
        stratum.chances += weight / wanted;
        let is_kept = stratum.chances >= 1.0;
        stratum.chances -= f64::from(is_kept);
        is_kept
    }

    /// Counts work that was done below the node of this `length`.
    pub(super) fn charge(&mut self, length: usize, work: usize) {
        self.work += self.weights[length] * work as f64;
    }

    /// Ends a sample at `rank`. Only this `share` of its work is the run's.
    pub(super) fn note(&mut self, rank: BigUint, share: f64) {
        self.samples.push((rank, share * std::mem::take(&mut self.work)));
    }

    /// Returns the samples, and gets ready for a wider survey.
    pub(super) fn widen(&mut self) -> Vec<(BigUint, f64)> {
        let growth = match self.samples.len() {
            count if count < SAMPLES.start => 2.0,
            count if count < SAMPLES.end => 1.25,
            _ => 1.0,
        };
        self.width = (growth * self.width).min(WIDTH.end);
        for stratum in self.strata.values_mut() {
            // One survey may have missed most of a stratum.
            stratum.expected = stratum.seen.max(stratum.expected / 4.0);
            stratum.seen = 0.0;
            stratum.chances = self.random.fraction();
        }
        std::mem::take(&mut self.samples)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use crate::colorings::kernel::batch::Batch;
    use crate::colorings::kernel::searches::Searches;
    use crate::colorings::kernel::{choice, dense, waiting};
    use crate::core::sieve::{kernel::Detail, shard::Shard, survey::Survey};
    use crate::sets::ColoringSet;
    use crate::{Colorings, FiniteSet, Group, Result};

    #[test]
    fn surveys_are_right_on_average() -> Result<()> {
        let ring = Colorings::new(ColoringSet::new(26, 2)?, Group::cyclic(26)?)?;
        let spaced = ring.clone().forbid([(0, 1), (1, 1)])?;
        let few =
            Colorings::new(ColoringSet::new(48, 2)?.with_content([42, 6])?, Group::dihedral(48)?)?;
        let plans = [
            (&ring, dense::plan(&ring, ring.table(100)?, None)),
            (&spaced, waiting::plan(&spaced, spaced.table(100)?)),
            (&few, choice::for_marks(&few, few.table(100)?, 1 << 14)?.unwrap()),
        ];
        for (colorings, plan) in plans {
            let searches = Searches::with_plan(colorings, plan, 1, Level::new());
            let ranks = 0u8.into()..colorings.set.size();
            let mut searching = searches.start(Detail::Count, &Shard::WHOLE)?;
            searching.scan.seek(ranks.clone());
            while searches.advance(&mut searching, &mut Batch::default())?.is_some() {}

            let mut ratios = Vec::new();
            while ratios.len() < 12 {
                if let Survey::Done { samples, worked } =
                    searches.survey(&mut searching, &ranks, &Shard::WHOLE)
                {
                    ratios.push(samples.iter().map(|(_, work)| work).sum::<f64>() / worked);
                }
            }
            let mean = ratios[4..].iter().sum::<f64>() / 8.0;
            assert!((0.8..1.25).contains(&mean), "{colorings:?}: {ratios:?}");
        }
        Ok(())
    }
}
