//! Representatives on their way from the kernel to the consumer.

use crate::sets::colorings::leading::Leading;

#[derive(Debug, Default)]
pub(in crate::problems) struct Batch {
    /// How many there are. In a run that only counts, the lists stay empty.
    pub(super) found: usize,
    /// The last limb of each.
    pub(super) last: Vec<u64>,
    /// The other limbs of each, if there are any.
    pub(super) leading: Vec<u64>,
    /// The size of each class, if that is wanted.
    pub(super) sizes: Vec<u64>,
}

impl Batch {
    pub(super) fn clear(&mut self) {
        self.found = 0;
        self.last.clear();
        self.leading.clear();
        self.sizes.clear();
    }

    #[cold]
    #[inline(never)]
    pub(super) fn leading(&self, index: usize, limbs: usize) -> Box<Leading> {
        Leading::new(&self.leading[index * limbs..][..limbs])
    }
}
