//! The engines that need only a sieve's moves.
//!
//! [`algorithm_1`] is the paper's. [`one_class`] needs no bitmap, and [`components`] serves moves that go one
//! way. [`generic`] puts them behind one kernel.

pub(crate) mod algorithm_1;
pub(crate) mod components;
pub(crate) mod generic;
pub(crate) mod moves;
pub(crate) mod one_class;
pub(crate) mod orbit;
pub(crate) mod segment;
