//! Estimating where the work of a search lies, by searching a random part of its tree.
//!
//! Knuth follows one random path, and weighs each node by the choices that were not taken (*Estimating the
//! efficiency of backtrack programs*, 1975). These trees are too lopsided for one path. So this search keeps about
//! `width` nodes of each length, as in Purdom's partial backtracking (1978): a node is kept with some chance, and its
//! weight is divided by that chance. The weighted work is then right on average.

use num_bigint::BigUint;

use crate::base::mix::Random;

const FIRST_WIDTH: f64 = 2.0;
const LAST_WIDTH: f64 = 4096.0;

pub(crate) struct Sampling {
    random: Random,
    width: f64,
    /// By the length of the prefix: the weight of the current node, of all so far, and of all in the last survey.
    weights: Vec<f64>,
    seen: Vec<f64>,
    before: Vec<f64>,
    /// The weighted work since the last sample.
    work: f64,
    pub(super) samples: Vec<(BigUint, f64)>,
}

impl Sampling {
    pub(super) fn new(sites: usize) -> Self {
        let zeros = vec![0.0; sites + 1];
        Self {
            random: Random::new(0),
            width: FIRST_WIDTH,
            weights: vec![1.0; sites + 1],
            seen: zeros.clone(),
            before: zeros,
            work: 0.0,
            samples: Vec::new(),
        }
    }

    /// Whether to search below a prefix of this `length`, which comes from the node of the length `parent`.
    pub(super) fn keeps(&mut self, parent: usize, length: usize) -> bool {
        let weight = self.weights[parent];
        self.seen[length] += weight;
        let wanted = self.seen[length].max(self.before[length]) / self.width;
        self.weights[length] = weight.max(wanted);
        (self.random.word() as f64) * wanted <= u64::MAX as f64 * weight
    }

    /// Counts work that was done below the node of this `length`.
    pub(super) fn charge(&mut self, length: usize, work: usize) {
        self.work += self.weights[length] * work as f64;
    }

    pub(super) fn note(&mut self, rank: BigUint) {
        self.samples.push((rank, std::mem::take(&mut self.work)));
    }

    pub(super) fn is_finished(&self) -> bool {
        self.width > LAST_WIDTH
    }

    /// Returns the samples, and gets ready for a survey that is twice as wide.
    pub(super) fn widen(&mut self) -> Vec<(BigUint, f64)> {
        self.width *= 2.0;
        std::mem::swap(&mut self.before, &mut self.seen);
        self.seen.fill(0.0);
        std::mem::take(&mut self.samples)
    }
}
