//! Property tests for your own values, set, sieve or relation. This needs the feature `proptest`.
//!
//! One call of a [`Checker`] in a `#[test]` finds a wrong symmetry, and shows the smallest case of it.
//! The strategies draw elements, pairs and words for properties of your own. The
//! [manual](crate::manual::property_testing) has tests to paste.
//!
//! ```
//! use multisieve::symmetries;
//! use multisieve::testing::{Checker, Law};
//!
//! // A shift drops a bit, where a rotation would bring it round.
//! let necklaces = symmetries(0..=u8::MAX).with(|x| x >> 1);
//! let failure = Checker::new().sieve(&necklaces).unwrap_err();
//! assert_eq!(failure.law(), Law::Reversible);
//! assert_eq!(failure.elements(), [1, 0]);
//! ```

mod arbitrary;
mod checker;
mod erasure;
mod failure;
mod law;
mod laws;
mod report;
mod search;
mod strategies;
mod values;

pub use checker::Checker;
pub use failure::Failure;
pub use law::Law;
pub use report::{Checked, Coverage, Report};
pub use strategies::{element, related_pair, unrelated_pair, word};
pub use values::Values;
