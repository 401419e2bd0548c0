//! Runs under rules, on threads and in shards, and problems that are spelled in several ways.

use std::ops::ControlFlow;

use multisieve::sets::{ColoringSet, Total};
use multisieve::{
    Class, Coloring, Colorings, Engine, Eratosthenes, Error, Group, Permutation, Result, SieveExt,
    Torus, symmetries,
};

use crate::ruled;
use crate::support::refused;

fn with_set(set: Result<ColoringSet>, group: Result<Group>) -> Result<Colorings> {
    Colorings::new(set?, group?)
}

fn problems() -> Result<Vec<Colorings>> {
    let set = |sites, colors| ColoringSet::new(sites, colors);
    Ok(vec![
        ruled::semigroups(4)?,
        ruled::no_cycles(9, 4)?,
        ruled::degrees(12, 3)?,
        ruled::ice(4)?,
        ruled::trees(12)?,
        with_set(set(18, 2), Group::cyclic(18))?,
        with_set(set(22, 2), Group::dihedral(22))?.forbid([(0, 1), (1, 1)])?,
        with_set(set(70, 2)?.with_content([67, 3]), Group::cyclic(70))?,
        with_set(set(70, 2)?.with_content([3, 67]), Group::cyclic(70))?,
        with_set(set(70, 3)?.with_count(1, 67..=70), Group::cyclic(70))?,
        with_set(set(3, 2)?.with_content([2, 1]), Group::trivial(3))?,
    ])
}

#[test]
fn threads_and_both_kinds_of_shard_give_the_whole() -> Result<()> {
    for problem in problems()? {
        let (whole, sites) =
            (problem.run().threads(1).with_sizes().to_vec()?, problem.group().sites());
        assert!(problem.run().threads(3).with_sizes().to_vec()? == whole, "{problem:?}");
        assert!(
            problem
                .run()
                .threads(2)
                .with_sizes()
                .iter()?
                .map(Result::unwrap)
                .eq(whole.iter().cloned())
        );
        for first in [None, Some(1), Some(sites / 2), Some(sites)] {
            let mut together = Vec::<Class<Coloring>>::new();
            for index in 0..3 {
                let run = |threads| {
                    first
                        .into_iter()
                        .fold(problem.run().threads(threads).shard(index, 3), |run, first| {
                            run.shard_sites(first)
                        })
                };
                let part = run(1 + index as usize).with_sizes().to_vec()?;
                assert!(
                    part.is_sorted() && run(2).count()? == part.len() as u64,
                    "{problem:?} {first:?}"
                );
                together.extend(part);
            }
            together.sort();
            assert!(together == whole, "{problem:?} {first:?}");
        }
    }
    Ok(())
}

/// This is the stored format, written out a second time.
fn shard_of(coloring: &Coloring, sites: usize, shards: u64) -> u64 {
    let next = |hash: u64, color: usize| {
        let word = hash.wrapping_add(0x9e37_79b9_7f4a_7c15).wrapping_add(color as u64);
        let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        word ^ word >> 31
    };
    coloring.iter().take(sites).fold(0, next) % shards
}

#[test]
fn shards_by_sites_are_the_same_everywhere() -> Result<()> {
    for problem in problems()? {
        let sites = 2 * problem.group().sites() / 3;
        let mut expected = problem.run().to_vec()?;
        expected.retain(|coloring| shard_of(coloring, sites, 5) == 2);
        assert!(problem.run().shard(2, 5).shard_sites(sites).to_vec()? == expected, "{problem:?}");
    }
    Ok(())
}

