//! The option `--classify`: sorting a user's own list into classes.

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Instant;

use multisieve::{ClassTable, Coloring, Colorings, Error, Sieve, SieveExt, sets::ColoringSet};

use super::{Outcome, numbers, table_text, text_file};

/// Prints a line for each coloring in the file, and on standard error the number of distinct classes.
pub fn classify(
    colorings: &Colorings,
    path: &Path,
    table: Option<ClassTable<'_, ColoringSet>>,
    began: Instant,
) -> Outcome {
    let (text, mut seen) = (text_file::read(path)?, HashSet::new());
    let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let mut lines = Vec::from_iter(text.lines());
    table_text::keep_rows(&mut lines, colorings.set().sites());
    for (number, line) in (1..).zip(lines).filter(|(_, line)| !line.is_empty()) {
        let at_fault = |error: Error| format!("{}: line {number}: {error}", text_file::name(path));
        let coloring = parse(line, colorings.set().sites()).map_err(at_fault)?;
        let least = colorings.representative(&coloring).map_err(at_fault)?;
        let size = match colorings.class_size(&least) {
            Ok(size) => size.into(),
            Err(_) => {
                colorings.group().order()?
                    / colorings
                        .stabilizer_group(&least)
                        .and_then(|all| all.order())
                        .map_err(at_fault)?
            }
        };
        match table.as_ref().map(|table| table.class_of(&least)) {
            Some(Some(class)) => writeln!(output, "{least}\t{size}\t{class}")?,
            // The class has no state in the sector.
            Some(None) => writeln!(output, "{least}\t{size}\t-")?,
            None => writeln!(output, "{least}\t{size}")?,
        }
        seen.insert(least);
    }
    output.flush()?;
    super::notice(format_args!(
        "classes={} seconds={:.6}",
        seen.len(),
        began.elapsed().as_secs_f64()
    ));
    Ok(())
}

/// Reads colors with separators, or a digit for each site without. A line of a listing will do.
fn parse(line: &str, sites: usize) -> Result<Coloring, Error> {
    let line = line.trim().replace('"', "").replace(';', ",");
    let first = line.split('\t').next().unwrap_or(&line);
    let digits: Option<Vec<usize>> = first
        .chars()
        .filter(|&cell| cell != '/')
        .map(|cell| Some(cell.to_digit(10)? as usize))
        .collect();
    let fits = |colors: &Vec<usize>| colors.len() == sites;
    match digits.filter(fits).or_else(|| whole_numbers(first).filter(fits)) {
        Some(colors) => Coloring::new(colors),
        None => whole_numbers(&line).map_or_else(|| line.parse(), Coloring::new),
    }
}

/// NumPy's `savetxt` writes 1 as `1.000000000000000000e+00`.
fn whole_numbers(text: &str) -> Option<Vec<usize>> {
    let whole = |cell: &str| {
        let number: f64 = cell.parse().ok()?;
        (number == f64::from(number as u16)).then_some(number as usize)
    };
    numbers::items(text).map(whole).collect()
}
