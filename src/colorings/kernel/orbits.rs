//! The paper's algorithm, for a small set under a group on which a search turns out slow.
//!
//! A canonicity test can take any time if the sites are numbered against the group. Algorithm 1 cannot: it makes
//! each move from each element. So a search gets about half of that time, and then hands over.

use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::batch::Batch;
use super::canonicity::SEARCH_STATE;
use super::dealer::Dealer;
use super::sampling::Sampling;
use super::scan::{BATCH, Plan, Scan};
use crate::base::error::Result;
use crate::base::rank_arithmetic::RankArithmetic;
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::core::driver::scans::lock;
use crate::core::engines::algorithm_1::{BitmapScan, Outline};
use crate::core::engines::segment::RankSegment;
use crate::core::sets::finite_set::FiniteSet;

/// About how many seconds Algorithm 1 would take, if it can run at all.
pub(super) fn seconds(colorings: &Colorings) -> Option<f64> {
    let (set, moves) = (&colorings.set, colorings.group.generators().len());
    let size =
        u32::try_from(set.size()).ok().filter(|_| Outline::of(colorings).check_bitmap().is_ok())?;
    let is_own_rank = set.packing.limbs() == 1
        && u64::from(size) == (set.colors() as u64).saturating_pow(set.sites() as u32);
    // A coloring of one word is moved by tables, and only ranked site by site.
    let per_site = if set.packing.limbs() == 1 { 3e-9 } else { 1e-8 };
    let each = if is_own_rank { 1e-8 } else { per_site * set.sites() as f64 };
    Some(f64::from(size) * (moves + 1) as f64 * each)
}

/// What the scans of a run share: one pass of Algorithm 1, and the rank and size of each class so far.
#[derive(Default)]
struct Pass {
    scan: Option<BitmapScan>,
    classes: Vec<(u64, u64)>,
    reached: u64,
}

/// Runs `search`, if there is one, for so many `seconds` or until it fails, and then Algorithm 1.
pub(super) fn plan<'a>(
    colorings: &'a Colorings,
    search: Option<Plan<'a>>,
    seconds: f64,
) -> Plan<'a> {
    let pass = Arc::<Mutex<Pass>>::default();
    Box::new(move |request| {
        let search = search.as_ref().and_then(|plan| plan(request).ok());
        Ok(Box::new(Orbits {
            colorings,
            search,
            seconds,
            pass: pass.clone(),
            dealer: request.dealer()?,
            ranks: 0..0,
        }))
    })
}

struct Orbits<'a> {
    colorings: &'a Colorings,
    search: Option<Box<dyn Scan + 'a>>,
    /// The time that the search has left.
    seconds: f64,
    pass: Arc<Mutex<Pass>>,
    dealer: Dealer<'a>,
    ranks: Range<u64>,
}

impl Orbits<'_> {
    fn read_pass(&mut self, batch: &mut Batch) -> Result<()> {
        let (colorings, pass) = (self.colorings, &mut *lock(&self.pass));
        if pass.reached <= self.ranks.start {
            pass.advance(colorings)?;
        }
        let classes =
            &pass.classes[pass.classes.partition_point(|&(rank, _)| rank < self.ranks.start)..];
        let end = classes
            .get(BATCH)
            .map_or(pass.reached, |&(rank, _)| rank)
            .clamp(self.ranks.start, self.ranks.end);
        for &(rank, size) in classes.iter().take_while(|&&(rank, _)| rank < end) {
            let colors = colorings.set.colors_at(&rank.into());
            if self.dealer.admits(&colors, 0)
                && colorings.rules.as_ref().is_none_or(|rules| rules.admit(&colors))
            {
                batch.push(&Coloring::pack(colorings.set.packing, &colors), size);
            }
        }
        self.ranks.start = end;
        Ok(())
    }
}

impl Pass {
    fn advance(&mut self, colorings: &Colorings) -> Result<()> {
        let scan = match &mut self.scan {
            Some(scan) => scan,
            None => self.scan.insert(BitmapScan::new(&Outline::of(colorings), None)?),
        };
        let mut segment = RankSegment::default();
        scan.advance(colorings, &(0..colorings.set.size().low_word()), &mut segment)?;
        SEARCH_STATE.reserve(&mut self.classes, segment.len())?;
        self.classes.extend_from_slice(&segment.ranks_and_sizes);
        self.reached = scan.cursor;
        Ok(())
    }
}

impl Scan for Orbits<'_> {
    fn seek(&mut self, ranks: Range<BigUint>) {
        self.ranks = ranks.start.low_word()..ranks.end.low_word();
        if let Some(search) = &mut self.search {
            search.seek(ranks);
        }
    }

    fn position(&self) -> BigUint {
        self.search
            .as_ref()
            .map_or(BigUint::ZERO, |search| search.position())
            .max(self.ranks.start.into())
    }

    fn advance(
        &mut self,
        level: Level,
        batch: &mut Batch,
        sampling: Option<&mut Sampling>,
    ) -> Result<bool> {
        if let Some(search) = &mut self.search {
            if sampling.is_some() {
                return search.advance(level, batch, sampling);
            }
            let began = Instant::now();
            let outcome = search.advance(level, batch, None);
            self.seconds -= began.elapsed().as_secs_f64();
            match outcome {
                Ok(false) => return Ok(false),
                Ok(true) => self.ranks.start = self.ranks.start.max(search.position().low_word()),
                Err(_) => batch.clear(),
            }
            self.search.take_if(|_| self.seconds < 0.0 || outcome.is_err());
            return Ok(true);
        }
        // A survey would have to make the whole pass.
        let has_work = !self.ranks.is_empty() && sampling.is_none();
        if has_work { self.read_pass(batch).map(|()| true) } else { Ok(false) }
    }
}
