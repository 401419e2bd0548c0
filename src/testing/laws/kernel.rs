//! The laws of a whole sieve, and of its kernel above all.

use std::fmt::Debug;
use std::ops::Range;

use num_bigint::BigUint;

use super::moves::repeatable;
use super::{FEW, layered};
use crate::base::error::Result;
use crate::core::sieve::kernel::Detail;
use crate::core::sieve::kind::Meaning;
use crate::testing::failure::Failure;
use crate::testing::law::Law;
use crate::testing::search::classes::Classes;
use crate::testing::search::rank::Rank;
use crate::testing::search::{Evidence, SMALL, Search, Verdict};

/// Runs a kernel over some ranks. It hands each representative and its class size, or 0, to its last
/// argument, and returns their number.
pub(crate) type Scanner<'a, E> =
    dyn FnMut(Range<BigUint>, Detail, &mut dyn FnMut(E, u64)) -> Result<u64> + 'a;

/// For each of the least ranks, 0 if it is crossed out, and otherwise the size of its class, or 1.
struct Expected {
    sizes: Vec<u32>,
    /// If not, some that survive here may be crossed out by a way through higher ranks.
    is_exact: bool,
}

pub(crate) fn all<E: Clone + Debug>(
    search: &Search<'_, E>,
    is_layered: bool,
    kernel: Option<&mut Scanner<'_, E>>,
) -> Verdict<E, ()> {
    let meaning = search.moves.meaning;
    let needs_classes = meaning != Meaning::CrossingOut && (is_layered || kernel.is_some());
    let mut classes = needs_classes.then(|| Classes::new(search)).transpose()?;
    if is_layered && meaning != Meaning::OneWay {
        layered::all(search, classes.as_mut())?;
    }
    let expected = match &classes {
        None if meaning == Meaning::CrossingOut => Some(survivors(search)?),
        Some(Classes { table: Some(table), .. }) => {
            let mut sizes = vec![0; table.len()];
            table.iter().for_each(|&least| sizes[least as usize] += 1);
            for (rank, size) in
                (0..).zip(&mut sizes).filter(|(_, size)| **size > 0 && search.moves.keeps.is_some())
            {
                *size *= u32::from(search.keeps(&search.element(&Rank::Narrow(rank))?));
            }
            Some(Expected { sizes, is_exact: true })
        }
        _ => None,
    };
    match (kernel, expected, classes) {
        (None, ..) => Ok(()),
        (Some(kernel), Some(expected), _) => agrees(search, kernel, &expected),
        (Some(kernel), _, Some(mut classes)) if meaning == Meaning::Symmetries => {
            let evidence = search
                .each(FEW, &mut |rank, _| least_of_class(search, kernel, &mut classes, rank))?;
            search.record(Law::LeastOfEachClass, evidence)
        }
        _ => Err(Failure::inconclusive(
            Law::KernelAgrees,
            "The set is too large to find the classes of one-way moves".to_owned(),
            "Check a smaller instance.",
        )),
    }
}

/// The paper's sieve on the least ranks.
fn survivors<E: Clone + Debug>(search: &Search<'_, E>) -> Verdict<E, Expected> {
    let size = search.space.span();
    let length = if size <= 1 << 22 { size } else { 1 << 20 } as usize;
    let (mut sizes, mut seen_by) = (vec![1; length], vec![usize::MAX; length]);
    let (stage, mut moves, mut ascends) = (search.budget.stage(0), 0, true);
    for start in 0..length {
        if sizes[start] == 0 {
            continue;
        }
        if !stage
            .lasts_until(moves, if size > SMALL { search.budget.scaled(1 << 23) } else { u64::MAX })
        {
            sizes.truncate(start);
            break;
        }
        let (seed, mut open) = (search.element(&Rank::Narrow(start as u64))?, vec![start]);
        while let Some(from) = open.pop() {
            let x = search.element(&Rank::Narrow(from as u64))?;
            for generator in 0..search.moves.count {
                moves += 1;
                let Some(to) =
                    repeatable(search, generator, &seed, &x)?.and_then(|y| search.rank(&y))
                else {
                    continue;
                };
                let to = to.index();
                ascends &= to >= from;
                if to < length && std::mem::replace(&mut seen_by[to], start) != start {
                    sizes[to] &= u32::from(to <= start);
                    open.push(to);
                }
            }
        }
    }
    search.record(
        Law::Deterministic,
        Evidence::of(moves, sizes.len() as u64 == size || moves == 0),
    )?;
    Ok(Expected { sizes, is_exact: ascends || length as u64 == size })
}

/// The representatives that the kernel finds, by rank.
fn listing<E: Clone + Debug>(
    search: &Search<'_, E>,
    kernel: &mut Scanner<'_, E>,
    law: Law,
    (ranks, detail): (Range<BigUint>, Detail),
) -> Verdict<E, (u64, Vec<(Rank, u64)>)> {
    let (mut found, mut stranger) = (Vec::new(), None);
    let count = kernel(ranks, detail, &mut |x, size| match search.rank(&x) {
        Some(rank) => found.push((rank, size)),
        None => stranger = Some(x),
    });
    match (count, stranger) {
        (Err(error), _) => Err(Failure::new(law, &[], format!("the kernel fails, as {error}"))),
        (_, Some(x)) => Err(Failure::new(
            law,
            &[&x],
            format!("the kernel gives {x:?}, which is outside the set"),
        )),
        (Ok(count), _) => Ok((count, found)),
    }
}

