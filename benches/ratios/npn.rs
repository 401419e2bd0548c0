//! The `npn` example, beside the same bitmap sieve by hand. Each takes minutes, so each runs once.

use multisieve::{SieveExt, symmetries};

use crate::measure::{compare, timed};

const LOW: [u32; 5] = [0x5555_5555, 0x3333_3333, 0x0f0f_0f0f, 0x00ff_00ff, 0x0000_ffff];

fn exchange(table: u32, mask: u32, distance: u32) -> u32 {
    let differing = (table >> distance ^ table) & mask;
    table ^ differing ^ differing << distance
}

fn rotate(table: u32, last: usize) -> u32 {
    (0..last).fold(table, |table, input| exchange(table, !LOW[input] & LOW[input + 1], 1 << input))
}

fn negate(table: u32, input: usize) -> u32 {
    exchange(table, LOW[input], 1 << input)
}

/// Crosses out all 7,680 images of `table`, with no test and no list.
fn cross_out(crossed: &mut [u64], mut table: u32, last: usize) {
    if last == 5 {
        // A Gray code negates one input at a time.
        for step in 1..=32u32 {
            for image in [table, !table] {
                crossed[image as usize / 64] |= 1 << (image % 64);
            }
            table = negate(table, step.trailing_zeros().min(4) as usize);
        }
        return;
    }
    for _ in 0..=last {
        cross_out(crossed, table, last + 1);
        table = rotate(table, last);
    }
}

fn by_hand() -> u64 {
    let (mut crossed, mut classes) = (vec![0u64; 1 << 26], 0);
    for word in 0..crossed.len() {
        while crossed[word] != u64::MAX {
            let table = 64 * word as u32 + crossed[word].trailing_ones();
            cross_out(&mut crossed, table, 1);
            classes += 1;
        }
    }
    classes
}

pub fn beside_hand() {
    let n = std::hint::black_box(5);
    let sieve = symmetries(0..=u32::MAX)
        .with_each(1..n, |&table, &last| rotate(table, last))
        .with_each(0..n, |&table, &input| negate(table, input))
        .with(|table| !table)
        .layered();
    compare(
        "npn 5, by hand",
        "s",
        timed(616_126, || sieve.count()),
        timed(616_126, || Ok(by_hand())),
    );
}
