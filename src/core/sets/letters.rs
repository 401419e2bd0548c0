//! Ranges of `char`s as sets. They pass over the surrogates, which are no `char`s.

use std::ops::{Range, RangeInclusive};

use num_bigint::BigUint;

use super::finite_set::FiniteSet;

const SURROGATES: Range<u64> = 0xd800..0xe000;

/// How many `char`s are below this one.
fn place(letter: char) -> u64 {
    let code = u64::from(letter);
    if code < SURROGATES.start { code } else { code - (SURROGATES.end - SURROGATES.start) }
}

fn letter(place: u64) -> Option<char> {
    let skipped = if place < SURROGATES.start { 0 } else { SURROGATES.end - SURROGATES.start };
    char::from_u32(place.checked_add(skipped)?.try_into().ok()?)
}

macro_rules! letters_as_set {
    ($($range:ident),*) => {$(
        impl FiniteSet for $range<char> {
            type Element = char;

            fn size(&self) -> BigUint {
                self.clone().count().into()
            }

            fn rank(&self, element: &char) -> Option<u64> {
                let first = self.clone().next().filter(|_| self.contains(element))?;
                Some(place(*element) - place(first))
            }

            fn unrank(&self, rank: u64) -> Option<char> {
                letter(place(self.clone().next()?).checked_add(rank)?).filter(|found| self.contains(found))
            }
        }
    )*};
}

letters_as_set!(Range, RangeInclusive);
