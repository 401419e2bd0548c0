//! Sieves from closures over integers, arrays, `Vec`s and permutations, with groups of 8 to 8,000 elements.

use std::hint::black_box;

use multisieve::sets::{Permutations, Subsets};
use multisieve::{
    FiniteSet, MultiIndex, Result, Sieve, SieveExt, crossing_out, one_way, symmetries,
};

/// It runs on so many threads, and gives the number of classes and of elements.
pub type Job = fn(usize) -> Result<(u64, u64)>;

fn visit(sieve: impl Sieve + Sync, threads: usize) -> Result<(u64, u64)> {
    let classes = sieve.run().threads(threads).fold(0, |count, x| {
        black_box(x);
        count + 1
    })?;
    Ok((classes, sieve.set().size().try_into().unwrap_or(0)))
}

/// The two shifts of a torus of 5 rows. As in the plain sieve, the compiler does not know the sides.
pub fn shifts(cols: u32) -> (impl Fn(&u64) -> u64, impl Fn(&u64) -> u64) {
    let (rows, cols) = black_box((5, cols));
    let (last_column, last_row) =
        ((0..rows).map(|row| 1 << (row * cols)).sum::<u64>(), (1 << cols) - 1);
    let (across, down) = (cols - 1, rows * cols - cols);
    (
        move |x: &u64| (x & !last_column) >> 1 | (x & last_column) << across,
        move |x: &u64| x >> cols | (x & last_row) << down,
    )
}

fn torus(cols: u32, is_layered: bool, threads: usize) -> Result<(u64, u64)> {
    let (right, down) = shifts(cols);
    let sieve = symmetries(0..1u64 << (5 * cols)).with(right).with(down);
    visit(if is_layered { sieve.layered() } else { sieve }, threads)
}

fn sorted<const N: usize>(mut points: [usize; N]) -> [usize; N] {
    points.sort_unstable();
    points
}

