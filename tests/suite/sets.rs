//! Every ready set lists what its definition says, in order, with ranks that undo `unrank`.

use multisieve::sets::{Arrangements, ColoringSet, Filtered, List, Permutations, Product, Subsets};
use multisieve::{BigUint, Coloring, Error, FiniteSet, MultiIndex};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::oracle::tuples;
use crate::support::{refused, seeded};

/// `set` is exactly those of `candidates`, which ascend, that `belongs` accepts.
#[track_caller]
fn check<S: FiniteSet<Element: PartialEq>>(
    set: S,
    candidates: impl IntoIterator<Item = S::Element>,
    belongs: impl Fn(&S::Element) -> bool,
) {
    let mut size = 0;
    for candidate in candidates {
        let rank = belongs(&candidate).then_some(size);
        assert_eq!(set.rank(&candidate), rank, "{candidate:?}");
        assert_eq!(set.wide_rank(&candidate), rank.map(BigUint::from));
        if let Some(rank) = rank {
            assert_eq!(set.wide_unrank(&rank.into()), set.unrank(rank));
            assert_eq!(set.unrank(rank), Some(candidate));
            size += 1;
        }
    }
    assert_eq!((set.size(), set.elements().count() as u64), (size.into(), size));
    assert_eq!(
        [set.unrank(size), set.unrank(u64::MAX), set.wide_unrank(&size.into())],
        [None, None, None]
    );
}

/// In a set too large to list: the ranks at `share / 2^64` of the way, and at the end.
#[track_caller]
fn check_large<S: FiniteSet<Element: Ord>>(set: S, share: u64) {
    for rank in [((set.size() - 1u8) * share) >> 64, set.size() - 2u8] {
        let (element, next) =
            (set.wide_unrank(&rank).unwrap(), set.wide_unrank(&(&rank + 1u8)).unwrap());
        assert!(element < next);
        assert_eq!(set.rank(&element), u64::try_from(&rank).ok());
        assert_eq!(set.wide_rank(&element), Some(rank));
    }
    assert_eq!(set.wide_unrank(&set.size()), None);
}

fn sorted(list: &[usize]) -> Vec<usize> {
    let mut list = list.to_vec();
    list.sort();
    list
}

