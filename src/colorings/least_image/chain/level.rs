//! One level as a search uses it: a [shape](super::shape), its steps, and what the search has looked up there.

use std::ops::Range;
use std::sync::Arc;

use super::forms::{FEW_CODES, Forms};
use super::shape::Shape;
use super::steps::{Layout, Steps};
use crate::base::error::Result;
use crate::base::mix::FastMap;

/// Numbers that are worked out for a code when they are first needed.
#[derive(Debug)]
#[repr(u8)] // A tag of its own is quicker to read.
pub(super) enum ByCode {
    /// Each is one too large, and 0 until it is known.
    Table(Vec<u32>),
    Map(FastMap<u64, u32>),
    /// The codes do not fit a word.
    Never,
}

impl ByCode {
    fn new(radix: usize, length: usize) -> Self {
        match (radix as i64).checked_pow(length as u32) {
            Some(codes) if codes as usize <= FEW_CODES => Self::Table(vec![0; codes as usize]),
            Some(_) => Self::Map(FastMap::default()),
            None => Self::Never,
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, code: u64) -> Option<u32> {
        match self {
            Self::Table(table) => table[code as usize].checked_sub(1),
            Self::Map(map) => map.get(&code).copied(),
            Self::Never => None,
        }
    }

    pub(super) fn insert(&mut self, code: u64, number: u32) {
        match self {
            Self::Table(table) => table[code as usize] = number + 1,
            Self::Map(map) => drop(map.insert(code, number)),
            Self::Never => {}
        }
    }
}

#[derive(Debug)]
pub(super) struct Level {
    pub(super) shape: Arc<Shape>,
    /// The number of that in the catalog, and its block.
    pub(super) number: usize,
    pub(super) block: Range<usize>,
    /// The steps of the coset representatives, the identity first.
    pub(super) steps: Range<u32>,
    /// In lines: steps that each read the blocks of `per_read` cosets, the last site of a block first.
    pub(super) reads: Range<u32>,
    pub(super) per_read: usize,
    pub(super) minimizers: ByCode,
    /// The link that each least form takes to the next level.
    pub(super) link_of: ByCode,
}

impl Level {
    pub(super) fn new(
        layout: Layout,
        shape: Arc<Shape>,
        number: usize,
        steps: &mut Steps,
    ) -> Result<Self> {
        let Shape { block, forms, elements, .. } = &*shape;
        let first_step = steps.count;
        for element in elements {
            let step = steps.add(layout)?;
            steps.write(layout, step, element);
        }

        let is_plain = matches!(forms, Forms::Plain);
        let first_read = steps.count;
        let per_read = if layout.lines == 0 || is_plain {
            0
        } else {
            layout.most_per_read.min(64 / block.len())
        };
        for elements in elements.chunks(per_read.max(1)).filter(|_| per_read > 0) {
            let lanes = elements
                .iter()
                .flat_map(|element| block.clone().rev().map(move |site| (&element[..], site)));
            let step = steps.add(layout)?;
            steps.write_lanes(layout, step, lanes);
        }

        // A plain level has the one code 0, whose minimizer is the identity.
        let by_code = || {
            if is_plain { ByCode::Table(vec![1]) } else { ByCode::new(layout.radix, block.len()) }
        };
        Ok(Self {
            minimizers: by_code(),
            link_of: by_code(),
            steps: first_step..first_read,
            reads: first_read..steps.count,
            per_read,
            number,
            block: block.clone(),
            shape,
        })
    }

    #[inline(always)]
    pub(super) fn is_plain(&self) -> bool {
        matches!(self.shape.forms, Forms::Plain)
    }

    #[inline(always)]
    pub(super) fn has_codes(&self) -> bool {
        !matches!(self.minimizers, ByCode::Never)
    }

    pub(super) fn bytes(&self, layout: Layout) -> usize {
        let steps = (self.steps.len() + self.reads.len()) * layout.step_bytes();
        size_of::<Self>() + self.shape.bytes() + steps
    }
}
