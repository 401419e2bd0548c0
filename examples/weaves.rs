//! Weaves: square matrices with a 0 and a 1 in every row and column, up to cyclic shifts. A 1 is warp
//! on top, and a thread that never changes sides would fall out of the cloth.
//!
//!     cargo run --release --example weaves -- 3 --svg weaves.svg

mod common;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use common::{Options, Outcome, Total, drawing, wif};
use multisieve::{BigUint, Class, Matrix, Run, SieveExt, Torus};

/// Counts, lists or draws the N x N weaves
#[derive(Parser)]
struct Arguments {
    /// The number of threads in a repeat, each way, up to 16
    #[arg(value_parser = clap::value_parser!(u32).range(..=16))]
    n: u32,
    /// Draw the first 256 weaves, or as many as --limit says
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write a draft of each of the first 256 weaves, or as many as --limit says
    #[arg(long, value_name = "DIR")]
    wif: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

/// Tells weaves from other matrices. Shifts keep that property, so it is enough to test representatives.
#[derive(Clone, Copy)]
struct Loom {
    n: u32,
    /// The bits of one row.
    row: u64,
    /// If a matrix fits a word: all its cells, and the first of each row.
    cells: u64,
    firsts: u64,
}

impl Loom {
    fn new(n: u32) -> Self {
        let ones = |count: u32| !u64::MAX.unbounded_shl(count);
        Self {
            n,
            row: ones(n),
            cells: ones(n * n),
            firsts: (1..=n.min(8)).map(|row| 1u64.unbounded_shl(row * n - 1)).sum(),
        }
    }

    fn weaves(self, matrix: &Matrix) -> bool {
        match self.n {
            0..=8 => self.word_weaves(matrix.cells().number(2)),
            _ => matrix.row_codes().is_some_and(|rows| self.rows_weave(&rows)),
        }
    }

    #[inline(always)]
    fn word_weaves(self, ones: u64) -> bool {
        self.meets_every_line(ones) & self.meets_every_line(ones ^ self.cells)
    }

    #[inline(always)]
    fn add(self, total: Total, ones: u64) -> Total {
        let count = u64::from(self.word_weaves(ones));
        total.join(Total { count, checksum: count * ones })
    }

    /// Whether every row and column holds one of `bits`, without a branch.
    #[inline(always)]
    fn meets_every_line(self, bits: u64) -> bool {
        // Adding ones to the rest of a row carries into its first cell, unless that rest is empty.
        let rest = self.cells ^ self.firsts;
        let rows = (((bits & rest) + rest) | bits) & self.firsts;
        let columns =
            [1, 2, 4].into_iter().fold(bits, |folded, rows| folded | folded >> (rows * self.n));
        (rows == self.firsts) & (columns & self.row == self.row)
    }

    fn rows_weave(self, rows: &[u64]) -> bool {
        rows.iter().all(|&row| row != 0 && row != self.row)
            && rows.iter().fold(0, |any, row| any | row) == self.row
            && rows.iter().fold(self.row, |all, row| all & row) == 0
    }

    fn among(
        self,
        run: Run<'_, Torus>,
    ) -> Outcome<impl Iterator<Item = multisieve::Result<Class<Matrix>>>> {
        let classes = run.with_sizes().iter()?;
        Ok(classes.filter(move |class| {
            class.as_ref().map_or(true, |class| self.weaves(&class.representative))
        }))
    }
}

fn run(&Arguments { n, ref svg, ref wif, ref options }: &Arguments, began: Instant) -> Outcome {
    let (torus, loom) = (Torus::new(n as usize, n as usize)?, Loom::new(n));
    // The matrices before this rank have an empty first row.
    let first = BigUint::from(n.min(1)) << (n * n - n);
    let start = || options.configure(torus.run().from_rank(first.clone()));
    let patterns = |option: &str| {
        let weaves = loom.among(start()?)?.map(|class| Ok(class?.representative));
        drawing::first_patterns(option, weaves, options.limit)
    };
    if let Some(path) = svg {
        drawing::write_svg(path, &patterns("--svg")?)?;
    }
    if let Some(folder) = wif {
        wif::write_drafts(folder, &patterns("--wif")?)?;
    }
    let total = if options.is_ordered() {
        options.take(
            loom.among(start()?)?,
            |class| class.representative.cells().number(2),
            |output, Class { representative, size, .. }| {
                writeln!(output, "{representative}\t{size}")
            },
        )?
    } else if n <= 8 {
        start()?.fold_reduce(
            Total::default,
            #[inline(always)]
            move |total, matrix| loom.add(total, matrix.cells().number(2)),
            Total::join,
        )?
    } else {
        return Err("weaves larger than 8 x 8 are too many to count: add --limit or --list".into());
    };
    options.report("classes", total.count, total.checksum, began.elapsed())
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    common::main(&arguments.options, |began| run(&arguments, began))
}
