//! Learning a symmetry from a closure that relabels whole colorings.
//!
//! Each site of an image shows one site of the coloring. The colorings that have a single color tell how each
//! site of the image recolors. Those that spell one bit of each site's number, in two colors, tell where its
//! color comes from. Random colorings then test the guess.

use crate::base::error::{Error, Result, at_most, same_length};
use crate::base::memory::Allocation;
use crate::base::mix::Random;
use crate::groups::limits::{MAX_COLORS, MAX_SITES};
use crate::groups::permutation::Permutation;
use crate::groups::symmetry::Symmetry;

const TRIALS: usize = 1024;

type Relabel<'a> = dyn FnMut(&[usize]) -> Vec<usize> + 'a;

impl Symmetry {
    /// The symmetry that `relabel` is. That takes the colors of all the sites, such as a whole table,
    /// tournament or board, and returns those of its image.
    ///
    /// It is called about a thousand times now, and never again. It must accept any colors on any sites,
    /// even those that your set or your rules exclude.
    ///
    /// ```
    /// use multisieve::{Colorings, Group, SieveExt, Symmetry, sets::ColoringSet};
    ///
    /// // Multiplication tables of three elements, up to renaming the elements.
    /// let renamed = |names: [usize; 3]| {
    ///     Symmetry::from_fn(9, 3, |table| {
    ///         let mut image = [0; 9];
    ///         for cell in 0..9 {
    ///             image[3 * names[cell / 3] + names[cell % 3]] = names[table[cell]];
    ///         }
    ///         image
    ///     })
    /// };
    /// let group = Group::new(9, [renamed([1, 0, 2])?, renamed([1, 2, 0])?])?;
    /// assert_eq!(Colorings::new(ColoringSet::new(9, 3)?, group)?.count()?, 3330);
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotAPermutation`] with a coloring that shows it, if `relabel` does more than move each site
    /// and permute its colors; [`Error::WrongLength`] for an image; [`Error::OutOfRange`] for fewer than two
    /// colors; [`Error::TooLarge`] past the limits on sites and colors.
    pub fn from_fn<I: IntoIterator<Item = usize>>(
        sites: usize,
        colors: usize,
        mut relabel: impl FnMut(&[usize]) -> I,
    ) -> Result<Self> {
        learn(sites, colors, &mut |coloring| {
            relabel(coloring).into_iter().take(sites + 1).collect()
        })
    }
}

fn learn(sites: usize, colors: usize, relabel: &mut Relabel<'_>) -> Result<Symmetry> {
    at_most("the number of sites", sites, MAX_SITES)?;
    at_most("the number of colors", colors, MAX_COLORS)?;
    if colors < 2 {
        return Err(Error::out_of_range(
            "the number of colors",
            colors,
            "at least 2, to tell the sites apart",
        ));
    }
    const ALLOCATION: Allocation =
        Allocation { what: "the symmetry", advice: "use fewer sites or colors" };
    ALLOCATION.check(sites * (96 + 6 * colors))?;
    let mut image_of = |coloring: &[usize]| {
        let image = relabel(coloring);
        same_length("the image of a coloring", image.len(), sites).map(|()| image)
    };

    let mut maps = vec![Vec::new(); sites];
    for color in 0..colors {
        maps.iter_mut()
            .zip(image_of(&vec![color; sites])?)
            .for_each(|(map, color)| map.push(color as u16));
    }
    let mut sources = vec![0; sites];
    for bit in 0..sites.next_power_of_two().ilog2() {
        let image = image_of(&Vec::from_iter((0..sites).map(|site| site >> bit & 1)))?;
        for (site, source) in sources.iter_mut().enumerate() {
            *source |= usize::from(image[site] != maps[site][0].into()) << bit;
        }
    }

    let mut random = Random::new(0);
    for trial in 0..TRIALS {
        let coloring = trial_coloring(trial, sites, colors, &mut random);
        let image = image_of(&coloring)?;
        let expected = |site: usize| Some(usize::from(maps[site][*coloring.get(sources[site])?]));
        if let Some(site) = (0..sites).find(|&site| expected(site) != Some(image[site])) {
            let shown = |colors: &[usize]| format!("{:?}", &colors[..sites.min(64)]);
            return Err(refusal(format_args!(
                "it takes {} to {}, where site {site} does not follow from one site alone",
                shown(&coloring),
                shown(&image)
            )));
        }
    }

    let moved = Permutation::new(sources)
        .map_err(|_| refusal("two sites of its images show the same site"))?
        .inverse();
    let leaving = |&target: &u16| {
        Permutation::new(maps[usize::from(target)].iter().map(|&color| color.into())).map_err(
            |_| {
                refusal(format_args!(
                    "site {target} of its images does not take each of the {colors} colors once"
                ))
            },
        )
    };
    let recolorings = moved.images.iter().map(leaving).collect::<Result<Vec<_>>>()?;
    Ok(Symmetry::simplest(moved, recolorings))
}

/// A background with marks on a half, a quarter and so on of the sites, or a uniform coloring. A closure
/// that is wrong only on regular boards would pass uniform ones.
fn trial_coloring(trial: usize, sites: usize, colors: usize, random: &mut Random) -> Vec<usize> {
    let rarity = 1 << (trial / 2 % (sites.max(2).ilog2() as usize + 1) * (trial % 2));
    let background = random.index(colors);
    (0..sites)
        .map(|_| if random.index(rarity) == 0 { random.index(colors) } else { background })
        .collect()
}

fn refusal(what: impl std::fmt::Display) -> Error {
    Error::NotAPermutation {
        reason: format!(
            "the closure must move each site and permute its colors, but {what}. For any other move, use `symmetries`"
        ),
    }
}
