//! The ways to a least image.

use std::sync::{Arc, Mutex, OnceLock};

use fearless_simd::Level;

use super::all_images::{AllImages, Found};
use super::chain::state::Search;
use super::cosets::Cosets;
use super::word_images::{Least, WordImages};

use crate::base::memory::Allocation;
use crate::colorings::set::coloring::Coloring;
use crate::colorings::set::packing::Packing;
use crate::groups::listed::Listed;
use crate::groups::symmetry::Symmetry;

/// Under more symmetries, rows of bytes are faster for a single coloring of bits, since they stay in the cache.
const MANY: usize = 128;

/// The searches that no thread is using. Each keeps the levels that it has built, and is large to move.
#[allow(clippy::vec_box)]
pub(crate) type Idle = Mutex<Vec<Box<Search>>>;

#[derive(Debug)]
pub(crate) enum Finder {
    Listed(Box<Images>),
    /// The sites are too many to list the group.
    Cosets(Cosets),
    /// The group is too large to list.
    Chain,
}

/// Tries every element of a listed group.
#[derive(Debug)]
pub(crate) struct Images {
    pub(crate) table: Arc<Listed>,
    packing: Packing,
    level: Level,
    // Each is made on first use.
    words: OnceLock<Option<WordImages>>,
    any: OnceLock<AllImages>,
    symmetries: OnceLock<Vec<Symmetry>>,
}

impl Images {
    pub(crate) fn new(table: Arc<Listed>, packing: Packing, level: Level) -> Self {
        let (words, any, symmetries) = Default::default();
        Self { table, packing, level, words, any, symmetries }
    }

    #[inline]
    fn words(&self) -> Option<&WordImages> {
        self.words.get_or_init(|| WordImages::new(&self.table, self.packing, self.level)).as_ref()
    }

    /// `coloring` has the sites and the colors of the set.
    #[inline]
    pub(crate) fn find(&self, coloring: &Coloring) -> Found {
        let prefers_bytes = self.packing.radix() == 2 && self.table.order() > MANY;
        let Some(words) = (!prefers_bytes).then(|| self.words()).flatten() else {
            return self
                .any
                .get_or_init(|| AllImages::new(self.table.clone(), self.packing, self.level))
                .find(coloring);
        };
        let mut least = [Least { word: coloring.number(self.packing.radix()), ..Least::default() }];
        words.find_each(&mut least);
        let [Least { word, element, fixing }] = least;
        Found {
            least: Coloring { last: word, leading: None, packing: self.packing },
            element: element as usize,
            fixing,
        }
    }

    /// Replaces the `word` of each by the least of its images. The colorings are of one word.
    pub(crate) fn find_each(&self, all: &mut [Least]) {
        if let Some(words) = (all.len() > 1).then(|| self.words()).flatten() {
            return words.find_each(all);
        }
        for least in all {
            let found =
                self.find(&Coloring { last: least.word, leading: None, packing: self.packing });
            *least = Least {
                word: found.least.last,
                element: found.element as u32,
                fixing: found.fixing,
            };
        }
    }

    /// The symmetry of this number. The first call makes them all, unless that takes too much memory.
    pub(crate) fn symmetry(&self, element: usize) -> Option<&Symmetry> {
        const ALLOCATION: Allocation =
            Allocation { what: "the list of symmetries", advice: "use fewer symmetries" };
        const MOST: usize = 16 << 20;
        let table = &self.table;
        let bytes = table.order() * table.symmetry_bytes();
        if self.symmetries.get().is_none() && (bytes > MOST || ALLOCATION.check(bytes).is_err()) {
            return None;
        }
        self.symmetries
            .get_or_init(|| (0..table.order()).map(|element| table.symmetry(element)).collect())
            .get(element)
    }
}
