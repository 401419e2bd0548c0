//! Settling the ties: comparing marks on known sites with one of their images, in all their colorings.
//!
//! The marks on the first sites from the pivot on are the bits of a number, the *key*. So one subtraction
//! mostly tells up to which site the image has its marks in the same places. Colors count only before that.

use std::cmp::Ordering;
use std::sync::Arc;

use fearless_simd::{prelude::*, u16x8};

use super::endings::Endings;
use super::endings::LEAF_MARKS;
use crate::base::bits;
use crate::colorings::kernel::marks::shared::Shared;
use crate::colorings::kernel::marks::{MAX_MARKS, Mark};

/// The sites in a key. The higher bits are room for the marks that land before the pivot.
const KEY_BITS: usize = 58;

/// The sites of a leaf's marks so far.
#[derive(Clone, Copy)]
pub(super) struct Chosen {
    /// Ascending, and then `u16::MAX`.
    pub(super) sites: [u16; LEAF_MARKS],
    /// The key, with the marks before the leaf.
    key: u64,
}

/// All the marks of some candidates, which differ only in their colors.
pub(super) struct Candidates<'a> {
    shared: Arc<Shared<'a>>,
    /// Whether all marks have one color, which no symmetry changes.
    is_plain: bool,
    pivot: usize,
    /// What a mark on each site adds to a key.
    units: Vec<u64>,
    /// The sites of the marks, ascending.
    sites: [u16; MAX_MARKS + LEAF_MARKS],
    length: usize,
    /// The marks before the leaf.
    head: usize,
    key: u64,
    /// For each site that has a mark, the number of the mark.
    numbers: Vec<u8>,
    /// For each mark and each bit of its color, from the highest, the lanes that have it.
    planes: Vec<u64>,
    bits: usize,
}

impl<'a> Candidates<'a> {
    pub(super) fn new(shared: Arc<Shared<'a>>) -> Self {
        let all = &shared.marks;
        Self {
            is_plain: shared.table.maps().is_empty()
                && all.widest.is_none_or(|widest| widest == 1)
                && all.colors.iter().all(|&color| color == all.colors[0]),
            pivot: 0,
            units: vec![0; all.sites],
            sites: [0; _],
            length: 0,
            head: 0,
            key: 0,
            numbers: vec![0; all.sites],
            planes: Vec::new(),
            bits: all.color_bits() as usize,
            shared,
        }
    }

    pub(super) fn move_pivot_to(&mut self, site: usize) {
        self.units[..site].fill(1 << KEY_BITS);
        self.units[site..].fill(0);
        self.units[site..]
            .iter_mut()
            .zip((0..KEY_BITS).rev())
            .for_each(|(unit, bit)| *unit = 1 << bit);
        self.pivot = site;
    }

    /// Turns to the candidates that have these `endings` after `head`, on sites that are yet to be chosen.
    #[inline(always)]
    pub(super) fn begin(&mut self, head: &[Mark], endings: &Endings) -> Chosen {
        (self.head, self.length) = (head.len(), head.len() + endings.length);
        self.planes.clear();
        let mut key = 0;
        for (number, mark) in head.iter().enumerate() {
            (self.sites[number], self.numbers[mark.site()]) = (mark.site() as u16, number as u8);
            key += self.units[mark.site()];
            let plane = |bit: usize| u64::from(mark.color() >> bit & 1).wrapping_neg();
            self.planes.extend((0..self.bits).rev().map(plane));
        }
        self.planes.extend_from_slice(&endings.planes);
        Chosen { sites: [u16::MAX; _], key }
    }

    #[inline(always)]
    pub(super) fn with_site<S: Simd>(&self, simd: S, chosen: Chosen, site: usize) -> Chosen {
        let sites = u16x8::load_array(simd, chosen.sites);
        let earlier = u16x8::splat(simd, 0).slide::<7>(sites);
        Chosen {
            sites: sites.min(site as u16).max(earlier).to_array(),
            key: chosen.key + self.units[site],
        }
    }

