//! Sectors: the classes that survive a phase for each symmetry, and their basis.

pub(crate) mod basis;
pub(crate) mod choosing;
pub(crate) mod fermions;
pub(crate) mod sector;
