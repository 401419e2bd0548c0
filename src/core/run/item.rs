//! What a run hands out: bare representatives, or representatives with the sizes of their classes.

use std::fmt;
use std::ops::Range;

use crate::core::sieve::kernel::{Detail, Kernel};

/// A class, as its least element and its size. It prints as `0 0 1 (size 3)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Class<E> {
    /// The least element.
    pub representative: E,
    /// The number of elements.
    pub size: u64,
}

impl<E: fmt::Display> fmt::Display for Class<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{} (size {})", self.representative, self.size))
    }
}

/// The items of a run over elements `E`: `E` itself, or `Class<E>`.
pub trait Item<E>: Sized {
    const DETAIL: Detail;

    fn read<K: Kernel<Element = E>>(kernel: &K, segment: &K::Segment, index: usize) -> Self;

    /// Kept out of line, so that the compiler sees that the fold cannot change the segment.
    fn fold<K: Kernel<Element = E>, B>(
        kernel: &K,
        segment: &K::Segment,
        indices: Range<usize>,
        start: B,
        fold: &mut impl FnMut(B, Self) -> B,
    ) -> B;
}

impl<E> Item<E> for E {
    const DETAIL: Detail = Detail::Elements;

    #[inline(always)]
    fn read<K: Kernel<Element = E>>(kernel: &K, segment: &K::Segment, index: usize) -> E {
        kernel.element(segment, index)
    }

    #[inline(never)]
    fn fold<K: Kernel<Element = E>, B>(
        kernel: &K,
        segment: &K::Segment,
        indices: Range<usize>,
        start: B,
        fold: &mut impl FnMut(B, E) -> B,
    ) -> B {
        kernel.fold(
            segment,
            indices,
            start,
            #[inline(always)]
            |folded, element| (*fold)(folded, element),
        )
    }
}

impl<E> Item<E> for Class<E> {
    const DETAIL: Detail = Detail::ClassSizes;

    #[inline(always)]
    fn read<K: Kernel<Element = E>>(kernel: &K, segment: &K::Segment, index: usize) -> Self {
        Self {
            size: kernel.class_size(segment, index),
            representative: kernel.element(segment, index),
        }
    }

    #[inline(never)]
    fn fold<K: Kernel<Element = E>, B>(
        kernel: &K,
        segment: &K::Segment,
        indices: Range<usize>,
        start: B,
        fold: &mut impl FnMut(B, Self) -> B,
    ) -> B {
        kernel.fold_classes(
            segment,
            indices,
            start,
            #[inline(always)]
            |folded, representative, size| (*fold)(folded, Self { representative, size }),
        )
    }
}