#[test]
fn permutations_and_subsets() {
    for n in 0..=5 {
        check(Permutations::new(n).unwrap(), tuples(n, n + 1), |list| {
            sorted(list).into_iter().eq(0..n)
        });
        for k in 0..=5 {
            check(Subsets::new(n, k).unwrap(), tuples(k, n + 1), |list| {
                list.is_sorted_by(|a, b| a < b) && !list.contains(&n)
            });
        }
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn ranges_products_and_filters(low: i8, high: i8, modulus in 1..9i8) {
        check(low..high, i8::MIN..=i8::MAX, |x| (low..high).contains(x));
        check(low..=high, i8::MIN..=i8::MAX, |x| (low..=high).contains(x));
        check(Filtered::new(low..=high, |x| x % modulus == 0)?, i8::MIN..=i8::MAX, |x| (low..=high).contains(x) && x % modulus == 0);
        let pairs = (i8::MIN..=i8::MAX).flat_map(|a| (0..9).map(move |b| (a, b)));
        check(Product::new(low..high, 1..modulus), pairs, |(a, b)| (low..high).contains(a) && (1..modulus).contains(b));
    }

    #[test]
    fn tuples_and_arrangements(items in vec(0..4usize, 0..6)) {
        let index = MultiIndex::new(items.iter().map(|&low| low..=3))?;
        check(index, tuples(items.len(), 5), |list| list.iter().zip(&items).all(|(x, &low)| (low..=3).contains(x)));
        check(Arrangements::new(items.clone())?, tuples(items.len(), 4), |list| sorted(list) == sorted(&items));
    }

    #[test]
    fn colorings_under_every_constraint(model in vec(0..3usize, 0..6), masks in vec(any::<u8>(), 6), tally in 0..3, restrict: bool) {
        let allowed = |site: usize, color: usize| !restrict || (masks[site] | masks[site] >> 4) >> color & 1 == 1;
        let set = ColoringSet::new(model.len(), 3)?.with_allowed(allowed)?;
        let set = match tally {
            0 => set,
            1 => set.with_content((0..3).map(|color| model.iter().filter(|&&c| c == color).count()))?,
            _ => set.with_sum(model.iter().sum())?,
        };
        check(set, tuples(model.len(), 4).into_iter().map(|colors| Coloring::new(colors).unwrap()), |coloring| {
            let colors = Vec::from_iter(coloring.iter());
            colors.iter().enumerate().all(|(site, &color)| color < 3 && allowed(site, color))
                && [true, sorted(&colors) == sorted(&model), colors.iter().sum::<usize>() == model.iter().sum()][tally as usize]
        });
    }

    #[test]
    fn large_sets(share: u64, n in 10..40usize) {
        check_large(i128::MIN..=i128::MAX, share);
        check_large(0..=u64::MAX, share);
        check_large(Permutations::new(n)?, share);
        check_large(Subsets::new(3 * n, n)?, share);
        check_large(Arrangements::new((0..2 * n).map(|x| x % 5))?, share);
        check_large(MultiIndex::new(vec![-3..=7; n])?, share);
        check_large(Product::new(Permutations::new(n)?, Subsets::new(3 * n, n)?), share);
        check_large(ColoringSet::new(2 * n, 2)?, share);
        check_large(ColoringSet::new(n, 256)?, share);
        check_large(ColoringSet::new(3 * n, 3)?.with_content([n; 3])?, share);
        check_large(ColoringSet::new(n, 7)?.with_sum(3 * n)?.with_allowed(|site, color| site % 7 != color)?, share);
    }

    #[test]
    fn a_coloring_is_its_colors_however_it_is_packed(colors in vec(0..3usize, 0..700), radix in 3..300usize, base in 0..300u64) {
        let (own, set) = (Coloring::new(colors.clone())?, ColoringSet::new(colors.len(), radix)?);
        let repacked = set.wide_unrank(&set.wide_rank(&own).unwrap()).unwrap();
        prop_assert_eq!(std::collections::HashSet::from([own.clone(), repacked.clone()]).len(), 1);
        for (coloring, base) in [(&own, base), (&repacked, base), (&repacked, radix as u64)] {
            prop_assert_eq!(Vec::from_iter((0..).map_while(|site| coloring.get(site))), colors.clone());
            let number = colors.iter().fold(0u64, |number, &color| number.wrapping_mul(base).wrapping_add(color as u64));
            prop_assert_eq!(coloring.number(base), number);
        }
    }
}

#[test]
fn a_list_keeps_its_order_and_refuses_a_duplicate() {
    check(List::new(["west", "east"]).unwrap(), ["west", "up", "east"], |&name| name != "up");
    assert!(matches!(
        refused(List::new([7, 8, 7]), &["7 stands twice", "0 and 2"]),
        Error::Duplicate { .. }
    ));
}

#[test]
fn limits_are_checked_before_any_work() {
    refused(Permutations::new(usize::MAX), &["4096"]);
    refused(Subsets::new(usize::MAX, 2), &["65536"]);
    refused(Arrangements::new(0u64..), &["4096"]);
    refused(List::new(0..u64::MAX), &["the list"]);
    refused(Filtered::new(0..u64::MAX, |_| unreachable!()), &["filter"]);
    refused(ColoringSet::new(32_769, 2), &["sites", "32768"]);
    refused(ColoringSet::new(2, 1025), &["colors", "1024"]);
    refused(ColoringSet::new(4096, 1024).unwrap().with_sum(2_000_000), &["constraints"]);
    refused(
        ColoringSet::new(2, 2).unwrap().with_sum(1).unwrap().with_content([1, 1]),
        &["one content or one sum"],
    );
}
