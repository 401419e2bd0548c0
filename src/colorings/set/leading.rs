//! The limbs of a coloring before its last.

use std::ops::{Deref, DerefMut};

const SHORT: usize = 7;

/// A coloring keeps this in a box, whose pointer is one word where that of a slice is two. The loops
/// over colorings of one limb need that register. A few limbs still take only one allocation.
#[derive(Clone)]
pub(crate) enum Leading {
    Short(u8, [u64; SHORT]),
    Long(Box<[u64]>),
}

impl Leading {
    #[inline]
    pub(crate) fn new(limbs: &[u64]) -> Box<Self> {
        Box::new(match limbs.len() {
            length @ ..=SHORT => Self::Short(
                length as u8,
                std::array::from_fn(|at| limbs.get(at).copied().unwrap_or(0)),
            ),
            _ => Self::Long(limbs.into()),
        })
    }
}

impl Deref for Leading {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        match self {
            Self::Short(length, limbs) => &limbs[..SHORT.min(usize::from(*length))],
            Self::Long(limbs) => limbs,
        }
    }
}

impl DerefMut for Leading {
    fn deref_mut(&mut self) -> &mut [u64] {
        match self {
            Self::Short(length, limbs) => &mut limbs[..usize::from(*length)],
            Self::Long(limbs) => limbs,
        }
    }
}
