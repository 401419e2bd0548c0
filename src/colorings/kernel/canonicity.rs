//! What the search asks of a canonicity test. A new method is one more implementation of [`CanonicityTest`].

use fearless_simd::Simd;

use super::batch::Batch;
use crate::base::memory::Allocation;
use crate::colorings::rules::prefix::Prefix;

pub(crate) const SEARCH_STATE: Allocation =
    Allocation { what: "the state of the search", advice: "use fewer symmetries or threads" };

/// What a test says of a prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subtree {
    /// No completion is a representative.
    Pruned,
    /// More sites must be colored.
    Open,
    /// The completions can be harvested.
    Leaf,
    /// They can be harvested if all are wanted. Where a bound of the range lies among them, this is `Open`.
    WholeLeaf,
}

/// On x86-64 these are SSE2, AVX2 and AVX-512.
pub(crate) enum Vectors {
    Baseline,
    Plain,
    Wide,
}

/// The first and the last coloring of the range, where they lie in the leaf at hand.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds<'a> {
    pub(crate) low: Option<&'a [u16]>,
    pub(crate) high: Option<&'a [u16]>,
}

/// Decides which colorings are the least of their classes. Work is counted in about nanoseconds.
///
/// The search calls the first three methods within `dispatch!`, so they must be `#[inline(always)]`.
pub(crate) trait CanonicityTest: Send {
    /// Whether its leaves heed the linear conditions and the forbidden patterns. If not, the search sifts them.
    const HEEDS_CONSTRAINTS: bool = true;

    /// The best vectors that it gains from. It is compiled for those and for each lower level.
    const VECTORS: Vectors = Vectors::Plain;

    /// Tests `prefix`, whose last site has just been colored.
    fn enter<S: Simd>(&mut self, simd: S, prefix: &Prefix<'_>, work: &mut usize) -> Subtree;

    /// Forgets the color of `site`, the last that was entered.
    fn leave(&mut self, site: usize);

    /// From now on only the work of its leaves is wanted, and not their survivors. So it may estimate that from a part.
    #[inline(always)]
    fn begin_surveys(&mut self) {}

    /// Adds the survivors of a leaf to `batch`, ascending, and returns the work done.
    fn harvest<S: Simd>(
        &mut self,
        simd: S,
        prefix: &Prefix<'_>,
        bounds: Bounds<'_>,
        batch: &mut Batch,
    ) -> usize;
}
