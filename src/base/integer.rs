//! The primitive integers, as one bound.

use std::fmt::{Debug, Display};

use num_traits::PrimInt;

/// A primitive integer type, signed or not. This trait is sealed.
pub trait Integer: PrimInt + Debug + Display + Send + Sync + sealed::Distance {}

mod sealed {
    /// The distance between two values of any type fits `u128`, signed or not.
    pub trait Distance: Sized {
        fn distance_from(self, low: Self) -> u128;
        fn moved_by(self, distance: u128) -> Self;
        /// `self - low` modulo 2^64.
        fn steps_from(self, low: Self) -> u64;
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Integer for $integer {}

        impl sealed::Distance for $integer {
            #[inline]
            fn distance_from(self, low: Self) -> u128 {
                self.abs_diff(low) as u128
            }

            #[inline(always)]
            fn steps_from(self, low: Self) -> u64 {
                (self as u64).wrapping_sub(low as u64)
            }

            #[inline]
            fn moved_by(self, distance: u128) -> Self {
                self.wrapping_add(distance as Self)
            }
        }
    )*};
}

integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
