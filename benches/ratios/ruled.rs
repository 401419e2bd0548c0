//! Problems with local rules. Color 0 is the rare thing.

use multisieve::sets::{ColoringSet, Subsets, Total};
use multisieve::{Colorings, FiniteSet, Group, Permutation, Result, Symmetry};

fn free(group: Group, colors: usize) -> Result<Colorings> {
    Colorings::new(ColoringSet::new(group.sites(), colors)?, group)
}

fn pair(vertices: usize, a: usize, b: usize) -> usize {
    let (a, b) = (a.min(b), a.max(b));
    a * (2 * vertices - a - 1) / 2 + b - a - 1
}

fn on_pairs(vertices: usize) -> Result<Group> {
    Group::symmetric(vertices)?.on_subsets(2)
}

pub fn degrees(vertices: usize, degree: impl Into<Total>) -> Result<Colorings> {
    free(on_pairs(vertices)?, 2)?.require((0..vertices - 1).map(|site| (site, 0)), degree)
}

/// Graphs with no cycle of up to `longest` edges.
pub fn no_cycles(vertices: usize, longest: usize) -> Result<Colorings> {
    (3..=longest).try_fold(free(on_pairs(vertices)?, 2)?, |graphs, length| {
        graphs.forbid((0..length).map(|at| (pair(vertices, at, (at + 1) % length), 0)))
    })
}

pub fn edges(vertices: usize, edges: usize) -> Result<Colorings> {
    let sites = vertices * (vertices - 1) / 2;
    Colorings::new(
        ColoringSet::new(sites, 2)?.with_content([edges, sites - edges])?,
        on_pairs(vertices)?,
    )
}

/// The state names the component of each vertex. When the row of a vertex ends, a later one must be in its component.
pub fn trees(vertices: usize) -> Result<Colorings> {
    let pairs = Vec::from_iter(Subsets::new(vertices, 2)?.into_arrays::<2>()?.elements());
    let apart: [u8; 32] = std::array::from_fn(|vertex| vertex as u8);
    Ok(edges(vertices, vertices - 1)?.with_prefix_state(apart, move |component, colors| {
        let [a, b] = pairs[colors.len() - 1];
        let (ours, theirs) = (component[a], component[b]);
        if colors[colors.len() - 1] == 0 {
            *component = component.map(|own| if own == theirs { ours } else { own });
            return ours != theirs;
        }
        b + 1 < vertices || component[a + 1..vertices].contains(&ours)
    }))
}

pub fn margins(side: usize, ones: i64) -> Result<Colorings> {
    free(Group::symmetric(side)?.product(Group::symmetric(side)?)?, 2)?
        .require((0..side).map(|col| (col, 0)), ones)?
        .require((0..side).map(|row| (row * side, 0)), ones)
}

/// The group that renames `points` points, as `rename` does it to a whole coloring.
fn renamings(
    points: usize,
    [sites, colors]: [usize; 2],
    rename: impl Fn(&[usize], &[usize]) -> Vec<usize>,
) -> Result<Group> {
    let swap = Vec::from_iter([1, 0].into_iter().chain(2..points));
    let cycle = Vec::from_iter((1..points).chain([0]));
    let learned =
        |names: &[usize]| Symmetry::from_fn(sites, colors, |coloring| rename(names, coloring));
    Group::new(sites, [learned(&swap)?, learned(&cycle)?])
}

pub fn tournaments(players: usize) -> Result<Colorings> {
    let games = Vec::from_iter(Subsets::new(players, 2)?.into_arrays::<2>()?.elements());
    let rename = |names: &[usize], results: &[usize]| {
        let result = |&[a, b]: &[usize; 2]| {
            results[pair(players, names[a], names[b])] ^ usize::from(names[a] > names[b])
        };
        games.iter().map(result).collect()
    };
    free(renamings(players, [games.len(), 2], rename)?, 2)
}

