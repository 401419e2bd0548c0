//! Class sizes from the symmetries that fix a lane.

use crate::base::bits;
use crate::colorings::kernel::batch::Batch;

/// Gives the survivors among the `fixed` lanes their class sizes. `alive` starts at lane `start`.
#[inline(always)]
pub(super) fn note_fixed(fixed: &mut Vec<u32>, start: usize, alive: &[u64], batch: &mut Batch) {
    fixed.retain(|&lane| {
        (lane as usize)
            .checked_sub(start)
            .is_some_and(|lane| lane < 64 * alive.len() && bits::is_set(alive, lane))
    });
    fixed.sort_unstable();
    let (mut word, mut index) = (0, batch.found);
    for equal in fixed.chunk_by(u32::eq) {
        let lane = equal[0] as usize - start;
        index += bits::count_ones(&alive[word..lane / 64]);
        word = lane / 64;
        let before = (alive[word] & !(u64::MAX << (lane % 64))).count_ones() as usize;
        batch.sizes[index + before] /= equal.len() as u64 + 1;
    }
}
