//! A lesson: local rules, and a test with a state. The isomers of a formula are the connected ways to bond
//! its heavy atoms so that the hydrogens fill every valence that is left.
//!
//!     cargo run --release --example isomers -- C7H8O3

use multisieve::sets::{ColoringSet, Subsets};
use multisieve::{Colorings, FiniteSet, Group, SieveExt};

const VALENCES: [(char, i64); 4] = [('C', 4), ('N', 3), ('O', 2), ('H', 1)];
const MAX_ATOMS: usize = 16;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let formula = std::env::args().nth(1).and_then(|formula| atoms(&formula));
    let (valences, hydrogens) =
        formula.ok_or("usage: isomers FORMULA, such as C6H6, of H and 2 to 16 of C, N and O")?;
    let atoms = valences.len();

    // The sites are the pairs of atoms. Most pairs have no bond, so that is the last color.
    let pairs = Vec::from_iter(Subsets::new(atoms, 2)?.into_arrays::<2>()?.elements());
    let bond = |color: usize| 3 - color as i64;
    let swap = |atom: usize| {
        let mut images = Vec::from_iter(0..atoms);
        images.swap(atom - 1, atom);
        images
    };
    let alike = (1..atoms).filter(|&atom| valences[atom] == valences[atom - 1]);
    let group = Group::new(atoms, alike.map(swap))?.on_subsets(2)?;

    // Each bond uses two valences, and each hydrogen one.
    let for_bonds = valences.iter().sum::<i64>() - hydrogens;
    let set =
        ColoringSet::new(pairs.len(), 4)?.with_weights(|_, color| 2 * bond(color), for_bonds)?;
    let mut molecules = Colorings::new(set, group)?;

    // One atom of each element would do, since a rule holds in every image.
    for (atom, &valence) in valences.iter().enumerate() {
        let sites = (0..pairs.len()).filter(|&site| pairs[site].contains(&atom));
        let bonds = sites.flat_map(|site| (0..3).map(move |color| (site, color, bond(color))));
        molecules = molecules.require(bonds, 0..=valence)?;
    }

    // The state names the part that each atom is in. After an atom's last pair, its part must hold a later atom.
    let apart: [u8; MAX_ATOMS] = std::array::from_fn(|atom| atom as u8);
    let connected = molecules.with_prefix_state(apart, move |parts, colors| {
        let [a, b] = pairs[colors.len() - 1];
        let (ours, theirs) = (parts[a], parts[b]);
        if bond(colors[colors.len() - 1].into()) > 0 {
            *parts = parts.map(|part| if part == theirs { ours } else { part });
        }
        b + 1 < atoms || parts[a + 1..atoms].contains(&ours)
    });
    println!("classes={}", connected.count()?);
    Ok(())
}

/// The valence of each heavy atom, descending, and the number of hydrogens.
fn atoms(formula: &str) -> Option<(Vec<i64>, i64)> {
    let mut valences = Vec::new();
    let counts = formula.strip_prefix(char::is_alphabetic)?.split(char::is_alphabetic);
    for (symbol, count) in formula.chars().filter(|symbol| symbol.is_alphabetic()).zip(counts) {
        let (_, valence) = VALENCES.into_iter().find(|&(own, _)| own == symbol)?;
        let count: u8 = if count.is_empty() { 1 } else { count.parse().ok()? };
        valences.extend(vec![valence; count.into()]);
    }
    valences.sort_by(|a, b| b.cmp(a));
    let hydrogens = valences.split_off(valences.partition_point(|&valence| valence > 1)).len();
    (2..=MAX_ATOMS).contains(&valences.len()).then_some((valences, hydrogens as i64))
}
