//! Constraints that only the search knows: forbidden patterns, and the user's tests of a prefix.

pub(crate) mod patterns;
pub(crate) mod prefix;
pub(crate) mod stating;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use patterns::Patterns;

/// A test is only read, so a panic in it leaves nothing of ours half done.
type Test = Arc<AssertUnwindSafe<Box<dyn Fn(&[u16]) -> bool + Send + Sync>>>;

#[derive(Clone, Default)]
pub(crate) struct Rules {
    pub(crate) patterns: Patterns,
    pub(super) tests: Vec<Test>,
}

impl Rules {
    pub(crate) fn has_tests(&self) -> bool {
        !self.tests.is_empty()
    }

    /// Whether `colors` pass, given that they did without the last.
    #[inline(always)]
    pub(crate) fn admit_last(&self, colors: &[u16]) -> bool {
        let Some((&last, earlier)) = colors.split_last() else { return true };
        !self.patterns.bars(earlier, last) && self.tests.iter().all(|test| test.0(colors))
    }

    pub(crate) fn admit(&self, colors: &[u16]) -> bool {
        (1..=colors.len()).all(|length| self.admit_last(&colors[..length]))
    }
}
