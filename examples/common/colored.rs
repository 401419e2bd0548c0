//! What `torus` and `colorings` share: colors, a content, resuming, and classes with their sizes.

use std::fmt::Display;
use std::fmt::Write;
use std::str::FromStr;
use std::time::Instant;

use clap::Args;
use multisieve::kind::Symmetries;
use multisieve::{BigUint, Class, Coloring, Element, Error, Run, Sieve, SieveExt};

use super::{EngineName, Options, Outcome, numbers};

#[derive(Args)]
pub struct Colored {
    /// The number of colors [default: one for each count of the content, or 2]
    #[arg(long, value_name = "K", value_parser = numbers::parse::<usize>)]
    pub colors: Option<usize>,
    /// The number of sites of each color
    #[arg(long, value_name = "N0,N1,..")]
    pub content: Option<Counts>,
    /// Cut the shards by the colors of the first D sites; this divides a run under rules or a large group
    #[arg(long, value_name = "D", requires = "shard", value_parser = numbers::parse::<usize>)]
    shard_sites: Option<usize>,
    /// Resume after this element, written as --list prints it
    #[arg(long, value_name = "ELEMENT")]
    after: Option<String>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Clone)]
pub struct Counts(pub Vec<usize>);

impl FromStr for Counts {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        numbers::list(text).map(Self).map_err(|reason| format!("{reason}; write N0,N1,.."))
    }
}

impl Colored {
    pub fn colors(&self) -> usize {
        self.colors.or(self.content.as_ref().map(|counts| counts.0.len())).unwrap_or(2)
    }

    pub fn wants_formula(&self) -> bool {
        self.options.engine == EngineName::Formula
    }

    /// Prints the answer of the formula, unless an option asks for what only sieving can give.
    pub fn by_formula(
        &self,
        began: Instant,
        count: impl FnOnce() -> multisieve::Result<BigUint>,
    ) -> Outcome {
        let Options { limit, shard, list, checksum, .. } = self.options;
        if list || checksum || limit.is_some() || shard.is_some() || self.after.is_some() {
            return Err("the formula only counts: it takes no --list, --checksum, --limit, --shard or --after".into());
        }
        self.options.report("classes", count()?, 0, began.elapsed())
    }

    /// A run with all the options.
    pub fn run<'a, S: Sieve + Sync>(&self, sieve: &'a S) -> Outcome<Run<'a, S>>
    where
        Element<S>: FromStr<Err = Error>,
    {
        let mut run = self.options.configure(sieve.run())?;
        if let Some(sites) = self.shard_sites {
            run = run.shard_sites(sites);
        }
        // A whole line of a listing will do: the class size after the tab is ignored.
        let element = self.after.as_ref().and_then(|line| line.split('\t').next());
        Ok(match element {
            Some(element) => run.after(&element.parse()?),
            None => run,
        })
    }

    /// Sieves, and prints the last line. `cells` gives the colors of an element.
    pub fn by_sieving<S: Sieve<Kind = Symmetries> + Sync>(
        &self,
        began: Instant,
        sieve: &S,
        cells: impl Fn(&Element<S>) -> &Coloring + Sync,
    ) -> Outcome
    where
        Element<S>: Display + FromStr<Err = Error>,
    {
        let (run, base) = (self.run(sieve)?, self.colors() as u64);
        let number = move |element: &Element<S>| cells(element).number(base);
        // Nearly all classes have one size, so the end of a line is rarely formatted anew.
        let mut ending = (0, String::new());
        let total = match self.options.is_ordered() {
            true => self.options.take(
                run.with_sizes().iter()?,
                |class| number(&class.representative),
                |output, Class { representative, size, .. }| {
                    if ending.0 != *size {
                        ending = (*size, format!("\t{size}\n"));
                    }
                    write!(output, "{representative}").map(|()| output.push_str(&ending.1))
                },
            )?,
            false => self.options.add_up(run, number)?,
        };
        self.options.report_part(
            "classes",
            total.count,
            total.checksum,
            began.elapsed(),
            self.shard_sites,
        )
    }
}
