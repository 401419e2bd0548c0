//! Jobs with local rules, beside nauty or in floors.

use multisieve::{Colorings, Result};

use crate::jobs::steady;
use crate::measure::{compare, least};
use crate::peers::{floor, nauty};
use crate::ruled::{
    degrees, dimers, edges, ice, latin_squares, maps, margins, no_cycles, posets, tournaments,
    trees, triple_systems, two_copies,
};

type Problem = fn() -> Result<Colorings>;

const BESIDE_NAUTY: [(&str, Problem, u64, &str); 9] = [
    ("cubic graphs on 14", || degrees(14, 3), 540, "geng -u -d3 -D3 14"),
    ("cubic graphs on 16", || degrees(16, 3), 4207, "geng -u -d3 -D3 16"),
    ("4-regular graphs on 12", || degrees(12, 4), 1547, "geng -u -d4 -D4 12"),
    ("degrees up to 3, on 12", || degrees(12, 0..=3), 36_327, "geng -u -D3 12"),
    ("no triangle, on 11", || no_cycles(11, 3), 105_071, "geng -u -t 11"),
    ("no cycle of 3 or 4, on 13", || no_cycles(13, 4), 58_933, "geng -u -tf 13"),
    ("9x9 with three in each line", || margins(9, 3), 224, "genbg -u -d3:3 -D3:3 9 9"),
    ("12 edges on 12", || edges(12, 12), 39_243, "geng -u 12 12:12"),
    ("trees on 16", || trees(16), 19_320, "geng -u -c 16 15:15"),
];

const IN_FLOORS: [(&str, Problem, u64); 8] = [
    ("square ice, 6x6", || ice(6), 457_748),
    ("dimers, 8x8", || dimers(8), 4_874_496),
    ("two copies of a ring of 20", || two_copies(20, 9), 461_890),
    ("tournaments on 9", || tournaments(9), 191_536),
    ("posets on 9", || posets(9), 183_231),
    ("maps of 12 points", || maps(12), 57_903),
    ("Latin squares of 7", || latin_squares(7), 564),
    ("triple systems on 13", || triple_systems(13), 2),
];

pub fn jobs() {
    for (job, problem, classes, command) in BESIDE_NAUTY {
        let [ours, theirs] = least(5, [&|| steady(problem, classes), &|| nauty(command, classes)]);
        compare(&format!("{job}, nauty"), "s", ours, theirs);
    }
    for (job, problem, classes) in IN_FLOORS {
        let [ours, floor] = least(3, [&|| steady(problem, classes), &floor]);
        println!("  {job}: {ours:.4} s, {:.0} floors a class", ours * 1e9 / classes as f64 / floor);
    }
}
