//! Following a coloring down the ladder as its sites are colored, and testing its prefixes.
//!
//! If a coloring is the least of its class, so is each prefix with the greatest color on the other
//! sites (Read, *Every one a winner*, 1978). So a prefix is tested in that form. Where symmetries change
//! colors, none is greatest, and the other sites stay open: what depends on them is not compared.

use fearless_simd::Simd;

use super::Ladder;
use super::forms::Forms;
use super::quick::Quick;
use super::search::Search;
use crate::base::bits::ByteLine;
use crate::base::error::Result;

/// Where a prefix stands.
#[derive(Clone, Copy, Debug)]
struct Place {
    /// The rung of its last site.
    rung: u32,
    /// The code of its part of that block, and the number of codes of the rest.
    code: u16,
    rest: u16,
    /// The first of its rungs that has a turn to try.
    first_choice: Option<u32>,
    /// Whether it has passed a test in the form that it has now.
    is_tested: bool,
}

#[derive(Debug)]
pub(crate) struct Trail {
    search: Search,
    quick: Option<Quick>,
    /// What stands on the sites that have no color yet.
    fill: Vec<u16>,
    colors: Vec<u16>,
    bytes: ByteLine,
    /// The place of the empty prefix, and of each longer one.
    places: Vec<Place>,
}

impl Trail {
    /// `greatest` is the greatest color that each site can have.
    pub(crate) fn new(ladder: Ladder, greatest: &[u16]) -> Self {
        let layout = ladder.layout;
        let fill = if layout.recolors() {
            vec![layout.radix as u16; layout.sites]
        } else {
            greatest.to_vec()
        };
        Self {
            search: Search::new(ladder),
            quick: layout.fits_vector().then(Quick::default),
            bytes: ByteLine(std::array::from_fn(|site| {
                fill.get(site).map_or(0, |&color| color as u8)
            })),
            colors: fill.clone(),
            fill,
            places: vec![Place { rung: 0, code: 0, rest: 0, first_choice: None, is_tested: true }],
        }
    }

    /// Colors the next site. Returns false if its own block is then no least form, however it goes on.
    #[inline(always)]
    pub(crate) fn push(&mut self, color: u16) -> Result<bool> {
        let site = self.places.len() - 1;
        self.set(site, color);
        self.places.push(self.places[site]);
        if self.search.ladder.make_room()? {
            (0..site).try_for_each(|site| self.place(site).map(drop))?;
        }
        self.place(site)
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) {
        self.places.pop();
        let site = self.places.len() - 1;
        self.set(site, self.fill[site]);
    }

    /// Returns false if no completion of the prefix is least. For a whole coloring, true means that it is.
    #[inline(always)]
    pub(crate) fn passes<S: Simd>(&mut self, simd: S, work: &mut usize) -> Result<bool> {
        let length = self.places.len() - 1;
        let (place, ladder) = (&mut self.places[length], &self.search.ladder);
        let Some(first) = place.first_choice.filter(|_| !place.is_tested) else { return Ok(true) };
        let rung = &ladder.rungs[place.rung as usize];
        if ladder.layout.recolors()
            && length < rung.block.end
            && !matches!(rung.forms, Forms::Plain(_))
        {
            return Ok(true);
        }
        place.is_tested = true;
        self.test(simd, first, work)
    }

    /// The size of the class of a whole coloring, or `None` if it is not the least.
    #[inline(always)]
    pub(crate) fn class_size<S: Simd>(&mut self, simd: S, work: &mut usize) -> Result<Option<u64>> {
        self.test(simd, 0, work)?.then(|| self.search.class_size()).transpose()
    }

    #[inline(always)]
    fn test<S: Simd>(&mut self, simd: S, first: u32, work: &mut usize) -> Result<bool> {
        let search = &mut self.search;
        if let Some(quick) = &mut self.quick
            && let Some(is_least) = quick.test(
                simd,
                (&mut search.ladder, &mut search.levels),
                (&self.colors, &self.bytes),
                first,
                work,
            )?
        {
            return Ok(is_least);
        }
        let is_least = search.is_least(&self.colors, first);
        *work += search.work;
        is_least
    }

    #[inline(always)]
    fn set(&mut self, site: usize, color: u16) {
        self.colors[site] = color;
        self.bytes.0[site % 64] = color as u8;
    }

    /// Works out the place of the prefix that ends with `site`, from the one before.
    #[inline(always)]
    fn place(&mut self, site: usize) -> Result<bool> {
        let (mut place, color, ladder) =
            (self.places[site], self.colors[site], &mut self.search.ladder);
        let block = ladder.rungs[place.rung as usize].block.clone();
        if site == block.end {
            let edge = ladder.edge(place.rung, &self.colors[block])?;
            place.rung = ladder.edges[edge as usize].to;
        }
        let (rung, radix) = (&ladder.rungs[place.rung as usize], ladder.layout.radix as u16);
        place.first_choice = place.first_choice.or((rung.turn_count > 1).then_some(place.rung));
        place.is_tested &= color == self.fill[site];
        let at = site - rung.block.start;
        let can_be_least = match &rung.forms {
            Forms::Tabulated(table) => {
                let (code, rest) =
                    if at == 0 { (0, table.least.len() as u16) } else { (place.code, place.rest) };
                (place.code, place.rest) =
                    (code * radix + color, if radix == 2 { rest / 2 } else { rest / radix });
                table.next_least[usize::from(place.code * place.rest)]
                    < (place.code + 1) * place.rest
            }
            Forms::Sorted(sorted) => {
                let mut pairs = sorted.cells.iter().flat_map(|cell| cell.windows(2));
                pairs
                    .find(|pair| pair[1] == at)
                    .is_none_or(|pair| self.colors[rung.block.start + pair[0]] <= color)
            }
            Forms::Plain(_) => true,
        };
        self.places[site + 1] = place;
        Ok(can_be_least)
    }
}
