//! The rank methods that the ready sets share.

/// The four rank methods of a set that has a `size` field and the generic methods `rank_as` and
/// `unrank_as`: word arithmetic where the size allows, exact arithmetic otherwise.
macro_rules! ranks_of_any_width {
    () => {
        fn size(&self) -> BigUint {
            self.size.wide.clone()
        }

        #[inline]
        fn rank(&self, element: &Self::Element) -> Option<u64> {
            match self.size.small {
                Some(_) => self.rank_as::<u64>(element),
                None => self.rank_as::<BigUint>(element)?.try_into().ok(),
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
