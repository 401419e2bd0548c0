//! Sieves from closures, beside the search with a `HashSet` that a user would write.

use std::collections::HashSet;
use std::hash::Hash;

use multisieve::sets::Permutations;
use multisieve::{Engine, FiniteSet, SieveExt, Torus, symmetries};

use crate::kernels::{FIVE_BY_FIVE, FIVE_BY_SIX, SIX_BY_SIX, Total, add, plain, visit};
use crate::measure::{Child, compare, least, peak_mib, report, timed};
use crate::moves::{JOBS, shifts};

const CLASS: u32 = 10_000_000;

pub const CHILDREN: [Child; 9] = [
    ("torus", || torus(false)),
    ("torus by hash set", torus_by_hash_set),
    ("permutations", permutations),
    ("permutations by hash set", permutations_by_hash_set),
    ("bitmap", || one_large_class(Engine::Bitmap)),
    ("segmented", || one_large_class(Engine::Segmented)),
    ("5x5", || timed(FIVE_BY_FIVE, || visit(Torus::new(5, 5)))),
    ("6x6", || timed(SIX_BY_SIX, || visit(Torus::new(6, 6)))),
    ("6x7", || timed(104_715_443_852, || Torus::new(6, 7)?.count())),
];

fn by_hash_set<E: Clone + Eq + Hash>(
    elements: impl Iterator<Item = E>,
    moves: impl Fn(&E) -> [E; 2],
    number: impl Fn(&E) -> u64,
) -> Total {
    let (mut seen, mut stack, mut total) = (HashSet::new(), Vec::new(), (0, 0));
    for element in elements {
        if seen.contains(&element) {
            continue;
        }
        total = add(total, number(&element));
        seen.insert(element.clone());
        stack.push(element);
        while let Some(member) = stack.pop() {
            stack.extend(moves(&member).into_iter().filter(|image| seen.insert(image.clone())));
        }
    }
    total
}

fn torus(layered: bool) -> f64 {
    let (right, down) = shifts(5);
    let sieve = symmetries(0..1u64 << 25).with(right).with(down);
    let sieve = if layered { sieve.layered() } else { sieve };
    timed(FIVE_BY_FIVE, || sieve.run().fold((0, 0), add))
}

fn torus_by_hash_set() -> f64 {
    let (right, down) = shifts(5);
    timed(FIVE_BY_FIVE, || Ok(by_hash_set(0..1 << 25, |x| [right(x), down(x)], |&x| x)))
}

fn shift_rows(columns: &[usize]) -> Vec<usize> {
    [&columns[9..], &columns[..9]].concat()
}

fn shift_columns(columns: &[usize]) -> Vec<usize> {
    columns.iter().map(|&c| if c == 9 { 0 } else { c + 1 }).collect()
}

fn permutations() -> f64 {
    timed(36_336, || {
        symmetries(Permutations::new(10)?)
            .with(|x| shift_rows(x))
            .with(|x| shift_columns(x))
            .layered()
            .count()
    })
}

fn permutations_by_hash_set() -> f64 {
    timed(36_336, || {
        Ok(by_hash_set(
            Permutations::new(10)?.elements(),
            |x| [shift_rows(x), shift_columns(x)],
            |_| 0,
        )
        .0)
    })
}

fn one_large_class(engine: Engine) -> f64 {
    timed(1, || {
        symmetries(0..CLASS)
            .with(|x| x.checked_sub(1).unwrap_or(CLASS - 1))
            .run()
            .engine(engine)
            .count()
    })
}

pub fn time() {
    let [full, layered, plain] =
        least(9, [&|| torus(false), &|| torus(true), &|| plain(["5", "5"], FIVE_BY_FIVE)]);
    compare("5x5 by the full closure, plain sieve", "s", full, plain);
    compare("5x5 by the layered walk, plain sieve", "s", layered, plain);
    let [ours, theirs] = least(3, [&|| torus(false), &torus_by_hash_set]);
    compare("5x5 by the full closure, hash set", "s", ours, theirs);
    let [ours, theirs] = least(3, [&permutations, &permutations_by_hash_set]);
    compare("permutation matrices of 10, hash set", "s", ours, theirs);
}

pub fn elements_and_threads() {
    for (name, classes, job) in JOBS {
        let elements = job(1).unwrap().1 as f64;
        let seconds = |threads| timed(classes, || Ok(job(threads)?.0));
        let [one, two] = least(3, [&|| seconds(1), &|| seconds(2)]);
        println!(
            "  {name}: {:.1} ns an element; {:.2} times as fast on two threads",
            1e9 * one / elements,
            one / two
        );
    }
    let (right, down) = shifts(6);
    let torus = symmetries(0..1u64 << 30).with(right).with(down);
    let count = |threads| timed(FIVE_BY_SIX.0, || torus.run().threads(threads).count());
    let [two, one] = least(3, [&|| count(2), &|| count(1)]);
    compare("5x6 by closures, two threads, one", "s", two, one);
}

pub fn memory() {
    for name in ["torus", "permutations"] {
        compare(
            &format!("{name}, hash set"),
            "MiB",
            peak_mib(name),
            peak_mib(&format!("{name} by hash set")),
        );
    }
    for engine in ["bitmap", "segmented"] {
        println!("  one class of {CLASS} elements, {engine} engine: {:.1} MiB", peak_mib(engine));
    }
    for sides in ["5x5", "6x6", "6x7"] {
        report(sides, "MiB", peak_mib(sides));
    }
}
