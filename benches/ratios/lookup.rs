//! From an element to its class, and the use of a coloring.

use std::hash::{BuildHasher, RandomState};
use std::hint::black_box;
use std::process::{Command, Stdio};
use std::time::Instant;

use multisieve::{
    Basis, BigUint, Coloring, Colorings, FiniteSet, Group, Matrix, Phase, Result, Sieve, SieveExt,
};

use rayon::prelude::*;

use crate::measure::{Child, Contender, compare, least, output_of, peak_mib, report, timed};
use crate::peers::{floor, volute};
use crate::problems::{free, lattice, npn, with_content};

const CLASSES: usize = 15_804_956;

pub const CHILDREN: [Child; 2] = [("table", build), ("product", product)];

/// The half-filled 6x6 lattice with its 576 symmetries.
fn spins() -> Result<Colorings> {
    with_content(lattice(&[6, 6])?.join(Group::color_swaps(36, 2)?)?, &[18, 18])
}

fn build() -> f64 {
    timed(CLASSES, || Ok(spins()?.run().threads(1).class_table()?.len()))
}

fn random(problem: &Colorings, count: u64) -> Vec<Coloring> {
    let (hasher, size) = (RandomState::new(), problem.set().size());
    let rank = |draw| {
        BigUint::new(Vec::from_iter((0..6).map(|word| hasher.hash_one((draw, word)) as u32)))
            % &size
    };
    (0..count).map(|draw| problem.set().wide_unrank(&rank(draw)).unwrap()).collect()
}

/// The nanoseconds of `work` for each of `inputs`.
fn each<'a, I, T>(inputs: &'a [I], mut work: impl FnMut(&'a I) -> T) -> f64 {
    let began = Instant::now();
    inputs.iter().for_each(|input| drop(black_box(work(black_box(input)))));
    began.elapsed().as_secs_f64() * 1e9 / inputs.len() as f64
}

fn in_floors(what: &str, contender: Contender<'_>) {
    let [ours, floor] = least(5, [contender, &floor]);
    compare(&format!("{what}, the floor"), "ns", ours, floor);
}

pub fn classes() {
    let spins = spins().unwrap();
    let (states, table) = (random(&spins, 1 << 20), spins.class_table().unwrap());
    let symmetries = Vec::from_iter(spins.group().elements().unwrap());
    for state in &states[..200] {
        let mut images =
            Vec::from_iter(symmetries.iter().map(|symmetry| symmetry.apply(state).unwrap()));
        images.sort();
        images.dedup();
        assert_eq!(spins.representative(state).as_ref(), Ok(&images[0]));
        assert_eq!(spins.class_size(state), Ok(images.len() as u64));
        assert_eq!(table.representative(table.class_of(state).unwrap()).as_ref(), Some(&images[0]));
    }
    let batches = Vec::from_iter(states.chunks(64));
    in_floors("representative on 6x6", &|| each(&states, |x| spins.representative(x)));
    in_floors("its class size", &|| each(&states, |x| spins.class_size(x)));
    in_floors("its number, in batches", &|| {
        each(&batches, |batch| table.class_of_each(batch)) / 64.0
    });
    println!(
        "  its number, one by one: {:.0} ns",
        least(3, [&|| each(&states, |x| table.class_of(x))])[0]
    );
    let visit = || {
        timed(CLASSES, || {
            self::spins()?
                .run()
                .threads(1)
                .fold(0, |count, x| count + usize::from(!black_box(x).is_empty()))
        })
    };
    let [built, visited] = least(5, [&build, &visit]);
    compare("building the table, the visit", "s", built, visited);
    report(
        "the table at its peak",
        "bytes a class",
        peak_mib("table") * f64::from(1 << 20) / CLASSES as f64,
    );

    let sector = spins
        .clone()
        .with_sector(vec![Phase::new(0, 1).unwrap(); spins.group().generators().len()])
        .unwrap();
    let basis = sector.basis().unwrap();
    let [with, without] = least(
        5,
        [&|| each(&batches, |batch| basis.locate_each(batch)) / 64.0, &|| {
            each(&batches, |batch| table.class_of_each(batch)) / 64.0
        }],
    );
    compare("a number with its phase, without", "ns", with, without);

    let bracelets =
        || Ok(with_content(Group::dihedral(24)?, &[12, 12])?.run().threads(1).class_table()?.len());
    in_floors("table of bracelets of 24, an element", &|| {
        timed(56_822, bracelets) * 1e9 / 2_704_156.0
    });
}

fn bonds(sides: &[usize]) -> Vec<(usize, usize)> {
    let shifts = Group::torus(sides).unwrap();
    let ends = |site| {
        shifts
            .generators()
            .iter()
            .map(move |shift| (site, shift.site_permutation().image(site).unwrap()))
    };
    (0..shifts.sites()).flat_map(ends).collect()
}

/// What exchanging each bond of two colors makes of a basis state.
fn exchanged(basis: &Basis<'_>, bonds: &[(usize, usize)], number: usize) -> Vec<Coloring> {
    let state = basis.table().representative(number).unwrap();
    let mixed = bonds.iter().filter(|&&(a, b)| state.get(a) != state.get(b));
    Vec::from_iter(mixed.map(|&(a, b)| {
        let mut image = state.clone();
        image.swap(a, b).unwrap();
        image
    }))
}

