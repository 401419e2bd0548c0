//! A group of symmetries, given by generators.

use std::fmt;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::action::Action;
use super::chain::Chain;
use super::chain::schreier_sims::Bounds;
use super::points::{Points, orbits};
use super::symmetry::{IntoGenerator, Symmetry};
use crate::base::error::{Error, Result, at_most, same_length};
use crate::base::memory::Allocation;
use crate::groups::limits::MAX_SITES;

/// The group that some symmetries generate. They need not commute. It prints a generator on each line, which
/// [`parse`](Self::parse) reads back.
///
/// ```
/// use multisieve::{Group, Permutation};
///
/// let cube = Group::new(6, [Permutation::parse("(1,2,3,4)", 6)?, Permutation::parse("(1,5,3,6)", 6)?])?;
/// assert_eq!(cube.order()?, 24u8.into());
///
/// let lattice = Group::torus(&[6, 6])?.join(Group::reflections(&[6, 6])?)?;
/// assert_eq!(lattice.order()?, 144u8.into());
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone)]
pub struct Group {
    sites: usize,
    generators: Vec<Symmetry>,
    pub(crate) recipe: Recipe,
    /// Made on first use. An error is kept only if it would come again.
    chain: Arc<OnceLock<Result<Arc<Chain>>>>,
}

impl Group {
    /// The group that `generators` generate. They are [`Permutation`](crate::Permutation)s of the
    /// sites, [`Symmetry`] values, or lists of images from 0, as in `Group::new(3, [[1, 2, 0]])`.
    ///
    /// # Errors
    /// [`WrongLength`](crate::Error::WrongLength) with the generator whose degree differs,
    /// [`NotAPermutation`](crate::Error::NotAPermutation),
    /// [`TooLarge`](crate::Error::TooLarge) past 32,768 sites, or
    /// [`MemoryLimit`](crate::Error::MemoryLimit).
    pub fn new(
        sites: usize,
        generators: impl IntoIterator<Item = impl IntoGenerator>,
    ) -> Result<Self> {
        Self::generated(sites, &mut generators.into_iter().map(IntoGenerator::into_generator))
    }

    fn generated(
        sites: usize,
        generators: &mut dyn Iterator<Item = Result<Symmetry>>,
    ) -> Result<Self> {
        const ALLOCATION: Allocation =
            Allocation { what: "the list of generators", advice: "give fewer" };
        at_most("the number of sites", sites, MAX_SITES)?;
        let mut group = Self {
            sites,
            generators: Vec::new(),
            recipe: Recipe::Generated,
            chain: Arc::default(),
        };
        let mut colors = None;
        for (number, generator) in generators.enumerate() {
            let generator = generator.map_err(|error| match error {
                Error::NotAPermutation { reason } => {
                    Error::NotAPermutation { reason: format!("in generator {number}, {reason}") }
                }
                other => other,
            })?;
            same_length(format_args!("generator {number}"), generator.sites.degree(), sites)?;
            if let Some(own) = generator.color_degree() {
                let what = format_args!("the color permutation of generator {number}");
                same_length(what, own, *colors.get_or_insert(own))?;
            }
            if number.is_power_of_two() {
                ALLOCATION.check(2 * number * (96 + 2 * sites))?;
            }
            group.generators.push(generator);
        }
        Ok(group)
    }

    /// The group that this one and `other` generate together. The generators of `other` come last.
    ///
    /// # Errors
    /// [`WrongLength`](crate::Error::WrongLength) if they differ in their sites or colors.
    pub fn join(self, other: Self) -> Result<Self> {
        same_length("a permutation of the second group", other.sites, self.sites)?;
        let joined =
            Self::new(self.sites, self.generators.iter().chain(&other.generators).cloned())?;
        Ok(joined.made_by(Recipe::of_join(self, other)))
    }

    /// The number of sites.
    #[must_use]
    pub fn sites(&self) -> usize {
        self.sites
    }

    /// The generators, as they were given.
    #[must_use]
    pub fn generators(&self) -> &[Symmetry] {
        &self.generators
    }

