//! The testing kit finds alike values of any type, counts only real evidence, and repeats itself.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::collections::HashSet;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::hint::black_box;

use multisieve::testing::Law;
use multisieve::{Result, symmetries};
use proptest::collection::{hash_set, vec};
use proptest::prelude::*;

use crate::subtle::{caught, checker};

/// A value with a derived `Hash`, which is equal to another when the function says so.
#[derive(Clone)]
struct Loose<T>(T, fn(&T, &T) -> bool);

impl<T> PartialEq for Loose<T> {
    fn eq(&self, other: &Self) -> bool {
        self.1(&self.0, &other.0)
    }
}

impl<T> Eq for Loose<T> {}

impl<T: Debug> Hash for Loose<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        format!("{:?}", self.0).hash(state);
    }
}

impl<T: Debug> Debug for Loose<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

fn loose<S: Strategy>(
    strategy: S,
    equal: fn(&S::Value, &S::Value) -> bool,
) -> impl Strategy<Value = Loose<S::Value>> {
    strategy.prop_map(move |value| Loose(value, equal))
}

fn sorted<T: Ord + Clone>(list: &[T]) -> Vec<T> {
    let mut list = list.to_vec();
    list.sort();
    list
}

#[test]
fn derived_hashes_of_unordered_things() {
    let failure = caught(Law::HashAgrees, |checker| {
        checker.values(loose(any::<Vec<u32>>(), |a, b| sorted(a) == sorted(b))).eq_and_hash()
    });
    assert!(failure.elements()[0].0.len() < 30, "{failure}");
    caught(Law::HashAgrees, |checker| {
        checker.values(loose(any::<(u32, u32)>(), |a, b| a == b || *a == (b.1, b.0))).eq_and_hash()
    });
    caught(Law::HashAgrees, |checker| {
        let same = |a: &[Option<u64>; 3], b: &[Option<u64>; 3]| {
            a == b || a.iter().all(Option::is_some) && sorted(a) == sorted(b)
        };
        checker.values(loose(any::<[Option<u64>; 3]>(), same)).eq_and_hash()
    });
}

#[test]
fn tolerances() {
    let point = || (-1e3..1e3f64, -1e3..1e3f64);
    for seed in 0..2 {
        let points = loose(point(), |a, b| (a.0 - b.0).abs() < 1e-6 && (a.1 - b.1).abs() < 1e-6);
        assert!(!checker(seed).values(points).eq_and_hash().unwrap_err().is_inconclusive());
    }
    let close = |a: f64, b: f64| (a - b).abs() <= 1e-9 * a.abs().max(b.abs());
    let failure = caught(Law::Transitive, |checker| {
        checker
            .values((1.0..1e6f64, 1.0..1e6f64))
            .alike_if(|a, b| close(a.0, b.0) && close(a.1, b.1))
            .equivalence()
    });
    assert!(
        failure.to_string().contains("tolerance")
            && failure.to_string().contains("never transitive")
    );
    caught(Law::TotalOrder, |checker| {
        checker.values(point()).total_order(|a, b| {
            if (a.0 - b.0).abs() < 1e-6 { a.1.total_cmp(&b.1) } else { a.0.total_cmp(&b.0) }
        })
    });
}

#[test]
fn relations_that_few_pairs_break() {
    caught(Law::Symmetric, |checker| {
        let bags = checker.values(vec(any::<u32>(), 2..10));
        bags.alike_if(|a, b| a.len() == b.len() && a.iter().all(|x| b.contains(x))).equivalence()
    });
    caught(Law::Transitive, |checker| {
        let fractions = checker.values((any::<i32>(), 1..=i32::MAX));
        fractions.alike_if(|a, b| a.0.wrapping_mul(b.1) == b.0.wrapping_mul(a.1)).equivalence()
    });
}

#[test]
fn keys_that_lose_something() {
    caught(Law::KeySeparates, |checker| {
        checker
            .accept_equality()
            .values(any::<(u16, u64)>())
            .alike_if(|a, b| a == b)
            .key(|&(a, b)| (a, b as u32))
    });
    caught(Law::KeySeparates, |checker| {
        checker
            .accept_equality()
            .values(any::<(u32, u32)>())
            .alike_if(|a, b| a == b)
            .key(|(a, b)| format!("{a}{b}"))
    });
    caught(Law::KeySeparates, |checker| {
        let power =
            |bag: &[u32], exponent| bag.iter().map(|&x| u128::from(x).pow(exponent)).sum::<u128>();
        let bags = checker.values(vec(any::<u32>(), 0..10)).alike_if(|a, b| sorted(a) == sorted(b));
        bags.key(|bag| (bag.len(), power(bag, 1), power(bag, 2)))
    });
}

#[test]
fn a_least_rotation_that_looks_three_beads_ahead() {
    let turned = |beads: &[u8], by: usize| [&beads[by..], &beads[..by]].concat();
    caught(Law::CanonicalConstant, |checker| {
        checker.values(vec(any::<u8>(), 1..16)).with(|beads| turned(beads, 1)).canonical_form(
            |beads| {
                let turns = (0..beads.len()).map(|by| turned(beads, by));
                turns.min_by_key(|turn| turn[..turn.len().min(3)].to_vec()).unwrap()
            },
        )
    });
}

