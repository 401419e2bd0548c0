//! The laws, a file for each kind. Each records in its search what it has covered.

pub(super) mod kernel;
pub(super) mod key;
pub(super) mod layered;
pub(super) mod meaning;
pub(super) mod moves;
pub(super) mod order;
pub(super) mod prefix;
pub(super) mod relation;
mod reversal;
pub(super) mod set;

/// How many elements a law samples: one that takes a few calls, and one that searches.
const MANY: u64 = 1 << 13;
const FEW: u64 = 1 << 8;
