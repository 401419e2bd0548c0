//! A group as all products of two short lists, where one list of its elements would be too long.

use super::chain::for_each_product;
use super::group::Group;
use super::listed::MAX_LISTED;
use super::points::identity;

/// The fewest outer elements, which are worked on side by side in vectors.
const WIDE: usize = 256;

/// The most images in both lists.
const ROOM: usize = 1 << 25;

/// Every element is an inner one followed by an outer one, in just one way.
pub(crate) struct Factored {
    sites: usize,
    /// The images of the inner elements, element by element.
    inner: Vec<u16>,
    /// The images of the outer elements, site by site.
    outer: Vec<u16>,
}

impl Factored {
    /// `None` if the group changes colors, or if even these lists are too long.
    pub(crate) fn new(group: &Group) -> Option<Self> {
        (group.points().recolorings() == 0).then_some(())?;
        let (sites, chain) = (group.sites(), group.chain().ok()?);
        (chain.order <= MAX_LISTED.into()).then_some(())?;
        let lengths = Vec::from_iter(chain.levels.iter().map(|level| level.orbit.len()));
        let count = |levels: &[usize]| levels.iter().product::<usize>();
        let cut =
            (0..lengths.len()).find(|&cut| count(&lengths[..cut]) >= WIDE).unwrap_or(lengths.len());
        let (width, height) = (count(&lengths[..cut]), count(&lengths[cut..]));
        ((width + height) * sites <= ROOM).then_some(())?;
        super::chain::ALLOCATION.check(2 * (width + height) * sites).ok()?;
        let (mut inner, mut outer, mut element) = (Vec::new(), vec![0; width * sites], 0);
        for_each_product(&chain.levels[cut..], &identity(sites), &mut |images| {
            inner.extend(images.iter().map(|&image| image as u16));
            Ok(())
        })
        .ok()?;
        for_each_product(&chain.levels[..cut], &identity(sites), &mut |undoing| {
            for (image, &site) in (0..).zip(undoing) {
                outer[site as usize * width + element] = image;
            }
            element += 1;
            Ok(())
        })
        .ok()?;
        Some(Self { sites, inner, outer })
    }

    /// The number of outer elements.
    #[inline(always)]
    pub(crate) fn width(&self) -> usize {
        self.outer.len() / self.sites
    }

    /// The images of each inner element.
    #[inline(always)]
    pub(crate) fn inner(&self) -> std::slice::ChunksExact<'_, u16> {
        self.inner.chunks_exact(self.sites)
    }

    /// Where each outer element takes `site`.
    #[inline(always)]
    pub(crate) fn outer(&self, site: u16) -> &[u16] {
        &self.outer[usize::from(site) * self.width()..][..self.width()]
    }
}
