//! Every test, on every backend and leaf width, against the definition.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::batch::Batch;
use super::choice::for_marks;
use super::coloring_kernel::ColoringKernel;
use super::few_classes;
use super::orbits;
use super::race::{Entrant, race};
use super::sampling::Sampling;
use super::scan::{Plan, Scan};
use super::searches::Searches;
use super::waiting;
use super::{dense, large_group};
use crate::base::hint::backends;
use crate::base::mix::Random;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sieve::kernel::{Detail, Kernel};
use crate::core::sieve::shard::Shard;
use crate::groups::listed::Listed;
use crate::{
    Class, Coloring, Colorings, Engine, FiniteSet, Group, Permutation, SieveExt, Symmetry,
};

/// The rank, the coloring and the class size of each representative.
fn by_definition(set: &ColoringSet, table: &Listed) -> Vec<(u64, Coloring, u64)> {
    let test = |(rank, coloring): (u64, Coloring)| {
        let x = coloring.digits();
        let mut fixing = 0;
        for element in 0..table.order() {
            let order = table.image(element, &x).cmp(x.iter().copied());
            fixing += u64::from(order.is_eq());
            order.is_ge().then_some(())?;
        }
        Some((rank, coloring, table.order() as u64 / fixing))
    };
    (0..).zip(set.elements()).filter_map(test).collect()
}

/// Checks the whole set and some random ranges, all with one scan, and the same in a random shard.
fn check<'a>(
    colorings: &'a Colorings,
    plan: Plan<'a>,
    level: Level,
    expected: &[(u64, Coloring, u64)],
) {
    let set = &colorings.set;
    let kernel =
        ColoringKernel::new(Searches::with_plan(colorings, plan, usize::MAX, level), |coloring| {
            coloring
        });
    let size = usize::try_from(set.size()).unwrap();
    let mut random = Random::new(size as u64);
    let mut scans = [Detail::ClassSizes, Detail::Count].map(|detail| kernel.scan(detail).unwrap());
    let mut batch = Default::default();
    let stripe = (1 + random.index(size).min(1 << random.index(12))).into();
    let shard = Shard { index: 1, count: 3, stripe, ..Shard::WHOLE };
    let mut of_shard = kernel.scan_of_shard(Detail::Count, &shard).unwrap().unwrap();
    let ranges = (0..4).map(|_| (random.index(size), random.index(size))).chain([(0, size - 1)]);
    for ranks in ranges.map(|(a, b)| a.min(b) as u64..a.max(b) as u64 + 1) {
        let wanted = expected.iter().filter(|(rank, ..)| ranks.contains(rank));
        let is_own = |rank: BigUint| shard.stripe_from(&rank).start == rank;
        let mut own = wanted.clone().filter(|(rank, ..)| is_own((*rank).into())).count() as i64;
        kernel.seek(&mut of_shard, ranks.start.into()..ranks.end.into());
        while let Some(found) = kernel.advance(&mut of_shard, &mut batch).unwrap() {
            own -= found as i64;
        }
        assert_eq!(own, 0, "{set:?} in {ranks:?} and {shard:?}");

        let wanted: Vec<_> = wanted.map(|(_, coloring, size)| (coloring.clone(), *size)).collect();
        scans.iter_mut().for_each(|scan| kernel.seek(scan, ranks.start.into()..ranks.end.into()));
        let (mut listed, mut counted) = (Vec::new(), 0);
        while let Some(found) = kernel.advance(&mut scans[0], &mut batch).unwrap() {
            listed
                .extend((0..found).map(|index| {
                    (kernel.element(&batch, index), kernel.class_size(&batch, index))
                }));
        }
        while let Some(found) = kernel.advance(&mut scans[1], &mut batch).unwrap() {
            counted += found;
        }
        assert!(listed == wanted, "{set:?} in {ranks:?} on {level:?}");
        assert_eq!(counted, wanted.len());
        let next = expected.iter().map(|&(rank, ..)| rank).find(|&rank| rank >= ranks.end);
        let gap = BigUint::from(ranks.end)..=next.unwrap_or(size as u64).into();
        assert!(gap.contains(&kernel.position(&scans[0])));
    }
}

