//! A group as a short list of elements with weights, for sums that are the same on conjugate elements.
//!
//! In a symmetric group, elements are conjugate if their cycles have the same lengths, and a group that
//! was built from others inherits their lists. Any other group is streamed, and saves what it can.

use num_bigint::BigUint;

use super::action::on_cells;
use super::chain::{ALLOCATION, Chain};
use super::group::Group;
use super::group::Recipe;
use super::points::{Images, follow_by, identity, inverse, orbits};
use crate::base::error::{Error, Result};
use crate::base::mix::Random;

/// A group of up to 2^this elements is streamed however long that takes.
const STREAMED_BITS: u32 = 32;

/// For a larger one, the most images to compute: some seconds.
const MAX_WORK: usize = 1 << 30;

/// A coset of up to this size costs less to stream than to divide.
const SMALL: u32 = 256;

pub(crate) type Visit<'a> = dyn FnMut(&[u32], &BigUint) -> Result<()> + 'a;

fn too_many() -> Error {
    Error::unsupported(
        "Burnside's count would take too long: the group has over 2^32 elements, and too many cycle types \
         or none that are known. Make it from `Group::symmetric` by the builders, or count by sieving",
    )
}

/// Visits elements of `group`, each with the number of conjugates that it stands for. If the group
/// was built with elements that act alike, all weights are so many times too large.
pub(crate) fn for_each(group: &Group, visit: &mut Visit<'_>) -> Result<()> {
    let (points, mut work) = (group.points().len(), 0);
    let can_stream = || group.chain().is_ok_and(|all| all.order <= (1u64 << STREAMED_BITS).into());
    let mut bounded = |element: &[u32], weight: &BigUint| {
        work += 8 * points + 512;
        if work > 2 * MAX_WORK {
            work = if can_stream() { 0 } else { return Err(too_many()) };
        }
        visit(element, weight)
    };
    match &group.recipe {
        Recipe::Generated => {
            let (structure, work) = (group.chain()?, (!can_stream()).then_some(MAX_WORK));
            Stream { visit, work, random: Random::new(0), settled: Vec::new() }.coset(
                structure,
                &identity(points),
                None,
                &1u8.into(),
            )
        }
        Recipe::Symmetric => blocks(&[(vec![0], 1u8.into())], points, &mut bounded),
        Recipe::ColorSwaps => {
            blocks(&[(vec![0], 1u8.into())], points - group.sites(), &mut |colors, weight| {
                let colors = colors.iter().map(|color| color + group.sites() as u32);
                bounded(&Vec::from_iter((0..group.sites() as u32).chain(colors)), weight)
            })
        }
        Recipe::Induced(inner, action) => {
            for_each(inner, &mut |element, weight| bounded(&action.of(element), weight))
        }
        Recipe::Product(parts) => pairs(parts, &on_cells, &mut bounded),
        Recipe::Blocks(inner, count) => blocks(&listed(inner)?, *count, &mut bounded),
        Recipe::Recolored(parts) => {
            pairs(parts, &|sites, colors| [sites, &colors[sites.len()..]].concat(), &mut bounded)
        }
    }
}

fn listed(group: &Group) -> Result<Vec<(Images, BigUint)>> {
    let mut list = Vec::new();
    for_each(group, &mut |element, weight| {
        list.push((element.to_vec(), weight.clone()));
        if list.len().is_power_of_two() {
            ALLOCATION.check(2 * list.len() * (4 * element.len() + 96))
        } else {
            Ok(())
        }
    })?;
    Ok(list)
}

fn pairs(
    [a, b]: &[Group; 2],
    combine: &dyn Fn(&[u32], &[u32]) -> Images,
    visit: &mut Visit<'_>,
) -> Result<()> {
    let seconds = listed(b)?;
    for_each(a, &mut |first, weight| {
        seconds
            .iter()
            .try_for_each(|(second, times)| visit(&combine(first, second), &(weight * times)))
    })
}

