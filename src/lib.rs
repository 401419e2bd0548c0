//! Give it a finite set and the moves that make elements alike, and it yields the least element of
//! every class, in ascending order, whichever engine runs and on however many threads.
//!
//! ```
//! use multisieve::{SieveExt, Torus, symmetries};
//!
//! let necklaces = symmetries(0..16u8).with(|x| x >> 1 | (x & 1) << 3);
//! assert_eq!(necklaces.run().to_vec()?, [0b0000, 0b0001, 0b0011, 0b0101, 0b0111, 0b1111]);
//!
//! assert_eq!(Torus::new(5, 5)?.count()?, 1_342_208);
//! # Ok::<(), multisieve::Error>(())
//! ```
//!
//! | To | See |
//! | --- | --- |
//! | describe your own problem | [`sets`], then [`symmetries`], [`one_way`], [`crossing_out`], [`by_key`] or [`by_relation`] |
//! | color sites up to a group, fast | [`Colorings`] and [`Group`], or [`Torus`] |
//! | count, list, or ask about a class | [`SieveExt`] and [`ClassTable`] |
//! | build a basis with momenta or fermions | [`Colorings::with_sector`] and [`Basis`] |
//! | watch, stop, resume or divide a run | [`Run`] |
//! | plug in your own type or kernel | [`FiniteSet`], [`Sieve`], [`kernel`] and [`Lookup`] |
//! | learn by topic | the [`manual`] |
//!
//! The feature `rayon`, on by default, adds threads. The feature `proptest` adds the module `testing`,
//! which finds the mistakes in your own relation. The feature `serde` lets you store the value types.

#![forbid(unsafe_code)]

#[cfg(not(target_pointer_width = "64"))]
compile_error!("multisieve addresses its tables by 64-bit ranks, and needs a 64-bit target");

mod base;
mod colorings;
mod core;
#[cfg(feature = "serde")]
mod forms;
mod groups;
#[cfg(any(doc, doctest))]
pub mod manual;
mod problems;
pub mod sets;
#[cfg(feature = "proptest")]
pub mod testing;

pub use crate::colorings::problem::Colorings;
pub use crate::colorings::sectors::basis::{Basis, Located};
pub use crate::colorings::set::coloring::Coloring;
pub use crate::core::classes::class_table::ClassTable;
pub use crate::core::classes::members::{Canonical, Move};
pub use crate::core::driver::observers::Progress;
pub use crate::core::ext::SieveExt;
pub use crate::core::run::Run;
pub use crate::core::run::item::Class;
pub use crate::core::run::plan::Engine;
pub use crate::core::run::survivors::Survivors;
pub use crate::core::sets::bitmap::Bitmap;
pub use crate::core::sets::finite_set::FiniteSet;
pub use crate::core::sets::multi_index::MultiIndex;
pub use crate::core::sieve::closures::{ClosureSieve, crossing_out, one_way, symmetries};
pub use crate::core::sieve::generators::{BoxedMoves, Generators};
pub use crate::core::sieve::lookup::Lookup;
pub use crate::core::sieve::relations::{RelationSieve, by_key, by_relation};
pub use crate::core::sieve::{Element, Sieve, kernel, kind};
pub use base::error::{Error, Result};
pub use base::integer::Integer;
pub use base::memory::with_memory_limit;
pub use groups::group::Group;
pub use groups::permutation::Permutation;
pub use groups::phase::Phase;
pub use groups::symmetry::Symmetry;
pub use num_bigint::BigUint;
pub use problems::primes::Eratosthenes;
pub use problems::torus::Torus;
pub use problems::torus::matrix::Matrix;
pub use problems::torus::set::MatrixSet;
