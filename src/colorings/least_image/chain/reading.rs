//! The work on one node: reading the block that each coset gives, and listing those that tie.

use std::cmp::Ordering;

use fearless_simd::prelude::*;

use super::forms::{Forms, code_of, spell};
use super::state::{LEAST, SCRATCH, Search, Tie};
use crate::base::bits;

/// Stands for a block with an open site, whose least form is not known.
const UNKNOWN: u64 = u64::MAX;

/// What the blocks of a node are compared with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    /// The block of the node itself, which then becomes the target of its stage.
    Own,
    Known,
    /// There is none yet, so the least becomes it.
    Unset,
}

impl Search {
    /// Adds the ties of the node in `row`, and tells whether a block was smaller than the target. A test
    /// then ends. Otherwise the least block becomes the target, and its ties are listed.
    #[inline(always)]
    pub(super) fn read<S: Simd>(
        &mut self,
        simd: S,
        depth: usize,
        row: usize,
        target: Target,
    ) -> bool {
        let level = &self.chain.levels[self.stages[depth].level as usize];
        self.work += 16 + 2 * level.steps.len();
        match &level.forms {
            Forms::Plain => self.read_images(simd, depth, row, target),
            Forms::Sorted(_) if self.chain.layout.radix > 2 || !level.has_codes() => {
                self.read_sorted(depth, row, target)
            }
            _ => self.read_codes(simd, depth, row, target),
        }
    }

    #[inline(always)]
    fn push_tie(&mut self, coset: usize, code: u64) {
        self.ties.push(Tie { code, coset: coset as u32, like: self.ties.len() as u32, reached: 0 });
    }

    #[inline(always)]
    fn read_codes<S: Simd>(&mut self, simd: S, depth: usize, row: usize, target: Target) -> bool {
        self.find_codes(simd, depth, row);
        let (radix, stage) = (self.chain.layout.radix, &mut self.stages[depth]);
        let level = &self.chain.levels[stage.level as usize];
        let codes = &self.codes[..level.steps.len()];
        let least_of = |code: u64| match &level.forms {
            Forms::Tabulated(table) => {
                table.least.get(code as usize).map_or(UNKNOWN, |&least| least.into())
            }
            Forms::Sorted(sorted) => sorted.least_of_bits(code),
            Forms::Plain => code,
        };

        let mut is_smaller = false;
        if target == Target::Own {
            (stage.low, stage.high) = (codes[0], codes[0]);
            if self.limit < level.block.end {
                let unknown = (radix as u64).pow((level.block.end - self.limit) as u32);
                stage.low -= stage.low % unknown;
                stage.high = stage.low + unknown - 1;
            }
        } else if self.best == LEAST {
            let least = codes.iter().fold(UNKNOWN, |least, &code| least.min(least_of(code)));
            is_smaller = target == Target::Unset || least < stage.low;
            if is_smaller {
                (stage.low, stage.high) = (least, least);
                self.form.resize(level.block.len(), 0);
                spell(radix, least, &mut self.form);
                level.block.clone().zip(&self.form).for_each(|(site, &color)| {
                    self.rows.set(self.chain.layout, LEAST, site, color)
                });
            }
        }

        // Which cosets tie cannot be foreseen, so they are gathered in a word without a branch.
        for (first, codes) in (0..).step_by(64).zip(codes.chunks(64)) {
            let (mut ties, mut least) = (0u64, UNKNOWN);
            for (coset, &code) in codes.iter().enumerate() {
                let form = least_of(code);
                ties |= u64::from(form <= stage.high) << coset;
                least = least.min(form);
            }
            if least < stage.low {
                return true;
            }
            for coset in bits::ones(ties) {
                let like = self.ties.len() as u32;
                self.ties.push(Tie {
                    code: codes[coset],
                    coset: (first + coset) as u32,
                    like,
                    reached: 0,
                });
            }
        }
        is_smaller
    }

