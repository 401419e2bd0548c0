//! Faults that few elements show, and right code that is hard to vouch for.

use std::fmt::Debug;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicU32, Ordering};

use multisieve::kind::Symmetries;
use multisieve::sets::{ColoringSet, List, Permutations, Product, Subsets};
use multisieve::testing::{Checker, Failure, Law, Report};
use multisieve::{
    BigUint, Eratosthenes, FiniteSet, Result, Sieve, Torus, by_key, one_way, symmetries,
};
use proptest::test_runner::{Config, RngSeed};

pub fn checker(seed: u64) -> Checker {
    Checker::with_config(Config { rng_seed: RngSeed::Fixed(seed), ..Config::default() })
}

/// Runs `check` on one seed, or on as many as `KIT_SEEDS` says, and gives the last failure.
#[track_caller]
pub fn caught<E>(law: Law, check: impl Fn(Checker) -> Result<Report, Failure<E>>) -> Failure<E> {
    let seeds = std::env::var("KIT_SEEDS").map_or(1, |seeds| seeds.parse().unwrap());
    let mut failures = Vec::new();
    for seed in 0..seeds {
        let failure = check(checker(seed)).unwrap_err();
        assert!(failure.law() == law && !failure.is_inconclusive(), "seed {seed}: {failure}");
        failures.push(failure);
    }
    failures.pop().unwrap()
}

fn turn(x: u64, width: u32) -> u64 {
    x >> 1 | (x & 1) << (width - 1)
}

fn least_turn(x: u64, width: u32) -> u64 {
    (0..width).fold((x, x), |(least, x), _| (least.min(x), turn(x, width))).0
}

fn mirror(x: u64, width: u32) -> u64 {
    x.reverse_bits() >> (64 - width)
}

fn necklaces(width: u32) -> impl Sieve<Set = std::ops::Range<u64>, Kind = Symmetries> {
    symmetries(0..1u64 << width).with(move |&x| turn(x, width))
}

/// A set from a size and two functions.
struct Made<E>(u64, fn(&E) -> Option<u64>, fn(u64) -> E);

impl<E: Clone + Debug> FiniteSet for Made<E> {
    type Element = E;

    fn size(&self) -> BigUint {
        self.0.into()
    }
    fn rank(&self, element: &E) -> Option<u64> {
        self.1(element)
    }
    fn unrank(&self, rank: u64) -> Option<E> {
        (rank < self.0).then(|| self.2(rank))
    }
}

#[test]
fn sets_that_are_wrong_at_the_top() {
    let all_but_the_last = Made(1 << 40, |&x: &u64| (x < (1 << 40) - 1).then_some(x), |rank| rank);
    let failure = caught(Law::RanksInverse, |checker| checker.set(&all_but_the_last));
    assert_eq!(failure.elements(), [(1 << 40) - 1]);
    let triangle = Made(
        (1 << 30) * ((1 << 30) + 1) / 2,
        |&(row, col): &(u64, u64)| (col <= row).then(|| row * (row + 1) / 2 + col),
        |rank| {
            let row = (((8.0 * rank as f64 + 1.0).sqrt() - 1.0) / 2.0) as u64;
            (row, rank.wrapping_sub(row * (row + 1) / 2))
        },
    );
    caught(Law::RanksInverse, |checker| checker.set(&triangle));
}

#[test]
fn moves_that_are_wrong_on_one_element() {
    for width in [23, 40] {
        let ones = (1u64 << width) - 1;
        let doubling = symmetries(0..=ones).with(|x| 2 * x % ones);
        assert_eq!(
            caught(Law::Reversible, |checker| checker.sieve(&doubling)).elements(),
            [ones, 0]
        );
    }
    caught(Law::StaysInSet, |checker| checker.sieve(&symmetries(0..=1u64 << 40).with(|x| x ^ 1)));
    for size in [100_000, 1u64 << 40] {
        caught(Law::StaysInSet, |checker| checker.sieve(&symmetries(0..size).with(|x| x + 1)));
        let stuck = symmetries(0..size).with(|x| (x + 1).min(size - 1));
        assert_eq!(
            caught(Law::Reversible, |checker| checker.sieve(&stuck)).elements(),
            [size - 2, size - 1]
        );
        let ending = symmetries(0..size).with_partial(|x| Some(x + 1).filter(|&y| y < size));
        caught(Law::Reversible, |checker| checker.sieve(&ending));
        caught(Law::Reversible, |checker| {
            checker.sieve(&symmetries(0..size).with(|x| (x + 1) % (size - 1)))
        });
    }
}

