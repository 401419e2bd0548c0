//! Large cells, many species, sublattices, and samples under rules.

use std::collections::BTreeMap;

use multisieve::sets::ColoringSet;
use multisieve::{
    BigUint, Coloring, Colorings, FiniteSet, Group, Permutation, Phase, Result, SieveExt,
};

use crate::support::{answer, printed, refused, run};

/// A cube of `side` cubic cells of the fcc lattice, under its whole space group.
fn fcc(side: usize) -> Result<Group> {
    let edge = 2 * side;
    let all = (0..edge.pow(3)).map(|at| [at / edge / edge, at / edge % edge, at % edge]);
    Group::from_moves(
        all.filter(|point| point.iter().sum::<usize>() % 2 == 0),
        &[
            &|&[x, y, z]| [(x + 1) % edge, (y + 1) % edge, z],
            &|&[x, y, z]| [y, z, x],
            &|&[x, y, z]| [y, x, z],
            &|&[x, y, z]| [(edge - x) % edge, y, z],
        ],
    )
}

fn garnet() -> Result<Colorings> {
    let mut set = ColoringSet::new(64 * 21, 2)?;
    for (places, marks) in [(0..3, 161), (3..9, 42), (9..21, 117)] {
        let sites = (0..64 * 21).filter(|site| places.contains(&(site % 21)));
        set = set.with_content_on(sites, [64 * places.len() - marks, marks])?;
    }
    Colorings::new(set, Group::torus(&[4, 4, 4])?.product(Group::trivial(21)?)?)
}

fn gives_ten_samples(colorings: &Colorings) -> Result<()> {
    let samples = colorings.distinct_samples(1)?.take(10).collect::<Result<Vec<_>>>()?;
    assert_eq!(samples.len(), 10);
    for generator in colorings.group().generators() {
        let image = generator.apply(&samples[0])?;
        let (least, symmetry) = colorings.canonical_with_symmetry(&image)?;
        assert_eq!((&least, &symmetry.apply(&image)?), (&samples[0], &samples[0]));
    }
    Ok(())
}

#[test]
fn large_cells_have_their_counts_and_samples() -> Result<()> {
    let set = ColoringSet::new(256, 5)?.with_content([51, 51, 51, 51, 52])?;
    let cases = [
        (Colorings::new(set, fcc(4)?)?, 171, "149515167633", "803114312856"),
        (garnet()?, 232, "187470977390", "920925184000"),
    ];
    for (colorings, digits, start, end) in cases {
        let count = colorings.burnside_count()?.to_string();
        assert_eq!((count.len(), &count[..12], &count[digits - 12..]), (digits, start, end));
        gives_ten_samples(&colorings)?;
    }
    let halves = ColoringSet::new(5324, 2)?.with_content([2662, 2662])?;
    gives_ten_samples(&Colorings::new(halves, fcc(11)?)?)
}

#[test]
fn a_long_orbit_hides_no_symmetry() -> Result<()> {
    assert_eq!(fcc(16)?.order()?, (16_384 * 48u32).into());
    let ring = Group::dihedral(30_000)?;
    assert_eq!(ring.order()?, 60_000u32.into());
    assert!(
        ring.contains(&Permutation::new((0..30_000).map(|site| (30_007 - site) % 30_000))?.into())?
    );
    assert!(!ring.contains(&Permutation::new((0..30_000).map(|site| site * 7 % 30_000))?.into())?);
    // The affine maps modulo a prime have two long orbits.
    let affine = Group::from_moves(0..2053u32, &[&|x| (x + 1) % 2053, &|x| 2 * x % 2053])?;
    assert_eq!(affine.order()?, (2053 * 2052u32).into());
    // Only a power of the one generator shows that it also turns the last few sites, which are far from the base.
    for few in [2, 7, 11] {
        let next = |&x: &u32| if x < 3000 { (x + 1) % 3000 } else { 3000 + (x - 2999) % few };
        let order = if few == 2 { 3000 } else { 3000 * few };
        assert_eq!(Group::from_moves(0..3000 + few, &[&next])?.order()?, order.into());
    }
    // The same where those are two of the sites of one long orbit: only the shifts of their exchange make the rest.
    let twisted = |&(x, side): &(u32, bool)| ((x + 1) % 1500, side ^ (x == 700));
    let points = (0..1500).flat_map(|x| [(x, false), (x, true)]);
    let flipped = |&(x, side): &(u32, bool)| (x, side ^ (x % 5 == 3));
    assert_eq!(Group::from_moves(points, &[&twisted, &flipped])?.order()?, (1500 * 32u32).into());
    Ok(())
}

