//! A lesson: a Hamiltonian by look-ups. The lowest energy of the sum of S_i . S_j over the bonds of the
//! half-filled spin-1/2 torus, at the momentum (KR / ROWS, KC / COLS).
//!
//!     cargo run --release --example heisenberg -- 4 4 0 0

use multisieve::{Basis, Coloring, Colorings, Group, Phase, sets::ColoringSet};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// A complex number.
type Entry = [f64; 2];

/// One column of the matrix: the rows that are not zero, with their entries.
fn column(
    basis: &Basis<'_>,
    number: usize,
    bonds: &[(usize, usize)],
) -> Outcome<Vec<(usize, Entry)>> {
    let (state, size) = basis
        .table()
        .representative(number)
        .zip(basis.table().class_size(number))
        .ok_or("no such state")?;
    // S_i . S_j is half of the exchange of the two spins, less a quarter.
    let exchange = |&(a, b): &(usize, usize)| {
        let mut image = state.clone();
        image.swap(a, b).map(|()| image)
    };
    let mut images: Vec<Coloring> = bonds.iter().map(exchange).collect::<Result<_, _>>()?;
    images.retain(|image| *image != state);
    let diagonal = 0.25 * bonds.len() as f64 - 0.5 * images.len() as f64;
    let entries = basis.locate_each(&images).into_iter().flatten().map(|found| {
        let ((real, imaginary), length) =
            (found.phase.complex(), 0.5 * (size as f64 / found.class_size as f64).sqrt());
        (found.number, [length * real, length * imaginary])
    });
    Ok(entries.chain([(number, [diagonal, 0.0])]).collect())
}

/// The real part of the scalar product.
fn dot(a: &[Entry], b: &[Entry]) -> f64 {
    a.as_flattened().iter().zip(b.as_flattened()).map(|(a, b)| a * b).sum()
}

/// The lowest eigenvalue of a tridiagonal matrix, whose rows are the entry on the diagonal and that to
/// its left. It is where the first pivot of the shifted matrix turns negative, so bisection finds it.
fn lowest(rows: &[(f64, f64)], bound: f64) -> f64 {
    let is_below = |shift: f64| {
        rows.iter()
            .try_fold(1.0, |pivot, (own, left)| {
                Some(own - shift - left * left / pivot).filter(|&pivot| pivot > 0.0)
            })
            .is_some()
    };
    (1..60).fold(-bound, |low, step| {
        if is_below(low + bound / 2f64.powi(step - 1)) {
            low + bound / 2f64.powi(step - 1)
        } else {
            low
        }
    })
}

/// Lanczos' method makes the matrix tridiagonal, and keeps only the last two vectors.
fn lanczos(matrix: &[Vec<(usize, Entry)>], bound: f64) -> f64 {
    let mut next = Vec::from_iter(
        (1..=matrix.len()).map(|row| [((row * row) as f64).sin(), (row as f64).cos()]),
    );
    let (mut vector, mut rows, mut energy) = (vec![[0.0; 2]; matrix.len()], Vec::new(), bound);
    loop {
        let length = dot(&next, &next).sqrt();
        let (left, before) = (if rows.is_empty() { 0.0 } else { length }, energy);
        std::mem::swap(&mut vector, &mut next);
        vector.as_flattened_mut().iter_mut().for_each(|part| *part /= length);
        next.as_flattened_mut().iter_mut().for_each(|part| *part *= -left);
        for (column, [c, d]) in matrix.iter().zip(&vector) {
            for &(row, [a, b]) in column {
                next[row] = [next[row][0] + a * c - b * d, next[row][1] + a * d + b * c];
            }
        }
        let own = dot(&vector, &next);
        next.as_flattened_mut()
            .iter_mut()
            .zip(vector.as_flattened())
            .for_each(|(next, part)| *next -= own * part);
        rows.push((own, left));
        energy = lowest(&rows, bound);
        if before - energy < 1e-13 || dot(&next, &next) < 1e-20 {
            return energy;
        }
    }
}

fn main() -> Outcome<()> {
    let numbers: Option<Vec<i16>> =
        std::env::args().skip(1).map(|number| number.parse().ok()).collect();
    let usage = "usage: heisenberg ROWS COLS KR KC, with an even number of sites, up to 30";
    let Some(&[rows @ 1..=30, cols @ 1..=30, kr, kc]) = numbers.as_deref() else {
        return Err(usage.into());
    };
    let momentum = [Phase::new(kr.into(), rows as u32)?, Phase::new(kc.into(), cols as u32)?];
    let (sides, sites) = ([rows as usize, cols as usize], (rows * cols) as usize);
    if sites % 2 == 1 || sites > 30 {
        return Err(usage.into());
    }

    // Each site has a bond to where each shift takes it.
    let shifts = Group::torus(&sides)?;
    let neighbors = |site| {
        shifts
            .generators()
            .iter()
            .filter_map(move |shift| Some((site, shift.site_permutation().image(site)?)))
    };
    let bonds = Vec::from_iter((0..sites).flat_map(neighbors).filter(|(a, b)| a != b));

    let states = Colorings::new(ColoringSet::new(sites, 2)?.with_content([sites / 2; 2])?, shifts)?
        .with_sector(momentum)?;
    let basis = states.basis()?;
    if basis.table().is_empty() {
        return Err("no state has this momentum".into());
    }
    let matrix = (0..basis.table().len())
        .map(|number| column(&basis, number, &bonds))
        .collect::<Outcome<Vec<_>>>()?;
    println!("states={}", matrix.len());
    println!("energy={:.10}", lanczos(&matrix, bonds.len() as f64));
    Ok(())
}
