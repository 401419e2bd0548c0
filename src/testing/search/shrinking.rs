//! Random ranks of any size, which shrink toward 0.

use num_bigint::BigUint;
use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::base::mix::Random;

/// The uniform ranks below a size.
#[derive(Clone, Debug)]
pub(crate) struct Ranks(pub(crate) BigUint);

impl Strategy for Ranks {
    type Tree = Shrinking;
    type Value = BigUint;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        if self.0 == BigUint::ZERO {
            return Err("the set is empty".into());
        }
        Ok(Shrinking::new(Random::new(runner.rng().next_u64()).below(&self.0)))
    }
}

/// Subtracting each power of two in turn finds a threshold, and also clears the bits that a fault does
/// not need. Halving moves a pattern of bits down. The passes repeat until none helps.
#[derive(Clone, Copy, Debug)]
enum Step {
    Zero,
    Halve,
    Subtract { bits: u64 },
    Done,
}

#[derive(Clone, Debug)]
pub(crate) struct Shrinking {
    /// The least rank that is known to fail.
    failing: BigUint,
    trial: BigUint,
    step: Step,
    improved: bool,
}

/// Runs `tree` down, starting from a value that fails. `fails` sees each trial, and gives `None` to stop.
pub(super) fn descend<T: std::fmt::Debug>(
    tree: &mut dyn ValueTree<Value = T>,
    fails: &mut dyn FnMut(T) -> Option<bool>,
) {
    let mut goes_on = tree.simplify();
    while goes_on {
        goes_on = fails(tree.current())
            .is_some_and(|fails| if fails { tree.simplify() } else { tree.complicate() });
    }
}

impl Shrinking {
    pub(super) fn new(rank: BigUint) -> Self {
        Self { trial: rank.clone(), failing: rank, step: Step::Zero, improved: false }
    }

    fn next_trial(&mut self) -> Option<BigUint> {
        while self.failing != BigUint::ZERO {
            match self.step {
                Step::Zero => {
                    self.step = Step::Halve;
                    return Some(BigUint::ZERO);
                }
                Step::Halve => {
                    (self.step, self.improved) =
                        (Step::Subtract { bits: self.failing.bits() }, false);
                    return Some(&self.failing >> 1);
                }
                Step::Subtract { bits: 0 } => {
                    self.step = if self.improved { Step::Halve } else { Step::Done }
                }
                Step::Subtract { bits } => {
                    let bits = bits.min(self.failing.bits()) - 1;
                    self.step = Step::Subtract { bits };
                    return Some(&self.failing - (BigUint::from(1u8) << bits));
                }
                Step::Done => break,
            }
        }
        None
    }
}

impl ValueTree for Shrinking {
    type Value = BigUint;

    fn current(&self) -> BigUint {
        self.trial.clone()
    }

    fn simplify(&mut self) -> bool {
        if self.trial < self.failing {
            if self.trial == &self.failing >> 1 {
                self.step = Step::Halve;
            }
            (self.failing, self.improved) = (self.trial.clone(), true);
        }
        self.next_trial().map(|trial| self.trial = trial).is_some()
    }

    fn complicate(&mut self) -> bool {
        if self.trial == self.failing {
            return false;
        }
        self.trial = self.next_trial().unwrap_or_else(|| self.failing.clone());
        true
    }
}