#[test]
fn classes_on_many_sites_are_those_of_the_generators() -> Result<()> {
    let sites = 3000;
    let group = Group::dihedral(sites)?.join(Group::color_swaps(sites, 3)?)?;
    let ring = Colorings::new(ColoringSet::new(sites, 3)?, group)?;
    for period in [1, 6, 40, 125] {
        let coloring = Coloring::new((0..sites).map(|site| (site % period).pow(2) % 7 % 3))?;
        let class = ring.members(&coloring)?;
        let (least, symmetry) = ring.canonical_with_symmetry(&coloring)?;
        assert_eq!((Some(&least), &symmetry.apply(&coloring)?), (class.iter().min(), &least));
        assert_eq!(ring.class_size(&coloring)?, class.len() as u64);
    }
    let pairs = ColoringSet::new(5001, 2)?.with_content([4999, 2])?;
    let pairs = Colorings::new(pairs, Group::cyclic(5001)?)?;
    assert_eq!((pairs.count()?, pairs.burnside_count()?), (2500, 2500u32.into()));
    // Every class is as large as the group, so it has a state of each momentum.
    assert_eq!(pairs.with_sector([Phase::new(7, 5001)?])?.burnside_count()?, 2500u32.into());
    Ok(())
}

/// Three interleaved sublattices, each with a condition of its own kind.
fn sublattices(cells: usize, counts: [usize; 3]) -> Result<ColoringSet> {
    let of = |own: usize| (0..3 * cells).filter(move |site| site % 3 == own);
    ColoringSet::new(3 * cells, 3)?
        .with_content_on(of(0), counts)?
        .with_weights(|site, color| i64::from(site % 3 == 1) * (color as i64 - 1), 0)?
        .with_weights(|site, color| (site % 3 == 2 && color == 2).into(), 1..=2)
}

#[test]
fn sets_without_a_joint_table_have_ranks() -> Result<()> {
    // Free sites at the end multiply the ranks, and take the set past the size at which it has a table.
    let halves = |sites: usize| {
        ColoringSet::new(sites, 3)?
            .with_content_on(0..6, [1, 2, 3])?
            .with_content_on(6..12, [4, 0, 2])
    };
    let (short, long) = (halves(12)?, halves(62)?);
    for (rank, start) in (0u32..).zip(short.elements()).step_by(7) {
        let coloring = Coloring::new(start.iter().chain([0; 50]))?;
        assert_eq!(long.wide_rank(&coloring), Some(BigUint::from(3u8).pow(50) * rank));
    }
    let garnet = garnet()?;
    for set in [multisieve::Sieve::set(&garnet), &sublattices(200, [60, 70, 70])?] {
        for rank in [BigUint::ZERO, set.size() / 3u8, set.size() - 1u8] {
            assert_eq!(set.wide_rank(&set.wide_unrank(&rank).unwrap()), Some(rank));
        }
    }
    Ok(())
}

