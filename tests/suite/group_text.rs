//! Whole groups, as other programs print them.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use multisieve::sets::ColoringSet;
use multisieve::{Colorings, Error, Group, Permutation, SieveExt};
use proptest::prelude::*;

use crate::support::{example, printed, refused, scratch, seeded};

const IMAGES: [[usize; 8]; 3] =
    [[0, 1, 4, 5, 2, 3, 6, 7], [0, 2, 1, 3, 4, 6, 5, 7], [1, 0, 3, 2, 5, 4, 7, 6]];

/// The cube's symmetries on its corners, from dreadnaut, GAP, CSV, JSON, NumPy, SymPy and Sage.
const CUBE: &[&str] = &[
    "(2 4)(3 5)\nlevel 3:  6 orbits; 2 fixed; index 2\n(1 2)(5 6)\nlevel 2:  4 orbits; 1 fixed; index 3\n(0 1)(2 3)(4 5)(6 7)\nlevel 1:  1 orbit; 0 fixed; index 8\n1 orbit; grpsize=48; 3 gens; 10 nodes; maxlev=4\ncpu time = 0.00 seconds\n",
    "Group( \n[ (3,5)(4,6), (2,3)(6,7), (1,2)(3,4)(5,6)(7,8) \n ] )\n",
    "0,1,4,5,2,3,6,7\n0,2,1,3,4,6,5,7\n1,0,3,2,5,4,7,6\n",
    "[[0, 1, 4, 5, 2, 3, 6, 7], [0, 2, 1, 3, 4, 6, 5, 7], [1, 0, 3, 2, 5, 4, 7, 6]]\n",
    "[[0 1 4 5 2 3 6 7]\n [0 2 1 3 4 6 5 7]\n [1 0 3 2 5 4 7 6]]\n",
    "array([[0, 1, 4, 5, 2, 3, 6, 7],\n       [0, 2, 1, 3, 4, 6, 5, 7],\n       [1, 0, 3, 2, 5, 4, 7, 6]])\n",
    "[[[2, 4], [3, 5]], [[1, 2], [5, 6]], [[0, 1], [2, 3], [4, 5], [6, 7]]]\n",
    "PermutationGroup([\n    (7)(2 4)(3 5),\n    (7)(1 2)(5 6),\n    (0 1)(2 3)(4 5)(6 7)])\n",
    "[Permutation(7)(2, 4)(3, 5), Permutation(7)(1, 2)(5, 6), Permutation(0, 1)(2, 3)(4, 5)(6, 7)]\n",
    "Permutation Group with generators [(3,5)(4,6), (2,3)(6,7), (1,2)(3,4)(5,6)(7,8)]",
    "((3,5)(4,6), (2,3)(6,7), (1,2)(3,4)(5,6)(7,8))",
    "[[(3, 5), (4, 6)], [(2, 3), (6, 7)], [(1, 2), (3, 4), (5, 6), (7, 8)]]",
    "[[1, 2, 5, 6, 3, 4, 7, 8], [1, 3, 2, 4, 5, 7, 6, 8], [2, 1, 4, 3, 6, 5, 8, 7]]",
];

fn classes(text: &str, sites: usize) -> multisieve::Result<u64> {
    Colorings::new(ColoringSet::new(sites, 2)?, Group::parse(text, sites)?)?.count()
}

#[test]
fn every_printed_form_gives_the_same_generators() -> multisieve::Result<()> {
    let expected = Group::new(8, IMAGES.map(|images| Permutation::new(images).unwrap()))?;
    let saved =
        IMAGES.map(|row| row.map(|image| format!("{image}.000000000000000000e+00")).join(" "));
    let scalars = IMAGES.map(|row| row.map(|image| format!("np.int64({image})")).join(", "));
    let more = [saved.join("\n"), format!("[[{}]]", scalars.join("], ["))];
    for text in CUBE.iter().copied().chain(more.iter().map(String::as_str)) {
        for text in [text.to_owned(), format!("\u{feff}\n{}\n\n", text.replace('\n', "\r\n"))] {
            assert_eq!(Group::parse(&text, 8)?.generators(), expected.generators(), "{text}");
            assert_eq!(classes(&text, 8)?, 22);
        }
    }
    Ok(())
}

#[test]
fn the_source_or_any_generator_tells_where_points_start() {
    let first =
        |text| Group::parse(text, 5).unwrap().generators()[0].site_permutation().to_string();
    let from =
        |origin: usize| Permutation::parse(["(2,3)", "(1,2)"][origin], 5).unwrap().to_string();
    for text in ["(1 2)\n(0 1)", "Permutation(1, 2)", "(1 2)\nlevel 1: 3 orbits; 1 fixed; index 2"]
    {
        assert_eq!(first(text), from(0), "{text}");
    }
    for text in ["(1,2), (4,5)", "Group([ (1,2) ])", "(1,2)(5)"] {
        assert_eq!(first(text), from(1), "{text}");
    }
    assert_eq!(classes("[[[0, 1, 2, 3, 4, 5]]]", 6), Ok(14));
    assert_eq!(classes("Group(())", 3), Ok(8));
}

