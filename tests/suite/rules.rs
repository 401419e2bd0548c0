//! Local counts, tests with a state, and symmetries that are learned from closures.

use std::collections::BTreeSet;

use multisieve::sets::{ColoringSet, Total};
use multisieve::{
    Coloring, Colorings, Engine, Error, FiniteSet, Group, Permutation, Result, SieveExt, Symmetry,
};
use proptest::prelude::*;

use crate::ruled;
use crate::support::{answer, refused, seeded};

type Cells = Vec<(usize, usize, i64)>;

/// Its total is of some kind, near some value.
type Rule = (Cells, (u8, i64));

/// The least member and the size of each class whose every member meets the rules, by the definition.
fn by_definition(
    set: &ColoringSet,
    group: &Group,
    meets: impl Fn(&Coloring) -> bool,
) -> Vec<(Coloring, u64)> {
    let (mut seen, mut classes) = (BTreeSet::new(), Vec::new());
    for first in set.elements() {
        let mut class = Vec::from_iter(seen.insert(first.clone()).then(|| first.clone()));
        let mut done = 0;
        while let Some(member) = class.get(done).cloned() {
            let images =
                group.generators().iter().map(|generator| generator.apply(&member).unwrap());
            class.extend(images.filter(|image| seen.insert(image.clone())));
            done += 1;
        }
        if !class.is_empty() && class.iter().all(&meets) {
            classes.push((first, class.len() as u64));
        }
    }
    classes
}

fn total(sum: i64, (kind, value): (u8, i64)) -> (Total, bool) {
    match kind {
        0 => (value.into(), sum == value),
        1 => ((-9..=value).into(), sum <= value),
        2 => ((value..=value + 2).into(), (value..=value + 2).contains(&sum)),
        _ => (Total::residue(value, 2), (sum - value) % 2 == 0),
    }
}

fn group(kind: usize, colors: usize, shuffled: Vec<usize>) -> Result<Group> {
    let sites = shuffled.len();
    let swap = || Permutation::new([1, 0].into_iter().chain(2..colors));
    let twists =
        (0..sites).map(|site| if site == 0 { swap() } else { Permutation::new(0..colors) });
    match kind {
        0 => Group::new(sites, [shuffled]),
        1 => Group::dihedral(sites),
        2 => Group::cyclic(sites)?.join(Group::new(sites, [shuffled])?),
        3 => Group::symmetric(2)?.product(Group::symmetric(sites / 2)?),
        4 => Group::symmetric(2)?.in_blocks(sites / 2),
        5 => Group::new(sites, [Symmetry::new(Permutation::new(shuffled)?, swap()?)?]),
        _ => Group::new(
            sites,
            [Symmetry::per_site(Permutation::new(shuffled)?, twists.collect::<Result<Vec<_>>>()?)?],
        ),
    }
}

fn problems() -> impl Strategy<Value = (usize, Vec<usize>, Vec<Rule>)> {
    prop::sample::select(vec![(10, 2), (12, 2), (6, 3), (6, 4), (4, 7), (2, 70)]).prop_flat_map(
        |(sites, colors)| {
            let cell = (0..sites, 0..colors, prop::sample::select(vec![1, 1, 1, 2, -1]));
            let rule = (prop::collection::vec(cell, 0..6), (0..4u8, 0..3i64));
            (
                Just(colors),
                Just(Vec::from_iter(0..sites)).prop_shuffle(),
                prop::collection::vec(rule, 1..3),
            )
        },
    )
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn random_rules_under_random_groups_keep_the_classes_of_the_definition(
        (colors, shuffled, rules) in problems(), kind in 0..7usize, condition in 0..4usize,
    ) {
        let sites = shuffled.len();
        let (group, set) = (group(kind, colors, shuffled).unwrap(), ColoringSet::new(sites, colors).unwrap());
        let set = match condition {
            0 if kind < 5 => set.with_content((0..colors).map(|color| (sites + color) / colors)),
            1 if kind < 5 => set.with_count(0, 1..=3),
            _ => Ok(set),
        }.unwrap();
        let sum = |cells: &Cells, x: &Coloring| -> i64 {
            cells.iter().filter(|&&(site, color, _)| x.get(site) == Some(color)).map(|cell| cell.2).sum()
        };
        let expected = by_definition(&set, &group, |x| rules.iter().all(|(cells, kind)| total(sum(cells, x), *kind).1));

        let mut problem = Colorings::new(set, group).unwrap();
        for (cells, kind) in &rules {
            problem = problem.require(cells.iter().copied(), total(0, *kind).0).unwrap();
        }
        for run in [problem.run(), problem.run().threads(3), problem.run().engine(Engine::Bitmap)] {
            let classes = run.with_sizes().to_vec().unwrap().into_iter().map(|class| (class.representative, class.size));
            prop_assert_eq!(&Vec::from_iter(classes), &expected);
        }
        let shards: u64 = (0..3).map(|index| problem.run().shard(index, 3).count().unwrap()).sum();
        prop_assert_eq!((shards, problem.class_table().unwrap().len()), (expected.len() as u64, expected.len()));
    }
}

