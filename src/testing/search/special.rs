//! The values on which code most often fails, and that `any` draws seldom or never.

use std::any::Any;

use proptest::arbitrary::any;

/// The special values of `T`, if `strategy` gives the `Debug` text of `any::<T>()`. Another
/// strategy may leave them out on purpose.
pub(crate) fn values<T: 'static>(strategy: &dyn Fn() -> String) -> Vec<T> {
    let mut values = Vec::new();
    fill(&mut values, strategy);
    values
}

fn fill(values: &mut dyn Any, strategy: &dyn Fn() -> String) {
    macro_rules! offer {
        ($type:ty, $values:expr) => {
            if let Some(values) = values.downcast_mut::<Vec<$type>>()
                && strategy() == format!("{:?}", any::<$type>())
            {
                return values.extend($values);
            }
        };
    }
    macro_rules! floats {
        ($($type:ident)*) => {$(
            let sizes = [0.0, 1.0, 0.1, $type::from_bits(1), $type::MIN_POSITIVE, $type::MAX];
            let sizes = sizes.into_iter().chain([$type::INFINITY, $type::NAN]);
            let close = approaching(0.0).chain(approaching(1.0)).map(|value| value as $type);
            offer!($type, sizes.flat_map(|size| [size, -size]).chain(close));
            )*};
    }
    macro_rules! integers {
        ($($type:ident)*) => {$(
            offer!($type, integers().map(|integer| integer as $type));
        )*};
    }
    floats!(f32 f64);
    integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
    offer!(char, odd_letters().iter().filter_map(|text| text.chars().next()));
    offer!(String, odd_letters());
}

/// Whatever a tolerance is, two of these are within it of each other, and only one of `center`.
fn approaching(center: f64) -> impl Iterator<Item = f64> {
    (-100..20).map(move |exponent| center + 1.5f64.powi(exponent)).chain([center])
}

fn integers() -> impl Iterator<Item = i128> {
    let powers = (0..128).map(|exponent| 1i128 << exponent);
    powers.flat_map(|power| {
        [power, power.wrapping_sub(1), power.wrapping_add(1), power.wrapping_neg()]
    })
}

/// Letters that do not come back from the other case, with their cases; and blanks and accents.
fn odd_letters() -> Vec<String> {
    let letters = ('A'..='\u{2200}').map(String::from).filter(|letter| {
        let (lower, upper) = (letter.to_lowercase(), letter.to_uppercase());
        lower.to_uppercase() != upper || upper.to_lowercase() != lower
    });
    let cases = letters.flat_map(|letter| [letter.to_lowercase(), letter.to_uppercase(), letter]);
    cases
        .chain(
            ["", " ", "\t", "\n", "\0", "\u{a0}", "é", "e\u{301}", "0", "a", "A", " a", "a "]
                .map(String::from),
        )
        .collect()
}
