//! The tests of the public API, in one program so that they build quickly.

mod alloys;
mod classes;
mod coloring_cases;
mod colorings;
mod constraints;
mod dividing;
mod engines;
#[cfg(feature = "proptest")]
mod evidence;
#[cfg(feature = "proptest")]
mod gallery;
mod group_text;
mod hangs;
mod keeping;
#[cfg(feature = "proptest")]
mod kit;
mod large_groups;
mod launchers;
mod lessons;
mod long_runs;
mod lookup;
mod multi_index;
mod oracle;
mod own_sieves;
mod parsers;
mod primes;
mod published;
mod replay;
#[allow(dead_code)]
#[path = "../../benches/ratios/ruled.rs"]
mod ruled;
mod rules;
mod sectors;
mod sets;
mod shards;
#[cfg(feature = "proptest")]
mod slips;
mod spectra;
#[cfg(feature = "proptest")]
mod subtle;
mod support;
mod tools;
mod torus;
#[cfg(feature = "proptest")]
mod values;
mod wrong_sieves;
