//! What each error says: the cause, and the way out.

use std::fmt::{self, Debug, Display};

use num_bigint::BigUint;

use super::error::Error;

impl std::error::Error for Error {}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ReversedRange { low, high } => {
                write!(f, "the range {low}..={high} is reversed: give the lower end first")
            }
            Self::OutOfRange { what, value, range } => {
                write!(f, "{what} is {value}, but must be {range}")
            }
            Self::WrongLength { what, expected, found } => {
                write!(f, "{what} has {found} entries where {expected} are needed")
            }
            Self::TooLarge { what, limit, advice } => {
                write!(f, "{what} is past the limit of {limit}: {advice}")
            }
            Self::MemoryLimit { what, needed, limit, advice } => write!(
                f,
                "{what} needs {}, past the memory limit of {}: {advice}, or raise the limit with \
                 `with_memory_limit` if the memory is there",
                in_binary_units(needed),
                in_binary_units(&(*limit).into())
            ),
            Self::NotInSet { element } => write!(f, "{element} is not an element of the set"),
            Self::Duplicate { element, first, second } => {
                write!(f, "{element} stands twice in the list, at places {first} and {second}")
            }
            Self::BrokenSet { rank } => {
                write!(f, "the set's `size`, `rank` and `unrank` disagree at rank {rank}")
            }
            Self::LeavesSet { generator, element, image, advice } => write!(
                f,
                "generator {generator} takes {element} to {image}, which is outside the set: {advice}"
            ),
            Self::NotASymmetry { generator, element, image } => write!(
                f,
                "generator {generator} is not a symmetry: it takes {element} to {image}, and no moves \
                 lead back. Mend it, or declare the moves one-way"
            ),
            Self::NotLayered { element } => write!(
                f,
                "one pass per generator does not reach the whole class of {element}: do not declare these \
                 generators layered"
            ),
            Self::NotAnEquivalence { reason } => {
                write!(f, "the relation is not an equivalence: {reason}")
            }
            Self::NotAPermutation { reason } => write!(f, "not a permutation: {reason}"),
            Self::Parse { text, line, reason } => {
                write!(f, "{}cannot read {text:?}: {reason}", line_label(line))
            }
            Self::Ambiguous { text, line, reason } => {
                write!(f, "{}{text:?} is ambiguous: {reason}", line_label(line))
            }
            Self::ContentMismatch { total, sites } => {
                write!(f, "the color counts add up to {total}, but there are {sites} sites")
            }
            Self::BreaksConstraint { generator, reason } => {
                write!(f, "generator {generator} does not respect the constraints: {reason}")
            }
            Self::NotInvariant { accepted, refused } => write!(
                f,
                "the prefix test accepts {accepted} and refuses {refused}, which is in the same class: make the \
                 test the same for all images of a coloring, or use fewer symmetries"
            ),
            Self::ContradictoryPhases { generators, phases } => write!(
                f,
                "the phases contradict each other: the generators {generators:?} give one symmetry both the \
                 phase {} and the phase {}. Change a phase, or leave out a generator",
                phases[0], phases[1]
            ),
            Self::NoEngine { kernel, bitmap_bytes } => write!(
                f,
                "no engine can serve. The kernel cannot, as {kernel}. The generators alone cannot, as the \
                 set is too large for a bitmap of {}. Constrain the set or use fewer symmetries",
                in_binary_units(bitmap_bytes)
            ),
            Self::Unsupported { reason } => write!(f, "{reason}"),
            Self::FailedCheck { failure } => write!(f, "{failure}"),
            Self::Stopped { found, next_rank } => {
                write!(f, "the run was stopped after {found} representatives, at rank {next_rank}")
            }
        }
    }
}

impl Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

fn in_binary_units(bytes: &BigUint) -> String {
    const UNITS: [&str; 7] = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    let Ok(bytes) = u64::try_from(bytes) else {
        return format!("about 2^{} bytes", bytes.bits() - 1);
    };
    let power = bytes.max(1).ilog(1024);
    let amount = format!("{:.1}", bytes as f64 / 1024f64.powi(power as i32));
    format!("{} {}", amount.trim_end_matches(".0"), UNITS[power as usize])
}

fn line_label(line: &Option<usize>) -> String {
    line.map_or(String::new(), |line| format!("line {line}: "))
}
