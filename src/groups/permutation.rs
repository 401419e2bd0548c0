//! A permutation of the points `0..degree`.

use std::fmt;

use crate::base::error::{Error, Result, collect_at_most, same_length};
use crate::base::text;
use crate::groups::limits::MAX_SITES;

/// A permutation of the points `0..degree`: sites, or colors.
///
/// It prints as its list of images, and [parses](Self::parse) from that or from cycles.
///
/// ```
/// use multisieve::Permutation;
///
/// let turn = Permutation::new([1, 2, 0, 3])?;
/// assert_eq!(turn, Permutation::parse("(1,2,3)", 4)?);
/// assert_eq!(turn.inverse().to_string(), "[2, 0, 1, 3]");
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Permutation {
    pub(crate) images: Vec<u16>,
}

impl Permutation {
    /// The permutation that takes each point in turn, from 0, to the next of `images`.
    ///
    /// # Errors
    /// [`Error::NotAPermutation`] with the entry at fault, or [`Error::TooLarge`] past 32,768 points.
    pub fn new(images: impl IntoIterator<Item = usize>) -> Result<Self> {
        Self::checked(&collect_at_most("the degree of a permutation", images, MAX_SITES)?)
    }

    fn checked(images: &[usize]) -> Result<Self> {
        let mut sources = vec![None; images.len()];
        for (point, &image) in images.iter().enumerate() {
            let reason = match sources.get_mut(image).map(|source| source.replace(point)) {
                Some(None) => continue,
                Some(Some(other)) => format!("both {other} and {point} go to {image}"),
                None => {
                    format!("{point} goes to {image}, but the points are 0 to {}", images.len() - 1)
                }
            };
            return Err(Error::NotAPermutation { reason });
        }
        Ok(Self { images: images.iter().map(|&image| image as u16).collect() })
    }

    /// The number of points.
    #[must_use]
    pub fn degree(&self) -> usize {
        self.images.len()
    }

    /// Where `point` goes, or `None` if it is not below the degree.
    #[must_use]
    pub fn image(&self, point: usize) -> Option<usize> {
        self.images.get(point).map(|&image| image.into())
    }

    /// The permutation that undoes this one.
    #[must_use]
    pub fn inverse(&self) -> Self {
        let mut images = vec![0; self.degree()];
        (0..).zip(&self.images).for_each(|(point, &image)| images[usize::from(image)] = point);
        Self { images }
    }

    /// This permutation, and then `next`.
    ///
    /// # Errors
    /// [`Error::WrongLength`] if their degrees differ.
    pub fn then(&self, next: &Self) -> Result<Self> {
        same_length("the second permutation", next.degree(), self.degree())?;
        Ok(Self {
            images: self.images.iter().map(|&image| next.images[usize::from(image)]).collect(),
        })
    }

    /// `image` must be a bijection, and `degree` within the limit.
    pub(crate) fn from_fn(degree: usize, image: impl Fn(usize) -> usize) -> Self {
        Self { images: (0..degree).map(|point| image(point) as u16).collect() }
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.images.iter().copied().eq(0..self.degree() as u16)
    }
}

impl fmt::Display for Permutation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("[{}]", text::joined(&self.images, ", ")))
    }
}

impl fmt::Debug for Permutation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
