//! The testing kit on the values of a strategy.

use std::cmp::Ordering;
use std::collections::HashSet;

use multisieve::Result;
use multisieve::testing::{Checker, Law};
use proptest::collection::{hash_set, vec};
use proptest::prelude::*;

use crate::subtle::{Caseless, caught};
use crate::support::seeded;

fn checker() -> Checker {
    Checker::with_config(seeded(64))
}

#[test]
fn floats() {
    let failure = caught(Law::Reflexive, |checker| {
        checker.values(any::<f64>()).alike_if(|a, b| a == b).equivalence()
    });
    assert!(failure.elements()[0].is_nan());
    let close = |a: &f64, b: &f64| (a - b).abs() < 1e-9;
    caught(Law::Transitive, |checker| checker.values(0.0..1.0).alike_if(close).equivalence());
    caught(Law::Transitive, |checker| {
        checker.values(5.0..9.0).alike_if(close).like(|x| x + 7e-10).equivalence()
    });
    let same = |a: &f32, b: &f32| a == b || a.is_nan() && b.is_nan();
    caught(Law::KeyConstant, |checker| {
        checker.values(any::<f32>()).alike_if(same).key(|x| x.to_bits())
    });
}

#[test]
fn strings_that_are_equal_in_either_case() {
    let either = |a: &String, b: &String| {
        a.to_lowercase() == b.to_lowercase() || a.to_uppercase() == b.to_uppercase()
    };
    caught(Law::Transitive, |checker| {
        checker.values(any::<String>()).alike_if(either).equivalence()
    });
    let failure = caught(Law::Transitive, |checker| {
        checker.values("[\u{391}-\u{3ff}]{0,3}").alike_if(either).equivalence()
    });
    assert!(failure.elements().iter().all(|text| text.chars().count() == 1), "{failure}");
}

#[test]
fn eq_hash_and_ord() -> Result<()> {
    let words = || "[a-zA-Z]{0,8}".prop_map(Caseless);
    caught(Law::HashAgrees, |checker| checker.values(words()).eq_and_hash());
    caught(Law::OrderAgrees, |checker| checker.values(words()).eq_and_ord());
    caught(Law::HashAgrees, |checker| {
        checker
            .values("[a-zA-Z]{0,8}")
            .alike_if(|a, b| a.eq_ignore_ascii_case(b))
            .key(|word| Caseless(word.clone()))
    });
    checker().values(any::<(u8, String)>()).eq_and_hash()?;
    checker().values(vec(any::<i16>(), 0..4)).eq_and_ord()?;

    /// A serial number that wraps around.
    #[derive(Clone, Debug, PartialEq, Eq)]
    struct Serial(u32);
    impl Ord for Serial {
        fn cmp(&self, other: &Self) -> Ordering {
            (self.0.wrapping_sub(other.0) as i32).cmp(&0)
        }
    }
    impl PartialOrd for Serial {
        fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
            Some(self.cmp(other))
        }
    }
    caught(Law::OrderAgrees, |checker| checker.values(any::<u32>().prop_map(Serial)).eq_and_ord());
    Ok(())
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Tree {
    Leaf(u8),
    Fork(Box<Tree>, Box<Tree>),
}

impl Tree {
    fn strategy() -> impl Strategy<Value = Self> {
        (0..3u8).prop_map(Self::Leaf).prop_recursive(4, 16, 2, |tree| {
            (tree.clone(), tree).prop_map(|(a, b)| Self::fork(a, b))
        })
    }

    fn fork(a: Self, b: Self) -> Self {
        Self::Fork(a.into(), b.into())
    }

    fn mirrored(&self) -> Self {
        match self {
            Self::Fork(a, b) => Self::fork(b.mirrored(), a.mirrored()),
            leaf => leaf.clone(),
        }
    }

