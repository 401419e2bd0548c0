//! The steps of a comparison that involve the tail, each made once and kept.
//!
//! A step compares two colors, each of which is either known from the head or is that of a tail site
//! and differs between lanes. There are few such pairs, and all symmetries share them.

use super::lanes::{Line, Step};
use super::tails::Tails;
use crate::base::mix::{FastMap, GOLDEN_RATIO};
use crate::groups::listed::{KEEP, Listed};

/// The most steps to keep, in lines: 4 MiB.
const MAX_LINES: usize = 1 << 15;

/// One side of a step.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    Color(u16),
    TailSite(u16),
}

impl Operand {
    #[inline(always)]
    fn code(self) -> u64 {
        match self {
            Self::Color(color) => color.into(),
            Self::TailSite(site) => 1 << 15 | u64::from(site),
        }
    }

    fn lanes_with(self, color: usize, tails: &Tails, line: usize) -> Line {
        match self {
            Self::Color(own) => [if usize::from(own) == color { u64::MAX } else { 0 }; 8],
            Self::TailSite(site) => tails.with_color(site.into(), color)[line],
        }
    }
}

/// The entries of the small cache before the map of steps.
const RECENT: usize = 512;

pub(super) struct Planes {
    /// Each step takes one entry for each line of the table.
    pub(super) steps: Vec<Step>,
    starts: FastMap<u64, usize>,
    /// Some keys with their starts. No step has key 0, which would compare two colors of the head.
    recent: Box<[(u64, usize); RECENT]>,
}

impl Planes {
    pub(super) fn new() -> Self {
        Self { steps: Vec::new(), starts: FastMap::default(), recent: Box::new([(0, 0); RECENT]) }
    }

    /// Forgets all steps if there are too many. Their places are then no longer valid.
    #[inline(always)]
    pub(super) fn trim(&mut self) {
        if self.steps.len() > MAX_LINES {
            *self = Self::new();
        }
    }

    /// Where the step starts that compares `theirs`, after `recoloring`, with `ours`.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        tails: &Tails,
        table: &Listed,
        ours: Operand,
        theirs: Operand,
        recoloring: u32,
    ) -> usize {
        let (theirs, recoloring) = match theirs {
            Operand::Color(color) => (Operand::Color(table.recolor(recoloring, color)), KEEP),
            site => (site, recoloring),
        };
        let key = u64::from(recoloring) << 32 | ours.code() << 16 | theirs.code();
        let recent =
            &mut self.recent[(key.wrapping_mul(GOLDEN_RATIO) >> (64 - RECENT.ilog2())) as usize];
        if recent.0 != key {
            let build = || build(&mut self.steps, tails, table, [ours, theirs], recoloring);
            *recent = (key, *self.starts.entry(key).or_insert_with(build));
        }
        recent.1
    }
}

/// Appends a step to `steps`, and returns where it starts.
#[cold]
fn build(
    steps: &mut Vec<Step>,
    tails: &Tails,
    table: &Listed,
    [ours, theirs]: [Operand; 2],
    recoloring: u32,
) -> usize {
    let mut before = vec![0; tails.colors];
    (0..tails.colors)
        .for_each(|color| before[usize::from(table.recolor(recoloring, color as u16))] = color);
    let start = steps.len();
    for line in 0..tails.lines() {
        let (mut step, mut theirs_below) = (Step::default(), [0; 8]);
        for (color, &before) in before.iter().enumerate() {
            let (ours, theirs) =
                (ours.lanes_with(color, tails, line), theirs.lanes_with(before, tails, line));
            for word in 0..8 {
                step.less[word] |= ours[word] & theirs_below[word];
                step.same[word] |= ours[word] & theirs[word];
                theirs_below[word] |= theirs[word];
            }
        }
        steps.push(step);
    }
    start
}
