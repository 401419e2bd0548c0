//! What a [search](super::search) keeps while it runs.

use super::levels::Levels;
use super::products::Products;
use super::rows::Rows;
use crate::groups::points::Images;
use crate::groups::symmetry::Symmetry;

/// The row of the coloring that is asked about.
pub(super) const GIVEN: usize = 0;
/// The row of the least image so far, where that is wanted.
pub(super) const LEAST: usize = 1;
/// The image that the search follows from depth `d` is in this row plus `d`.
pub(super) const IMAGES: usize = 2;

/// One depth of the search. Every path that still ties with the best one passes the same levels.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stage {
    pub(super) level: u32,
    /// A plain level has none.
    pub(super) link: u32,
    /// The level and the code for which the link was looked up.
    pub(super) linked: Option<(u32, u64)>,
    /// The codes that tie. They are several only where the block reaches past the known sites.
    pub(super) low: u64,
    pub(super) high: u64,
    /// How many cosets lead to the least image, and the steps of the first that did.
    pub(super) fixing: u32,
    pub(super) best_steps: [u32; 2],

    /// The node of the current path has its coloring in this row.
    pub(super) row: u32,
    /// Its ties are `first..end`, and the path follows the one before `next`, by these steps.
    pub(super) first: u32,
    pub(super) next: u32,
    pub(super) end: u32,
    pub(super) steps: [u32; 2],
    /// How many automorphisms have been applied to its ties.
    pub(super) applied: u32,
}

/// A coset whose block has the least form.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tie {
    pub(super) code: u64,
    pub(super) coset: u32,
    /// An earlier tie that a symmetry of the coloring takes it to, or itself.
    pub(super) like: u32,
    /// The number of the least image that it has led to, or 0.
    pub(super) reached: u32,
}

/// The symmetries of the coloring that have turned up. Each is the path by which it did.
#[derive(Debug, Default)]
pub(super) struct Automorphisms {
    /// The steps of those that have not been worked out, and where each ends.
    pub(super) steps: Vec<u32>,
    pub(super) ends: Vec<usize>,
    /// The others, as permutations of the sites.
    pub(super) on_sites: Vec<Images>,
    pub(super) products: Products,
}

#[derive(Debug)]
pub(crate) struct Search {
    pub(super) chain: Levels,
    pub(super) rows: Rows,
    /// The row to beat. For a test, which stops at the first smaller image, it is the given one.
    pub(super) best: usize,
    /// Only the sites before this one are known, and compared.
    pub(super) limit: usize,
    /// Of these, `length` are on the best path, and `depth` on the current one.
    pub(super) stages: Vec<Stage>,
    pub(super) length: usize,
    pub(super) depth: usize,
    /// The ties of the current path's nodes, and room after them.
    pub(super) ties: Vec<Tie>,
    /// The first depth at which the current path leaves that of the least image.
    pub(super) parting: usize,
    /// How many least images there have been so far.
    pub(super) records: u32,
    pub(super) automorphisms: Automorphisms,
    /// The automorphisms in full, if they are wanted.
    pub(super) generators: Option<Vec<Symmetry>>,
    /// The images that have been followed, and about the nanoseconds spent.
    pub(super) followed: usize,
    pub(super) work: usize,
    /// The work of building levels before this search began.
    pub(super) built: usize,
    pub(super) block: Vec<u16>,
    pub(super) form: Vec<u16>,
    pub(super) scratch: Vec<u16>,
    pub(super) set_of_sites: Vec<u64>,
}
