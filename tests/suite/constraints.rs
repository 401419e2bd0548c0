//! Linear conditions, forbidden patterns and prefix tests. Sources are OEIS sequences.

use std::collections::BTreeSet;

use multisieve::sets::{ColoringSet, Total};
use multisieve::{
    BigUint, Coloring, Colorings, Engine, Error, FiniteSet, Group, Permutation, Result, SieveExt,
    Symmetry,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::engines::listed;
use crate::large_groups::{colored, graphs, matrices};
use crate::oracle;
use crate::support::{answer, refused, run, seeded};

fn shift(sites: usize, by: usize) -> Result<Group> {
    Group::from_moves(0..sites, &[&|site| (site + by) % sites])
}

fn blockaded(group: Group) -> Result<u64> {
    colored(group, 2)?.forbid([(0, 1), (1, 1)])?.count()
}

fn triangle_free(vertices: usize) -> Result<u64> {
    colored(graphs(vertices)?, 2)?.forbid([(0, 1), (1, 1), (vertices - 1, 1)])?.count()
}

/// Tables of `n` rows, up to renaming the elements.
fn tables(n: usize) -> Result<Colorings> {
    let names = Group::symmetric(n)?;
    let cells = names.clone().on_tuples(2)?;
    let both = |(cells, names): (&Symmetry, &Symmetry)| {
        Symmetry::new(cells.site_permutation().clone(), names.site_permutation().clone())
    };
    colored(
        Group::new(
            n * n,
            cells
                .generators()
                .iter()
                .zip(names.generators())
                .map(both)
                .collect::<Result<Vec<_>>>()?,
        )?,
        n,
    )
}

fn is_associative(n: usize, table: &[u16]) -> bool {
    let times = |a: usize, b: usize| table.get(a * n + b).map(|&product| usize::from(product));
    let differs = |a, b, c| Some(times(times(a, b)?, c)? != times(a, times(b, c)?)?);
    (0..table.len()).all(|ab| (0..n).all(|c| differs(ab / n, ab % n, c) != Some(true)))
}

fn semigroups(n: usize) -> Result<u64> {
    tables(n)?.with_prefix_test(move |table| is_associative(n, table)).count()
}

fn latin_squares(n: usize) -> Result<u64> {
    colored(matrices(n, n)?.join(Group::color_swaps(n * n, n)?)?, n)?
        .forbid([(0, 0), (1, 0)])?
        .forbid([(0, 0), (n, 0)])?
        .count()
}

#[test]
fn patterns_and_tests_give_the_published_counts() -> Result<()> {
    // A000358 and A129526.
    assert_eq!([10, 20, 40].map(|n| blockaded(Group::cyclic(n)?)), [15, 766, 5_721_045].map(Ok));
    assert_eq!([10, 20].map(|n| blockaded(Group::dihedral(n)?)), [14, 455].map(Ok));
    assert_eq!(triangle_free(10)?, 12_172); // A006785
    assert_eq!([4, 5].map(semigroups), [188, 1915].map(Ok)); // A027851
    assert_eq!([4, 5].map(latin_squares), [2, 2].map(Ok)); // A040082
    Ok(())
}

#[test]
#[ignore = "takes a minute in a release build"]
fn the_long_published_counts() -> Result<()> {
    assert_eq!([triangle_free(11)?, semigroups(6)?, latin_squares(6)?], [105_071, 28_634, 22]);
    assert_eq!([answer("queens 12"), answer("queens 14")], ["classes=1787", "classes=45752"]); // A002562
    Ok(())
}

#[test]
fn pairs_are_forbidden_at_any_distance() -> Result<()> {
    // Two marks on a ring of 600 stand at one of 300 distances.
    let ring =
        Colorings::new(ColoringSet::new(600, 2)?.with_content([598, 2])?, Group::cyclic(600)?)?;
    let without = |ring: Colorings, &distance| ring.forbid([(0, 1), (distance, 1)]);
    assert_eq!([1, 256, 257, 300].iter().try_fold(ring, without)?.count()?, 296);
    Ok(())
}

#[test]
fn conditions_give_the_counts_of_brute_force() -> Result<()> {
    let even = || ColoringSet::new(6, 2)?.with_count(1, Total::residue(0, 2));
    let on_even_sites = |set: ColoringSet| set.with_content_on((0..12).step_by(2), [3, 3]);
    let sublattices =
        || on_even_sites(ColoringSet::new(12, 2)?)?.with_content_on((1..12).step_by(2), [3, 3]);
    // Color 1 is a dopant on the cation site of a cell, and a vacancy on its two anion sites.
    let neutral = ColoringSet::new(12, 2)?
        .with_weights(|site, color| color as i64 * if site % 3 == 0 { 1 } else { -2 }, 0)?;
    for (set, group, count) in [
        (even()?, Group::cyclic(6)?, 8u64),
        (even()?, Group::cyclic(6)?.join(Group::color_swaps(6, 2)?)?, 4),
        (sublattices()?, shift(12, 2)?, 68),
        (sublattices()?, Group::cyclic(12)?, 34),
        (on_even_sites(ColoringSet::new(12, 2)?.with_content([6, 6])?)?, Group::cyclic(12)?, 34),
        (
            ColoringSet::new(10, 3)?.with_weights(|_, color| [1, 3, 4][color], 20)?,
            Group::dihedral(10)?,
            90,
        ),
        (neutral, shift(12, 3)?, 21),
        (ColoringSet::new(70, 2)?.with_count(1, 0..=2)?, Group::cyclic(70)?, 37),
        (ColoringSet::new(3, 2)?.with_count(1, 4)?, Group::cyclic(3)?, 0),
        (ColoringSet::new(0, 2)?.with_count(1, -1..=1)?, Group::cyclic(0)?, 1),
    ] {
        let colorings = Colorings::new(set, group)?;
        assert_eq!(
            (colorings.count()?, colorings.burnside_count()?),
            (count, count.into()),
            "{colorings:?}"
        );
        assert_eq!(colorings.distinct_samples(0)?.count()?, count);
    }
    Ok(())
}

#[test]
fn what_cannot_be_offered_is_refused() -> Result<()> {
    let set = || ColoringSet::new(6, 2);
    let lopsided = set()?.with_count(1, 0..=6)?.with_content_on([0, 2, 4], [2, 1])?;
    refused(
        Colorings::new(lopsided, shift(6, 2)?.join(Group::cyclic(6)?)?),
        &["generator 1", "condition 1"],
    );
    refused(set()?.with_count(1, Total::residue(0, 0)), &["modulus"]);
    refused(set()?.with_count(1, std::ops::RangeInclusive::new(3, 2)), &["reversed"]);
    refused(
        set()?.with_weights(|site, color| [i64::MIN, i64::MAX - site as i64][color], 0),
        &["weights", "limit"],
    );
    refused(set()?.with_content_on([0, 0], [1, 1]), &["twice"]);
    let ring = || colored(Group::cyclic(6)?, 2);
    refused(ring()?.forbid([(6, 1)]), &["site", "below 6"]);
    refused(ring()?.forbid([(1, 0), (1, 1)]), &["one color"]);
    let blockaded = ring()?.forbid([(0, 1), (1, 1)])?;
    refused(blockaded.burnside_count(), &["no formula", "sieving"]);
    refused(blockaded.representative(&"1 0 0 0 0 1".parse()?), &["not an element"]);
    Ok(())
}

#[test]
fn a_test_that_splits_a_class_is_reported() -> Result<()> {
    let tests: [fn(&[u16]) -> bool; 2] =
        [|colors| !colors.ends_with(&[1, 1]), |colors| colors[0] == 1];
    for (test, group) in
        tests.into_iter().flat_map(|test| [(test, Group::cyclic(14)), (test, Group::symmetric(14))])
    {
        let colorings = colored(group?, 2)?.with_prefix_test(test);
        for engine in [Engine::Auto, Engine::Bitmap] {
            assert!(matches!(
                colorings.run().engine(engine).count(),
                Err(Error::NotInvariant { .. })
            ));
        }
    }
    Ok(())
}

#[test]
#[cfg(feature = "proptest")]
fn the_kit_checks_a_prefix_test() -> Result<()> {
    use multisieve::testing::{Checker, Law};
    for sites in [10, 60] {
        let ring = || colored(Group::cyclic(sites)?, 2);
        let apart = |x: &Coloring| {
            (0..sites).all(|site| x.get(site) == Some(0) || x.get((site + 1) % sites) == Some(0))
        };
        let checker = Checker::with_config(seeded(16));
        checker.prefix_test(&ring()?.forbid([(0, 1), (1, 1)])?, apart)?;
        checker.sieve(&ring()?.forbid([(0, 1), (1, 1)])?)?;
        let open = ring()?.with_prefix_test(|colors| !colors.ends_with(&[1, 1]));
        assert_eq!(checker.sieve(&open).unwrap_err().law(), Law::TestConstant);
        let failure = checker
            .prefix_test(&ring()?.forbid([(0, 1), (1, 1)])?.forbid([(0, 1), (3, 1)])?, apart)
            .unwrap_err();
        assert!(
            failure.law() == Law::TestAgrees && failure.to_string().contains("is refused"),
            "{failure}"
        );
    }
    Ok(())
}

#[test]
fn the_tool_takes_weights_and_patterns() {
    let ring = "colorings --sites 10 --generator (1,2,3,4,5,6,7,8,9,10)";
    for (options, count) in [
        ("--forbid 0:1,1:1", 15),
        ("--generator 9,8,7,6,5,4,3,2,1,0 --weighted=1,3,4=20", 90),
        ("--generator 9,8,7,6,5,4,3,2,1,0 --colors 3 --weighted=-1,1,2=0 --engine formula", 90),
        ("--weighted=0,1=1..2 --weighted=0,1=0%2", 5),
    ] {
        assert_eq!(answer(&format!("{ring} {options}")), format!("classes={count}"));
    }
    for options in [
        "--forbid 0:1,1:1 --engine formula",
        "--forbid 0",
        "--colors 3 --weighted=0,1=2",
        "--weighted=0,1",
    ] {
        assert!(
            matches!(run(&format!("{ring} {options}")).status.code(), Some(1 | 2)),
            "{options}"
        );
    }
}

fn random_group() -> impl Strategy<Value = (Group, usize)> {
    let groups = [
        (Group::dihedral(12), 2),
        (Group::torus(&[2, 4]), 3),
        (matrices(3, 4), 2),
        (Group::symmetric(9), 2),
        (graphs(5), 2),
        (Group::cyclic(6).and_then(|ring| ring.join(Group::color_swaps(6, 4)?)), 4),
        (
            Group::symmetric(3)
                .and_then(|block| block.in_blocks(4)?.join(Group::color_swaps(12, 2)?)),
            2,
        ),
        (shift(12, 3), 2),
        (Group::new(7, Permutation::new([1, 0, 3, 2, 4, 5, 6])), 3),
    ];
    proptest::sample::select(groups.map(|(group, colors)| (group.unwrap(), colors)).to_vec())
}

proptest! {
    #![proptest_config(seeded(192))]

    #[test]
    fn random_constraints_agree_with_filtering(
        (group, colors) in random_group(),
        conditions in vec((vec(-3..4i64, 16), 0..3usize, 0..5i64), 0..3),
        patterns in vec(vec((0..12usize, 0..12usize), 2..5), 0..3),
        (model, has_content, as_test) in (vec(0..12usize, 12), any::<bool>(), any::<bool>()),
    ) {
        let (sites, orbits) = (group.sites(), group.orbits());
        let model = Vec::from_iter(model[..sites].iter().map(|color| color % colors));
        let content = |x: &[usize]| Vec::from_iter((0..colors).map(|color| x.iter().filter(|&&own| own == color).count()));
        let weight = |weights: &[i64], site: usize, color: usize| weights[(orbits.iter().position(|all| all.contains(&site)).unwrap() * 4 + color) % 16];
        let total = |weights: &[i64], x: &[usize]| (0..sites).map(|site| weight(weights, site, x[site])).sum::<i64>();
        let mut set = ColoringSet::new(sites, colors)?;
        if has_content {
            set = set.with_content(content(&model))?;
        }
        for (weights, kind, width) in &conditions {
            let own = total(weights, &model);
            let wanted = [own.into(), (own - width..=own + 1).into(), Total::residue(own, *width as u32 + 1)][*kind];
            set = set.with_weights(|site, color| weight(weights, site, color), wanted)?;
        }
        let meets = |x: &Vec<usize>| (!has_content || content(x) == content(&model)) && conditions.iter().all(|(weights, kind, width)| {
            let excess = total(weights, x) - total(weights, &model);
            [excess == 0, (-width..=1).contains(&excess), excess % (width + 1) == 0][*kind]
        });
        let members = Vec::from_iter(oracle::tuples(sites, colors).into_iter().filter(meets).map(|x| Coloring::new(x).unwrap()));
        prop_assert!(set.elements().eq(members.iter().cloned()) && members.iter().map(|x| set.rank(x)).eq((0..members.len() as u64).map(Some)));
        let Ok(mut colorings) = Colorings::new(set, group.clone()) else {
            prop_assert!(group.generators().iter().any(|own| own.color_permutation(0).is_some()));
            return Ok(());
        };
        let images = |x: &Coloring| group.generators().iter().map(|own| own.apply(x).unwrap()).collect();
        let classes = oracle::classes(members, images);
        prop_assert_eq!(colorings.burnside_count()?, BigUint::from(classes.len()));

        let patterns = Vec::from_iter(patterns.iter().map(|cells| std::collections::BTreeMap::from_iter(cells.iter().map(|(site, color)| (site % sites, color % colors)))));
        let shows = |x: &Coloring| patterns.iter().any(|cells| cells.iter().all(|(&site, &color)| x.get(site) == Some(color)));
        let expected = Vec::from_iter(classes.into_iter().filter(|(x, _)| !oracle::reach(x, images).iter().any(shows)));
        if as_test {
            let kept = expected.iter().flat_map(|(x, _)| oracle::reach(x, images));
            let starts = BTreeSet::from_iter(kept.flat_map(|x| (1..=sites).map(move |length| Vec::from_iter(x.iter().take(length).map(|color| color as u16)))));
            colorings = colorings.with_prefix_test(move |prefix| starts.contains(prefix));
        } else {
            colorings = patterns.iter().try_fold(colorings, |all, cells| all.forbid(cells.clone()))?;
        }
        prop_assert_eq!(&listed(colorings.run())?, &expected);
        prop_assert_eq!(&listed(colorings.run().engine(Engine::Bitmap))?, &expected);
        prop_assert_eq!((0..3).map(|index| colorings.run().shard(index, 3).count().unwrap()).sum::<u64>(), expected.len() as u64);
        let table = colorings.class_table()?;
        prop_assert!(table.len() == expected.len() && expected.iter().enumerate().all(|(number, (x, _))| table.class_of(x) == Some(number)));
    }
}
