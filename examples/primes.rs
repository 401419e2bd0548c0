//! The sieve of Eratosthenes, on any range within `u64`.
//!
//!     cargo run --release --example primes -- 10000000000

mod common;

use std::fmt::Write;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use common::{Options, Outcome, numbers};
use multisieve::Eratosthenes;

/// Counts or lists the primes from LOW to HIGH, both included
#[derive(Parser)]
#[command(allow_missing_positional = true, allow_negative_numbers = true)]
struct Arguments {
    /// The least number [default: 0]
    #[arg(value_parser = numbers::parse::<u64>)]
    low: Option<u64>,
    /// The greatest number
    #[arg(value_parser = numbers::parse::<u64>)]
    high: u64,
    #[command(flatten)]
    options: Options,
}

fn run(Arguments { low, high, options }: &Arguments, began: Instant) -> Outcome {
    let primes = Eratosthenes::up_to(*high)?;
    let run = options.configure(primes.at_least(low.unwrap_or(0)))?;
    let total = match options.is_ordered() {
        true => options.take(
            run.iter()?,
            |&prime| prime,
            |output, prime| writeln!(output, "{prime}"),
        )?,
        false => options.add_up(run, |&prime| prime)?,
    };
    options.report("primes", total.count, total.checksum, began.elapsed())
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    common::main(&arguments.options, |began| run(&arguments, began))
}
