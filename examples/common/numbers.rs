//! Whole numbers as people type them.

/// Reads `1000000`, `1_000_000`, `1e6`, `2.5e6`, `10^6` or `2**20`, exactly.
pub fn parse<T: TryFrom<i128>>(text: &str) -> Result<T, String> {
    let plain = text.trim().replace('_', "").replace("**", "^").to_ascii_lowercase();
    let (sign, digits) = plain.strip_prefix('-').map_or((1, &*plain), |digits| (-1, digits));
    let number = magnitude(digits).ok_or_else(|| {
        format!("{text:?} is not a whole number such as 1000, 1_000, 1e3 or 10^3, or is too large")
    })?;
    T::try_from(sign * number).map_err(|_| format!("{text} is out of range"))
}

fn magnitude(text: &str) -> Option<i128> {
    let natural = |text: &str| i128::try_from(text.parse::<u128>().ok()?).ok();
    if let Some((base, exponent)) = text.split_once('^') {
        return natural(base)?.checked_pow(exponent.parse().ok()?);
    }
    let Some((mantissa, exponent)) = text.split_once('e') else { return natural(text) };
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let decimals = decimals.trim_end_matches('0');
    let exponent = exponent.parse::<u32>().ok()?.checked_sub(decimals.len() as u32)?;
    natural(&format!("{whole}{decimals}"))?.checked_mul(10i128.checked_pow(exponent)?)
}

/// The items of a list, between commas or spaces, and perhaps in brackets.
pub fn items(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.trim().trim_start_matches(['[', '(']).trim_end_matches([']', ')']).split(',');
    // An empty item is kept, so that it is refused.
    parts.flat_map(|part| part.split_whitespace().chain(part.trim().is_empty().then_some("")))
}

pub fn list<T: TryFrom<i128>>(text: &str) -> Result<Vec<T>, String> {
    items(text).map(parse).collect()
}