/// From the OEIS: A005638, A033301, A006787, A000055, A000512, A000568, A000112, A001372, A040082 and A027851.
#[test]
fn published_counts_are_met() -> Result<()> {
    for (problem, classes) in [
        (ruled::degrees(12, 3)?, 94),
        (ruled::degrees(10, 4)?, 60),
        (ruled::no_cycles(9, 4)?, 293),
        (ruled::trees(13)?, 1301),
        (ruled::margins(7, 3)?, 16),
        (ruled::tournaments(8)?, 6880),
        (ruled::posets(7)?, 2045),
        (ruled::maps(9)?, 2615),
        (ruled::latin_squares(6)?, 22),
        (ruled::semigroups(5)?, 1915),
        (ruled::triple_systems(9)?, 1),
        (ruled::ice(4)?, 222),
        (ruled::dimers(6)?, 2568),
    ] {
        assert_eq!(problem.count()?, classes, "{problem:?}");
    }
    Ok(())
}

/// Those of 17 and 24 vertices take four lines of bytes, and words.
#[test]
fn few_edges_give_the_same_classes_on_any_number_of_vertices() -> Result<()> {
    for vertices in [10, 12, 17, 24] {
        let graphs = ruled::edges(vertices, 5)?;
        let classes = graphs.run().with_sizes().to_vec()?;
        assert_eq!(classes.len(), 26);
        assert_eq!(
            multisieve::Sieve::set(&graphs).size(),
            classes.iter().map(|class| class.size).sum::<u64>().into()
        );
    }
    Ok(())
}

#[test]
fn a_sector_under_rules_has_the_states_of_the_bitmap() -> Result<()> {
    let ring = ruled::two_copies(8, 3)?;
    assert_eq!((ring.count()?, ring.run().engine(Engine::Bitmap).count()?), (70, 70));
    Ok(())
}

#[test]
fn a_wrong_rule_is_refused() -> Result<()> {
    let ring = || Colorings::new(ColoringSet::new(6, 2)?, Group::cyclic(6)?);
    refused(ring()?.require([(6, 0)], 1), &["site", "below 6"]);
    refused(ring()?.require([(0, 2)], 1), &["color", "below 2"]);
    refused(ring()?.require([(0, 0, i64::MAX), (0, 0, i64::MAX)], 1), &["weight", "limit"]);
    refused(ring()?.require([(0, 0)], Total::residue(0, 0)), &["modulus"]);
    refused(ring()?.require(std::iter::repeat((0, 0)), 1), &["cells"]);
    assert_eq!(
        ring()?
            .require([(0, 0, i32::MIN.into()), (0, 1, i32::MAX.into())], i64::MIN..=i64::MAX)?
            .count()?,
        14
    );

    let vertex = |vertex: usize| {
        move |site: usize, color: usize| {
            i64::from(color == 0 && (site / 14 == vertex || site % 14 == vertex))
        }
    };
    let margins =
        (0..14).try_fold(ColoringSet::new(196, 2)?, |set, at| set.with_weights(vertex(at), 6));
    refused(margins, &["`Colorings::require`"]);
    Ok(())
}

#[test]
fn a_closure_that_is_no_symmetry_is_refused() {
    let learn = |relabel: fn(&[usize]) -> Vec<usize>| Symmetry::from_fn(9, 3, relabel);
    let turned = learn(|x| (0..9).map(|site| (x[(site + 8) % 9] + site) % 3).collect()).unwrap();
    assert_eq!(
        turned.apply(&"1 0 0 0 0 0 0 0 2".parse().unwrap()).unwrap().to_string(),
        "2 2 2 0 1 2 0 1 2"
    );

    refused(learn(|x| x[1..].to_vec()), &["8 entries"]);
    refused(learn(|x| vec![x[0]; 9]), &["same site"]);
    refused(
        learn(|x| x.iter().map(|&color| color.min(1)).collect()),
        &["each of the 3 colors once"],
    );
    refused(learn(|x| x.iter().map(|&color| color + 1).collect()), &["colors once"]);
    for relabel in [
        (|x| (0..9).map(|site| (x[site] + x[(site + 1) % 9] * x[(site + 2) % 9]) % 3).collect())
            as fn(&[usize]) -> Vec<usize>,
        |x| if x[..5] == [2; 5] { x.iter().rev().copied().collect() } else { x.to_vec() },
    ] {
        assert!(matches!(
            refused(learn(relabel), &["it takes", "`symmetries`"]),
            Error::NotAPermutation { .. }
        ));
    }
}

#[test]
fn the_tool_and_the_lesson_state_rules() {
    let ring = "colorings --sites 12 --generator (1,2,3,4,5,6,7,8,9,10,11,12)";
    assert_eq!(
        answer(&format!("{ring} --require 0:1,1:1=0..1")),
        answer(&format!("{ring} --forbid 0:1,1:1"))
    );
    assert_eq!(answer(&format!("{ring} --require 0:1,3:1:-1=0")), "classes=4");
    assert_eq!(
        answer(&format!("{ring} --require 0:1,1:1,2:1=1%2 --require 0:0:2,1:0=0..2")),
        "classes=1"
    );
    assert_eq!(
        (answer("isomers C6H6"), answer("isomers C2H6O")),
        ("classes=217".into(), "classes=2".into())
    );
}
