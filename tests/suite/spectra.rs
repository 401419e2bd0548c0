//! Whole spectra of small rings of fermions, sector by sector, and the list of a group's sectors.

use multisieve::sets::ColoringSet;
use multisieve::{
    Coloring, Colorings, Engine, FiniteSet, Group, Permutation, Phase, Result, Sieve, SieveExt,
    Symmetry,
};
use proptest::prelude::*;

use crate::support::{answer, printed, refused, run, seeded};

/// The eigenvalues of a real symmetric matrix, ascending, by Jacobi's rotations.
fn eigenvalues(mut matrix: Vec<Vec<f64>>) -> Vec<f64> {
    let n = matrix.len();
    for (p, q) in (0..12).flat_map(|_| (0..n).flat_map(|p| (0..p).map(move |q| (p, q)))) {
        let (sine, cosine) =
            (0.5 * (2.0 * matrix[p][q] / (matrix[q][q] - matrix[p][p] + 1e-300)).atan()).sin_cos();
        let turned = |a: f64, b: f64| (cosine * a - sine * b, sine * a + cosine * b);
        matrix.iter_mut().for_each(|row| (row[p], row[q]) = turned(row[p], row[q]));
        (0..n).for_each(|at| (matrix[p][at], matrix[q][at]) = turned(matrix[p][at], matrix[q][at]));
    }
    let mut values = Vec::from_iter((0..n).map(|at| matrix[at][at]));
    values.sort_by(f64::total_cmp);
    values
}

/// How the modes of a ring lie on the sites of a coloring: two to a site, or on two copies of the sites.
#[derive(Clone, Copy)]
struct Ring {
    sites: usize,
    has_copies: bool,
}

impl Ring {
    /// The place of a mode in the order of the operators.
    fn mode(self, site: usize, spin: usize) -> usize {
        if self.has_copies {
            spin * self.sites + site % self.sites
        } else {
            2 * (site % self.sites) + spin
        }
    }

    fn width(self) -> usize {
        if self.has_copies { 1 } else { 2 }
    }

    /// Hopping with a flux, an energy for pairs and for neighbors, and an exchange of neighboring spins.
    fn apply(self, state: &Coloring) -> Result<Vec<(Coloring, f64, f64)>> {
        let modes: u64 = state
            .iter()
            .enumerate()
            .map(|(site, color)| (color as u64) << (self.width() * site))
            .sum();
        let moved = |modes: u64, sign: f64, [from, to]: [usize; 2]| {
            let rest = modes ^ 1 << from;
            let passed = (rest % (1 << from)).count_ones() + (rest % (1 << to)).count_ones();
            (modes >> from & 1 == 1 && rest >> to & 1 == 0)
                .then(|| (rest | 1 << to, sign * (-1f64).powi(passed as i32)))
        };
        let filled = |site: usize, spin: usize| (modes >> self.mode(site, spin) & 1) as f64;
        let mut terms = Vec::new();
        for (site, spin) in (0..self.sites).flat_map(|site| [(site, 0), (site, 1)]) {
            let (here, there) = (self.mode(site, spin), self.mode(site + 1, spin));
            let (other_here, other_there) =
                (self.mode(site, 1 - spin), self.mode(site + 1, 1 - spin));
            terms.push((
                modes,
                filled(site, spin) * (1.5 * filled(site, 1 - spin) + 0.7 * filled(site + 1, spin)),
                0.0,
            ));
            terms.extend(moved(modes, -1.0, [here, there]).map(|(to, length)| (to, length, 0.3)));
            terms.extend(moved(modes, -1.0, [there, here]).map(|(to, length)| (to, length, -0.3)));
            let exchanged = moved(modes, 0.2, [here, other_here])
                .and_then(|(to, length)| moved(to, length, [other_there, there]));
            terms.extend(exchanged.map(|(to, length)| (to, length, 0.0)));
        }
        let coloring = |modes: u64| {
            Coloring::new(
                (0..state.len())
                    .map(|site| (modes >> (self.width() * site)) as usize % (1 << self.width())),
            )
        };
        terms
            .into_iter()
            .map(|(modes, length, angle)| Ok((coloring(modes)?, length, angle)))
            .collect()
    }

