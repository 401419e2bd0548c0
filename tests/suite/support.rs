//! What many tests need.

use std::collections::HashMap;
use std::fmt::Debug;
use std::path::PathBuf;
use std::process::{Command, Output};
use std::sync::LazyLock;

use multisieve::{BigUint, Error};
use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run, unless `PROPTEST_RNG_SEED` or `PROPTEST_CASES` asks for others.
pub fn seeded(cases: u32) -> Config {
    let default = Config::default();
    Config {
        cases: if std::env::var_os("PROPTEST_CASES").is_some() { default.cases } else { cases },
        rng_seed: if default.rng_seed == RngSeed::Random {
            RngSeed::Fixed(1)
        } else {
            default.rng_seed
        },
        failure_persistence: None,
        ..default
    }
}

/// Asserts that `result` is an error whose message holds each of `words`, and returns it.
#[track_caller]
pub fn refused<T: Debug>(result: Result<T, Error>, words: &[&str]) -> Error {
    let error = result.unwrap_err();
    for word in words {
        assert!(error.to_string().contains(word), "{word:?} is not in: {error}");
    }
    error
}

/// A row of `tests/data/published.tsv`, which names the source of each value.
#[derive(Debug)]
pub struct Published {
    parameters: HashMap<&'static str, &'static str>,
    pub value: BigUint,
}

impl Published {
    /// A parameter. For one written `10^n`, that is `n`.
    pub fn get(&self, name: &str) -> usize {
        self.parameters[name].trim_start_matches("10^").parse().unwrap()
    }
}

pub fn published(family: &str) -> Vec<Published> {
    let row = |line: &'static str| {
        let fields: Vec<&str> = line.split('\t').collect();
        let parameters = fields[1].split(',').filter_map(|pair| pair.split_once('=')).collect();
        (fields[0] == family).then(|| Published { parameters, value: fields[2].parse().unwrap() })
    };
    let rows: Vec<Published> =
        include_str!("../data/published.tsv").lines().filter_map(row).collect();
    assert!(!rows.is_empty(), "no rows of {family}");
    rows
}

/// The command that runs an example. The examples are built first, so that none is stale.
pub fn example(name: &str) -> Command {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let profile = std::env::current_exe().unwrap().ancestors().nth(2).unwrap().to_owned();
        let mut build = Command::new(env!("CARGO"));
        build
            .args(["build", "--quiet", "--examples", "--no-default-features"])
            .current_dir(env!("CARGO_MANIFEST_DIR"));
        let features =
            [(cfg!(feature = "rayon"), "default"), (cfg!(feature = "proptest"), "proptest")];
        build
            .args(features.iter().filter(|(on, _)| *on).flat_map(|(_, name)| ["--features", name]));

        build.args(profile.ends_with("release").then_some("--release"));
        assert!(
            build.arg("--target-dir").arg(profile.parent().unwrap()).status().unwrap().success()
        );
        profile.join("examples")
    });
    let mut command = Command::new(FOLDER.join(name));
    for launcher in
        ["OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_STEP_NUM_TASKS", "SLURM_ARRAY_TASK_ID"]
    {
        command.env_remove(launcher);
    }
    command
}

/// Runs a command line whose arguments hold no spaces.
pub fn run(line: &str) -> Output {
    let mut words = line.split_whitespace();
    example(words.next().unwrap()).args(words).output().unwrap()
}

/// The standard output of a command that must succeed.
#[track_caller]
pub fn printed(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The last line of a command that must succeed, without the time.
#[track_caller]
pub fn answer(line: &str) -> String {
    printed(run(line)).lines().last().unwrap().split(" seconds=").next().unwrap().to_owned()
}

/// An empty folder.
pub fn scratch(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::remove_dir_all(&folder).ok();
    std::fs::create_dir_all(&folder).unwrap();
    folder
}
