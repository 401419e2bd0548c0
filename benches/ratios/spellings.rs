//! One problem in several spellings, with its sites renamed, and beside the paper's bitmap.

use std::time::Instant;

use multisieve::sets::ColoringSet;
use multisieve::{Colorings, Engine, FiniteSet, Group, Permutation, Result, SieveExt};

use crate::problems::{cards, fcc, lattice};

type Maker = fn() -> Result<Group>;

/// AGL(8, 2), by a shift, a rotation of the coordinates and a shear.
fn affine() -> Result<Group> {
    Group::from_moves(0..=u8::MAX, &[&|x| x ^ 1, &|x| x.rotate_left(1), &|x| x ^ (x & 1) << 1])
}

/// Each with a number of marks.
const GROUPS: [(&str, Maker, usize); 10] = [
    ("ring 127", || Group::cyclic(127), 4),
    ("bracelet 40", || Group::dihedral(40), 6),
    ("square 8x8", || lattice(&[8, 8]), 5),
    ("fcc 108", || fcc(3), 4),
    ("cards", cards, 5),
    ("6-cube", || lattice(&[2; 6]), 4),
    ("graphs on 12", || Group::symmetric(12)?.on_subsets(2), 3),
    ("8x8 matrices", || Group::symmetric(8)?.product(Group::symmetric(8)?), 2),
    ("AGL(8,2)", affine, 2),
    (
        "cycles of 193 and 64",
        || Group::new(257, [Vec::from_iter((1..193).chain([0]).chain(194..257).chain([193]))]),
        2,
    ),
];

fn renamed(group: &Group, mut seed: u64) -> Result<Group> {
    let mut names = Vec::from_iter(0..group.sites());
    for last in 1..names.len() {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        names.swap(last, (seed >> 33) as usize % (last + 1));
    }
    let names = Permutation::new(names)?;
    let conjugates = group
        .generators()
        .iter()
        .map(|own| names.inverse().then(own.site_permutation())?.then(&names));
    Group::new(group.sites(), conjugates.collect::<Result<Vec<_>>>()?)
}

/// `None` where the spelling cannot say "at most".
fn spelled(
    spelling: usize,
    group: Group,
    color: usize,
    [least, most]: [usize; 2],
) -> Result<Option<Colorings>> {
    let (sites, total) = (group.sites(), least as i64..=most as i64);
    let (set, mut content) = (ColoringSet::new(sites, 2)?, [sites - most; 2]);
    content[color] = most;
    let set = match spelling {
        0 => set.with_count(color, total)?,
        1 => set.with_weights(|_, own| -i64::from(own == color), -total.end()..=-total.start())?,
        2 => {
            return Colorings::new(set, group)?
                .require((0..sites).map(|site| (site, color)), total)
                .map(Some);
        }
        _ if least < most => return Ok(None),
        3 => set.with_content(content)?,
        _ => set.with_content_on(0..sites, content)?,
    };
    Colorings::new(set, group).map(Some)
}

pub fn sweep() -> Result<()> {
    let (mut rows, mut slow) = (0, 0);
    for (name, group, marks) in GROUPS {
        for (seed, color, least) in
            (0..12).map(|case| (case / 4, case as usize / 2 % 2, marks * (case as usize % 2)))
        {
            let time = |spelling: usize, engine: Engine| -> Result<Option<(f64, u64)>> {
                let group = if seed == 0 { group()? } else { renamed(&group()?, seed)? };
                let began = Instant::now();
                let Some(problem) = spelled(spelling, group, color, [least, marks])? else {
                    return Ok(None);
                };
                if engine == Engine::Bitmap && multisieve::Sieve::set(&problem).size().bits() > 20 {
                    return Ok(None);
                }
                let classes =
                    problem.run().engine(engine).threads(1).fold(0, |count, _| count + 1)?;
                Ok(Some((began.elapsed().as_secs_f64(), classes)))
            };
            let ours =
                (0..5).map(|spelling| time(spelling, Engine::Auto)).collect::<Result<Vec<_>>>()?;
            let all =
                Vec::from_iter(ours.iter().copied().chain([time(0, Engine::Bitmap)?]).flatten());
            assert!(all.iter().all(|&(_, classes)| classes == all[0].1));
            let fastest = all.iter().map(|&(time, _)| time).fold(f64::INFINITY, f64::min);
            let slowest = ours.iter().flatten().map(|&(time, _)| time).fold(0.0, f64::max);
            rows += 1;
            if slowest > 3.0 * fastest + 0.05 {
                slow += 1;
                println!(
                    "  {name}, renaming {seed}, {least} to {marks} of color {color}: {all:.3?}"
                );
            }
        }
    }
    println!(
        "  in {slow} of {rows} problems, a spelling takes 50 ms more than 3 times the fastest way"
    );
    Ok(())
}
