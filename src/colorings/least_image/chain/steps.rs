//! Symmetries in the form in which the search applies them.
//!
//! A *step* is a symmetry: for each site the site whose color arrives there, and what becomes of that color. Up to 256
//! sites are lines of bytes, on which a step is a few shuffles. Any more are words, and are moved one by one.

use crate::base::bits::ByteLine;
use crate::base::error::Result;
use crate::base::intern::intern;
use crate::groups::chain::ALLOCATION;
use crate::groups::group::Group;
use crate::groups::permutation::Permutation;
use crate::groups::points::Points;
use crate::groups::symmetry::Symmetry;

#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) points: Points,
    pub(super) sites: usize,
    /// The number of colors, and at least 2. As a color it marks a site that has none yet.
    pub(super) radix: usize,
    /// The lines of a row, or 0 if it is in words.
    pub(super) lines: usize,
    pub(super) recolors: bool,
    /// The most cosets whose blocks one shuffle can recolor.
    pub(super) most_per_read: usize,
    /// The lines or words of a step. In lines, it has the sources, and then for each site an offset into one
    /// line of color maps. In words, the sources are followed by one map, or by one for each site.
    step: usize,
    /// In words, the distance between the maps of two sites.
    map_stride: usize,
}

impl Layout {
    pub(super) fn new(group: &Group, colors: usize) -> Self {
        let points = group.points();
        let (sites, radix, maps) = (points.sites(), colors.max(2), points.recolorings());
        let maps_in_line = 64 / (radix + 1);
        let most_per_read = match maps {
            0 => usize::from(radix <= 256) * 64,
            _ if has_few_maps(group, maps_in_line) => 64,
            1 => maps_in_line,
            _ => 0,
        };
        let fits = most_per_read > 0 && (1..=256).contains(&sites);
        let lines = if fits { sites.div_ceil(64).next_power_of_two() } else { 0 };
        let step = match (lines, maps) {
            (0, _) => sites + maps * (radix + 1),
            (_, 0) => lines,
            _ => 2 * lines + 1,
        };
        Self {
            points,
            sites,
            radix,
            lines,
            recolors: maps > 0,
            most_per_read,
            step,
            map_stride: if maps > 1 { radix + 1 } else { 0 },
        }
    }

    /// Whether the colorings are up to 64 bits, which no symmetry flips.
    #[inline(always)]
    pub(super) fn is_word_of_bits(self) -> bool {
        self.lines == 1 && self.radix == 2 && !self.recolors
    }

    /// The same layout, if it [is that](Self::is_word_of_bits), in a form that the compiler can build on.
    #[inline(always)]
    pub(super) fn as_word_of_bits(self) -> Self {
        Self { radix: 2, lines: 1, recolors: false, step: 1, ..self }
    }

    pub(super) fn step_bytes(self) -> usize {
        self.step * if self.lines == 0 { 2 } else { 64 }
    }
}

/// Whether the generators' permutations of the colors generate at most `most`.
fn has_few_maps(group: &Group, most: usize) -> bool {
    let mut maps = Vec::new();
    let is_few = |maps: &mut Vec<Permutation>, map: Permutation| intern(maps, map) < most;
    if !group
        .generators()
        .iter()
        .flat_map(|own| &own.colors)
        .all(|map| is_few(&mut maps, map.clone()))
    {
        return false;
    }
    let (generators, mut done) = (maps.clone(), 0);
    while let Some(map) = maps.get(done).cloned() {
        if !generators
            .iter()
            .filter_map(|next| map.then(next).ok())
            .all(|product| is_few(&mut maps, product))
        {
            return false;
        }
        done += 1;
    }
    true
}

/// Steps, by their numbers. Step 0 changes nothing.
#[derive(Debug, Default)]
pub(super) struct Steps {
    lines: Vec<ByteLine>,
    words: Vec<u16>,
    pub(super) count: u32,
}

impl Steps {
    /// Adds a step that is yet to be written, and returns its number.
    pub(super) fn add(&mut self, layout: Layout) -> Result<u32> {
        self.count += 1;
        let length = self.count as usize * layout.step;
        if layout.lines == 0 {
            ALLOCATION.reserve(&mut self.words, layout.step)?;
            self.words.resize(length, 0);
        } else {
            ALLOCATION.reserve(&mut self.lines, layout.step)?;
            self.lines.resize(length, ByteLine([0; 64]));
        }
        Ok(self.count - 1)
    }

