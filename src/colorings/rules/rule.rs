//! One local rule: the weights of the cells that hold add up to a total.
//!
//! A *cell* is a site with a color, and holds if the site has that color. A forbidden pattern is the rule
//! that fewer than all of its cells hold.

use crate::base::error::{Error, Limit, Result};
use crate::base::sorting;
use crate::colorings::set::condition::Total;
use crate::groups::symmetry::Symmetry;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell {
    pub(crate) site: u16,
    pub(crate) color: u16,
    pub(crate) weight: i32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    /// They ascend, and none has the weight 0.
    pub(crate) cells: Box<[Cell]>,
    pub(crate) total: Total,
}

impl Rule {
    /// Each item is a site, a color and a weight. The weights of a cell that stands twice add up.
    pub(super) fn new(mut items: Vec<(u16, u16, i64)>, total: Total) -> Result<Self> {
        const MAX_WEIGHT: Limit =
            Limit::new(i32::MAX as usize, "divide the weights and the total by a common factor");
        total.check()?;
        sorting::sort_by(&mut items, Ord::cmp);
        let mut cells = Vec::new();
        for same in items.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let sum: i128 = same.iter().map(|item| i128::from(item.2)).sum();
            let weight = i32::try_from(sum)
                .map_err(|_| Error::too_large("the size of a weight", MAX_WEIGHT))?;
            cells.extend((weight != 0).then_some(Cell {
                site: same[0].0,
                color: same[0].1,
                weight,
            }));
        }
        Ok(Self { cells: cells.into(), total })
    }

    pub(super) fn image(&self, symmetry: &Symmetry) -> Self {
        let moved = |cell: &Cell| Cell {
            site: symmetry.sites.images[usize::from(cell.site)],
            color: symmetry.recolor(cell.site.into(), cell.color),
            weight: cell.weight,
        };
        let mut cells: Box<[Cell]> = self.cells.iter().map(moved).collect();
        sorting::sort_by(&mut cells, Ord::cmp);
        Self { cells, total: self.total }
    }

    pub(crate) fn holds(&self, colors: &[u16]) -> bool {
        self.total.allows(sum(&self.cells, colors))
    }
}

/// The weight of those of `cells` that hold.
#[inline(always)]
pub(crate) fn sum(cells: &[Cell], colors: &[u16]) -> i64 {
    let weight = |cell: &Cell| {
        i64::from(colors[usize::from(cell.site)] == cell.color) * i64::from(cell.weight)
    };
    cells.iter().map(weight).sum()
}

/// The cells of each site in turn.
pub(crate) fn by_site(cells: &[Cell]) -> impl Iterator<Item = &[Cell]> {
    cells.chunk_by(|a, b| a.site == b.site)
}

/// The weight of `color` among the cells of one site.
#[inline]
pub(crate) fn weight_of(color: u16, cells: &[Cell]) -> i64 {
    cells.binary_search_by_key(&color, |cell| cell.color).map_or(0, |at| cells[at].weight.into())
}