#[test]
fn shards_by_sites_need_colorings_with_those_sites() -> Result<()> {
    refused(Torus::new(3, 3)?.run().shard(0, 2).shard_sites(10).count(), &["from 1 to 9"]);
    refused(Torus::new(3, 3)?.run().shard(0, 2).shard_sites(0).count(), &["from 1 to 9"]);
    refused(
        Torus::new(3, 3)?.run().engine(Engine::Bitmap).shard(0, 2).shard_sites(4).count(),
        &["no shards"],
    );
    refused(Eratosthenes::up_to(99)?.run().shard(0, 2).shard_sites(1).count(), &["`Colorings`"]);
    refused(symmetries(0..9u8).run().shard(0, 2).shard_sites(1).count(), &["`Colorings`"]);
    Ok(())
}

#[test]
fn a_pruned_count_that_is_stopped_again_and_again_adds_up() -> Result<()> {
    let (graphs, mut total, mut rank) = (ruled::no_cycles(12, 4)?, 0, 0u8.into());
    for threads in (1..4).cycle() {
        let once_under_way = |progress: multisieve::Progress| {
            if progress.found > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        match graphs.run().threads(threads).from_rank(rank).on_progress(once_under_way).count() {
            Err(Error::Stopped { found, next_rank, .. }) => {
                (total, rank) = (total + found, next_rank)
            }
            rest => {
                assert_eq!(total + rest?, 12_066);
                break;
            }
        }
    }
    Ok(())
}

#[test]
fn every_spelling_gives_the_classes_of_the_bitmap() -> Result<()> {
    let set = |colors| ColoringSet::new(24, colors);
    let even = |site: usize, color: usize| i64::from(site.is_multiple_of(2) && color == 1);
    let shift = || Group::cyclic(12)?.product(Group::trivial(2)?);
    let problems = [
        with_set(set(2)?.with_count(1, 4), Group::dihedral(24))?,
        with_set(set(2)?.with_count(0, 0..=4), Group::dihedral(24))?.forbid([(0, 0), (2, 0)])?,
        with_set(set(3)?.with_weights(|_, color| color as i64, 2..=4), Group::cyclic(24))?,
        with_set(set(3)?.with_sum(4)?.with_count(2, Total::residue(0, 2)), Group::cyclic(24))?,
        with_set(set(2)?.with_weights(even, 1..=2)?.with_count(1, 2..=5), shift())?,
        with_set(
            set(3)?.with_allowed(|site, color| site % 2 == 0 || color == 2)?.with_count(1, 10..=12),
            shift(),
        )?,
        with_set(set(2)?.with_count(1, 0..=6), shift())?
            .require((0..24).map(|site| (site, 1, 1 + site as i64 % 2)), 3..=5)?,
        with_set(set(3)?.with_count(2, 21..=24), Group::cyclic(24)?.join(swap_of_two(24)?))?,
    ];
    for problem in problems {
        assert!(
            problem.run().with_sizes().to_vec()?
                == problem.run().engine(Engine::Bitmap).with_sizes().to_vec()?,
            "{problem:?}"
        );
    }
    Ok(())
}

fn swap_of_two(sites: usize) -> Result<Group> {
    Group::new(
        sites,
        [multisieve::Symmetry::new(Permutation::new(0..sites)?, Permutation::new([1, 0, 2])?)?],
    )
}

#[test]
fn a_small_set_is_sieved_however_its_sites_are_numbered() -> Result<()> {
    let (graphs, names) = (
        Group::symmetric(12)?.on_subsets(2)?,
        Permutation::new((0..66).map(|site| 29 * site % 66))?,
    );
    let renamed = graphs
        .generators()
        .iter()
        .map(|own| names.inverse().then(own.site_permutation())?.then(&names));
    let group = Group::new(66, renamed.collect::<Result<Vec<_>>>()?);
    assert_eq!(with_set(ColoringSet::new(66, 2)?.with_content([63, 3]), group)?.count()?, 5);

    let affine =
        Group::from_moves(0..=u8::MAX, &[&|x| x ^ 1, &|x| x.rotate_left(1), &|x| x ^ (x & 1) << 1]);
    assert_eq!(with_set(ColoringSet::new(256, 2)?.with_count(0, 0..=2), affine)?.count()?, 3);
    Ok(())
}
