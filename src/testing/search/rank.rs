//! The numbers by which a search knows elements.

use std::hash::{Hash, Hasher};

use num_bigint::BigUint;

use crate::base::rank_arithmetic::RankArithmetic;

/// A rank that allocates only if it does not fit a word.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Narrow(u64),
    Wide(BigUint),
}

impl Rank {
    pub(crate) fn wide(&self) -> BigUint {
        match self {
            Self::Narrow(rank) => (*rank).into(),
            Self::Wide(rank) => rank.clone(),
        }
    }

    /// The rank as an index, where the caller knows that the set is small.
    #[inline]
    pub(crate) fn index(&self) -> usize {
        match self {
            Self::Narrow(rank) => *rank as usize,
            Self::Wide(_) => usize::MAX,
        }
    }

    #[inline]
    pub(crate) fn fingerprint(&self) -> u64 {
        match self {
            Self::Narrow(rank) => rank.fingerprint(),
            Self::Wide(rank) => rank.fingerprint(),
        }
    }
}

impl From<BigUint> for Rank {
    fn from(rank: BigUint) -> Self {
        u64::try_from(&rank).map_or(Self::Wide(rank), Self::Narrow)
    }
}

impl Hash for Rank {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint());
    }
}
