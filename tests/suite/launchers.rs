//! `--shard auto` under each launcher, and the manual's recipes for putting shards together.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use crate::support::{example, printed, run, scratch};

const OPEN_MPI: &str = "OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2";
const MPICH: &str = "PMI_RANK=1 PMI_SIZE=2";
const SRUN: &str = "SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2 SLURM_NTASKS=8";
const BATCH_SCRIPT: &str = "SLURM_PROCID=0 SLURM_NTASKS=8";
const ARRAY: &str = "SLURM_ARRAY_TASK_ID=2 SLURM_ARRAY_TASK_MAX=2 SLURM_ARRAY_TASK_COUNT=3";

fn launched(variables: &str, arguments: &str) -> Output {
    let variables = variables.split(' ').filter_map(|pair| pair.split_once('='));
    example("torus").args(arguments.split(' ')).envs(variables).output().unwrap()
}

#[test]
fn every_process_gets_a_part_of_its_own() {
    let has_shard = |variables: &str, shard: &str| {
        let output = launched(variables, "4 4 --list --shard auto");
        assert!(
            output.stderr.starts_with(format!("shard={shard} found=").as_bytes()),
            "{variables}"
        );
        assert_eq!(printed(output), printed(run(&format!("torus 4 4 --list --shard {shard}"))));
    };
    for launcher in [OPEN_MPI, MPICH, SRUN] {
        has_shard(launcher, "1/2");
        has_shard(&format!("{BATCH_SCRIPT} {ARRAY} {launcher}"), "5/6");
    }
    has_shard(&format!("{BATCH_SCRIPT} {ARRAY}"), "2/3");
    // Within Slurm, MPICH starts one helper on each node by `srun`.
    has_shard(&format!("SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1 {MPICH}"), "1/2");
}

#[test]
fn a_process_without_a_clear_part_is_refused() {
    for (variables, words) in [
        (BATCH_SCRIPT, "no launcher"),
        ("PMI_RANK=1", "PMI_SIZE is not set"),
        ("PMI_RANK=2 PMI_SIZE=2", "must be below"),
        ("SLURM_ARRAY_TASK_ID=2 SLURM_ARRAY_TASK_MAX=2 SLURM_ARRAY_TASK_COUNT=1", "0-(N-1)"),
    ] {
        let output = launched(variables, "4 4 --shard auto");
        assert!(!output.status.success());
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{variables}");
    }
}

#[test]
fn a_step_that_a_job_array_only_inherited_is_refused() {
    let step = "SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4 SLURM_STEP_TASKS_PER_NODE=4";
    for job in ["", "SLURM_NTASKS=1", "SLURM_NTASKS=4 SLURM_GTIDS=0"] {
        let output = launched(&format!("{ARRAY} {step} {job}"), "4 4 --shard auto");
        assert!(String::from_utf8_lossy(&output.stderr).contains("unset SLURM_STEP"), "{job}");
    }
    let real = format!("{ARRAY} {step} SLURM_NTASKS=4 SLURM_TASKS_PER_NODE=4 SLURM_GTIDS=0,1,2,3");
    assert!(printed(launched(&real, "4 4 --shard auto")).starts_with("shard=8/12 "));
}

fn shell(script: &str, folder: &Path) -> Output {
    Command::new("sh").args(["-c", script]).current_dir(folder).output().unwrap()
}

#[test]
#[cfg(unix)]
fn the_manuals_script_proves_that_each_part_stands_once() {
    let manual = include_str!("../../docs/long-runs.md");
    let script = manual.split("```sh\n").find(|block| block.starts_with("sum=")).unwrap();
    let add_up = |files: &[String]| {
        let folder = scratch("adding_up");
        for (number, text) in files.iter().enumerate() {
            fs::write(folder.join(format!("shard-{number}.txt")), text).unwrap();
        }
        let output = shell(script.split("```").next().unwrap(), &folder);
        (output.status.success(), String::from_utf8(output.stdout).unwrap())
    };
    let part = |shard: &str| printed(run(&format!("torus 5 5 --shard {shard}")));
    // Two tasks of two processes each write two files.
    let (first, second) = (part("0/4") + &part("1/4"), part("3/4") + &part("2/4"));
    assert_eq!(add_up(&[first.clone(), second.clone()]), (true, "classes=1342208\n".into()));
    let cut_off = part("3/4") + &part("2/4")[..18];
    assert_eq!(add_up(&[first.clone(), cut_off]), (false, "missing: 2/4\n".into()));
    assert_eq!(add_up(&[first.clone(), second, part("1/4")]), (false, "doubled: 1/4\n".into()));
    assert!(matches!(add_up(&[first, part("1/2")]), (false, text) if text.contains("mixed")));
    assert_eq!(add_up(&[String::new()]), (false, "missing: every shard\n".into()));
    let by_sites = |index, sites| part(&format!("{index}/2 --shard-sites {sites}"));
    assert_eq!(add_up(&[by_sites(0, 12), by_sites(1, 12)]), (true, "classes=1342208\n".into()));
    for other in [by_sites(1, 13), part("1/2")] {
        assert!(
            matches!(add_up(&[by_sites(0, 12), other]), (false, text) if text.contains("mixed"))
        );
    }
    let huge = |index| format!("shard={index}/2 found=144115188075855873\nclasses=1 seconds=1\n");
    assert_eq!(add_up(&[huge(0), huge(1)]), (true, "classes=288230376151711746\n".into()));
}

#[test]
#[cfg(unix)]
fn sorting_merges_the_listings_of_shards() {
    for (line, option) in [
        ("torus 4 4", ""),
        ("primes 3000000", "-n"),
        ("colorings --sites 4 --colors 12 --generator (1,2,3,4)", "-V"),
    ] {
        let folder = scratch("merging");
        for index in 0..3 {
            let listing = printed(run(&format!("{line} --list --shard {index}/3")));
            fs::write(folder.join(index.to_string()), listing).unwrap();
        }
        let merged = printed(shell(&format!("LC_ALL=C sort -m {option} 0 1 2"), &folder));
        assert!(merged == printed(run(&format!("{line} --list"))), "{line}");
    }
}

#[test]
#[cfg(unix)]
fn the_manuals_recipe_gives_each_listing_a_file() {
    let manual = include_str!("../../docs/long-runs.md");
    let recipe = manual.lines().find_map(|line| line.strip_prefix("mpirun -np 4 sh -c ")).unwrap();
    let (folder, tool) = (scratch("listings"), example("torus"));
    let recipe = recipe.replace("torus", &format!("\"{}\"", tool.get_program().display()));
    for (rank, launcher) in ["OMPI_COMM_WORLD", "PMI"].into_iter().enumerate() {
        printed(shell(
            &format!("{launcher}_RANK={rank} {launcher}_SIZE=2 sh -c {recipe}"),
            &folder,
        ));
    }
    assert_eq!(printed(shell("cat list-0.txt list-1.txt | wc -l", &folder)).trim(), "1342208");
}
