//! A lesson: constraints that prune the walk. N queens on an N x N board, of which no two attack each
//! other, up to turning and mirroring the board.
//!
//!     cargo run --release --example queens -- 12

use multisieve::{Colorings, Group, SieveExt, sets::ColoringSet};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let n = std::env::args().nth(1).and_then(|n| n.parse().ok()).filter(|n| (1..=16).contains(n));
    let n: usize = n.ok_or("usage: queens N, with N from 1 to 16")?;

    // The set knows the content. Color 1 is a queen.
    let boards = ColoringSet::new(n * n, 2)?.with_content([n * n - n, n])?;
    let mut boards = Colorings::new(
        boards,
        Group::reflections(&[n, n])?.join(Group::transpositions(&[n, n])?)?,
    )?;

    // The walk knows the patterns, and never enters a board that has one. The images of a pattern are
    // forbidden too, so rows stand for columns, and one diagonal for the other.
    for square in 0..n * n {
        let (row, col) = (square / n, square % n);
        let in_row = (1..n - col).map(|step| square + step);
        let on_diagonal = (1..n - row.max(col)).map(|step| square + step * (n + 1));
        for attacked in in_row.chain(on_diagonal) {
            boards = boards.forbid([(square, 1), (attacked, 1)])?;
        }
    }

    if let Some(board) = boards.representatives()?.next() {
        let squares = Vec::from_iter(board?.iter().map(|color| [".", "Q"][color]));
        squares.chunks(n).for_each(|row| println!("{}", row.join(" ")));
    }
    println!("classes={}", boards.count()?);
    Ok(())
}
