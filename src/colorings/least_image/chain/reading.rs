//! The work on one node: reading the block that each coset gives, and listing those that tie.

use std::cmp::Ordering;

use fearless_simd::prelude::*;

use super::forms::{Forms, code_of, spell};
use super::level::Level;
use super::rows::Rows;
use super::state::{LEAST, Search, Stage, Tie};
use super::steps::{Layout, Steps};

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

/// The blocks that the cosets of one level give for one row.
#[derive(Clone, Copy)]
struct Blocks<'a> {
    layout: Layout,
    level: &'a Level,
    steps: &'a Steps,
    rows: &'a Rows,
    row: usize,
}

impl Search {
    /// Makes `row` the node at `depth`, with its ties from `first` on. Tells whether a block was smaller than
    /// the target. A test then ends. Otherwise the least block becomes the target.
    #[inline(always)]
    pub(super) fn read<S: Simd>(
        &mut self,
        simd: S,
        layout: Layout,
        [depth, row, first]: [usize; 3],
        target: Target,
    ) -> bool {
        let stage = &mut self.stages[depth];
        let level = &self.chain.levels[stage.level as usize];
        let cosets = level.steps.len();
        stage.row = row as u32;
        stage.first = first as u32;
        stage.next = first as u32;
        stage.applied = 0;
        if self.ties.len() <= first + cosets {
            self.ties.resize(2 * (first + cosets), Tie::default());
        }

        let blocks = Blocks { layout, level, steps: &self.chain.steps, rows: &self.rows, row };
        let (ties, limit, is_test) = (&mut self.ties[..], self.limit, self.best != LEAST);
        let least = match &level.shape.forms {
            Forms::Tabulated(table) => {
                let forms = &table.least[..];
                let least_of =
                    move |code: u64| forms.get(code as usize).map_or(UNKNOWN, |&form| form.into());
                blocks.list_ties(simd, least_of, stage, ties, target, limit)
            }
            Forms::Sorted(sorted) if layout.radix == 2 && level.has_codes() => blocks.list_ties(
                simd,
                #[inline(always)]
                |code| sorted.least_of_bits(code),
                stage,
                ties,
                target,
                limit,
            ),
            Forms::Sorted(_) => return self.read_sorted(depth, target),
            Forms::Plain => return self.read_images(simd, layout, depth, target),
        };
        let is_smaller = least < stage.low;
        if is_smaller && !is_test {
            self.take_least(depth, least);
        }
        is_smaller
    }

    /// Makes `least` the target at `depth`, and keeps the ties that have it.
    #[inline(never)]
    fn take_least(&mut self, depth: usize, least: u64) {
        let (layout, stage) = (self.chain.layout, &mut self.stages[depth]);
        let level = &self.chain.levels[stage.level as usize];
        stage.low = least;
        stage.high = least;
        self.form.resize(level.block.len(), 0);
        spell(layout.radix, least, &mut self.form);
        level
            .block
            .clone()
            .zip(&self.form)
            .for_each(|(site, &color)| self.rows.set(layout, LEAST, site, color));

        let mut end = stage.first;
        for index in stage.first..stage.end {
            let tie = self.ties[index as usize];
            self.ties[end as usize] = Tie { like: end, ..tie };
            end += u32::from(level.shape.forms.least_code(tie.code) == least);
        }
        stage.end = end;
    }

    #[inline(always)]
    fn read_images<S: Simd>(
        &mut self,
        simd: S,
        layout: Layout,
        depth: usize,
        target: Target,
    ) -> bool {
        let Stage { level, row, first, .. } = self.stages[depth];
        let (level, row) = (&self.chain.levels[level as usize], row as usize);
        let (start, mut end, mut is_smaller) = (level.block.start, first, false);
        let (identity, mut left) = (level.steps.start, level.steps.clone());
        let mut found = match target {
            Target::Own => Some((identity, Ordering::Equal)),
            Target::Unset => Some((identity, Ordering::Less)),
            Target::Known => {
                // A test has compared the node itself already.
                left.start += u32::from(self.best != LEAST);
                None
            }
        };
        loop {
            if let Some((step, order)) = found {
                if order.is_lt() {
                    if self.best != LEAST {
                        return true;
                    }
                    self.rows.write_image(
                        self.chain.layout,
                        [row, LEAST],
                        &self.chain.steps,
                        step,
                        start,
                    );
                    end = first;
                    is_smaller = true;
                }
                self.ties[end as usize] =
                    Tie { code: 0, coset: step - identity, like: end, reached: 0 };
                end += 1;
                left.start = step + 1;
            }
            found = self.rows.first_image_up_to(
                simd,
                layout,
                [row, self.best],
                &self.chain.steps,
                left.clone(),
                start..self.limit,
            );
            if found.is_none() {
                break;
            }
        }
        self.stages[depth].end = end;
        is_smaller
    }