/// Color 0 on a pair says that its first point lies below its second.
pub fn posets(points: usize) -> Result<Colorings> {
    let pairs = (0..points).flat_map(|a| (0..points).map(move |b| [a, b])).filter(|[a, b]| a != b);
    let swap = |pair: &[usize; 2]| pair.map(|point| if point < 2 { 1 - point } else { point });
    let group = Group::from_moves(pairs, &[&swap, &|pair| pair.map(|point| (point + 1) % points)])?;
    free(group, 2)?.forbid([(0, 0), (points - 1, 0)])?.forbid([(0, 0), (points, 0), (1, 1)])
}

pub fn maps(points: usize) -> Result<Colorings> {
    let rename = |names: &[usize], map: &[usize]| {
        let mut image = vec![0; points];
        (0..points).for_each(|point| image[names[point]] = names[map[point]]);
        image
    };
    free(renamings(points, [points; 2], rename)?, points)
}

pub fn latin_squares(side: usize) -> Result<Colorings> {
    let group = Group::symmetric(side)?
        .product(Group::symmetric(side)?)?
        .join(Group::color_swaps(side * side, side)?)?;
    free(group, side)?
        .require((0..side).map(|col| (col, 0)), 1)?
        .require((0..side).map(|row| (row * side, 0)), 1)
}

pub fn triple_systems(points: usize) -> Result<Colorings> {
    free(Group::symmetric(points)?.on_subsets(3)?, 2)?
        .require((0..points - 2).map(|triple| (triple, 0)), 1)
}

/// Each product is checked as soon as the four entries that it needs are there.
pub fn semigroups(order: usize) -> Result<Colorings> {
    let rename = |names: &[usize], table: &[usize]| {
        let mut image = vec![0; table.len()];
        (0..table.len()).for_each(|cell| {
            image[names[cell / order] * order + names[cell % order]] = names[table[cell]]
        });
        image
    };
    Ok(free(renamings(order, [order * order, order], rename)?, order)?.with_prefix_test(
        move |table| {
            let times =
                |a: usize, b: usize| table.get(a * order + b).map(|&product| usize::from(product));
            let differs = |a, b, c| Some(times(times(a, b)?, c)? != times(a, times(b, c)?)?);
            let (row, col) = ((table.len() - 1) / order, (table.len() - 1) % order);
            let is_broken = |x, y| {
                differs(row, x, y) == Some(true)
                    || differs(x, y, col) == Some(true)
                    || differs(x, row, col) == Some(true)
            };
            !(0..order).any(|x| (0..order).any(|y| is_broken(x, y)))
        },
    ))
}

/// The bonds of a torus under its shifts: for each vertex in turn, the one to its right and the one below it.
fn bonds(side: usize) -> Result<Colorings> {
    free(Group::torus(&[side, side])?.product(Group::trivial(2)?)?, 2)
}

/// Color 1 is an arrow that leaves the vertex to which the bond belongs.
pub fn ice(side: usize) -> Result<Colorings> {
    bonds(side)?.require([(0, 0), (1, 0), (2 * (side - 1), 1), (2 * side * (side - 1) + 1, 1)], 2)
}

pub fn dimers(side: usize) -> Result<Colorings> {
    bonds(side)?.require([(0, 0), (1, 0), (2 * (side - 1), 0), (2 * side * (side - 1) + 1, 0)], 1)
}

/// Fermions of two spins on a ring, `each` of either, and never two on a site.
pub fn two_copies(sites: usize, each: usize) -> Result<Colorings> {
    let content = [sites - each, each];
    let set = ColoringSet::new(2 * sites, 2)?
        .with_content_on(0..sites, content)?
        .with_content_on(sites..2 * sites, content)?;
    let shift =
        Permutation::new((0..2 * sites).map(|site| site / sites * sites + (site + 1) % sites))?;
    Colorings::new(set, Group::new(2 * sites, [shift])?)?
        .require([(0, 1), (sites, 1)], 0..=1)?
        .with_fermions()
}