#[test]
fn text_with_two_readings_is_refused_with_both() {
    refused(Group::parse("(1,2)\n(2,3)", 6), &["from 0", "from 1"]);
    refused(Group::parse("[[0, 1, 2, 3, 4, 5]]", 6), &["images", "cycle"]);
    refused(Group::parse("[(1, 2, 0), (1, 0, 2)]", 3), &["cycles", "tuples of images"]);
    let error = refused(Permutation::parse("[[0, 1, 2, 3, 4, 5]]", 6), &["Group::parse"]);
    assert!(matches!(error, Error::Ambiguous { .. }));
    refused(Permutation::parse("(0 1)", 6), &["Group::parse"]);
}

fn order(text: &str, sites: usize) -> multisieve::Result<String> {
    Ok(Group::parse(text, sites)?.order()?.to_string())
}

/// From GAP 4.12: `Print` in windows of 80 and 60 columns, and `View`.
#[test]
fn a_line_that_gap_may_have_broken_is_refused() {
    let shifts = "( 1, 6,11,16,21)( 2, 7,12,17,22)( 3, 8,13,18,23)( 4, 9,14,19,24)\n( 5,10,15,20,25)\n\
        ( 1, 2, 3, 4, 5)( 6, 7, 8, 9,10)(11,12,13,14,15)(16,17,18,19,20)\n(21,22,23,24,25)\n";
    let narrow = "( 1, 2, 3)( 4, 5)( 6, 7, 8, 9,10)(11,12,13,14,15,16,17,18,\n 19)(20,21)(22,23,24,25,26,27,\
        28,29,30,31,32,33,34,35,36,\n 37,38,39,40,41,42,43,44,45,46,47,48,49,50,51)\n(52,53,54,55,56,57,58,59,60)";
    let viewed = "(1,30)(2,29)(3,28)(4,27)(5,26)(6,25)(7,24)(8,23)(9,22)(10,21)(11,20)(12,19)\n(13,18)(14,17)(15,16)";
    for (text, sites) in [(shifts, 25), (narrow, 60), (viewed, 30)] {
        refused(Group::parse(text, sites), &["may go on", "start another", "square brackets"]);
    }
    assert_eq!(order(&format!("[{}]", shifts.replacen("25)\n", "25),\n", 1)), 25).unwrap(), "25");
    assert_eq!(order(&format!("[{viewed}]"), 30).unwrap(), "2");
    // Short lines, and lines that share a point, cannot be one permutation.
    assert_eq!(order("( 1, 2)( 3, 4)\n( 9,10)", 10).unwrap(), "4");
    assert_eq!(order(&viewed.replace("(13,18)(14,17)(15,16)", "(1,30)"), 30).unwrap(), "4");
}

#[test]
fn pythons_tuples_are_never_taken_for_cycles() {
    assert_eq!(classes("np.array([(1, 0, 3, 2), (2, 3, 0, 1)])", 4), Ok(7));
    assert_eq!(classes("[array((1, 0, 3, 2)), array((2, 3, 0, 1))]", 4), Ok(7));
    for text in ["[(1, 3, 2, 4), (1, 2, 4, 3)]", "[(1,\n  3,\n  2,\n  4)]", "list([(1, 3, 2, 4)])"]
    {
        refused(Group::parse(text, 4), &["cycles", "tuples of images"]);
    }
    assert_eq!(classes("[ (1,2,3,4) ]", 4), Ok(6));
    assert_eq!(order("[PermList([2, 3, 1]), PermList([2, 1])]", 10).unwrap(), "6");
    assert_eq!(order("[Permutation([1, 2, 0], size=10)]", 10).unwrap(), "3");
    assert_eq!(order("(0 1)(2 1 ↪\n\n↪ 0 3)", 11).unwrap(), "6");
}

#[test]
fn the_remarks_of_traces_and_dreadnaut_are_skipped() {
    let traces = "Gen(A) #1: (0 1)(2 3)(4 5)(6 7)\nGen(A) #2: (0 1 3 2)(4 5 7 6)\n \
        Level 1:  4 cells; 2 singletons; target cell: 8; 1 orbit; 4 nodes (1 kept); 1 update;\n\
        Gen #3: (1 2 4)(3 6 5)\nGen #4: (1 4)(3 6)\n1 orbit; grpsize=48; 5 gens; 5 nodes (2 peak); maxlev=1\n";
    assert_eq!(order(traces, 8).unwrap(), "48");
    let images = "Gen #1:  5 0 1 2\n    3 4\nGen #2:  1 0 5 4\n    3 2\n1 orbit; grpsize=12; 1 node (1 peak)";
    assert_eq!(order(images, 6).unwrap(), "12");
    let fixed =
        "[fixing partition]\n(2 4)(3 5)\nlevel 2:  6 orbits; 2 fixed; index 2\n(1 2)(5 6)\n";
    assert_eq!(order(fixed, 8).unwrap(), "6");
    assert_eq!(order("2 4\n  2  1  4  3\n  3  4  1  2\n", 4).unwrap(), "4");
}

