//! Questions about classes.

use std::ops::Range;

use multisieve::kind::Partition;
use multisieve::{Error, Matrix, Sieve, SieveExt, Torus, one_way, symmetries};
use proptest::prelude::*;

use crate::engines::{Table, any_moves, both_ways, forwards, reversible_moves};
use crate::oracle;
use crate::support::{refused, seeded};

fn check<S: Sieve<Set = Range<usize>, Kind: Partition>>(
    sieve: &S,
    tables: &[Table],
    x: usize,
    moves: impl Fn(&usize) -> Vec<usize>,
) -> Result<(), Error> {
    let members = Vec::from_iter(oracle::reach(&x, &moves));
    assert_eq!(sieve.members(&x)?, members);
    assert_eq!(sieve.class_size(&x)?, members.len() as u64);

    let canonical = sieve.canonical(&x)?;
    let replayed = canonical.moves.iter().fold(x, |at, step| {
        let (from, to) = if step.reversed { (step.to, at) } else { (at, step.to) };
        assert_eq!(tables[step.generator][from], Some(to));
        step.to
    });
    assert_eq!([canonical.representative, replayed], [members[0]; 2]);

    let (table, classes) = (sieve.class_table()?, oracle::classes(sieve.set().clone(), &moves));
    let numbered = (0..table.len())
        .map(|class| (table.representative(class).unwrap(), table.class_size(class).unwrap()));
    assert_eq!(Vec::from_iter(numbered), classes);
    assert_eq!((table.representative(table.len()), table.class_of(&sieve.set().end)), (None, None));
    for y in sieve.set().clone().step_by(3) {
        assert_eq!(sieve.same_class(&x, &y)?, members.contains(&y));
        assert_eq!(table.class_of(&x) == table.class_of(&y), members.contains(&y));
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn under_symmetries((size, tables) in reversible_moves(), x: usize) {
        check(&symmetries(0..size).with_each_partial(&tables, |&x, table| table[x]), &tables, x % size, |&x| forwards(&tables, x))?;
    }

    #[test]
    fn under_one_way_moves((size, tables) in any_moves(0), x: usize) {
        check(&one_way(0..size).with_each_partial(&tables, |&x, table| table[x]), &tables, x % size, |&x| both_ways(&tables, x))?;
    }
}

#[test]
fn a_matrix_of_144_cells_has_a_canonical_form() {
    let torus = Torus::new(12, 12).unwrap();
    let one_at = |row: usize, code: u64| {
        Matrix::from_row_codes((0..12).map(|r| if r == row { code } else { 0 }), 12).unwrap()
    };
    let canonical = torus.canonical(&one_at(8, 4)).unwrap();
    assert_eq!((canonical.representative, canonical.moves.len()), (one_at(11, 1), 5));
    assert_eq!(torus.class_size(&one_at(0, 0b1000_0010_0000)), Ok(72));
}

#[test]
fn a_stranger_to_the_set_is_named() {
    refused(symmetries(0..5).members(&5), &["5 is not an element"]);
    refused(one_way(0..5).same_class(&0, &-1), &["-1 is not an element"]);
    refused(Torus::new(2, 3).unwrap().class_size(&"00/01/11".parse().unwrap()), &["00/01/11"]);
    refused(Torus::new(8, 8).unwrap().class_table(), &["class numbers", "memory limit"]);
    refused(symmetries(0..1u64 << 32).class_table(), &["4294967295", "run().class_table()"]);
}
