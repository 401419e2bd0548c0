//! How a kernel of this crate tells the driver where its work lies.

use num_bigint::BigUint;

/// The outcome of one short step of a survey. No other crate can name it.
#[derive(Debug)]
pub enum Survey {
    /// The kernel makes none.
    Unavailable,
    Underway,
    Done {
        /// Ascending ranks, each with an estimate of the work since the one before.
        samples: Vec<(BigUint, f64)>,
        /// The work that the run has done so far, in the same unit.
        worked: f64,
    },
    /// It has met an error, which belongs to the run that meets it.
    Failed,
}
