//! Comparing an image with its coloring by one subtraction.
//!
//! The colors of the first sites that matter, less the background, are the digits of a number: the *key*.
//! Each mark adds its own part to the key of an image. Only if two keys tie are the marks compared.

use std::cmp::Ordering;
use std::sync::Arc;

use super::Shared;
use super::marks::Mark;

/// The bits of a key that hold colors. The rest is room for the marks that land before them.
pub(super) const KEY_BITS: u32 = 47;

pub(super) struct Window<'a> {
    pub(super) shared: Arc<Shared<'a>>,
    start: usize,
    length: usize,
    /// What one unit of color on each site adds to a key.
    units: Vec<i64>,
}

impl<'a> Window<'a> {
    pub(super) fn new(shared: Arc<Shared<'a>>) -> Self {
        Self {
            start: 0,
            length: KEY_BITS as usize / shared.marks.color_bits() as usize,
            units: vec![0; shared.marks.sites],
            shared,
        }
    }

    /// An image with a high mark before `start` counts as greater. None has a low mark there.
    pub(super) fn move_to(&mut self, start: usize) {
        self.units[..start].fill(1 << KEY_BITS);
        self.units[start..].fill(0);
        let bits = self.shared.marks.color_bits() as usize;
        self.units[start..]
            .iter_mut()
            .zip((0..self.length).rev())
            .for_each(|(unit, place)| *unit = 1 << (bits * place));
        self.start = start;
    }

    /// Two keys that differ by so much differ at or before this site.
    #[inline(always)]
    pub(super) fn first_difference(&self, ours: i64, theirs: i64) -> usize {
        let base = self.shared.background_key;
        self.start + self.length
            - 1
            - (((ours + base) ^ (theirs + base)).ilog2() / self.shared.marks.color_bits()) as usize
    }

    /// The part of `mark` in the key of the coloring itself.
    #[inline(always)]
    pub(super) fn own(&self, mark: Mark) -> i64 {
        self.units[mark.site()]
            * (i64::from(mark.color()) - i64::from(self.shared.marks.background))
    }

    /// The part of `marks` in the key of the image under `element`.
    #[inline(always)]
    pub(super) fn part(&self, element: usize, marks: &[Mark]) -> i64 {
        let shared = &*self.shared;
        let images = shared.images(element);
        // Plain loops, since a call of `sum` is left out of line here.
        let mut part = 0;
        if shared.is_plain {
            for mark in marks {
                part += self.units[usize::from(images[mark.site()])];
            }
            return shared.step * part;
        }
        if shared.table.maps().is_empty() {
            for mark in marks {
                part += self.own(Mark::new(images[mark.site()].into(), mark.color()));
            }
            return part;
        }
        for &mark in marks {
            part += self.own(shared.image(element, images, mark));
        }
        part
    }

    /// How the image of the ascending `marks` under `element` compares with them, given both keys.
    #[inline(always)]
    pub(super) fn compare(
        &self,
        element: usize,
        marks: &[Mark],
        theirs: i64,
        ours: i64,
    ) -> Ordering {
        let shared = &*self.shared;
        theirs.cmp(&ours).then_with(|| {
            shared
                .marks
                .compare_image(marks, |mark| shared.image(element, shared.images(element), mark))
        })
    }
}
