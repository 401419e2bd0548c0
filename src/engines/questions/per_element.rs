//! A class number for every element, which needs nothing but the moves.

use crate::base::error::Result;
use crate::engines::generic::components::{Components, PURPOSE};
use crate::sieve::Sieve;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) least_rank: u32,
    pub(super) size: u32,
}

#[derive(Clone)]
pub(super) struct PerElement {
    pub(super) class_of_rank: Vec<u32>,
    pub(super) classes: Vec<Entry>,
}

impl PerElement {
    pub(super) fn new(sieve: &impl Sieve) -> Result<Self> {
        let mut class_of_rank = Components::of(sieve)?.into_drops();
        let mut classes: Vec<Entry> = Vec::new();
        for rank in 0..class_of_rank.len() {
            class_of_rank[rank] = match class_of_rank[rank] {
                0 => {
                    PURPOSE.reserve(&mut classes, 1)?;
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
