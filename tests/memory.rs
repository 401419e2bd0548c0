//! Every call that can allocate much stays within the memory limit, or ends in the crate's error.
//!
//! It has a program of its own, and one test, because the allocator counts for the whole process.

use multisieve::sets::{ColoringSet, Permutations, Subsets};
use multisieve::{
    Coloring, Colorings, Engine, Eratosthenes, Error, FiniteSet, Group, MultiIndex, Phase, Result,
    SieveExt, Symmetry, Torus, one_way, symmetries, with_memory_limit,
};
use peak_alloc::PeakAlloc;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

const LIMIT: usize = 8 << 20;

/// The limit is for one table, and a call may hold a few.
const TABLES: usize = 3;

type Call = fn() -> Result<()>;

fn all(group: Group, colors: usize) -> Result<Colorings> {
    Colorings::new(ColoringSet::new(group.sites(), colors)?, group)
}

fn marks(group: Group, marks: usize) -> Result<Colorings> {
    let set = ColoringSet::new(group.sites(), 2)?.with_content([group.sites() - marks, marks])?;
    Colorings::new(set, group)
}

fn graphs(vertices: usize) -> Result<Group> {
    Group::symmetric(vertices)?.on_subsets(2)
}

fn stripes(sites: usize) -> Result<Coloring> {
    Coloring::new((0..sites).map(|site| site * site / 7 % 2))
}

fn first(colorings: &Colorings) -> Result<()> {
    colorings.representatives()?.take(3).try_for_each(|item| item.map(drop))
}

const SETS: &[(&str, Call)] = &[
    ("a sum", || ColoringSet::new(600, 4)?.with_sum(900).map(drop)),
    ("weights", || ColoringSet::new(32_768, 1024)?.with_weights(|_, _| 1, 5).map(drop)),
    ("allowed colors", || {
        ColoringSet::new(8192, 1024)?
            .with_allowed(|site, color| (site >> (color % 13)) % 2 == 0)
            .map(drop)
    }),
    ("a sublattice", || ColoringSet::new(4096, 128)?.with_content_on(0..128, [1; 128]).map(drop)),
    ("subsets", || Subsets::new(65_536, 32_768).map(|set| drop(set.unrank(5)))),
    ("small subsets", || Subsets::new(65_536, 40).map(|set| drop(set.unrank(5)))),
    ("permutations", || Permutations::new(4096).map(|set| drop(set.unrank(5)))),
    ("axes", || MultiIndex::new(vec![0..=2; 65_536]).map(|set| drop(set.unrank(5)))),
];

const GROUPS: &[(&str, Call)] = &[
    ("an order", || Group::symmetric(2000)?.order().map(drop)),
    ("a long orbit", || Group::dihedral(32_768)?.order().map(drop)),
    ("many generators", || {
        Group::new(4096, (0..4096).map(|by| Vec::from_iter((0..4096).map(|at| (at + by) % 4096))))
            .map(drop)
    }),
    ("blocks", || Group::symmetric(2)?.in_blocks(4000)?.order().map(drop)),
    ("sectors", || Group::torus(&[2; 15])?.sectors().map(drop)),
    ("a closure", || Symmetry::from_fn(16_384, 512, |colors| colors.to_vec()).map(drop)),
];

const FORMULAS: &[(&str, Call)] = &[
    ("five colors", || {
        Colorings::new(ColoringSet::new(190, 5)?.with_content([38; 5])?, graphs(20)?)?
            .burnside_count()
            .map(drop)
    }),
    ("cycle types", || all(graphs(45)?, 2)?.samples(0).map(drop)),
    ("a large lattice", || {
        all(Group::torus(&[64, 64])?, 2)?.samples(0).map(|all| assert_eq!(all.take(2).count(), 2))
    }),
    ("distinct samples", || all(Group::trivial(60)?, 2)?.distinct_samples(0)?.count().map(drop)),
];

const QUESTIONS: &[(&str, Call)] = &[
    ("members", || all(graphs(11)?, 2)?.members(&stripes(55)?).map(drop)),
    ("moves", || all(graphs(11)?, 2)?.canonical(&stripes(55)?).map(drop)),
    ("a stabilizer", || all(graphs(9)?, 2)?.stabilizer(&Coloring::new([0; 36])?).map(drop)),
    ("its group", || all(Group::cyclic(4000)?, 2)?.stabilizer_group(&stripes(4000)?).map(drop)),
    ("a symmetry", || {
        all(Group::torus(&[32, 32])?, 2)?.representative_with_symmetry(&stripes(1024)?).map(drop)
    }),
    ("a large graph", || all(graphs(40)?, 2)?.representative(&stripes(780)?).map(drop)),
    ("rules", || all(graphs(40)?, 2)?.forbid([(0, 1), (100, 1), (700, 0)]).map(drop)),
];

const RUNS: &[(&str, Call)] = &[
    ("a list", || Torus::new(5, 6)?.run().to_vec().map(drop)),
    ("a wide list", || all(Group::cyclic(500)?, 2)?.run().to_vec().map(drop)),
    ("a table", || Torus::new(5, 6)?.class_table().map(drop)),
    ("a basis", || marks(Group::cyclic(32)?, 16)?.with_sector([Phase::ZERO])?.basis().map(drop)),
    ("a bitmap", || Torus::new(5, 6)?.run().engine(Engine::Bitmap).count().map(drop)),
    ("a dense lattice", || first(&all(Group::torus(&[32, 32])?, 2)?)),
    ("many colors", || first(&all(Group::torus(&[16, 16])?, 1000)?)),
    ("few marks", || marks(Group::torus(&[32, 32])?, 3)?.count().map(drop)),
    ("few holes", || marks(Group::torus(&[32, 32])?, 1021)?.count().map(drop)),
    ("many sites", || first(&marks(Group::reflections(&[8000])?, 2)?)),
    ("a large group", || first(&all(graphs(30)?, 2)?)),
    ("many rules", || {
        first(&all(Group::cyclic(1000)?, 3)?.require((0..40).map(|site| (site, 1)), 0..=3)?)
    }),
    ("one large class", || {
        symmetries(Permutations::new(10)?)
            .with(|p| [&p[1..], &p[..1]].concat())
            .with(|p| [&p[1..2], &p[..1], &p[2..]].concat())
            .count()
            .map(drop)
    }),
    ("one-way moves", || one_way(0..1u32 << 24).with(|n| n / 2).count().map(drop)),
    ("a table of closures", || symmetries(0..1u32 << 24).with(|n| n ^ 1).class_table().map(drop)),
    ("primes", || {
        Eratosthenes::up_to((1u64 << 54) + (1 << 26))?.at_least(1 << 54).count().map(drop)
    }),
];

#[test]
fn no_call_passes_the_limit() {
    // Inside a pool a run stays on one thread, so the peaks do not depend on the cores or the load.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut faults = Vec::new();
    for (name, call) in [SETS, GROUPS, FORMULAS, QUESTIONS, RUNS].concat() {
        ALLOCATOR.reset_peak_usage();
        let before = ALLOCATOR.current_usage();

        let outcome = pool.install(|| with_memory_limit(LIMIT as u64, call));
        let peak = ALLOCATOR.peak_usage() - before;
        let is_expected = matches!(
            outcome,
            Ok(())
                | Err(Error::MemoryLimit { .. } | Error::NoEngine { .. } | Error::TooLarge { .. })
        );
        if peak > TABLES * LIMIT || !is_expected {
            faults.push(format!("{name}: {} MiB, {outcome:?}", peak >> 20));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
