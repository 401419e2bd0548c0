//! Tests that fold a state along the prefix. A plain test is one whose state is `()`.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

pub(crate) trait PrefixTest: Send + Sync + RefUnwindSafe + UnwindSafe {
    fn tester(&self) -> Box<dyn Tester + '_>;
}

/// A test with the states of one search.
pub(crate) trait Tester: Send {
    /// Whether the prefixes of `colors` that are longer than `passed` pass. The one of that length was
    /// the last of its length to pass.
    fn admits(&mut self, colors: &[u16], passed: usize) -> bool;
}

pub(super) struct Fold<S, F> {
    pub(super) start: S,
    pub(super) step: F,
}

// A test is only read, so a panic in it leaves nothing of ours half done.
impl<S, F> RefUnwindSafe for Fold<S, F> {}
impl<S, F> UnwindSafe for Fold<S, F> {}

impl<S: Clone + Send + Sync, F: Fn(&mut S, &[u16]) -> bool + Send + Sync> PrefixTest
    for Fold<S, F>
{
    fn tester(&self) -> Box<dyn Tester + '_> {
        Box::new(States { by_length: vec![self.start.clone()], step: &self.step })
    }
}

struct States<'a, S, F> {
    by_length: Vec<S>,
    step: &'a F,
}

impl<S: Clone + Send, F: Fn(&mut S, &[u16]) -> bool + Sync> Tester for States<'_, S, F> {
    fn admits(&mut self, colors: &[u16], passed: usize) -> bool {
        if self.by_length.len() <= colors.len() {
            self.by_length.resize(colors.len() + 1, self.by_length[0].clone());
        }
        (passed + 1..=colors.len()).all(|length| {
            let (shorter, longer) = self.by_length.split_at_mut(length);
            longer[0].clone_from(&shorter[length - 1]);
            (self.step)(&mut longer[0], &colors[..length])
        })
    }
}

/// Several tests, of which each sees only what all have passed on shorter prefixes.
#[derive(Default)]
pub(crate) struct Testers<'a>(Vec<Box<dyn Tester + 'a>>);

impl<'a> Testers<'a> {
    pub(crate) fn new(tests: impl IntoIterator<Item = &'a Arc<dyn PrefixTest>>) -> Self {
        Self(tests.into_iter().map(|test| test.tester()).collect())
    }

    #[inline]
    pub(crate) fn admit(&mut self, colors: &[u16], passed: usize) -> bool {
        match &mut self.0[..] {
            [] => true,
            [only] => only.admits(colors, passed),
            all => (passed..colors.len())
                .all(|passed| all.iter_mut().all(|test| test.admits(&colors[..=passed], passed))),
        }
    }
}