#[test]
fn every_backend_sieves_every_torus_up_to_20_cells() {
    for (rows, cols) in
        (1..=20).flat_map(|rows| (1..=20 / rows).map(move |cols| (rows, cols))).skip(1)
    {
        let set = ColoringSet::new(rows * cols, 2).unwrap();
        let colorings = Colorings::new(set, Group::torus(&[rows, cols]).unwrap()).unwrap();
        let (set, table) = (&colorings.set, colorings.table(20).unwrap());
        let expected = by_definition(set, table);
        for level in backends() {
            check(&colorings, dense::plan(&colorings, table, None), level, &expected);
        }
    }
}

/// A permutation that moves some of the first `moved` points.
fn shuffle(degree: usize, moved: usize, random: &mut Random) -> Permutation {
    let mut images: Vec<usize> = (0..degree).collect();
    (0..=random.index(moved)).for_each(|_| images.swap(random.index(moved), random.index(moved)));
    Permutation::new(images).unwrap()
}

fn random_problem(random: &mut Random) -> Option<Colorings> {
    let (colors, sparse) = (1 + random.index(4), random.index(2) == 0);
    let sites = 2 + random.index(if sparse { 70 } else { 12 });
    let mut group = match random.index(4) {
        0 => Group::dihedral(sites).ok()?,
        1 => Group::torus(&[2, sites / 2]).ok()?,
        _ => Group::new(sites, [shuffle(sites, sites, random), shuffle(sites, sites, random)])
            .ok()?,
    };
    if random.index(3) == 0 {
        let stay = Permutation::new(0..sites).ok()?;
        let maps: Vec<_> = (0..sites).map(|_| shuffle(colors, colors, random)).collect();
        let symmetry = match random.index(3) {
            0 => Symmetry::per_site(stay, maps),
            _ => Symmetry::new(stay, maps[0].clone()),
        };
        group = group.join(Group::new(sites, [symmetry.ok()?]).ok()?).ok()?;
    }
    let table = Listed::new(&group, 400).ok().filter(|_| group.sites() == sites)?;
    let mut set = ColoringSet::new(sites, colors).ok()?;
    let background = random.index(colors);
    if random.index(3) == 0 {
        let masks: Vec<u64> =
            (0..sites).map(|_| random.word() | if sparse { 1 << background } else { 0 }).collect();
        let orbit = |site: usize| {
            (0..table.order()).map(|element| table.sources(element)[site]).min().unwrap_or(0)
        };
        set = set
            .with_allowed(|site, color| masks[usize::from(orbit(site))] >> color & 1 == 1)
            .ok()?;
    }
    let mut counts = vec![0; colors];
    for site in 0..sites {
        counts[if sparse && site >= 2 + sites % if sites < 20 { 6 } else { 3 } {
            background
        } else {
            random.index(colors)
        }] += 1;
    }
    set = match if sparse { 3 * (random.index(4) / 3) } else { random.index(3) } {
        3 => set
            .with_sum(
                [2 + sites % 3, (sites * (colors - 1)).saturating_sub(2 + sites % 3)]
                    [random.index(2)],
            )
            .ok()?,
        0 => set.with_content(counts).ok()?,
        1 => set.with_sum(random.index(sites * colors)).ok()?,
        _ => set,
    };
    (1..30_000)
        .contains(&u64::try_from(set.size()).ok()?)
        .then(|| Colorings::new(set, group).ok())?
}

