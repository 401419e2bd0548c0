//! How a coloring lies in words.
//!
//! A coloring is a number in base `radix` whose first site is the most significant digit. It is cut
//! into limbs of as many digits as fit a word, counted from the last site. So a coloring that fits one
//! word *is* its number, and a kernel makes one by a single addition.

use crate::base::mix::GOLDEN_RATIO;
use crate::groups::limits::MAX_COLORS;

/// The digits that fit a word, in each base.
static PER_LIMB: [u8; MAX_COLORS.most + 1] = {
    let (mut table, mut radix) = ([0; _], 2);
    while radix <= MAX_COLORS.most {
        (table[radix], radix) = ((1u128 << 64).ilog(radix as u128) as u8, radix + 1);
    }
    table
};

/// The sites, the sites in a limb and the radix. They share a word, since a loop that copies them as
/// separate narrow fields stalls on every coloring.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Packing(u64);

impl Packing {
    /// The sites and colors are within their limits.
    #[inline]
    pub(crate) fn new(sites: usize, colors: usize) -> Self {
        let radix = colors.max(2) as u64;
        Self((sites as u64) << 48 | u64::from(PER_LIMB[radix as usize]) << 32 | radix)
    }

    #[inline(always)]
    pub(crate) fn sites(self) -> usize {
        (self.0 >> 48) as usize
    }

    #[inline(always)]
    pub(crate) fn sites_per_limb(self) -> usize {
        ((self.0 >> 32) as u16).into()
    }

    #[inline(always)]
    pub(crate) fn radix(self) -> u64 {
        (self.0 as u32).into()
    }

    #[inline(always)]
    pub(crate) fn fingerprint(self) -> u64 {
        self.0.wrapping_mul(GOLDEN_RATIO)
    }

    /// The bits of a digit, if the radix is a power of two.
    #[inline(always)]
    pub(crate) fn bits(self) -> Option<u32> {
        (self.radix() & (self.radix() - 1) == 0).then_some(self.radix().trailing_zeros())
    }

    /// What a 1 is worth at `place`, counted from the end of a limb.
    #[inline(always)]
    pub(crate) fn unit(self, place: usize) -> u64 {
        self.bits()
            .map_or_else(|| self.radix().pow(place as u32), |bits| 1 << (bits * place as u32))
    }

    #[inline(always)]
    pub(crate) fn digit(self, limb: u64, place: usize) -> usize {
        (match self.bits() {
            Some(bits) => limb >> (bits * place as u32) & (self.radix() - 1),
            None => limb / self.unit(place) % self.radix(),
        }) as usize
    }

    /// Moves the last digit of `limb` into `digit`, and returns the others.
    #[inline(always)]
    pub(crate) fn split(self, limb: u64, digit: &mut u16) -> u64 {
        let rest = match (self.bits(), self.radix()) {
            (Some(bits), _) => limb >> bits,
            // A known divisor is several times as fast, and three colors are common.
            (_, 3) => limb / 3,
            (_, radix) => limb / radix,
        };
        *digit = (limb - rest * self.radix()) as u16;
        rest
    }

    pub(crate) fn limbs(self) -> usize {
        self.sites().div_ceil(self.sites_per_limb()).max(1)
    }

    /// For each site, its limb and what one unit of color adds to that limb.
    pub(crate) fn places(self) -> Vec<(usize, u64)> {
        let (per_limb, last) = (self.sites_per_limb(), self.limbs() - 1);
        let place = |from_end: usize| {
            (last - from_end / per_limb, self.radix().pow((from_end % per_limb) as u32))
        };
        (0..self.sites()).rev().map(place).collect()
    }
}
