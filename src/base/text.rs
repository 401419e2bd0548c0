//! Lists of numbers as text, for every type that prints and parses.

/// Whitespace, and the invisible characters that come along with pasted text.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches(is_blank)
}

/// The natural numbers in `text`, between blanks or commas, or what is wrong with it. One comma may
/// follow the last.
pub(crate) fn numbers(text: &str) -> Result<Vec<usize>, String> {
    let mut numbers = Vec::new();
    for field in trim(text).split_terminator(',') {
        let before = numbers.len();
        for word in field.split(is_blank).filter(|word| !word.is_empty()) {
            if let Some(stray) = word.chars().find(|character| !character.is_ascii_digit()) {
                return Err(format!("{stray:?} stands where a digit should"));
            }
            numbers.push(word.parse().map_err(|_| "a number is too large".to_owned())?);
        }
        if numbers.len() == before {
            return Err("a number is missing before a comma".to_owned());
        }
    }
    Ok(numbers)
}

pub(crate) fn joined(items: &[impl ToString], separator: &str) -> String {
    Vec::from_iter(items.iter().map(ToString::to_string)).join(separator)
}