    /// Each eigenvalue comes twice, since a complex entry is a block of four real ones.
    fn spectrum(self, states: &Colorings) -> Result<Vec<f64>> {
        let basis = states.basis()?;
        let (table, n) = (basis.table(), basis.table().len());
        assert_eq!(states.run().engine(Engine::Bitmap).count()?, n as u64);
        assert!(self.has_copies || states.burnside_count()? == n.into());
        let mut matrix = vec![vec![0.0; 2 * n]; 2 * n];
        for column in 0..n {
            let terms = self.apply(&table.representative(column).unwrap())?;
            let images = Vec::from_iter(terms.iter().map(|term| term.0.clone()));
            for ((image, length, angle), found) in terms.into_iter().zip(basis.locate_each(&images))
            {
                assert_eq!(basis.locate(&image), found);
                let Some(found) = found else { continue };
                let length = length
                    * (table.class_size(column).unwrap() as f64 / found.class_size as f64).sqrt();
                let (sine, cosine) =
                    (angle + found.phase.complex().1.atan2(found.phase.complex().0)).sin_cos();
                for (row, column, part) in
                    [(0, 0, cosine), (n, n, cosine), (n, 0, sine), (0, n, -sine)]
                        .map(|(down, across, part)| (found.number + down, column + across, part))
                {
                    matrix[row][column] += length * part;
                }
            }
        }
        Ok(eigenvalues(matrix))
    }
}

/// With three `colors` it is the t-J model, and with four the Hubbard model.
fn in_both_forms(sites: usize, colors: usize, spins: [i64; 2]) -> Result<[Colorings; 2]> {
    let has_flip = spins[0] == spins[1];
    let mut set = ColoringSet::new(sites, colors)?;
    let mut copies = ColoringSet::new(2 * sites, 2)?;
    for (spin, count) in spins.into_iter().enumerate() {
        set = set.with_weights(|_, color| color as i64 >> spin & 1, count)?;
        copies = copies.with_weights(
            |site, color| (color * usize::from(site / sites == spin)) as i64,
            count,
        )?;
    }
    let flip = Symmetry::new(
        Permutation::new(0..sites)?,
        Permutation::new([0, 2, 1, 3].into_iter().take(colors))?,
    )?;
    let group = Group::cyclic(sites)?.join(Group::new(sites, has_flip.then_some(flip))?)?;
    let mut states = Colorings::new(set, group)?.with_fermion_colors([1, 2])?;

    let flip = Permutation::new((0..2 * sites).map(|site| (site + sites) % (2 * sites)))?;
    let group = Group::trivial(2)?
        .product(Group::cyclic(sites)?)?
        .join(Group::new(2 * sites, has_flip.then_some(flip))?)?;
    let mut on_copies = Colorings::new(copies, group)?.with_fermions()?;
    if colors == 4 {
        states = states.with_fermion_pair(3, [1, 2])?;
    } else {
        on_copies = on_copies.forbid([(0, 1), (sites, 1)])?;
    }
    Ok([states, on_copies])
}

#[test]
fn colors_and_two_copies_have_one_spectrum() -> Result<()> {
    for (sites, colors, spins) in [
        (6, 3, [2, 2]),
        (6, 3, [3, 2]),
        (7, 3, [1, 2]),
        (4, 4, [2, 2]),
        (5, 4, [2, 2]),
        (6, 4, [1, 2]),
    ] {
        let ([states, on_copies], mut total) = (in_both_forms(sites, colors, spins)?, 0);
        for phases in states.group().sectors()? {
            let own = Ring { sites, has_copies: false }
                .spectrum(&states.clone().with_sector(phases.clone())?)?;
            let other = Ring { sites, has_copies: true }
                .spectrum(&on_copies.clone().with_sector(phases.clone())?)?;
            let agree = own.len() == other.len()
                && own.iter().zip(&other).all(|(a, b)| (a - b).abs() < 1e-8);
            assert!(agree, "{sites} sites, {spins:?}, {phases:?}: {own:?} and {other:?}");
            total += own.len() / 2;
        }
        assert_eq!(states.set().size(), total.into());
    }
    Ok(())
}

