//! How pruned runs divide among threads and shards, and how true their estimates are.

use std::ops::ControlFlow;
use std::time::Instant;

use multisieve::{Colorings, Progress, Result, SieveExt};

use crate::measure::least;
use crate::problems::{fcc, graphs, lattice, matrices, with_content};
use crate::ruled::{
    degrees, dimers, latin_squares, maps, no_cycles, posets, semigroups, trees, triple_systems,
};

type Problem = fn() -> Result<Colorings>;

/// Each with a good number of sites for its shards.
const JOBS: [(&str, Problem, usize); 16] = [
    ("semigroups of order 6", || semigroups(6), 17),
    ("cubic graphs on 14", || degrees(14, 3), 46),
    ("cubic graphs on 18", || degrees(18, 3), 107),
    ("no cycle of 3 or 4, on 13", || no_cycles(13, 4), 50),
    ("no cycle of 3 or 4, on 15", || no_cycles(15, 4), 80),
    ("triple systems on 13", || triple_systems(13), 143),
    ("Latin squares of 7", || latin_squares(7), 23),
    ("trees on 17", || trees(17), 42),
    ("posets on 10", || posets(10), 45),
    ("maps of 13 points", || maps(13), 9),
    ("dimers, 8x8", || dimers(8), 48),
    ("graphs on 10", || graphs(10), 30),
    ("5x8 binary matrices", || matrices(5, 8), 24),
    ("7 solutes on 108 fcc sites", || with_content(fcc(3)?, &[7, 101]), 20),
    ("8 defects on 8x8", || with_content(lattice(&[8, 8])?, &[56, 8]), 22),
    ("6x6 half filled, 288 symmetries", || with_content(lattice(&[6, 6])?, &[18, 18]), 14),
];

/// Long enough for the time left to matter.
const LONGER: [(&str, Problem); 5] = [
    ("cubic graphs on 20", || degrees(20, 3)),
    ("4-regular graphs on 15", || degrees(15, 4)),
    ("trees on 19", || trees(19)),
    ("maps of 14 points", || maps(14)),
    ("10 defects on 8x8", || with_content(lattice(&[8, 8])?, &[54, 10])),
];

fn seconds<T>(work: impl FnOnce() -> Result<T>) -> f64 {
    let began = Instant::now();
    let _answer = work().unwrap();
    began.elapsed().as_secs_f64()
}

pub fn threads() {
    for (job, problem, _) in JOBS {
        let count = |threads| seconds(|| problem()?.run().threads(threads).count());
        let list = |threads| seconds(|| problem()?.run().threads(threads).to_vec());
        let [one, two, list_one, list_two] =
            least(3, [&|| count(1), &|| count(2), &|| list(1), &|| list(2)]);
        println!(
            "  {job}: count {one:.2} s, {:.2} times as fast on two; to_vec {list_one:.2} s, {:.2}",
            one / two,
            list_one / list_two
        );
    }
}

pub fn shards() {
    for (job, problem, sites) in JOBS {
        let classes = problem().unwrap().count().unwrap();
        // Each round gives the whole run, and then the shards by sites and by ranks.
        let mut times = [f64::INFINITY; 17];
        for _ in 0..3 {
            let mut sum = 0;
            for (place, time) in (0u64..).zip(&mut times) {
                *time = time.min(seconds(|| {
                    let problem = problem()?;
                    let run = problem.run().threads(1);
                    sum += match place {
                        0 => run.count()?,
                        1..=8 => run.shard(place - 1, 8).shard_sites(sites).count()?,
                        _ => run.shard(place - 9, 8).count()?,
                    };
                    Ok(())
                }));
            }
            assert_eq!(sum, 3 * classes);
        }
        let whole = times[0];
        let slowest = |shards: &[f64]| shards.iter().copied().fold(0.0, f64::max) / whole;
        println!(
            "  {job}: {whole:.2} s; the slowest of 8 takes {:.2} of that by {sites} sites, and {:.2} by ranks",
            slowest(&times[1..9]),
            slowest(&times[9..])
        );
    }
}

/// An estimate is false if it is off by more than a factor of 4.
pub fn estimates() {
    for (job, problem) in JOBS.map(|(job, problem, _)| (job, problem)).into_iter().chain(LONGER) {
        let (problem, mut reports) = (problem().unwrap(), Vec::<Progress>::new());
        let watch = |progress| {
            reports.push(progress);
            ControlFlow::Continue(())
        };
        problem.run().threads(1).on_progress(watch).count().unwrap();
        let end = reports[reports.len() - 1].elapsed;
        reports.retain(|report| (0.25..0.75).contains(&report.elapsed.div_duration_f64(end)));
        let errors =
            Vec::from_iter(reports.iter().filter_map(|report| {
                Some(report.remaining()?.div_duration_f64(end - report.elapsed))
            }));
        let wrong = errors.iter().filter(|error| !(0.25..=4.0).contains(*error)).count();
        println!(
            "  {job}: {:.2} s; of {} reports in its middle half, {} gave an estimate, {wrong} a false one",
            end.as_secs_f64(),
            reports.len(),
            errors.len()
        );
    }
}
