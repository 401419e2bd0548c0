//! The symmetries that may beat a coloring, a line at a time.

use fearless_simd::{i64x8, prelude::*};

use super::keys::{Keys, LANES};
use crate::base::bits;
use crate::colorings::kernel::marks::Mark;
use crate::colorings::kernel::marks::shared::Shared;

/// Some symmetries of one line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rivals {
    pub(super) line: u32,
    lanes: u8,
}

impl Rivals {
    /// The symmetries of a set, in place of those in `list`.
    pub(super) fn list(words: impl Iterator<Item = u64>, list: &mut Vec<Self>) {
        list.clear();
        for (first, word) in (0..).step_by(64 / LANES).zip(words).filter(|&(_, word)| word != 0) {
            let lines = (first..).zip(word.to_le_bytes()).filter(|&(_, lanes)| lanes != 0);
            list.extend(lines.map(|(line, lanes)| Self { line, lanes }));
        }
    }

    /// Those whose bit is set in `lanes`, each with its lane.
    #[inline(always)]
    pub(super) fn among(self, lanes: u64) -> impl Iterator<Item = (usize, usize)> {
        bits::ones(lanes & u64::from(self.lanes))
            .map(move |lane| (LANES * self.line as usize + lane, lane))
    }
}

/// A whole coloring against its images.
pub(super) struct Contest<'a, 's> {
    shared: &'a Shared<'s>,
    marks: &'a [Mark],
    key: i64,
    /// The symmetries that were seen to fix it.
    pub(super) fixing: u32,
}

impl<'a, 's> Contest<'a, 's> {
    #[inline(always)]
    pub(super) fn new(shared: &'a Shared<'s>, marks: &'a [Mark], key: i64) -> Self {
        Self { shared, marks, key, fixing: 1 }
    }

    /// Whether one of `rivals`, whose images have these `keys`, makes it smaller.
    #[inline(always)]
    pub(super) fn is_lost<S: Simd>(&mut self, rivals: Rivals, keys: i64x8<S>) -> bool {
        let threats = keys.simd_le(self.key).to_bitmask() & u64::from(rivals.lanes);
        threats != 0
            && (threats & keys.simd_lt(self.key).to_bitmask() != 0
                || self.loses_a_tie(rivals, threats))
    }

    /// Whether it survives all of `list`, whose keys are not known yet.
    #[inline(always)]
    pub(super) fn survives<S: Simd>(&mut self, simd: S, keys: &Keys<'_>, list: &[Rivals]) -> bool {
        for &rivals in list {
            if self.is_lost(rivals, keys.of(simd, rivals.line as usize, self.marks)) {
                return false;
            }
        }
        true
    }

    #[cold]
    fn loses_a_tie(&mut self, rivals: Rivals, ties: u64) -> bool {
        rivals.among(ties).any(|(element, _)| {
            let order = self
                .shared
                .marks
                .compare_image(self.marks, |mark| self.shared.image(element, mark));
            self.fixing += u32::from(order.is_eq());
            order.is_lt()
        })
    }
}
