//! A sieve that is wrong gets an error that names the culprit, and never a count.

use multisieve::sets::Filtered;
use multisieve::{
    BigUint, Engine, Error, FiniteSet, SieveExt, by_relation, crossing_out, one_way, symmetries,
    with_memory_limit,
};

use crate::support::refused;

const ENGINES: [Engine; 2] = [Engine::Bitmap, Engine::Segmented];

#[test]
fn a_move_that_leaves_a_filtered_set() {
    let evens = Filtered::new(0..10, |x| x % 2 == 0).unwrap();
    let words = ["generator 1 takes 0 to 9", "outside the set"];
    for engine in ENGINES {
        let error = refused(
            symmetries(&evens).with(|&x| x).with(|x| 9 - x).run().engine(engine).count(),
            &words,
        );
        assert!(matches!(error, Error::LeavesSet { generator: 1, .. }));
    }
    refused(one_way(&evens).with(|&x| x).with(|x| 9 - x).count(), &words);
    assert_eq!(crossing_out(&evens).with(|x| x + 1).count(), Ok(5));
}

#[test]
fn a_one_way_move_that_is_called_a_symmetry() {
    let sieve = symmetries(0..100).with(|&x| x).with(|&x| if x == 77 { 3 } else { x });
    for engine in ENGINES {
        refused(
            sieve.run().engine(engine).count(),
            &["generator 1 is not a symmetry", "takes 77 to 3"],
        );
        refused(sieve.run().engine(engine).threads(3).count(), &["takes 77 to 3"]);
    }
    let last = sieve.representatives().unwrap().last().unwrap();
    assert!(matches!(last, Err(Error::NotASymmetry { .. })));
    refused(sieve.representatives().unwrap().count(), &["not a symmetry"]);
    refused(sieve.canonical(&77), &["not a symmetry"]);
}

#[test]
fn generators_that_are_not_layered() {
    let dihedral = symmetries(0..7).with(|x| (7 - x) % 7).with(|x| (8 - x) % 7).layered();
    assert!(matches!(dihedral.count(), Err(Error::NotLayered { .. })));
}

/// Its `rank` gives 5 for 6 as well.
struct Colliding;

impl FiniteSet for Colliding {
    type Element = u64;

    fn size(&self) -> BigUint {
        10u8.into()
    }
    fn rank(&self, &x: &u64) -> Option<u64> {
        Some(if x == 6 { 5 } else { x })
    }
    fn unrank(&self, rank: u64) -> Option<u64> {
        (rank < 10).then_some(rank)
    }
}

#[test]
fn a_set_that_contradicts_itself() {
    for engine in ENGINES {
        assert!(matches!(
            symmetries(Colliding).run().engine(engine).count(),
            Err(Error::BrokenSet { .. })
        ));
        assert!(matches!(
            symmetries(Colliding).with(|x| x ^ 64).run().engine(engine).count(),
            Err(Error::BrokenSet { .. })
        ));
    }
    assert!(matches!(one_way(Colliding).count(), Err(Error::BrokenSet { .. })));
    assert!(matches!(
        crossing_out(Colliding).with(|x| x + 64).count(),
        Err(Error::BrokenSet { .. })
    ));
}

#[test]
fn a_predicate_that_is_no_equivalence() {
    refused(by_relation(0..9i32, |a, b| a < b), &["0 is not related to itself"]);
    refused(by_relation(0..9i32, |a, b| (a - b).abs() <= 1), &["not an equivalence"]);
}

#[test]
fn a_class_past_the_memory_limit() {
    let ring = symmetries(0..u64::MAX).with(|x| (x + 1) % u64::MAX);
    refused(with_memory_limit(1 << 20, || ring.count()), &["a single class"]);
    refused(with_memory_limit(1 << 20, || ring.members(&0)), &["a single class"]);
}

#[test]
fn a_move_that_forgets_to_sort_a_subset_is_told_so() {
    let pairs = || multisieve::sets::Subsets::new(5, 2).unwrap();
    let as_lists =
        symmetries(pairs()).with(|pair| Vec::from_iter(pair.iter().map(|x| (x + 1) % 5)));
    refused(as_lists.count(), &["takes [3, 4] to [4, 0]", "ascending"]);
    let as_arrays =
        symmetries(pairs().into_arrays::<2>().unwrap()).with(|pair| pair.map(|x| (x + 1) % 5));
    refused(as_arrays.count(), &["ascending"]);
}
