//! The test whether a coloring is the least of its class, for one that fits a vector of bytes.
//!
//! One shuffle reads the blocks of several turns, and two apply a turn and a lowering. The coloring's
//! own way down the ladder comes first, since most colorings die there. Each other turn that ties on it
//! starts a search, which ends as soon as it meets the coloring again: the rest would mirror the own way.
//! Nothing else is pruned, so a coloring with many ties is left to the full [`search`](super::search).

use fearless_simd::{prelude::*, u8x64};

use super::Ladder;
use super::forms::{Forms, UNKNOWN};
use super::rung::Rung;
use super::search::Level;
use crate::base::bits;
use crate::base::bits::ByteLine;
use crate::base::error::Result;

/// The most candidates to look at.
const PATIENCE: usize = 400;

/// A turn that ties, and the code that it brings to the block.
#[derive(Clone, Copy, Debug)]
struct Tie {
    depth: u16,
    turn: u16,
    code: u16,
    /// Where the coloring is that it applies to.
    candidate: u16,
}

#[derive(Debug, Default)]
pub(super) struct Quick {
    /// The code of the coloring's own block on each level.
    codes: Vec<u16>,
    candidates: Vec<ByteLine>,
    ties: Vec<Tie>,
}

/// How the images of a candidate compare with the coloring.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Found {
    Smaller,
    /// So many are equal. For a tabulated block that is 0, and the ties are listed.
    Equal(u32),
}

impl Quick {
    /// Whether `colors` is least from rung `first` on, or `None` if this test cannot tell. For a least one,
    /// `levels` describes its stabilizer.
    #[inline(always)]
    pub(super) fn test<S: Simd>(
        &mut self,
        simd: S,
        (ladder, levels): (&mut Ladder, &mut Vec<Level>),
        (colors, bytes): (&[u16], &ByteLine),
        first: u32,
        work: &mut usize,
    ) -> Result<Option<bool>> {
        let (own, radix, mut at) = (bytes.load(simd), ladder.layout.radix, first);
        levels.clear();
        self.codes.clear();
        self.ties.clear();
        self.candidates.clear();
        self.candidates.push(*bytes);
        loop {
            let (rung, depth) = (&ladder.rungs[at as usize], levels.len());
            *work += 16 + rung.turn_count;
            let table = match &rung.forms {
                Forms::Tabulated(table) => table,
                Forms::Sorted(_) => return Ok(None),
                Forms::Plain(_) => {
                    let Found::Equal(equal) =
                        compare_all(simd, &rung.shuffles.turns[1..], own, own)
                    else {
                        return Ok(Some(false));
                    };
                    levels.push(Level { rung: at, edge: UNKNOWN, fixing: equal + 1 });
                    break;
                }
            };
            let code = table.code(&colors[rung.block.clone()]);
            self.codes.push(code as u16);
            if self.read(simd, (rung, radix), own, depth, 0) == Found::Smaller {
                return Ok(Some(false));
            }
            let (edge, block) = (table.edges[code], rung.block.clone());
            let edge = if edge == UNKNOWN { ladder.edge(at, &colors[block])? } else { edge };
            levels.push(Level { rung: at, edge, fixing: 1 });
            at = ladder.edges[edge as usize].to;
        }
        let (roots, mut tried) = (self.ties.len(), 0);
        for root in 0..roots {
            let mut next = Some(self.ties[root]);
            while let Some(tie) = next {
                tried += 1;
                if tried > PATIENCE {
                    return Ok(None);
                }
                let depth = usize::from(tie.depth);
                let rung = &mut ladder.rungs[levels[depth].rung as usize];
                let lowering = rung.lowering(ladder.layout, tie.code.into(), &mut ladder.bytes);
                let image = self.candidates[usize::from(tie.candidate)]
                    .load(simd)
                    .swizzle_dyn(rung.shuffles.turns[usize::from(tie.turn)].load(simd))
                    .swizzle_dyn(rung.shuffles.lowerings[lowering as usize].load(simd));
                let rung = &ladder.rungs[levels[depth + 1].rung as usize];
                *work += 24 + rung.turn_count;
                let found = match compare(image, own) {
                    Found::Equal(0) if depth + 2 == levels.len() => {
                        compare_all(simd, &rung.shuffles.turns[1..], image, own)
                    }
                    Found::Equal(0) => {
                        self.candidates.push(ByteLine(image.to_array()));
                        self.read(simd, (rung, radix), image, depth + 1, self.candidates.len() - 1)
                    }
                    decided => decided,
                };
                match found {
                    Found::Smaller => return Ok(Some(false)),
                    Found::Equal(0) => {}
                    Found::Equal(_) => {
                        levels[usize::from(self.ties[root].depth)].fixing += 1;
                        self.ties.truncate(roots);
                    }
                }
                next = if self.ties.len() > roots { self.ties.pop() } else { None };
            }
        }
        Ok(Some(true))
    }

    /// Reads the block of every turn of a candidate, and lists those whose least form ties.
    #[inline(always)]
    fn read<S: Simd>(
        &mut self,
        simd: S,
        (rung, radix): (&Rung, usize),
        colors: u8x64<S>,
        depth: usize,
        candidate: usize,
    ) -> Found {
        let Forms::Tabulated(table) = &rung.forms else { return Found::Equal(0) };
        let (length, per_read, target) =
            (rung.block.len(), rung.shuffles.per_read, self.codes[depth]);
        let mut codes = [0u16; 64];
        for (index, read) in rung.shuffles.reads.iter().enumerate() {
            let (blocks, first) = (colors.swizzle_dyn(read.load(simd)), index * per_read);
            let (mut ones, mask) = (!blocks.simd_eq(0).to_bitmask(), (1 << length) - 1);
            let (mut ties, mut least) = (0u64, u16::MAX);
            for (turn, code) in
                codes.iter_mut().enumerate().take(per_read.min(rung.turn_count - first))
            {
                *code = match radix {
                    2 => (ones & mask) as u16,
                    _ => blocks.as_slice()[turn * length..][..length]
                        .iter()
                        .rev()
                        .fold(0, |code, &color| code * radix as u16 + u16::from(color)),
                };
                ones >>= length;
                let form = table.least[usize::from(*code)];
                (ties, least) = (ties | u64::from(form == target) << turn, least.min(form));
            }
            if least < target {
                return Found::Smaller;
            }
            // The coloring's own way needs no search.
            for turn in bits::ones(ties & !u64::from(candidate == 0 && index == 0)) {
                self.ties.push(Tie {
                    depth: depth as u16,
                    turn: (first + turn) as u16,
                    code: codes[turn],
                    candidate: candidate as u16,
                });
            }
        }
        Found::Equal(0)
    }
}

#[inline(always)]
fn compare<S: Simd>(image: u8x64<S>, own: u8x64<S>) -> Found {
    let differing = !image.simd_eq(own).to_bitmask();
    match image.simd_lt(own).to_bitmask() & differing & differing.wrapping_neg() {
        0 => Found::Equal((differing == 0).into()),
        _ => Found::Smaller,
    }
}

#[inline(always)]
fn compare_all<S: Simd>(simd: S, turns: &[ByteLine], candidate: u8x64<S>, own: u8x64<S>) -> Found {
    let mut equal = 0;
    for turn in turns {
        match compare(candidate.swizzle_dyn(turn.load(simd)), own) {
            Found::Smaller => return Found::Smaller,
            Found::Equal(more) => equal += more,
        }
    }
    Found::Equal(equal)
}