/// One product of the exchanges on 6x6 with a real vector, on all cores. It is the eigenvector of all spins alike.
fn product() -> f64 {
    let basis = with_content(lattice(&[6, 6]).unwrap(), &[18, 18]).unwrap().basis().unwrap();
    let (bonds, numbers) = (bonds(&[6, 6]), (0..basis.table().len()).into_par_iter());
    let vector: Vec<f64> = numbers
        .clone()
        .map(|number| (basis.table().class_size(number).unwrap() as f64).sqrt())
        .collect();
    let row = |number: usize| {
        let found = basis.locate_each(&exchanged(&basis, &bonds, number));
        let terms = found
            .iter()
            .flatten()
            .map(|found| vector[found.number] / (found.class_size as f64).sqrt());
        (terms.sum::<f64>() + (bonds.len() - found.len()) as f64) * vector[number]
    };
    timed(true, || {
        let product: Vec<f64> = numbers.clone().map(row).collect();
        Ok(product.iter().zip(&vector).all(|(entry, own)| (entry / own - 72.0).abs() < 1e-9))
    })
}

pub fn one_product() {
    println!("  a product on 6x6: {:.1} s, in {:.0} MiB", product(), peak_mib("product"));
}

pub fn hamiltonian() {
    for (sides, group) in [([5, 6], Group::torus(&[5, 6])), ([6, 6], lattice(&[6, 6]))] {
        let basis =
            with_content(group.unwrap(), &[sides[0] * sides[1] / 2; 2]).unwrap().basis().unwrap();
        // 200 runs of 1,000 basis states.
        let (bonds, stride) = (bonds(&sides), basis.table().len() / 200);
        let numbers = (0..200).flat_map(|run| run * stride..run * stride + 1000);
        let batches = Vec::from_iter(numbers.map(|number| exchanged(&basis, &bonds, number)));
        let mean = batches.iter().map(Vec::len).sum::<usize>() as f64 / batches.len() as f64;
        in_floors(&format!("a look-up on {sides:?}"), &|| {
            each(&batches, |batch| basis.locate_each(batch)) / mean
        });
    }
    let ring = || with_content(Group::cyclic(28)?, &[2, 13, 13]);
    let signed = || ring()?.with_sector([Phase::new(1, 28)?])?.with_fermion_colors([1, 2]);
    let build = |problem: &dyn Fn() -> Result<Colorings>| {
        let states = problem().unwrap().burnside_count().unwrap().try_into().unwrap();
        timed(states, || Ok(problem()?.basis()?.table().len()))
    };
    let [with, without] = least(2, [&|| build(&signed), &|| build(&ring)]);
    compare("the basis of the t-J ring of 28, without signs", "s", with, without);
}

pub fn forms() {
    // The first site is the highest row, so that the order of colorings is that of truth tables.
    let number = |x: &Coloring| x.iter().fold(0, |table, color| table << 1 | color as u128);
    for (inputs, count) in [(5, 5000), (6, 1000), (7, 50)] {
        let functions = npn(inputs).unwrap();
        let samples = random(&functions, count);
        let tables = Vec::from_iter(samples.iter().map(number));
        let forms =
            Vec::from_iter(samples.iter().map(|x| number(&functions.representative(x).unwrap())));
        let theirs = || {
            let (seconds, their_forms) = volute(inputs, &tables);
            assert_eq!(their_forms, forms);
            seconds * 1e6 / count as f64
        };
        let [ours, theirs] =
            least(5, [&|| each(&samples, |x| functions.representative(x)) / 1e3, &theirs]);
        compare(&format!("NPN form of {inputs} inputs, volute"), "µs", ours, theirs);
    }
}

pub fn coloring() {
    let (colorings, hasher) =
        (random(&free(Group::trivial(28).unwrap(), 2).unwrap(), 1 << 16), RandomState::new());
    let matrices = Vec::from_iter(colorings.iter().map(|x| Matrix::new(x.clone(), 7).unwrap()));
    in_floors("`iter` over 28 sites", &|| each(&colorings, |x| x.iter().sum::<usize>()));
    in_floors("all its `get`s", &|| {
        each(&colorings, |x| (0..x.len()).filter_map(|site| x.get(site)).sum::<usize>())
    });
    in_floors("hashing it", &|| each(&colorings, |x| hasher.hash_one(x)));
    in_floors("shifting its rows", &|| each(&matrices, Matrix::shift_rows));
    in_floors("shifting its columns", &|| each(&matrices, Matrix::shift_cols));

    let tool = |arguments: &str| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(
            "run --quiet --release --example torus --".split(' ').chain(arguments.split(' ')),
        );
        cargo
    };
    output_of(&mut tool("1 1"));
    in_floors("a line of `torus 5 6 --list`", &|| {
        let output = tool("5 6 --list --threads 1").stdout(Stdio::null()).output().unwrap();
        let report = String::from_utf8(output.stderr).unwrap();
        let seconds = report.trim().strip_prefix("classes=35792568 seconds=").unwrap();
        seconds.parse::<f64>().unwrap() * 1e9 / 35_792_568.0
    });
}
