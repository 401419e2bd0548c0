//! The ways to color the marks of a leaf, one in each bit of a word.
//!
//! Where the marks stand decides most of a comparison, so that is worked out once for all these lanes.

use crate::colorings::kernel::marks::{Mark, Marks};

/// The most marks of a leaf.
pub(super) const LEAF_MARKS: usize = 8;

/// Endings that have the same number of marks. Under a sum, a leaf has several such groups.
pub(super) struct Endings {
    pub(super) length: usize,
    /// The colors of each, in the order of the sites.
    pub(super) colors: Vec<Vec<u16>>,
    /// Those colors, as their part of a [`Keys`] number.
    pub(super) keys: Vec<u64>,
    /// For each mark, the [`planes`] of its color.
    pub(super) planes: Vec<u64>,
}

/// What can come after some marks.
pub(super) struct Rest {
    pub(super) groups: Vec<Endings>,
    /// On at most so many sites, it is small enough for a leaf.
    pub(super) most_sites: usize,
}

impl Rest {
    /// `None` if the lanes do not suffice. A leaf has one mark, or at most `leaf` colorings.
    pub(super) fn new(all: &Marks, placed: &[Mark], keys: Keys, leaf: usize) -> Option<Self> {
        let mut left = all.colors.clone();
        placed.iter().for_each(|mark| take(all, &mut left, mark.color()));
        let mut by_length = vec![Vec::new(); left.len() + 1];
        list(all, &mut Vec::new(), &left, &mut by_length)?;
        let group = |colors: Vec<Vec<u16>>| {
            let length = colors.first()?.len();
            let key = |colors: &Vec<u16>| keys.of_colors(colors);
            let planes_of = |mark| planes(all, colors.iter().map(move |colors| colors[mark]));
            let planes = (0..length).flat_map(planes_of).collect();
            Some(Endings { length, keys: colors.iter().map(key).collect(), planes, colors })
        };
        let groups = Vec::from_iter(by_length.into_iter().filter_map(group));
        let size = |sites: usize, endings: &Endings| {
            (0..endings.length).fold(endings.colors.len() as f64, |size, done| {
                size * sites.saturating_sub(done) as f64 / (done + 1) as f64
            })
        };
        let fits = |&sites: &usize| {
            left.len() <= 1 || groups.iter().map(|own| size(sites, own)).sum::<f64>() <= leaf as f64
        };
        Some(Self { most_sites: (1..all.sites).take_while(fits).count(), groups })
    }
}

/// Adds every ending that has this `start` and uses up what is `left`.
fn list(
    all: &Marks,
    start: &mut Vec<u16>,
    left: &[u16],
    by_length: &mut [Vec<Vec<u16>>],
) -> Option<()> {
    if left.is_empty() {
        let endings = &mut by_length[start.len()];
        return (endings.len() < 64).then(|| endings.push(start.clone()));
    }
    let mut colors = match all.widest {
        Some(widest) => (1..=widest.min(left.len() as u16)).collect(),
        None => left.to_vec(),
    };
    colors.dedup();
    for color in colors {
        let mut left = left.to_vec();
        take(all, &mut left, color);
        start.push(color);
        list(all, start, &left, by_length)?;
        start.pop();
    }
    Some(())
}

fn take(all: &Marks, left: &mut Vec<u16>, color: u16) {
    let at = left.iter().position(|&own| own == color).unwrap_or(0);
    left.drain(at..at + all.share(color));
}

/// For each bit of a color, from the highest, the lanes whose color has it.
fn planes(all: &Marks, lanes: impl Iterator<Item = u16> + Clone) -> impl Iterator<Item = u64> {
    (0..all.color_bits()).rev().map(move |bit| {
        (0..).zip(lanes.clone()).map(|(lane, color)| u64::from(color >> bit & 1) << lane).sum()
    })
}

/// The marks of a leaf as one number, which ascends as the colorings do.
///
/// From the top, each mark has a field with its distance from the end, and below that its color.
#[derive(Clone, Copy, Debug)]
pub(super) struct Keys {
    sites: usize,
    field: u32,
    /// No bits are spent on a color that all marks have.
    color_bits: u32,
    least_color: u16,
}

impl Keys {
    pub(super) fn new(all: &Marks) -> Self {
        let (least_color, last) = (all.colors[0], all.colors[all.colors.len() - 1]);
        let color_bits = u16::BITS - (all.widest.unwrap_or(last) - least_color).leading_zeros();
        let field = all.sites.next_power_of_two().ilog2() + color_bits;
        Self { sites: all.sites, field, color_bits, least_color }
    }

    pub(super) fn most_marks(self) -> usize {
        (u64::BITS / self.field) as usize
    }

    #[inline(always)]
    fn join(self, fields: impl Iterator<Item = u64>) -> u64 {
        let (mut key, mut shift) = (0, u64::BITS);
        for field in fields {
            shift -= self.field;
            key |= field << shift;
        }
        key
    }

    fn of_colors(self, colors: &[u16]) -> u64 {
        self.join(colors.iter().map(|&color| u64::from(color - self.least_color)))
    }

    /// None of the ascending `sites` is the first.
    #[inline(always)]
    pub(super) fn of_sites(self, sites: &[u16]) -> u64 {
        self.join(
            sites.iter().map(|&site| ((self.sites - usize::from(site)) as u64) << self.color_bits),
        )
    }

    #[inline(always)]
    pub(super) fn marks(self, mut key: u64) -> impl Iterator<Item = Mark> {
        std::iter::from_fn(move || {
            let field = key >> (u64::BITS - self.field);
            key <<= self.field;
            let color = self.least_color + (field as u16 & ((1 << self.color_bits) - 1));
            (field != 0).then(|| Mark::new(self.sites - (field >> self.color_bits) as usize, color))
        })
    }
}
