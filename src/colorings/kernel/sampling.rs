//! Estimating the work that a search has left, by searching a random part of its tree.
//!
//! Knuth follows one random path, and weighs each node by the choices that were not taken (*Estimating the
//! efficiency of backtrack programs*, 1975). These trees are too lopsided for one path. So the nodes are sorted into
//! strata, by the length of their prefix and the sum of its colors, and about `width` nodes of each stratum are kept
//! (Chen, *Heuristic sampling*, 1992). A node is kept with some chance, and its weight is divided by that chance.
//! The weighted work is then right on average.

use num_bigint::BigUint;

use crate::base::mix::{FastMap, Random};

const FIRST_WIDTH: f64 = 1.0;
const LAST_WIDTH: f64 = 1024.0;

pub(crate) struct Sampling {
    random: Random,
    width: f64,
    /// The weight of the current node of each length.
    weights: Vec<f64>,
    /// The weight of the nodes of each stratum so far.
    strata: FastMap<(usize, u64), f64>,
    /// The weighted work since the last sample.
    work: f64,
    pub(super) samples: Vec<(BigUint, f64)>,
}

impl Sampling {
    pub(super) fn new(sites: usize) -> Self {
        Self {
            random: Random::new(0),
            width: FIRST_WIDTH,
            weights: vec![1.0; sites + 1],
            strata: FastMap::default(),
            work: 0.0,
            samples: Vec::new(),
        }
    }

    /// Whether to search below `prefix`, which comes from the node of the length `parent`.
    #[inline(never)]
    pub(super) fn keeps(&mut self, parent: usize, prefix: &[u16]) -> bool {
        let sum = prefix.iter().map(|&color| u64::from(color)).sum();
        let weight = self.weights[parent];
        let seen = self.strata.entry((prefix.len(), sum)).or_default();
        *seen += weight;
        let wanted = *seen / self.width;
        self.weights[prefix.len()] = weight.max(wanted);
        (self.random.word() as f64) * wanted <= u64::MAX as f64 * weight
    }

    /// Counts work that was done below the node of this `length`.
    pub(super) fn charge(&mut self, length: usize, work: usize) {
        self.work += self.weights[length] * work as f64;
    }

    /// Ends a sample at `rank`. Only this `share` of its work is the run's.
    pub(super) fn note(&mut self, rank: BigUint, share: f64) {
        self.samples.push((rank, share * std::mem::take(&mut self.work)));
    }

    pub(super) fn is_finished(&self) -> bool {
        self.width > LAST_WIDTH
    }

    /// Returns the samples in units of `work`, and gets ready for a wider survey.
    pub(super) fn widen(&mut self, work: f64) -> Vec<(BigUint, f64)> {
        self.width *= 1.5;
        self.strata.clear();
        self.samples.drain(..).map(|(rank, own)| (rank, own / work)).collect()
    }
}
