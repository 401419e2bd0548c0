//! A run must finish whatever else rayon is doing. Each case gets a process of its own, since it
//! blocks or configures the global pool, and a time-out.

use multisieve::kernel::{Detail, Kernel};
use multisieve::sets::ColoringSet;
use multisieve::{Coloring, Colorings, FiniteSet, Group, Phase, Sieve};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Barrier, LazyLock, mpsc};
use std::time::{Duration, Instant};

use multisieve::{Bitmap, Eratosthenes, Error, MultiIndex, SieveExt, Torus, with_memory_limit};
use rayon::prelude::*;

/// Runs the calling test again in a new process, with `variables` set, and there calls `case`.
fn in_own_process(variables: &[(&str, &str)], case: impl FnOnce()) {
    const MARKER: &str = "MULTISIEVE_TEST_IN_OWN_PROCESS";
    if std::env::var_os(MARKER).is_some() {
        return case();
    }
    let mut child = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", std::thread::current().name().unwrap(), "--test-threads=1"])
        .envs([(MARKER, "1"), ("RAYON_NUM_THREADS", "3")].iter().chain(variables).copied())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let began = Instant::now();
    while child.try_wait().unwrap().is_none() && began.elapsed() < Duration::from_secs(120) {
        std::thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    let report = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert!(report.contains(" 1 passed"), "it hung or failed: {report}");
}

/// Blocks every thread of the global pool for good.
fn block_the_pool() {
    static ARRIVED: LazyLock<Barrier> =
        LazyLock::new(|| Barrier::new(rayon::current_num_threads() + 1));
    rayon::spawn_broadcast(|_| {
        ARRIVED.wait();
        loop {
            std::thread::park();
        }
    });
    ARRIVED.wait();
}

fn count_5x6() -> u64 {
    Torus::new(5, 6).unwrap().count().unwrap()
}

#[test]
fn representatives_can_feed_another_threads_par_bridge() {
    in_own_process(&[], || {
        let (sender, receiver) = mpsc::sync_channel(64);
        let consumer = std::thread::spawn(|| receiver.into_iter().par_bridge().count() as u64);
        let primes = Eratosthenes::up_to(1_000_020_000_000u64).unwrap();
        let run = || primes.at_least(1_000_000_000_000);
        run().fold((), move |(), prime| sender.send(prime).unwrap()).unwrap();
        assert_eq!(Ok(consumer.join().unwrap()), run().count());
    });
}

#[test]
fn a_run_finishes_and_stops_while_the_pool_is_blocked() {
    in_own_process(&[], || {
        block_the_pool();
        assert_eq!(count_5x6(), 35_792_568);
        let (endless, flag) = (Torus::new(9, 9).unwrap(), AtomicBool::new(false));
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(Duration::from_millis(200));
                flag.store(true, Ordering::Relaxed);
            });
            assert!(matches!(endless.run().stop_when(&flag).count(), Err(Error::Stopped { .. })));
        });
    });
}

#[test]
fn a_lazy_count_can_be_read_from_a_par_iter() {
    in_own_process(&[], || {
        for round in 0..30 {
            let count = LazyLock::new(count_5x6);
            // Some items never ask, so that their threads are free to help the one that counts.
            let read = |item: u64| if item % 7 == round % 7 { *count } else { 0 };
            let most = std::thread::scope(|scope| {
                (round % 2 == 0).then(|| scope.spawn(|| *count));
                (0..round + 7).into_par_iter().map(read).max()
            });
            assert_eq!(most, Some(35_792_568));
        }
    });
}

#[test]
fn a_lazy_count_in_the_pool_finishes_beside_a_broadcast() {
    in_own_process(&[], || {
        for _ in 0..10 {
            let (count, (sender, receiver)) = (LazyLock::new(count_5x6), mpsc::channel());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| {
                    sender.send(()).unwrap();
                    LazyLock::force(&count);
                });
                receiver.recv().unwrap();
                assert_eq!(rayon::broadcast(|_| *count), [35_792_568; 3]);
            });
        }
    });
}

#[test]
#[cfg(target_os = "linux")]
fn only_parallel_starts_the_pool_or_leaves_a_thread() {
    in_own_process(&[("RAYON_NUM_THREADS", "64")], || {
        let threads = || std::fs::read_dir("/proc/self/task").unwrap().count();
        let (before, torus) = (threads(), Torus::new(5, 6).unwrap());
        assert_eq!(count_5x6(), 35_792_568);
        assert_eq!(torus.run().threads(2).count(), Ok(35_792_568));
        let mut unfinished = torus.run().threads(2).iter().unwrap();
        assert!(unfinished.nth(100_000).is_some());
        // The system lists a thread for a moment after it has been joined.
        while threads() > before {
            std::thread::yield_now();
        }
        assert!(rayon::ThreadPoolBuilder::new().build_global().is_ok());
    });
}

