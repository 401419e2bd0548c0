//! The groups that people most often need.

use crate::base::error::{Error, Limit, Result, at_most};
use crate::groups::group::Group;
use crate::groups::group::Recipe;
use crate::groups::limits::{MAX_COLORS, MAX_SITES};
use crate::groups::permutation::Permutation;
use crate::groups::symmetry::Symmetry;

/// Ready groups. Those of a lattice take the length of each axis, and number the sites with the last
/// axis fastest, so a matrix goes row by row. [`join`](Self::join) combines them.
impl Group {
    /// The group of the identity alone.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 32,768 sites.
    pub fn trivial(sites: usize) -> Result<Self> {
        Self::new(sites, None::<Symmetry>)
    }

    /// The rotations of a ring.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 32,768 sites.
    pub fn cyclic(sites: usize) -> Result<Self> {
        Self::torus(&[sites])
    }

    /// The rotations and reflections of a ring.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 32,768 sites.
    pub fn dihedral(sites: usize) -> Result<Self> {
        Self::cyclic(sites)?.join(Self::reflections(&[sites])?)
    }

    /// Every permutation of the sites.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 32,768 sites.
    pub fn symmetric(sites: usize) -> Result<Self> {
        at_most("the number of sites", sites, MAX_SITES)?;
        Ok(Self::new(sites, generators_of_all(sites))?.made_by(Recipe::Symmetric))
    }

    /// Every permutation of the colors, the same on all sites.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 32,768 sites or 1,024 colors.
    pub fn color_swaps(sites: usize, colors: usize) -> Result<Self> {
        at_most("the number of sites", sites, MAX_SITES)?;
        at_most("the number of colors", colors, MAX_COLORS)?;
        let recolor = |map| Symmetry::simplest(Permutation::from_fn(sites, |site| site), vec![map]);
        Ok(Self::new(sites, generators_of_all(colors).map(recolor))?.made_by(Recipe::ColorSwaps))
    }

    /// The cyclic shifts of a lattice. Generator `i` moves every site one step along axis `i`.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 32,768 sites or 64 axes.
    pub fn torus(sides: &[usize]) -> Result<Self> {
        lattice(sides, 0..sides.len(), |&axis, at| at[axis] = (at[axis] + 1) % sides[axis])
    }

    /// The reflections of a lattice. Generator `i` reverses axis `i`.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 32,768 sites or 64 axes.
    pub fn reflections(sides: &[usize]) -> Result<Self> {
        lattice(sides, 0..sides.len(), |&axis, at| at[axis] = sides[axis] - 1 - at[axis])
    }

    /// The exchanges of a lattice's axes of equal length.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if no two axes are equal, or [`Error::TooLarge`] past 32,768 sites or 64
    /// axes.
    pub fn transpositions(sides: &[usize]) -> Result<Self> {
        let next_equal = |axis: usize| {
            Some((axis, (axis + 1..sides.len()).find(|&other| sides[other] == sides[axis])?))
        };
        let group =
            lattice(sides, (0..sides.len()).filter_map(next_equal), |&(a, b), at| at.swap(a, b))?;
        if group.generators().is_empty() {
            return Err(Error::unsupported(format!(
                "transposing needs two equal sides, but they are {sides:?}"
            )));
        }
        Ok(group)
    }
}

/// A swap and a full cycle generate every permutation.
fn generators_of_all(degree: usize) -> impl Iterator<Item = Permutation> {
    let cycle = move |length: usize| {
        Permutation::from_fn(
            degree,
            |point| if point < length { (point + 1) % length } else { point },
        )
    };
    [2, degree].into_iter().take(degree.saturating_sub(1)).map(cycle)
}

/// One generator for each of `moves`, which `make` applies to the coordinates of a site.
fn lattice<M>(
    sides: &[usize],
    moves: impl Iterator<Item = M>,
    make: impl Fn(&M, &mut [usize]),
) -> Result<Group> {
    const MAX_AXES: Limit = Limit::new(64, "leave out the sides of length 1");
    at_most("the number of axes", sides.len(), MAX_AXES)?;
    let sites = sides.iter().fold(1, |sites: usize, &side| sites.saturating_mul(side));
    if sites > MAX_SITES.most {
        return Err(Error::too_large(
            format_args!("the number of sites of a lattice of sides {sides:?}"),
            MAX_SITES,
        ));
    }
    let image = |step: &M, mut site: usize| {
        let mut at = [0; MAX_AXES.most];
        for (coordinate, side) in at.iter_mut().zip(sides).rev() {
            (site, *coordinate) = (site / side, site % side);
        }
        make(step, &mut at);
        at.iter().zip(sides).fold(0, |site, (coordinate, side)| site * side + coordinate)
    };
    Group::new(sites, moves.map(|step| Permutation::from_fn(sites, |site| image(&step, site))))
}
