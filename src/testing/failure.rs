//! A broken law, with its smallest case.

use std::fmt;

use super::law::Law;
use crate::base::error::Error;

/// A [`Law`] that is broken, or that the search could not put to the test.
///
/// It prints, also with `Debug`, as a few sentences, so `unwrap` and `?` both show what to mend.
/// `?` also turns it into this crate's [`Error`].
#[derive(Clone, PartialEq, Eq)]
pub struct Failure<E>(pub(super) Box<Evidence<E>>);

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Evidence<E> {
    law: Law,
    generator: Option<usize>,
    elements: Vec<E>,
    pub(super) account: String,
    advice: &'static str,
    is_inconclusive: bool,
    pub(super) seed: Option<u64>,
}

impl<E: Clone> Failure<E> {
    pub(super) fn new(law: Law, elements: &[&E], account: String) -> Self {
        Self(Box::new(Evidence {
            law,
            generator: None,
            elements: elements.iter().copied().cloned().collect(),
            account,
            advice: law.advice(),
            is_inconclusive: false,
            seed: None,
        }))
    }

    pub(super) fn inconclusive(law: Law, account: String, advice: &'static str) -> Self {
        let mut failure = Self::new(law, &[], account).advising(advice);
        failure.0.is_inconclusive = true;
        failure
    }

    pub(super) fn advising(mut self, advice: &'static str) -> Self {
        self.0.advice = advice;
        self
    }

    pub(super) fn by(mut self, generator: usize) -> Self {
        self.0.generator = Some(generator);
        self
    }
}

impl<E> Failure<E> {
    /// The law.
    #[must_use]
    pub fn law(&self) -> Law {
        self.0.law
    }

    /// The generator at fault, if it is one that you wrote.
    #[must_use]
    pub fn generator(&self) -> Option<usize> {
        self.0.generator
    }

    /// The shrunk elements that break the law. Each [`Law`] says what they are.
    #[must_use]
    pub fn elements(&self) -> &[E] {
        &self.0.elements
    }

    /// Whether the search met too few cases that test the law. It may then hold or not.
    #[must_use]
    pub fn is_inconclusive(&self) -> bool {
        self.0.is_inconclusive
    }

    /// The value of `PROPTEST_RNG_SEED` that repeats this failure, if random cases led to it.
    #[must_use]
    pub fn seed(&self) -> Option<u64> {
        self.0.seed
    }
}

impl<E> From<Failure<E>> for Error {
    fn from(failure: Failure<E>) -> Self {
        Self::FailedCheck { failure: failure.to_string() }
    }
}

impl<E> fmt::Display for Failure<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Evidence { law, account, advice, is_inconclusive, seed, .. } = &*self.0;
        match (is_inconclusive, law) {
            (true, _) => write!(f, "untested law: {law}.\n  {account}.\n  {advice}")?,
            (_, Law::NoPanic) => write!(f, "broken law: {law}.\n  {account}.\n  {advice}")?,
            _ => write!(f, "broken law: {law}.\n  Smallest case found: {account}.\n  {advice}")?,
        }
        seed.map_or(Ok(()), |seed| write!(f, "\n  Repeat with PROPTEST_RNG_SEED={seed}"))
    }
}

impl<E> fmt::Debug for Failure<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<E> std::error::Error for Failure<E> {}
