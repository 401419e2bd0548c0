//! Small inputs of the kinds that broke similar tools, and input that must be refused.

use multisieve::sets::ColoringSet;
use multisieve::{
    BigUint, Coloring, Colorings, Engine, Error, FiniteSet, Group, Permutation, Result, Sieve,
    SieveExt, Symmetry, Torus,
};

use crate::support::refused;

fn permutation(images: impl IntoIterator<Item = usize>) -> Permutation {
    Permutation::new(images).unwrap()
}

/// The sorted class sizes, once both engines and the formula have agreed.
fn sizes(set: ColoringSet, group: Group) -> Result<Vec<u64>> {
    let colorings = Colorings::new(set, group)?;
    let classes = colorings.run().with_sizes().to_vec()?;
    assert!(classes == colorings.run().engine(Engine::Bitmap).with_sizes().to_vec()?);
    assert_eq!(colorings.burnside_count()?, classes.len().into());
    let mut sizes: Vec<u64> = classes.iter().map(|class| class.size).collect();
    sizes.sort();
    Ok(sizes)
}

fn with_ones(sites: usize, ones: usize) -> Result<ColoringSet> {
    ColoringSet::new(sites, 2)?.with_content([sites - ones, ones])
}

#[test]
fn no_class_goes_missing() -> Result<()> {
    let generators = [
        [1, 0, 4, 5, 2, 3, 7, 6],
        [2, 4, 0, 7, 1, 6, 5, 3],
        [0, 4, 1, 7, 2, 5, 3, 6],
        [3, 5, 6, 0, 7, 1, 2, 4],
    ];
    assert_eq!(
        sizes(with_ones(8, 4)?, Group::new(8, generators.map(permutation))?)?,
        [2, 6, 6, 8, 12, 12, 24]
    );
    Ok(())
}

#[test]
fn generators_need_not_commute() -> Result<()> {
    let on_cells = |map: fn(usize, usize) -> (usize, usize)| {
        permutation((0..16).map(|c| map(c / 4, c % 4)).map(|(i, j)| i % 4 * 4 + j % 4))
    };
    let group = Group::new(16, [on_cells(|i, j| (i + 1, j)), on_cells(|i, j| (4 - j, i + j))])?;
    assert_eq!(group.order()?, 96u8.into());
    assert_eq!(sizes(with_ones(16, 8)?, group.clone())?.len(), 152);
    assert_eq!(sizes(with_ones(16, 8)?, group.join(Group::color_swaps(16, 2)?)?)?.len(), 97);
    Ok(())
}

#[test]
fn vectors_of_a_fixed_sum_keep_their_fixed_points() -> Result<()> {
    let swap = |length| Group::new(length, [Permutation::parse("(1,2)", length)?]);
    let vectors = |length, sum| ColoringSet::new(length, sum + 1)?.with_sum(sum);
    assert_eq!(sizes(vectors(2, 3)?, swap(2)?)?.len(), 2);
    assert_eq!(sizes(vectors(3, 3)?, swap(3)?)?.len(), 6);
    let large = Colorings::new(vectors(10, 20)?, swap(10)?)?;
    assert_eq!((large.burnside_count()?, large.count()?), (5_911_763u32.into(), 5_911_763));
    Ok(())
}

#[test]
fn rings_around_the_word_size_and_far_past_it() -> Result<()> {
    for (sites, classes) in [(32, 16), (33, 16), (64, 32), (65, 32), (500, 250)] {
        for ones in [2, sites - 2] {
            let ring = Colorings::new(with_ones(sites, ones)?, Group::cyclic(sites)?)?;
            assert_eq!(ring.count()?, classes);
        }
    }
    assert_eq!(sizes(with_ones(2048, 1)?, Group::cyclic(2048)?)?, [2048]);
    assert_eq!(sizes(with_ones(65, 2)?, Group::cyclic(65)?)?, [65; 32]);
    assert_eq!(sizes(with_ones(24, 10)?, Group::cyclic(24)?)?.len(), 81_752);
    Ok(())
}

#[test]
fn a_few_marks_among_hundreds_of_sites() -> Result<()> {
    let cubic = || Group::torus(&[5, 10, 10]);
    let alloy = ColoringSet::new(500, 3)?
        .with_allowed(|site, color| (site % 2 == 1) == (color == 0))?
        .with_content([250, 247, 3])?;
    let sublattice = Group::new(500, [permutation((0..500).map(|site| (site + 2) % 500))])?;
    for colorings in [
        Colorings::new(with_ones(500, 3)?, cubic()?.join(Group::reflections(&[5, 10, 10])?)?)?,
        Colorings::new(ColoringSet::new(500, 3)?.with_content([1, 498, 1])?, cubic()?)?,
        Colorings::new(alloy, sublattice)?,
        Torus::new(16, 16)?.with_content([252, 4])?.colorings().clone(),
    ] {
        let totals = colorings
            .run()
            .with_sizes()
            .fold((0u64, 0u64), |(count, sum), class| (count + 1, sum + class.size))?;
        assert_eq!(
            (totals.0.into(), totals.1.into()),
            (colorings.burnside_count()?, colorings.set().size())
        );
    }
    Ok(())
}

#[test]
fn pinned_sites_cost_nothing() -> Result<()> {
    // Without the pins there would be 2^32 colorings, or 2^160.
    for (stride, colors) in [(2, 2), (10, 2), (2, 256)] {
        let sites = 16 * stride;
        let set = ColoringSet::new(sites, colors)?
            .with_allowed(|site, color| color == 1 || site % stride == 0 && color == 0)?;
        let turn = permutation((0..sites).map(|site| (site + stride) % sites));
        assert_eq!(Colorings::new(set, Group::new(sites, [turn])?)?.count()?, 4116);
    }
    Ok(())
}

