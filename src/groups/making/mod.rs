//! Ready groups, and groups made from your own points or from other groups.

pub(crate) mod builders;
pub(crate) mod ready;
