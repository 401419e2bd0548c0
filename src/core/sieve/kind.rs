//! The three things that moves can mean. They look alike and need different engines.
//!
//! | Kind | The moves | What survives |
//! | --- | --- | --- |
//! | [`Symmetries`] | can be undone | the least element of each class |
//! | [`OneWay`] | are any, and join their two ends | the least element of each connected component |
//! | [`CrossingOut`] | are any, and may depend on the seed | whatever no earlier survivor reaches |

/// Moves that can be undone: if a move takes `x` to `y`, some moves take `y` back to `x`.
///
/// Every permutation of the set qualifies, and so do partial moves that come with their opposites,
/// as in a sliding puzzle. A move that cannot be undone, or that leaves the set, is an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symmetries {}

/// Moves of any sort, read as "`x` is like its image". The classes are the connected components.
///
/// This takes four bytes an element. A move that leaves the set is an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OneWay {}

/// The paper's general case, and that of Eratosthenes: each survivor in turn crosses out all that it
/// reaches, walking on through elements that are already crossed out.
///
/// The subsets may overlap, so there are no classes. A move that leaves the set ends there, and a
/// survivor that a later one reaches remains a survivor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CrossingOut {}

/// One of [`Symmetries`], [`OneWay`] and [`CrossingOut`]. This trait is sealed.
pub trait Kind: sealed::Sealed {}

/// The kinds whose subsets are classes: [`Symmetries`] and [`OneWay`].
#[diagnostic::on_unimplemented(
    message = "a sieve of kind `{Self}` has no classes",
    note = "when crossing out, subsets may overlap; for classes use `symmetries` or `one_way`"
)]
pub trait Partition: Kind {}

pub(crate) use sealed::{Meaning, Sealed};

mod sealed {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Meaning {
        Symmetries,
        OneWay,
        CrossingOut,
    }

    pub trait Sealed {
        const MEANING: Meaning;
    }
}

impl Sealed for Symmetries {
    const MEANING: Meaning = Meaning::Symmetries;
}
impl Sealed for OneWay {
    const MEANING: Meaning = Meaning::OneWay;
}
impl Sealed for CrossingOut {
    const MEANING: Meaning = Meaning::CrossingOut;
}

impl Kind for Symmetries {}
impl Kind for OneWay {}
impl Kind for CrossingOut {}

impl Partition for Symmetries {}
impl Partition for OneWay {}
