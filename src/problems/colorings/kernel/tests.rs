//! Both judges, on every backend and leaf width, against the definition.

use fearless_simd::Level;
use num_bigint::BigUint;

use super::{ColoringKernel, Plan, dense, sparse};
use crate::base::mix::Random;
use crate::groups::respect;
use crate::groups::table::Table;
use crate::sets::ColoringSet;
use crate::sieve::kernel::{Detail, Kernel};
use crate::{Coloring, FiniteSet, Group, Permutation, Symmetry};

fn backends() -> Vec<Level> {
    #[allow(unused_mut)]
    let mut levels = vec![Level::fallback(), Level::new()];
    #[cfg(target_arch = "x86_64")]
    levels.extend(
        [Level::new().as_sse2().map(Level::Sse2), Level::new().as_sse4_2().map(Level::Sse4_2)]
            .into_iter()
            .flatten(),
    );
    levels
}

/// The rank, the coloring and the class size of each representative.
fn by_definition(set: &ColoringSet, table: &Table) -> Vec<(u64, Coloring, u64)> {
    let judge = |(rank, coloring): (u64, Coloring)| {
        let x = coloring.digits();
        let mut fixing = 0;
        for element in 0..table.order() {
            let order = table.image(element, &x).cmp(x.iter().copied());
            fixing += u64::from(order.is_eq());
            order.is_ge().then_some(())?;
        }
        Some((rank, coloring, table.order() as u64 / fixing))
    };
    (0..).zip(set.elements()).filter_map(judge).collect()
}

/// Checks the whole set and some random ranges, all with one scan.
fn check<'a>(
    set: &'a ColoringSet,
    table: &'a Table,
    plan: Plan<'a>,
    level: Level,
    expected: &[(u64, Coloring, u64)],
) {
    let kernel = ColoringKernel::with_plan(set, table, plan, level, |coloring| coloring);
    let size = usize::try_from(set.size()).unwrap();
    let mut random = Random::new(size as u64);
    let mut scans = [Detail::ClassSizes, Detail::Count].map(|detail| kernel.scan(detail).unwrap());
    let mut batch = Default::default();
    let ranges = (0..4).map(|_| (random.index(size), random.index(size))).chain([(0, size - 1)]);
    for ranks in ranges.map(|(a, b)| a.min(b) as u64..a.max(b) as u64 + 1) {
        let wanted = expected.iter().filter(|(rank, ..)| ranks.contains(rank));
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
        let table = Table::new(&Group::torus(&[rows, cols]).unwrap(), 20).unwrap();
        let expected = by_definition(&set, &table);
        for level in backends() {
            check(&set, &table, dense::plan(&set, &table, None), level, &expected);
        }
    }
}

/// A permutation that moves some of the first `moved` points.
fn shuffle(degree: usize, moved: usize, random: &mut Random) -> Permutation {
    let mut images: Vec<usize> = (0..degree).collect();
    (0..=random.index(moved)).for_each(|_| images.swap(random.index(moved), random.index(moved)));
    Permutation::new(images).unwrap()
}

fn random_problem(random: &mut Random) -> Option<(ColoringSet, Table)> {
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
    let table = Table::new(&group, 400).ok().filter(|_| group.sites() == sites)?;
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
        counts[if sparse && site >= 2 + sites % 3 { background } else { random.index(colors) }] +=
            1;
    }
    set = match if sparse { 0 } else { random.index(3) } {
        0 => set.with_content(counts).ok()?,
        1 => set.with_sum(random.index(sites * colors)).ok()?,
        _ => set,
    };
    respect::check(&group, &set).ok()?;
    (1..30_000).contains(&u64::try_from(set.size()).ok()?).then_some((set, table))
}

#[test]
fn both_judges_agree_with_the_definition_on_random_problems() {
    let mut random = Random::new(1);
    let mut sparse_cases = 0;
    for (case, (set, table)) in
        std::iter::repeat_with(|| random_problem(&mut random)).flatten().take(1500).enumerate()
    {
        let expected = by_definition(&set, &table);
        let level = backends()[case % backends().len()];
        check(&set, &table, dense::plan(&set, &table, Some(64 << (case % 7))), level, &expected);
        if let Some(plan) = sparse::plan(&set, &table, false) {
            check(&set, &table, plan, level, &expected);
            sparse_cases += 1;
        }
    }
    assert!(sparse_cases > 200, "only {sparse_cases} cases met the sparse judge");
}