/// Pearson's test against the list of classes, at five standard deviations.
fn samples_are_uniform(colorings: &Colorings) -> Result<()> {
    const EACH: usize = 60;
    let classes = colorings.run().to_vec()?;
    let mut drawn = BTreeMap::<Coloring, usize>::new();
    for sample in colorings.samples(5)?.take(EACH * classes.len()) {
        *drawn.entry(sample).or_default() += 1;
    }
    assert!(classes.len() > 5 && drawn.keys().eq(&classes), "{colorings:?}");
    let squares = drawn.values().map(|count| count.abs_diff(EACH).pow(2)).sum::<usize>();
    let (statistic, freedom) = (squares as f64 / EACH as f64, classes.len() as f64 - 1.0);
    assert!(statistic < freedom + 5.0 * (2.0 * freedom).sqrt(), "{statistic} for {colorings:?}");
    assert_eq!(colorings.distinct_samples(6)?.count()?, classes.len() as u64);
    Ok(())
}

#[test]
fn samples_are_uniform_over_the_classes() -> Result<()> {
    let cube = || Group::reflections(&[2, 2, 2])?.join(Group::transpositions(&[2, 2, 2])?);
    let species = ColoringSet::new(8, 4)?.with_content([2, 2, 2, 2])?;
    samples_are_uniform(&Colorings::new(species.clone(), cube()?)?)?;
    samples_are_uniform(&Colorings::new(species, cube()?.join(Group::color_swaps(8, 4)?)?)?)?;
    let cells = Group::dihedral(3)?.product(Group::trivial(3)?)?;
    samples_are_uniform(&Colorings::new(sublattices(3, [1, 2, 0])?, cells)?)?;

    let ring = Colorings::new(ColoringSet::new(12, 2)?, Group::dihedral(12)?)?;
    samples_are_uniform(&ring.clone().forbid([(0, 1), (1, 1)])?)?;
    samples_are_uniform(&ring.clone().require([(0, 1), (1, 1), (2, 1), (3, 1)], 1..=3)?)?;
    samples_are_uniform(&ring.with_sector([Phase::ZERO, Phase::new(1, 2)?])?.with_fermions()?)
}

#[test]
fn rejection_ends() -> Result<()> {
    let ring = |sites: usize, marks: usize| {
        let set = ColoringSet::new(sites, 2)?.with_content([sites - marks, marks])?;
        Colorings::new(set, Group::cyclic(sites)?)?.forbid([(0, 1), (1, 1)])
    };
    gives_ten_samples(&ring(2000, 40)?)?;
    refused(ring(2000, 900)?.samples(0).map(drop), &["rejected", "draws in a row"]);
    assert_eq!(ring(8, 5)?.samples(0)?.count(), 0);
    Ok(())
}

#[test]
fn the_tool_and_the_lesson_draw_and_list() {
    // Hart and Forcade (2008), with the two species told apart.
    for (atoms, count) in (1..).zip([2, 2, 6, 19, 28, 80, 104, 390]).chain([(10, 1211), (12, 7140)])
    {
        assert_eq!(answer(&format!("alloys {atoms}")), format!("classes={count}"));
    }
    let lines = |options: &str| {
        let listed =
            printed(run(&format!("colorings --sites 6 --generator 1,2,3,4,5,0 {options}")));
        Vec::from_iter(listed.lines().map(str::to_owned))
    };
    assert_eq!(lines("--sample 5 --seed 3").len(), 5);
    assert_ne!(lines("--sample 5 --seed 3"), lines("--sample 5"));
    let mut all = lines("--forbid 0:1,1:1 --sample 100");
    all.sort();
    assert_eq!(all, lines("--forbid 0:1,1:1 --list"));
}

#[test]
#[ignore = "takes some seconds in a release build"]
fn a_group_past_analysis_still_has_its_small_classes() -> Result<()> {
    let graphs = Colorings::new(ColoringSet::new(4950, 2)?, Group::symmetric(100)?.on_subsets(2)?)?;
    let edge = Coloring::new((0..4950).map(|pair| usize::from(pair == 17)))?;
    assert_eq!(
        (graphs.class_size(&edge)?, graphs.representative(&edge)?.get(4949)),
        (4950, Some(1))
    );
    let dense = Coloring::new((0..4950).map(|pair| pair * pair / 7 % 2))?;
    refused(graphs.representative(&dense), &["group's order"]);
    Ok(())
}