#[test]
fn every_canonicity_test_agrees_with_the_definition_on_random_problems() {
    let mut random = Random::new(1);
    let (mut sparse_cases, mut grown_cases) = (0, 0);
    for (case, colorings) in
        std::iter::repeat_with(|| random_problem(&mut random)).flatten().take(1000).enumerate()
    {
        let (set, table) = (&colorings.set, colorings.table(400).unwrap());
        let expected = by_definition(set, table);
        let level = backends()[case % backends().len()];
        check(&colorings, dense::plan(&colorings, table, Some(64 << (case % 7))), level, &expected);
        if let Some(plan) = for_marks(&colorings, table, 1 << (case % 24)).unwrap() {
            check(&colorings, plan, level, &expected);
            sparse_cases += 1;
        }
        if let Some(plan) = few_classes::plan(&colorings, table.order(), 10.0) {
            check(&colorings, plan, level, &expected);
            grown_cases += 1;
        }
        if case % 4 == 1 {
            check(&colorings, waiting::plan(&colorings, table), level, &expected);
        }
        if case % 8 == 2 {
            let search = (case % 16 == 2).then(|| waiting::plan(&colorings, table));
            check(&colorings, orbits::plan(&colorings, search, 0.0), level, &expected);
        }
        if case % 4 == 0 {
            check(&colorings, large_group::plan(&colorings), level, &expected);
        }
    }
    assert!(sparse_cases > 130, "only {sparse_cases} cases met the sparse test");
    assert!(grown_cases > 100, "only {grown_cases} cases were grown");
}

#[test]
fn grown_classes_are_those_of_the_listed_group() {
    let sides = [8, 8];
    let shifts = Group::torus(&sides).unwrap().join(Group::reflections(&sides).unwrap()).unwrap();
    let group = shifts.join(Group::transpositions(&sides).unwrap()).unwrap();
    let with = |content: [usize; 3]| ColoringSet::new(64, 3).unwrap().with_content(content);
    let summing = |sum| ColoringSet::new(64, 3).unwrap().with_sum(sum);
    for set in [with([61, 2, 1]), with([1, 61, 2]), with([1, 2, 61]), summing(3), summing(125)] {
        let colorings = Colorings::new(set.unwrap(), group.clone()).unwrap();
        let expected = by_definition(&colorings.set, colorings.table(512).unwrap());
        check(
            &colorings,
            few_classes::plan(&colorings, 512, 10.0).unwrap(),
            Level::new(),
            &expected,
        );
    }
}

#[test]
fn many_marks_of_many_colors_agree_with_the_definition() {
    let set = |sites: usize, colors| ColoringSet::new(sites, colors).unwrap();
    let content =
        |counts: &[usize]| set(counts.iter().sum(), counts.len()).with_content(counts.to_vec());
    let swap =
        Symmetry::new(Permutation::new(0..12).unwrap(), Permutation::new([0, 2, 1, 3]).unwrap());
    let square = Group::torus(&[3, 4]).unwrap().join(Group::reflections(&[3, 4]).unwrap()).unwrap();
    let cards = Group::trivial(3).unwrap().product(Group::symmetric(4).unwrap()).unwrap();
    let swapping = square.clone().join(Group::new(12, swap).unwrap()).unwrap();
    let mut problems = vec![
        (content(&[6, 2, 2, 2]), swapping),
        (content(&[11, 10]), Group::dihedral(21).unwrap()),
    ];
    for group in [square, cards] {
        let sets = [
            content(&[5, 4, 3]),
            content(&[4, 5, 3]),
            content(&[3, 4, 5]),
            content(&[7, 1, 1, 1, 1, 1]),
        ];
        let sums = [set(12, 5).with_sum(9), set(12, 3).with_sum(17)];
        problems.extend(sets.into_iter().chain(sums).map(|set| (set, group.clone())));
    }
    for (case, (set, group)) in problems.into_iter().enumerate() {
        let colorings = Colorings::new(set.unwrap(), group).unwrap();
        let table = colorings.table(100).unwrap();
        let expected = by_definition(&colorings.set, table);
        for (leaf, level) in
            [1 << 8, 1 << 22].into_iter().zip(backends().into_iter().cycle().skip(case))
        {
            check(
                &colorings,
                for_marks(&colorings, table, leaf).unwrap().unwrap(),
                level,
                &expected,
            );
        }
    }
}