#[test]
fn class_sizes_of_the_three_by_three_torus() -> Result<()> {
    assert_eq!(
        sizes(ColoringSet::new(9, 2)?, Group::torus(&[3, 3])?)?,
        [&[1; 2][..], &[3; 8], &[9; 54]].concat()
    );
    Ok(())
}

#[test]
fn no_sites_give_one_class_and_an_empty_set_none() -> Result<()> {
    assert_eq!(sizes(ColoringSet::new(0, 0)?, Group::symmetric(0)?)?, [1]);
    assert_eq!(sizes(ColoringSet::new(3, 0)?, Group::trivial(3)?)?, []);
    assert_eq!(sizes(ColoringSet::new(3, 2)?.with_sum(usize::MAX)?, Group::cyclic(3)?)?, []);
    Ok(())
}

#[test]
fn many_colors() -> Result<()> {
    assert_eq!(sizes(ColoringSet::new(2, 1024)?, Group::cyclic(2)?)?.len(), 1024 * 1025 / 2);
    assert_eq!(
        Colorings::new(ColoringSet::new(3, 256)?, Group::dihedral(3)?)?.count()?,
        256 * 257 * 258 / 6
    );
    let seatings =
        Colorings::new(ColoringSet::new(256, 256)?.with_content([1; 256])?, Group::dihedral(256)?)?;
    assert_eq!(seatings.burnside_count()?, (3..256u32).map(BigUint::from).product());
    assert_eq!(seatings.representatives()?.next(), Some(Coloring::new(0..256)));
    Ok(())
}

#[test]
fn a_group_of_over_a_million_is_listed() -> Result<()> {
    // Twenty pairs of sites, each of which may be swapped.
    let swaps = (0..20).map(|pair| {
        permutation((0..40).map(move |site| if site / 2 == pair { site ^ 1 } else { site }))
    });
    let colorings = Colorings::new(with_ones(40, 2)?, Group::new(40, swaps)?)?;
    assert_eq!((colorings.burnside_count()?, colorings.count()?), (210u8.into(), 210));
    Ok(())
}

#[test]
fn a_larger_group_is_not_listed() -> Result<()> {
    let all = Colorings::new(ColoringSet::new(24, 2)?, Group::symmetric(24)?)?;
    let classes = all.run().with_sizes().to_vec()?;
    assert_eq!(classes.len(), 25);
    assert_eq!(all.stabilizer_order(&classes[1])?, (1..=23).product());
    let x = Coloring::new((0..24).map(|site| usize::from(site % 9 == 0)))?;
    let (least, symmetry) = all.canonical_with_symmetry(&x)?;
    assert_eq!([&least, &symmetry.apply(&x)?], [&classes[3].representative; 2]);
    assert_eq!(all.burnside_count()?, 25u8.into());
    Ok(())
}

#[test]
fn where_nothing_can_serve_the_refusal_says_why() -> Result<()> {
    let hopeless = Colorings::new(ColoringSet::new(4096, 2)?, Group::symmetric(4096)?)?;
    let count = multisieve::with_memory_limit(1 << 26, || hopeless.count());
    assert!(matches!(refused(count, &["analysis of the group", "bitmap"]), Error::NoEngine { .. }));
    Ok(())
}

#[test]
fn bad_input_names_its_culprit() -> Result<()> {
    refused(Permutation::new([0, 2, 2]), &["both 1 and 2 go to 2"]);
    refused(Permutation::new([0, 3, 1]), &["1 goes to 3"]);
    refused(
        Group::new(3, [permutation(0..3), permutation(0..4)]),
        &["generator 1 has 4 entries where 3"],
    );
    refused(Colorings::new(ColoringSet::new(4, 2)?, Group::cyclic(5)?), &["5 entries where 4"]);
    refused(
        Colorings::new(ColoringSet::new(4, 2)?, Group::color_swaps(4, 3)?),
        &["color permutation of generator 0"],
    );
    refused(ColoringSet::new(4, 2)?.with_content([1, 2]), &["add up to 3", "4 sites"]);
    refused(ColoringSet::new(4, 2)?.with_content([usize::MAX, 5]), &["18446744073709551620"]);
    refused(ColoringSet::new(4, 2)?.with_content([4]), &["color counts has 1 entries"]);

    let pinned = ColoringSet::new(4, 2)?.with_allowed(|site, color| site != 2 || color == 0)?;
    refused(
        Colorings::new(pinned, Group::cyclic(4)?),
        &["generator 0", "color 1 on site 1", "site 2"],
    );
    let swapped = Group::cyclic(4)?.join(Group::color_swaps(4, 2)?)?;
    refused(
        Colorings::new(with_ones(4, 1)?, swapped.clone()),
        &["generator 1", "count is 3", "count is 1"],
    );
    refused(
        Colorings::new(ColoringSet::new(4, 2)?.with_sum(1)?, swapped),
        &["generator 1", "the sum"],
    );
    let flip_one =
        Symmetry::per_site(permutation(0..2), [permutation([1, 0]), permutation([0, 1])])?;
    refused(
        Colorings::new(with_ones(2, 1)?, Group::new(2, [flip_one.clone()])?),
        &["site 0", "site 1", "counts"],
    );
    refused(flip_one.apply(&"0 2".parse()?), &["site 1 is 2"]);
    Ok(())
}
