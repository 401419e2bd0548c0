//! The constraints on a coloring as a whole, as a budget that each site spends.

/// What the colors of a coloring must add up to. A coloring meets it by spending the budget exactly.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Composition {
    /// The budget is empty, and colors cost nothing.
    Free,
    /// The budget has an account for each color.
    Content(Vec<u32>),
    /// The budget has one account, and a color costs its number.
    Sum(u32),
}

impl Composition {
    pub(crate) fn budget(&self) -> &[u32] {
        match self {
            Self::Free => &[],
            Self::Content(counts) => counts,
            Self::Sum(total) => std::slice::from_ref(total),
        }
    }

    /// The account that a site of this color is charged to, and the amount.
    #[inline(always)]
    pub(crate) fn cost(&self, color: u16) -> Option<(usize, u32)> {
        match self {
            Self::Free => None,
            Self::Content(_) => Some((color.into(), 1)),
            Self::Sum(_) => Some((0, color.into())),
        }
    }

    /// Pays for a site of this color, if what is `left` suffices.
    #[inline(always)]
    pub(crate) fn spend(&self, left: &mut [u32], color: u16) -> bool {
        let Some((account, amount)) = self.cost(color) else { return true };
        left[account].checked_sub(amount).map(|rest| left[account] = rest).is_some()
    }

    #[inline(always)]
    pub(crate) fn refund(&self, left: &mut [u32], color: u16) {
        if let Some((account, amount)) = self.cost(color) {
            left[account] += amount;
        }
    }
}
