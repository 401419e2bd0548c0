//! Each lesson ends with its published count.

use crate::support::{answer, printed, published, run};

fn check(example: &str, family: &str, sizes: std::ops::RangeInclusive<usize>) {
    for n in sizes {
        let row = published(family).into_iter().find(|row| row.get("n") == n).unwrap();
        assert_eq!(answer(&format!("{example} {n}")), format!("classes={}", row.value));
    }
}

#[test]
fn lessons_with_a_size() {
    check("permutation_matrices", "permutation_matrices_shifts", 1..=9);
    check("npn", "boolean_npn", 0..=4);
    assert!(printed(run("npn 4")).starts_with("by moves: 222\n"));
    assert_eq!([answer("poker 2"), answer("poker 2 3")], ["classes=169", "classes=1286792"]);
    assert_eq!(
        [answer("queens 1"), answer("queens 3"), answer("queens 8")],
        ["classes=1", "classes=0", "classes=12"]
    );
    check("graphs", "graphs", 0..=8);
    check("endofunctions", "endofunctions", 0..=6);
}

#[test]
#[ignore = "takes minutes and 512 MiB in a release build"]
fn lessons_at_full_size() {
    check("permutation_matrices", "permutation_matrices_shifts", 10..=11);
    check("graphs", "graphs", 9..=9);
    check("endofunctions", "endofunctions", 7..=8);
    check("npn", "boolean_npn", 5..=5);
}

#[test]
fn lessons_of_one_size() {
    let bracelets =
        published("bracelets").into_iter().find(|row| (row.get("n"), row.get("colors")) == (12, 2));
    assert_eq!(answer("custom_sieve"), format!("classes={}", bracelets.unwrap().value));
    assert_eq!(
        answer("painted_cubes"),
        format!("classes={}", published("cube_faces_rotations")[3].value)
    );
    assert_eq!(answer("automata"), format!("classes={}", published("elementary_ca")[0].value));
    assert!(printed(run("automata")).contains("[110, 124, 137, 193]"));
}

#[test]
#[cfg(feature = "proptest")]
fn check_relation_walks_from_wrong_to_right() {
    let story = printed(run("check_relation"));
    assert_eq!(story.matches("broken law").count(), 3);
    assert!(story.contains("72 classes") && story.ends_with("classes=88\n"));
}

#[test]
fn a_bad_size_gets_the_usage() {
    for line in ["npn", "npn 6", "graphs x", "endofunctions -1", "permutation_matrices 0"] {
        let output = run(line);
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("usage"));
    }
}
