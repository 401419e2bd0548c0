//! Colorings of sites, up to a group of symmetries.
//!
//! | Part | Job |
//! | --- | --- |
//! | [`set`] | a coloring, and the ranked sets of them |
//! | [`problem`], [`sieve`] | `Colorings`: a set with a group |
//! | [`rules`] | local counts, forbidden patterns and the user's tests |
//! | [`count`] | Burnside's lemma, and samples |
//! | [`least_image`] | from any coloring to its representative |
//! | [`kernel`] | all representatives, in order |
//! | [`sectors`] | phases and fermions |

pub(crate) mod contents;
pub(crate) mod count;
pub(crate) mod invariance;
pub(crate) mod kernel;
pub(crate) mod least_image;
pub(crate) mod moves;
pub(crate) mod problem;
pub(crate) mod relabeling;
pub(crate) mod rules;
pub(crate) mod sectors;
pub(crate) mod set;
pub(crate) mod sieve;