#[test]
fn a_pass_on_clones_alone_is_thin() -> Result<()> {
    let by_value = |a: &(u64, u32), b: &(u64, u32)| a.0 * 10u64.pow(b.1) == b.0 * 10u64.pow(a.1);
    let outcome =
        checker(0).values(loose((1000..1_000_000_000u64, 0..10u32), by_value)).eq_and_hash();
    assert!(
        outcome.map_or_else(|failure| failure.law() == Law::HashAgrees, |report| report.is_thin())
    );

    let report = checker(0).values(any::<(u8, String)>()).eq_and_hash()?;
    let hash = report.laws().iter().find(|checked| checked.law == Law::HashAgrees).unwrap();
    assert!(hash.cases == 0 && report.is_thin() && report.to_string().contains("print alike"));

    let edges = checker(0)
        .values(any::<(u32, u32)>())
        .alike_if(|a, b| a == b || *a == (b.1, b.0))
        .equivalence()?;
    let cases =
        Vec::from_iter(edges.laws()[1..].iter().map(|checked| (checked.law, checked.cases > 100)));
    assert_eq!(cases, [(Law::Symmetric, true), (Law::Transitive, false)]);
    Ok(())
}

/// `Eq` and `Debug` leave the second field out.
#[derive(Clone, Hash)]
#[allow(clippy::derived_hash_with_manual_eq)]
struct Account(u32, u32);

impl PartialEq for Account {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Account {}

impl Debug for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Account").field(&self.0).finish_non_exhaustive()
    }
}

#[test]
fn debug_is_only_for_printing() -> Result<()> {
    let accounts = || any::<(u32, u32)>().prop_map(|(name, secret)| Account(name, secret));
    caught(Law::HashAgrees, |checker| checker.values(accounts()).eq_and_hash());
    let swapped =
        checker(0).values(accounts()).with(|x| Account(x.1, x.0)).equivalence().unwrap_err();
    assert!(swapped.is_inconclusive() && swapped.to_string().contains("`Debug` leaves out"));
    assert!(checker(0).values(accounts()).with(|x| Account(!x.0, 0)).equivalence()?.is_thin());

    let turned = |notes: &HashSet<u8>| notes.iter().map(|note| (note + 1) % 12).collect();
    let chords = || checker(0).values(hash_set(0..12u8, 0..8)).with(turned);
    assert!(!chords().equivalence()?.is_thin());
    let wrong = || {
        chords().invariant(|notes| notes.len() > 3 && notes.contains(&0)).unwrap_err().to_string()
    };
    assert_eq!(wrong(), wrong());
    Ok(())
}

/// The tag counts in `Eq`, `Hash` and `Ord`, so it must not lend its `str`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Tagged(u8, String);

impl Borrow<str> for Tagged {
    fn borrow(&self) -> &str {
        &self.1
    }
}

#[test]
fn borrowed_forms_and_bare_comparisons() -> Result<()> {
    let tagged = || (0..2u8, "[a-z]{0,6}").prop_map(|(tag, name)| Tagged(tag, name));
    caught(Law::BorrowAgrees, |checker| checker.values(tagged()).borrow_and_hash::<str>());
    caught(Law::BorrowAgrees, |checker| checker.values(tagged()).borrow_and_ord::<str>());
    checker(0).values("[a-z]{0,6}").borrow_and_hash::<str>()?;
    checker(0).values(vec(any::<u8>(), 0..6)).borrow_and_ord::<[u8]>()?;

    caught(Law::TotalOrder, |checker| {
        checker.values(any::<f64>()).total_order(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal))
    });
    caught(Law::TotalOrder, |checker| {
        let numbers_first = |a: &String, b: &String| {
            a.parse::<u32>().ok().zip(b.parse::<u32>().ok()).map_or(a.cmp(b), |(a, b)| a.cmp(&b))
        };
        checker.values("[0-9a]{1,4}").total_order(numbers_first)
    });
    assert!(!checker(0).values(any::<(i8, u64)>()).total_order(|a, b| b.0.cmp(&a.0))?.is_thin());
    Ok(())
}

#[test]
fn a_seed_repeats_a_search_at_any_speed() -> Result<()> {
    let report = |rounds: u32| {
        let alike = |a: &Vec<u32>, b: &Vec<u32>| {
            (0..rounds).for_each(|round| _ = black_box(round));
            a.len() == b.len() && sorted(a) == sorted(b)
        };
        checker(7).values(vec(any::<u32>(), 0..10)).alike_if(alike).equivalence()
    };
    assert!(!report(1)?.is_thin());
    assert_eq!(report(1)?, report(400)?);

    let pairs = symmetries(0..1u32 << 22).with(|x| x ^ 1);
    caught(Law::Invariant, |checker| {
        checker.invariant(&pairs, |&x| x / 2 + u32::from(x == 3_456_789))
    });
    Ok(())
}

#[test]
fn hard_strategies_come_to_an_end() -> Result<()> {
    let nothing = (0..10u32).prop_filter("never", |_| false);
    assert!(checker(0).values(nothing).eq_and_hash().unwrap_err().to_string().contains("no value"));
    // Each alternative that these pass would halve a stream of chosen words.
    let choice = || prop_oneof![0..3u32, 10..13u32, 20..23u32];
    checker(0).values(vec(choice(), 0..50)).eq_and_ord()?;
    checker(0).values((choice(), choice()).prop_filter("apart", |(a, b)| a != b)).eq_and_ord()?;
    checker(0).values((1..9usize).prop_flat_map(|length| vec(0..7u8, length))).eq_and_hash()?;

    let large = any::<u8>().prop_map(|byte| vec![byte; 1 << 17]);
    assert!(checker(0).values(large).eq_and_hash()?.is_thin());
    Ok(())
}

#[test]
#[ignore = "runs until the cap on time"]
fn slow_code_is_cut_short_and_says_so() -> Result<()> {
    let report = checker(0).relation(&(0..2000u32), |a, b| {
        std::thread::sleep(std::time::Duration::from_millis(1));
        a % 3 == b % 3
    })?;
    assert!(report.is_thin() && report.to_string().contains("cut short"));
    Ok(())
}
