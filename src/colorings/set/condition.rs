//! Linear conditions: each site and color has a weight, and the weights add up to some total.

use std::ops::RangeInclusive;

use crate::base::error::{Error, Limit, Result};
use crate::base::integer::gcd;

/// What the weights of a coloring add up to: a value, a range, or a residue.
///
/// An `i64` and a range such as `-2..=2` convert into one. See
/// [`ColoringSet::with_weights`](crate::sets::ColoringSet::with_weights).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Total {
    low: i64,
    high: i64,
    modulus: Option<u32>,
}

impl Total {
    /// Any total that leaves the same remainder as `residue` when divided by `modulus`.
    #[must_use]
    pub fn residue(residue: i64, modulus: u32) -> Self {
        Self { low: residue, high: residue, modulus: Some(modulus) }
    }

    pub(crate) fn check(self) -> Result<()> {
        match self.modulus {
            Some(0) => Err(Error::out_of_range("the modulus", 0, "at least 1")),
            _ if self.low > self.high => Err(Error::reversed(self.low, self.high)),
            _ => Ok(()),
        }
    }

    /// `None` for a residue.
    pub(crate) fn range(self) -> Option<RangeInclusive<i64>> {
        self.modulus.is_none().then_some(self.low..=self.high)
    }

    #[inline]
    pub(crate) fn allows(self, sum: i64) -> bool {
        match self.modulus.map(i64::from) {
            Some(modulus) => (sum - self.low % modulus) % modulus == 0,
            None => self.low <= sum && sum <= self.high,
        }
    }
}

impl From<i64> for Total {
    fn from(total: i64) -> Self {
        (total..=total).into()
    }
}

impl From<RangeInclusive<i64>> for Total {
    fn from(totals: RangeInclusive<i64>) -> Self {
        Self { low: *totals.start(), high: *totals.end(), modulus: None }
    }
}

impl std::fmt::Display for Total {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.modulus {
            Some(modulus) => write!(f, "{} modulo {modulus}", self.low),
            None if self.low == self.high => write!(f, "{}", self.low),
            None => write!(f, "{} to {}", self.low, self.high),
        }
    }
}

/// A budget that the sites spend. It is met if at most `slack` is left in the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Account {
    pub(crate) budget: u32,
    pub(crate) slack: u32,
    /// With one, the budget wraps around and never runs out.
    pub(crate) modulus: Option<u32>,
}

impl Account {
    pub(crate) fn exact(budget: u32) -> Self {
        Self { budget, slack: 0, modulus: None }
    }

    pub(crate) fn spend(self, left: u32, cost: u64) -> Option<u32> {
        match self.modulus.map(u64::from) {
            Some(modulus) => Some(((u64::from(left) + modulus - cost % modulus) % modulus) as u32),
            None => left.checked_sub(cost.try_into().ok()?),
        }
    }

    pub(crate) fn refund(self, left: u32, cost: u64) -> Option<u32> {
        (u64::from(left) + cost)
            .checked_rem(self.modulus.map_or(u64::MAX, u64::from))?
            .try_into()
            .ok()
    }
}

/// A condition whose weights are shifted and scaled, so that the least on each site is 0.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    /// As the user gave it.
    pub(crate) total: Total,
    /// `None` if no total can meet it.
    pub(crate) account: Option<Account>,
    /// Site by site, for each color.
    pub(crate) costs: Vec<u32>,
}

impl Condition {
    /// `weights` are those of each site in turn.
    pub(super) fn new(weights: &[i64], colors: usize, total: Total) -> Result<Self> {
        total.check()?;
        let sites = || weights.chunks(colors.max(1));
        let least = |site: &[i64]| site.iter().copied().min().unwrap_or(0);
        let base: i128 = sites().map(|site| i128::from(least(site))).sum();
        let above = |site| <[i64]>::iter(site).map(move |weight| weight.abs_diff(least(site)));
        let costs = sites().flat_map(above);
        let (low, high) = (i128::from(total.low) - base, i128::from(total.high) - base);
        if let Some(modulus) = total.modulus {
            let budget = low.rem_euclid(modulus.into());
            let account = Some(Account { budget: budget as u32, slack: 0, modulus: total.modulus });
            return Ok(Self {
                total,
                account,
                costs: costs.map(|cost| (cost % u64::from(modulus)) as u32).collect(),
            });
        }
        let unit = costs.clone().fold(0, gcd).max(1);
        let most: i128 =
            sites().map(|site| i128::from(above(site).max().unwrap_or(0) / unit)).sum();
        if most > u32::MAX.into() {
            let what =
                "the greatest total of the weights less the least, over their common divisor,";
            return Err(Error::too_large(
                what,
                Limit::new(
                    u32::MAX as usize,
                    "round the weights, or use `Colorings::with_prefix_test`",
                ),
            ));
        }
        let (low, high) =
            (-(-low.max(0)).div_euclid(unit.into()), high.div_euclid(unit.into()).min(most));
        let account = (low <= high).then(|| Account {
            budget: high as u32,
            slack: (high - low) as u32,
            modulus: None,
        });
        Ok(Self { total, account, costs: costs.map(|cost| (cost / unit) as u32).collect() })
    }
}
