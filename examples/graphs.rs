//! A lesson: a group that is too large to list. A graph colors each pair of vertices 0 for an edge or
//! 1 for none, and relabeling the vertices permutes the pairs.
//!
//!     cargo run --release --example graphs -- 10

use multisieve::{Colorings, Group, SieveExt, sets::ColoringSet};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let n = std::env::args().nth(1).and_then(|n| n.parse().ok()).filter(|&n| n <= 11);
    let n: usize = n.ok_or("usage: graphs N, with N from 0 to 11")?;

    let relabelings = Group::symmetric(n)?.on_subsets(2)?;
    let graphs = Colorings::new(ColoringSet::new(relabelings.sites(), 2)?, relabelings)?;
    println!("classes={}", graphs.count()?);
    Ok(())
}
