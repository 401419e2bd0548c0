//! Random numbers and words of a regular build. Faults gather on them, and uniform draws miss them.

use num_bigint::BigUint;

use super::mix::Random;

/// A number below `bound`, which is not 0: mostly one near an end or the middle, or a power of two
/// away from there.
pub(crate) fn number(random: &mut Random, bound: &BigUint) -> BigUint {
    let power = BigUint::from(1u8) << random.index(bound.bits() as usize);
    let distance = match random.index(8) {
        0 | 1 => BigUint::ZERO,
        2 => random.index(4).into(),
        3 => random.index(64).into(),
        4 => power,
        5 => power + random.index(3) - 1u8,
        6 => power * (1 + random.index(8)),
        _ => random.below(&power),
    } % bound;
    match random.index(6) {
        0 | 1 => distance,
        2 => bound - 1u8 - distance,
        3 => (bound / 2u8 + distance) % bound,
        4 => (bound / 2u8 + bound - distance) % bound,
        _ => random.below(bound),
    }
}

/// A random divisor of `number`, or 1 if that is 0.
pub(crate) fn divisor(random: &mut Random, number: usize) -> usize {
    let divisors = Vec::from_iter((1..=number.max(1)).filter(|&part| number.is_multiple_of(part)));
    divisors[random.index(divisors.len())]
}

pub(crate) fn shuffle<T>(random: &mut Random, items: &mut [T]) {
    (1..items.len()).for_each(|last| items.swap(last, random.index(last + 1)));
}

/// A word in which letter `i` stands `counts[i]` times. It repeats, stutters or is a palindrome, as
/// far as the counts allow.
pub(crate) fn word(random: &mut Random, counts: &[usize]) -> Vec<usize> {
    let common =
        (1..=counts.iter().sum()).rfind(|&part| counts.iter().all(|count| count % part == 0));
    let times = divisor(random, common.unwrap_or(1));
    let letters = |count: &dyn Fn(usize) -> usize| {
        Vec::from_iter(
            (0..counts.len()).flat_map(|letter| vec![letter; count(counts[letter] / times)]),
        )
    };
    let mut block = letters(&|count| count);
    match random.index(4) {
        0 => {
            block = letters(&|count| count / 2);
            shuffle(random, &mut block);
            let back = block.iter().rev().copied().collect();
            block = [block, letters(&|count| count % 2), back].concat();
        }
        1 => {
            let turn = random.index(block.len());
            block.rotate_left(turn);
        }
        _ => shuffle(random, &mut block),
    }
    match random.index(4) {
        0 => block.into_iter().flat_map(|letter| vec![letter; times]).collect(),
        _ => block.repeat(times),
    }
}

/// The images of a permutation whose cycles have one length, or that commutes with a rotation.
pub(crate) fn permutation(random: &mut Random, degree: usize) -> Vec<usize> {
    let period = divisor(random, degree);
    let mut images = Vec::from_iter(0..degree);
    if random.index(2) == 0 {
        let mut points = images.clone();
        shuffle(random, &mut points);
        let length = if random.index(2) == 0 { period } else { 2 };
        for cycle in
            points.chunks_exact(length).skip(random.index(2) * random.index(degree / length))
        {
            (0..length).for_each(|at| images[cycle[at]] = cycle[(at + 1) % length]);
        }
    } else {
        shuffle(random, &mut images[..period.min(degree)]);
        let turn = random.index(2) * random.index(degree);
        images = (0..degree)
            .map(|at| (images[at % period] + at - at % period + turn) % degree)
            .collect();
    }
    if random.index(4) == 0 {
        images.reverse();
    }
    images
}