/// Compares the kernel with `expected`: in long stripes, in ragged short ones, and by its count.
fn agrees<E: Clone + Debug>(
    search: &Search<'_, E>,
    kernel: &mut Scanner<'_, E>,
    expected: &Expected,
) -> Verdict<E, ()> {
    let (length, mut random) = (expected.sizes.len(), search.random());
    let has_sizes = search.moves.meaning != Meaning::CrossingOut;
    let mut listed = 0;
    for is_ragged in [false, true] {
        let detail = if has_sizes && !is_ragged { Detail::ClassSizes } else { Detail::Elements };
        let mut start = 0;
        listed = 0;
        while start < length {
            let end = length
                .min(start + if is_ragged { 1 + random.index(length / 32 + 2) } else { 1 << 20 });
            let (_, found) =
                listing(search, kernel, Law::KernelAgrees, (start.into()..end.into(), detail))?;
            let size = |rank: usize| {
                if detail == Detail::ClassSizes { expected.sizes[rank].into() } else { 0 }
            };
            let wanted = (start..end)
                .filter(|&rank| expected.sizes[rank] > 0)
                .map(|rank| (Rank::Narrow(rank as u64), size(rank)));
            let wanted = Vec::from_iter(
                wanted.filter(|entry| expected.is_exact || found.binary_search(entry).is_ok()),
            );
            if found != wanted {
                return Err(difference(search, &found, &wanted, start..end)?);
            }
            (start, listed) = (end, listed + found.len() as u64);
        }
    }
    if length > 0 {
        let (count, _) = listing(
            search,
            kernel,
            Law::KernelAgrees,
            (BigUint::ZERO..length.into(), Detail::Count),
        )?;
        if count != listed {
            return Err(Failure::new(
                Law::KernelAgrees,
                &[],
                format!("the kernel counts {count}, but lists {listed}"),
            ));
        }
    }
    let is_exhaustive = length as u64 == search.space.span();
    let caveat = Some("only the least elements could be sieved for comparison");
    search.record(Law::KernelAgrees, Evidence { cases: listed, is_exhaustive, caveat })
}

fn difference<E: Clone + Debug>(
    search: &Search<'_, E>,
    found: &[(Rank, u64)],
    wanted: &[(Rank, u64)],
    ranks: Range<usize>,
) -> Verdict<E, Failure<E>> {
    let place = found.iter().zip(wanted).take_while(|(a, b)| a == b).count();
    let words = |entry: Option<&(Rank, u64)>| match entry
        .and_then(|(rank, size)| Some((search.unrank(rank)?, *size)))
    {
        Some((x, 0)) => format!("{x:?}"),
        Some((x, size)) => format!("{x:?} with class size {size}"),
        None => "nothing more".to_owned(),
    };
    let (found, wanted) = (found.get(place), wanted.get(place));
    let account = format!(
        "in the ranks {ranks:?}, the kernel gives {} where the moves give {}",
        words(found),
        words(wanted)
    );
    let first =
        found.into_iter().chain(wanted).min().map(|(rank, _)| search.element(rank)).transpose()?;
    Ok(Failure::new(Law::KernelAgrees, &Vec::from_iter(&first), account))
}

/// Asks the kernel about one element, and about the least of its class.
fn least_of_class<E: Clone + Debug>(
    search: &Search<'_, E>,
    kernel: &mut Scanner<'_, E>,
    classes: &mut Classes<'_, '_, E>,
    rank: &Rank,
) -> Verdict<E> {
    let Some((least, size)) = classes.of(rank) else { return Ok(0) };
    for rank in [&least, rank] {
        let ranks = rank.wide()..rank.wide() + 1u8;
        let (_, found) =
            listing(search, kernel, Law::LeastOfEachClass, (ranks, Detail::ClassSizes))?;
        let x = search.element(rank)?;
        let account = match (
            found.iter().find(|(other, _)| other == rank),
            *rank == least && search.keeps(&x),
        ) {
            (None, true) => {
                format!("{x:?} is the least of its class, and the kernel leaves it out")
            }
            (Some(_), false) => {
                format!("the kernel yields {x:?}, which is not the least of a class that is kept")
            }
            (Some((_, told)), true) if *told != size => {
                format!("the class of {x:?} has size {size}, and the kernel says {told}")
            }
            _ => continue,
        };
        return Err(Failure::new(Law::LeastOfEachClass, &[&x], account));
    }
    Ok(1)
}

/// A look-up's least member and class size.
pub(crate) type Answer<'a, E> = dyn Fn(&E) -> Result<(E, u64)> + 'a;

pub(crate) fn lookup<E: Clone + Debug>(
    search: &Search<'_, E>,
    answer: &Answer<'_, E>,
) -> Verdict<E, ()> {
    let mut classes = Classes::new(search)?;
    let mut sizes = vec![0; classes.table.as_ref().map_or(0, Vec::len)];
    classes.table.iter().flatten().for_each(|&least| sizes[least as usize] += 1);
    let evidence = search.each(FEW, &mut |rank, x| {
        let class = match &classes.table {
            _ if !search.keeps(x) => None,
            Some(table) => Some((
                Rank::Narrow(table[rank.index()].into()),
                sizes[table[rank.index()] as usize],
            )),
            None => {
                (search.moves.meaning == Meaning::Symmetries).then(|| classes.of(rank)).flatten()
            }
        };
        let Some((least, size)) = class else { return Ok(0) };
        let found = answer(x);
        if found
            .as_ref()
            .is_ok_and(|(found, told)| (search.rank(found), *told) == (Some(least.clone()), size))
        {
            return Ok(1);
        }
        let account = format!(
            "for {x:?} the look-up gives {found:?}, where the moves give {:?}",
            (search.element(&least)?, size)
        );
        Err(Failure::new(Law::LookupAgrees, &[x], account))
    })?;
    search.record(Law::LookupAgrees, evidence)
}