    /// Makes `step` the symmetry that `undoing` undoes.
    pub(super) fn write(&mut self, layout: Layout, step: u32, undoing: &[u32]) {
        if layout.lines > 0 {
            return self.write_lanes(layout, step, (0..layout.sites).map(|site| (undoing, site)));
        }
        let words = &mut self.words[step as usize * layout.step..][..layout.step];
        words.fill(layout.radix as u16);
        for (site, source) in words[..layout.sites].iter_mut().enumerate() {
            *source = layout.points.site(undoing, site);
        }
        for site in 0..layout.points.recolorings() {
            for color in 0..layout.radix as u16 {
                let before = usize::from(layout.points.color(undoing, site, color));
                words[layout.sites + site * layout.map_stride + before] = color;
            }
        }
    }

    /// Makes each lane of `step` one site of the image under the symmetry that some element undoes.
    pub(super) fn write_lanes<'a>(
        &mut self,
        layout: Layout,
        step: u32,
        lanes: impl Iterator<Item = (&'a [u32], usize)>,
    ) {
        let lines = &mut self.lines[step as usize * layout.step..][..layout.step];
        let (width, mut maps) = (layout.radix + 1, 0);
        for (lane, (undoing, site)) in lanes.enumerate() {
            lines[lane / 64].0[lane % 64] = layout.points.site(undoing, site) as u8;
            if layout.recolors {
                let mut map = [layout.radix as u8; 64];
                (0..layout.radix as u16).for_each(|color| {
                    map[usize::from(layout.points.color(undoing, site, color))] = color as u8
                });
                let table = &mut lines[2 * layout.lines].0;
                let known =
                    table.chunks_exact(width).take(maps).rposition(|other| *other == map[..width]);
                let offset = known.unwrap_or(maps) * width;
                table[offset..][..width].copy_from_slice(&map[..width]);
                maps += usize::from(known.is_none());
                lines[layout.lines + lane / 64].0[lane % 64] = offset as u8;
            }
        }
    }

    #[inline(always)]
    pub(super) fn in_lines(&self, layout: Layout, step: u32) -> &[ByteLine] {
        &self.lines[step as usize * layout.step..][..layout.step]
    }

    #[inline(always)]
    pub(super) fn in_words(&self, layout: Layout, step: u32) -> &[u16] {
        &self.words[step as usize * layout.step..][..layout.step]
    }

    /// The site whose color `step` brings to `site`.
    #[inline(always)]
    pub(super) fn source(&self, layout: Layout, step: u32, site: usize) -> usize {
        match layout.lines {
            0 => self.in_words(layout, step)[site].into(),
            _ => self.in_lines(layout, step)[site / 64].0[site % 64].into(),
        }
    }

    /// What `step` makes of the `color` that arrives at `site`.
    #[inline(always)]
    pub(super) fn recolor(&self, layout: Layout, step: u32, site: usize, color: u16) -> u16 {
        match layout.lines {
            _ if !layout.recolors => color,
            0 => self.in_words(layout, step)
                [layout.sites + site * layout.map_stride + usize::from(color)],
            lines => {
                let step = self.in_lines(layout, step);
                step[2 * lines].0
                    [usize::from(step[lines + site / 64].0[site % 64]) + usize::from(color)]
                .into()
            }
        }
    }

    /// Replaces each of `sites` by the site whose color `step` brings there.
    pub(super) fn trace_back(&self, layout: Layout, step: u32, sites: &mut [u16]) {
        if layout.lines == 0 {
            let sources = self.in_words(layout, step);
            return sites.iter_mut().for_each(|site| *site = sources[usize::from(*site)]);
        }
        let mut sources = [0; 256];
        sources
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(self.in_lines(layout, step))
            .for_each(|(chunk, line)| *chunk = line.0);
        sites.iter_mut().for_each(|site| *site = sources[usize::from(*site as u8)].into());
    }

    pub(super) fn symmetry(&self, layout: Layout, step: u32) -> Symmetry {
        let sites =
            Permutation::from_fn(layout.sites, |site| self.source(layout, step, site)).inverse();
        let leaving = |site: usize| {
            Permutation::from_fn(layout.radix, |color| {
                self.recolor(layout, step, sites.images[site].into(), color as u16).into()
            })
        };
        let colors = (0..layout.points.recolorings()).map(leaving).collect();
        Symmetry::simplest(sites, colors)
    }
}
