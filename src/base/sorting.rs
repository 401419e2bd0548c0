//! Sorting outside the hot loops. The standard sort is some thousands of instructions for each type and comparison that
//! it is used with, and this is compiled once.

use std::cmp::Ordering;

/// A stable sort.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut sources = ascending(items.len(), &|a, b| compare(&items[a], &items[b]));
    // Each cycle of the permutation is put right by swaps.
    for first in 0..items.len() {
        let mut place = first;
        while sources[place] != first {
            let source = std::mem::replace(&mut sources[place], place);
            items.swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

fn ascending(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places = Vec::from_iter(0..length);
    places.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    places
}

#[cfg(test)]
mod tests {
    use crate::base::mix::Random;

    #[test]
    fn it_is_the_standard_stable_sort() {
        let mut random = Random::new(1);
        for length in 0..60 {
            let mut ours = Vec::from_iter((0..length).map(|place| (random.index(9), place)));
            let mut standard = ours.clone();
            super::sort_by_key(&mut ours, |item| item.0);
            standard.sort_by_key(|item| item.0);
            assert_eq!(ours, standard);
        }
    }
}
