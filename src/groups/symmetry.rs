//! A permutation of the sites that may also permute the colors.

use super::permutation::Permutation;
use crate::base::error::{Result, at_most, same_length};
use crate::groups::limits::{MAX_COLORS, MAX_SITES};

/// A symmetry of colorings: the color on site `s` is recolored, and moves to the image of `s`.
///
/// A [`Permutation`] converts into the symmetry that moves sites and keeps colors. A symmetry prints and
/// parses as `[1, 2, 0]`, or `[1, 2, 0] with colors [1, 0]`, or with a list for each site and `;` between them.
///
/// ```
/// use multisieve::{Permutation, Symmetry};
///
/// let shift_and_flip = Symmetry::new(Permutation::new([1, 2, 0])?, Permutation::new([1, 0])?)?;
/// assert_eq!(shift_and_flip.apply(&"1 0 0".parse()?)?.to_string(), "1 0 1");
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symmetry {
    pub(crate) sites: Permutation,
    /// None if colors are kept, one if all sites agree, and otherwise one for each site.
    pub(crate) colors: Vec<Permutation>,
}

impl Symmetry {
    /// Moves the sites, and permutes the colors in the same way everywhere.
    ///
    /// # Errors
    /// [`TooLarge`](crate::Error::TooLarge) past 1,024 colors.
    pub fn new(sites: Permutation, colors: Permutation) -> Result<Self> {
        at_most("the number of colors", colors.degree(), MAX_COLORS)?;
        Ok(Self::simplest(sites, vec![colors]))
    }

    /// Moves the sites, and permutes the color that leaves each site in turn by the next of `colors`.
    ///
    /// # Errors
    /// [`WrongLength`](crate::Error::WrongLength) without one permutation for each site, all of one
    /// degree, or [`TooLarge`](crate::Error::TooLarge) past 1,024 colors.
    pub fn per_site(
        sites: Permutation,
        colors: impl IntoIterator<Item = Permutation>,
    ) -> Result<Self> {
        let colors: Vec<Permutation> = colors.into_iter().take(MAX_SITES.most + 1).collect();
        same_length("the list of color permutations", colors.len(), sites.degree())?;
        for (site, own) in colors.iter().enumerate() {
            at_most("the number of colors", own.degree(), MAX_COLORS)?;
            let what = format_args!("the color permutation of site {site}");
            same_length(what, own.degree(), colors[0].degree())?;
        }
        Ok(Self::simplest(sites, colors))
    }

    /// Where the sites go.
    #[must_use]
    pub fn site_permutation(&self) -> &Permutation {
        &self.sites
    }

    /// How the color that leaves `site` changes, or `None` if this symmetry changes no color or has
    /// no such site.
    #[must_use]
    pub fn color_permutation(&self, site: usize) -> Option<&Permutation> {
        self.sites.image(site)?;
        self.colors.get(site).or(self.colors.first())
    }

    /// This symmetry, and then `next`.
    ///
    /// # Errors
    /// [`WrongLength`](crate::Error::WrongLength) if the two differ in their sites or colors.
    pub fn then(&self, next: &Self) -> Result<Self> {
        same_length("the second symmetry", next.sites.degree(), self.sites.degree())?;
        if let (Some(own), Some(other)) = (self.color_degree(), next.color_degree()) {
            same_length("the color permutation of the second symmetry", other, own)?;
        }
        Ok(self.followed_by(next))
    }

    /// The symmetry that undoes this one.
    #[must_use]
    pub fn inverse(&self) -> Self {
        let sites = self.sites.inverse();
        let undoing = |site: usize| {
            self.color_permutation(sites.images[site].into()).map(Permutation::inverse)
        };
        Self { colors: (0..self.colors.len()).filter_map(undoing).collect(), sites }
    }

    /// `colors` has no permutation, or one for all sites, or one for each.
    pub(crate) fn of_parts(sites: Permutation, mut colors: Vec<Permutation>) -> Result<Self> {
        match colors.len() {
            0 => Ok(sites.into()),
            1 => Self::new(sites, colors.remove(0)),
            _ => Self::per_site(sites, colors),
        }
    }

    /// What `color`, which is below the degree, becomes as it leaves `site`.
    pub(crate) fn recolor(&self, site: usize, color: u16) -> u16 {
        self.color_permutation(site).map_or(color, |map| map.images[usize::from(color)])
    }

    pub(crate) fn color_degree(&self) -> Option<usize> {
        self.colors.first().map(Permutation::degree)
    }

    /// This symmetry, and then `next`. They agree in their degrees.
    pub(crate) fn followed_by(&self, next: &Self) -> Self {
        let moved = |site: usize| usize::from(self.sites.images[site]);
        let degree = self.color_degree().or(next.color_degree()).unwrap_or(0);
        let recoloring = |site: usize| {
            let both = |color| next.recolor(moved(site), self.recolor(site, color as u16)).into();
            Permutation::from_fn(degree, both)
        };
        Self::simplest(
            Permutation::from_fn(self.sites.degree(), |site| next.sites.images[moved(site)].into()),
            (0..self.colors.len().max(next.colors.len()).min(self.sites.degree()))
                .map(recoloring)
                .collect(),
        )
    }

    /// Equal symmetries get equal fields.
    pub(crate) fn simplest(sites: Permutation, mut colors: Vec<Permutation>) -> Self {
        if colors.iter().all(|own| *own == colors[0]) {
            colors.truncate(1);
            colors.retain(|own| !own.is_identity() && sites.degree() > 0);
        }
        Self { sites, colors }
    }
}

impl From<Permutation> for Symmetry {
    fn from(sites: Permutation) -> Self {
        Self { sites, colors: Vec::new() }
    }
}

/// What [`Group::new`](crate::Group::new) takes as a generator. No other crate can name it.
#[diagnostic::on_unimplemented(
    note = "a generator is a `Permutation`, a `Symmetry`, or an array or `Vec` of `usize` images"
)]
pub trait IntoGenerator {
    fn into_generator(self) -> Result<Symmetry>;
}

impl<T: Into<Symmetry>> IntoGenerator for T {
    fn into_generator(self) -> Result<Symmetry> {
        Ok(self.into())
    }
}

impl<const N: usize> IntoGenerator for [usize; N] {
    fn into_generator(self) -> Result<Symmetry> {
        Permutation::new(self).map(Symmetry::from)
    }
}

impl IntoGenerator for Vec<usize> {
    fn into_generator(self) -> Result<Symmetry> {
        Permutation::new(self).map(Symmetry::from)
    }
}
