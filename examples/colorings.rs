//! Colorings of sites, up to any group.
//!
//!     cargo run --release --example colorings -- --sites 6 --colors 3 \
//!         --generator '(1,2,3,4)' --generator '(1,5,3,6)'

mod common;

use std::fmt::Write as _;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use common::classify::classify;
use common::colored::{Colored, Counts};
use common::constraints::{LocalCount, Pattern, Phases, Weighted};
use common::{Outcome, numbers, text_file};
use multisieve::sets::ColoringSet;
use multisieve::{Coloring, Colorings, Group, Permutation, SieveExt, Symmetry};

/// Counts or lists the colorings of some sites, up to the group that the generators generate
///
/// PERM is a list of images from 0, such as 1,2,0 or [1, 2, 0], or cycles from 1, such as (1,2,3)(4,5).
#[derive(Parser)]
struct Arguments {
    /// The number of sites
    #[arg(long, value_name = "N", value_parser = numbers::parse::<usize>)]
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
    /// The weights of the sites' colors add up to T, which is N, LOW..HIGH (both included) or N%M
    #[arg(long, value_name = "W0,W1,..=T", allow_hyphen_values = true)]
    weighted: Vec<Weighted>,
    /// The weights W (1 if left out) of those of these sites that have these colors add up to T, here and in every image
    #[arg(long, value_name = "S:C,S:C:W,..=T")]
    require: Vec<LocalCount>,
    /// No coloring has all these colors on these sites, from 0, or any image of that
    #[arg(long, value_name = "S:C,S:C,..")]
    forbid: Vec<Pattern>,
    /// The phase of each generator, as a fraction of a turn: 0, 1/2, 3/4
    #[arg(long, value_name = "F0,F1,..", allow_hyphen_values = true)]
    sector: Option<Phases>,
    /// Color 1 is a fermion, and symmetries carry the sign of reordering them
    #[arg(long)]
    fermions: bool,
    /// These colors are fermions
    #[arg(long, value_name = "C,C,..", conflicts_with = "fermions")]
    fermion_colors: Option<Counts>,
    /// Print a line for each sector: its phases as --sector takes them, a tab, and its number of states
    #[arg(long, conflicts_with_all = ["sector", "classify", "list", "limit", "shard", "after", "checksum"])]
    sectors: bool,
    /// Print the representative and the class size of each coloring in this file, one a line; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["list", "limit", "shard", "after", "checksum", "engine"])]
    classify: Option<PathBuf>,
    /// With --classify, also print the number of the class, from 0
    #[arg(long, requires = "classify")]
    number: bool,
    /// List this many different random representatives, or all if there are fewer
    #[arg(long, value_name = "N", value_parser = numbers::parse::<usize>, conflicts_with_all = ["sectors", "classify", "limit", "shard", "after", "engine"])]
    sample: Option<usize>,
    /// With --sample, the seed of the random numbers [default: 0]
    #[arg(long, value_name = "S", requires = "sample", value_parser = numbers::parse::<u64>)]
    seed: Option<u64>,
    #[command(flatten)]
    colored: Colored,
}

impl Arguments {
    fn colorings(&self) -> Outcome<Colorings> {
        let mut set = ColoringSet::new(self.sites, self.colored.colors())?;
        if let Some(counts) = &self.colored.content {
            set = set.with_content(counts.0.iter().copied())?;
        }
        for Weighted(weights, total) in &self.weighted {
            if weights.len() != set.colors() {
                let (found, colors) = (weights.len(), set.colors());
                return Err(format!(
                    "--weighted has {found} weights, but needs one for each of {colors} colors"
                )
                .into());
            }
            set = set.with_weights(|_, color| weights[color], *total)?;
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
        let mut colorings = Colorings::new(set, Group::new(self.sites, generators)?)?;
        for LocalCount(cells, total) in &self.require {
            colorings = colorings.require(cells.iter().copied(), *total)?;
        }
        for Pattern(cells) in &self.forbid {
            colorings = colorings.forbid(cells.iter().copied())?;
        }
        if let Some(Phases(phases)) = &self.sector {
            colorings = colorings.with_sector(phases.iter().copied())?;
        }
        if let Some(Counts(colors)) = &self.fermion_colors {
            colorings = colorings.with_fermion_colors(colors.iter().copied())?;
        }
        Ok(if self.fermions { colorings.with_fermions()? } else { colorings })
    }

    fn list_sectors(&self, colorings: &Colorings) -> Outcome {
        for phases in colorings.group().sectors()? {
            let text = Vec::from_iter(phases.iter().map(ToString::to_string)).join(",");
            let sector = colorings.clone().with_sector(phases)?;
            let states = if self.colored.wants_formula() {
                sector.burnside_count()?
            } else {
                self.colored.run(&sector)?.count()?.into()
            };
            writeln!(std::io::stdout(), "{text}\t{states}")?;
        }
        Ok(())
    }

    /// The lines are those of --list. A class size past 64 bits is worked out from the stabilizer.
    fn list_samples(&self, colorings: &Colorings, count: usize, began: Instant) -> Outcome {
        let with_size = |sample: multisieve::Result<Coloring>| {
            let sample = sample?;
            let size = match colorings.class_size(&sample) {
                Ok(size) => size.into(),
                Err(_) => {
                    colorings.group().order()? / colorings.stabilizer_group(&sample)?.order()?
                }
            };
            Ok((sample, size))
        };
        let samples =
            colorings.distinct_samples(self.seed.unwrap_or(0))?.take(count).map(with_size);
        let (options, base) = (&self.colored.options, self.colored.colors() as u64);
        let total = options.take(
            samples,
            |(sample, _)| sample.number(base),
            |lines, (sample, size)| writeln!(lines, "{sample}\t{size}"),
        )?;
        options.report("classes", total.count, total.checksum, began.elapsed())
    }

    fn run(&self, began: Instant) -> Outcome {
        let colorings = self.colorings()?;
        if self.sectors {
            return self.list_sectors(&colorings);
        }
        if let Some(count) = self.sample {
            return self.list_samples(&colorings, count, began);
        }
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
    let mut arguments = Arguments::parse();
    if arguments.colored.colors.is_none() && arguments.colored.content.is_none() {
        arguments.colored.colors = arguments.weighted.first().map(|weighted| weighted.0.len());
    }
    arguments.colored.options.list |= arguments.sample.is_some();
    common::main(&arguments.colored.options, |began| arguments.run(began))
}