pub const JOBS: [(&str, u64, Job); 19] = [
    ("5x5 torus as u64", 1_342_208, |threads| torus(5, false, threads)),
    ("5x5 torus as u64, layered", 1_342_208, |threads| torus(5, true, threads)),
    ("bracelets of 26 as u64", 1_296_858, |threads| {
        let rings = symmetries(0..1u64 << 26).with(|x| x >> 1 | (x & 1) << 25);
        visit(rings.with(|x| x.reverse_bits() >> 38), threads)
    }),
    ("necklaces of 24 as u32", 699_252, |threads| {
        visit(symmetries(0..1u32 << 24).with(|x| x >> 1 | (x & 1) << 23), threads)
    }),
    ("4x6 matrices as u32, 17280 symmetries", 3250, |threads| {
        let rows = symmetries(0..1u32 << 24).with(|x| x >> 6 | (x & 63) << 18);
        let rows = rows.with(|x| x & !0xfff | x >> 6 & 63 | (x & 63) << 6);
        let both = rows.with(|x| (x & 0xfb_efbe) >> 1 | (x & 0x04_1041) << 5);
        visit(both.with(|x| x & !0x0c_30c3 | x >> 1 & 0x04_1041 | (x & 0x04_1041) << 1), threads)
    }),
    ("4x4 boards of 3 colors as arrays", 5_398_083, |threads| {
        let boards = symmetries(MultiIndex::new(vec![0..=2u8; 16])?.into_arrays::<16>()?);
        let turned = boards.with(|x| std::array::from_fn(|at| x[(3 - at % 4) * 4 + at / 4]));
        visit(turned.with(|x| std::array::from_fn(|at| x[at ^ 3])), threads)
    }),
    ("necklaces of 22 as arrays", 190_746, |threads| {
        let words = MultiIndex::new(vec![0..=1u8; 22])?.into_arrays::<22>()?;
        visit(symmetries(words).with_in_place(|x| x.rotate_left(1)), threads)
    }),
    ("bracelets of 14 in 3 colors as Vecs, in place", 173_088, |threads| {
        let rings =
            symmetries(MultiIndex::new(vec![0..=2u8; 14])?).with_in_place(|x| x.rotate_left(1));
        visit(rings.with_in_place(|x| x.reverse()), threads)
    }),
    ("bracelets of 14 in 3 colors as new Vecs", 173_088, |threads| {
        let rings =
            symmetries(MultiIndex::new(vec![0..=2u32; 14])?).with(|x| [&x[1..], &x[..1]].concat());
        visit(rings.with(|x| x.iter().rev().copied().collect()), threads)
    }),
    ("permutation matrices of 10 as arrays", 36_336, |threads| {
        let matrices = symmetries(Permutations::new(10)?.into_arrays::<10>()?);
        let rows = matrices.with(|x| std::array::from_fn(|at| x[(at + 1) % 10]));
        visit(rows.with(|x| x.map(|column| if column == 9 { 0 } else { column + 1 })), threads)
    }),
    ("permutation matrices of 10 as Vecs", 36_336, |threads| {
        let rows = symmetries(Permutations::new(10)?).with(|x| [&x[9..], &x[..9]].concat());
        visit(
            rows.with(|x| {
                x.iter().map(|&column| if column == 9 { 0 } else { column + 1 }).collect()
            }),
            threads,
        )
    }),
    ("6 beats of 40 as arrays", 48_564, |threads| {
        let rhythms = symmetries(Subsets::new(40, 6)?.into_arrays::<6>()?);
        let turned = rhythms.with(|x| sorted(x.map(|beat| (beat + 1) % 40)));
        visit(turned.with(|x| std::array::from_fn(|at| 39 - x[5 - at])), threads)
    }),
    ("doubling modulo 3 * 5 * 7 * 11 * 13 * 17 * 19", 21_606, |threads| {
        visit(symmetries(0..4_849_845u32).with(|x| 2 * x % 4_849_845), threads)
    }),
    ("partial moves: sliding ones", 23, |threads| {
        let slide = |x: &u32, place: &u32| {
            ((x >> place ^ x >> (place + 1)) & 1 == 1).then(|| x ^ 3 << place)
        };
        visit(symmetries(0..1u32 << 22).with_each_partial(0..21, slide), threads)
    }),
    ("partial moves: small classes", 1 << 20, |threads| {
        let up = symmetries(0..1u32 << 24).with_partial(|x| (x % 16 < 15).then(|| x + 1));
        visit(up.with_partial(|x| (x % 16 > 0).then(|| x - 1)), threads)
    }),
    ("one-way moves: digit sums", 9, |threads| {
        visit(one_way(1..10_000_000u32).with(|n| n / 10 + n % 10), threads)
    }),
    ("crossing out: two multiples", 3_333_333, |threads| {
        visit(crossing_out(1..10_000_000u32).with(|x| 2 * x).with(|x| 3 * x), threads)
    }),
    ("graphs on 7 vertices as u32", 1044, |threads| {
        let pairs = Vec::from_iter((0..7).flat_map(|a| (a + 1..7).map(move |b| (a, b))));
        let bit = |a: usize, b: usize| {
            1u32 << pairs.iter().take_while(|&&pair| pair != (a.min(b), a.max(b))).count()
        };
        let tables = [[1, 0, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, 6, 0]].map(|to: [usize; 7]| {
            let image = |bits: usize| {
                (0..21)
                    .filter(|edge| bits >> edge & 1 == 1)
                    .map(|edge| bit(to[pairs[edge].0], to[pairs[edge].1]))
                    .sum()
            };
            [0, 7, 14].map(|shift| std::array::from_fn::<u32, 128, _>(|bits| image(bits << shift)))
        });
        let relabel = |x: &u32, table: &[[u32; 128]; 3]| {
            (0..3).map(|at| table[at][*x as usize >> (7 * at) & 127]).sum()
        };
        visit(symmetries(0..1u32 << 21).with_each(tables, relabel), threads)
    }),
    ("3x5 matrices of 3 colors as arrays, 4320 symmetries", 5099, |threads| {
        let matrices = symmetries(MultiIndex::new(vec![0..=2u8; 15])?.into_arrays::<15>()?);
        let rows = matrices.with(|x| std::array::from_fn(|at| x[(at + 5) % 15]));
        let rows =
            rows.with(|x| std::array::from_fn(|at| x[if at < 10 { (at + 5) % 10 } else { at }]));
        let both = rows.with(|x| std::array::from_fn(|at| x[at / 5 * 5 + (at + 1) % 5]));
        let both = both.with(|x| {
            std::array::from_fn(|at| x[if at % 5 < 2 { at / 5 * 5 + 1 - at % 5 } else { at }])
        });
        visit(
            both.with(|x| x.map(|color| 2 - color))
                .with(|x| x.map(|color| if color == 2 { 0 } else { color + 1 })),
            threads,
        )
    }),
];
