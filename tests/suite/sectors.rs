//! Phases and fermions.

use std::collections::BTreeMap;

use multisieve::sets::ColoringSet;
use multisieve::{
    Coloring, Colorings, Engine, Error, FiniteSet, Group, Permutation, Phase, Result, Sieve,
    SieveExt,
};
use proptest::prelude::*;

use crate::support::{answer, refused, seeded};

fn filled(group: Group, ones: usize) -> Result<Colorings> {
    Colorings::new(
        ColoringSet::new(group.sites(), 2)?.with_content([group.sites() - ones, ones])?,
        group,
    )
}

/// The size of a sector, on which the kernel, the bitmap and the formula agree.
fn size(states: &Colorings, phases: &[Phase], has_fermions: bool) -> Result<u64> {
    let states = if has_fermions { states.clone().with_fermions()? } else { states.clone() }
        .with_sector(phases.to_vec())?;
    let count = states.count()?;
    assert_eq!(
        (states.run().engine(Engine::Bitmap).count()?, states.burnside_count()?),
        (count, count.into())
    );
    Ok(count)
}

#[test]
fn rings_have_the_sectors_of_brute_force() -> Result<()> {
    for (has_fermions, sizes) in [
        (false, &[10, 8, 9, 8, 10, 8, 9, 8][..]),
        (true, &[9, 8, 10, 8, 9, 8, 10, 8]),
        (false, &[2, 1, 2, 1]),
        (true, &[1, 2, 1, 2]),
    ] {
        let ring = filled(Group::cyclic(sizes.len())?, sizes.len() / 2)?;
        for (momentum, &expected) in (0..).zip(sizes) {
            assert_eq!(
                size(&ring, &[Phase::new(momentum, sizes.len() as u32)?], has_fermions)?,
                expected
            );
        }
    }
    Ok(())
}

/// The figures are from QuSpin 1.0.1.
#[test]
fn the_heisenberg_model_has_its_energies() -> Result<()> {
    let lattice = filled(Group::torus(&[4, 4])?, 8)?;
    for (kr, kc, states, energy) in [
        (0, 0, 822, -11.22848321),
        (2, 2, 816, -10.64988487),
        (1, 0, 800, -8.79437891),
        (2, 1, 800, -8.88644241),
    ] {
        assert_eq!(size(&lattice, &[Phase::new(kr, 4)?, Phase::new(kc, 4)?], false)?, states);
        let found: f64 = answer(&format!("heisenberg 4 4 {kr} {kc}"))
            .strip_prefix("energy=")
            .unwrap()
            .parse()
            .unwrap();
        assert!((found - energy).abs() < 1e-8, "{found} at {kr}, {kc}");
    }
    assert_eq!(answer("heisenberg 1 4 0 0"), "energy=-2.0000000000");
    Ok(())
}

#[test]
fn phases_and_signs_that_cannot_be_are_refused() -> Result<()> {
    let ring = || filled(Group::dihedral(8)?, 4);
    let error = refused(ring()?.with_sector([Phase::new(1, 4)?, Phase::ZERO]), &["contradict"]);
    assert!(matches!(error, Error::ContradictoryPhases { generators, .. } if generators == [0, 1]));
    refused(ring()?.with_sector([Phase::ZERO, Phase::new(1, 3)?]), &["generators [1]"]);
    refused(ring()?.with_sector([Phase::new(1, 2)?]), &["1 entries where 2"]);
    refused(
        filled(Group::cyclic(4)?.join(Group::color_swaps(4, 2)?)?, 2)?.with_fermions(),
        &["generator 1"],
    );
    refused(
        Colorings::new(ColoringSet::new(4, 3)?, Group::cyclic(4)?)?.with_fermions(),
        &["two colors"],
    );
    refused(filled(Group::symmetric(12)?, 6)?.with_fermions(), &["4194304"]);
    refused("1".parse::<Phase>(), &["fraction"]);
    refused("1/0".parse::<Phase>(), &["denominator"]);
    Ok(())
}

#[test]
fn the_tool_takes_a_sector() {
    let ring = "colorings --sites 8 --content 4,4 --generator (1,2,3,4,5,6,7,8)";
    for (options, count) in
        [("--sector 1/4", 9), ("--sector -1/4 --fermions", 10), ("--fermions --engine formula", 9)]
    {
        assert_eq!(answer(&format!("{ring} {options}")), format!("classes={count}"));
    }
}

