//! Masks with one bit, or lane, for each candidate, and the comparison that runs on all lanes at once.

use fearless_simd::{prelude::*, u64x8};

/// A cache line of lanes: the unit of vector work.
pub(super) type Line = [u64; 8];

pub(super) const LINE: usize = 512;

/// How one site of `g·x` compares with the same site of `x`, in each lane of a line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Step {
    pub(super) less: Line,
    pub(super) same: Line,
}

/// Runs down the sites of one comparison, in the lanes of `alive`. Returns the lanes in which `g·x`
/// turned out smaller, and those in which it is still equal.
#[inline(always)]
pub(super) fn compare<'a, S: Simd>(
    simd: S,
    alive: u64x8<S>,
    steps: impl Iterator<Item = &'a Step>,
) -> (u64x8<S>, u64x8<S>) {
    let (mut smaller, mut equal) = (u64x8::splat(simd, 0), alive);
    for (done, step) in steps.enumerate() {
        // Each step halves `equal`, so looking at every one would cost more than it saves.
        if done % 4 == 0 && is_zero(equal) {
            break;
        }
        smaller |= equal & u64x8::load_array(simd, step.less);
        equal &= u64x8::load_array(simd, step.same);
    }
    (smaller, equal)
}

#[inline(always)]
pub(super) fn is_zero<S: Simd>(line: u64x8<S>) -> bool {
    let (low, high) = line.split();
    (low | high).simd_eq(0).all_true()
}
