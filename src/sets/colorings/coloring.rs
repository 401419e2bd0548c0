//! A color for each site.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use super::leading::Leading;
use super::packing::Packing;
use super::{MAX_COLORS, MAX_SITES};
use crate::base::error::{Error, Result, below, collect_at_most};
use crate::base::text;

/// A color, from 0, for each site. Colorings compare lexicographically.
///
/// One of up to 2^64 possibilities, such as 64 sites of two colors, needs no allocation. It prints
/// as its colors joined by spaces, and parses from colors joined by spaces or commas.
///
/// ```
/// use multisieve::Coloring;
///
/// let coloring: Coloring = "0 2 1".parse()?;
/// assert_eq!(coloring, Coloring::new([0, 2, 1])?);
/// assert_eq!(coloring.get(1), Some(2));
/// assert_eq!(coloring.number(3), 7);
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone)]
pub struct Coloring {
    pub(crate) last: u64,
    /// The limbs before the last, if there are any.
    pub(crate) leading: Option<Box<Leading>>,
    pub(crate) packing: Packing,
}

impl Coloring {
    /// The coloring that gives each site in turn the next of `colors`.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 4,096 sites, or [`Error::OutOfRange`] from color 1,024.
    pub fn new(colors: impl IntoIterator<Item = usize>) -> Result<Self> {
        let colors = collect_at_most("the number of sites", colors, MAX_SITES)?;
        for (site, &color) in colors.iter().enumerate() {
            below(format_args!("the color of site {site}"), color, MAX_COLORS)?;
        }
        let packing = Packing::new(colors.len(), colors.iter().max().map_or(0, |most| most + 1));
        Ok(Self::pack(packing, &Vec::from_iter(colors.iter().map(|&color| color as u16))))
    }

    /// The number of sites.
    #[must_use]
    #[inline]
    pub fn len(&self) -> usize {
        self.packing.sites()
    }

    /// Whether there are no sites.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The color of `site`, or `None` if there is no such site. It takes constant time.
    #[must_use]
    pub fn get(&self, site: usize) -> Option<usize> {
        let from_end = self.len().checked_sub(site)?.checked_sub(1)?;
        let (per_limb, radix) = (self.packing.sites_per_limb(), self.packing.radix());
        let limb = self.limbs().nth_back(from_end / per_limb)?;
        Some((limb / radix.pow((from_end % per_limb) as u32) % radix) as usize)
    }

    /// The colors, in the order of their sites. They are unpacked at once, in one allocation.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator + use<> {
        self.digits().into_iter().map(usize::from)
    }

    /// The colors read as the digits of a number in `base`, the first site most significant, modulo
    /// 2^64. With two colors and base 2, these are the bits of the coloring.
    ///
    /// It is free when `base` is the number of colors of the set that made this coloring, and the
    /// number fits. Otherwise it can take time linear in the sites.
    #[must_use]
    #[inline(always)]
    pub fn number(&self, base: u64) -> u64 {
        match &self.leading {
            Some(leading) => wide_number(self.packing, leading, self.last, base),
            None if base == self.packing.radix() => self.last,
            None => in_base(self.last, self.packing.radix(), base),
        }
    }

    pub(crate) fn pack(packing: Packing, colors: &[u16]) -> Self {
        let limb = |colors: &[u16]| {
            colors.iter().fold(0, |limb, &color| limb * packing.radix() + u64::from(color))
        };
        let per_limb = packing.sites_per_limb();
        let (head, tail) = colors.split_at(colors.len().saturating_sub(per_limb));
        let leading = (!head.is_empty())
            .then(|| Leading::new(&Vec::from_iter(head.rchunks(per_limb).rev().map(limb))));
        Self { last: limb(tail), leading, packing }
    }

    pub(crate) fn digits(&self) -> Vec<u16> {
        unpack(self.packing, self.limbs())
    }

    fn limbs(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.leading.as_deref().map_or(&[][..], |limbs| limbs).iter().copied().chain([self.last])
    }
}

fn unpack(packing: Packing, limbs: impl DoubleEndedIterator<Item = u64>) -> Vec<u16> {
    let radix = packing.radix();
    let mut colors = vec![0; packing.sites()];
    for (colors, mut limb) in colors.rchunks_mut(packing.sites_per_limb()).zip(limbs.rev()) {
        for color in colors.iter_mut().rev() {
            (limb, *color) = match radix.is_power_of_two() {
                true => (limb >> radix.ilog2(), (limb & (radix - 1)) as u16),
                false => (limb / radix, (limb % radix) as u16),
            };
        }
    }
    colors
}

// These two take their parts by value and touch no other memory, so that a loop which rarely calls
// them keeps its values in registers.

#[cold]
#[inline(never)]
fn wide_number(packing: Packing, leading: &Leading, last: u64, base: u64) -> u64 {
    let radix = packing.radix();
    if base == 2 && radix == 2 {
        return last;
    }
    let limb_base = base.wrapping_pow(packing.sites_per_limb() as u32);
    let append = |number: u64, &limb: &u64| {
        number.wrapping_mul(limb_base).wrapping_add(if base == radix {
            limb
        } else {
            in_base(limb, radix, base)
        })
    };
    append(leading.iter().fold(0, append), &last)
}

#[cold]
#[inline(never)]
fn in_base(mut limb: u64, radix: u64, base: u64) -> u64 {
    let (mut number, mut unit, radix) = (0u64, 1u64, radix.max(2));
    while limb != 0 {
        number = number.wrapping_add(unit.wrapping_mul(limb % radix));
        (limb, unit) = (limb / radix, unit.wrapping_mul(base));
    }
    number
}

impl Ord for Coloring {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.packing == other.packing {
            true => self.limbs().cmp(other.limbs()),
            false => self.digits().cmp(&other.digits()),
        }
    }
}

impl PartialOrd for Coloring {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Coloring {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Coloring {}

impl Hash for Coloring {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Equal colorings may be packed in different bases.
        self.digits().hash(state);
    }
}

impl fmt::Display for Coloring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&text::joined(&self.digits(), " "))
    }
}

impl fmt::Debug for Coloring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{self}]")
    }
}

impl FromStr for Coloring {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        let inner = text::trim(input);
        let inner =
            inner.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(inner);
        Self::new(text::numbers(inner).map_err(|reason| Error::parse(input, reason))?)
    }
}
