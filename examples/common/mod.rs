//! What the four tools share: their common options, the progress bar and the last line.

// Each tool uses a part of this.
#![allow(dead_code)]

mod bytes;
pub mod classify;
pub mod colored;
pub mod constraints;
pub mod drawing;
pub mod numbers;
mod shard;
#[path = "../../src/base/table_text.rs"]
mod table_text;
pub mod text_file;
pub mod wif;

use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use multisieve::{Engine, Progress, Run, Sieve, with_memory_limit};

pub use shard::Shard;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum EngineName {
    /// Sieve with whichever engine suits
    Auto,
    /// The paper's algorithm, with one bit an element
    Bitmap,
    /// Ranges of the set, in little memory, on all cores
    Segmented,
    /// Count by Burnside's lemma, without sieving
    Formula,
}

#[derive(Args)]
pub struct Options {
    /// How to find the answer
    #[arg(long, value_enum, default_value = "auto")]
    pub engine: EngineName,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = numbers::parse::<usize>)]
    pub threads: Option<usize>,
    /// Stop after this many representatives
    #[arg(long, value_name = "N", value_parser = numbers::parse::<u64>)]
    pub limit: Option<u64>,
    /// Do part I of N, with I from 0; `auto` takes the part from MPI or Slurm
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// The most memory for one table, such as 512M or 8G [default: on Linux most of what is free, elsewhere 4G]
    #[arg(long, value_name = "SIZE", value_parser = bytes::parse)]
    pub memory: Option<u64>,
    /// Print every representative, and the last line to standard error
    #[arg(long)]
    pub list: bool,
    /// Visit every representative, and add them up modulo 2^64
    #[arg(long)]
    pub checksum: bool,
}

/// What a run has found.
#[derive(Clone, Copy, Default)]
pub struct Total {
    pub count: u64,
    pub checksum: u64,
}

impl Total {
    #[inline(always)]
    pub fn with(self, number: u64) -> Self {
        self.join(Self { count: 1, checksum: number })
    }

    #[inline(always)]
    pub fn join(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            checksum: self.checksum.wrapping_add(other.checksum),
        }
    }
}

impl Options {
    /// Gives `run` the engine, the threads, the shard and a progress bar.
    pub fn configure<'a, S: Sieve + Sync>(&self, run: Run<'a, S>) -> Outcome<Run<'a, S>> {
        let mut run = run.engine(match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Bitmap => Engine::Bitmap,
            EngineName::Segmented => Engine::Segmented,
            EngineName::Formula => {
                return Err("this tool has no formula: leave out --engine".into());
            }
        });
        if self.engine == EngineName::Bitmap {
            run = run.parallel();
        }
        if let Some(threads) = self.threads {
            run = run.threads(threads);
        }
        if let Some(Shard { index, count }) = self.shard {
            run = run.shard(index, count);
        }
        // A bar would tear a listing on the same screen.
        if io::stderr().is_terminal() && !(self.list && io::stdout().is_terminal()) {
            run = run.on_progress(progress_bar()?);
        }
        Ok(run)
    }

    /// Whether the representatives have to be taken in order, one by one.
    pub fn is_ordered(&self) -> bool {
        self.list || self.limit.is_some()
    }

    /// Takes `items` up to the limit, and lists them if asked to.
    pub fn take<T>(
        &self,
        items: impl Iterator<Item = multisieve::Result<T>>,
        number: impl Fn(&T) -> u64,
        mut print: impl FnMut(&mut String, &T) -> fmt::Result,
    ) -> Outcome<Total> {
        let (mut output, mut lines, mut total) =
            (io::stdout().lock(), String::new(), Total::default());
        let outcome = items
            .take(self.limit.map_or(usize::MAX, |limit| limit as usize))
            .try_for_each(|item| -> Outcome {
                let item = item?;
                total = total.with(number(&item));
                if self.list {
                    print(&mut lines, &item)?;
                }
                if lines.len() >= 1 << 16 {
                    output.write_all(lines.as_bytes())?;
                    lines.clear();
                }
                Ok(())
            });
        // What was found before an error is printed too.
        let written = output.write_all(lines.as_bytes()).and_then(|()| output.flush());
        outcome?;
        Ok(written.map(|()| total)?)
    }

    /// Counts on all threads, and visits the representatives only if the checksum needs them.
    pub fn add_up<S: Sieve + Sync>(
        &self,
        run: Run<'_, S>,
        number: impl Fn(&multisieve::Element<S>) -> u64 + Sync,
    ) -> Outcome<Total> {
        Ok(match self.checksum {
            true => run.fold_reduce(
                Total::default,
                |total, item| total.with(number(&item)),
                Total::join,
            )?,
            false => Total { count: run.count()?, checksum: 0 },
        })
    }

    /// Prints the last line, and before it the shard, if there is one.
    pub fn report(
        &self,
        noun: &str,
        count: impl Display,
        checksum: u64,
        took: Duration,
    ) -> Outcome {
        self.report_part(noun, count, checksum, took, None)
    }

    /// The same, where the first `sites` may decide the shard.
    pub fn report_part(
        &self,
        noun: &str,
        count: impl Display,
        checksum: u64,
        took: Duration,
        sites: Option<usize>,
    ) -> Outcome {
        let sites = sites.map_or(String::new(), |sites| format!(" sites={sites}"));
        let checksum = if self.checksum { format!(" checksum={checksum}") } else { String::new() };
        let shard = self.shard.map_or(String::new(), |shard| {
            format!("shard={}/{} found={count}{sites}\n", shard.index, shard.count)
        });
        // One write, so that the lines of several processes do not mix.
        let line = format!("{shard}{noun}={count}{checksum} seconds={:.6}\n", took.as_secs_f64());
        match self.list {
            true => io::stderr().write_all(line.as_bytes())?,
            false => io::stdout().write_all(line.as_bytes())?,
        }
        Ok(())
    }
}

fn progress_bar() -> Outcome<impl FnMut(Progress) -> ControlFlow<()> + Send> {
    let with_bar = ProgressStyle::with_template("{wide_bar} {percent:>3}% {msg}")?;
    let without_bar = ProgressStyle::with_template("{msg}")?;
    let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
    Ok(move |progress: Progress| {
        if progress.elapsed.as_millis() <= 200 {
            return ControlFlow::Continue(());
        }
        match progress.remaining() {
            Some(left) => {
                bar.update(|state| {
                    state.set_len(progress.total);
                    state.set_pos(progress.done);
                });
                bar.set_style(with_bar.clone());
                bar.set_message(format!("{} found, {} left", progress.found, HumanDuration(left)));
            }
            None => {
                bar.set_style(without_bar.clone());
                bar.set_message(format!(
                    "{} found in {}",
                    progress.found,
                    HumanDuration(progress.elapsed)
                ));
            }
        }
        ControlFlow::Continue(())
    })
}

/// Runs a tool, which is told when it began. An error becomes one message, and a closed pipe none.
pub fn main(options: &Options, tool: impl FnOnce(Instant) -> Outcome) -> ExitCode {
    let began = Instant::now();
    let outcome = match options.memory {
        Some(bytes) => with_memory_limit(bytes, || tool(began)),
        None => tool(began),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    // The library's messages name its calls, and here an option does the same.
    let message = error.to_string().replace("`with_memory_limit`", "--memory");
    notice(format_args!(
        "error: {}",
        message
            .replace("`Group::parse`", "--group")
            .replace("`Colorings::require`", "--require")
            .replace("`with_fermion_colors`", "--fermion-colors")
    ));
    ExitCode::FAILURE
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn notice(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
