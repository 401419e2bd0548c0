//! What people put around the rows of a table: a title, column names, remarks and empty rows.
//!
//! A line is skipped only if it cannot be a row, not even a damaged one. The `colorings` tool includes
//! this file too, so it imports nothing.

/// What spreadsheets and NumPy write in place of a number.
const NO_NUMBER: [&str; 7] = ["na", "n/a", "null", "none", "true", "false", "?"];

/// Empties the lines that hold no data, and trims the others. A row has `width` numbers.
pub(crate) fn keep_rows(lines: &mut [&str], width: usize) {
    let mut open_brackets = 0;
    for line in lines.iter_mut() {
        *line = without_remark(line);
        // Within brackets, a lone comma parts two items.
        if open_brackets == 0 && !line.contains(['(', '[', '{']) {
            *line = without_empty_cells(line);
        }
        open_brackets += bracket_balance(line);
    }
    if let Some(first) = lines.iter().position(|line| may_be_data(line, width)) {
        lines[..first].fill("");
    }
}

/// A spreadsheet's `#N/A` or `#REF!` is a fault, and must not hide the rest of its row.
fn without_remark(line: &str) -> &str {
    match line.split_once('#') {
        Some((data, rest)) if !is_spreadsheet_fault(rest) => data,
        _ => line,
    }
}

fn is_spreadsheet_fault(after_hash: &str) -> bool {
    let rest = after_hash.trim_start_matches(|letter: char| letter.is_ascii_uppercase());
    rest.len() < after_hash.len() && rest.starts_with(['!', '?', '/'])
}

fn is_filler(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';' | '"')
}

/// A spreadsheet pads each row to the widest.
fn without_empty_cells(line: &str) -> &str {
    let filled = line.trim_end_matches(is_filler);
    let is_padded = filled.is_empty() || line[filled.len()..].matches([',', ';']).count() > 1;
    if is_padded { filled } else { line }
}

fn bracket_balance(line: &str) -> isize {
    line.matches(['(', '[', '{']).count() as isize - line.matches([')', ']', '}']).count() as isize
}

fn is_number(cell: &str) -> bool {
    cell.parse::<f64>().is_ok()
        || cell.strip_prefix('#').is_some_and(is_spreadsheet_fault)
        || NO_NUMBER.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

fn may_be_data(line: &str, width: usize) -> bool {
    let cells =
        Vec::from_iter(line.split([',', ';', '\t']).map(|cell| cell.trim_matches(is_filler)));
    let tokens = Vec::from_iter(line.split(is_filler).filter(|token| !token.is_empty()));
    let Some(first) = tokens.first() else { return false };

    let is_name = |cell: &&str| cell.starts_with(char::is_alphabetic) && !is_number(cell);
    if bracket_balance(line) == 0 && width > 1 && cells.len() >= width && cells.iter().all(is_name)
    {
        return line.contains("Perm");
    }
    let numbers = tokens.iter().filter(|token| is_number(token)).count();
    let digits = first.matches(char::is_numeric).count();
    let has_no_words = line.contains(char::is_numeric) && !line.contains(char::is_alphabetic);
    let is_packed_row = 2 * digits > first.len().max(width) && !first.contains(['-', ':']);
    let filled_cells = cells.iter().filter(|cell| !cell.is_empty()).count();
    let is_damaged_row = filled_cells >= width && cells.iter().any(|cell| is_number(cell))
        || is_number(first) && 2 * numbers >= tokens.len().max(width);
    has_no_words || is_packed_row || is_damaged_row || 2 * numbers > tokens.len() || has_list(line)
}

/// Whether the line has a cycle, a list or a call, as against an aside such as `(8 sites)` or `(2024)`.
fn has_list(line: &str) -> bool {
    let opens_list = |(at, _): (usize, &str)| {
        let inside = line[at + 1..].split(['(', '[', '{', ')', ']', '}']).next().unwrap_or("");
        let is_aside = line[..at].ends_with(' ') && inside.parse::<u32>().is_ok();
        !is_aside && !inside.contains(char::is_alphabetic)
    };
    bracket_balance(line) != 0 || line.match_indices(['(', '[', '{']).any(opens_list)
}
