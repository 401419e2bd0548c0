//! NPN forms by the crate volute. The arguments are the number of inputs, 5 to 7, and truth tables as
//! numbers. It prints the seconds for all of them, and then the form of each.

use std::time::Instant;

macro_rules! forms {
    ($lut:ty, $words:literal, $tables:expr) => {{
        let lut = |table: &u128| <$lut>::from_blocks(&[*table as u64, (table >> 64) as u64][..$words]);
        let luts = Vec::from_iter($tables.iter().map(lut));
        let began = Instant::now();
        let forms = Vec::from_iter(luts.iter().map(|lut| lut.npn_canonization().0));
        println!("{}", began.elapsed().as_secs_f64());
        for form in forms {
            println!("{}", form.blocks().iter().rfold(0, |all, &word| all << 64 | u128::from(word)));
        }
    }};
}

fn main() {
    let numbers: Vec<u128> = std::env::args().skip(1).map(|number| number.parse().unwrap()).collect();
    match numbers[0] {
        5 => forms!(volute::Lut5, 1, numbers[1..]),
        6 => forms!(volute::Lut6, 1, numbers[1..]),
        _ => forms!(volute::Lut7, 2, numbers[1..]),
    }
}
