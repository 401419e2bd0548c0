//! The command lines of the four tools, on which scripts depend.

use std::collections::HashMap;
use std::fs;
use std::io::Read;
use std::process::Stdio;

use crate::support::{answer, example, printed, published, run, scratch};

#[test]
fn the_last_line() {
    for (line, expected) in [
        ("torus 5 5 --checksum", "classes=1342208 checksum=3318318999296"),
        ("torus 2 2 --checksum --engine bitmap", "classes=7 checksum=37"),
        ("torus 4 4 --engine bitmap --memory 1.5MiB", "classes=4156"),
        ("torus 0 3", "classes=1"),
        ("torus 4 4 --content 8,8 --reflect --transpose --swap-colors --threads 3", "classes=107"),
        (
            "torus 4 4 --content 8,8 --reflect --transpose --swap-colors --engine formula",
            "classes=107",
        ),
        ("torus 9 9 --engine formula", "classes=29850020237398264483840"),
        ("torus 1 2 --colors 3 --checksum --engine segmented", "classes=6 checksum=20"),
        ("torus 12 12 --limit 3 --checksum", "classes=3 checksum=4"),
        ("torus 3 3 --limit 0", "classes=0"),
        (
            "colorings --sites 6 --colors 3 --generator (1,2,3,4) --generator (1,5,3,6)",
            "classes=57",
        ),
        ("colorings --sites 4 --generator 1,2,3,0 --color-generator [1,0]", "classes=4"),
        ("colorings --sites 3 --content 1,1,1", "classes=6"),
        ("primes 100 --checksum", "primes=25 checksum=1060"),
        ("primes 1e6", "primes=78498"),
        ("primes 1_000 2^16 --threads 2e0", "primes=6374"),
        ("primes 2.5e3 --limit 10^2", "primes=100"),
        ("primes 7 11 --engine bitmap", "primes=2"),
        ("weaves 2 --checksum", "classes=1 checksum=6"),
    ] {
        assert_eq!(answer(line), expected, "{line}");
    }
    let spaced = example("torus").args(["2", "2", "--content", "[2 2]"]).output().unwrap();
    assert!(printed(spaced).starts_with("classes=3 "));
    let seconds =
        printed(run("primes 1")).strip_prefix("primes=0 seconds=").unwrap().trim().to_owned();
    assert!(seconds.parse::<f64>().is_ok() && seconds.split('.').nth(1).unwrap().len() == 6);
}

#[test]
fn listings() {
    for (line, expected) in [
        ("torus 3 3 --list --limit 2 --after 000/001/001", "000/001/010\t9\n000/001/011\t9\n"),
        (
            "colorings --sites 3 --generator (1,2,3) --list",
            "0 0 0\t1\n0 0 1\t3\n0 1 1\t3\n1 1 1\t1\n",
        ),
        ("torus 2 1 --colors 12 --list --after 10,/10,", "10,/11,\t2\n11,/11,\t1\n"),
        ("primes 10 20 --list", "11\n13\n17\n19\n"),
        ("weaves 2 --list", "01/10\t2\n"),
    ] {
        let output = run(line);
        assert!(
            String::from_utf8_lossy(&output.stderr)
                .contains(&format!("={} seconds=", expected.lines().count()))
        );
        assert_eq!(printed(output), expected, "{line}");
    }
    assert_eq!(printed(run("torus 12 12 --list --limit 1000")).lines().count(), 1000);
}

