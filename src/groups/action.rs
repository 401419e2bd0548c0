//! What a permutation of some points does to sets, lists and pairs of them.

use super::points::Images;

/// Lists of points, which a permutation of the points permutes.
#[derive(Debug)]
pub(crate) struct Action {
    /// They are ascending.
    pub(crate) lists: Vec<Vec<usize>>,
    pub(crate) are_sets: bool,
}

impl Action {
    pub(crate) fn of(&self, element: &[u32]) -> Images {
        let mut image = Vec::new();
        let place = |list: &Vec<usize>| {
            image.clear();
            image.extend(list.iter().map(|&point| element[point] as usize));
            if self.are_sets {
                image.sort_unstable();
            }
            self.lists.partition_point(|other| *other < image) as u32
        };
        self.lists.iter().map(place).collect()
    }
}

/// What one element for the rows and one for the columns do to the cells.
pub(crate) fn on_cells(rows: &[u32], cols: &[u32]) -> Images {
    rows.iter().flat_map(|row| cols.iter().map(move |col| row * cols.len() as u32 + col)).collect()
}
