//! The tuned kernels, on one thread.

use std::hint::black_box;
use std::time::Instant;

use multisieve::sets::{ColoringSet, Permutations};
use multisieve::{
    Colorings, FiniteSet, Group, Matrix, Permutation, Result, Sieve, SieveExt, Torus,
};

use crate::measure::{compare, least, report, timed};
use crate::peers::{floor, plain_sieve};

/// A count and a checksum.
pub type Total = (u64, u64);

pub const FIVE_BY_FIVE: Total = (1_342_208, 3_318_318_999_296);
pub const FIVE_BY_SIX: Total = (35_792_568, 2_330_956_869_574_183);
pub const SIX_BY_SIX: Total = (1_908_897_152, 6_840_649_331_290_938_991);

#[inline(always)]
pub fn add((count, sum): Total, number: u64) -> Total {
    (count + 1, sum.wrapping_add(number))
}

/// As in the `torus` example, the compiler does not know the base.
pub fn visit(torus: Result<Torus>) -> Result<Total> {
    let torus = torus?;
    let base = torus.colorings().set().colors() as u64;
    torus.run().threads(1).fold((0, 0), move |total, x: Matrix| add(total, x.cells().number(base)))
}

pub fn plain(sides: [&str; 2], expected: Total) -> f64 {
    let (count, checksum, seconds) = plain_sieve(&sides);
    assert_eq!((count, checksum), expected);
    seconds
}

fn six_by_six() -> f64 {
    timed(SIX_BY_SIX, || visit(Torus::new(6, 6)))
}

/// The nanoseconds a class of visiting a torus, whose count Burnside's lemma confirms.
fn per_class(torus: impl Fn() -> Result<Torus>) -> f64 {
    let count = u64::try_from(torus().unwrap().colorings().burnside_count().unwrap()).unwrap();
    timed(count, || Ok(black_box(visit(torus())?).0)) * 1e9 / count as f64
}

pub fn torus() {
    let [ours, theirs] = least(
        15,
        [&|| timed(FIVE_BY_FIVE, || visit(Torus::new(5, 5))), &|| plain(["5", "5"], FIVE_BY_FIVE)],
    );
    compare("5x5, plain sieve", "s", ours, theirs);
    let [ours, theirs] = least(
        3,
        [&|| timed(FIVE_BY_SIX, || visit(Torus::new(5, 6))), &|| plain(["5", "6"], FIVE_BY_SIX)],
    );
    compare("5x6, plain sieve", "s", ours, theirs);

    let [binary, floor, colored, marked, holes] = least(
        5,
        [
            &|| six_by_six() * 1e9 / SIX_BY_SIX.0 as f64,
            &floor,
            &|| per_class(|| Torus::with_colors(3, 4, 5)),
            &|| per_class(|| Torus::new(16, 16)?.with_content([252, 4])),
            &|| per_class(|| Torus::new(16, 16)?.with_content([4, 252])),
        ],
    );
    compare("6x6, the output floor", "ns an item", binary, floor);
    compare("3x4 with 5 colors, 6x6", "ns a class", colored, binary);
    compare("16x16 with 4 ones, 6x6", "ns a class", marked, binary);
    compare("16x16 with 4 zeros, 6x6", "ns a class", holes, binary);
    for (rows, cols, rounds) in [(5, 5, 15), (5, 6, 5), (5, 7, 3), (6, 6, 3), (6, 7, 1)] {
        let [time] = least(rounds, [&|| per_class(|| Torus::new(rows, cols))]);
        println!("  {rows}x{cols}: {time:.3} ns a class");
    }
}

pub fn output() {
    let base = black_box(2);
    let with_sizes = || {
        let add = move |(total, matrices), class: multisieve::Class<Matrix>| {
            (add(total, class.representative.cells().number(base)), matrices + class.size)
        };
        Torus::new(6, 6)?.run().threads(1).with_sizes().fold(((0, 0), 0), add)
    };
    let for_loop = || {
        let (torus, mut total) = (Torus::new(6, 6)?, (0, 0));
        for matrix in torus.run().threads(1).iter()? {
            total = add(total, matrix?.cells().number(base));
        }
        Ok(total)
    };
    let [fold, sizes, for_loop] = least(
        5,
        [&six_by_six, &|| timed((SIX_BY_SIX, 1 << 36), with_sizes), &|| {
            timed(SIX_BY_SIX, for_loop)
        }],
    );
    compare("6x6 with class sizes, without", "s", sizes, fold);
    compare("6x6 by a for loop, by the fold", "s", for_loop, fold);

    let collect = |name: &str, count: usize, torus: &dyn Fn() -> Result<Torus>| {
        let [time] = least(7, [&|| timed(count, || Ok(torus()?.run().threads(1).to_vec()?.len()))]);
        let words = || {
            let (torus, mut words) = (torus()?, Vec::new());
            let base = torus.colorings().set().colors() as u64;
            torus.run().threads(1).fold((), |(), x| words.push(x.cells().number(base)))?;
            Ok(black_box(words).len())
        };
        let [as_words] = least(7, [&|| timed(count, words)]);
        println!("  collecting {name}: {time:.4} s as matrices, {as_words:.4} s as words");
    };
    collect("5x5", 1_342_208, &|| Torus::new(5, 5));
    collect("5x6 with 15 ones", 5_170_604, &|| Torus::new(5, 6)?.with_content([15, 15]));
    collect("5x5 with the square's symmetries", 172_112, &|| {
        Torus::new(5, 5)?.with_reflections()?.with_transposition()
    });
    collect("4x4 with 3 colors", 2_691_711, &|| Torus::with_colors(4, 4, 3));
}

/// A thousand different cyclic groups on 12 sites, every second one with a content.
pub fn small_problems() {
    let permutations = Permutations::new(12).unwrap();
    let problem = |number: u64| {
        let generator = Permutation::new(permutations.unrank(number * 478_999).unwrap())?;
        let set = ColoringSet::new(12, 2)?;
        let set = if number.is_multiple_of(2) { set } else { set.with_content([6, 6])? };
        Colorings::new(set, Group::new(12, [generator])?)
    };
    let expected: Vec<usize> = (1..=1000)
        .map(|number| problem(number).unwrap().burnside_count().unwrap().try_into().unwrap())
        .collect();
    let all = || {
        let began = Instant::now();
        for (number, &expected) in (1..).zip(&expected) {
            assert_eq!(problem(number).unwrap().run().to_vec().unwrap().len(), expected);
        }
        began.elapsed().as_secs_f64() * 1e3
    };
    report("a 12-site problem, built and listed", "µs", least(9, [&all])[0]);
}