#[test]
fn bad_input_gets_one_clear_message() {
    for (line, words) in [
        ("torus 7 7 --engine bitmap", "64 TiB"),
        ("torus 5 5 --engine bitmap --memory 1m", "--memory"),
        ("torus 2 2 --memory much", "512M"),
        ("colorings --sites 3 --group nowhere.txt", "cannot read nowhere.txt"),
        ("colorings --sites 3 --generator [[0,1,2]]", "--group"),
        ("torus 200 200", "32768"),
        ("torus 2 3 --transpose", "equal sides"),
        ("torus 2 2 --content 1,1", "add up to 2"),
        ("torus 2 2 --content 3,1 --swap-colors", "does not respect"),
        ("torus 2 2 --after 000/000", "not an element"),
        ("torus 2 2 --shard 2/2", "index is 2"),
        ("torus 2 2 --shard 1", "I/N"),
        ("torus 2 2 --shard auto", "mpirun"),
        ("torus 2 2 --threads 0", "threads"),
        ("torus 2 2 --engine formula --list", "only counts"),
        ("torus 2 2 --svg Cargo.toml/sheet.svg", "cannot write Cargo.toml/sheet.svg"),
        ("colorings --sites 3 --generator 0,1,2 --generator 2,3,1", "generator 1"),
        ("primes 9 5", "reversed"),
        ("primes -5", "invalid value"),
        ("primes 2^64", "out of range"),
        ("primes 1.55e1", "not a whole number"),
        ("primes 9 --engine formula", "no formula"),
        ("weaves 2 --wif Cargo.toml/drafts", "cannot write Cargo.toml/drafts"),
        ("weaves 9", "--limit"),
    ] {
        let output = run(line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(matches!(output.status.code(), Some(1 | 2)) && output.stdout.is_empty(), "{line}");
        assert!(message.starts_with("error: ") && message.contains(words), "{line}: {message}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = example("torus")
        .args(["8", "8", "--list"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

/// The recipe of docs/long-runs.md: drop the unfinished line, and resume after the last whole one.
#[test]
fn a_listing_that_is_killed_mid_line_resumes() {
    for line in ["torus 4 5 --list --shard 1/2", "colorings --sites 16 --generator (1,2,3) --list"]
    {
        let (whole, words) = (printed(run(line)), Vec::from_iter(line.split(' ')));
        for cut in [5000, 5011, 70_001] {
            let mut child =
                example(words[0]).args(&words[1..]).stdout(Stdio::piped()).spawn().unwrap();
            let mut kept = vec![0; cut];
            child.stdout.as_mut().unwrap().read_exact(&mut kept).unwrap();
            child.kill().and_then(|()| child.wait()).unwrap();
            let mut kept = String::from_utf8(kept).unwrap();
            kept.truncate(kept.rfind('\n').unwrap() + 1);
            let rest = example(words[0])
                .args(&words[1..])
                .args(["--after", kept.lines().last().unwrap()])
                .output();
            assert!(kept + &printed(rest.unwrap()) == whole);
        }
    }
}

fn check_weaves(sizes: std::ops::RangeInclusive<usize>) {
    for row in
        published("weave_classes_shifts").iter().filter(|row| sizes.contains(&row.get("rows")))
    {
        assert_eq!(
            answer(&format!("weaves {}", row.get("rows"))),
            format!("classes={}", row.value)
        );
    }
}

#[test]
fn weaves_have_their_published_counts() {
    check_weaves(1..=5);
    let sizes = printed(run("weaves 4 --list"));
    assert_eq!(
        sizes
            .lines()
            .map(|line| line.split('\t').nth(1).unwrap().parse::<u64>().unwrap())
            .sum::<u64>(),
        22_874
    );
    for n in [8, 9] {
        let first =
            format!("{}{}0\t{}\n", format!("{:0n$}/", 1).repeat(n - 1), "1".repeat(n - 1), n * n);
        assert_eq!(printed(run(&format!("weaves {n} --list --limit 1"))), first);
    }
}

#[test]
#[ignore = "takes seconds in a release build"]
fn weaves_of_six_threads() {
    check_weaves(6..=6);
}

/// The cloth that a loom would weave from a draft.
fn drawdown(draft: &str) -> String {
    let section = |name: &str| -> Vec<(&str, &str)> {
        let lines = draft.split(&format!("[{name}]\n")).nth(1).unwrap().lines();
        lines.map_while(|line| line.split_once('=')).collect()
    };
    let (threading, tieup): (_, HashMap<_, _>) =
        (section("THREADING"), section("TIEUP").into_iter().collect());
    let pick = |(_, treadle): (&str, &str)| -> String {
        let is_lifted = |shaft: &str| tieup[treadle].split(',').any(|lifted| lifted == shaft);
        threading.iter().map(|(_, shaft)| if is_lifted(shaft) { '1' } else { '0' }).collect()
    };
    Vec::from_iter(section("TREADLING").into_iter().map(pick)).join("/")
}

#[test]
fn drafts_and_drawings_hold_the_first_weaves() {
    let folder = scratch("weaves");
    let output = example("weaves")
        .args(["4", "--svg", "sheet.svg", "--wif", "drafts"])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("default limit of 256").count(), 2);
    assert!(printed(output).starts_with("classes=1446 "));

    let listing = printed(run("weaves 4 --list --limit 256"));
    let expected: Vec<&str> = listing.lines().filter_map(|line| line.split('\t').next()).collect();
    let drafts = fs::read_dir(folder.join("drafts")).unwrap();
    let mut woven: Vec<String> =
        drafts.map(|file| drawdown(&fs::read_to_string(file.unwrap().path()).unwrap())).collect();
    woven.sort();
    assert_eq!(woven, expected);

    let sheet = fs::read_to_string(folder.join("sheet.svg")).unwrap();
    let cells = sheet.split("<pattern").skip(1).map(|pattern| pattern.matches("<path").count());
    assert!(cells.eq(expected.iter().map(|weave| weave.matches('1').count())));

    let output = example("torus")
        .args("2 2 --colors 3 --limit 300 --svg all.svg".split(' '))
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
    assert_eq!(fs::read_to_string(folder.join("all.svg")).unwrap().matches("<pattern").count(), 27);
}
