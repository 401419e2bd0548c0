//! Any text gives a value or an error, and printing then parsing gives the value back.

use multisieve::{Coloring, Error, Matrix, Permutation};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{refused, seeded};

#[test]
fn pasted_permutations_are_read() {
    let expected = Permutation::new([1, 2, 0, 4, 3, 5]);
    for text in [
        "1,2,0,4,3,5",
        "[1, 2, 0, 4, 3, 5]",
        "1 2 0 4 3 5",
        "[1 2 0\n 4 3 5]",
        "{1,2,0,4,3,5}",
        "[\r\n\t1,\n2,0,4,3,5,\n]",
        "array([1, 2, 0, 4, 3, 5])",
        "np.array([1, 2, 0, 4, 3, 5], dtype=int32)",
        "\u{feff}1\u{a0}2 0 4 3 5",
        "[[1,2,0,4,3,5]]",
        "(1,2,3)(4,5)",
        "( 1, 2, 3)( 4, 5)",
        "(1 2 3) (4 5)(6)",
        "(5,4)\n  (2,3,1);",
        "(1,2,\\\n3)(4,5);;",
        "[ (1,2,3)(4,5) ]",
        "'(1,2,3)(4,5)'",
        "“(1,2,3)(4,5)”",
        "Permutation(\"(1,2,3)(4,5)\")",
        "Group([ (1,2,3)(4,5) ])",
    ] {
        assert_eq!(Permutation::parse(text, 6), expected, "{text:?}");
    }
    assert_eq!(Permutation::parse("()", 3), Permutation::new(0..3));
    assert_eq!("(2,3)".parse(), Permutation::new([0, 2, 1]));
}

#[test]
fn text_with_two_readings_is_never_guessed() {
    for text in [
        "(1,2,0)",
        "(0 1)",
        "[2,3,1]",
        "1 2 3",
        "(1,2),(3)",
        "[(1,2), (3)]",
        "[[0,1,2],[1,0,2]]",
        "[0,1,2],[1,0,2]",
        "(1,2)(2,3)",
    ] {
        assert!(matches!(Permutation::parse(text, 3), Err(Error::Ambiguous { .. })), "{text:?}");
    }
    refused(Permutation::parse("Permutation(1, 2, 0)", 3), &["cannot read"]);
}

#[test]
fn malformed_text_is_explained() {
    refused(Permutation::parse("", 3), &["empty"]);
    refused(Permutation::parse("(1,2", 3), &["round brackets"]);
    refused(Permutation::parse("(1,4)", 3), &["is 4", "from 1 to 3"]);
    refused(Permutation::parse("(1,2,1)", 3), &["1 stands twice"]);
    refused(Permutation::parse("1,0", 3), &["2 entries where 3"]);
    refused(Permutation::parse("1,,0", 2), &["missing"]);
    refused(Permutation::parse("1,-0", 2), &["'-'"]);
    refused("(1,99999999999999999999999)".parse::<Permutation>(), &["too large"]);
    refused("(1,999999999999)".parse::<Permutation>(), &["32768"]);
    refused("01/1".parse::<Matrix>(), &["row 1 has 1"]);
    refused("0x/11".parse::<Matrix>(), &["'x'"]);
    refused("/".parse::<Matrix>(), &["empty"]);
    refused("0 1024".parse::<Coloring>(), &["site 1 is 1024"]);
}

#[test]
fn a_megabyte_of_anything_is_refused_without_recursion() {
    for unit in ["(", "[", "[]", "(1)", "a(", "1,", "0/", "0", "\"", ";x"] {
        let text = unit.repeat(1 << 20) + "]";
        assert!(
            text.parse::<Permutation>().is_err()
                && text.parse::<Matrix>().is_err()
                && text.parse::<Coloring>().is_err()
        );
    }
}

/// The cycles of `images`, from 1.
fn cycles(images: &[usize]) -> String {
    let cycle = |start: usize| {
        let points = std::iter::successors(Some(start), |&point| {
            Some(images[point]).filter(|&next| next != start)
        });
        let points: Vec<String> = points
            .map(|point| (point >= start).then(|| (point + 1).to_string()))
            .collect::<Option<_>>()?;
        Some(format!("({})", points.join(", ")))
    };
    (0..images.len()).filter_map(cycle).collect()
}

proptest! {
    #![proptest_config(seeded(2048))]

    #[test]
    fn whatever_parses_prints_and_parses_back(text in prop_oneof![".{0,30}", r"[0-3, ()\[\]/;'\n]{0,12}", r"\[?(\([1-9](,[0-9]){0,3}\)){0,3}\]?", "([0-9]{2}/?){0,3}"]) {
        if let Ok(permutation) = text.parse::<Permutation>() {
            prop_assert_eq!(permutation.to_string().parse(), Ok(permutation));
        }
        if let Ok(matrix) = text.parse::<Matrix>() {
            prop_assert_eq!(matrix.to_string().parse(), Ok(matrix));
        }
        if let Ok(coloring) = text.parse::<Coloring>() {
            prop_assert_eq!(coloring.to_string().parse(), Ok(coloring));
        }
        prop_assert!(Permutation::parse(&text, 4).map_or(true, |permutation| permutation.degree() == 4));
    }

    #[test]
    fn permutations_come_back(images in (0..30usize).prop_flat_map(|degree| Just(Vec::from_iter(0..degree)).prop_shuffle())) {
        let permutation = Permutation::new(images.clone())?;
        prop_assert_eq!(&permutation.to_string().parse::<Permutation>()?, &permutation);
        prop_assert_eq!(Permutation::parse(&cycles(&images), images.len())?, permutation);
    }

    #[test]
    fn matrices_come_back(rows in 0..6usize, cols in 0..6usize, cells in vec(0..1024usize, 25), colors in prop_oneof![2..13usize, Just(1024)]) {
        let cells = Coloring::new(cells[..rows * cols].iter().map(|cell| cell % colors))?;
        prop_assert_eq!(&cells.to_string().parse::<Coloring>()?, &cells);
        let matrix = Matrix::new(cells, cols)?;
        prop_assert_eq!(matrix.to_string().parse(), Ok(matrix));
    }
}
