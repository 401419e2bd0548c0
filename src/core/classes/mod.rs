//! Questions about classes, which need no run.

pub(crate) mod class_table;
pub(crate) mod key_index;
pub(crate) mod members;
mod owner;
pub(crate) mod per_element;
