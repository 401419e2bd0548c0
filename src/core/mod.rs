//! The paper's method, for any set and any moves.
//!
//! | Part | Job |
//! | --- | --- |
//! | [`sets`] | finite sets with rank and unrank, and the bitmap |
//! | [`sieve`] | the `Sieve` trait, and sieves from closures |
//! | [`driver`] | order, threads, shards, progress and stopping, for every kernel |
//! | [`engines`] | Algorithm 1, and the other engines that need only the moves |
//! | [`run`] | the user's `Run`: its options, the choice of engine, and the items that it hands out |
//! | [`classes`] | the class of one element, and the table of all |

pub(crate) mod classes;
pub(crate) mod driver;
pub(crate) mod engines;
pub(crate) mod ext;
pub(crate) mod run;
pub(crate) mod sets;
pub(crate) mod sieve;
