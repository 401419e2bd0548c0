//! Questions about classes, which need no run.

pub(crate) mod class_table;
pub(crate) mod key_index;
pub(crate) mod members;
pub(crate) mod per_element;
