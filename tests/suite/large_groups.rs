//! Groups that cannot be listed, and the builders that make them. Sources are OEIS sequences.

use std::collections::HashSet;

use multisieve::sets::ColoringSet;
use multisieve::{
    BigUint, Coloring, Colorings, Error, Group, Permutation, Result, SieveExt, Symmetry,
};

use crate::support::refused;

pub fn graphs(vertices: usize) -> Result<Group> {
    Group::symmetric(vertices)?.on_subsets(2)
}

pub fn matrices(rows: usize, cols: usize) -> Result<Group> {
    Group::symmetric(rows)?.product(Group::symmetric(cols)?)
}

pub fn colored(group: Group, colors: usize) -> Result<Colorings> {
    Colorings::new(ColoringSet::new(group.sites(), colors)?, group)
}

/// The same group, of which nothing is known but the generators.
fn anonymous(group: Group) -> Result<Group> {
    Group::new(group.sites(), group.generators().to_vec())
}

#[test]
fn the_sieve_and_the_formula_give_the_published_counts() -> Result<()> {
    for (group, colors, count) in [
        (Group::symmetric(20)?, 4, 1771u64),
        (Group::symmetric(40)?, 3, 861),
        (graphs(9)?, 2, 274_668),                       // A000088
        (matrices(4, 4)?, 3, 90_492),                   // A052269
        (matrices(6, 6)?, 2, 251_610),                  // A002724
        (Group::color_swaps(10, 10)?, 10, 115_975),     // A000110
        (Group::symmetric(4)?.on_tuples(2)?, 2, 3044),  // A000595
        (Group::symmetric(6)?.on_subsets(3)?, 2, 2136), // A000665
        (Group::symmetric(16)?.join(Group::color_swaps(16, 16)?)?, 16, 231), // A000041
        // Multisets of 8 of the 8 bracelets of 5 beads.
        (Group::dihedral(5)?.in_blocks(8)?, 2, 6435),
        // Multisets of 12 of the 4 colorings of a pair.
        (Group::trivial(2)?.in_blocks(12)?, 2, 455),
        (matrices(2, 14)?, 2, 372), // A002623
    ] {
        let colorings = colored(group, colors)?;
        assert_eq!(
            (colorings.count()?, colorings.burnside_count()?),
            (count, count.into()),
            "{colorings:?}"
        );
    }
    Ok(())
}

/// The tests of these prefixes are so long that the search spares some, and prunes by products of automorphisms.
#[test]
fn interchangeable_sites_and_colors_give_the_partitions_of_a_number() -> Result<()> {
    /// The colorings whose runs of 0, 1 and so on never grow, in ascending order.
    fn partitions(start: &[usize], sites: usize, colors: usize, longest: usize) -> Vec<Vec<usize>> {
        let color = start.last().map_or(0, |last| last + 1);
        match sites - start.len() {
            0 => vec![start.to_vec()],
            _ if color == colors => Vec::new(),
            left => (1..=left.min(longest))
                .rev()
                .flat_map(|run| {
                    partitions(&[start, &vec![color; run]].concat(), sites, colors, run)
                })
                .collect(),
        }
    }
    for (sites, colors) in [(30, 3), (22, 4), (18, 7)] {
        let group = Group::symmetric(sites)?.join(Group::color_swaps(sites, colors)?)?;
        let classes = colored(group, colors)?.run().with_sizes().to_vec()?;
        let found = classes.iter().map(|class| Vec::from_iter(&class.representative));
        assert_eq!(Vec::from_iter(found), partitions(&[], sites, colors, sites));
        let all: u64 = classes.iter().map(|class| class.size).sum();
        assert_eq!(all, (colors as u64).pow(sites as u32));
    }
    Ok(())
}

#[test]
fn the_formula_reaches_far_past_the_sieve() -> Result<()> {
    for (group, count) in [
        (anonymous(matrices(8, 8)?)?, "14685630688"),
        (anonymous(graphs(13)?)?, "50502031367952"),
        (matrices(12, 12)?, "100455994644460412263071692"),
        (graphs(20)?, "645490122795799841856164638490742749440"),
    ] {
        assert_eq!(colored(group, 2)?.burnside_count()?.to_string(), count);
    }
    Ok(())
}

#[test]
#[ignore = "takes some seconds in a release build"]
fn work_past_a_bound_ends_in_an_error() -> Result<()> {
    refused(colored(anonymous(graphs(40)?)?, 2)?.burnside_count(), &["2^32", "builders"]);
    assert_eq!(colored(graphs(10)?, 2)?.count()?, 12_005_168);
    assert_eq!(colored(Group::color_swaps(12, 12)?, 12)?.count()?, 4_213_597);
    Ok(())
}

#[test]
fn every_option_of_a_run_holds() -> Result<()> {
    let colorings =
        Colorings::new(ColoringSet::new(36, 2)?.with_content([26, 10])?, matrices(6, 6)?)?;
    let whole = colorings.run().threads(1).with_sizes().to_vec()?;
    assert_eq!(BigUint::from(whole.len()), colorings.burnside_count()?);
    assert_eq!(whole.iter().map(|class| class.size).sum::<u64>(), 254_186_856);
    assert_eq!(colorings.run().threads(3).with_sizes().to_vec()?, whole);
    assert_eq!(
        colorings.run().after(&whole[99].representative).with_sizes().to_vec()?,
        whole[100..]
    );
    let shard = |index| colorings.run().shard(index, 3).with_sizes().to_vec().unwrap();
    let mut parts = [0, 1, 2].map(shard).concat();
    parts.sort();
    assert_eq!(parts, whole);
    Ok(())
}

