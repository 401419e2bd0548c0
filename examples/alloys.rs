//! A lesson: two sieves, one inside the other. It lists the orderings of two species on the fcc lattice whose smallest
//! cell has N atoms (Hart and Forcade, *Algorithm for generating derivative structures*, 2008). Given a folder, it
//! writes each there as a POSCAR file.
//!
//!     cargo run --release --example alloys -- 8 [FOLDER]

use std::path::{Path, PathBuf};

use multisieve::sets::{ColoringSet, List};
use multisieve::{Coloring, Colorings, Group, SieveExt, symmetries};

/// In halves of the cube's edge. The points whose coordinates have an even sum are the fcc lattice.
type Point = [i32; 3];

/// The edges of a cell, in Hermite normal form: a triangular matrix, of which each superlattice has just one.
type Cell = [Point; 3];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let atoms = std::env::args().nth(1).and_then(|atoms| atoms.parse().ok());
    let atoms = atoms.filter(|atoms| (1..=64).contains(atoms));
    let atoms = atoms.ok_or("usage: alloys ATOMS [FOLDER], with 1 to 64 atoms")?;
    let folder = std::env::args_os().nth(2).map(PathBuf::from);

    // The first sieve: two cells have one shape if a symmetry of the cube takes one to the other.
    let cube = cube_symmetries();
    let shapes = symmetries(List::new(cells(atoms))?)
        .with(|cell| hermite(cell.map(|[x, y, z]| [y, z, x])))
        .with(|cell| hermite(cell.map(|[x, y, z]| [y, x, z])))
        .with(|cell| hermite(cell.map(|[x, y, z]| [-x, y, z])));

    let mut count = 0;
    for cell in shapes.run().to_vec()? {
        let sites = Vec::from_iter(box_of([cell[0][0], cell[1][1], cell[2][2]]).filter(is_fcc));
        let permutation = |map: &dyn Fn(Point) -> Point| {
            let site_of = |point: Point| sites.partition_point(|&site| site < reduced(point, cell));
            Vec::from_iter(sites.iter().map(|&site| site_of(map(site))))
        };
        let shifts =
            [[0, 1, 1], [1, 0, 1], [1, 1, 0]].map(|by| permutation(&|at| added(at, by, 1)));
        let shifts = Group::new(sites.len(), shifts)?;
        let turns = cube.iter().filter(|turn| hermite(cell.map(turn)) == cell);
        let turns = Group::new(sites.len(), turns.map(|turn| permutation(turn)))?;

        // The second sieve. An ordering repeats in a smaller cell if a shift fixes it.
        let set = ColoringSet::new(sites.len(), 2)?;
        let shifted = Colorings::new(set.clone(), shifts.clone())?;
        for ordering in Colorings::new(set, shifts.join(turns)?)?.representatives()? {
            let ordering = ordering?;
            if shifted.class_size(&ordering)? == sites.len() as u64 {
                count += 1;
                if let Some(folder) = &folder {
                    write_poscar(&folder.join(format!("POSCAR-{count}")), cell, &sites, &ordering)?;
                }
            }
        }
    }
    println!("classes={count}");
    Ok(())
}

/// The 48 ways to permute the axes and to reverse some.
fn cube_symmetries() -> Vec<impl Fn(Point) -> Point> {
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    let turn = |order: [usize; 3], signs: Point| {
        move |at: Point| [0, 1, 2].map(|axis| (1 - 2 * signs[axis]) * at[order[axis]])
    };
    box_of([2; 3]).flat_map(|signs| orders.map(|order| turn(order, signs))).collect()
}

/// All the cells with so many atoms. Each atom takes a volume of 2.
fn cells(atoms: i32) -> impl Iterator<Item = Cell> {
    let diagonals = box_of([2 * atoms + 1; 3]).filter(move |[a, b, c]| a * b * c == 2 * atoms);
    diagonals
        .flat_map(|[a, b, c]| {
            box_of([a, a, b]).map(move |[d, e, f]| [[a, 0, 0], [d, b, 0], [e, f, c]])
        })
        .filter(|cell| cell.iter().all(is_fcc))
}

fn box_of([a, b, c]: Point) -> impl Iterator<Item = Point> {
    (0..a).flat_map(move |x| (0..b).flat_map(move |y| (0..c).map(move |z| [x, y, z])))
}

fn is_fcc(point: &Point) -> bool {
    point.iter().sum::<i32>() % 2 == 0
}

fn added(point: Point, edge: Point, times: i32) -> Point {
    [0, 1, 2].map(|axis| point[axis] + times * edge[axis])
}

/// The point that `point` repeats, within the box of the cell's diagonal.
fn reduced(point: Point, cell: Cell) -> Point {
    (0..3)
        .rev()
        .fold(point, |at, axis| added(at, cell[axis], -at[axis].div_euclid(cell[axis][axis])))
}

/// Other edges of the same superlattice, by Euclid's algorithm on each column.
fn hermite(mut edges: [Point; 3]) -> Cell {
    for axis in (0..3).rev() {
        for other in 0..axis {
            while edges[other][axis] != 0 {
                edges[axis] =
                    added(edges[axis], edges[other], -edges[axis][axis] / edges[other][axis]);
                edges.swap(axis, other);
            }
        }
        edges[axis] = added([0; 3], edges[axis], edges[axis][axis].signum());
        for later in axis + 1..3 {
            edges[later] =
                added(edges[later], edges[axis], -edges[later][axis].div_euclid(edges[axis][axis]));
        }
    }
    edges
}

/// As copper and gold, with a cube's edge of 3.8 Å. The atoms of each species stand together, as VASP asks.
fn write_poscar(
    path: &Path,
    cell: Cell,
    sites: &[Point],
    ordering: &Coloring,
) -> Result<(), String> {
    let line = |[x, y, z]: &Point| format!("{x} {y} {z}\n");
    let (mut names, mut counts, mut atoms) = (String::new(), String::new(), String::new());
    for (color, name) in ["Cu", "Au"].into_iter().enumerate() {
        let own = Vec::from_iter(sites.iter().zip(ordering).filter(|(_, own)| *own == color));
        if !own.is_empty() {
            names += &format!(" {name}");
            counts += &format!(" {}", own.len());
            atoms.extend(own.into_iter().map(|(site, _)| line(site)));
        }
    }
    let edges: String = cell.iter().map(line).collect();
    let text = format!("{ordering}\n1.9\n{edges}{names}\n{counts}\nCartesian\n{atoms}");
    let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    let written = folder.and_then(|()| std::fs::write(path, text));
    written.map_err(|error| format!("{}: {error}", path.display()))
}
