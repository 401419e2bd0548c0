//! Matrices up to cyclic shifts of their rows and columns.
//!
//!     cargo run --release --example torus -- 6 6

mod common;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use common::colored::Colored;
use common::{Outcome, drawing};
use multisieve::{Matrix, Torus};

/// Counts or lists the ROWS x COLS matrices, up to cyclic shifts of their rows and columns
#[derive(Parser)]
struct Arguments {
    /// The number of rows
    rows: usize,
    /// The number of columns
    cols: usize,
    /// Add reversing the rows and reversing the columns
    #[arg(long)]
    reflect: bool,
    /// Add exchanging rows and columns
    #[arg(long)]
    transpose: bool,
    /// Add every permutation of the colors
    #[arg(long)]
    swap_colors: bool,
    /// Draw the first 256 patterns, or as many as --limit says
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    colored: Colored,
}

impl Arguments {
    fn torus(&self) -> multisieve::Result<Torus> {
        let mut torus = Torus::with_colors(self.rows, self.cols, self.colored.colors())?;
        if let Some(counts) = &self.colored.content {
            torus = torus.with_content(counts.0.iter().copied())?;
        }
        if self.reflect {
            torus = torus.with_reflections()?;
        }
        if self.transpose {
            torus = torus.with_transposition()?;
        }
        if self.swap_colors {
            torus = torus.with_color_swaps()?;
        }
        Ok(torus)
    }

    fn run(&self, began: Instant) -> Outcome {
        let colored = &self.colored;
        if colored.wants_formula() {
            if self.svg.is_some() {
                return Err("the formula only counts: it takes no --svg".into());
            }
            let only_shifts =
                !(self.reflect || self.transpose || self.swap_colors) && colored.content.is_none();
            return colored.by_formula(began, || match only_shifts {
                true => Torus::burnside_count(self.rows, self.cols, colored.colors()),
                false => self.torus()?.colorings().burnside_count(),
            });
        }
        let torus = self.torus()?;
        if let Some(path) = &self.svg {
            let patterns = drawing::first_patterns(
                "--svg",
                colored.run(&torus)?.iter()?,
                colored.options.limit,
            )?;
            drawing::write_svg(path, &patterns)?;
        }
        colored.by_sieving(began, &torus, Matrix::cells)
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    common::main(&arguments.colored.options, |began| arguments.run(began))
}