    /// The code of each coset's block. An open site counts as the greatest color, where that is safe.
    #[inline(always)]
    fn find_codes<S: Simd>(&mut self, simd: S, depth: usize, row: usize) {
        let (layout, steps) = (self.chain.layout, &self.chain.steps);
        let level = &self.chain.levels[self.stages[depth].level as usize];
        let (length, radix) = (level.block.len(), layout.radix as u64);
        if self.codes.len() < level.steps.len() {
            self.codes.resize(level.steps.len(), 0);
        }
        let codes = &mut self.codes[..level.steps.len()];
        let append = |(code, greatest): (u64, u64), color: u64| {
            (code * radix + color.min(radix - 1), greatest.max(color))
        };
        let finish = |(code, greatest): (u64, u64)| {
            if greatest == radix && !level.is_monotone { UNKNOWN } else { code }
        };
        if level.per_read == 0 {
            self.work += level.steps.len() * length;
            for (code, step) in codes.iter_mut().zip(level.steps.clone()) {
                let colors = level
                    .block
                    .clone()
                    .map(|site| self.rows.read(layout, row, steps, step, site).into());
                *code = finish(colors.fold((0, 0), append));
            }
            return;
        }
        let mut codes = codes.iter_mut();
        for read in level.reads.clone() {
            let blocks = self.rows.read_line(simd, layout, row, steps, read, 0);
            let codes = codes.by_ref().take(level.per_read);
            if radix == 2 {
                let mask = (1 << length) - 1;
                let mut ones = !blocks.simd_eq(0).to_bitmask();
                let mut open = if level.is_monotone { 0 } else { blocks.simd_eq(2).to_bitmask() };
                for code in codes {
                    *code = if open & mask == 0 { ones & mask } else { UNKNOWN };
                    ones >>= length;
                    open >>= length;
                }
            } else {
                let blocks = blocks.to_array();
                for (coset, code) in codes.enumerate() {
                    *code = finish(
                        blocks[coset * length..][..length]
                            .iter()
                            .rev()
                            .map(|&color| color.into())
                            .fold((0, 0), append),
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn read_images<S: Simd>(&mut self, simd: S, depth: usize, row: usize, target: Target) -> bool {
        let (layout, level) =
            (self.chain.layout, &self.chain.levels[self.stages[depth].level as usize]);
        let (steps, start, first) = (level.steps.clone(), level.block.start, self.ties.len());
        let mut is_smaller = false;
        for (coset, step) in steps.enumerate() {
            let is_first = coset == 0;
            let order = match target {
                Target::Own if is_first => Ordering::Equal,
                Target::Unset if is_first => Ordering::Less,
                _ => self.rows.compare_image(
                    simd,
                    layout,
                    [row, self.best],
                    &self.chain.steps,
                    step,
                    start..self.limit,
                ),
            };
            if order.is_lt() {
                if self.best != LEAST {
                    return true;
                }
                self.rows.apply(simd, layout, [row, SCRATCH], &self.chain.steps, [step, 0], start);
                (start..layout.sites).for_each(|site| {
                    self.rows.set(layout, LEAST, site, self.rows.get(layout, SCRATCH, site))
                });
                self.ties.truncate(first);
                is_smaller = true;
            }
            if order.is_le() {
                self.push_tie(coset, 0);
            }
        }
        is_smaller
    }

    /// For a sorted block of several colors, or a very long one.
    #[inline(never)]
    fn read_sorted(&mut self, depth: usize, row: usize, target: Target) -> bool {
        let (layout, at) = (self.chain.layout, self.stages[depth].level as usize);
        let (block, steps, first) = (
            self.chain.levels[at].block.clone(),
            self.chain.levels[at].steps.clone(),
            self.ties.len(),
        );
        let known = block.start..block.end.min(self.limit);
        self.form.clear();
        self.form.extend(known.map(|site| {
            if target == Target::Unset { u16::MAX } else { self.rows.get(layout, self.best, site) }
        }));
        self.work += 8 * steps.len() * block.len();

        let mut is_smaller = false;
        for (coset, step) in steps.enumerate() {
            self.read_block(row, step, at);
            let code = code_of(layout.radix, &self.block);
            if let Forms::Sorted(sorted) = &self.chain.levels[at].forms {
                sorted.sort(&mut self.block, &mut self.scratch);
            }
            let order = self.block[..self.form.len()].cmp(&self.form);
            if order.is_lt() {
                if self.best != LEAST {
                    return true;
                }
                self.form.clone_from(&self.block);
                block
                    .clone()
                    .zip(&self.form)
                    .for_each(|(site, &color)| self.rows.set(layout, LEAST, site, color));
                self.ties.truncate(first);
                is_smaller = true;
            }
            if order.is_le() {
                self.push_tie(coset, code);
            }
        }
        if is_smaller || target == Target::Own {
            self.stages[depth].low = code_of(layout.radix, &self.form);
        }
        is_smaller
    }

    /// Puts into `self.block` what `step` brings onto the block of `level`, with open sites as the greatest color.
    pub(super) fn read_block(&mut self, row: usize, step: u32, level: usize) {
        let (layout, steps) = (self.chain.layout, &self.chain.steps);
        let color = |site: usize| {
            self.rows.read(layout, row, steps, step, site).min(layout.radix as u16 - 1)
        };
        self.block.clear();
        self.block.extend(self.chain.levels[level].block.clone().map(color));
    }
}