    /// Puts the marks of the endings on their sites.
    #[inline(always)]
    pub(super) fn place(&mut self, chosen: Chosen) {
        self.sites[self.head..][..LEAF_MARKS].copy_from_slice(&chosen.sites);
        self.key = chosen.key;
        if !self.is_plain {
            for (number, &site) in (self.head..self.length).zip(&chosen.sites) {
                self.numbers[usize::from(site)] = number as u8;
            }
        }
    }

    /// Those of `lanes` that `element` makes smaller, and those that it fixes.
    #[inline(always)]
    pub(super) fn compare(&self, element: usize, lanes: u64) -> (u64, u64) {
        let (images, sites) = (self.shared.images(element), &self.sites[..self.length]);
        // A plain loop, since a call of `sum` is left out of line here.
        let mut key = 0;
        for &site in sites {
            key += self.units[usize::from(images[usize::from(site)])];
        }
        // How the image would compare if all marks had one color, and the site at which that shows.
        let (order, end) = if key == self.key {
            self.compare_sites(images)
        } else if self.is_plain || key >> KEY_BITS != 0 {
            return (if key < self.key { lanes } else { 0 }, 0);
        } else {
            (key.cmp(&self.key), self.pivot + KEY_BITS - 1 - (key ^ self.key).ilog2() as usize)
        };
        let (mut less, mut same) = (0, lanes);
        if !self.is_plain {
            let (sources, recolors) =
                (self.shared.sources(element), !self.shared.table.maps().is_empty());
            for (ours, site) in sites.iter().map(|&site| usize::from(site)).enumerate() {
                if site >= end || same == 0 {
                    break;
                }
                let theirs = usize::from(self.numbers[usize::from(sources[site])]);
                let (smaller, equal) = match recolors {
                    false => self.compare_colors(ours, theirs, same),
                    true => self.compare_recolored(
                        ours,
                        theirs,
                        self.shared.recoloring(element, site),
                        same,
                    ),
                };
                (less, same) = (less | smaller, equal);
            }
        }
        (if order.is_lt() { less | same } else { less }, if order.is_eq() { same } else { 0 })
    }

    fn compare_sites(&self, images: &[u16]) -> (Ordering, usize) {
        let marks: [Mark; MAX_MARKS] =
            std::array::from_fn(|at| Mark::new(self.sites[at].into(), 0));
        Mark::first_difference(&marks[..self.length], |mark| {
            Mark::new(images[mark.site()].into(), 0)
        })
        .map_or((Ordering::Equal, usize::MAX), |(ours, theirs)| {
            (ours.cmp(&theirs), ours.min(theirs).site())
        })
    }

    #[inline(always)]
    fn planes(&self, mark: usize) -> &[u64] {
        &self.planes[mark * self.bits..][..self.bits]
    }

    /// Those of `lanes` in which the mark `theirs` has a smaller color than `ours`, and those in which it
    /// has the same.
    #[inline(always)]
    fn compare_colors(&self, ours: usize, theirs: usize, lanes: u64) -> (u64, u64) {
        let (mut less, mut same) = (0, lanes);
        for (ours, theirs) in self.planes(ours).iter().zip(self.planes(theirs)) {
            less |= same & ours & !theirs;
            same &= !(ours ^ theirs);
        }
        (less, same)
    }

    /// The same, where the color of `theirs` is changed first.
    fn compare_recolored(
        &self,
        ours: usize,
        theirs: usize,
        recoloring: u32,
        lanes: u64,
    ) -> (u64, u64) {
        let (mut less, mut same) = (0, 0);
        for lane in bits::ones(lanes) {
            let color = |mark| {
                self.planes(mark)
                    .iter()
                    .fold(0, |color, plane| color << 1 | (plane >> lane) as u16 & 1)
            };
            let order = self.shared.table.recolor(recoloring, color(theirs)).cmp(&color(ours));
            less |= u64::from(order.is_lt()) << lane;
            same |= u64::from(order.is_eq()) << lane;
        }
        (less, same)
    }
}
