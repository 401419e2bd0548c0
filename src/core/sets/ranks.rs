//! The rank methods that the ready sets share.

use super::finite_set::FiniteSet;

/// The rank in a set past 2^64 elements, if it fits a word. It is kept out of the hot loops of smaller sets.
#[inline(never)]
pub(crate) fn narrow_rank<S: FiniteSet>(set: &S, element: &S::Element) -> Option<u64> {
    set.wide_rank(element)?.try_into().ok()
}

/// The four rank methods of a set that has a `size` field and the generic methods `rank_as` and
/// `unrank_as`: word arithmetic where the size allows, exact arithmetic otherwise.
macro_rules! ranks_of_any_width {
    () => {
        fn size(&self) -> BigUint {
            self.size.wide.clone()
        }

        #[inline(always)]
        fn rank(&self, element: &Self::Element) -> Option<u64> {
            match self.size.small {
                Some(_) => self.rank_as::<u64>(element),
                None => $crate::core::sets::ranks::narrow_rank(self, element),
            }
        }

        #[inline]
        fn unrank(&self, rank: u64) -> Option<Self::Element> {
            match self.size.small {
                Some(size) => (rank < size).then(|| self.unrank_as(rank)),
                None => Some(self.unrank_as(BigUint::from(rank))),
            }
        }

        fn wide_rank(&self, element: &Self::Element) -> Option<BigUint> {
            match self.size.small {
                Some(_) => self.rank(element).map(BigUint::from),
                None => self.rank_as(element),
            }
        }

        fn wide_unrank(&self, rank: &BigUint) -> Option<Self::Element> {
            match u64::try_from(rank) {
                Ok(rank) => self.unrank(rank),
                Err(_) => (*rank < self.size.wide).then(|| self.unrank_as(rank.clone())),
            }
        }
    };
}

pub(crate) use ranks_of_any_width;
