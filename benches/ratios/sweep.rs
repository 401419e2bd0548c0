//! The cost of a class across lattices and contents, over an allowance: 50 + |G| / 2 floors a class, at
//! most 25,000, after a time for setting up.

use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::Instant;

use multisieve::sets::ColoringSet;
use multisieve::{Colorings, Group, Result, SieveExt};

use crate::peers::floor;
use crate::problems::{bcc, cards, fcc, lattice, triangular};

/// The seconds that are allowed for setting up.
const SETUP: f64 = 0.1;

/// A row is left out if it would be allowed longer than this, at a nanosecond a floor.
const LONGEST: f64 = 5.0;

fn groups() -> Result<Vec<(&'static str, Group)>> {
    Ok(vec![
        ("ring 36", Group::dihedral(36)?),
        ("ring 64", Group::dihedral(64)?),
        ("ring 200", Group::cyclic(200)?),
        ("square 6", lattice(&[6, 6])?),
        ("square 8", lattice(&[8, 8])?),
        ("square 12", lattice(&[12, 12])?),
        ("shifts 16", Group::torus(&[16, 16])?),
        ("triangular 6", triangular(6)?),
        ("triangular 9", triangular(9)?),
        ("cubic 3", lattice(&[3; 3])?),
        ("cubic 4", lattice(&[4; 3])?),
        ("bcc 3", bcc(3)?),
        ("fcc 2", fcc(2)?),
        ("fcc 3", fcc(3)?),
        ("fcc 6", fcc(6)?),
        ("5-cube", lattice(&[2; 5])?),
        ("6-cube", lattice(&[2; 6])?),
        ("cards", cards()?),
    ])
}

/// The set of a kind with so many marks, and its name.
fn set(sites: usize, kind: usize, marks: usize) -> Option<(String, ColoringSet)> {
    let (rest, half, third) = (sites - marks, marks / 2, marks / 3);
    let content = match kind {
        0 => vec![rest, marks],
        1 => vec![marks, rest],
        2 => vec![rest, marks - half, half],
        3 => vec![half, rest, marks - half],
        4 => vec![marks - half, half, rest],
        5 => vec![1, third, rest, third, marks.checked_sub(1 + 2 * third)?],
        _ => {
            return Some((
                format!("5 colors, sum {marks}"),
                ColoringSet::new(sites, 5).ok()?.with_sum(marks).ok()?,
            ));
        }
    };
    let set = ColoringSet::new(sites, content.len()).ok()?.with_content(content.clone()).ok()?;
    (!content.contains(&0)).then(|| (format!("{content:?}"), set))
}

/// The seconds of a visit, or of as much as five times `allowed`.
fn visit(set: &ColoringSet, group: &Group, classes: u64, allowed: f64) -> Result<f64> {
    let (began, mut share) = (Instant::now(), 1.0);
    let colorings =
        Colorings::new(set.clone(), Group::new(group.sites(), group.generators().to_vec())?)?;
    let run = colorings.run().threads(1).on_progress(|progress| {
        share = progress.found.max(1) as f64 / classes as f64;
        if progress.elapsed.as_secs_f64() < 5.0 * allowed {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    let found = run.fold(0, |found, x| found + u64::from(!black_box(x).is_empty()));
    assert!(found == Ok(classes) || matches!(found, Err(multisieve::Error::Stopped { .. })));
    Ok(began.elapsed().as_secs_f64() / share)
}

/// Sweeps the groups whose names contain the environment's `SWEEP`, or all.
pub fn sweep() -> Result<()> {
    let wanted = &std::env::var("SWEEP").unwrap_or_default();
    let mut rows = Vec::new();
    for (name, group) in groups()?.into_iter().filter(|(name, _)| name.contains(wanted)) {
        let (order, mut floor) = (u32::try_from(group.order()?).unwrap(), floor());
        let floors = (50.0 + f64::from(order) / 2.0).min(25_000.0);
        for kind in 0..7 {
            let mut before: Option<f64> = None;
            for (content, set) in
                (1..=group.sites() / 2).filter_map(|marks| set(group.sites(), kind, marks))
            {
                let classes =
                    u64::try_from(Colorings::new(set.clone(), group.clone())?.burnside_count()?)
                        .unwrap_or(u64::MAX);
                let allowance = |floor: f64| SETUP + classes as f64 * floors * floor * 1e-9;
                if allowance(1.0) > LONGEST {
                    break;
                }
                let mut seconds = visit(&set, &group, classes, allowance(floor))?;
                // The machine's speed may have changed, so both sides get another turn.
                if seconds > allowance(floor) {
                    floor = self::floor();
                    seconds = seconds.min(visit(&set, &group, classes, allowance(floor))?);
                    floor = floor.min(self::floor());
                }
                let allowed = allowance(floor);
                let each = seconds * 1e9 / classes as f64;
                let step = before.replace(each).map_or(String::new(), |before| {
                    if each > 3.0 * before {
                        format!(", a STEP of {:.1}", each / before)
                    } else {
                        String::new()
                    }
                });
                let over = if seconds > allowed { " OVER" } else { "" };
                println!(
                    "  {name} {content}: {classes} classes, {:.0} floors each of {floors:.0}; {:.2} of the allowance{over}{step}",
                    each / floor,
                    seconds / allowed
                );
                rows.push(seconds / allowed);
            }
        }
    }
    rows.sort_by(f64::total_cmp);
    let over = rows.iter().filter(|&&share| share > 1.0).count();
    println!(
        "  {} rows, {over} over; median {:.2}, worst {:.2}",
        rows.len(),
        rows[rows.len() / 2],
        rows[rows.len() - 1]
    );
    Ok(())
}