#[test]
fn a_table_reads_as_its_rows_do() {
    let (folder, rows) = (scratch("tables"), "1,0,3,2\n2,3,0,1\n");
    let classify = |text: &str| {
        fs::write(folder.join("list.csv"), text).unwrap();
        let arguments = "--sites 4 --colors 4 --generator (1,2,3,4) --classify list.csv";
        example("colorings").args(arguments.split(' ')).current_dir(&folder).output().unwrap()
    };
    let clean = printed(classify(rows));
    for text in [
        format!("Symmetries of 4 sites (2024)\n\nsite 0,site 1,site 2,site 3\n{rows}"),
        format!("sep=,\n\"Table 1\",,,\nx[0],x[1],x[2],x[3]\n,,,\n{rows},,,\n"),
        "# remark\n1,0,3,2,,\n;;;\n\"# another\",,,\n2,3,0,1 # the last\n".to_owned(),
    ] {
        let generators = |text| Group::parse(text, 4).unwrap().generators().to_vec();
        assert_eq!(generators(&text), generators(rows), "{text}");
        assert_eq!(printed(classify(&text)), clean, "{text}");
    }
    for row in [
        "0,1,x,3",
        "a,b,c,0",
        "NaN,NaN,NaN,NaN",
        "#N/A,#N/A,#N/A,#N/A",
        "0 1 2 x",
        "01x2",
        "0 1",
        "g: (1,2)",
    ] {
        refused(Group::parse(&format!("{row}\n{rows}"), 4), &["line 1"]);
        assert!(!classify(&format!("{row}\n{rows}")).status.success(), "{row}");
    }
    refused(Group::parse(&format!("{rows}Another group\n{rows}"), 4), &["line 3"]);
}

#[test]
fn an_error_names_its_line() {
    refused(Group::parse("(0 1)\n\n(2 4)", 4), &["line 3", "no point 4"]);
    refused(Group::parse("1,0,2\n1,0", 3), &["line 2", "2 entries"]);
    refused(Group::parse("[(1,2),\n (2,3)", 3), &["line 1", "missing"]);
    refused(Group::parse("[[0 1 ... 8 9]]", 10), &["left out"]);
    refused(Group::parse("SymmetricGroup(4)", 4), &["generators"]);
    refused(Group::parse("# rows\n#N/A,0,2\n0,2,1", 3), &["line 2", "'#'"]);
    refused(Group::parse(" \n", 4), &["no generator"]);
}

#[test]
fn a_megabyte_of_anything_is_refused_without_recursion() {
    for unit in ["(", "[", "[]", "(1)", "Group(", "1,", "0", "\"", "\\\n1"] {
        assert!(Group::parse(&(unit.repeat(1 << 18) + "]"), 4).is_err());
    }
}

#[test]
fn the_tool_reads_files_as_people_save_them() {
    let (folder, text) = (scratch("groups"), CUBE[0].replace('\n', "\r\n"));
    let tool = |file: &str| {
        let mut tool = example("colorings");
        tool.args(["--sites", "8", "--group", file]).current_dir(&folder);
        tool
    };
    for text in [format!("\u{feff}{text}"), text.replace('\n', ""), text] {
        let wide = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        for bytes in [wide(u16::to_le_bytes), wide(u16::to_be_bytes), text.clone().into_bytes()] {
            fs::write(folder.join("cube.txt"), bytes).unwrap();
            assert!(printed(tool("cube.txt").output().unwrap()).starts_with("classes=22 "));
        }
    }
    let mut child = tool("-").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(CUBE[1].as_bytes()).unwrap();
    assert!(printed(child.wait_with_output().unwrap()).starts_with("classes=22 "));

    fs::write(folder.join("bad.txt"), "(0 1)\n(2 9)\n").unwrap();
    let message = String::from_utf8(tool("bad.txt").output().unwrap().stderr).unwrap();
    assert!(message.contains("bad.txt") && message.contains("line 2"), "{message}");
}

proptest! {
    #![proptest_config(seeded(4096))]

    #[test]
    fn any_text_gives_a_group_or_an_error(text in r"(Group|Permutation|array|[0-4, ()\[\]\\\n;.]){0,16}", sites in 0..5usize) {
        prop_assert!(Group::parse(&text, sites).map_or(true, |group| group.sites() == sites));
    }
}
