//! Ranges of integers as sets. A reversed range is empty, as it is in `std`.

use std::ops::{Range, RangeInclusive};

use num_bigint::BigUint;

use super::finite_set::FiniteSet;
use crate::base::integer::Integer;
use crate::base::mix::Random;
use crate::base::regular;

macro_rules! range_as_set {
    ($range:ident, $this:ident => $start:expr, $end:expr, $within:tt, $included_ends:literal) => {
        impl<T: Integer> FiniteSet for $range<T> {
            type Element = T;

            fn size(&self) -> BigUint {
                let $this = self;
                if self.is_empty() {
                    return BigUint::ZERO;
                }
                BigUint::from($end.distance_from($start)) + $included_ends
            }

            #[inline]
            fn rank(&self, element: &T) -> Option<u64> {
                let $this = self;
                let inside = $start <= *element && *element $within $end;
                inside.then(|| element.distance_from($start))?.try_into().ok()
            }

            #[inline]
            fn unrank(&self, rank: u64) -> Option<T> {
                let $this = self;
                let inside = $start <= $end && u128::from(rank) $within $end.distance_from($start);
                inside.then(|| $start.moved_by(rank.into()))
            }

            fn wide_rank(&self, element: &T) -> Option<BigUint> {
                let $this = self;
                self.contains(element).then(|| element.distance_from($start).into())
            }

            fn wide_unrank(&self, rank: &BigUint) -> Option<T> {
                let $this = self;
                let distance = u128::try_from(rank).ok()?;
                (*rank < self.size()).then(|| $start.moved_by(distance))
            }

            fn regular_rank(&self, random: &mut Random) -> Option<BigUint> {
                let zero = self.wide_rank(&T::zero()).filter(|rank| *rank != BigUint::ZERO)?;
                let step = regular::number(random, &self.size()) * random.index(3).min(1);
                Some((zero + step) % self.size())
            }
        }
    };
}

range_as_set!(Range, range => range.start, range.end, <, 0u8);
range_as_set!(RangeInclusive, range => *range.start(), *range.end(), <=, 1u8);
