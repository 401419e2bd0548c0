//! The bottom layer: bits, numbers, errors and limits.

pub(crate) mod bits;
pub(crate) mod error;
pub(crate) mod hint;
pub(crate) mod integer;
pub(crate) mod intern;
pub(crate) mod machine;
pub(crate) mod memory;
mod messages;
pub(crate) mod mix;
pub(crate) mod rank_arithmetic;
pub(crate) mod regular;
pub(crate) mod simd;
pub(crate) mod sorted_map;
pub(crate) mod sorting;
pub(crate) mod table_text;
pub(crate) mod text;
