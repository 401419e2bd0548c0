//! A lesson: rules that prune the search. N queens on an N x N board, of which no two attack each
//! other, up to turning and mirroring the board.
//!
//!     cargo run --release --example queens -- 12

use multisieve::{Colorings, Group, SieveExt, sets::ColoringSet};

/// The rare thing is color 0.
const QUEEN: usize = 0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let n = std::env::args().nth(1).and_then(|n| n.parse().ok()).filter(|n| (1..=16).contains(n));
    let n: usize = n.ok_or("usage: queens N, with N from 1 to 16")?;

    let group = Group::reflections(&[n, n])?.join(Group::transpositions(&[n, n])?)?;
    let mut boards = Colorings::new(ColoringSet::new(n * n, 2)?, group)?;

    // A rule holds in every image too, so rows stand for columns, and these diagonals for all.
    for line in 0..n {
        let row = (0..n).map(|col| (line * n + col, QUEEN));
        let diagonal = (line..n).map(|col| ((col - line) * n + col, QUEEN));
        boards = boards.require(row, 1)?.require(diagonal, 0..=1)?;
    }

    if let Some(board) = boards.representatives()?.next() {
        let squares = Vec::from_iter(board?.iter().map(|color| ["Q", "."][color]));
        squares.chunks(n).for_each(|row| println!("{}", row.join(" ")));
    }
    println!("classes={}", boards.count()?);
    Ok(())
}
