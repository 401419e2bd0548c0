//! Representatives on their way from the kernel to the consumer.

use crate::colorings::set::coloring::Coloring;
use crate::colorings::set::leading::Leading;
use crate::colorings::set::packing::Packing;

#[derive(Debug, Default)]
pub(crate) struct Batch {
    /// How many there are. In a run that only counts, the lists stay empty.
    pub(crate) found: usize,
    /// The last limb of each.
    pub(crate) last: Vec<u64>,
    /// The other limbs of each, if there are any.
    pub(crate) leading: Vec<u64>,
    /// The size of each class, if that is wanted.
    pub(crate) sizes: Vec<u64>,
}

impl Batch {
    pub(crate) fn clear(&mut self) {
        self.found = 0;
        self.last.clear();
        self.leading.clear();
        self.sizes.clear();
    }

    /// Puts the entry at `from` in the place of that at `to`. Each has `leading` limbs before its last.
    #[inline]
    pub(crate) fn copy(&mut self, from: usize, to: usize, leading: usize) {
        self.last[to] = self.last[from];
        if leading > 0 {
            self.leading.copy_within(from * leading..(from + 1) * leading, to * leading);
        }
        if let Some(&size) = self.sizes.get(from) {
            self.sizes[to] = size;
        }
    }

    pub(crate) fn truncate(&mut self, length: usize, leading: usize) {
        self.found = length;
        self.last.truncate(length);
        self.leading.truncate(length * leading);
        self.sizes.truncate(length);
    }

    pub(crate) fn coloring(&self, index: usize, packing: Packing) -> Coloring {
        let leading = (packing.limbs() > 1).then(|| self.leading(index, packing.limbs() - 1));
        Coloring { last: self.last[index], leading, packing }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn leading(&self, index: usize, limbs: usize) -> Box<Leading> {
        Leading::new(&self.leading[index * limbs..][..limbs])
    }
}
