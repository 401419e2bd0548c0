//! Starting the searches of a run, and what is done to their representatives before they are handed out.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::Level;
use num_bigint::BigUint;

use super::batch::Batch;
use super::choice;
use super::sampling::Sampling;
use super::scan::{Plan, Request, Scan};
use super::stripes::Stripes;
use crate::base::error::Result;
use crate::base::mix::scramble;
use crate::base::rank_arithmetic::RankArithmetic;
use crate::colorings::problem::Colorings;
use crate::colorings::sectors::sector::Sector;

use crate::core::sieve::kernel::Detail;
use crate::core::sieve::shard::Shard;
use crate::core::sieve::survey::Survey;

/// One class in so many is checked against the user's tests, beside some that are drawn at the start.
const CHECKED: u64 = 32;

pub(crate) struct Searches<'a> {
    pub(super) colorings: &'a Colorings,
    pub(super) stripes: Stripes,
    plan: Plan<'a>,

    level: Level,
    /// The work of all the scans so far.
    work: AtomicUsize,
}

/// A scan, and the state of its surveys if it is kept for those.
pub(crate) struct Searching<'a> {
    pub(super) scan: Box<dyn Scan + 'a>,
    sampling: Option<Sampling>,
}

impl<'a> Searches<'a> {
    /// The set is not empty, and has at least two sites.
    pub(crate) fn new(colorings: &'a Colorings) -> Result<Self> {
        colorings.set.diagram()?;
        let order = choice::listed_order(colorings)?;
        let plan = choice::choose(colorings, order)?;

        Ok(Self::with_plan(colorings, plan, order, Level::new()))
    }

    pub(super) fn with_plan(
        colorings: &'a Colorings,
        plan: Plan<'a>,
        order: usize,
        level: Level,
    ) -> Self {
        Self {
            colorings,
            stripes: Stripes::new(&colorings.set, order),
            plan,
            level,
            work: AtomicUsize::new(0),
        }
    }

    /// Whether a search should pass over the other shards by itself.
    pub(super) fn keeps_to(&self, shard: &Shard) -> bool {
        let has_empty_stripes = self.colorings.rules.is_some() || self.stripes == Stripes::Short;
        shard.sites.is_some() || shard.count > 1 && has_empty_stripes
    }

    pub(super) fn start(&self, detail: Detail, shard: &Shard) -> Result<Searching<'a>> {
        let colorings = self.colorings;
        shard.check_sites(colorings.set.sites())?;
        let detail =
            if colorings.narrowing_sector().is_some() { Detail::ClassSizes } else { detail };
        let mut request = Request { detail, shard: shard.clone(), whole: &colorings.set };
        if colorings.has_tests() {
            colorings.check_some_classes()?;
            request = request.with_elements();
        }
        Ok(Searching { scan: (self.plan)(&request)?, sampling: None })
    }

    pub(super) fn advance(
        &self,
        searching: &mut Searching<'a>,
        batch: &mut Batch,
    ) -> Result<Option<usize>> {
        let (colorings, packing) = (self.colorings, self.colorings.set.packing);
        batch.clear();
        let has_worked = searching.scan.advance(self.level, batch, None)?;
        self.work.fetch_add(batch.work, Ordering::Relaxed);
        if colorings.has_tests() {
            // Which classes are checked must not depend on how the search was cut into batches.
            let mut some = (0..batch.last.len())
                .filter(|&index| scramble(batch.last[index]).is_multiple_of(CHECKED));
            some.try_for_each(|index| colorings.check_images(&batch.coloring(index, packing)))?;
        }
        if let Some(sector) = colorings.narrowing_sector() {
            keep_sector(colorings, sector, batch)?;
        }
        Ok(has_worked.then_some(batch.found))
    }

    /// The start of the largest subtree that begins within `ranks`, so that no leaf is cut if none need be.
    pub(super) fn cut_within(&self, ranks: Range<BigUint>) -> BigUint {
        let set = &self.colorings.set;
        let [low, high] = [&ranks.start, &ranks.end].map(|rank| set.colors_at(rank));
        let differing = low.iter().zip(&high).position(|(low, high)| low != high);
        differing.and_then(|site| set.prefix_rank(&high[..=site])).unwrap_or(ranks.end)
    }

    pub(super) fn survey(
        &self,
        Searching { scan, sampling }: &mut Searching<'a>,
        ranks: &Range<BigUint>,
        shard: &Shard,
    ) -> Survey {
        let sampling = sampling.get_or_insert_with(|| Sampling::new(self.colorings.set.sites()));
        if sampling.samples.is_empty() {
            scan.seek(ranks.clone());
        }
        match scan.advance(self.level, &mut Batch::default(), Some(sampling)) {
            Ok(true) => {
                let rank = scan.position().min(ranks.end.clone());
                let share = if self.keeps_to(shard) { 1.0 } else { 1.0 / shard.count as f64 };
                sampling.note(rank, share);
                Survey::Underway
            }
            Ok(false) => Survey::Done {
                samples: sampling.widen(),
                worked: self.work.load(Ordering::Relaxed) as f64,
            },
            Err(_) => Survey::Failed,
        }
    }
}

/// A class as large as the group has no symmetry that could carry a phase, and nearly all are.
fn keep_sector(colorings: &Colorings, sector: &Sector, batch: &mut Batch) -> Result<()> {
    let (packing, order) = (colorings.set.packing, colorings.group.chain()?.order.low_word());
    let mut outcome = Ok(());
    batch.retain(
        batch.sizes.iter().take_while(|&&size| size == order).count(),
        packing,
        |batch, index| {
            batch.sizes[index] == order
                || colorings.is_in(sector, &batch.coloring(index, packing)).unwrap_or_else(
                    |error| {
                        outcome = Err(error);
                        false
                    },
                )
        },
    );
    outcome
}
