//! What shards, threads and progress reports cost.

use std::cell::Cell;
use std::ops::ControlFlow;

use multisieve::{Element, Eratosthenes, Matrix, Progress, Run, Sieve, SieveExt, Torus};

use crate::kernels::{SIX_BY_SIX, Total, add};
use crate::measure::{compare, least, timed};

const SHARDS: u64 = 16;
const ROUNDS: usize = 5;

/// The classes of the 5x8 torus with 20 ones, by Burnside's lemma.
const HALF_FILLED: u64 = 3_446_167_860;

#[inline(always)]
fn bits(matrix: Matrix) -> u64 {
    matrix.cells().number(2)
}

fn visit<S: Sieve + Sync>(
    run: Run<'_, S>,
    number: impl Fn(Element<S>) -> u64 + Sync,
) -> multisieve::Result<Total> {
    run.fold_reduce(
        || (0, 0),
        |total, x| add(total, number(x)),
        |a, b| (a.0 + b.0, a.1.wrapping_add(b.1)),
    )
}

fn lowest(times: impl Iterator<Item = f64>) -> f64 {
    times.fold(f64::INFINITY, f64::min)
}

/// `count` runs one shard of so many.
fn balance(name: &str, expected: u64, count: impl Fn(u64, u64) -> multisieve::Result<u64>) {
    let round = |_| {
        let (whole, sum) = (timed(expected, || count(0, 1)), Cell::new(0));
        let shard =
            |index| timed((), || count(index, SHARDS).map(|count| sum.set(sum.get() + count)));
        let shards = Vec::from_iter((0..SHARDS).map(shard));
        assert_eq!(sum.get(), expected);
        (whole, shards)
    };
    let rounds = Vec::from_iter((0..ROUNDS).map(round));
    let shards = Vec::from_iter(
        (0..SHARDS as usize).map(|index| lowest(rounds.iter().map(|round| round.1[index]))),
    );
    let (slowest, all) = (shards.iter().copied().fold(0.0, f64::max), shards.iter().sum::<f64>());
    compare(&format!("{name}, slowest of 16 shards, the mean"), "s", slowest, all / SHARDS as f64);
    compare(
        &format!("{name}, all shards, unsharded"),
        "s",
        all,
        lowest(rounds.iter().map(|round| round.0)),
    );
}

pub fn shards() {
    let half_filled = Torus::new(5, 8).unwrap().with_content([20, 20]).unwrap();
    for (name, torus, count) in [
        ("6x6", Torus::new(6, 6).unwrap(), SIX_BY_SIX.0),
        ("5x8 with 20 ones", half_filled, HALF_FILLED),
    ] {
        let run = |index, shards| torus.run().threads(1).shard(index, shards);
        balance(&format!("visit {name}"), count, |index, shards| {
            Ok(std::hint::black_box(visit(run(index, shards), bits)?).0)
        });
        balance(&format!("count {name}"), count, |index, shards| run(index, shards).count());
    }
    let primes = Eratosthenes::up_to(10_000_000_000u64).unwrap();
    balance("count primes to 10^10", 455_052_511, |index, shards| {
        primes.run().threads(1).shard(index, shards).count()
    });
}

fn speedup(name: &str, time: impl Fn(usize) -> f64) {
    let [two, one] = least(ROUNDS, [&|| time(2), &|| time(1)]);
    compare(&format!("{name}, two threads, one"), "s", two, one);
}

pub fn threads_and_progress() {
    let (torus, primes) =
        (Torus::new(6, 6).unwrap(), Eratosthenes::up_to(10_000_000_000u64).unwrap());
    let half_filled = Torus::new(5, 8).unwrap().with_content([20, 20]).unwrap();
    speedup("visit 6x6", |threads| timed(SIX_BY_SIX, || visit(torus.run().threads(threads), bits)));
    speedup("count 6x6", |threads| timed(SIX_BY_SIX.0, || torus.run().threads(threads).count()));
    speedup("count 5x8 with 20 ones", |threads| {
        timed(HALF_FILLED, || half_filled.run().threads(threads).count())
    });
    speedup("count primes to 10^10", |threads| {
        timed(455_052_511, || primes.run().threads(threads).count())
    });

    let run = || torus.run().threads(1);
    let [watched, unwatched] = least(
        15,
        [
            &|| timed(SIX_BY_SIX, || visit(run().on_progress(|_| ControlFlow::Continue(())), bits)),
            &|| timed(SIX_BY_SIX, || visit(run(), bits)),
        ],
    );
    compare("visit 6x6 with progress, without", "s", watched, unwatched);
    evenness("visit 6x6", |watch| drop(visit(torus.run().threads(1).on_progress(watch), bits)));
    evenness("count 5x8 with 20 ones", |watch| {
        drop(half_filled.run().threads(1).on_progress(watch).count())
    });
    evenness("count primes to 10^10", |watch| {
        drop(primes.run().threads(1).on_progress(watch).count())
    });
}

fn evenness(name: &str, run: impl FnOnce(&mut (dyn FnMut(Progress) -> ControlFlow<()> + Send))) {
    let mut reports = Vec::new();
    run(&mut |progress| {
        reports.push(progress);
        ControlFlow::Continue(())
    });
    let end = reports[reports.len() - 1];
    assert_eq!(end.done, end.total);
    let gap = |at: &Progress| {
        (at.done as f64 / at.total as f64 - at.elapsed.div_duration_f64(end.elapsed)).abs()
    };
    let widest = reports.iter().map(gap).fold(0.0, f64::max);
    println!(
        "  {name}: progress is never more than {:.1} points from the share of the time",
        100.0 * widest
    );
}