#[test]
fn a_reversal_that_is_skipped_at_half_filling() {
    let bracelets = symmetries(0..1u64 << 40)
        .with(|&x| turn(x, 40))
        .with(|&x| if x.count_ones() == 20 { x } else { mirror(x, 40) });
    let key = |&x: &u64| least_turn(x, 40).min(least_turn(mirror(x, 40), 40));
    caught(Law::MergesAllAlike, |checker| checker.against_key(&bracelets, key));
    caught(Law::MergesAllAlike, |checker| {
        checker.against_relation(&bracelets, |a, b| key(a) == key(b))
    });
}

#[test]
fn a_short_hash_as_the_key() {
    for width in [24, 40] {
        let key = |&x: &u64| {
            let mut hasher = DefaultHasher::new();
            least_turn(x, width).hash(&mut hasher);
            hasher.finish() as u32
        };
        let failure =
            caught(Law::MergesAllAlike, |checker| checker.against_key(&necklaces(width), key));
        assert!(
            failure.to_string().contains(&format!("share the key {}", key(&failure.elements()[0])))
        );
    }
}

#[test]
fn a_form_that_is_wrong_on_periodic_words() {
    for width in [24, 40] {
        let is_halves = |x: u64| x >> (width / 2) == x % (1 << (width / 2)) && x.count_ones() > 4;
        let form = |&x: &u64| if is_halves(x) { x } else { least_turn(x, width) };
        caught(Law::CanonicalConstant, |checker| checker.canonical_form(&necklaces(width), form));
    }
    let shifted = |set: &Vec<usize>, by: usize| {
        let mut shifted = Vec::from_iter(set.iter().map(|point| (point + by) % 48));
        shifted.sort();
        shifted
    };
    let rhythms = symmetries(Subsets::new(48, 24).unwrap()).with(|set| shifted(set, 1));
    let form = |set: &Vec<usize>| match shifted(set, 16) == *set {
        true => set.clone(),
        false => (0..48).map(|by| shifted(set, by)).min().unwrap(),
    };
    caught(Law::CanonicalConstant, |checker| checker.canonical_form(&rhythms, form));
}

#[test]
fn the_degrees_as_the_key_of_a_graph() {
    let pairs = Vec::from_iter((0..10).flat_map(|a| (a + 1..10).map(move |b| (a, b))));
    let relabel = |to: &dyn Fn(usize) -> usize| {
        let image = |&(a, b): &(usize, usize)| (to(a).min(to(b)), to(a).max(to(b)));
        Vec::from_iter(pairs.iter().map(|pair| pairs.binary_search(&image(pair)).unwrap()))
    };
    let moves = [relabel(&|v| (v + 1) % 10), relabel(&|v| if v < 2 { 1 - v } else { v })];
    let graphs = symmetries(0..1u64 << 45)
        .with_each(moves, |x, to| (0..45).map(|edge| (x >> edge & 1) << to[edge]).sum());
    let degrees = |x: &u64| {
        let mut degrees = [0; 10];
        for (edge, &(a, b)) in pairs.iter().enumerate() {
            (degrees[a], degrees[b]) = (degrees[a] + (x >> edge & 1), degrees[b] + (x >> edge & 1));
        }
        degrees.sort();
        degrees
    };
    caught(Law::MergesAllAlike, |checker| checker.against_key(&graphs, degrees));
}

#[test]
fn fractions_by_cross_products() {
    let crossed = |a: &(i64, i64), b: &(i64, i64)| a.0 * b.1 == b.0 * a.1;
    for (top, bottom) in [(-1000..1000, -1000..1000), (-777_777..1_000_000, -54_321..99_999)] {
        let fractions = Product::new(top, bottom);
        let failure = caught(Law::Transitive, |checker| checker.relation(&fractions, crossed));
        assert_eq!(failure.elements()[1], (0, 0));
    }
    let wrapped = |a: &(u32, u32), b: &(u32, u32)| a.0.wrapping_mul(b.1) == b.0.wrapping_mul(a.1);
    for top in [1_000_000, u32::MAX] {
        caught(Law::Transitive, |checker| checker.relation(&Product::new(1..top, 1..top), wrapped));
    }
}

#[test]
fn floats_and_letters_as_numbers() {
    caught(Law::Reflexive, |checker| {
        checker.relation(&(0..u64::MAX), |&a, &b| f64::from_bits(a) == f64::from_bits(b))
    });
    let letter = |code: &u32| char::from_u32(*code).unwrap();
    let caseless = |a: &u32, b: &u32| {
        letter(a).to_lowercase().eq(letter(b).to_lowercase())
            || letter(a).to_uppercase().eq(letter(b).to_uppercase())
    };
    caught(Law::Transitive, |checker| checker.relation(&(0..0xd800), caseless));
}

/// `Eq` ignores case, and `Hash` and `Ord` do not.
#[derive(Clone, Debug, Hash, PartialOrd, Ord)]
#[allow(clippy::derived_hash_with_manual_eq)]
pub struct Caseless(pub String);

