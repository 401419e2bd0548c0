//! A color for each site.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use super::leading::Leading;
use super::packing::Packing;
use crate::base::error::{Error, Result, at_most, below, collect_at_most};
use crate::base::text;
use crate::groups::limits::{MAX_COLORS, MAX_SITES};

/// A color, from 0, for each site. Colorings compare lexicographically.
///
/// One of up to 2^64 possibilities, such as 64 sites of two colors, is a machine word: nothing that you do
/// with it allocates, and with 2, 4 or 8 colors nothing divides. It prints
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
    /// [`Error::TooLarge`] past 32,768 sites, or [`Error::OutOfRange`] from color 1,024.
    pub fn new(colors: impl IntoIterator<Item = usize>) -> Result<Self> {
        let (mut colors, mut first, mut length) = (colors.into_iter(), [0; ROOM], 0);
        let checked = |site: usize, color: usize| {
            below(format_args!("the color of site {site}"), color, MAX_COLORS.most)
                .map(|()| color as u16)
        };
        for (slot, color) in first.iter_mut().zip(&mut colors) {
            (*slot, length) = (checked(length, color)?, length + 1);
        }
        let Some(next) = (length == ROOM).then(|| colors.next()).flatten() else {
            return Ok(Self::tightest(&first[..length]));
        };
        let all = first.into_iter().map(usize::from).chain([next]).chain(colors);
        let all = collect_at_most("the number of sites", all, MAX_SITES)?.into_iter().enumerate();
        Ok(Self::tightest(
            &all.map(|(site, color)| checked(site, color)).collect::<Result<Vec<_>>>()?,
        ))
    }

    /// The coloring of `sites` sites whose [`number`](Self::number) in base `colors` this is. With two
    /// colors those are its bits, and with four, two bits for each site.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if the number has more digits than there are sites, or
    /// [`Error::TooLarge`] past 32,768 sites or 1,024 colors.
    #[inline]
    pub fn from_number(number: u64, sites: usize, colors: usize) -> Result<Self> {
        at_most("the number of sites", sites, MAX_SITES)?;
        at_most("the number of colors", colors, MAX_COLORS)?;
        let packing = Packing::new(sites, colors);
        let end = match colors.is_power_of_two() {
            true => 1u64.checked_shl(sites as u32 * colors.ilog2()),
            false => (colors as u64).checked_pow(sites as u32),
        };
        match end {
            Some(end) if number >= end => Err(Error::out_of_range(
                "the number of a coloring",
                number,
                format_args!("below {colors}^{sites}"),
            )),
            _ if sites <= packing.sites_per_limb() => {
                Ok(Self { last: number, leading: None, packing })
            }
            _ => Ok(with_room(sites, |digits| {
                digits.iter_mut().rev().fold(number, |rest, digit| packing.split(rest, digit));
                Self::pack(packing, digits)
            })),
        }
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
    #[inline]
    pub fn get(&self, site: usize) -> Option<usize> {
        let from_end = self.len().checked_sub(site)?.checked_sub(1)?;
        let per_limb = self.packing.sites_per_limb();
        Some(match &self.leading {
            _ if self.packing.radix() == 2 && from_end < 64 => (self.last >> from_end & 1) as usize,
            Some(leading) if from_end >= per_limb => self
                .packing
                .digit(leading[leading.len() - from_end / per_limb], from_end % per_limb),
            _ => self.packing.digit(self.last, from_end),
        })
    }

    /// Gives `site` another color.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if there is no such site, or from color 1,024.
    #[inline]
    pub fn set(&mut self, site: usize, color: usize) -> Result<()> {
        below("the site", site, self.len())?;
        below("the color", color, MAX_COLORS.most)?;
        if color as u64 >= self.packing.radix() {
            *self = self
                .with_digits(|colors| Self::pack(Packing::new(colors.len(), color + 1), colors));
        }
        let (packing, from_end) = (self.packing, self.len() - 1 - site);
        let per_limb = packing.sites_per_limb();
        let (limb, place) = match &mut self.leading {
            Some(leading) if from_end >= per_limb => {
                let limb = leading.len() - from_end / per_limb;
                (&mut leading[limb], from_end % per_limb)
            }
            _ => (&mut self.last, from_end),
        };
        *limb = *limb - packing.digit(*limb, place) as u64 * packing.unit(place)
            + color as u64 * packing.unit(place);
        Ok(())
    }

    /// Exchanges the colors of two sites.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if there is no such site.
    #[inline]
    pub fn swap(&mut self, a: usize, b: usize) -> Result<()> {
        below("the site", a.max(b), self.len())?;
        let (on_a, on_b) = (self.get(a).unwrap_or(0), self.get(b).unwrap_or(0));
        self.set(a, on_b)?;
        self.set(b, on_a)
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

    #[inline]
    pub(crate) fn pack(packing: Packing, colors: &[u16]) -> Self {
        let limb = |colors: &[u16]| {
            colors.iter().fold(0, |limb, &color| limb * packing.radix() + u64::from(color))
        };
        let per_limb = packing.sites_per_limb();
        let (head, tail) = colors.split_at(colors.len().saturating_sub(per_limb));
        let leading = (!head.is_empty()).then(|| {
            with_room(packing.limbs() - 1, |limbs| {
                limbs
                    .iter_mut()
                    .rev()
                    .zip(head.rchunks(per_limb))
                    .for_each(|(slot, colors)| *slot = limb(colors));
                Leading::new(limbs)
            })
        });
        Self { last: limb(tail), leading, packing }
    }

    /// Packs in the least base that will do.
    fn tightest(colors: &[u16]) -> Self {
        Self::pack(
            Packing::new(
                colors.len(),
                colors.iter().max().map_or(0, |&most| usize::from(most) + 1),
            ),
            colors,
        )
    }

    pub(crate) fn digits(&self) -> Vec<u16> {
        self.with_digits(|colors| colors.to_vec())
    }

    /// Lends `work` the colors, unpacked.
    #[inline(always)]
    pub(crate) fn with_digits<T>(&self, work: impl FnOnce(&mut [u16]) -> T) -> T {
        with_room(self.len(), |colors| {
            self.unpack(colors);
            work(colors)
        })
    }

    fn unpack(&self, colors: &mut [u16]) {
        for (colors, limb) in
            colors.rchunks_mut(self.packing.sites_per_limb()).zip(self.limbs().rev())
        {
            colors.iter_mut().rev().fold(limb, |rest, color| self.packing.split(rest, color));
        }
    }

    pub(super) fn limbs(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.leading.as_deref().map_or(&[][..], |limbs| limbs).iter().copied().chain([self.last])
    }

    /// Whether it is packed in the least base that will do. Mostly a few sites tell.
    #[inline]
    fn is_tight(&self) -> bool {
        let (packing, top) = (self.packing, self.packing.radix() as u16 - 1);
        let has_top = |mut limb: u64| {
            let mut color = 0;
            while limb != 0 && color != top {
                limb = packing.split(limb, &mut color);
            }
            color == top
        };
        top == 1 || self.limbs().any(has_top)
    }
}

/// The most entries that are kept on the stack.
const ROOM: usize = 64;

/// Lends `work` so many zeros, without allocating if they are few.
#[inline(always)]
pub(crate) fn with_room<N: Copy + Default, T>(
    length: usize,
    work: impl FnOnce(&mut [N]) -> T,
) -> T {
    let (mut short, mut long) = ([N::default(); ROOM], Vec::new());
    work(short.get_mut(..length).unwrap_or_else(|| {
        long.resize(length, N::default());
        &mut long
    }))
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
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.packing == other.packing {
            true if self.leading.is_none() => self.last.cmp(&other.last),
            true => self.limbs().cmp(other.limbs()),
            false => self.iter().cmp(other.iter()),
        }
    }
}

impl PartialOrd for Coloring {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Coloring {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Coloring {}

impl Hash for Coloring {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Equal colorings may be packed in different bases.
        let repacked =
            (!self.is_tight()).then(|| self.with_digits(|colors| Self::tightest(colors)));
        let tight = repacked.as_ref().unwrap_or(self);
        tight.leading.iter().for_each(|limbs| limbs.hash(state));
        state.write_u64(tight.last ^ tight.packing.fingerprint());
    }
}

impl fmt::Display for Coloring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pad_digits(f, 1, b' ').unwrap_or_else(|| f.pad(&text::joined(&self.digits(), " ")))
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