    /// The number of elements, found without listing them, in time polynomial in the sites.
    ///
    /// # Errors
    /// [`TooLarge`](crate::Error::TooLarge) after some seconds of work, as for the symmetric group on
    /// several hundred sites, or [`MemoryLimit`](crate::Error::MemoryLimit).
    pub fn order(&self) -> Result<BigUint> {
        Ok(self.chain()?.order.clone())
    }

    /// The orbits of the sites: the sets within which the symmetries move them. Each is ascending, and
    /// they are in the order of their least sites.
    #[must_use]
    pub fn orbits(&self) -> Vec<Vec<usize>> {
        orbits(self.sites, |site| {
            self.generators.iter().map(move |generator| generator.sites.images[site].into())
        })
    }

    /// Every element once, lazily, the identity first.
    ///
    /// # Errors
    /// Those of [`order`](Self::order).
    pub fn elements(&self) -> Result<impl Iterator<Item = Symmetry>> {
        let points = self.points();
        Ok(self.chain()?.elements().map(move |element| points.decode(&element)))
    }

    /// Whether the generators can make `symmetry`. It takes time polynomial in the sites.
    ///
    /// # Errors
    /// [`WrongLength`](crate::Error::WrongLength) for another number of sites, and those of
    /// [`order`](Self::order).
    pub fn contains(&self, symmetry: &Symmetry) -> Result<bool> {
        same_length("the symmetry", symmetry.sites.degree(), self.sites)?;
        let points = self.points();
        let fits = symmetry.colors.len() <= points.recolorings()
            && symmetry.color_degree().is_none_or(|degree| degree == points.colors());
        Ok(fits && self.chain()?.contains(points.encode(symmetry)))
    }

    pub(crate) fn keeps_colors(&self) -> bool {
        self.points().colors() == 0
    }

    pub(crate) fn made_by(self, recipe: Recipe) -> Self {
        Self { recipe, ..self }
    }

    pub(crate) fn points(&self) -> Points {
        Points::of(self.sites, &self.generators)
    }

    /// The chain, unless the order or the work to find it is past its bound.
    pub(crate) fn chain_within(&self, bounds: Bounds) -> Result<Option<&Arc<Chain>>> {
        if self.chain.get().is_none() {
            let points = self.points();
            let generators = self.generators.iter().map(|generator| points.encode(generator));
            match Chain::generated_within(points.len(), generators, bounds) {
                Ok(Some(chain)) => drop(self.chain.set(Ok(Arc::new(chain)))),
                Err(refusal @ Error::MemoryLimit { .. }) => return Err(refusal),
                Err(refusal) => drop(self.chain.set(Err(refusal))),
                Ok(None) => {}
            }
        }
        let known = self.chain.get().and_then(|known| known.as_ref().ok());
        Ok(known.filter(|chain| bounds.order.is_none_or(|most| chain.order <= most.into())))
    }

    pub(crate) fn chain(&self) -> Result<&Arc<Chain>> {
        self.chain_within(Bounds::default())?;
        let known = self
            .chain
            .get()
            .expect("without bounds, the chain or its refusal has just been stored");
        known.as_ref().map_err(Error::clone)
    }
}

/// How a group was made. Burnside's count reads the cycle types from it.
#[derive(Clone, Debug)]
pub(crate) enum Recipe {
    Generated,
    Symmetric,
    ColorSwaps,
    Induced(Arc<Group>, Arc<Action>),
    Product(Arc<[Group; 2]>),
    Blocks(Arc<Group>, usize),
    /// One group moves only sites, and the other only colors.
    Recolored(Arc<[Group; 2]>),
}

impl Recipe {
    pub(crate) fn of_join(a: Group, b: Group) -> Self {
        let recolors = |group: &Group| {
            group.generators().iter().all(|own| own.sites.is_identity() && own.colors.len() <= 1)
        };
        match () {
            () if a.keeps_colors() && recolors(&b) => Self::Recolored(Arc::new([a, b])),
            () if b.keeps_colors() && recolors(&a) => Self::Recolored(Arc::new([b, a])),
            () => Self::Generated,
        }
    }
}

impl fmt::Debug for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Group")
            .field("sites", &self.sites)
            .field("generators", &self.generators)
            .finish()
    }
}
