//! A lesson: a Hamiltonian by look-ups. The lowest energy of the sum of S_i . S_j over the bonds of the
//! half-filled spin-1/2 torus, at the momentum (KR / ROWS, KC / COLS). It keeps two vectors and no matrix.
//!
//!     cargo run --release --example heisenberg -- 4 4 0 0

use multisieve::{
    Basis, Bitmap, Coloring, Colorings, Group, Located, MultiIndex, Phase, sets::ColoringSet,
};
use rayon::prelude::*;

type Outcome<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// A complex number.
type Entry = [f64; 2];

struct Hamiltonian {
    basis: Basis<'static>,
    bonds: Vec<(usize, usize)>,
}

/// The lists that a thread uses again for each row.
type Room = (Vec<Coloring>, Vec<Option<Located>>);

impl Hamiltonian {
    /// One entry of the product with `vector`. The matrix is Hermitian, so this row is the conjugate of what the
    /// look-ups give, and no thread writes to another's rows.
    fn row_times(
        &self,
        number: usize,
        vector: &[Entry],
        (images, found): &mut Room,
    ) -> Outcome<Entry> {
        let table = self.basis.table();
        let (state, size) =
            table.representative(number).zip(table.class_size(number)).ok_or("no such state")?;
        // S_i . S_j is half of the exchange of the two spins, less a quarter.
        images.clear();
        for &(a, b) in self.bonds.iter().filter(|&&(a, b)| state.get(a) != state.get(b)) {
            let mut image = state.clone();
            image.swap(a, b)?;
            images.push(image);
        }
        self.basis.locate_each_into(images, found);

        let diagonal = 0.25 * self.bonds.len() as f64 - 0.5 * images.len() as f64;
        let mut sum = vector[number].map(|part| diagonal * part);
        for found in found.iter().flatten() {
            let ((a, b), [c, d]) = (found.phase.complex(), vector[found.number]);
            let length = 0.5 * (size as f64 / found.class_size as f64).sqrt();
            sum = [sum[0] + length * (a * c + b * d), sum[1] + length * (a * d - b * c)];
        }
        Ok(sum)
    }

    /// Adds the product with `vector` to `sums`, on all cores.
    fn add_product(&self, vector: &[Entry], sums: &mut [Entry]) -> Outcome<()> {
        sums.par_iter_mut().enumerate().try_for_each_init(Room::default, |room, (number, sum)| {
            let [real, imaginary] = self.row_times(number, vector, room)?;
            *sum = [sum[0] + real, sum[1] + imaginary];
            Ok(())
        })
    }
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
fn lanczos(matrix: &Hamiltonian) -> Outcome<f64> {
    let (states, bound) = (matrix.basis.table().len(), matrix.bonds.len() as f64);
    let mut next =
        Vec::from_iter((1..=states).map(|row| [((row * row) as f64).sin(), (row as f64).cos()]));
    let (mut vector, mut rows, mut energy) = (vec![[0.0; 2]; states], Vec::new(), bound);
    loop {
        let length = dot(&next, &next).sqrt();
        let (left, before) = (if rows.is_empty() { 0.0 } else { length }, energy);
        std::mem::swap(&mut vector, &mut next);
        vector.as_flattened_mut().iter_mut().for_each(|part| *part /= length);
        next.as_flattened_mut().iter_mut().for_each(|part| *part *= -left);
        matrix.add_product(&vector, &mut next)?;
        let own = dot(&vector, &next);
        next.as_flattened_mut()
            .iter_mut()
            .zip(vector.as_flattened())
            .for_each(|(next, part)| *next -= own * part);
        rows.push((own, left));
        energy = lowest(&rows, bound);
        if before - energy < 1e-13 || dot(&next, &next) < 1e-20 {
            return Ok(energy);
        }
    }
}

fn main() -> Outcome<()> {
    let numbers: Option<Vec<i16>> =
        std::env::args().skip(1).map(|number| number.parse().ok()).collect();
    let usage = "usage: heisenberg ROWS COLS KR KC, with an even number of sites";
    let Some(&[rows @ 1..=i16::MAX, cols @ 1..=i16::MAX, kr, kc]) = numbers.as_deref() else {
        return Err(usage.into());
    };
    let momentum = [Phase::new(kr.into(), rows as u32)?, Phase::new(kc.into(), cols as u32)?];
    let (sides, sites) = ([rows as usize, cols as usize], rows as usize * cols as usize);
    if sites % 2 == 1 {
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
    // A bitmap is checked against the free memory, and is not touched. This one is as large as the two vectors.
    let bits = u64::try_from(states.burnside_count()? * 256u32).unwrap_or(u64::MAX);
    Bitmap::new(MultiIndex::new([0..=bits])?)
        .map_err(|_| "two vectors do not fit the memory: take fewer sites")?;
    let matrix = Hamiltonian { basis: states.basis()?, bonds };
    if matrix.basis.table().is_empty() {
        return Err("no state has this momentum".into());
    }
    println!("states={}", matrix.basis.table().len());
    println!("energy={:.10}", lanczos(&matrix)?);
    Ok(())
}
