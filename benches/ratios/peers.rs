//! The other programs that the benchmarks run. Each gives its answer and its seconds.

use std::fs;
use std::process::Command;
use std::sync::LazyLock;
use std::time::Instant;

use crate::measure::output_of;

const BASELINES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/baselines");
const BUILT: &str = env!("CARGO_TARGET_TMPDIR");

/// The values of a line such as `classes=14 seconds=0.5`.
fn values<const N: usize>(line: &str) -> [&str; N] {
    let values = line.split_whitespace().filter_map(|field| field.split('=').nth(1));
    Vec::from_iter(values).try_into().unwrap()
}

/// The paper's algorithm by hand, compiled for this very processor: the count, the checksum and the seconds.
pub fn plain_sieve(arguments: &[&str]) -> (u64, u64, f64) {
    static PROGRAM: LazyLock<String> = LazyLock::new(|| {
        let (program, source) =
            (format!("{BUILT}/plain_sieve"), format!("{BASELINES}/plain_sieve.rs"));
        output_of(Command::new("rustc").args([
            "-O",
            "-C",
            "target-cpu=native",
            "-o",
            &program,
            &source,
        ]));
        program
    });
    let line = output_of(Command::new(&*PROGRAM).args(arguments));
    let [count, checksum, seconds] = values(&line);
    (count.parse().unwrap(), checksum.parse().unwrap(), seconds.parse().unwrap())
}

/// The nanoseconds that it takes to read one survivor out of a ready bitmap.
pub fn floor() -> f64 {
    let (items, _, seconds) = plain_sieve(&["floor"]);
    seconds * 1e9 / items as f64
}

/// The seconds of a command of Debian's package `nauty`, which must find so many classes.
pub fn nauty(command: &str, classes: u64) -> f64 {
    let (program, arguments) = command.split_once(' ').unwrap();
    let began = Instant::now();
    let output = Command::new(format!("nauty-{program}")).args(arguments.split(' ')).output();
    let seconds = began.elapsed().as_secs_f64();
    let report =
        String::from_utf8(output.expect("this needs `apt-get install nauty`").stderr).unwrap();
    assert!(report.contains(&format!(" {classes} graphs generated")), "{report}");
    seconds
}

/// The seconds that QuSpin takes to build a basis, which must have so many states.
pub fn quspin(arguments: &str, states: u64) -> f64 {
    let mut python = Command::new("python3");
    python.arg(format!("{BASELINES}/quspin_torus.py")).args(arguments.split(' '));
    let line = output_of(python.env("OMP_NUM_THREADS", "1"));
    let [found, seconds] = values(&line);
    assert_eq!(found.parse(), Ok(states));
    seconds.parse().unwrap()
}

/// The seconds that the crate volute takes for the NPN forms of truth tables, and those forms. It is built
/// apart, so that nobody who runs an example has to compile it.
pub fn volute(inputs: usize, tables: &[u128]) -> (f64, Vec<u128>) {
    static PROGRAM: LazyLock<String> = LazyLock::new(|| {
        let (folder, package) = (format!("{BUILT}/volute"), "name = 'npn'");
        let manifest = format!(
            "[package]\n{package}\nedition = '2024'\n[dependencies]\nvolute = '=1.2.1'\n\
             [[bin]]\n{package}\npath = '{BASELINES}/volute_npn.rs'\n[workspace]\n"
        );
        fs::create_dir_all(&folder).unwrap();
        fs::write(format!("{folder}/Cargo.toml"), manifest).unwrap();
        let build = ["build", "--release", "--target-dir", "target"];
        output_of(Command::new(env!("CARGO")).args(build).current_dir(&folder));
        format!("{folder}/target/release/npn")
    });
    let tables = tables.iter().map(u128::to_string);
    let output = output_of(Command::new(&*PROGRAM).arg(inputs.to_string()).args(tables));
    let (seconds, forms) = output.split_once('\n').unwrap();
    (seconds.parse().unwrap(), forms.lines().map(|form| form.parse().unwrap()).collect())
}
