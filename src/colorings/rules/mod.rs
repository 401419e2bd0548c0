//! Rules that prune the search: local counts, forbidden patterns, and the user's tests of a prefix.
//!
//! Each [`rule`] is kept with all its images under the group. A [`network`] has them in the form in which
//! a [`store`] propagates them.

pub(crate) mod network;
pub(crate) mod prefix;
pub(crate) mod prefix_tests;
mod room;
pub(crate) mod rule;
mod stating;
pub(crate) mod store;

use std::sync::Arc;

use crate::base::error::{Limit, Result, at_most};
use crate::base::memory::Allocation;
use crate::base::mix::FastMap;
use crate::groups::group::Group;
use prefix_tests::{PrefixTest, Testers};
use rule::Rule;

const MAX_IMAGES: Limit =
    Limit::new((1 << 21) - 1, "state the rule on fewer sites, or use `with_prefix_test`");

#[derive(Clone, Default)]
pub(crate) struct Rules {
    /// The rules with all their images, in the order in which they were found.
    pub(crate) images: Vec<Arc<Rule>>,
    /// Those that are their own only image.
    pub(crate) invariant: Vec<Arc<Rule>>,
    known: FastMap<Arc<Rule>, ()>,
    bytes: usize,
    pub(crate) tests: Vec<Arc<dyn PrefixTest>>,
}

impl Rules {
    /// Adds `rule` and its images. The rules so far are closed under the group already.
    fn add(&mut self, rule: Rule, group: &Group) -> Result<()> {
        let first = self.images.len();
        let mut done = first;
        self.insert(rule)?;
        while let Some(rule) = self.images.get(done).cloned() {
            group.generators().iter().try_for_each(|symmetry| self.insert(rule.image(symmetry)))?;
            done += 1;
        }
        if let [only] = &self.images[first..] {
            self.invariant.push(only.clone());
        }
        Ok(())
    }

    /// The other rules and the tests, if there are any. No more can be added to them.
    pub(crate) fn without_invariant(&self) -> Option<Self> {
        let images = Vec::from_iter(
            self.images.iter().filter(|rule| !self.invariant.contains(rule)).cloned(),
        );
        (!images.is_empty() || self.has_tests()).then(|| Self {
            images,
            tests: self.tests.clone(),
            ..Self::default()
        })
    }

    fn insert(&mut self, rule: Rule) -> Result<()> {
        const ALLOCATION: Allocation = Allocation {
            what: "the images of the rules",
            advice: "use `with_prefix_test` instead",
        };
        if self.known.contains_key(&rule) {
            return Ok(());
        }
        at_most("the number of images of the rules", self.images.len() + 1, MAX_IMAGES)?;
        ALLOCATION.add(&mut self.bytes, 128 + size_of_val(&rule.cells[..]))?;
        let rule = Arc::new(rule);
        self.known.insert(rule.clone(), ());
        self.images.push(rule);
        Ok(())
    }

    pub(crate) fn has_tests(&self) -> bool {
        !self.tests.is_empty()
    }

    /// Whether a whole coloring passes.
    pub(crate) fn admit(&self, colors: &[u16]) -> bool {
        self.images.iter().all(|rule| rule.holds(colors))
            && Testers::new(&self.tests).admit(colors, 0)
    }
}
