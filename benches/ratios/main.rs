//! Speed and memory, each as a ratio to a baseline in the same run.
//!
//!     cargo bench --bench ratios              all groups
//!     cargo bench --bench ratios -- torus     the groups that are named
//!
//! The group `jobs` needs nauty and QuSpin: `docs/performance.md` says how to install them.

mod alloys;
mod chart;
mod closures;
mod dividing;
mod driver;
mod jobs;
mod kernels;
mod lookup;
mod measure;
mod moves;
mod npn;
mod peers;
mod problems;
mod ruled;
mod rules;
mod spellings;
mod sweep;

const GROUPS: &[(&str, fn())] = &[
    ("torus", kernels::torus),
    ("output", kernels::output),
    ("small", kernels::small_problems),
    ("large", jobs::alone),
    ("rules", rules::jobs),
    ("alloys", alloys::large_cells),
    ("lookup", lookup::classes),
    ("hamiltonian", lookup::hamiltonian),
    ("product", lookup::one_product),
    ("forms", lookup::forms),
    ("coloring", lookup::coloring),
    ("sweep", || sweep::sweep().unwrap()),
    ("closures", closures::time),
    ("own", closures::elements_and_threads),
    ("memory", closures::memory),
    ("shards", driver::shards),
    ("threads", driver::threads_and_progress),
    ("pruned-threads", dividing::threads),
    ("pruned-shards", dividing::shards),
    ("estimates", dividing::estimates),
    ("spellings", || spellings::sweep().unwrap()),
    ("npn", npn::beside_hand),
    ("jobs", jobs::beside_peers),
];

fn main() {
    if measure::serve_as_child(
        &[&closures::CHILDREN[..], &jobs::CHILDREN, &lookup::CHILDREN].concat(),
    ) {
        return;
    }
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this too, without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return;
    }
    let named: Vec<&String> =
        arguments.iter().filter(|argument| !argument.starts_with('-')).collect();
    for &(name, group) in GROUPS {
        if named.is_empty() || named.iter().any(|&wanted| wanted == name) {
            println!("\n{name}");
            group();
        }
    }
}
