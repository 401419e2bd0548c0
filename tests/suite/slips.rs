//! Everyday slips, from many fields. The testing kit catches each as a broken law.

use multisieve::sets::{Permutations, Product, Subsets};
use multisieve::testing::Law;
use multisieve::{Matrix, MultiIndex, Torus, one_way, symmetries};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::subtle::caught;

fn least_turn<T: Ord + Clone>(word: &[T]) -> Vec<T> {
    (0..word.len().max(1)).map(|by| [&word[by..], &word[..by]].concat()).min().unwrap()
}

#[test]
fn negation_that_saturates() {
    let sieve = symmetries(i64::MIN..=i64::MAX).with(|x| x.saturating_neg());
    caught(Law::Reversible, |checker| checker.sieve(&sieve));
}

#[test]
fn a_remainder_that_keeps_its_sign() {
    let numbers = -1i64 << 40..1 << 40;
    let sieve = symmetries(numbers).with_each_partial([-12, 12], |x, by| {
        Some(x + by).filter(|y| (-1 << 40..1 << 40).contains(y))
    });
    caught(Law::Invariant, |checker| checker.invariant(&sieve, |x| x % 12));
}

#[test]
fn a_multiplier_that_shares_a_large_factor_with_the_modulus() {
    let size = 1009 * 1_000_003 * 977u64;
    caught(Law::Reversible, |checker| {
        checker.sieve(&symmetries(0..size).with(|x| x * 1009 % size))
    });
}

#[test]
fn a_mirror_that_passes_through_a_float() {
    let sieve = symmetries(0..1u64 << 55)
        .with(|&x| ((((1u64 << 55) - 1 - x) as f64) as u64).min((1 << 55) - 1));
    caught(Law::Reversible, |checker| checker.sieve(&sieve));
}

#[test]
fn a_board_mask_with_one_wrong_bit() {
    let shift = |x: &u64| (x << 1 & 0xfefe_fefe_fefe_fefe) | (x >> 7 & 0x0101_0100_0101_0101);
    caught(Law::Reversible, |checker| checker.sieve(&symmetries(0..=u64::MAX).with(shift)));
}

#[test]
fn a_count_that_overflows_four_bits() {
    let words = MultiIndex::new(vec![0..=3u8; 18]).unwrap();
    let sieve = symmetries(words).with(|x| [&x[1..], &x[..1]].concat());
    let key = |x: &Vec<u8>| {
        let counts = x.iter().map(|letter| 1u32 << (4 * letter)).sum::<u32>();
        if (0..5).map(|place| counts >> (4 * place) & 15).sum::<u32>() == 18 {
            least_turn(x)
        } else {
            x.clone()
        }
    };
    caught(Law::MergesOnlyAlike, |checker| checker.against_key(&sieve, key));
}

#[test]
fn a_least_rotation_that_breaks_ties_by_eight_letters() {
    let sieve = symmetries(0..=u64::MAX).with(|x| x.rotate_left(2));
    let form = |x: &u64| (0..32).map(|by| x.rotate_left(2 * by)).min_by_key(|y| y >> 48).unwrap();
    caught(Law::CanonicalConstant, |checker| checker.canonical_form(&sieve, form));
}

#[test]
fn a_key_that_joins_digits_without_a_separator() {
    let pairs = symmetries(Product::new(0..1_000_000u32, 0..1_000_000u32)).with(|&(a, b)| (b, a));
    caught(Law::MergesAllAlike, |checker| {
        checker.against_key(&pairs, |&(a, b)| format!("{}{}", a.min(b), a.max(b)))
    });
}

#[test]
fn the_distances_as_the_key_of_a_rhythm() {
    let moved = |set: &Vec<usize>, to: fn(usize) -> usize| {
        let mut moved = Vec::from_iter(set.iter().map(|&beat| to(beat) % 64));
        moved.sort();
        moved
    };
    let rhythms = symmetries(Subsets::new(64, 6).unwrap())
        .with(|x| moved(x, |b| b + 1))
        .with(|x| moved(x, |b| 64 - b));
    let distances = |set: &Vec<usize>| {
        let mut all =
            Vec::from_iter(set.iter().flat_map(|a| set.iter().map(move |b| (64 + a - b) % 64)));
        all.sort();
        all
    };
    caught(Law::MergesAllAlike, |checker| checker.against_key(&rhythms, distances));
}

