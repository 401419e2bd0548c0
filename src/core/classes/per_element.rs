//! A class number for every element, which needs nothing but the moves.

use crate::base::error::Result;
use crate::core::engines::components::{ALLOCATION, Components};
use crate::core::sieve::Sieve;

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) least_rank: u32,
    pub(crate) size: u32,
}

#[derive(Clone)]
pub(crate) struct PerElement {
    pub(crate) class_of_rank: Vec<u32>,
    pub(crate) classes: Vec<Entry>,
}

impl PerElement {
    pub(crate) fn new(sieve: &impl Sieve) -> Result<Self> {
        let mut class_of_rank = Components::of(sieve)?.into_drops();
        let mut classes: Vec<Entry> = Vec::new();
        for rank in 0..class_of_rank.len() {
            class_of_rank[rank] = match class_of_rank[rank] {
                0 => {
                    ALLOCATION.reserve(&mut classes, 1)?;
                    classes.push(Entry { least_rank: rank as u32, size: 0 });
                    classes.len() as u32 - 1
                }
                drop => class_of_rank[rank - drop as usize],
            };
            classes[class_of_rank[rank] as usize].size += 1;
        }
        Ok(Self { class_of_rank, classes })
    }
}
