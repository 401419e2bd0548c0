//! Burnside's count for the shifts of a torus (OEIS A184271).
//!
//! `φ(a) φ(b)` shifts have order `a` on the rows and `b` on the columns. Their cycles all have length
//! `lcm(a, b)`, and a matrix that they fix has one color a cycle.

use num_bigint::BigUint;

use crate::base::error::{Error, Limit, Result};
use crate::base::integer::gcd;
use crate::base::sorted_map::SortedMap;

const MAX_BITS: usize = 1 << 24;

pub(super) fn classes_under_shifts(rows: usize, cols: usize, colors: usize) -> Result<BigUint> {
    let cells = rows.saturating_mul(cols);
    if cells == 0 || colors < 2 {
        return Ok(u8::from(cells == 0 || colors == 1).into());
    }
    if cells.saturating_mul((colors - 1).ilog2() as usize + 1) > MAX_BITS {
        return Err(Error::too_large(
            "the number of bits of the count",
            Limit::new(MAX_BITS, "use a smaller torus; the count is close to colors^cells / cells"),
        ));
    }
    let mut shifts_by_order: SortedMap<usize, usize> = SortedMap::new();
    let on_cols = shifts_of_each_order(cols);
    for (a, row_shifts) in shifts_of_each_order(rows) {
        for &(b, col_shifts) in &on_cols {
            *shifts_by_order.entry(a / gcd(a as u64, b as u64) as usize * b) +=
                row_shifts * col_shifts;
        }
    }
    let fixed = |(order, shifts): (usize, usize)| {
        BigUint::from(colors).pow((cells / order) as u32) * shifts
    };
    Ok(shifts_by_order.into_pairs().into_iter().map(fixed).sum::<BigUint>() / cells)
}

/// Each divisor `d` of `side` with `φ(d)`. Of the `d` shifts whose order divides `d`, those of a
/// smaller order have been counted already.
fn shifts_of_each_order(side: usize) -> Vec<(usize, usize)> {
    let mut orders: Vec<(usize, usize)> = Vec::new();
    for order in (1..=side).filter(|&order| side.is_multiple_of(order)) {
        let smaller = orders.iter().filter(|&&(other, _)| order.is_multiple_of(other));
        orders.push((order, order - smaller.map(|(_, shifts)| shifts).sum::<usize>()));
    }
    orders
}