/// The lowest energies are from QuSpin 1.0.1, whose `kblock=(shift, q)` is the phase q/8. The flux tells a momentum
/// from its opposite.
#[test]
fn complex_hopping_has_the_energies_of_quspin() -> Result<()> {
    let energies: [f64; 8] = [
        -4.36817895,
        -2.62369512,
        -1.66606028,
        -2.05115161,
        -2.29907809,
        -4.02876203,
        -2.81461089,
        -2.95550139,
    ];
    let ring = Colorings::new(ColoringSet::new(8, 3)?.with_content([5, 3, 0])?, Group::cyclic(8)?)?
        .with_fermion_colors([1, 2])?;
    for (block, energy) in (0..).zip(energies) {
        let lowest = Ring { sites: 8, has_copies: false }
            .spectrum(&ring.clone().with_sector([Phase::new(block, 8)?])?)?[0];
        assert!((lowest - energy).abs() < 1e-7, "{lowest} in block {block}");
    }
    Ok(())
}

#[test]
fn sectors_have_their_known_numbers_and_sizes() -> Result<()> {
    let square = |sides: &[usize]| Group::reflections(sides)?.join(Group::transpositions(sides)?);
    for (group, sectors) in [
        (square(&[4, 4])?, 4),
        (Group::torus(&[4, 4])?.join(square(&[4, 4])?)?, 8),
        (Group::torus(&[4, 4])?, 16),
        (Group::symmetric(9)?, 2),
        (Group::trivial(3)?, 1),
    ] {
        assert_eq!(group.sectors()?.len(), sectors);
    }
    refused(Group::symmetric(12)?.sectors().map(Iterator::count), &["4194304"]);

    let ring = "colorings --sites 6 --content 2,2,2 --generator (1,2,3,4,5,6) --fermion-colors 1,2";
    assert_eq!(answer(&format!("{ring} --sector 1/6")), "classes=14");
    for engine in ["auto", "formula"] {
        let listing = printed(run(&format!("{ring} --sectors --engine {engine}")));
        assert_eq!(listing, "0\t16\n1/6\t14\n1/3\t16\n1/2\t14\n2/3\t16\n5/6\t14\n");
    }
    let ring = Colorings::new(ColoringSet::new(8, 3)?.with_content([2, 3, 3])?, Group::cyclic(8)?)?
        .with_fermion_colors([1, 2])?;
    assert_eq!((ring.count()?, ring.with_sector([Phase::new(1, 8)?])?.count()?), (70, 70));
    Ok(())
}

#[test]
fn signs_that_are_undefined_and_numbers_that_are_no_characters_are_refused() -> Result<()> {
    let states = || Colorings::new(ColoringSet::new(4, 3)?, Group::color_swaps(4, 3)?);
    refused(states()?.with_fermion_colors([1, 2]), &["generator", "which is none"]);
    refused(states()?.with_fermion_colors([3]), &["below 3"]);
    refused(states()?.with_fermion_colors(std::iter::repeat(0)), &["twice"]);
    refused(states()?.with_fermion_colors(0..3)?.with_fermion_pair(0, [1, 2]), &["none itself"]);
    for (real, imaginary) in
        [(0.0, 0.0), (2.0, 0.0), (1f64.cos(), 1f64.sin()), (f64::NAN, 1.0), (0.707, 0.707)]
    {
        refused(Phase::from_complex(real, imaginary), &["root of unity"]);
    }
    for (numerator, denominator) in
        (1..200).chain([4096, 65_521]).flat_map(|order| [(1, order), (-37, order)])
    {
        let phase = Phase::new(numerator, denominator)?;
        assert_eq!(Phase::from_complex(phase.complex().0, phase.complex().1)?, phase);
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_sectors_are_all_the_phases_that_are_accepted(
        generators in proptest::collection::vec(Just(Vec::from_iter(0..6usize)).prop_shuffle(), 0..3), power in 1..4usize,
    ) {
        let again = generators.first().map(|first| Vec::from_iter((0..6).map(|site| (0..power).fold(site, |at, _| first[at]))));
        let group = Group::new(6, generators.into_iter().chain(again))?;
        let states = Colorings::new(ColoringSet::new(6, 1)?, group.clone())?;
        let fractions = [0, 10, 12, 15, 20, 24, 30, 36, 40, 45, 48, 50].map(|sixtieths| Phase::new(sixtieths, 60).unwrap());
        let all = crate::oracle::tuples(group.generators().len(), 12).into_iter().map(|tuple| Vec::from_iter(tuple.iter().map(|&at| fractions[at])));
        let accepted = all.filter(|phases| states.clone().with_sector(phases.clone()).is_ok());
        prop_assert_eq!(Vec::from_iter(group.sectors()?), Vec::from_iter(accepted));
    }
}
