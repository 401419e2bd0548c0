//! How a kernel of this crate tells the driver where its work lies.

use num_bigint::BigUint;

/// The outcome of one short step of a survey. No other crate can name it.
#[derive(Debug)]
pub enum Survey {
    /// The kernel makes none.
    Unavailable,
    Underway,
    /// Ascending ranks, each with an estimate of the work since the one before, as a multiple of all the work that
    /// the run has done so far. The next survey is larger.
    Done(Vec<(BigUint, f64)>),
    /// More surveys would change nothing.
    Finished,
}