/// Sleeps before each step, and counts them.
struct Dawdler<'a>(Box<dyn Scan + 'a>, &'a AtomicUsize);

impl Scan for Dawdler<'_> {
    fn seek(&mut self, ranks: Range<BigUint>) {
        self.0.seek(ranks);
    }

    fn position(&self) -> BigUint {
        self.0.position()
    }

    fn advance(
        &mut self,
        level: Level,
        batch: &mut Batch,
        sampling: Option<&mut Sampling>,
    ) -> crate::Result<bool> {
        self.1.fetch_add(1, Relaxed);
        std::thread::sleep(Duration::from_millis(20));
        self.0.advance(level, batch, sampling)
    }
}

#[test]
fn a_change_of_the_lead_loses_and_doubles_nothing() {
    let set = ColoringSet::new(28, 2).unwrap().with_content([21, 7]).unwrap();
    let colorings = &Colorings::new(set, Group::cyclic(28).unwrap()).unwrap();
    let table = colorings.table(28).unwrap();
    let (expected, steps) = (by_definition(&colorings.set, table), &AtomicUsize::new(0));
    let dense = dense::plan(colorings, table, Some(64));
    let slow: Plan<'_> = Box::new(move |detail| Ok(Box::new(Dawdler(dense(detail)?, steps))));
    let challengers = vec![
        Entrant::new(0.0, || None),
        Entrant::new(0.0, || for_marks(colorings, table, 1 << 10).unwrap()),
        Entrant::new(0.0, || Some(dense::plan(colorings, table, None))),
    ];
    check(colorings, race(slow, challengers), Level::new(), &expected);
    // By itself, the slow test takes a step for each thousand classes.
    assert!(steps.load(Relaxed) < expected.len() / 1024);
}

/// Products, wreath products, actions and random generators, on some of the sites.
fn deep_group(random: &mut Random, depth: usize) -> Option<Group> {
    let degree = 1 + random.index(if depth == 0 { 12 } else { 5 });
    match random.index(if depth < 2 { 9 } else { 4 }) {
        0 | 1 => Group::symmetric(degree),
        2 => Group::dihedral(degree),
        3 => Group::new(degree, [0; 3].map(|_| shuffle(degree, degree, random))),
        4 | 5 => deep_group(random, depth + 1)?.product(deep_group(random, depth + 1)?),
        6 => deep_group(random, depth + 1)?.in_blocks(2 + random.index(3)),
        7 => deep_group(random, depth + 1)?.on_subsets(2),
        _ => {
            // Two groups side by side, whose generators may act together.
            let (a, b) = (deep_group(random, depth + 1)?, deep_group(random, depth + 1)?);
            let images = |group: &Group, number: usize| match group.generators().get(number) {
                Some(own) => own.sites.images.iter().map(|&image| usize::from(image)).collect(),
                None => Vec::from_iter(0..group.sites()),
            };
            let offset = random.index(3);
            let both = |number: usize| {
                let second = images(&b, number.wrapping_sub(offset))
                    .into_iter()
                    .map(|image| image + a.sites());
                Permutation::new(images(&a, number).into_iter().chain(second)).ok()
            };
            Group::new(a.sites() + b.sites(), (0..6).filter_map(both))
        }
    }
    .ok()
    .filter(|group| (1..=16).contains(&group.sites()))
}

