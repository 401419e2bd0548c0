//! A user's own sieve: on several threads, with elements that do not allocate, and built step by step.

use multisieve::sets::{Permutations, Subsets, Triples};
use multisieve::{Engine, FiniteSet, Group, MultiIndex, Result, SieveExt, symmetries};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::oracle;
use crate::support::{refused, seeded};

/// The arrays and the `Vec`s have the same ranks.
fn check<T: Clone + PartialEq + std::fmt::Debug, const N: usize>(
    arrays: impl FiniteSet<Element = [T; N]>,
    lists: impl FiniteSet<Element = Vec<T>>,
    strangers: &[[T; N]],
) {
    assert!(arrays.elements().map(Vec::from).eq(lists.elements()));
    assert!(arrays.elements().zip(0..).all(|(array, rank)| arrays.rank(&array) == Some(rank)));
    assert_eq!(arrays.unrank(lists.size().try_into().unwrap()), None);
    assert!(
        strangers
            .iter()
            .all(|stranger| arrays.rank(stranger).or(lists.rank(&stranger.to_vec())).is_none())
    );
}

#[test]
fn arrays_have_the_ranks_of_their_sets() -> Result<()> {
    for axes in [
        [0..=1, 0..=1, 0..=1],
        [0..=3, 0..=3, 0..=3],
        [0..=7, 0..=7, 0..=7],
        [-2..=4, 0..=0, 5..=8],
    ] {
        let tuples = MultiIndex::new(axes)?;
        check(tuples.clone().into_arrays()?, tuples, &[[0, -1, 5], [0, 0, 9], [i8::MIN, 0, 5]]);
    }
    let huge = MultiIndex::new([0..=2u128, 7..=9])?;
    check(huge.clone().into_arrays()?, huge, &[[1 << 64, 7]]);
    check(
        Permutations::new(5)?.into_arrays()?,
        Permutations::new(5)?,
        &[[0, 1, 2, 3, 3], [0, 1, 2, 3, 99]],
    );
    check(Subsets::new(9, 3)?.into_arrays()?, Subsets::new(9, 3)?, &[[0, 2, 1], [0, 1, 9]]);
    check(Subsets::new(2, 3)?.into_arrays()?, Subsets::new(2, 3)?, &[[0, 1, 2]]);
    refused(Permutations::new(5)?.into_arrays::<4>(), &["4 entries where 5"]);
    refused(Permutations::new(21)?.into_arrays::<21>(), &["limit"]);
    Ok(())
}

#[test]
fn what_a_new_user_tries_compiles() -> Result<()> {
    let mut flips = symmetries(0..64u8).boxed();
    for bit in 0..4 {
        flips.add_move(move |x| x ^ 1 << bit);
    }
    assert_eq!(flips.with_in_place(|x| *x ^= 32).run().threads(2).count()?, 2);

    assert!(('a'..='z').elements().eq('a'..='z') && ('z'..'z').elements().eq(None));
    let across_the_gap = '\u{d7fe}'..'\u{e002}';
    assert_eq!(
        (across_the_gap.size(), across_the_gap.rank(&'\u{e001}'), across_the_gap.unrank(2)),
        (4u8.into(), Some(3), Some('\u{e000}'))
    );

    let triples = Triples::new('a'..='b', 0..3, -1..=0);
    assert!(
        triples.elements().is_sorted()
            && triples.elements().zip(0..).all(|(x, rank)| triples.rank(&x) == Some(rank))
    );
    assert_eq!(triples.elements().count(), 12);

    assert_eq!(Group::new(3, [[1, 2, 0]])?.order()?, 3u8.into());
    refused(Group::new(3, vec![vec![1, 2, 0], vec![1, 1, 0]]), &["generator 1"]);
    Ok(())
}

#[test]
fn a_move_in_place_that_leaves_the_set_names_where_it_started() -> Result<()> {
    let counting = symmetries(MultiIndex::new([0..=1, 0..=2])?).with_in_place(|x| x[1] += 1);
    refused(counting.count(), &["takes [0, 2] to [0, 3]"]);
    Ok(())
}

type Pairs = Vec<(usize, usize)>;

proptest! {
    #![proptest_config(seeded(192))]

    /// The moves are permutations, of which some have a few wrong entries.
    #[test]
    fn threads_give_the_output_and_the_errors_of_one(
        size in prop_oneof![1..300usize, 5000..9000usize],
        moves in vec((vec(any::<(usize, usize)>(), 0..600), prop_oneof![2 => Just(vec![]), 1 => vec(any::<(usize, usize)>(), 1..3)]), 0..3),
        (is_layered, is_one_cycle) in (prop::bool::weighted(0.2), prop::bool::weighted(0.1)),
    ) {
        let table = |(swaps, faults): &(Pairs, Pairs)| {
            let mut images = Vec::from_iter((0..size).map(|x| (x + usize::from(is_one_cycle)) % size));
            swaps.iter().take(size / 3).for_each(|(a, b)| images.swap(a % size, b % size));
            faults.iter().for_each(|(at, to)| images[at % size] = to % (size + size / 2));
            images
        };
        let tables = Vec::from_iter(moves.iter().map(table));
        let sieve = symmetries(0..size).with_each(&tables, |&x, images| images[x]);
        let sieve = if is_layered { sieve.layered() } else { sieve };
        let items = |threads| Vec::from_iter(sieve.run().engine(Engine::Bitmap).threads(threads).with_sizes().iter().unwrap());
        let alone = items(1);
        let is_sound = moves.iter().all(|(_, faults)| faults.is_empty());
        // A false claim of layers that one thread does not notice has no right output.
        prop_assume!(!is_layered || tables.len() < 2 || alone.last().is_some_and(Result::is_err) && is_sound);
        prop_assert_eq!(&items(3), &alone);
        prop_assert_eq!(sieve.run().threads(2).count(), sieve.count());
        if is_sound && !is_layered {
            let classes = alone.into_iter().map(|class| class.map(|class| (class.representative, class.size))).collect::<Result<Vec<_>>>()?;
            prop_assert_eq!(classes, oracle::classes(0..size, |&x| tables.iter().map(|images| images[x]).collect()));
        }
    }
}
