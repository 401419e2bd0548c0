//! Weaves: square matrices with a 0 and a 1 in every row and column, up to cyclic shifts. A 1 is warp
//! on top, and a thread that never changes sides would fall out of the cloth.
//!
//!     cargo run --release --example weaves -- 3 --svg weaves.svg

mod common;

use std::fmt::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use common::{Options, Outcome, drawing, wif};
use multisieve::{Class, SieveExt, Torus};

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

/// A weave has no row and no column of one color. Shifts make the first of each stand for all.
fn weaves(n: usize) -> multisieve::Result<Torus> {
    let mut torus = Torus::new(n, n)?;
    for color in (0..2).filter(|_| n > 0) {
        torus = torus
            .forbid((0..n).map(|col| (col, color)))?
            .forbid((0..n).map(|row| (row * n, color)))?;
    }
    Ok(torus)
}

fn run(Arguments { n, svg, wif, options }: &Arguments, began: Instant) -> Outcome {
    let weaves = weaves(*n as usize)?;
    let start = || options.configure(weaves.run());
    let patterns = |option: &str| drawing::first_patterns(option, start()?.iter()?, options.limit);
    if let Some(path) = svg {
        drawing::write_svg(path, &patterns("--svg")?)?;
    }
    if let Some(folder) = wif {
        wif::write_drafts(folder, &patterns("--wif")?)?;
    }
    let total = if options.is_ordered() {
        options.take(
            start()?.with_sizes().iter()?,
            |class| class.representative.cells().number(2),
            |output, Class { representative, size, .. }| {
                writeln!(output, "{representative}\t{size}")
            },
        )?
    } else if *n <= 8 {
        options.add_up(start()?, |matrix| matrix.cells().number(2))?
    } else {
        return Err("weaves larger than 8 x 8 are too many to count: add --limit or --list".into());
    };
    options.report("classes", total.count, total.checksum, began.elapsed())
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    common::main(&arguments.options, |began| run(&arguments, began))
}
