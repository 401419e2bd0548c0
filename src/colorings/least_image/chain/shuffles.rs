//! Symmetries as shuffles of a vector of bytes.

use std::ops::Range;

use super::steps::Layout;
use crate::base::bits::ByteLine;

/// The steps of a rung as shuffles. They are empty if colorings do not fit a vector.
#[derive(Debug, Default)]
pub(super) struct Shuffles {
    pub(super) turns: Vec<ByteLine>,
    /// Each reads the blocks of `per_read` turns, the last site of a block first.
    pub(super) reads: Vec<ByteLine>,
    pub(super) per_read: usize,
    pub(super) lowerings: Vec<ByteLine>,
}

fn shuffle(sources: impl Iterator<Item = u16>) -> ByteLine {
    let mut bytes = std::array::from_fn(|lane| lane as u8);
    bytes.iter_mut().zip(sources).for_each(|(byte, source)| *byte = source as u8);
    ByteLine(bytes)
}

impl Shuffles {
    /// `codes` is 0 unless the block is tabulated.
    pub(super) fn new(layout: Layout, turns: &[u16], block: &Range<usize>, codes: usize) -> Self {
        if !layout.fits_vector() || layout.sites == 0 {
            return Self::default();
        }
        let (turns, per_read) =
            (Vec::from_iter(turns.chunks(layout.width)), 64 / block.len().max(1));
        let read = |turns: &[&[u16]]| {
            shuffle(turns.iter().flat_map(|turn| turn[block.clone()].iter().rev().copied()))
        };
        Self {
            reads: turns.chunks(per_read).filter(|_| codes > 0).map(read).collect(),
            turns: turns.iter().map(|turn| shuffle(turn.iter().copied())).collect(),
            per_read,
            lowerings: Vec::new(),
        }
    }

    pub(super) fn add_lowering(&mut self, layout: Layout, step: &[u16]) {
        self.lowerings.extend(layout.fits_vector().then(|| shuffle(step.iter().copied())));
    }
}