    /// Sorts the children of the forks down to `depth`.
    fn sorted(&self, depth: u8) -> Self {
        let (Self::Fork(a, b), 1..) = (self, depth) else { return self.clone() };
        let (a, b) = (a.sorted(depth - 1), b.sorted(depth - 1));
        Self::fork(a.clone().min(b.clone()), a.max(b))
    }
}

#[test]
fn trees_up_to_the_order_of_children() -> Result<()> {
    let trees = |checker: Checker| {
        checker
            .values(Tree::strategy())
            .alike_if(|a, b| a.sorted(9) == b.sorted(9))
            .with(Tree::mirrored)
    };
    trees(checker()).canonical_form(|tree| tree.sorted(9))?;
    trees(checker()).key(|tree| tree.sorted(9))?;
    let failure = caught(Law::CanonicalConstant, |checker| {
        trees(checker).canonical_form(|tree| tree.sorted(2))
    });
    assert!(format!("{:?}", failure.elements()[0]).matches("Leaf").count() <= 6, "{failure}");
    caught(Law::CanonicalInClass, |checker| trees(checker).canonical_form(|_| Tree::Leaf(0)));
    caught(Law::Invariant, |checker| trees(checker).invariant(|tree| *tree < tree.mirrored()));
    caught(Law::MergesOnlyAlike, |checker| {
        trees(checker).with(|tree| Tree::fork(tree.clone(), Tree::Leaf(0))).equivalence()
    });
    Ok(())
}

#[test]
fn moves_alone_define_the_classes() -> Result<()> {
    let turned = |beads: &Vec<u8>, by: usize| [&beads[by..], &beads[..by]].concat();
    let rings =
        |checker: Checker| checker.values(vec(0..4u8, 1..12)).with(move |beads| turned(beads, 1));
    let least = |beads: &Vec<u8>| (0..beads.len()).map(|by| turned(beads, by)).min().unwrap();
    rings(checker()).key(least)?;
    rings(checker()).canonical_form(least)?;
    caught(Law::KeySeparates, |checker| {
        rings(checker).key(|beads| (beads.len(), beads.iter().sum::<u8>()))
    });
    let failure = caught(Law::Reversible, |checker| {
        rings(checker).with(|beads| beads.iter().map(|bead| bead / 2).collect()).equivalence()
    });
    assert_eq!((failure.generator(), failure.elements()), (Some(1), &[vec![1], vec![0]][..]));
    Ok(())
}

#[test]
fn a_failure_shrinks_with_its_partner() {
    let failure = caught(Law::KeyConstant, |checker| {
        let lists = checker
            .values(vec(any::<u32>(), 0..40))
            .alike_if(|a, b| a == b || a.iter().eq(b.iter().rev()));
        let backwards = |list: &Vec<u32>| Vec::from_iter(list.iter().rev().copied());
        lists.like(backwards).key(|list| {
            if list.len() > 20 { list.clone() } else { backwards(list).min(list.clone()) }
        })
    });
    assert_eq!(
        (failure.elements()[0].len(), failure.elements()[0].iter().sum::<u32>()),
        (21, 1),
        "{failure}"
    );
}

#[test]
fn what_cannot_be_tested_says_so() -> Result<()> {
    let says =
        |outcome: Result<_, multisieve::testing::Failure<u64>>, words: &str| {
            assert!(outcome.is_err_and(
                |failure| failure.is_inconclusive() && failure.to_string().contains(words)
            ));
        };
    says(checker().values(any::<u64>()).alike_if(|a, b| a == b).equivalence(), "accept_equality");
    says(checker().values(any::<u64>()).equivalence(), "alike_if");
    checker().accept_equality().values(any::<u64>()).alike_if(|a, b| a == b).key(|x| !x)?;
    // A set prints in another order each time.
    let copy = |set: &HashSet<u8>| set.iter().copied().collect();
    checker()
        .values(hash_set(any::<u8>(), 0..9))
        .alike_if(|a, b| a == b)
        .with(copy)
        .invariant(HashSet::len)?;
    Ok(())
}
