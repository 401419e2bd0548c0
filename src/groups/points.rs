//! Symmetries as plain permutations of points, so that one algorithm handles every kind.

use super::permutation::Permutation;
use super::symmetry::Symmetry;

/// A permutation of points, as its images.
pub(crate) type Images = Vec<u32>;

pub(crate) fn identity(points: usize) -> Images {
    (0..points as u32).collect()
}

pub(crate) fn inverse(element: &[u32]) -> Images {
    let mut inverse = vec![0; element.len()];
    (0..).zip(element).for_each(|(point, &image)| inverse[image as usize] = point);
    inverse
}

/// Makes `element` do what it did, and then `next`.
pub(crate) fn follow_by(element: &mut [u32], next: &[u32]) {
    element.iter_mut().for_each(|image| *image = next[*image as usize]);
}

/// The orbits of `0..points` under `images`, which lists where the generators take a point. Each is
/// ascending, and they are in the order of their least points.
pub(crate) fn orbits<I: Iterator<Item = usize>>(
    points: usize,
    images: impl Fn(usize) -> I,
) -> Vec<Vec<usize>> {
    orbits_by(points, &|point, all| images(point).for_each(|image| all.push(image)))
}

/// `add_images` appends those of a point to a list.
fn orbits_by(points: usize, add_images: &dyn Fn(usize, &mut Vec<usize>)) -> Vec<Vec<usize>> {
    let (mut is_seen, mut orbits, mut images) = (vec![false; points], Vec::new(), Vec::new());
    for start in 0..points {
        if std::mem::replace(&mut is_seen[start], true) {
            continue;
        }
        let (mut orbit, mut done) = (vec![start], 0);
        while let Some(&point) = orbit.get(done) {
            images.clear();
            add_images(point, &mut images);
            for &image in &images {
                if !std::mem::replace(&mut is_seen[image], true) {
                    orbit.push(image);
                }
            }
            done += 1;
        }
        orbit.sort_unstable();
        orbits.push(orbit);
    }
    orbits
}

/// What the points are. The fewer kinds of recoloring a group has, the fewer points it needs.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Points {
    /// The sites and then the colors, if every symmetry treats all sites alike.
    Apart { sites: usize, colors: usize },
    /// Every pair of a site and a color.
    Pairs { sites: usize, colors: usize },
}

impl Points {
    pub(crate) fn of(sites: usize, generators: &[Symmetry]) -> Self {
        let colors = generators.iter().find_map(Symmetry::color_degree).unwrap_or(0);
        match generators.iter().any(|generator| generator.colors.len() > 1) {
            true => Self::Pairs { sites, colors },
            false => Self::Apart { sites, colors },
        }
    }

    pub(crate) fn len(self) -> usize {
        match self {
            Self::Apart { sites, colors } => sites + colors,
            Self::Pairs { sites, colors } => sites * colors,
        }
    }

    pub(crate) fn encode(self, symmetry: &Symmetry) -> Images {
        (0..self.len()).map(|point| self.image(symmetry, point)).collect()
    }

    #[inline]
    pub(crate) fn image(self, symmetry: &Symmetry, point: usize) -> u32 {
        let moved = |site: usize| usize::from(symmetry.sites.images[site]);
        let recolored =
            |site: usize, color: usize| usize::from(symmetry.recolor(site, color as u16));
        let image = match self {
            Self::Apart { sites, .. } if point < sites => moved(point),
            Self::Apart { sites, .. } => sites + recolored(0, point - sites),
            Self::Pairs { colors, .. } => {
                moved(point / colors) * colors + recolored(point / colors, point % colors)
            }
        };
        image as u32
    }

    pub(crate) fn decode(self, images: &[u32]) -> Symmetry {
        let sites = Permutation::from_fn(self.sites(), |site| self.site(images, site).into());
        let colors = (0..self.recolorings())
            .map(|site| Permutation { images: self.recoloring(images, site) });
        Symmetry::simplest(sites, colors.collect())
    }

    pub(crate) fn sites(self) -> usize {
        let (Self::Apart { sites, .. } | Self::Pairs { sites, .. }) = self;
        sites
    }

    /// The colors that the symmetries permute, or 0 if they keep all.
    pub(crate) fn colors(self) -> usize {
        let (Self::Apart { colors, .. } | Self::Pairs { colors, .. }) = self;
        colors
    }

    /// The points that one site has.
    pub(crate) fn per_site(self) -> usize {
        if let Self::Pairs { colors, .. } = self { colors } else { 1 }
    }

    /// The points from this one on tell what a symmetry does to the sites from `site` on.
    pub(crate) fn first_of(self, site: usize) -> usize {
        match self {
            Self::Apart { sites, .. } if site < sites => site,
            Self::Apart { .. } => self.len(),
            Self::Pairs { colors, .. } => site * colors,
        }
    }

    /// What `images` makes of `color` as it leaves `site`.
    #[inline]
    pub(crate) fn color(self, images: &[u32], site: usize, color: u16) -> u16 {
        match self {
            Self::Apart { colors: 0, .. } => color,
            Self::Apart { sites, .. } => (images[sites + usize::from(color)] - sites as u32) as u16,
            Self::Pairs { colors, .. } => {
                (images[site * colors + usize::from(color)] % colors as u32) as u16
            }
        }
    }

    /// Where `images` takes `site`.
    #[inline]
    pub(crate) fn site(self, images: &[u32], site: usize) -> u16 {
        match self {
            Self::Apart { .. } => images[site] as u16,
            Self::Pairs { colors, .. } => (images[site * colors] / colors as u32) as u16,
        }
    }

    /// What `images` makes of each color as it leaves `site`.
    pub(crate) fn recoloring(self, images: &[u32], site: usize) -> Vec<u16> {
        (0..self.colors() as u16).map(|color| self.color(images, site, color)).collect()
    }

    /// How many recolorings describe one symmetry.
    pub(crate) fn recolorings(self) -> usize {
        match self {
            Self::Apart { colors, .. } => usize::from(colors > 0),
            Self::Pairs { sites, .. } => sites,
        }
    }
}
