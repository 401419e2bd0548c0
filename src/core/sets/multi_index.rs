//! Mixed-radix coordinates: the paper's product of ranges.

use std::ops::RangeInclusive;

use num_bigint::BigUint;

use super::finite_set::FiniteSet;
use super::places::Places;
use super::ranks::narrow_rank;
use crate::base::error::{Error, Limit, Result, collect_at_most, same_length};
use crate::base::integer::Integer;
use crate::base::rank_arithmetic::Size;

/// The product of the ranges `u_i..=v_i`, in lexicographic order: the first coordinate leads.
///
/// No coordinate has to be as large as the set, so the set may be far past any machine word. Size,
/// ranks and iteration come from [`FiniteSet`], in time linear in the axes.
///
/// ```
/// use multisieve::{FiniteSet, MultiIndex};
///
/// let index = MultiIndex::new([1..=3, -1..=0])?;
/// assert_eq!(index.size(), 6u8.into());
/// assert_eq!(index.rank(&vec![2, 0]), Some(3));
/// assert_eq!(index.elements().last(), Some(vec![3, 0]));
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MultiIndex<T> {
    axes: Vec<RangeInclusive<T>>,
    pub(crate) size: Size,
    /// If the size fits a word.
    pub(super) places: Option<Places<T>>,
}

/// The most axes of a `MultiIndex`, and the most entries in an element of any ready set.
pub(crate) const MAX_ENTRIES: Limit =
    Limit::new(1 << 16, "implement `FiniteSet` for a set of your own");

impl<T: Integer> MultiIndex<T> {
    /// The product of `axes`. With no axes it has one element, the empty tuple.
    ///
    /// # Errors
    /// [`Error::ReversedRange`], or [`Error::TooLarge`] past 65,536 axes.
    pub fn new(axes: impl IntoIterator<Item = RangeInclusive<T>>) -> Result<Self> {
        let axes = collect_at_most("the number of axes", axes, MAX_ENTRIES)?;
        if let Some(axis) = axes.iter().find(|axis| axis.is_empty()) {
            return Err(Error::reversed(axis.start(), axis.end()));
        }
        let size = Size::new(axes.iter().map(radix).product());
        Ok(Self { places: size.small.map(|size| Places::new(&axes, size)), axes, size })
    }

    /// The range of each coordinate.
    #[must_use]
    pub fn axes(&self) -> &[RangeInclusive<T>] {
        &self.axes
    }

    /// Says why `coordinates` are not an element, if they are not.
    ///
    /// # Errors
    /// [`Error::WrongLength`], or [`Error::OutOfRange`] with the coordinate at fault.
    pub fn check(&self, coordinates: &[T]) -> Result<()> {
        same_length("the list of coordinates", coordinates.len(), self.axes.len())?;
        match self.axes.iter().zip(coordinates).position(|(axis, value)| !axis.contains(value)) {
            Some(place) => Err(Error::out_of_range(
                format_args!("coordinate {place}"),
                coordinates[place],
                format_args!("in {:?}", self.axes[place]),
            )),
            None => Ok(()),
        }
    }

    /// The rank of valid coordinates, in a set whose size fits a word.
    #[inline]
    pub(crate) fn small_rank(&self, coordinates: &[T]) -> u64 {
        self.places.as_ref().and_then(|places| places.rank(coordinates)).unwrap_or(u64::MAX)
    }

    pub(crate) fn holds(&self, coordinates: &[T]) -> bool {
        coordinates.len() == self.axes.len()
            && self.axes.iter().zip(coordinates).all(|(axis, value)| axis.contains(value))
    }
}

/// The number of values on an axis.
fn radix<T: Integer>(axis: &RangeInclusive<T>) -> BigUint {
    BigUint::from(axis.end().distance_from(*axis.start())) + 1u8
}

impl<T: Integer> FiniteSet for MultiIndex<T> {
    type Element = Vec<T>;

    fn size(&self) -> BigUint {
        self.size.wide.clone()
    }

    #[inline(always)]
    fn rank(&self, tuple: &Vec<T>) -> Option<u64> {
        match &self.places {
            Some(_) if tuple.len() != self.axes.len() => None,
            Some(places) => places.rank(tuple),
            None => narrow_rank(self, tuple),
        }
    }

    fn unrank(&self, rank: u64) -> Option<Vec<T>> {
        let Some(places) = &self.places else { return self.wide_unrank(&rank.into()) };
        (rank < places.size).then(|| places.unrank(rank).collect())
    }

    fn wide_rank(&self, tuple: &Vec<T>) -> Option<BigUint> {
        self.holds(tuple).then(|| {
            self.axes().iter().zip(tuple).fold(BigUint::ZERO, |rank, (axis, value)| {
                rank * radix(axis) + value.distance_from(*axis.start())
            })
        })
    }

    fn wide_unrank(&self, rank: &BigUint) -> Option<Vec<T>> {
        let mut rest = rank.clone();
        let mut tuple = vec![T::zero(); self.axes().len()];
        for (value, axis) in tuple.iter_mut().zip(self.axes()).rev() {
            let radix = radix(axis);
            *value = axis.wide_unrank(&(&rest % &radix))?;
            rest /= radix;
        }
        (rest == BigUint::ZERO).then_some(tuple)
    }
}
