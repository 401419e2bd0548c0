//! Users' jobs, each beside the fastest other tool that we know for it.

use std::hint::black_box;

use multisieve::{Coloring, Colorings, Group, Phase, Result, Sieve, SieveExt};

use crate::chart::{Bar, draw};
use crate::kernels::add;
use crate::measure::{Child, compare, least, peak_mib, report, timed};
use crate::peers::{floor, nauty, quspin};
use crate::problems::{cards, fcc, free, graphs, lattice, matrices, npn, with_content};
use crate::ruled::{degrees, ice, no_cycles, posets};

type Problem = fn() -> Result<Colorings>;

enum Peer {
    Nauty(&'static str),
    QuSpin(&'static str),
    Nobody,
}

use Peer::{Nauty, Nobody, QuSpin};

fn half_filled() -> Result<Colorings> {
    with_content(Group::torus(&[5, 6])?, &[15, 15])
}

fn blockaded_ring() -> Result<Colorings> {
    free(Group::cyclic(40)?, 2)?.forbid([(0, 1), (1, 1)])
}

const JOBS: [(&str, Problem, u64, Peer); 19] = [
    ("5x5 spins", || free(Group::torus(&[5, 5])?, 2), 1_342_208, QuSpin("5 5")),
    (
        "4x4 spins of 3 states",
        || free(Group::torus(&[4, 4])?, 3),
        2_691_711,
        QuSpin("4 4 --colors 3"),
    ),
    ("5x6, half filled", half_filled, 5_170_604, QuSpin("5 6 --ones 15")),
    (
        "the same at a momentum",
        || half_filled()?.with_sector([Phase::new(1, 5)?, Phase::new(1, 6)?]),
        5_170_575,
        QuSpin("5 6 --ones 15 --momentum 1 1"),
    ),
    ("5x5 with 200 symmetries", || free(lattice(&[5, 5])?, 2), 172_112, QuSpin("5 5 --square")),
    ("blockaded ring of 40", blockaded_ring, 5_721_045, Nobody),
    ("poker, 2 + 3 + 1 cards", || with_content(cards()?, &[46, 2, 3, 1]), 55_190_538, Nobody),
    ("7 defects on 8x8", || with_content(lattice(&[8, 8])?, &[57, 7]), 1_220_146, Nobody),
    ("6 solutes on 108 fcc sites", || with_content(fcc(3)?, &[102, 6]), 381_725, Nobody),
    ("Boolean functions of 5 inputs", || npn(5), 616_126, Nobody),
    ("graphs on 9 vertices", || graphs(9), 274_668, Nauty("geng -u 9")),
    ("graphs on 10 vertices", || graphs(10), 12_005_168, Nauty("geng -u 10")),
    ("triangle-free graphs on 11", || no_cycles(11, 3), 105_071, Nauty("geng -u -t 11")),
    ("cubic graphs on 16", || degrees(16, 3), 4207, Nauty("geng -u -d3 -D3 16")),
    ("square ice, 6x6", || ice(6), 457_748, Nobody),
    ("posets on 9", || posets(9), 183_231, Nobody),
    ("4x10 binary matrices", || matrices(4, 10), 155_004, Nauty("genbg -u 4 10")),
    ("6x6 binary matrices", || matrices(6, 6), 251_610, Nauty("genbg -u 6 6")),
    ("7x7 binary matrices", || matrices(7, 7), 33_642_660, Nauty("genbg -u 7 7")),
];

pub const CHILDREN: [Child; 2] = [
    ("graphs", || visit(|| graphs(10), 12_005_168)),
    ("matrices", || visit(|| matrices(7, 7), 33_642_660)),
];

/// The seconds that it takes to build the problem and read every representative.
fn visit(problem: Problem, classes: u64) -> f64 {
    timed(classes, || {
        let problem = problem()?;
        let base = problem.set().colors() as u64;
        let read = move |total, x: Coloring| add(total, x.number(base));
        Ok(black_box(problem.run().threads(1).fold((0, 0), read)?).0)
    })
}

/// One run of milliseconds is mostly noise, so it is repeated for a tenth of a second.
pub fn steady(problem: Problem, classes: u64) -> f64 {
    let first = visit(problem, classes);
    (1..(0.1 / first) as usize).map(|_| visit(problem, classes)).fold(first, f64::min)
}

/// Runs all jobs, and draws `docs/costs.svg`.
pub fn beside_peers() {
    let mut bars = Vec::new();
    for (job, problem, classes, peer) in JOBS {
        let theirs = || match peer {
            Nauty(command) => nauty(command, classes),
            QuSpin(arguments) => quspin(arguments, classes),
            Nobody => f64::NAN,
        };
        let [ours, theirs] = least(3, [&|| steady(problem, classes), &theirs]);
        let each = |seconds: f64| seconds * 1e9 / classes as f64;
        let peer = match peer {
            Nauty(_) => Some("nauty"),
            QuSpin(_) => Some("QuSpin"),
            Nobody => None,
        };
        match peer {
            Some(name) => compare(&format!("{job}, {name}"), "s", ours, theirs),
            None => report(job, "s", ours),
        }
        bars.push(Bar { job, ours: each(ours), peer: peer.map(|name| (name, each(theirs))) });
    }
    std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/costs.svg"), draw(&bars)).unwrap();
}

/// Large groups and constraints, where no peer is at hand.
pub fn alone() {
    let [ring, floor] =
        least(5, [&|| visit(blockaded_ring, 5_721_045) * 1e9 / 5_721_045.0, &floor]);
    compare("blockaded ring of 40, the floor", "ns a class", ring, floor);
    let problems: [(&str, Problem, u64); 2] = [
        ("partitions of 12", || free(Group::color_swaps(12, 12)?, 12), 4_213_597),
        ("40 interchangeable sites, 3 colors", || free(Group::symmetric(40)?, 3), 861),
    ];
    for (name, problem, classes) in problems {
        report(name, "s", least(3, [&|| visit(problem, classes)])[0]);
    }
    for (name, _) in CHILDREN {
        report(&format!("the largest {name}"), "MiB", peak_mib(name));
    }
}
