//! Whether a line break between two cycles may be one that GAP made.
//!
//! GAP breaks a long permutation between its cycles and leaves no mark, so the next line looks like
//! another generator. It can be GAP's break only if the line is full, and if both parts together are
//! one permutation as GAP prints it.

/// Programs break no line that is shorter than this.
pub(super) const SHORTEST_BROKEN: usize = 40;
/// Cycles without padding are what people write too, so they are taken for GAP's only near its
/// usual width.
const SHORTEST_UNPADDED: usize = 70;
/// GAP's `Print` breaks before a cycle even if so many characters of it would have fitted.
const SLACK: usize = 36;

/// What a whole text tells about the window in which GAP may have printed it.
pub(super) struct Window {
    /// It is at least so wide.
    width: usize,
    /// GAP's `Print` pads the points of a permutation to one length, and its `View` does not.
    is_padded: bool,
}

impl Window {
    pub(super) fn of(lines: &[&str]) -> Self {
        Self {
            width: lines.iter().map(|line| line.trim_end().len()).max().unwrap_or(0),
            is_padded: lines.iter().any(|line| line.contains("( ")),
        }
    }

    /// `line` ends with the cycles `before`, and the `next` line starts with the cycles `after`.
    pub(super) fn may_break(
        &self,
        [line, next]: [&str; 2],
        [before, after]: [&[Vec<usize>]; 2],
    ) -> bool {
        let cycle = next.trim_start().split_inclusive(')').next().unwrap_or(next);
        let cycles = [before, after].concat();
        if !cycle.contains(',')
            || cycle.contains(' ') && !self.is_padded
            || !is_in_gaps_order(&cycles)
        {
            return false;
        }
        let digits = |point: &usize| point.ilog10();
        let needs_no_padding =
            cycles.iter().flatten().all(|point| digits(point) == digits(&cycles[0][0]));
        let coming = match self.is_padded || needs_no_padding {
            true => cycle.len().min(SLACK),
            false => cycle.find(',').unwrap_or(0) + 1,
        };
        let narrowest = if self.is_padded { SHORTEST_BROKEN } else { SHORTEST_UNPADDED };
        let length = line.trim_end().len();
        2 * length >= narrowest && length + coming + 2 > self.width.max(narrowest)
    }
}

/// GAP starts each cycle at its least point, counts from 1, and sorts the cycles, which are disjoint.
fn is_in_gaps_order(cycles: &[Vec<usize>]) -> bool {
    let is_printed =
        |cycle: &Vec<usize>| cycle.len() > 1 && cycle[0] > 0 && cycle.iter().min() == cycle.first();
    let mut points = cycles.concat();
    points.sort_unstable();
    cycles.iter().all(is_printed) && cycles.is_sorted() && points.is_sorted_by(|a, b| a < b)
}
