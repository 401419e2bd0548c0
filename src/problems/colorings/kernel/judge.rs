//! What the walk asks of a judge. A new method is a folder with one implementation of [`Judge`].

use fearless_simd::Simd;

use super::batch::Batch;
use super::prefix::Prefix;
use crate::base::error::Result;
use crate::base::memory::Purpose;

pub(super) const WALK_STATE: Purpose =
    Purpose { what: "the state of the walk", advice: "use fewer symmetries or threads" };

/// What a judge says of a prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// No completion is a representative.
    Dead,
    /// More sites must be colored.
    Open,
    /// The completions can be harvested.
    Leaf,
    /// They can be harvested if all are wanted. Where a bound of the range lies among them, this is `Open`.
    WholeLeaf,
}

/// The first and the last coloring of the range, where they lie in the leaf at hand.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bounds<'a> {
    pub(super) low: Option<&'a [u16]>,
    pub(super) high: Option<&'a [u16]>,
}

/// Decides which colorings are the least of their classes. Work is counted in about nanoseconds.
///
/// The walk calls the first three methods within `dispatch!`, so they must be `#[inline(always)]`.
pub(super) trait Judge: Send {
    /// Whether its leaves heed the linear conditions and the forbidden patterns. If not, the walk sifts them.
    const HEEDS_CONSTRAINTS: bool = true;

    /// Judges `prefix`, whose last site has just been colored.
    fn enter<S: Simd>(&mut self, simd: S, prefix: &Prefix<'_>, work: &mut usize) -> Verdict;

    /// Forgets the color of `site`, the last that was entered.
    fn leave(&mut self, site: usize);

    /// Adds the survivors of a leaf to `batch`, ascending, and returns the work done.
    fn harvest<S: Simd>(
        &mut self,
        simd: S,
        prefix: &Prefix<'_>,
        bounds: Bounds<'_>,
        batch: &mut Batch,
    ) -> usize;

    /// What went wrong since the last call, for a judge that can fail.
    fn outcome(&mut self) -> Result<()> {
        Ok(())
    }
}
