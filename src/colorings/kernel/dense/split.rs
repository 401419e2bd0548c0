//! Where to split the sites into a head and a tail.
//!
//! Wide leaves spread the cost of the search, and narrow ones are quicker to set up. It matters more
//! that few comparisons wait for the last sites of the head, since those are made again for every
//! leaf: on a torus, a split between two rows is several times as fast as one within a row. Nothing
//! here knows about rows. It estimates that cost from a sample of the group.

use super::lanes::LINE;
use super::tails::Tails;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::colorings::set::composition::Composition;
use crate::core::sets::finite_set::FiniteSet;
use crate::groups::listed::Listed;

/// The most symmetries to look at.
const SAMPLE: usize = 61;

/// The cost of a leaf in which nothing is compared, in the vector steps of one line.
const LEAF: f64 = 100.0;

pub(super) fn tails_for(set: &ColoringSet, table: &Listed) -> Tails {
    let classes = usize::try_from(set.size() / table.order()).unwrap_or(usize::MAX);
    // Under a budget, a leaf has only a part of the lanes.
    let spread = if set.composition == Composition::Free { 1 } else { 4 };
    let lanes =
        (4 * classes.isqrt()).clamp(LINE / spread, (1 << 14).min((1 << 15) / spread)) * spread;
    // A batch holds every limb of every survivor of a leaf.
    let lanes = lanes.min((1 << 17) / set.packing.limbs());
    Tails::new(set, lanes, &|head, widest| {
        let stride = table.order().div_ceil(SAMPLE);
        // The offsets keep the sample from falling within a subgroup.
        let sample = (0..SAMPLE)
            .map(|draw| draw * stride + draw % stride)
            .filter(|&element| element < table.order());
        let steps: f64 =
            sample.map(|element| steps_per_leaf(table.sources(element), head, set.colors())).sum();
        (LEAF + steps * (stride * (4 + widest / LINE)) as f64) / widest as f64
    })
}

/// The vector steps that one symmetry is expected to cost a leaf, if half of all places tie.
fn steps_per_leaf(sources: &[u16], head: usize, colors: usize) -> f64 {
    let (mut needed, mut steps, mut chance, mut expected) = (0, 0.0, 1.0, 0.0);
    for (place, source) in sources.iter().map(|&source| usize::from(source)).enumerate() {
        needed = [place, source].into_iter().filter(|&site| site < head).fold(needed, usize::max);
        if place.max(source) >= head {
            steps += 1.0;
        } else if place != source {
            chance /= 2.0;
            let leaves_below = colors.saturating_pow((head - 1 - needed) as u32);
            expected += chance * steps / leaves_below as f64;
        }
        if chance < 0.001 {
            break;
        }
    }
    expected + chance * steps
}
