//! Reading `Debug` text, which is all that tells the values of a strategy apart.
//!
//! Two texts that differ prove that the values do, once the entries of sets and maps are put in order. Equal texts
//! prove nothing, since `Debug` may leave fields out.

use std::fmt::Debug;
use std::str::Chars;

pub(crate) fn of<T: Debug>(value: &T) -> String {
    in_order(&format!("{value:?}"))
}

/// Whether the text admits that it leaves fields out, as that of `finish_non_exhaustive` does.
pub(crate) fn is_partial(text: &str) -> bool {
    text.contains(".. }") || text.contains("(..)") || text.contains(", ..)")
}

/// Whether the text has a set or a map that is not empty.
pub(crate) fn has_set(text: &str) -> bool {
    text.split('{').skip(1).any(|rest| !rest.starts_with([' ', '}']))
}

/// `text` with the entries of each `{a, b}` sorted. A struct has a space after its brace, and keeps its order.
pub(crate) fn in_order(text: &str) -> String {
    if text.contains('{') { read(&mut text.chars(), 0).join(", ") } else { text.to_owned() }
}

/// The entries up to the next closing bracket that has no partner, which is left unread.
fn read(rest: &mut Chars<'_>, depth: usize) -> Vec<String> {
    let (mut entries, mut entry) = (Vec::new(), String::new());
    while let Some(next) = rest.clone().next().filter(|&next| depth == 0 || !")]}".contains(next)) {
        let ahead = rest.as_str();
        let literal = literal_length(ahead);
        *rest = ahead[literal.max(next.len_utf8())..].chars();
        match next {
            _ if literal > 0 => entry += &ahead[..literal],
            ',' if ahead.starts_with(", ") => {
                rest.next();
                entries.push(std::mem::take(&mut entry));
            }
            '(' | '[' | '{' if depth < 256 => {
                let mut inner = read(rest, depth + 1);
                if next == '{' && !ahead.starts_with("{ ") {
                    inner.sort_unstable();
                }
                entry.push(next);
                entry += &inner.join(", ");
                entry.extend(rest.next());
            }
            _ => entry.push(next),
        }
    }
    entries.push(entry);
    entries
}

/// The bytes of the string or the character with which `text` starts, or 0.
fn literal_length(text: &str) -> usize {
    let Some(quote) = text.chars().next().filter(|first| "\"'".contains(*first)) else { return 0 };
    let mut is_escaped = false;
    let mut closes = |letter: char| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = letter == '\\' && !was_escaped;
        letter == quote && !was_escaped
    };
    let longest = if quote == '"' { usize::MAX } else { 12 };
    text.char_indices()
        .skip(1)
        .take(longest)
        .find(|&(_, letter)| closes(letter))
        .map_or(0, |(at, _)| at + 1)
}

#[cfg(test)]
mod tests {
    use super::in_order;

    #[test]
    fn only_sets_and_maps_are_put_in_order() {
        assert_eq!(
            in_order("P { y: [2, 1], x: {(3, 1), (2, {9, 8})} }"),
            "P { y: [2, 1], x: {(2, {8, 9}), (3, 1)} }"
        );
        assert_eq!(in_order(r#"{'}': "b, \"{", '\'': "a"}"#), r#"{'\'': "a", '}': "b, \"{"}"#);
        for unchanged in ["{12, 3} and {13, 2}", "a) {", "{1,2}", "it's {"] {
            assert_eq!(in_order(unchanged), unchanged);
        }
    }
}
