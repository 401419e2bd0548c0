//! Questions about classes, which need no run.

pub(crate) mod class_table;
pub(crate) mod members;
mod pages;
mod per_element;
