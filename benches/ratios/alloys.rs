//! Large cells: the formula and ten samples, each with building the problem.

use multisieve::{Colorings, Result};

use crate::measure::{least, timed};
use crate::problems::{fcc, with_content};

pub fn large_cells() {
    for (side, species, digits) in [(4, 5, 171), (11, 2, 1596), (11, 5, 3709), (16, 2, 4924)] {
        let sites = 4 * side * side * side;
        let content = Vec::from_iter((0..species).map(|own| (sites + own) / species));
        let alloy = || -> Result<Colorings> { with_content(fcc(side)?, &content) };
        let count = || timed(digits, || Ok(alloy()?.burnside_count()?.to_string().len()));
        let samples = || timed(10, || Ok(alloy()?.distinct_samples(1)?.take(10).flatten().count()));
        let [count, samples] = least(3, [&count, &samples]);
        println!(
            "  {species} species on {sites} fcc sites: the count {count:.3} s, ten samples {samples:.3} s"
        );
    }
}
