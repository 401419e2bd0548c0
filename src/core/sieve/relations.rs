//! Sieves from a key function or a predicate.
//!
//! Both sort the whole set into classes once, and link each class into a ring. "Go to the next
//! member" is then a symmetry, so every engine and every question about classes works unchanged.

use std::collections::HashMap;
use std::fmt;
use std::hash::Hash;

use super::kind::Symmetries;
use super::{Authorship, Sieve};
use crate::base::error::{Error, Limit, Result};
use crate::base::memory::Allocation;
use crate::core::sets::finite_set::{FiniteSet, Internal, confirmed, equal_pair};

const ALLOCATION: Allocation =
    Allocation { what: "the table of classes", advice: "give the relation as symmetries" };

/// A sieve in which elements are alike when their keys are equal.
///
/// It calls `key` once for every element, now. It keeps four bytes an element and, while it is
/// being built, one key a class.
///
/// ```
/// use multisieve::{SieveExt, by_key};
///
/// assert_eq!(by_key(0..256u32, |x| x.count_ones())?.count()?, 9);
/// # Ok::<(), multisieve::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooLarge`] from 2^32 elements, or [`Error::MemoryLimit`].
pub fn by_key<S: FiniteSet, K: Hash + Eq>(
    set: S,
    mut key: impl FnMut(&S::Element) -> K,
) -> Result<RelationSieve<S>> {
    let mut latest: HashMap<K, u32> = HashMap::new();
    let mut sieve = RelationSieve::link(set, |element, rank| {
        if latest.len() == latest.capacity() {
            ALLOCATION.check(4 * latest.len() * size_of::<(K, u32)>())?;
        }
        Ok(latest.insert(key(&element), rank))
    })?;
    // The keys are about to be dropped, so the testing kit could not compare them later.
    if cfg!(feature = "proptest") {
        let (keys, ranks): (Vec<&K>, Vec<u32>) = latest.iter().take(1024).unzip();
        sieve.hash_fault = equal_pair(&keys).and_then(|(a, b)| {
            let [a, b] = [ranks[a].min(ranks[b]), ranks[a].max(ranks[b])];
            let (a, b) = (sieve.set.unrank(a.into())?, sieve.set.unrank(b.into())?);
            Some(format!("the keys of {a:?} and {b:?} are equal, and have different hashes"))
        });
    }
    Ok(sieve)
}

/// A sieve in which `a` and `b` are alike when `related(a, b)`, which must be an equivalence.
///
/// It compares every element with one member of every class so far, now: **elements times classes
/// calls** in all. Prefer [`by_key`] or moves where you can. It keeps four bytes an element.
///
/// ```
/// use multisieve::{SieveExt, by_relation};
///
/// assert_eq!(by_relation(0..100i32, |a, b| (a - b) % 7 == 0)?.count()?, 7);
/// assert!(by_relation(0..100i32, |a, b| (a - b).abs() <= 1).is_err());
/// # Ok::<(), multisieve::Error>(())
/// ```
///
/// # Errors
/// Those of [`by_key`], and [`Error::NotAnEquivalence`] if the calls that it makes show that. The
/// `testing` module checks a relation in full.
pub fn by_relation<S: FiniteSet>(
    set: S,
    mut related: impl FnMut(&S::Element, &S::Element) -> bool,
) -> Result<RelationSieve<S>> {
    // The first and the latest member of each class, and the rank of the latest.
    let mut classes: Vec<(S::Element, S::Element, u32)> = Vec::new();
    RelationSieve::link(set, |x, rank| {
        let refuse = |reason: String| Err(Error::NotAnEquivalence { reason });
        if !related(&x, &x) {
            return refuse(format!("{x:?} is not related to itself"));
        }
        let mut home: Option<usize> = None;
        for (class, (first, latest, _)) in classes.iter().enumerate() {
            let alike = related(first, &x);
            if alike != related(&x, latest) {
                return refuse(format!(
                    "{first:?} and {latest:?} are in one class, yet related({first:?}, {x:?}) is \
                     {alike} and related({x:?}, {latest:?}) is {}",
                    !alike
                ));
            }
            if alike && let Some(other) = home.replace(class) {
                let other = &classes[other].0;
                return refuse(format!(
                    "{x:?} is related to {other:?} and {first:?}, which are unrelated"
                ));
            }
        }
        let Some(class) = home else {
            ALLOCATION.reserve(&mut classes, 1)?;
            classes.push((x.clone(), x, rank));
            return Ok(None);
        };
        classes[class].1 = x;
        Ok(Some(std::mem::replace(&mut classes[class].2, rank)))
    })
}

/// A [`Sieve`] made by [`by_key`] or [`by_relation`]. Its one generator goes to the next member of
/// the class, and from the greatest back to the least.
#[derive(Clone)]
pub struct RelationSieve<S> {
    set: S,
    next_member: Vec<u32>,
    hash_fault: Option<String>,
}

impl<S: FiniteSet> RelationSieve<S> {
    /// `previous_member` is told each element in turn, and answers with the one before it in its class.
    fn link(
        set: S,
        mut previous_member: impl FnMut(S::Element, u32) -> Result<Option<u32>>,
    ) -> Result<Self> {
        let size = u32::try_from(set.size()).map_err(|_| {
            Error::too_large(
                "the size of a set with a key or a predicate",
                Limit::new(u32::MAX as usize, "describe the relation by moves, with `symmetries`"),
            )
        })?;
        let mut next_member: Vec<u32> = ALLOCATION.zeros(size)?;
        for rank in 0..size {
            next_member[rank as usize] =
                match previous_member(confirmed(&set, &u64::from(rank))?, rank)? {
                    Some(previous) => std::mem::replace(&mut next_member[previous as usize], rank),
                    None => rank,
                };
        }
        Ok(Self { set, next_member, hash_fault: None })
    }
}

impl<S: FiniteSet> Sieve for RelationSieve<S> {
    type Set = S;
    type Kind = Symmetries;

    fn set(&self) -> &S {
        &self.set
    }

    fn generator_count(&self) -> usize {
        1
    }

    fn next(&self, _: usize, _: &S::Element, current: &S::Element) -> Option<S::Element> {
        self.set.unrank((*self.next_member.get(self.set.rank(current)? as usize)?).into())
    }

    fn authorship(&self, _: Internal) -> Authorship {
        Authorship { is_ours: true, hash_fault: self.hash_fault.clone() }
    }
}

impl<S: fmt::Debug> fmt::Debug for RelationSieve<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RelationSieve").field("set", &self.set).finish_non_exhaustive()
    }
}
