//! The sign of reordering fermions.
//!
//! A state is the product of its sites' operators, in ascending order of the sites. A symmetry puts them in another
//! order, and each two fermions that pass each other give a factor -1. The shift of `a b . c` to `c a b .` takes `c`
//! past two others, and so has the sign +1.

use crate::base::bits;
use crate::base::error::{Error, Result, below};
use crate::colorings::set::coloring::{Coloring, with_room};
use crate::groups::group::Group;

/// A color that stands for the operators of two others, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pair {
    pub(crate) color: u16,
    pub(crate) parts: [u16; 2],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Fermions {
    /// For each color. It is empty if none is.
    is_fermion: Vec<bool>,
    pairs: Vec<Pair>,
}

impl Fermions {
    pub(crate) fn new(
        chosen: impl Iterator<Item = usize>,
        colors: usize,
        group: &Group,
    ) -> Result<Self> {
        let mut is_fermion = vec![false; colors];
        for color in chosen {
            below("the color of a fermion", color, colors)?;
            if std::mem::replace(&mut is_fermion[color], true) {
                return Err(Error::unsupported(format!(
                    "color {color} is named as a fermion twice: name it once"
                )));
            }
        }
        for (generator, symmetry) in group.generators().iter().enumerate() {
            let mut changes = symmetry.colors.iter().flat_map(|map| map.images.iter().enumerate());
            if let Some((from, to)) =
                changes.find(|&(from, &to)| is_fermion[from] && !is_fermion[usize::from(to)])
            {
                return Err(Error::unsupported(format!(
                    "generator {generator} changes colors, the fermion {from} into {to}, which is none, so the sign of \
                     reordering fermions is not defined for it: leave it out"
                )));
            }
        }
        is_fermion.truncate(if is_fermion.contains(&true) { colors } else { 0 });
        Ok(Self { is_fermion, pairs: Vec::new() })
    }

    pub(crate) fn with_pair(
        mut self,
        color: usize,
        parts: [usize; 2],
        colors: usize,
        group: &Group,
    ) -> Result<Self> {
        below("the color of a pair", color, colors)?;
        let is_fermion = |color: usize| self.is_fermion.get(color) == Some(&true);
        if is_fermion(color) || !parts.into_iter().all(is_fermion) || parts[0] == parts[1] {
            return Err(Error::unsupported(
                "a pair is made of two different fermions, and is none itself: name those with `with_fermion_colors` first",
            ));
        }
        let pair = Pair { color: color as u16, parts: parts.map(|part| part as u16) };
        for (generator, symmetry) in group.generators().iter().enumerate() {
            let keeps = |map: &[u16]| {
                usize::from(map[color]) == color
                    && parts.iter().all(|&part| pair.parts.contains(&map[part]))
            };
            if !symmetry.colors.iter().all(|map| keeps(&map.images)) {
                return Err(Error::unsupported(format!(
                    "generator {generator} changes the pair {color}, or its fermions into others: take two copies of the sites"
                )));
            }
        }
        self.pairs.retain(|other| other.color != pair.color);
        self.pairs.push(pair);
        Ok(self)
    }

    pub(crate) fn are_none(&self) -> bool {
        self.is_fermion.is_empty()
    }

    pub(crate) fn has(&self, color: u16) -> bool {
        self.is_fermion.get(usize::from(color)) == Some(&true)
    }

    /// Whether `color` is a pair whose two operators change places under `recolor`.
    #[inline]
    pub(crate) fn turns(&self, color: u16, recolor: impl Fn(u16) -> u16) -> bool {
        self.pairs.iter().any(|pair| pair.color == color && recolor(pair.parts[0]) != pair.parts[0])
    }

    /// Whether the sign is -1 for a symmetry that makes `image`. Each site has its color from that of `sources`, and
    /// `recolor` tells what became of a color on the way to a site.
    #[inline]
    pub(crate) fn is_odd(
        &self,
        sources: &[u16],
        image: &Coloring,
        recolor: impl Fn(usize, u16) -> u16,
    ) -> bool {
        if self.are_none() {
            return false;
        }
        let mut crossings = 0;
        if image.leading.is_none() && self.is_fermion == [false, true] {
            let mut seen = 0u64;
            for source in
                bits::ones(image.number(2)).map(|from_end| sources[sources.len() - 1 - from_end])
            {
                crossings ^= seen & !(u64::MAX << source);
                seen |= 1 << source;
            }
            return crossings.count_ones() % 2 == 1;
        }
        image.with_digits(|colors| {
            with_room(sources.len().div_ceil(64), |seen: &mut [u64]| {
                for (site, (&color, &source)) in colors.iter().zip(sources).enumerate().rev() {
                    let (word, bit, is_fermion) =
                        (usize::from(source / 64), source % 64, u64::from(self.has(color)));
                    let passed = seen[..word]
                        .iter()
                        .fold(seen[word] & !(u64::MAX << bit), |all, word| all ^ word);
                    crossings ^= passed & is_fermion.wrapping_neg();
                    crossings ^= u64::from(self.turns(color, |part| recolor(site, part)));
                    seen[word] |= is_fermion << bit;
                }
            });
        });
        crossings.count_ones() % 2 == 1
    }
}
