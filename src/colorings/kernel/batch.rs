//! Representatives on their way from the kernel to the consumer.

use std::ops::Range;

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
    /// The work that they took, without that on tables.
    pub(crate) work: usize,
}

impl Batch {
    pub(crate) fn clear(&mut self) {
        self.found = 0;
        self.work = 0;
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

    pub(crate) fn push(&mut self, coloring: &Coloring, class_size: u64) {
        self.found += 1;
        self.last.push(coloring.last);
        self.leading.extend(coloring.leading.iter().flat_map(|limbs| limbs.iter()));
        self.sizes.push(class_size);
    }

    pub(crate) fn extend(&mut self, other: &Self, indices: Range<usize>, leading: usize) {
        self.found += indices.len();
        self.last.extend_from_slice(&other.last[indices.clone()]);
        self.leading
            .extend_from_slice(&other.leading[indices.start * leading..indices.end * leading]);
        self.sizes.extend_from_slice(other.sizes.get(indices).unwrap_or_default());
    }

    /// How many entries from `first` on are below `bound`.
    pub(crate) fn count_below(
        &self,
        first: usize,
        bound: Option<&Coloring>,
        packing: Packing,
    ) -> usize {
        let Some(bound) = bound else { return self.last.len() - first };
        let (leading, limbs) =
            (packing.limbs() - 1, bound.leading.as_deref().map_or(&[][..], |limbs| limbs));
        let is_below = |&index: &usize| {
            (&self.leading[index * leading..][..leading], self.last[index]) < (limbs, bound.last)
        };
        (first..self.last.len()).take_while(is_below).count()
    }

    /// Keeps those from `first` on that `keeps` accepts.
    pub(crate) fn retain(
        &mut self,
        first: usize,
        packing: Packing,
        mut keeps: impl FnMut(&Self, usize) -> bool,
    ) {
        let mut kept = first;
        for index in first..self.last.len() {
            if keeps(self, index) {
                self.copy(index, kept, packing.limbs() - 1);
                kept += 1;
            }
        }
        self.truncate(kept, packing.limbs() - 1);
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

/// Where a run of entries ends, if `is_in` holds for the first few of `indices` and for no later one. The steps double and
/// halve, so a short run costs little.
#[inline(always)]
pub(super) fn end_of_run(indices: Range<usize>, is_in: impl Fn(usize) -> bool) -> usize {
    let (mut end, mut stride) = (indices.start, 1);
    while stride > 0 {
        let is_within = end + stride <= indices.end && is_in(end + stride - 1);
        (end, stride) = if is_within { (end + stride, 2 * stride) } else { (end, stride / 2) };
    }
    end
}
