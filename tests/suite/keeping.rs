//! Keeping sieves, iterators and tables in a program, and the text of values.

use std::ops::Range;
use std::sync::LazyLock;

use multisieve::kind::Symmetries;
use multisieve::sets::ColoringSet;
use multisieve::{
    Basis, BoxedMoves, ClassTable, ClosureSieve, Coloring, Colorings, Error, Group, Permutation,
    Phase, Result, SieveExt, Symmetry, Torus, one_way, symmetries,
};

fn rings(beads: usize) -> Result<Colorings> {
    Colorings::new(ColoringSet::new(beads, 2)?, Group::cyclic(beads)?)
}

fn bytes() -> ClosureSieve<Range<u16>, Symmetries, BoxedMoves<'static, u16>> {
    symmetries(0..256u16).with(|x| x >> 1 | (x & 1) << 7).boxed()
}

#[test]
fn an_iterator_owns_its_sieve_and_crosses_threads() -> Result<()> {
    let lists: [Box<dyn Iterator<Item = Result<Coloring>> + Send>; 2] =
        [Box::new(rings(0)?.into_representatives()?), Box::new(rings(23)?.into_representatives()?)];
    let lists = std::thread::spawn(|| lists.map(Result::<Vec<_>>::from_iter)).join().unwrap();
    assert_eq!(lists, [rings(0)?.run().to_vec(), rings(23)?.run().to_vec()]);

    let mut classes = bytes().into_classes()?;
    assert_eq!(classes.next().unwrap()?.to_string(), "0 (size 1)");
    assert_eq!(std::thread::spawn(|| classes.count()).join().unwrap()?, 35);
    assert!(Torus::new(20, 20)?.into_representatives()?.nth(1000).is_some());
    Ok(())
}

#[test]
fn an_owning_iterator_reports_errors_as_any_other_does() -> Result<()> {
    assert!(one_way(0..u64::MAX).with(|x| x / 2).into_representatives().is_err());
    let wrong = || symmetries(0..9u8).with(|&x| if x == 5 { 9 } else { x });
    let items = Vec::from_iter(wrong().into_representatives()?);
    assert_eq!(items, Vec::from_iter(wrong().representatives()?));
    assert!(matches!(items[..], [.., Ok(4), Err(Error::LeavesSet { .. })]));
    Ok(())
}

#[test]
fn a_static_keeps_a_table_and_a_basis() -> Result<()> {
    static TABLE: LazyLock<ClassTable<'static, ColoringSet>> =
        LazyLock::new(|| rings(8).unwrap().into_class_table().unwrap());
    static BASIS: LazyLock<Basis<'static>> = LazyLock::new(|| {
        rings(8).unwrap().with_sector([Phase::new(1, 8).unwrap()]).unwrap().basis().unwrap()
    });
    let state = "0 0 0 0 0 1 1 0".parse()?;
    assert_eq!(
        (TABLE.len(), TABLE.class_of(&state), TABLE.clone().class_size(2)),
        (36, Some(2), Some(8))
    );
    assert_eq!(BASIS.locate(&state).map(|found| found.number), Some(1));
    assert_eq!(bytes().into_class_table()?.class_of(&6), Some(2));

    // A table that borrows lets go of its sieve after its last use.
    let sieve = bytes();
    let table = sieve.class_table()?;
    assert_eq!(table.len(), 36);
    drop(sieve);
    Ok(())
}

#[test]
fn a_coloring_converts_both_ways() -> Result<()> {
    for colors in [vec![], vec![0, 2, 1], Vec::from_iter((0..100).map(|site| site % 7))] {
        let coloring = Coloring::try_from(&colors[..])?;
        assert!(
            (&coloring).into_iter().eq(colors.iter().copied())
                && coloring.clone().into_iter().eq(colors.clone())
        );
        assert_eq!(
            (Coloring::try_from(colors.clone())?, Vec::from(&coloring)),
            (coloring.clone(), colors.clone())
        );
        assert_eq!(Vec::from(coloring), colors);
    }
    assert!(Coloring::try_from([0, 5000]).is_err());
    Ok(())
}

fn symmetries_of_each_kind() -> Result<[Symmetry; 3]> {
    let (turn, swap, keep) =
        (Permutation::new([1, 2, 0])?, Permutation::new([1, 0])?, Permutation::new([0, 1])?);
    Ok([
        turn.clone().into(),
        Symmetry::new(turn.clone(), swap.clone())?,
        Symmetry::per_site(turn, [swap, keep.clone(), keep])?,
    ])
}

#[test]
fn symmetries_and_groups_print_what_parses_back() -> Result<()> {
    let all = symmetries_of_each_kind()?;
    let group = Group::new(3, all.clone())?;
    assert_eq!(
        group.to_string(),
        "[1, 2, 0]\n[1, 2, 0] with colors [1, 0]\n[1, 2, 0] with colors [1, 0]; [0, 1]; [0, 1]"
    );
    assert!(all.iter().all(|symmetry| symmetry.to_string().parse().as_ref() == Ok(symmetry)));
    assert!("[1, 2, 0] with colors [1, 0]; [0, 1]".parse::<Symmetry>().is_err());
    for group in
        [group, Group::cyclic(1)?, Group::cyclic(2)?, Group::torus(&[4, 30])?, Group::symmetric(5)?]
    {
        assert_eq!(
            Group::parse(&group.to_string(), group.sites())?.generators(),
            group.generators()
        );
    }
    assert_eq!(Group::parse(&Group::trivial(4)?.to_string(), 4)?.order()?, 1u8.into());
    Ok(())
}
