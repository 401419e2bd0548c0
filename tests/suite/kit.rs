//! The kit passes what is right, says what it covered, and works inside `proptest!`.

use multisieve::sets::{Arrangements, ColoringSet, Filtered, Permutations, Product, Subsets};
use multisieve::testing::{Checker, Coverage, Law, element, related_pair, unrelated_pair, word};
use multisieve::{
    Coloring, Colorings, Engine, Eratosthenes, Group, Matrix, MultiIndex, Permutation, Sieve,
    SieveExt, Symmetry, Torus, by_key, by_relation, crossing_out, one_way, symmetries,
};
use proptest::prelude::*;
use proptest::test_runner::{TestError, TestRunner};

use crate::support::seeded;

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn checker() -> Checker {
    Checker::with_config(seeded(24))
}

#[test]
fn every_set_that_we_ship_passes() -> Outcome {
    for n in [4, 30] {
        checker().ordered_set(&Permutations::new(n)?)?;
        checker().ordered_set(&Subsets::new(4 * n, n)?)?;
        checker().ordered_set(&Arrangements::new((0..2 * n).map(|x| x % 3))?)?;
        checker().ordered_set(&MultiIndex::new(vec![-2..=4; n])?)?;
        checker().ordered_set(&Product::new(Permutations::new(n)?, -5..5))?;
        checker().ordered_set(&Filtered::new(0..10_000 * n, |x| x % 3 != 0)?)?;
        checker().ordered_set(&ColoringSet::new(n, 9)?.with_sum(4 * n)?)?;
    }
    Ok(())
}

#[test]
fn every_sieve_that_we_ship_passes() -> Outcome {
    assert!(checker().sieve(&Torus::new(3, 4)?)?.is_exhaustive());
    assert!(!checker().sieve(&Torus::new(9, 9)?)?.is_exhaustive());
    checker().sieve(&Torus::new(0, 0)?)?;
    checker().sieve(
        &Torus::with_colors(3, 3, 3)?
            .with_content([3; 3])?
            .with_transposition()?
            .with_color_swaps()?,
    )?;
    checker().sieve(&Torus::new(8, 8)?.with_content([58, 6])?)?;
    checker().sieve(&Colorings::new(ColoringSet::new(12, 2)?, Group::symmetric(12)?)?)?;
    checker().sieve(&Eratosthenes::up_to(200_000)?)?;
    checker().sieve(&Eratosthenes::up_to(i8::MAX)?)?;
    checker().sieve(&by_key(0..500u32, |x| x.count_ones())?)?;
    checker().sieve(&by_relation(0..500u32, |a, b| a % 7 == b % 7)?)?;
    checker().sieve(&one_way(0..100_000u32).with(|x| x / 10 + x % 10))?;
    checker().sieve(&crossing_out(1..500u32).with(|x| 2 * x).with(|x| 3 * x).layered())?;
    Ok(())
}

#[test]
fn right_definitions_pass_in_small_and_large_sets() -> Outcome {
    for bits in [6, 14, 40] {
        let turn = move |x: &u64| x >> 1 | (x & 1) << (bits - 1);
        let least =
            |x: &u64| std::iter::successors(Some(*x), |x| Some(turn(x))).take(bits).min().unwrap();
        let necklaces = symmetries(0..1u64 << bits).with(turn);
        assert_eq!(checker().against_key(&necklaces, least)?.is_exhaustive(), bits <= 16);
        assert_eq!(
            checker().against_relation(&necklaces, |a, b| least(a) == least(b))?.is_exhaustive(),
            bits <= 11
        );
        checker().invariant(&necklaces, |x| x.count_ones())?;
        checker().canonical_form(&necklaces, least)?;
    }
    Ok(())
}

#[test]
fn a_check_that_met_no_real_case_is_no_pass() -> Outcome {
    let failure = checker().relation(&(0..u64::MAX), |a, b| a == b).unwrap_err();
    assert!(failure.is_inconclusive() && failure.law() == Law::Symmetric);
    assert!(failure.to_string().contains("nothing but equal values"));
    assert!(checker().accept_equality().relation(&(0..u64::MAX), |a, b| a == b)?.is_thin());
    assert!(checker().sieve(&Eratosthenes::up_to(u64::MAX)?)?.is_thin());

    let proved = checker().relation(&(0..9), |a, b| a == b)?;
    let last = proved.laws()[proved.laws().len() - 1];
    assert_eq!((last.law, last.coverage, last.cases), (Law::Transitive, Coverage::Exhaustive, 0));
    assert!(proved.to_string().contains("has no case"));
    Ok(())
}

fn shrunk<T: std::fmt::Debug>(strategy: impl Strategy<Value = T>, fails: impl Fn(&T) -> bool) -> T {
    let outcome = TestRunner::new(seeded(256))
        .run(&strategy, |value| if fails(&value) { Err(TestCaseError::fail("")) } else { Ok(()) });
    let Err(TestError::Fail(_, value)) = outcome else { panic!("{outcome:?}") };
    value
}

#[test]
fn strategies_shrink_to_the_least_element_and_the_shortest_word() -> Outcome {
    assert_eq!(shrunk(element(0..u128::MAX), |&x| x >= 123_456_789_123), 123_456_789_123);
    assert_eq!(shrunk(element(0..u64::MAX), |x| x.count_ones() >= 3), 7);
    assert_eq!(shrunk(element(Permutations::new(30)?), |_| true), Vec::from_iter(0..30));
    let ring = symmetries(0..=u64::MAX).with(|x| x.rotate_left(1)).with(|x| !x);
    assert_eq!(shrunk(word(&ring), |word| word.contains(&1)), [1]);
    assert_eq!(
        shrunk(related_pair(&ring), |(a, b)| a.count_ones() != b.count_ones()),
        (0, u64::MAX)
    );
    assert_eq!(shrunk(unrelated_pair(&ring), |_| true), (0, 1));
    Ok(())
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn pairs_are_what_they_say((a, b) in related_pair(Torus::new(9, 9).unwrap()), (c, d) in unrelated_pair(Torus::new(2, 2).unwrap())) {
        prop_assert!(Torus::new(9, 9)?.same_class(&a, &b)?);
        prop_assert!(!Torus::new(2, 2)?.same_class(&c, &d)?);
    }

    #[test]
    fn a_checker_works_inside_a_property(group: Group, engine: Engine) {
        let colors = group.generators().iter().find_map(|symmetry| symmetry.color_permutation(0)).map_or(2, Permutation::degree);
        let colorings = Colorings::new(ColoringSet::new(group.sites(), colors)?, group)?;
        checker().sieve(&colorings)?;
        prop_assert_eq!(colorings.run().engine(engine).count()?, colorings.class_table()?.len() as u64);
        prop_assert_eq!(colorings.generator_count(), colorings.group().generators().len());
    }

    #[test]
    fn arbitrary_values_are_valid(permutation: Permutation, symmetry: Symmetry, coloring: Coloring, matrix: Matrix, index: MultiIndex<i16>) {
        prop_assert_eq!(permutation.to_string().parse(), Ok(permutation));
        prop_assert_eq!(coloring.to_string().parse(), Ok(coloring));
        prop_assert_eq!(matrix.to_string().parse(), Ok(matrix));
        prop_assert!(Group::new(symmetry.site_permutation().degree(), [symmetry]).is_ok());
        prop_assert!(multisieve::FiniteSet::unrank(&index, 0).is_some_and(|least| index.check(&least).is_ok()));
    }
}