    /// For a sorted block of several colors, or a very long one.
    #[inline(never)]
    fn read_sorted(&mut self, depth: usize, target: Target) -> bool {
        let Stage { level, row, first, .. } = self.stages[depth];
        let (layout, at, row, mut end) = (self.chain.layout, level as usize, row as usize, first);
        let (block, steps) =
            (self.chain.levels[at].block.clone(), self.chain.levels[at].steps.clone());
        let known = block.start..block.end.min(self.limit);
        self.form.clear();
        self.form.extend(known.map(|site| {
            if target == Target::Unset { u16::MAX } else { self.rows.get(layout, self.best, site) }
        }));
        self.work += 8 * steps.len() * block.len();

        let mut is_smaller = false;
        for (coset, step) in (0..).zip(steps) {
            self.read_block(row, step, at);
            let code = code_of(layout.radix, &self.block);
            if let Forms::Sorted(sorted) = &self.chain.levels[at].shape.forms {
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
                end = first;
                is_smaller = true;
            }
            self.ties[end as usize] = Tie { code, coset, like: end, reached: 0 };
            end += u32::from(order.is_le());
        }
        self.stages[depth].end = end;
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

impl Blocks<'_> {
    /// Lists the cosets whose least form is at most the target, and returns the least of all.
    #[inline(always)]
    fn list_ties<S: Simd>(
        self,
        simd: S,
        least_of: impl Fn(u64) -> u64,
        stage: &mut Stage,
        ties: &mut [Tie],
        target: Target,
        limit: usize,
    ) -> u64 {
        match target {
            Target::Own => (stage.low, stage.high) = self.own_codes(simd, limit),
            Target::Unset => (stage.low, stage.high) = (UNKNOWN, UNKNOWN),
            Target::Known => {}
        }
        let (high, mut end, mut least, mut coset) = (stage.high, stage.first, UNKNOWN, 0);
        self.for_each_code(
            simd,
            #[inline(always)]
            |code| {
                // Which cosets tie cannot be foreseen, so each is written, and kept without a branch.
                let form = least_of(code);
                ties[end as usize] = Tie { code, coset, like: end, reached: 0 };
                end += u32::from(form <= high);
                least = least.min(form);
                coset += 1;
            },
        );
        stage.end = end;
        least
    }

    /// The first and the last code that agree with the row's own block before `limit`.
    #[inline(always)]
    fn own_codes<S: Simd>(self, simd: S, limit: usize) -> (u64, u64) {
        let (Self { layout, level, .. }, block) = (self, &self.level.block);
        let (radix, unknown) = (layout.radix as u64, block.end.saturating_sub(limit) as u32);
        if radix == 2 && layout.lines > 0 {
            let ones = !self
                .rows
                .read_line(simd, layout, self.row, self.steps, level.reads.start, 0)
                .simd_eq(0)
                .to_bitmask();
            let (code, rest) = (ones & !(u64::MAX << block.len()), !(u64::MAX << unknown));
            return (code & !rest, code | rest);
        }
        let known = block.start..block.end.min(limit);
        let code = known
            .fold(0, |code, site| code * radix + u64::from(self.rows.get(layout, self.row, site)));
        (code * radix.pow(unknown), (code + 1) * radix.pow(unknown) - 1)
    }

    /// Visits the code of each coset's block. An open site counts as the greatest color, where that is safe.
    #[inline(always)]
    fn for_each_code<S: Simd>(self, simd: S, mut visit: impl FnMut(u64)) {
        let Self { layout, level, steps, rows, row } = self;
        let (length, radix) = (level.block.len(), layout.radix as u64);
        let minds_open = layout.recolors && !level.shape.is_monotone;
        let append = |(code, greatest): (u64, u64), color: u64| {
            (code * radix + color.min(radix - 1), greatest.max(color))
        };
        let finish = |(code, greatest): (u64, u64)| {
            if minds_open && greatest == radix { UNKNOWN } else { code }
        };
        if layout.lines == 0 {
            for step in level.steps.clone() {
                let colors = level
                    .block
                    .clone()
                    .map(|site| rows.read(layout, row, steps, step, site).into());
                visit(finish(colors.fold((0, 0), append)));
            }
            return;
        }
        let mut left = level.steps.len();
        for read in level.reads.clone() {
            let blocks = rows.read_line(simd, layout, row, steps, read, 0);
            let count = left.min(level.per_read);
            left -= count;
            if radix == 2 {
                let mask = !(u64::MAX << length);
                let mut ones = !blocks.simd_eq(0).to_bitmask();
                let mut open = if minds_open { blocks.simd_eq(2).to_bitmask() } else { 0 };
                for _ in 0..count {
                    visit(if open & mask == 0 { ones & mask } else { UNKNOWN });
                    ones >>= length;
                    open >>= length;
                }
            } else {
                let blocks = blocks.to_array();
                for coset in 0..count {
                    let colors =
                        blocks[coset * length..][..length].iter().rev().map(|&color| color.into());
                    visit(finish(colors.fold((0, 0), append)));
                }
            }
        }
    }
}
