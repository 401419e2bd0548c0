//! Strategies for any set or sieve. Each takes its argument by value or by reference.

use proptest::collection::vec;
use proptest::strategy::Strategy;

use super::search::shrinking::Ranks;
use crate::core::ext::SieveExt;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::kind::Partition;
use crate::core::sieve::{Element, Sieve};

/// The most moves of a word.
const MAX_WORD: usize = 64;

/// A uniform element of a set of any size, at the cost of one `unrank`. It shrinks toward the least.
/// For an empty set, the test is aborted.
///
/// ```
/// use multisieve::{sets::Permutations, testing::element};
/// use proptest::prelude::*;
///
/// proptest!(|(images in element(Permutations::new(100).unwrap()))| {
///     prop_assert_eq!(images.iter().sum::<usize>(), 4950);
/// });
/// ```
pub fn element<S: FiniteSet>(set: S) -> impl Strategy<Value = S::Element> {
    Ranks(set.size())
        .prop_filter_map("`unrank` gave no element", move |rank| set.wide_unrank(&rank))
}

/// A list of up to 64 generators of `sieve`. It shrinks toward the shortest.
pub fn word<S: Sieve>(sieve: &S) -> impl Strategy<Value = Vec<usize>> + use<S> {
    let generators = sieve.generator_count();
    vec(0..generators.max(1), 0..=if generators == 0 { 0 } else { MAX_WORD })
}

/// An [`element`], and where a [`word`] takes it. Moves that do not apply are passed over.
pub fn related_pair<S: Sieve<Kind: Partition>>(
    sieve: S,
) -> impl Strategy<Value = (Element<S>, Element<S>)> {
    (Ranks(sieve.set().size()), word(&sieve)).prop_filter_map(
        "`unrank` gave no element",
        move |(rank, word)| {
            let start = sieve.set().wide_unrank(&rank)?;
            let step = |x: Element<S>, generator| sieve.next(generator, &x, &x).unwrap_or(x);
            Some((start.clone(), word.into_iter().fold(start, step)))
        },
    )
}

/// Two elements of different classes, at the cost of [`same_class`](SieveExt::same_class). If there
/// is only one class, or a class cannot be searched, the test is aborted.
pub fn unrelated_pair<S: Sieve<Kind: Partition>>(
    sieve: S,
) -> impl Strategy<Value = (Element<S>, Element<S>)> {
    let ranks = Ranks(sieve.set().size());
    (ranks.clone(), ranks).prop_filter_map(
        "the two are not known to be in different classes",
        move |(a, b)| {
            let (a, b) = (sieve.set().wide_unrank(&a)?, sieve.set().wide_unrank(&b)?);
            (sieve.same_class(&a, &b) == Ok(false)).then_some((a, b))
        },
    )
}