#[test]
fn a_form_that_forgets_that_an_involution_is_its_own_inverse() {
    let inverse = |p: &Vec<usize>| {
        Vec::from_iter((0..16).map(|image| p.iter().position(|&x| x == image).unwrap()))
    };
    let sieve = symmetries(Permutations::new(16).unwrap()).with(inverse);
    let form = |p: &Vec<usize>| match inverse(p) {
        same if same == *p && p.iter().enumerate().all(|(at, &image)| at != image) => {
            Vec::from_iter(0..16)
        }
        other => other.min(p.clone()),
    };
    caught(Law::CanonicalInClass, |checker| checker.canonical_form(&sieve, form));
}

#[test]
fn line_sums_as_the_key_of_a_torus() {
    let sums = |matrix: &Matrix| {
        let cells = Vec::from_iter(matrix.cells().iter());
        let rows = Vec::from_iter(cells.chunks(7).map(|row| row.iter().sum::<usize>()));
        let cols = Vec::from_iter((0..7).map(|col| cells[col..].iter().step_by(7).sum::<usize>()));
        (least_turn(&rows), least_turn(&cols))
    };
    caught(Law::MergesAllAlike, |checker| checker.against_key(&Torus::new(7, 7).unwrap(), sums));
}

#[test]
fn intervals_that_overlap() {
    let overlap = |a: &(u64, u64), b: &(u64, u64)| a.0 < b.0 + b.1 && b.0 < a.0 + a.1;
    caught(Law::Transitive, |checker| {
        checker.relation(&Product::new(0..1u64 << 40, 1..9u64), overlap)
    });
}

#[test]
fn a_difference_that_wraps() {
    let congruent = |a: &i64, b: &i64| a.wrapping_sub(*b) % 1000 == 0;
    caught(Law::Transitive, |checker| checker.relation(&(i64::MIN..=i64::MAX), congruent));
}

#[test]
fn a_relative_tolerance() {
    let close = |a: &u64, b: &u64| a.abs_diff(*b) <= a.max(b) / 1_000_000_000_000;
    caught(Law::Transitive, |checker| checker.relation(&(0..u64::MAX), close));
}

#[test]
fn a_leap_day_that_is_forgotten() {
    let dates = MultiIndex::new([1..=999_999u32, 1..=12, 1..=31]).unwrap();
    let next_year = |x: &Vec<u32>| match x[..] {
        [year, 2, 29] if year % 4 == 0 => vec![year % 999_999 + 1, 3, 1],
        _ => vec![x[0] % 999_999 + 1, x[1], x[2]],
    };
    caught(Law::Invariant, |checker| checker.invariant(&one_way(&dates).with(next_year), |x| x[1]));
}

#[test]
fn an_absolute_value_that_panics() {
    caught(Law::NoPanic, |checker| {
        checker.values(any::<i32>()).with(|x| x.wrapping_neg()).key(|x| x.checked_abs().unwrap())
    });
}

#[test]
fn a_fraction_whose_sign_is_not_normalized() {
    let reduced = |&(top, bottom): &(i64, i64)| {
        let divisor = (1..=bottom.abs()).rfind(|d| top % d == 0 && bottom % d == 0).unwrap();
        (top / divisor, bottom / divisor)
    };
    let fractions =
        || (-999..999i64, (-999..999i64).prop_filter("not zero", |bottom| *bottom != 0));
    caught(Law::CanonicalConstant, |checker| {
        checker.values(fractions()).alike_if(|a, b| a.0 * b.1 == b.0 * a.1).canonical_form(reduced)
    });
}

#[test]
fn lists_that_are_compared_by_zip() {
    caught(Law::Transitive, |checker| {
        checker
            .values(vec(any::<u64>(), 1..20))
            .alike_if(|a, b| a.iter().zip(b).all(|(a, b)| a == b))
            .equivalence()
    });
}

#[test]
fn anagrams_by_containment() {
    let anagrams =
        |a: &String, b: &String| a.len() == b.len() && a.chars().all(|letter| b.contains(letter));
    caught(Law::Symmetric, |checker| {
        checker.values("[a-z]{3,12}").alike_if(anagrams).equivalence()
    });
}

#[test]
fn a_path_that_is_tidied_only_once() {
    let parts = |path: &String| {
        Vec::from_iter(path.split('/').filter(|part| !part.is_empty()).map(String::from))
    };
    caught(Law::CanonicalIdempotent, |checker| {
        let paths = checker
            .values("[a-z]{1,5}(/{1,3}[a-z]{1,5}){0,4}")
            .alike_if(|a, b| parts(a) == parts(b));
        paths.canonical_form(|path| path.replace("//", "/"))
    });
}