fn deep_problem(random: &mut Random) -> Option<Colorings> {
    let (mut group, colors) = (deep_group(random, 0)?, [2, 2, 2, 3, 3, 4, 6][random.index(7)]);
    let sites = group.sites();
    if random.index(4) == 0 {
        let order = shuffle(sites, sites, random).then(&shuffle(sites, sites, random)).ok()?;
        let renamed = |own: &Symmetry| order.inverse().then(&own.sites).ok()?.then(&order).ok();
        group = Group::new(sites, group.generators().iter().filter_map(renamed)).ok()?;
    }
    let maps = Vec::from_iter(
        (0..sites).map(|site| shuffle(colors, if site < 2 { colors } else { 1 }, random)),
    );
    let moved = group.generators().first()?.sites.clone();
    group = match random.index(9) {
        0 => group.join(Group::color_swaps(sites, colors).ok()?),
        1 => group.join(Group::new(sites, Symmetry::new(moved, maps[0].clone())).ok()?),
        2 => group.join(Group::new(sites, Symmetry::per_site(moved, maps)).ok()?),
        _ => Ok(group),
    }
    .ok()?;
    let (set, mut counts) = (ColoringSet::new(sites, colors).ok()?, vec![0; colors]);
    (0..sites).for_each(|_| counts[random.index(colors)] += 1);
    let set = match random.index(5) {
        0 => set.with_content(counts).ok()?,
        1 => set.with_sum(random.index(sites * colors)).ok()?,
        _ => set,
    };
    let is_fit = sites > 1
        && (1..70_000).contains(&u64::try_from(set.size()).ok()?)
        && group.order().ok()? > 16u8.into();
    is_fit.then(|| Colorings::new(set, group).ok())?
}

#[test]
fn the_subgroup_chain_agrees_with_the_bitmap_on_deep_groups() {
    let mut random = Random::new(2);
    let cases = std::env::var("CHAIN_CASES").map_or(400, |cases| cases.parse().unwrap());
    for case in 0..cases {
        let colorings =
            std::iter::repeat_with(|| deep_problem(&mut random)).flatten().next().unwrap();
        let (set, group) = (&colorings.set, &colorings.group);
        let classes = colorings.run().engine(Engine::Bitmap).with_sizes().to_vec().unwrap();
        let entry = |class: Class<Coloring>| {
            (set.rank(&class.representative).unwrap(), class.representative, class.size)
        };
        let expected = Vec::from_iter(classes.into_iter().map(entry));
        check(
            &colorings,
            large_group::plan(&colorings),
            backends()[case % backends().len()],
            &expected,
        );
        if group.order().unwrap().bits() <= 26 {
            assert_eq!(colorings.burnside_count(), Ok(expected.len().into()), "{colorings:?}");
        }
        let mut search = colorings.new_search().unwrap();
        for _ in 0..12 {
            let (_, least, size) = &expected[random.index(expected.len())];
            let step = |x: Coloring, _| {
                group.generators()[random.index(group.generators().len())].apply(&x).unwrap()
            };
            let member = (0..40).fold(least.clone(), step);
            assert_eq!(search.least(&member.digits()), Ok(&least.digits()[..]), "{colorings:?}");
            assert_eq!(
                (search.class_size(), search.symmetry().apply(&member)),
                (Ok(*size), Ok(least.clone())),
                "{colorings:?}"
            );
            assert_eq!(
                (colorings.class_size(&member), colorings.representative(&member)),
                (Ok(*size), Ok(least.clone()))
            );
            let stabilizer = colorings.stabilizer_group(&member).unwrap();
            assert_eq!(
                stabilizer.order().unwrap() * size,
                group.order().unwrap(),
                "{colorings:?} {member}"
            );
            let fixes = |own: &Symmetry| {
                own.apply(&member).as_ref() == Ok(&member) && group.contains(own) == Ok(true)
            };
            assert!(
                stabilizer
                    .generators()
                    .iter()
                    .chain([&search.symmetry().then(&search.symmetry().inverse()).unwrap()])
                    .all(fixes)
            );
            assert_eq!(group.contains(&search.symmetry()), Ok(true));
        }
    }
}
