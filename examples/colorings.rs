//! Colorings of sites, up to any group.
//!
//!     cargo run --release --example colorings -- --sites 6 --colors 3 \
//!         --generator '(1,2,3,4)' --generator '(1,5,3,6)'

mod common;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use common::classify::classify;
use common::colored::Colored;
use common::{Outcome, text_file};
use multisieve::sets::ColoringSet;
use multisieve::{Colorings, Group, Permutation, Symmetry};

/// Counts or lists the colorings of some sites, up to the group that the generators generate
///
/// PERM is a list of images from 0, such as 1,2,0 or [1, 2, 0], or cycles from 1, such as (1,2,3)(4,5).
#[derive(Parser)]
struct Arguments {
    /// The number of sites
    #[arg(long, value_name = "N")]
    sites: usize,
    /// A permutation of the sites
    #[arg(long, value_name = "PERM")]
    generator: Vec<String>,
    /// Permutations of the sites as GAP, Sage, SymPy, NumPy or dreadnaut print them; - is standard input
    #[arg(long, value_name = "FILE")]
    group: Vec<PathBuf>,
    /// A permutation of the colors; errors number these after the permutations of the sites
    #[arg(long, value_name = "PERM")]
    color_generator: Vec<String>,
    /// Print the representative and the class size of each coloring in this file, one a line; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["list", "limit", "shard", "after", "checksum", "engine"])]
    classify: Option<PathBuf>,
    /// With --classify, also print the number of the class, from 0
    #[arg(long, requires = "classify")]
    number: bool,
    #[command(flatten)]
    colored: Colored,
}

impl Arguments {
    fn colorings(&self) -> Outcome<Colorings> {
        let mut set = ColoringSet::new(self.sites, self.colored.colors())?;
        if let Some(counts) = &self.colored.content {
            set = set.with_content(counts.0.iter().copied())?;
        }
        let mut generators = Vec::new();
        for text in &self.generator {
            generators.push(Symmetry::from(parse(generators.len(), text, self.sites)?));
        }
        for path in &self.group {
            let group = Group::parse(&text_file::read(path)?, self.sites)
                .map_err(|error| format!("{}: {error}", text_file::name(path)))?;
            generators.extend_from_slice(group.generators());
        }
        for text in &self.color_generator {
            let colors = parse(generators.len(), text, set.colors())?;
            generators.push(Symmetry::new(Permutation::new(0..self.sites)?, colors)?);
        }
        Ok(Colorings::new(set, Group::new(self.sites, generators)?)?)
    }

    fn run(&self, began: Instant) -> Outcome {
        let colorings = self.colorings()?;
        if let Some(path) = &self.classify {
            let table = || -> Outcome<_> { Ok(self.colored.run(&colorings)?.class_table()?) };
            return classify(&colorings, path, self.number.then(table).transpose()?, began);
        }
        match self.colored.wants_formula() {
            true => self.colored.by_formula(began, || colorings.burnside_count()),
            false => self.colored.by_sieving(began, &colorings, |coloring| coloring),
        }
    }
}

fn parse(number: usize, text: &str, degree: usize) -> Result<Permutation, String> {
    Permutation::parse(text, degree).map_err(|error| format!("generator {number}: {error}"))
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    common::main(&arguments.colored.options, |began| arguments.run(began))
}
