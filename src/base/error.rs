//! The one error type.

use std::fmt::{Debug, Display};

use num_bigint::BigUint;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Everything that can go wrong. Elements appear as their `Debug` text, and generators are
/// numbered from 0 in the order in which they were given.
///
/// `Debug` prints the same sentence as `Display`, so that `?` in `main` and `unwrap` explain themselves.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A range ends before it starts.
    #[non_exhaustive]
    ReversedRange {
        /// The end given first.
        low: String,
        /// The end given second.
        high: String,
    },
    /// A coordinate, rank, site, color or shard lies outside its range.
    #[non_exhaustive]
    OutOfRange {
        /// The quantity.
        what: String,
        /// Its value.
        value: String,
        /// The values that it may take.
        range: String,
    },
    /// A list or a permutation has the wrong length.
    #[non_exhaustive]
    WrongLength {
        /// The list.
        what: String,
        /// The length needed.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// The input is past one of the crate's stated limits.
    #[non_exhaustive]
    TooLarge {
        /// The quantity.
        what: String,
        /// Its greatest value.
        limit: u64,
        /// What to do instead.
        advice: &'static str,
    },
    /// The work needs more memory than the [limit](crate::with_memory_limit).
    #[non_exhaustive]
    MemoryLimit {
        /// What the memory was for.
        what: &'static str,
        /// The bytes needed.
        needed: BigUint,
        /// The bytes allowed.
        limit: u64,
        /// The way out.
        advice: &'static str,
    },
    /// A value is not an element of the set.
    #[non_exhaustive]
    NotInSet {
        /// The value.
        element: String,
    },
    /// A list that is to be a set holds a value twice.
    #[non_exhaustive]
    Duplicate {
        /// The value.
        element: String,
        /// Its first place, from 0.
        first: usize,
        /// Its second place.
        second: usize,
    },
    /// An implementation of [`FiniteSet`](crate::FiniteSet) contradicts itself.
    #[non_exhaustive]
    BrokenSet {
        /// The rank at which that showed.
        rank: BigUint,
    },
    /// A move that should stay within a class left the set.
    #[non_exhaustive]
    LeavesSet {
        /// The move.
        generator: usize,
        /// Where it started.
        element: String,
        /// Where it ended.
        image: String,
        /// The way out.
        advice: &'static str,
    },

    /// A move was declared a symmetry and cannot be undone.
    #[non_exhaustive]
    NotASymmetry {
        /// The move.
        generator: usize,
        /// Where it started.
        element: String,
        /// Where it ended.
        image: String,
    },
    /// The layered walk was declared and misses part of a class.
    #[non_exhaustive]
    NotLayered {
        /// A member of that class.
        element: String,
    },
    /// A predicate is not an equivalence relation.
    #[non_exhaustive]
    NotAnEquivalence {
        /// The elements that show it.
        reason: String,
    },
    /// A list of images, or of cycles, describes no permutation.
    #[non_exhaustive]
    NotAPermutation {
        /// The entry at fault.
        reason: String,
    },
    /// Text is malformed.
    #[non_exhaustive]
    Parse {
        /// The start of the text, or of the line at fault.
        text: String,
        /// That line, from 1, in a text that may have several.
        line: Option<usize>,
        /// What is wrong with it.
        reason: String,
    },
    /// Text has two readings, and neither is guessed.
    #[non_exhaustive]
    Ambiguous {
        /// The start of the text, or of the line at fault.
        text: String,
        /// That line, from 1, in a text that may have several.
        line: Option<usize>,
        /// The readings, and how to write each.
        reason: &'static str,
    },
    /// The counts of the colors do not add up to the number of sites.
    #[non_exhaustive]
    ContentMismatch {
        /// The sum of the counts.
        total: u128,
        /// The number of sites.
        sites: usize,
    },
    /// A symmetry takes colorings that meet the constraints to ones that do not.
    #[non_exhaustive]
    BreaksConstraint {
        /// The symmetry.
        generator: usize,
        /// The site or color at fault.
        reason: String,
    },
    /// A prefix test is not the same on a whole class, so the count would depend on the representatives.
    #[non_exhaustive]
    NotInvariant {
        /// A coloring that passes.
        accepted: String,
        /// One of its images that does not.
        refused: String,
    },
    /// The phases of a sector do not follow the way in which the generators multiply.
    #[non_exhaustive]
    ContradictoryPhases {
        /// The generators in two products that are equal.
        generators: Vec<usize>,
        /// The phases of those products.
        phases: Box<[String; 2]>,
    },
    /// Neither the sieve's own kernel nor the bitmap can serve.
    #[non_exhaustive]
    NoEngine {
        /// Why the kernel refused.
        kernel: Box<Error>,
        /// The size of the bitmap that did not fit.
        bitmap_bytes: BigUint,
    },
    /// The options do not go together.
    #[non_exhaustive]
    Unsupported {
        /// Which options, and why.
        reason: String,
    },
    /// A check of the module `testing` failed, and `?` made an error of it.
    #[non_exhaustive]
    FailedCheck {
        /// What the check printed.
        failure: String,
    },
    /// The run was stopped before its end.
    #[non_exhaustive]
    Stopped {
        /// How many representatives the run found below `next_rank`.
        found: u64,
        /// Where to [resume](crate::Run::from_rank).
        next_rank: BigUint,
    },
}

