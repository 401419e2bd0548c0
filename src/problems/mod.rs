//! Ready problems: matrices on a torus, and primes.

pub(crate) mod primes;
pub(crate) mod torus;
