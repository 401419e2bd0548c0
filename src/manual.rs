//! The manual: a short page for each topic.
//!
//! The pages are the files in `docs`, so the tests compile and run their code. Links between them
//! are written for those files; here, use the list below.

#[doc = include_str!("../docs/own-problem.md")]
pub mod own_problem {}

#[doc = include_str!("../docs/colorings.md")]
pub mod colorings {}

#[doc = include_str!("../docs/constraints.md")]
pub mod constraints {}

#[doc = include_str!("../docs/look-up.md")]
pub mod look_up {}

#[doc = include_str!("../docs/sectors.md")]
pub mod sectors {}

#[cfg(feature = "proptest")]
#[doc = include_str!("../docs/property-testing.md")]
pub mod property_testing {}

#[doc = include_str!("../docs/long-runs.md")]
pub mod long_runs {}

#[doc = include_str!("../docs/examples.md")]
pub mod examples {}

#[doc = include_str!("../docs/performance.md")]
pub mod performance {}

#[doc = include_str!("../docs/limits.md")]
pub mod limits {}

#[doc = include_str!("../docs/method.md")]
pub mod method {}

#[doc = include_str!("../docs/architecture.md")]
pub mod architecture {}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