impl Error {
    /// An [`Error::Unsupported`]: how a [`Kernel`](crate::kernel::Kernel) of your own declines.
    pub fn unsupported(reason: impl Into<String>) -> Self {
        Self::Unsupported { reason: reason.into() }
    }

    pub(crate) fn out_of_range(
        what: impl Display,
        value: impl Display,
        range: impl Display,
    ) -> Self {
        Self::OutOfRange {
            what: what.to_string(),
            value: value.to_string(),
            range: range.to_string(),
        }
    }

    pub(crate) fn too_large(what: impl Display, limit: Limit) -> Self {
        Self::TooLarge { what: what.to_string(), limit: limit.most as u64, advice: limit.advice }
    }

    pub(crate) fn reversed(low: impl Display, high: impl Display) -> Self {
        Self::ReversedRange { low: low.to_string(), high: high.to_string() }
    }

    pub(crate) fn not_in_set(element: &impl Debug) -> Self {
        Self::NotInSet { element: format!("{element:?}") }
    }

    pub(crate) fn not_invariant(accepted: &impl Debug, refused: &impl Debug) -> Self {
        Self::NotInvariant { accepted: format!("{accepted:?}"), refused: format!("{refused:?}") }
    }

    #[cold]
    pub(crate) fn broken_set(rank: impl Into<BigUint>) -> Self {
        Self::BrokenSet { rank: rank.into() }
    }

    pub(crate) fn parse(text: &str, reason: impl Display) -> Self {
        Self::Parse { text: excerpt(text), line: None, reason: reason.to_string() }
    }

    pub(crate) fn ambiguous(text: &str, reason: &'static str) -> Self {
        Self::Ambiguous { text: excerpt(text), line: None, reason }
    }

    pub(crate) fn on_line(mut self, number: usize) -> Self {
        if let Self::Parse { line, .. } | Self::Ambiguous { line, .. } = &mut self {
            *line = Some(number);
        }
        self
    }
}

/// The greatest value of some quantity, and the way out for a user who needs more.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub(crate) most: usize,
    advice: &'static str,
}

impl Limit {
    pub(crate) const fn new(most: usize, advice: &'static str) -> Self {
        Self { most, advice }
    }
}

/// Refuses a `value` above `limit`.
pub(crate) fn at_most(what: &str, value: usize, limit: Limit) -> Result<()> {
    if value > limit.most {
        return Err(Error::too_large(format_args!("{what}, {value},"), limit));
    }
    Ok(())
}

/// Collects `items`, and refuses too many without running an endless iterator to its end.
pub(crate) fn collect_at_most<T>(
    what: &str,
    items: impl IntoIterator<Item = T>,
    limit: Limit,
) -> Result<Vec<T>> {
    let items: Vec<T> = items.into_iter().take(limit.most + 1).collect();
    if items.len() > limit.most { Err(Error::too_large(what, limit)) } else { Ok(items) }
}

/// Refuses a `value` that is not below `bound`.
pub(crate) fn below(what: impl Display, value: usize, bound: usize) -> Result<()> {
    if value >= bound {
        return Err(Error::out_of_range(what, value, format_args!("below {bound}")));
    }
    Ok(())
}

/// Refuses a list of another length than `expected`.
pub(crate) fn same_length(what: impl Display, found: usize, expected: usize) -> Result<()> {
    if found != expected {
        return Err(Error::WrongLength { what: what.to_string(), expected, found });
    }
    Ok(())
}

fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
