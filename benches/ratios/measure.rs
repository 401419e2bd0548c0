//! The least of runs taken in turn, peak memory, and how both are printed.

use std::fmt::Debug;
use std::process::Command;
use std::time::Instant;

/// A contender does its work once, checks the answer, and returns its seconds.
pub type Contender<'a> = &'a dyn Fn() -> f64;

pub fn timed<T: PartialEq + Debug>(
    expected: T,
    work: impl FnOnce() -> multisieve::Result<T>,
) -> f64 {
    let began = Instant::now();
    let answer = work();
    let seconds = began.elapsed().as_secs_f64();
    assert_eq!(answer, Ok(expected));
    seconds
}

/// The contenders take turns, so that a slow spell of the machine falls on all of them. Noise only ever
/// adds time, so the least of each counts.
pub fn least<const N: usize>(rounds: usize, contenders: [Contender<'_>; N]) -> [f64; N] {
    (0..rounds).fold([f64::INFINITY; N], |best, _| {
        std::array::from_fn(|at| best[at].min(contenders[at]()))
    })
}

pub fn compare(what: &str, unit: &str, ours: f64, baseline: f64) {
    let (ratio, word) =
        if ours < baseline { (baseline / ours, "less") } else { (ours / baseline, "as much") };
    println!("  {what}: {ours:.4} against {baseline:.4} {unit}; {ratio:.2} times {word}");
}

pub fn report(what: &str, unit: &str, ours: f64) {
    println!("  {what}: {ours:.4} {unit}");
}

const CHILD: &str = "MULTISIEVE_BENCH_CHILD";

/// The MiB by which the work of this name raises the peak resident memory of a fresh process.
pub fn peak_mib(name: &str) -> f64 {
    output_of(Command::new(std::env::current_exe().unwrap()).env(CHILD, name))
        .trim()
        .parse()
        .unwrap()
}

pub type Child = (&'static str, fn() -> f64);

pub fn serve_as_child(children: &[Child]) -> bool {
    let Ok(wanted) = std::env::var(CHILD) else { return false };
    let peak = || -> f64 {
        let status =
            std::fs::read_to_string("/proc/self/status").expect("measuring memory needs Linux");
        let line = status.lines().find(|line| line.starts_with("VmHWM")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    };
    let before = peak();
    children.iter().find(|(name, _)| *name == wanted).unwrap().1();
    println!("{}", (peak() - before) / 1024.0);
    true
}

pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
