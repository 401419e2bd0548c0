//! Sieves whose classes mostly have one shape, with and without a planted fault.

use multisieve::sets::{Permutations, Subsets};
use multisieve::{Error, FiniteSet, MultiIndex, Result, SieveExt, symmetries};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::engines::listed;
use crate::oracle;
use crate::support::seeded;

const BITS: usize = 11;

/// A move that permutes and flips the bits of a word, as its table. It moves few bits or all in one cycle.
fn on_bits() -> impl Strategy<Value = Vec<usize>> {
    (
        vec((0..BITS, 0..BITS), 0..3),
        prop_oneof![3 => Just(0), 1 => 0..BITS],
        prop_oneof![Just(0), 0..1usize << BITS],
    )
        .prop_map(|(swaps, turn, flips)| {
            let mut to = Vec::from_iter((0..BITS).map(|bit| (bit + turn) % BITS));
            swaps.into_iter().for_each(|(a, b)| to.swap(a, b));
            (0..1usize << BITS)
                .map(|x| (0..BITS).map(|bit| (x >> bit & 1) << to[bit]).sum::<usize>() ^ flips)
                .collect()
        })
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn replayed_classes_are_those_of_the_oracle(tables in vec(on_bits(), 1..4)) {
        let images = |&x: &usize| Vec::from_iter(tables.iter().map(|table| table[x]));
        let expected = oracle::classes(0..1 << BITS, images);
        let words = symmetries(0..1usize << BITS).with_each(&tables, |&x, table| table[x]);
        let lists = symmetries(MultiIndex::new([0..=0, 0..=(1 << BITS) - 1])?).with_each(&tables, |x, table| vec![0, table[x[1]]]);
        for threads in [1, 3] {
            prop_assert_eq!(&listed(words.run().threads(threads))?, &expected);
            let unwrapped = listed(lists.run().threads(threads))?.into_iter().map(|(x, size)| (x[1], size));
            prop_assert_eq!(&Vec::from_iter(unwrapped), &expected);
        }
    }

    #[test]
    fn one_wrong_move_is_found_and_named_alike_on_any_threads(
        mut tables in vec(on_bits(), 1..4), at in 0..1usize << BITS, image in prop_oneof![0..1usize << BITS, Just(1 << BITS)],
    ) {
        tables[0][at] = image;
        let reach = |start: usize| oracle::reach(&start, |&x| Vec::from_iter(tables.iter().map(|table| table[x])));
        let is_sound = image < 1 << BITS && reach(image).contains(&at);
        let words = symmetries(0..1usize << BITS).with_each(&tables, |&x, table| table[x]);
        let lists = symmetries(MultiIndex::new([0..=(1 << BITS) - 1])?).with_each(&tables, |x, table| vec![table[x[0]]]);
        let items = Vec::from_iter(words.representatives()?);
        let is_refused = matches!(items.last(), Some(Err(Error::LeavesSet { .. } | Error::NotASymmetry { .. })));
        prop_assert_eq!(is_refused, !is_sound);
        prop_assert_eq!(&Vec::from_iter(words.run().threads(3).iter()?), &items);
        let unwrapped = |text: String| text.replace(['[', ']'], "");
        prop_assert_eq!(unwrapped(format!("{:?}", Vec::from_iter(lists.representatives()?))), unwrapped(format!("{items:?}")));
    }

    #[test]
    fn tuples_of_bytes_have_the_ranks_of_wider_ones(
        low in -128..120i16, radix in prop_oneof![1..=4i16, 1..=18i16], length in 0..30usize, rank: u64, wrong: (usize, i8),
    ) {
        let low = low.min(128 - radix);
        let length = length.min(u64::MAX.ilog(radix.max(2) as u64) as usize);
        let wide = MultiIndex::new(vec![low..=low + radix - 1; length])?;
        let narrow = MultiIndex::new(vec![low as i8..=(low + radix - 1) as i8; length])?;
        let rank = rank % u64::try_from(wide.size())?;
        let mut tuple = narrow.unrank(rank).unwrap();
        prop_assert_eq!(narrow.wide_unrank(&rank.into()), Some(tuple.clone()));
        prop_assert_eq!(narrow.rank(&tuple), Some(rank));
        tuple.iter_mut().skip(wrong.0 % length.max(1)).take(1).for_each(|value| *value = wrong.1);
        prop_assert_eq!(narrow.rank(&tuple), wide.rank(&tuple.iter().map(|&value| value.into()).collect()));
        prop_assert_eq!(narrow.rank(&tuple).map(Into::into), narrow.wide_rank(&tuple));
    }
}

#[test]
fn the_last_ranks_of_the_largest_sets_come_back() -> Result<()> {
    fn comes_back(set: impl FiniteSet) -> bool {
        let size = u64::try_from(set.size()).unwrap();
        [0, 1, size / 3, size - 2, size - 1]
            .iter()
            .all(|&rank| set.unrank(rank).and_then(|x| set.rank(&x)) == Some(rank))
    }
    assert!(
        comes_back(MultiIndex::new(vec![0..=2u8; 40])?)
            && comes_back(MultiIndex::new(vec![1..=16u8; 15])?)
            && comes_back(MultiIndex::new(vec![1..=17u8; 15])?)
            && comes_back(MultiIndex::new(vec![1..=128u8; 9])?)
    );
    assert!(
        comes_back(MultiIndex::new([0..=u64::MAX - 1])?)
            && comes_back(MultiIndex::new([0..=2, 1..=u64::MAX / 3])?)
    );
    assert!(
        comes_back(Permutations::new(16)?)
            && comes_back(Permutations::new(20)?)
            && comes_back(Subsets::new(67, 33)?)
    );
    assert_eq!(Permutations::new(3)?.rank(&vec![0, 1, 34]), None);
    Ok(())
}

#[test]
fn a_false_symmetry_on_two_threads_needs_no_second_bitmap() {
    let sieve = symmetries(0..1u32 << 26).with(|&x| if x == 77 { 3 } else { x ^ 1 << 25 });
    let count =
        |threads| multisieve::with_memory_limit(12 << 20, || sieve.run().threads(threads).count());
    assert!(matches!(count(1), Err(Error::NotASymmetry { .. })));
    assert_eq!(count(2), count(1));
}