#[test]
#[cfg(feature = "rayon")]
fn a_run_within_a_run_stays_on_its_thread() {
    let is_alone = || {
        let here = std::thread::current().id();
        let is_here = |all: bool, _| all && std::thread::current().id() == here;
        Torus::new(5, 5).unwrap().run().fold_reduce(|| true, is_here, |a, b| a && b).unwrap()
    };
    let outer = Torus::new(2, 2).unwrap();
    let all =
        outer.run().threads(2).fold_reduce(|| true, |all, _| all && is_alone(), |a, b| a && b);
    assert_eq!(all, Ok(true));
}

#[test]
#[cfg(target_os = "linux")]
fn large_stacks_are_not_taken_for_used_memory() {
    in_own_process(&[], || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(32).stack_size(1 << 30).build();
        let bitmap = || Bitmap::new(MultiIndex::new([1..=1u32 << 24]).unwrap()).map(drop);
        assert_eq!(pool.unwrap().install(bitmap), Ok(()));
    });
}

#[test]
fn a_memory_limit_stays_with_its_item() {
    in_own_process(&[], || {
        let bitmap = || Bitmap::new(MultiIndex::new([0..=1u32 << 28]).unwrap()).is_ok();
        let is_right = |item: u32| match item % 8 {
            0 => with_memory_limit(1 << 24, || count_5x6() == 35_792_568 && !bitmap()),
            _ => bitmap(),
        };
        assert!((0..8).all(|_| (0..64).into_par_iter().with_max_len(1).all(is_right)));
    });
}

#[test]
fn threads_that_cannot_start_give_one_thread_or_an_error() {
    // No system grants a stack of 2^60 bytes.
    in_own_process(&[("RUST_MIN_STACK", "1152921504606846976")], || {
        assert_eq!(count_5x6(), 35_792_568);
        let torus = Torus::new(5, 5).unwrap();
        assert_eq!(torus.run().parallel().count(), Ok(1_342_208));
        let asked = torus.run().threads(4).count();
        assert_eq!(matches!(asked, Err(Error::Unsupported { .. })), cfg!(feature = "rayon"));
    });
}

#[test]
#[cfg(target_os = "linux")]
fn untouched_bitmaps_use_up_the_memory() {
    in_own_process(&[], || {
        let bitmap = |bytes: u64| Bitmap::new(MultiIndex::new([1..=8 * bytes]).unwrap());
        let Err(Error::MemoryLimit { limit, .. }) = bitmap(1 << 50) else { panic!() };
        let bitmaps = std::thread::scope(|scope| {
            [(); 4].map(|()| scope.spawn(|| bitmap(limit / 4 * 3))).map(|made| made.join().unwrap())
        });
        assert_eq!(bitmaps.iter().flatten().count(), 1);
        drop(bitmaps);
        assert!(bitmap(limit / 4 * 3).is_ok());
    });
}

fn random_graph(vertices: usize) -> multisieve::Result<(Colorings, Coloring)> {
    let group = Group::symmetric(vertices)?.on_subsets(2)?;
    let bit =
        |site: usize| (site as u64 + 1).wrapping_pow(7).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 63;
    let graph = Coloring::new((0..group.sites()).map(|site| bit(site) as usize))?;
    Ok((Colorings::new(ColoringSet::new(group.sites(), 2)?, group)?, graph))
}

#[test]
fn a_large_graph_gets_its_form_or_a_refusal() {
    in_own_process(&[], || {
        let (graphs, graph) = random_graph(80).unwrap();
        match graphs.representative(&graph) {
            Ok(least) => {
                assert!(least < graph && least.iter().sum::<usize>() == graph.iter().sum())
            }
            Err(error) => {
                assert!(matches!(error, Error::TooLarge { .. } | Error::MemoryLimit { .. }))
            }
        }
    });
}

/// A run can stop only between calls of its kernel. These count the calls, and no time.
#[test]
fn a_long_search_and_a_sector_come_back_often() -> multisieve::Result<()> {
    let calls = |problem: &Colorings| -> multisieve::Result<usize> {
        let kernel = problem.kernel()?.unwrap();
        let (mut scan, mut segment, mut calls) =
            (kernel.scan(Detail::Count)?, Default::default(), 0);
        kernel.seek(&mut scan, 0u8.into()..problem.set().size());
        while kernel.advance(&mut scan, &mut segment)?.is_some() {
            calls += 1;
        }
        Ok(calls)
    };
    // There are 2 classes and under 200 tests, so the tests themselves must pause.
    assert!(calls(&crate::ruled::triple_systems(13)?)? > 200);
    let signed = random_graph(8)?.0.with_sector([Phase::new(1, 2)?, Phase::new(1, 2)?])?;
    assert!(calls(&signed)? > 12_346 / 1024);
    assert_eq!(signed.burnside_count()?, signed.count()?.into());
    Ok(())
}
