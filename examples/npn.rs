//! A lesson: one problem in two ways. Boolean functions of N inputs, up to negating inputs, permuting
//! inputs and negating the output. Families of moves and a layered walk need no theory, but for N = 5
//! they take minutes and 512 MiB. As colorings under a group, it takes a fraction of a second.
//!
//!     cargo run --release --example npn -- 5
//!     cargo run --release --example npn -- 5 moves

use multisieve::{Colorings, Group, SieveExt, sets::ColoringSet, symmetries};

/// A function is its truth table. These are the rows in which each input is 0.
const LOW: [u32; 5] = [0x5555_5555, 0x3333_3333, 0x0f0f_0f0f, 0x00ff_00ff, 0x0000_ffff];

/// Exchanges the rows in `mask` with those `distance` above them.
fn exchange(table: u32, mask: u32, distance: u32) -> u32 {
    let differing = (table >> distance ^ table) & mask;
    table ^ differing ^ differing << distance
}

fn swap_with_next(table: u32, input: usize) -> u32 {
    exchange(table, !LOW[input] & LOW[input + 1], 1 << input)
}

fn by_moves(n: usize) -> multisieve::Result<u64> {
    let always_true = u32::MAX >> (32 - (1 << n));

    let functions = symmetries(0..=always_true)
        .with_each(1..n, |&table, &last| (0..last).fold(table, swap_with_next))
        .with_each(0..n, |&table, &input| exchange(table, LOW[input], 1 << input))
        .with(|table| table ^ always_true)
        // Every permutation is some rotations of the first 2 inputs, then of the first 3, and so on.
        // So one pass of each generator is enough, although they do not commute.
        .layered();

    functions.count()
}

/// A function colors the rows of its truth table, and a change of the inputs permutes the rows.
fn by_group(n: usize) -> multisieve::Result<u64> {
    let rows = 1 << n;
    let negate_one = |&row: &usize| (row ^ 1) % rows;
    let rotate = |&row: &usize| 2 * row % rows + 2 * row / rows;
    let swap_two = |&row: &usize| if n > 1 && matches!(row % 4, 1 | 2) { row ^ 3 } else { row };
    let inputs = Group::from_moves(0..rows, &[&negate_one, &rotate, &swap_two])?;
    Colorings::new(ColoringSet::new(rows, 2)?, inputs.join(Group::color_swaps(rows, 2)?)?)?.count()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let n = std::env::args().nth(1).and_then(|n| n.parse().ok()).filter(|&n| n <= 5);
    let n: usize = n.ok_or("usage: npn N [moves], with N from 0 to 5")?;

    if n < 5 || std::env::args().nth(2).is_some_and(|way| way == "moves") {
        println!("by moves: {}", by_moves(n)?);
    }
    println!("classes={}", by_group(n)?);
    Ok(())
}