/// The wreath product of `inner` with the symmetric group on `count` blocks. An element is known, up to
/// conjugates, by the length of each cycle of blocks and by what going round that cycle does to a block.
fn blocks(inner: &[(Images, BigUint)], count: usize, visit: &mut Visit<'_>) -> Result<()> {
    let (size, order) = (inner[0].0.len(), inner.iter().map(|(_, weight)| weight).sum::<BigUint>());
    let whole = order.pow(count as u32) * (1..=count).map(BigUint::from).product::<BigUint>();
    // Each cycle is a length and an entry of `inner`, and they never rise.
    let mut cycles: Vec<(usize, usize)> = Vec::new();
    let (mut left, last) = (count, inner.len() - 1);
    loop {
        while left > 0 {
            let next = cycles.last().map_or((left, last), |&cycle| cycle.min((left, last)));
            cycles.push(next);
            left -= next.0;
        }
        let (mut element, mut weight, mut repeats) = (Vec::new(), whole.clone(), 0usize);
        for (place, &(length, entry)) in cycles.iter().enumerate() {
            let start = element.len() as u32;
            element.extend(start + size as u32..start + (length * size) as u32);
            element.extend(inner[entry].0.iter().map(|point| start + point));
            repeats =
                if place > 0 && cycles[place - 1] == (length, entry) { repeats + 1 } else { 1 };
            weight = weight * &inner[entry].1 / (&order * length * repeats);
        }
        visit(&element, &weight)?;
        loop {
            let Some((length, entry)) = cycles.pop() else { return Ok(()) };
            left += length;
            if (length, entry) != (1, 0) {
                let lower = if entry > 0 { (length, entry - 1) } else { (length - 1, last) };
                cycles.push(lower);
                left -= lower.0;
                break;
            }
        }
    }
}

/// Goes through a group by choosing the images of points, cycle by cycle. An element that fixes all the
/// points so far conjugates one choice into another, so one choice serves for each of their orbits.
struct Stream<'a, 'v> {
    visit: &'a mut Visit<'v>,
    /// What is left, if it is bounded.
    work: Option<usize>,
    random: Random,
    /// The points whose images are chosen.
    settled: Vec<u32>,
}

impl Stream<'_, '_> {
    fn spend(&mut self, work: usize) -> Result<()> {
        self.work =
            self.work.map(|left| left.checked_sub(work).ok_or_else(too_many)).transpose()?;
        Ok(())
    }

    /// Visits conjugates of the elements of `group` followed by `last`. `open` is where the latest cycle has got to.
    fn coset(
        &mut self,
        group: &Chain,
        last: &[u32],
        open: Option<u32>,
        weight: &BigUint,
    ) -> Result<()> {
        if group.order <= SMALL.into() {
            self.spend(SMALL as usize * group.points)?;
            return group.for_each(last, &mut |element| (self.visit)(element, weight));
        }
        let mut point = open.unwrap_or(group.levels[0].orbit[0]);
        let before = self.settled.len();
        // The whole coset agrees on the points that the group fixes.
        while group.generators().all(|element| element[point as usize] == point) {
            self.settled.push(point);
            point = Some(last[point as usize])
                .filter(|next| !self.settled.contains(next))
                .unwrap_or(group.levels[0].orbit[0]);
        }
        self.settled.push(point);
        self.spend(group.bytes())?;
        let rebased;
        let group = if point == group.levels[0].orbit[0] {
            group
        } else {
            let base = Vec::from_iter(
                [point].into_iter().chain((0..group.points as u32).filter(|&other| other != point)),
            );
            rebased = group.rebased(&base, &mut self.random)?;
            &rebased
        };
        let (fixing, undo) = (group.below(1), inverse(last));
        for images in orbits(group.points, |point| {
            fixing.generators().map(move |element| element[point] as usize)
        }) {
            let (level, mut back) = (&group.levels[0], identity(group.points));
            if !level.has(undo[images[0]]) {
                continue;
            }
            level.follow_back(&mut back, level.place(undo[images[0]]));
            let mut element = inverse(&back);
            follow_by(&mut element, last);
            let open = Some(images[0] as u32).filter(|image| !self.settled.contains(image));
            self.coset(&fixing, &element, open, &(weight * images.len()))?;
        }
        self.settled.truncate(before);
        Ok(())
    }
}
