//! The little that is compiled for each of the user's types: erasing them.

use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use num_bigint::BigUint;

use super::search::counterexample::{CallLog, Callee};
use super::search::under_test::{Comparison, Key, Quantity};
use crate::base::error::{Error, Result};
use crate::base::mix::FastHasher;
use crate::core::sets::finite_set::equal_pair;
use crate::core::sieve::kernel::{Detail, Kernel};

/// Equality, but for a value that is not equal to itself, as NaN is.
#[allow(clippy::eq_op)]
pub(super) fn same<T: PartialEq + Debug>(a: &T, b: &T) -> bool {
    a == b || a != a && format!("{a:?}") == format!("{b:?}")
}

pub(super) fn hash_of<T: Hash + ?Sized>(value: &T) -> u64 {
    let mut hasher = FastHasher::default();
    value.hash(&mut hasher);
    hasher.finish()
}

/// A function of the user's, with the hash of its values if they are keys.
pub(super) struct Function<'a, E, T> {
    call_log: &'a CallLog<E>,
    function: &'a dyn Fn(&E) -> T,
    hash: Option<fn(&T) -> u64>,
}

impl<'a, E: Clone + Debug, T> Function<'a, E, T> {
    pub(super) fn quantity(call_log: &'a CallLog<E>, function: &'a dyn Fn(&E) -> T) -> Self {
        Self { call_log, function, hash: None }
    }

    pub(super) fn key(call_log: &'a CallLog<E>, function: &'a dyn Fn(&E) -> T) -> Self
    where
        T: Hash,
    {
        Self { call_log, function, hash: Some(hash_of) }
    }

    fn of(&self, x: &E) -> T {
        let name = if self.hash.is_some() { "The key" } else { "The quantity" };
        self.call_log.watch(Callee::Named(name), &[x], || (self.function)(x))
    }
}

impl<E: Clone + Debug, T: PartialEq + Debug> Quantity<E> for Function<'_, E, T> {
    fn compare(&self, a: &E, b: &E) -> Comparison {
        let (a, b) = (self.of(a), self.of(b));
        match self.hash {
            _ if a != b => Comparison::Different,
            Some(hash) if hash(&a) != hash(&b) => Comparison::EqualWithOtherHash,
            _ => Comparison::Equal,
        }
    }

    fn text(&self, x: &E) -> String {
        format!("{:?}", self.of(x))
    }
}

impl<E: Clone + Debug, T: Hash + Eq + Debug> Key<E> for Function<'_, E, T> {
    fn hash(&self, x: &E) -> u64 {
        hash_of(&self.of(x))
    }

    fn equal_pair(&self, elements: &[E]) -> Option<(usize, usize)> {
        equal_pair(&Vec::from_iter(elements.iter().map(|x| self.of(x))))
    }
}

/// A kernel with a scan that is used again and again, as the driver does.
pub(super) struct Scans<K: Kernel> {
    kernel: K,
    scan: Option<(Detail, K::Scan)>,
    segment: K::Segment,
}

impl<K: Kernel<Element: PartialEq + Debug>> Scans<K> {
    pub(super) fn new(kernel: K) -> Self {
        Self { kernel, scan: None, segment: K::Segment::default() }
    }

    pub(super) fn run(
        &mut self,
        ranks: Range<BigUint>,
        detail: Detail,
        visit: &mut dyn FnMut(K::Element, u64),
    ) -> Result<u64> {
        let Self { kernel, scan, segment } = self;
        let (_, scan) = match scan {
            Some(known) if known.0 == detail => known,
            _ => scan.insert((detail, kernel.scan(detail)?)),
        };
        kernel.seek(scan, ranks);
        let mut count = 0;
        while let Some(found) = kernel.advance(scan, segment)? {
            count += found as u64;
            // A run reads a segment by a fold or one by one, so the two must agree.
            let mut compare = |index: usize, x: K::Element, size: Option<u64>| {
                let agrees = index < found
                    && same(&x, &kernel.element(segment, index))
                    && size.is_none_or(|size| size == kernel.class_size(segment, index));
                visit(x, size.unwrap_or(0));
                if agrees { index + 1 } else { found + 1 }
            };
            let read = match detail {
                Detail::Count => found,
                Detail::Elements => {
                    kernel.fold(segment, 0..found, 0, |index, x| compare(index, x, None))
                }
                Detail::ClassSizes => {
                    kernel.fold_classes(segment, 0..found, 0, |index, x, size| {
                        compare(index, x, Some(size))
                    })
                }
            };
            if read != found {
                return Err(Error::unsupported(
                    "its fold and its `element` or `class_size` disagree",
                ));
            }
        }
        Ok(count)
    }
}
