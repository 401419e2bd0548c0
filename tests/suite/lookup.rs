//! From an element to its class and its number, and back.

use std::collections::BTreeSet;
use std::fs;
use std::hash::{BuildHasher, RandomState};

use multisieve::sets::ColoringSet;
use multisieve::{
    Coloring, Colorings, FiniteSet, Group, Matrix, Result, Sieve, SieveExt, Torus, symmetries,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::large_groups::colored;
use crate::support::{example, printed, refused, scratch, seeded};

fn ring_of_eight() -> Result<Colorings> {
    Colorings::new(ColoringSet::new(8, 2)?.with_content([4, 4])?, Group::cyclic(8)?)
}

fn deals(content: &[usize]) -> Result<Colorings> {
    let suits = Group::trivial(13)?.product(Group::symmetric(4)?)?;
    Colorings::new(ColoringSet::new(52, content.len())?.with_content(content.to_vec())?, suits)
}

/// Compares every `stride`-th class with a run, and some of its members with the moves.
fn check<
    S: Sieve<Kind = multisieve::kind::Symmetries, Set: FiniteSet<Element: PartialEq>> + Sync,
>(
    sieve: &S,
    stride: usize,
) -> Result<usize> {
    let table = sieve.run().class_table()?;
    for (number, class) in sieve.classes()?.enumerate().step_by(stride) {
        let class = class?;
        assert_eq!(
            (table.representative(number).as_ref(), table.class_size(number)),
            (Some(&class.representative), Some(class.size))
        );
        let members = sieve.members(&class.representative)?;
        assert_eq!(table.class_of_each(&members), vec![Some(number); class.size as usize]);
        for member in members.iter().step_by(5) {
            assert_eq!(
                (table.class_of(member), sieve.class_size(member)?),
                (Some(number), class.size)
            );
            assert!(
                sieve.representative(member)? == class.representative
                    && sieve.same_class(member, &members[0])?
            );
        }
    }
    assert!(table.representative(table.len()).is_none() && table.len() as u64 == sieve.count()?);
    Ok(table.len())
}

#[test]
fn flipped_rings_of_every_length() -> Result<()> {
    for sites in (2..=12).chain([63, 64]) {
        let group = Group::dihedral(sites)?.join(Group::color_swaps(sites, 2)?)?;
        let rings = Colorings::new(ColoringSet::new(sites, 2)?, group)?;
        for class in rings.classes()?.take(100) {
            let class = class?;
            for member in rings.members(&class.representative)? {
                let (least, symmetry) = rings.representative_with_symmetry(&member)?;
                assert!(least == class.representative && symmetry.apply(&member)? == least);
                assert_eq!(rings.class_size(&member)?, class.size);
            }
        }
    }
    Ok(())
}

#[test]
fn numbers_go_both_ways() -> Result<()> {
    assert_eq!(check(&ring_of_eight()?, 1)?, 10);
    check(&Torus::new(4, 5)?.with_reflections()?.with_color_swaps()?, 97)?;
    check(&Torus::with_colors(3, 3, 3)?.with_transposition()?.with_color_swaps()?, 1)?;
    check(&Torus::new(8, 8)?.with_content([3, 61])?.with_transposition()?, 3)?;
    check(&Torus::new(9, 9)?.with_content([78, 3])?, 7)?;
    check(&Torus::with_colors(1, 2, 300)?, 211)?;
    check(&Torus::new(0, 0)?, 1)?;
    check(&Torus::with_colors(2, 2, 1)?, 1)?;
    check(&symmetries(0..1u32 << 16).with(|x| x >> 1 | (x & 1) << 15), 13)?;
    // Waugh, "A fast and optimal hand isomorphism algorithm", 2013.
    assert_eq!(
        [check(&deals(&[50, 2])?, 1)?, check(&deals(&[47, 2, 3])?, 9973)?],
        [169, 1_286_792]
    );
    Ok(())
}

#[test]
#[ignore = "takes a minute in a release build"]
fn the_later_rounds_of_poker() -> Result<()> {
    assert_eq!(
        [check(&deals(&[46, 2, 3, 1])?, 99_991)?, check(&deals(&[45, 2, 5])?, 99_991)?],
        [55_190_538, 123_156_254]
    );
    Ok(())
}

#[test]
fn a_shard_numbers_its_own_classes() -> Result<()> {
    let torus = Torus::new(4, 5)?;
    let (table, own) = (torus.run().shard(1, 3).class_table()?, torus.run().shard(1, 3).to_vec()?);
    let all = torus.run().to_vec()?;
    assert_eq!(
        table.class_of_each(&all),
        Vec::from_iter(all.iter().map(|x| own.binary_search(x).ok()))
    );
    Ok(())
}

#[test]
fn strangers_have_no_class() -> Result<()> {
    let (ring, torus) = (ring_of_eight()?, Torus::new(2, 3)?);
    for stranger in ["1 1 1 0 0 0 0 0", "1 1 1 1 0 0 0", "2 1 1 0 0 0 0 0", "1 1 1 1 2 0 0 0"] {
        refused(ring.representative(&stranger.parse()?), &["not an element"]);
        assert_eq!(ring.class_table()?.class_of_each(&[stranger.parse()?]), [None]);
    }
    assert_eq!(torus.class_table()?.class_of(&"00/01/11".parse()?), None);
    // A coloring may be packed in a wider base than its set's.
    let wide = Coloring::from_number(0b01_00_01_01_00_00_01_00, 8, 4)?;
    assert_eq!(ring.class_table()?.class_of(&wide), Some(5));
    Ok(())
}

#[test]
fn truth_tables_up_to_npn() -> Result<()> {
    let inputs = Group::from_moves(
        0..8,
        &[&|row| row ^ 1, &|row| row * 2 % 8 + row / 4, &|row| {
            row & 4 | (row & 1) << 1 | row >> 1 & 1
        }],
    )?;
    let functions = colored(inputs.join(Group::color_swaps(8, 2)?)?, 2)?;
    let mut classes = BTreeSet::new();
    for table in [0x80, 0xfe, 0xe8, 0x96, 0x69, 0xca] {
        let function = Coloring::from_number(table, 8, 2)?;
        let (least, symmetry) = functions.representative_with_symmetry(&function)?;
        assert_eq!(symmetry.apply(&function)?, least);
        classes.insert((least.number(2), functions.class_size(&function)?));
    }
    assert_eq!(Vec::from_iter(classes), [(0x01, 16), (0x17, 8), (0x1b, 24), (0x69, 2)]);
    Ok(())
}

#[test]
fn distinct_samples_end_when_the_classes_do() -> Result<()> {
    let ring = ring_of_eight()?;
    let mut drawn = ring.distinct_samples(3)?.take(11).collect::<Result<Vec<_>>>()?;
    drawn.sort();
    assert_eq!(drawn, ring.run().to_vec()?);
    Ok(())
}

#[test]
fn the_tool_classifies_a_list() {
    let folder = scratch("classify");
    let classify = |text: &str, more: &str| {
        fs::write(folder.join("list.txt"), text).unwrap();
        example("colorings")
            .args(format!("--classify list.txt {more}").split(' '))
            .current_dir(&folder)
            .output()
            .unwrap()
    };
    let ring = "--sites 8 --content 4,4 --generator (1,2,3,4,5,6,7,8) --number";
    let output = classify(
        "\u{feff}1 0 1 1 0 0 1 0\r\n\r\n10101010\r[0,1,0,1,0,1,1,0]\n0 0 1 0 1 0 1 1\t8\n",
        ring,
    );
    assert!(output.stderr.starts_with(b"classes=2 seconds="));
    let (first, second) = ("0 0 1 0 1 0 1 1\t8\t5\n", "0 1 0 1 0 1 0 1\t2\t9\n");
    assert_eq!(printed(output), [first, second, first, first].concat());
    let saved = "1;0;1;1;0;0;1;0\n;;;;;;;\n\"1\",\"0\",\"1\",\"0\",\"1\",\"0\",\"1\",\"0\"\n\
                 1.000e+00 0.000e+00 1.0 1. 0 0 1E0 0\n";
    assert_eq!(printed(classify(saved, ring)), [first, second, first].concat());
    for wrong in ["1 0 1 1 0 0 1 0.5", "1,0,1,1,0,,0,1,0", "1 0 1 1 0 0 1 nan", "1 0 1 1 0 0 1 -1"]
    {
        assert!(String::from_utf8(classify(wrong, ring).stderr).unwrap().contains("line 1"));
    }
    let message = String::from_utf8(classify("00001111\n\n00000111\n", ring).stderr).unwrap();
    assert!(
        message.contains("list.txt: line 3") && message.contains("not an element"),
        "{message}"
    );

    let cycle = Vec::from_iter((1..=70).map(|site| site.to_string())).join(",");
    let output =
        classify(&"10".repeat(35), &format!("--sites 70 --generator (1,2) --generator ({cycle})"));
    assert!(printed(output).ends_with("1 1\t112186277816662845432\n"));
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn a_coloring_behaves_as_its_list(radix in prop_oneof![2..10usize, Just(1024)], list in vec(0..1024usize, 1..140), a: usize, b: usize, color in 0..12usize) {
        let mut list = Vec::from_iter(list.iter().map(|color| color % radix));
        let (mut coloring, a, b) = (Coloring::new(list.clone())?, a % list.len(), b % list.len());
        coloring.swap(a, b)?;
        list.swap(a, b);
        for color in [color, 0] {
            coloring.set(a, color)?;
            list[a] = color;
            prop_assert!(coloring.iter().eq(list.clone()) && coloring.iter().rev().eq(list.iter().rev().copied()));
            prop_assert!((0..=list.len()).all(|site| coloring.get(site) == list.get(site).copied()));
            let mut middle = coloring.iter();
            let ends = middle.next().unwrap_or(0) + middle.next_back().unwrap_or(0);
            prop_assert_eq!((middle.len(), ends + middle.sum::<usize>()), (list.len().saturating_sub(2), list.iter().sum()));
            let (fresh, hasher) = (Coloring::new(list.clone())?, RandomState::new());
            prop_assert_eq!((&coloring, hasher.hash_one(&coloring)), (&fresh, hasher.hash_one(&fresh)));
        }
        prop_assert!(coloring.set(list.len(), 0).is_err() && coloring.swap(0, list.len()).is_err());
    }

    #[test]
    fn a_number_comes_back(number: u64, shift in 0..64u32, sites in 0..80usize, colors in 0..10usize) {
        let number = number >> shift;
        match Coloring::from_number(number, sites, colors) {
            Ok(coloring) => prop_assert_eq!((coloring.len(), coloring.number(colors as u64)), (sites, number)),
            Err(_) => prop_assert!((colors as u128).pow(sites as u32) <= number.into()),
        }
    }

    #[test]
    fn shifts_move_every_cell(rows in 1..10usize, cols in 1..10usize, radix in 2..9usize, cells in vec(0..840usize, 81)) {
        let matrix = Matrix::new(Coloring::new(cells[..rows * cols].iter().map(|cell| cell % radix))?, cols)?;
        for (row, col) in (0..rows * cols).map(|cell| (cell / cols, cell % cols)) {
            prop_assert_eq!(matrix.shift_rows().get((row + 1) % rows, col), matrix.get(row, col));
            prop_assert_eq!(matrix.shift_cols().get(row, (col + 1) % cols), matrix.get(row, col));
        }
        prop_assert_eq!(matrix.shift_cols().shift_rows(), matrix.shift_rows().shift_cols().to_string().parse::<Matrix>()?);
    }
}
