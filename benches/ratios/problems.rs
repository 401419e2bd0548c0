//! The groups and problems that several benchmarks share.

use multisieve::sets::ColoringSet;
use multisieve::{Colorings, Group, Result};

/// The shifts, reflections and transpositions of a periodic lattice.
pub fn lattice(sides: &[usize]) -> Result<Group> {
    Group::torus(sides)?.join(Group::reflections(sides)?)?.join(Group::transpositions(sides)?)
}

pub fn triangular(side: usize) -> Result<Group> {
    let points = (0..side * side).map(|site| (site / side, site % side));
    Group::from_moves(
        points,
        &[&|&(a, b)| ((a + 1) % side, b), &|&(a, b)| ((a + side - b) % side, a), &|&(a, b)| (b, a)],
    )
}

/// The points of a cube of twice this side that `belongs` accepts, under their shifts and the cube's symmetries.
fn cell(side: usize, belongs: fn([usize; 3]) -> bool, shift: [usize; 3]) -> Result<Group> {
    let n = 2 * side;
    let points = (0..n * n * n)
        .map(|site| [site / n / n, site / n % n, site % n])
        .filter(|&point| belongs(point));
    let shifted = |point: &[usize; 3]| [0, 1, 2].map(|axis| (point[axis] + shift[axis]) % n);
    Group::from_moves(
        points,
        &[&shifted, &|&[a, b, c]| [b, c, a], &|&[a, b, c]| [b, a, c], &|&[a, b, c]| {
            [(n - a) % n, b, c]
        }],
    )
}

pub fn fcc(side: usize) -> Result<Group> {
    cell(side, |[a, b, c]| (a + b + c) % 2 == 0, [1, 1, 0])
}

pub fn bcc(side: usize) -> Result<Group> {
    cell(side, |[a, b, c]| a % 2 == b % 2 && b % 2 == c % 2, [1; 3])
}

pub fn cards() -> Result<Group> {
    Group::trivial(13)?.product(Group::symmetric(4)?)
}

pub fn free(group: Group, colors: usize) -> Result<Colorings> {
    Colorings::new(ColoringSet::new(group.sites(), colors)?, group)
}

pub fn with_content(group: Group, content: &[usize]) -> Result<Colorings> {
    let set = ColoringSet::new(group.sites(), content.len())?;
    Colorings::new(set.with_content(content.iter().copied())?, group)
}

pub fn graphs(vertices: usize) -> Result<Colorings> {
    free(Group::symmetric(vertices)?.on_subsets(2)?, 2)
}

pub fn matrices(rows: usize, cols: usize) -> Result<Colorings> {
    free(Group::symmetric(rows)?.product(Group::symmetric(cols)?)?, 2)
}

/// Boolean functions, up to negating and permuting the inputs and negating the output.
pub fn npn(inputs: usize) -> Result<Colorings> {
    free(lattice(&vec![2; inputs])?.join(Group::color_swaps(1 << inputs, 2)?)?, 2)
}
