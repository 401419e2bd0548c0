//! One ascending scan from those of a problem's [parts](crate::colorings::contents).

use std::ops::Range;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::batch::Batch;
use super::sampling::Sampling;
use super::scan::{Plan, Scan};
use crate::base::error::Result;
use crate::colorings::set::coloring::Coloring;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sets::finite_set::FiniteSet;

/// Each part has a set within `set`, and the largest comes first.
pub(super) fn plan<'a>(set: &'a ColoringSet, parts: Vec<(&'a ColoringSet, Plan<'a>)>) -> Plan<'a> {
    Box::new(move |request| {
        let part = |(set, plan): &(&'a ColoringSet, Plan<'a>)| {
            Ok(Part {
                set,
                scan: plan(&request.with_elements())?,
                batch: Batch::default(),
                read: 0,
                next: None,
                end: BigUint::ZERO,
            })
        };
        Ok(Box::new(Merged {
            set,
            parts: parts.iter().map(part).collect::<Result<_>>()?,
            end: BigUint::ZERO,
        }))
    })
}

struct Part<'a> {
    set: &'a ColoringSet,
    scan: Box<dyn Scan + 'a>,
    batch: Batch,
    read: usize,
    /// The first coloring that it has not handed out or passed, unless its range is done.
    next: Option<Coloring>,
    end: BigUint,
}

impl Part<'_> {
    fn find_next(&mut self) {
        self.next = match self.read < self.batch.last.len() {
            true => Some(self.batch.coloring(self.read, self.set.packing)),
            false => Some(self.scan.position())
                .filter(|rank| *rank < self.end)
                .and_then(|rank| self.set.wide_unrank(&rank)),
        };
    }
}

struct Merged<'a> {
    set: &'a ColoringSet,
    parts: Vec<Part<'a>>,
    end: BigUint,
}

impl Scan for Merged<'_> {
    fn seek(&mut self, ranks: Range<BigUint>) {
        let bounds = [&ranks.start, &ranks.end]
            .map(|rank| self.set.wide_unrank(rank).map(|coloring| coloring.digits()));
        for part in &mut self.parts {
            let [start, end] = bounds.each_ref().map(|bound| {
                bound.as_ref().map_or(part.set.size(), |colors| part.set.count_below(colors))
            });
            part.batch.clear();
            part.next = part.set.wide_unrank(&start).filter(|_| start < end);
            if part.next.is_some() {
                part.scan.seek(start..end.clone());
            }
            part.end = end;
        }
        self.end = ranks.end;
    }

    fn position(&self) -> BigUint {
        let next = self.parts.iter().filter_map(|part| part.next.as_ref()).min();
        next.and_then(|coloring| self.set.wide_rank(coloring)).unwrap_or_else(|| self.end.clone())
    }

    fn advance(
        &mut self,
        level: Level,
        batch: &mut Batch,
        mut sampling: Option<&mut Sampling>,
    ) -> Result<bool> {
        if sampling.is_some() {
            // The largest part has nearly all the work.
            self.parts[1..].iter_mut().for_each(|part| part.next = None);
        }
        let mut has_searched = false;
        loop {
            let live = (0..self.parts.len()).filter(|&at| self.parts[at].next.is_some());
            let Some(first) = live.clone().min_by_key(|&at| &self.parts[at].next) else {
                return Ok(has_searched || batch.found > 0);
            };
            let bound = live
                .filter(|&at| at != first)
                .filter_map(|at| self.parts[at].next.as_ref())
                .min()
                .cloned();
            let part = &mut self.parts[first];
            if part.read >= part.batch.last.len() {
                if std::mem::replace(&mut has_searched, true) {
                    return Ok(true);
                }
                part.batch.clear();
                part.read = 0;
                if !part.scan.advance(level, &mut part.batch, sampling.take())? {
                    part.end = BigUint::ZERO;
                }
                batch.work += part.batch.work;
            }
            let end =
                part.read + part.batch.count_below(part.read, bound.as_ref(), self.set.packing);
            batch.extend(&part.batch, part.read..end, self.set.packing.limbs() - 1);
            part.read = end;
            part.find_next();
        }
    }
}
