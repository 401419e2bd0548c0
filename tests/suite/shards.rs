//! Users rerun one shard on another machine or with a later release, and add it to the others. So
//! the shards of a problem never change.

use multisieve::sets::ColoringSet;
use multisieve::{
    Colorings, Eratosthenes, Error, FiniteSet, Group, Result, Run, Sieve, SieveExt, Torus,
    symmetries, with_memory_limit,
};

/// A digest of which ranks fall in which shard, for 2, 3 and 40 shards.
fn digest<'a, S: Sieve + 'a>(sieve: &S, run: impl Fn() -> Run<'a, S>) -> Result<u64> {
    let mut digest = 0u64;
    for (index, count) in [(0, 2), (1, 3), (2, 3), (17, 40)] {
        digest = run().shard(index, count).fold(digest ^ count, |digest, x| {
            let rank = sieve.set().wide_rank(&x).unwrap().iter_u64_digits().next().unwrap_or(0);
            digest.wrapping_mul(1_000_003).wrapping_add(rank + 1)
        })?;
    }
    Ok(digest)
}

fn colorings(colors: usize, content: &[usize], group: Group) -> Result<Colorings> {
    let set = ColoringSet::new(group.sites(), colors)?;
    let set = if content.is_empty() { set } else { set.with_content(content.iter().copied())? };
    Colorings::new(set, group)
}

/// Problems on every path of version 0.1.0, with the digests that it gave in a fresh process.
fn pinned() -> Result<Vec<(&'static str, Colorings, u64)>> {
    let square = |side: usize| Torus::new(side, side)?.with_reflections()?.with_transposition();
    let cells = |torus: Torus| torus.colorings().clone();
    let with_sum = ColoringSet::new(12, 4)?.with_sum(14)?;
    Ok(vec![
        ("dense", cells(Torus::new(4, 5)?), 10923720354093993464),
        ("dense, long stripes", colorings(2, &[], Group::cyclic(25)?)?, 10859973220839802229),
        ("a content", cells(Torus::new(4, 5)?.with_content([9, 11])?), 6244204539051868284),
        ("a sum", Colorings::new(with_sum, Group::dihedral(12)?)?, 6566378286398177899),
        ("sparse", cells(Torus::new(9, 9)?.with_content([77, 4])?), 2022606985466792182),
        (
            "sparse, low marks",
            cells(Torus::new(9, 9)?.with_content([4, 77])?),
            17234211769721549149,
        ),
        ("two marks", cells(square(32)?.with_content([1022, 2])?), 10766194640404044795),
        ("one mark", colorings(2, &[299, 1], Group::reflections(&[300])?)?, 489990528746250336),
        ("one site", colorings(500, &[], Group::trivial(1)?)?, 8559611278173176268),
        (
            "a small group larger than its set",
            colorings(3, &[], Group::symmetric(7)?)?,
            2768802957612712502,
        ),
        (
            "a group larger than its set",
            colorings(3, &[], Group::symmetric(8)?)?,
            3948796666783456406,
        ),
        (
            "a large group within its set",
            colorings(4, &[], Group::symmetric(8)?)?,
            12097491298104707221,
        ),
        ("an unlisted group", colorings(3, &[], Group::symmetric(11)?)?, 13303967434534366957),
        (
            "an unlisted group, a large set",
            colorings(2, &[], Group::symmetric(22)?)?,
            1877057566678072357,
        ),
    ])
}

#[test]
fn colorings_keep_their_shards() -> Result<()> {
    for (name, colorings, expected) in pinned()? {
        assert_eq!(digest(&colorings, || colorings.run())?, expected, "{name}");
    }
    Ok(())
}

#[test]
fn closures_and_primes_keep_their_shards() -> Result<()> {
    let necklaces = symmetries(0..=u16::MAX).with(|x| x.rotate_left(1));
    let mirrored = symmetries(0..1u32 << 21).with(|x| x ^ 0x1f_ffff);
    let (low, high) = (Eratosthenes::up_to(60_000_000)?, Eratosthenes::up_to(1u64 << 40)?);
    let digests = [
        digest(&necklaces, || necklaces.run())?,
        digest(&mirrored, || mirrored.run())?,
        digest(&low, || low.run())?,
        digest(&high, || high.at_least((1 << 40) - 5_000_000))?,
    ];
    assert_eq!(
        digests,
        [7361811727763677703, 9680939904169088162, 593505312202903135, 16357013910203407688]
    );
    Ok(())
}

#[test]
fn shards_do_not_depend_on_what_was_asked_before() -> Result<()> {
    for (name, colorings, expected) in pinned()? {
        if colorings.group().order()? < 100_000u32.into() {
            colorings.burnside_count()?;
            assert_eq!(digest(&colorings, || colorings.run().threads(3))?, expected, "{name}");
        }
    }
    let fresh = || colorings(3, &[], Group::symmetric(8)?);
    let used = fresh()?;
    used.stabilizer(&"0 0 0 0 1 1 2 2".parse()?)?;
    assert_eq!(fresh()?.run().shard(0, 2).count()? + used.run().shard(1, 2).count()?, 45);
    Ok(())
}

#[test]
fn too_little_memory_gives_the_same_shard_or_an_error() -> Result<()> {
    let mut outcomes = Vec::new();
    for limit in (16..28).map(|power| 1 << power) {
        let torus = Torus::new(32, 32)?.with_content([1022, 2])?;
        let torus = torus.with_reflections()?.with_transposition()?;
        match with_memory_limit(limit, || torus.run().threads(1).shard(1, 2).count()) {
            Err(Error::MemoryLimit { .. }) => outcomes.push(None),
            count => outcomes.push(Some(count?)),
        }
    }
    outcomes.dedup();
    assert_eq!(outcomes, [None, Some(49)]);
    Ok(())
}
