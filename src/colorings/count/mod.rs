//! Burnside's lemma: counting and drawing classes without sieving.

pub(crate) mod burnside;
pub(crate) mod cycles;
pub(crate) mod samples;
pub(crate) mod traces;
