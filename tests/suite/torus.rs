//! The torus, and the paper's theorems about it.

use multisieve::{Engine, FiniteSet, Matrix, MultiIndex, Sieve, SieveExt, Torus};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::engines::listed;
use crate::support::{refused, seeded};

/// The paper's (13).
fn xi(a: u64, n: usize) -> u64 {
    (a % 2) * (1 << (n - 1)) + a / 2
}

/// Each matrix that none of its shifts undercuts, as a number, with the size of its class.
fn by_definition(rows: usize, cols: usize) -> Vec<(u64, u64)> {
    let row = (1 << cols) - 1;
    let class_of = |x: u64| {
        let (mut shifted, mut fixing) = (x, 0);
        for step in 1..=rows * cols {
            shifted = (0..rows).map(|r| xi(shifted >> (r * cols) & row, cols) << (r * cols)).sum();
            if step % cols == 0 {
                shifted = shifted >> cols | (shifted & row) << ((rows - 1) * cols);
            }
            fixing += u64::from(shifted.checked_sub(x)? == 0);
        }
        Some((x, (rows * cols) as u64 / fixing))
    };
    (0..1 << (rows * cols)).filter_map(class_of).collect()
}

#[test]
fn both_engines_list_what_the_definition_does_up_to_20_cells() {
    for (rows, cols) in (1..=20).flat_map(|rows| (1..=20 / rows).map(move |cols| (rows, cols))) {
        let (torus, expected) = (Torus::new(rows, cols).unwrap(), by_definition(rows, cols));
        for (engine, threads) in [
            (Engine::Bitmap, 1),
            (Engine::Segmented, 1),
            (Engine::Segmented, 2),
            (Engine::Segmented, 3),
            (Engine::Auto, 8),
        ] {
            let classes = listed(torus.run().engine(engine).threads(threads)).unwrap();
            let numbers = classes.iter().map(|(matrix, size)| (matrix.cells().number(2), *size));
            assert!(
                numbers.eq(expected.iter().copied()),
                "{rows}x{cols} on {engine:?} with {threads} threads"
            );
        }
    }
}

/// The number of columns, and the codes of the rows.
fn codes() -> impl Strategy<Value = (usize, Vec<u64>)> {
    (1..=64usize).prop_flat_map(|cols| (Just(cols), vec(0..=u64::MAX >> (64 - cols), 1..14)))
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn theorem_1_row_codes_are_a_bijection_that_keeps_order((cols, codes) in codes()) {
        let matrix = Matrix::from_row_codes(codes.clone(), cols)?;
        prop_assert_eq!(matrix.row_codes(), Some(codes.clone()));
        let binary: Vec<String> = codes.iter().map(|code| format!("{code:0cols$b}")).collect();
        prop_assert_eq!(matrix.to_string(), binary.join("/"));
        let (index, torus) = (MultiIndex::new(vec![0..=u64::MAX >> (64 - cols); codes.len()])?, Torus::new(codes.len(), cols)?);
        prop_assert_eq!(torus.set().size(), index.size());
        prop_assert_eq!(torus.set().wide_unrank(&index.wide_rank(&codes).unwrap()), Some(matrix));
    }

    #[test]
    fn theorem_2_the_shifts_move_the_last_row_and_column_first((cols, codes) in codes()) {
        let (rows, a) = (codes.len(), Matrix::from_row_codes(codes.clone(), cols)?);
        let b = Matrix::from_row_codes([&codes[rows - 1..], &codes[..rows - 1]].concat(), cols)?;
        let c = Matrix::from_row_codes(codes.iter().map(|&code| xi(code, cols)), cols)?;
        for (row, col) in (0..rows).flat_map(|row| (0..cols).map(move |col| (row, col))) {
            prop_assert_eq!([b.get((row + 1) % rows, col), c.get(row, (col + 1) % cols)], [a.get(row, col); 2]);
        }
        let torus = Torus::new(rows, cols)?;
        prop_assert_eq!([torus.next(0, &a, &a), torus.next(1, &a, &a)], [Some(b.clone()), Some(c.clone())]);
        prop_assert_eq!([a.shift_rows(), a.shift_cols()], [b, c]);
    }

    #[test]
    fn proposition_2_the_shifts_come_round((cols, codes) in codes()) {
        let matrix = Matrix::from_row_codes(codes.clone(), cols)?;
        prop_assert_eq!(&codes.iter().fold(matrix.clone(), |x, _| x.shift_rows()), &matrix);
        prop_assert_eq!(&(0..cols).fold(matrix.clone(), |x, _| x.shift_cols()), &matrix);
    }
}

#[test]
fn a_zero_side_leaves_the_empty_matrix() {
    for (rows, cols) in [(0, 0), (0, 5), (usize::MAX, 0)] {
        let torus =
            Torus::new(rows, cols).unwrap().with_reflections().unwrap().with_color_swaps().unwrap();
        for engine in [Engine::Bitmap, Engine::Segmented] {
            assert_eq!(listed(torus.run().engine(engine)), Ok(vec![("".parse().unwrap(), 1)]));
        }
        assert_eq!(torus.colorings().burnside_count(), Ok(1u8.into()));
        assert_eq!(Torus::burnside_count(rows, cols, 2), Ok(1u8.into()));
    }
}

#[test]
fn the_first_few_of_a_huge_torus_come_at_once() {
    for side in [12, 64] {
        let torus = Torus::new(side, side).unwrap();
        let first: Vec<Matrix> =
            torus.representatives().unwrap().take(1000).map(Result::unwrap).collect();
        // So few cells are set that only the least position of a pattern, against the last column, counts.
        let odd = (0..1000).map(|n| if n == 0 { 0 } else { 2 * n - 1 });
        assert!(side == 12 || first.iter().map(|matrix| matrix.cells().number(2)).eq(odd));
        assert!(first.is_sorted_by(|a, b| a < b));
        assert_eq!(
            torus.colorings().canonical_with_symmetry(first[999].cells()).unwrap().0,
            *first[999].cells()
        );
    }
}

#[test]
fn bad_shapes_are_named() {
    refused(Torus::new(513, 64), &["[513, 64]", "32768"]);
    refused(Torus::new(usize::MAX, usize::MAX), &["32768"]);
    refused(Torus::new(2, 3).unwrap().with_transposition(), &["equal sides", "[2, 3]"]);
    refused(Torus::burnside_count(usize::MAX, 2, 2), &["bits"]);
    refused(Matrix::from_row_codes([1, 8], 3), &["row 1 is 8", "2^3"]);
    refused(Matrix::new("0 1 0".parse().unwrap(), 2), &["columns is 2"]);
    refused(Matrix::new("0 1 0".parse().unwrap(), 0), &["columns is 0"]);
}

#[test]
fn the_formula_serves_past_the_limit_on_cells() {
    // Fermat: on a ring of prime length, all classes but the two constant ones are full.
    let ring = (multisieve::BigUint::from(2u8).pow(10_007) - 2u8) / 10_007u32 + 2u8;
    assert_eq!(Torus::burnside_count(1, 10_007, 2), Ok(ring));
}