/// `P |x>` by the definition, for two commuting generators.
fn projection(
    states: &Colorings,
    x: &Coloring,
    phases: [Phase; 2],
    sides: [usize; 2],
    has_fermions: bool,
) -> BTreeMap<Coloring, (f64, f64)> {
    let generators = Vec::from_iter(
        states.group().generators().iter().map(|own| own.site_permutation().clone()),
    );
    let mut sum: BTreeMap<Coloring, (f64, f64)> = BTreeMap::new();
    for powers in (0..sides[0] * sides[1]).map(|step| [step / sides[1], step % sides[1]]) {
        let steps = (0..2).flat_map(|axis| vec![&generators[axis]; powers[axis]]);
        let symmetry =
            steps.fold(Permutation::new(0..x.len()).unwrap(), |all, step| all.then(step).unwrap());
        let occupied = Vec::from_iter(
            (0..x.len()).filter(|&site| x.get(site) == Some(1)).map(|site| symmetry.image(site)),
        );
        let crossings = (0..occupied.len())
            .flat_map(|a| (0..a).map(move |b| (a, b)))
            .filter(|&(a, b)| occupied[a] < occupied[b])
            .count();
        let turns: f64 = (0..2)
            .map(|axis| {
                powers[axis] as f64 * f64::from(phases[axis].fraction().0)
                    / f64::from(phases[axis].fraction().1)
            })
            .sum();
        let (sine, cosine) = (std::f64::consts::TAU
            * (if has_fermions { crossings as f64 / 2.0 } else { 0.0 } - turns))
            .sin_cos();
        let entry = sum.entry(multisieve::Symmetry::from(symmetry).apply(x).unwrap()).or_default();
        *entry = (entry.0 + cosine, entry.1 + sine);
    }
    sum
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_sectors_of_a_commutative_group_add_up_to_the_set(rows in 1..4usize, cols in 1..7usize, copies in 1..3usize, ones in 0..5usize, has_fermions: bool) {
        let group = Group::trivial(copies)?.product(Group::torus(&[rows, cols])?)?;
        let ones = ones.min(group.sites()).min(5 - copies);
        let (states, mut total) = (filled(group, ones)?, 0);
        for momentum in 0..rows * cols {
            total += size(&states, &[Phase::new((momentum / cols) as i64, rows as u32)?, Phase::new(momentum as i64, cols as u32)?], has_fermions)?;
        }
        prop_assert_eq!(states.set().size(), total.into());
    }

    #[test]
    fn a_look_up_follows_the_projector(sides in prop_oneof![Just([2, 4]), Just([3, 3]), Just([2, 6]), Just([6, 12])], momentum: [i8; 2], ones in 2..4usize, has_fermions: bool) {
        let phases = [0, 1].map(|axis| Phase::new(momentum[axis].into(), sides[axis] as u32).unwrap());
        let mut states = filled(Group::torus(&sides)?, ones)?.with_sector(phases)?;
        if has_fermions {
            states = states.with_fermions()?;
        }
        let (basis, order) = (states.basis()?, (sides[0] * sides[1]) as f64);
        let all = Vec::from_iter(states.set().elements().step_by(if sides[0] == 6 { 499 } else { 1 }));
        for (x, found) in all.iter().zip(basis.locate_each(&all)) {
            prop_assert_eq!(basis.locate(x), found);
            let own = projection(&states, x, phases, sides, has_fermions);
            let norm: f64 = own.values().map(|(a, b)| (a * a + b * b) / order / order).sum();
            prop_assert!((norm - found.map_or(0.0, |found| 1.0 / found.class_size as f64)).abs() < 1e-9);
            let Some(found) = found else { continue };
            let (least, (c, d)) = (basis.table().representative(found.number).unwrap(), found.phase.complex());
            for (y, (a, b)) in projection(&states, &least, phases, sides, has_fermions) {
                prop_assert!((own[&y].0 - (a * c - b * d)).abs() + (own[&y].1 - (a * d + b * c)).abs() < 1e-9);
            }
        }
    }
}