#[test]
fn forms_need_no_listing() -> Result<()> {
    let distinct = colored(Group::symmetric(11)?, 11)?;
    let shuffled = Coloring::new((0..11).map(|site| site * 7 % 11))?;
    assert_eq!(distinct.representative(&shuffled)?, Coloring::new(0..11)?);
    assert_eq!(distinct.class_size(&shuffled)?, 39_916_800);

    // Petersen's graph, and the rook's graph of a 4 x 4 board.
    let pairs = Vec::from_iter((0..32u32).filter(|pair| pair.count_ones() == 2));
    let petersen = |a: usize, b: usize| pairs[a] & pairs[b] == 0;
    let rook = |a: usize, b: usize| a / 4 == b / 4 || a % 4 == b % 4;
    for (n, joined, order) in
        [(10, &petersen as &dyn Fn(usize, usize) -> bool, 120u32), (16, &rook, 1152)]
    {
        let all = colored(graphs(n)?, 2)?;
        let graph =
            Coloring::new((0..n).flat_map(|a| (a + 1..n).map(move |b| joined(a, b).into())))?;
        let (least, symmetry) = all.canonical_with_symmetry(&graph)?;
        assert_eq!(symmetry.apply(&graph)?, least);
        assert_eq!(all.representative(&all.group().generators()[1].apply(&graph)?)?, least);
        assert_eq!(all.stabilizer_group(&graph)?.order()?, order.into());
        assert_eq!(all.stabilizer(&graph)?.len(), order as usize);
        assert_eq!(all.group().order()? / order, all.class_size(&graph)?.into());
    }
    Ok(())
}

#[test]
fn a_class_past_a_word_is_an_error_with_a_way_out() -> Result<()> {
    let all = colored(Group::symmetric(80)?, 2)?;
    let half = Coloring::new((0..80).map(|site| site % 2))?;
    refused(all.class_size(&half), &["64 bits", "stabilizer_group"]);
    refused(all.run().with_sizes().to_vec(), &["64 bits"]);
    refused(all.stabilizer(&half), &["stabilizer_group"]);
    assert_eq!(
        (all.group().order()? / all.stabilizer_group(&half)?.order()?).to_string(),
        "107507208733336176461620"
    );
    assert_eq!((all.count()?, all.class_table()?.class_of(&half)), (81, Some(40)));
    Ok(())
}

#[test]
fn samples_of_an_unlisted_group_are_representatives() -> Result<()> {
    let all = colored(graphs(12)?, 2)?;
    for sample in all.samples(1)?.take(20) {
        assert_eq!(all.representative(&sample)?, sample);
    }
    assert_eq!(colored(Group::symmetric(14)?, 2)?.distinct_samples(1)?.count()?, 15);
    Ok(())
}

#[test]
fn a_group_tells_its_orbits_and_elements() -> Result<()> {
    let flip = Symmetry::per_site(
        Permutation::new([0, 1, 2, 4, 3])?,
        [[1, 0], [0, 1], [0, 1], [1, 0], [0, 1]].map(|map| Permutation::new(map).unwrap()),
    )?;
    let turn = Symmetry::from(Permutation::new([1, 2, 0, 3, 4])?);
    let group = Group::new(5, [flip.clone(), turn.clone()])?;
    assert_eq!(group.orbits(), [vec![0, 1, 2], vec![3, 4]]);
    let elements: HashSet<Symmetry> = group.elements()?.collect();
    assert_eq!(BigUint::from(elements.len()), group.order()?);
    let x: Coloring = "1 1 0 1 0".parse()?;
    for element in &elements {
        assert!(elements.contains(&element.then(&flip)?) && group.contains(&element.inverse())?);
        assert_eq!(element.then(&turn)?.apply(&x)?, turn.apply(&element.apply(&x)?)?);
        assert_eq!(element.inverse().apply(&element.apply(&x)?)?, x);
    }
    assert!(
        !group.contains(&Permutation::new([1, 0, 2, 3, 4])?.into())?
            && !Group::symmetric(5)?.contains(&flip)?
    );
    Ok(())
}

#[test]
fn the_builders_refuse_what_is_no_group() -> Result<()> {
    assert!(matches!(Group::from_moves(0..4, &[&|x| x + 1]), Err(Error::LeavesSet { .. })));
    refused(
        Group::from_moves(0..4, &[&|x| 3 - x, &|x| x / 2]),
        &["generator 1", "both 0 and 1 to 0"],
    );
    refused(Group::from_moves(["a", "a"], &[]), &["twice"]);
    refused(Group::symmetric(300)?.on_subsets(2), &["32768"]);
    refused(Group::symmetric(3)?.on_tuples(usize::MAX), &["32768"]);
    refused(Group::color_swaps(3, 2)?.in_blocks(2), &["join"]);
    for empty in [
        Group::symmetric(3)?.in_blocks(0)?,
        Group::trivial(0)?.in_blocks(3)?,
        Group::symmetric(2)?.on_subsets(3)?,
        matrices(0, 3)?,
    ] {
        assert_eq!((empty.sites(), colored(empty, 2)?.burnside_count()?), (0, 1u8.into()));
    }
    Ok(())
}
