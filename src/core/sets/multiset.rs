//! Lexicographic ranks of the sequences that use given values a given number of times.
//!
//! If `ways` sequences use up `length` remaining entries, those that start with a value of which
//! `count` remain number `ways * count / length`. Both directions rest on that.

use crate::base::rank_arithmetic::RankArithmetic;

/// The rank of the first sequence that starts with `prefix`, or `None` if none does.
/// `ways` is the number of all sequences.
pub(crate) fn rank<N: RankArithmetic>(
    mut counts: Vec<usize>,
    mut ways: N,
    prefix: impl IntoIterator<Item = usize>,
) -> Option<N> {
    let mut length = counts.iter().sum::<usize>() as u64;
    let mut rank = N::from(0);
    for value in prefix {
        let count = *counts.get(value).filter(|&&count| count > 0)?;
        let smaller: usize = counts[..value].iter().sum();
        if smaller > 0 {
            rank += &ways.scaled(smaller as u64, length);
        }
        ways = ways.scaled(count as u64, length);
        counts[value] -= 1;
        length -= 1;
    }
    Some(rank)
}

/// The sequence of a `rank` below `ways`.
pub(crate) fn unrank<N: RankArithmetic>(
    mut counts: Vec<usize>,
    mut ways: N,
    mut rank: N,
) -> Vec<usize> {
    let length = counts.iter().sum::<usize>();
    let mut sequence = Vec::with_capacity(length);
    for left in (1..=length as u64).rev() {
        for (value, count) in counts.iter_mut().enumerate().filter(|(_, count)| **count > 0) {
            let starting_so = ways.scaled(*count as u64, left);
            if rank < starting_so {
                ways = starting_so;
                *count -= 1;
                sequence.push(value);
                break;
            }
            rank -= &starting_so;
        }
    }
    sequence
}