impl PartialEq for Caseless {
    fn eq(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(&other.0)
    }
}

impl Eq for Caseless {}

#[test]
fn a_hash_that_disagrees_with_equality() -> Result<()> {
    let letters = List::new('A'..='z')?;
    let key = |letter: &char| Caseless(letter.to_string());
    let sieve = by_key(&letters, key)?;
    caught(Law::HashAgrees, |checker| checker.sieve(&sieve));
    caught(Law::HashAgrees, |checker| checker.against_key(&symmetries(&letters), key));
    // A table may notice an equal pair by chance, but not all of them.
    let list = (0..)
        .find_map(|_| List::new(["a", "b", "A"].map(|text| Caseless(text.into()))).ok())
        .unwrap();
    caught(Law::HashAgrees, |checker| checker.set(&list));
    Ok(())
}

#[test]
fn the_step_that_loses_something_is_blamed() {
    for width in [8, 40] {
        let top = 1u64 << (width - 1);
        let dropping = symmetries(0..2 * top).with(|x| x << 1 & (2 * top - 1));
        let failure = caught(Law::Reversible, |checker| checker.sieve(&dropping));
        assert!(failure.to_string().contains(&format!("both {top} and 0 to 0")), "{failure}");
    }
}

#[test]
fn a_panic_names_its_element_once() {
    let panics = AtomicU32::new(0);
    let panicking = symmetries(0..1u64 << 40).with(|&x| x).with(|&x| {
        assert!(
            x % 256 != 77 || x < 1 << 20 || panics.fetch_add(1, Ordering::Relaxed) > 99,
            "too odd"
        );
        x ^ 1
    });
    let failure = caught(Law::NoPanic, |checker| {
        panics.store(0, Ordering::Relaxed);
        checker.sieve(&panicking)
    });
    assert_eq!(
        (panics.load(Ordering::Relaxed), failure.generator(), failure.elements()[0] % 256),
        (1, Some(1), 77)
    );
    assert!(failure.to_string().contains(&format!("panics on {}: too odd", failure.elements()[0])));
}

#[test]
fn moves_that_the_user_did_not_write_are_not_blamed() -> Result<()> {
    let (sieve, torus) = (by_key(0..100u32, |x| x % 10)?, Torus::new(2, 2)?);
    let failure = caught(Law::Invariant, |checker| checker.invariant(&sieve, |x| x % 3));
    assert_eq!(failure.generator(), None);
    for text in [
        failure.to_string(),
        caught(Law::MergesAllAlike, |checker| checker.against_key(&sieve, |x| x % 5)).to_string(),
        caught(Law::CanonicalConstant, |checker| checker.canonical_form(&torus, Clone::clone))
            .to_string(),
    ] {
        assert!(!text.contains("generator") && !text.contains("kernel"), "{text}");
    }
    Ok(())
}

#[test]
fn long_cycles_and_large_classes_pass() -> Result<()> {
    let checker = checker(0);
    assert!(!checker.sieve(&symmetries(0..100_000u32).with(|x| (x + 1) % 100_000))?.is_thin());
    assert!(checker.sieve(&symmetries(0..1u64 << 40).with(|x| (x + 1) % (1 << 40)))?.is_thin());
    checker.sieve(&one_way(0..1u64 << 40).with(|x| x / 2))?;
    checker.sieve(&Eratosthenes::up_to(100_000_000)?)?;
    let shuffles = symmetries(0..1u64 << 40)
        .with(|&x| turn(x, 40))
        .with(|x| x & !3 | (x & 1) << 1 | x >> 1 & 1);
    assert!(checker.against_key(&shuffles, |x| x.count_ones())?.is_thin());
    Ok(())
}

#[test]
fn sparse_relations_pass_on_real_cases() -> Result<()> {
    for modulus in [1_000_003, 1_234_577, 1_000_000_007] {
        assert!(
            !checker(0).relation(&(0..1u64 << 40), |a, b| a % modulus == b % modulus)?.is_thin()
        );
    }
    checker(0).relation(&Permutations::new(20)?, |a, b| a[..17] == b[..17])?;
    checker(0).set(&ColoringSet::new(40, 3)?.with_content([20, 12, 8])?)?;
    Ok(())
}

#[test]
fn a_demand_for_cases_is_met() -> Result<()> {
    let report = checker(0).at_least(100_000).sieve(&necklaces(40))?;
    assert!(report.laws().iter().all(|law| law.cases >= 100_000));
    Ok(())
}

#[test]
#[ignore = "searches for some seconds"]
fn a_demand_that_cannot_be_met_is_inconclusive() {
    let failure = checker(0).at_least(1 << 40).set(&(0..u64::MAX)).unwrap_err();
    assert!(failure.is_inconclusive() && failure.to_string().contains("that you demand"));
}
