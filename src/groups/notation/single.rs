//! Reading one permutation.
//!
//! Round brackets mean cycles, which count from 1. Anything else is a list of images, which counts
//! from 0.

use std::str::FromStr;

use super::{OVERLAP, Repeat, images_of};
use crate::base::error::{Error, Result, at_most, same_length};
use crate::base::text::{is_blank, numbers, trim};
use crate::groups::limits::MAX_SITES;
use crate::groups::permutation::Permutation;

const CYCLE_WITH_ZERO: &str = "round brackets mean cycles, which count from 1, yet there is a 0. \
    Write a list of images from 0 as [1,2,0]. For cycles from 0, give all the generators together to \
    `Group::parse`, since adding 1 to only some of them gives another group";
const LIST_FROM_ONE: &str = "a list of images counts from 0, yet this one runs from 1 to its \
    length. Subtract 1 from each image, or give all the generators together to `Group::parse`";
const SEVERAL: &str = "this may be one permutation or a list of several. Write the cycles of one \
    with nothing between them, as (1,2)(3,4), or give several to `Group::parse`";
const DOUBLED: &str = "doubled brackets may hold a list of images, or a cycle as SymPy writes it. \
    Write images in single brackets, or give cycles from 0 to `Group::parse`, as (0 1 2)";

impl Permutation {
    /// Reads a permutation of `degree` points, in time linear in the text. It is either
    ///
    /// - a list of images **from 0**, such as `1,2,0`, `[1, 2, 0]`, `1 2 0` or `array([1, 2, 0])`, or
    /// - disjoint cycles **from 1**, such as `(1,2,3)(4,5)` or `()`, as GAP and Sage print them.
    ///
    /// Spacing, line breaks, quotes and a final semicolon do not matter. [`FromStr`] reads the same
    /// text, and takes the greatest point of the cycles as their degree. For several
    /// permutations, or for cycles from 0, use [`Group::parse`](crate::Group::parse).
    ///
    /// # Errors
    /// [`Error::Ambiguous`] for text that has two readings, such as `(1,2,0)`, `[2,3,1]` or `[[0,1,2]]`;
    /// [`Error::Parse`]; [`Error::WrongLength`] or [`Error::OutOfRange`] for another degree; and
    /// those of [`new`](Self::new).
    pub fn parse(text: &str, degree: usize) -> Result<Self> {
        at_most("the degree of a permutation", degree, MAX_SITES)?;
        let permutation = read(text, Some(degree))?;
        same_length("the list of images", permutation.degree(), degree)?;
        Ok(permutation)
    }
}

impl FromStr for Permutation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        read(text, None)
    }
}

fn malformed(input: &str, reason: impl std::fmt::Display) -> Error {
    Error::parse(input, format!("{reason}. For a group as a program prints it, use `Group::parse`"))
}

/// `degree` is that of cycles. Without it, their greatest point is the last.
fn read(input: &str, degree: Option<usize>) -> Result<Permutation> {
    // GAP breaks long lines with a backslash, even within a number.
    let unbroken = input.replace("\\\r\n", "").replace("\\\n", "");
    if trim(&unbroken).is_empty() && degree != Some(0) {
        return Err(Error::parse(input, "it is empty; the identity is ()"));
    }
    let text = unwrap(&unbroken);
    if text.starts_with('(') {
        return from_cycles(input, &cycles(input, text)?, degree);
    }
    if text.starts_with(['[', '{']) && text.ends_with([']', '}']) {
        return Err(Error::ambiguous(input, SEVERAL));
    }
    let images = numbers(text).map_err(|reason| malformed(input, reason))?;
    // SymPy starts a cycle at its least point, and NumPy prints no commas or else says `array`.
    let opening = &unbroken[..unbroken.find(text).unwrap_or(0)];
    let may_be_cycle = opening.contains("Permutation")
        || (images.first() == Some(&0) && text.contains(',') && !opening.contains("array"));
    if may_be_cycle && images.len() > 1 && opening.matches(['[', '{']).count() > 1 {
        return Err(Error::ambiguous(input, DOUBLED));
    }
    Permutation::new(images.iter().copied()).map_err(|error| {
        match Permutation::new(images.iter().map(|image| image.wrapping_sub(1))) {
            Ok(_) => Error::ambiguous(input, LIST_FROM_ONE),
            Err(_) => error,
        }
    })
}

/// Takes off what surrounds the whole text: quotes, list brackets, a call, a semicolon.
fn unwrap(mut text: &str) -> &str {
    const PAIRS: [(char, char); 6] =
        [('[', ']'), ('{', '}'), ('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];
    // Nothing real is nested deeper, and the bound keeps the time linear.
    for _ in 0..8 {
        text = trim(text).trim_end_matches(|end| end == ';' || is_blank(end));
        let within = |&(open, close): &(char, char)| {
            let inner = text.strip_prefix(open)?.strip_suffix(close)?;
            // In `[0,1],[1,0]` the first bracket does not match the last.
            let closes_early = inner.find(close).is_some_and(|end| !inner[..end].contains(open));
            (!closes_early).then_some(inner)
        };
        match PAIRS.iter().find_map(within).or_else(|| argument(text)) {
            Some(inner) => text = inner,
            None => break,
        }
    }
    text
}

/// The list or cycles in a call such as `np.array([1, 0], dtype=int32)` or `Permutation("(1,2)")`.
fn argument(text: &str) -> Option<&str> {
    let (name, rest) = text.split_once('(')?;
    let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && trim(name).chars().all(|letter| letter.is_ascii_alphanumeric() || "_.".contains(letter));
    let inner = trim(rest.strip_suffix(')').filter(|_| is_name)?);
    let inner =
        inner.split_once("dtype").map_or(inner, |(list, _)| trim(list).trim_end_matches(','));
    // SymPy prints a cycle from 0 as `Permutation(0, 1, 2)`, which must not pass for a list.
    inner.starts_with(['[', '(', '"', '\'']).then_some(inner)
}

fn cycles(input: &str, mut text: &str) -> Result<Vec<Vec<usize>>> {
    let mut cycles = Vec::new();
    while !text.is_empty() {
        let Some((points, rest)) = text.strip_prefix('(').and_then(|open| open.split_once(')'))
        else {
            return Err(match text.strip_prefix(',').map(trim) {
                Some(rest) if rest.starts_with('(') => Error::ambiguous(input, SEVERAL),
                _ => malformed(input, "each cycle must stand in round brackets, as (1,2)(3,4)"),
            });
        };
        cycles.push(numbers(points).map_err(|reason| malformed(input, reason))?);
        text = trim(rest);
    }
    Ok(cycles)
}

fn from_cycles(input: &str, cycles: &[Vec<usize>], degree: Option<usize>) -> Result<Permutation> {
    if cycles.iter().any(|cycle| cycle.contains(&0)) {
        return Err(Error::ambiguous(input, CYCLE_WITH_ZERO));
    }
    let greatest = cycles.iter().flatten().copied().max().unwrap_or(0);
    let degree = degree.unwrap_or(greatest);
    at_most("the degree of a permutation", degree, MAX_SITES)?;
    if greatest > degree {
        return Err(Error::out_of_range(
            "a point of a cycle",
            greatest,
            format_args!("from 1 to {degree}"),
        ));
    }
    Permutation::new(images_of(cycles, 1, degree).map_err(|repeat| match repeat {
        Repeat::InTwoCycles => Error::ambiguous(input, OVERLAP),
        Repeat::InOneCycle(point) => {
            Error::NotAPermutation { reason: format!("{point} stands twice in a cycle") }
        }
    })?)
}
