//! The engines that need only a sieve's generators, behind one kernel.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use num_bigint::BigUint;

use super::algorithm_1::visited::Bitmap;
use super::algorithm_1::{BitmapScan, Outline};
use super::components::Components;
use super::moves::BUDGET;
use super::one_class::{Coverage, OneClassScan};
use super::orbit::{Graph, Graphs};
use super::segment::RankSegment;

use crate::base::error::{Error, Result};
use crate::base::rank_arithmetic::{RankArithmetic, Size, ratio};
use crate::core::sets::finite_set::{FiniteSet, Internal};
use crate::core::sieve::filter::Filter;
use crate::core::sieve::kernel::{Detail, Kernel};
use crate::core::sieve::kind::{Meaning, Sealed};
use crate::core::sieve::shard::Shard;
use crate::core::sieve::shard::short_stripes;
use crate::core::sieve::{Element, Sieve};

/// Whether the engine keeps a table of the whole set, on one thread or on several, or one class at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    WholeSet,
    SharedBitmap,
    OneClass,
}

pub(crate) struct Generic<'a, S> {
    sieve: &'a S,
    engines: Engines,
}

/// All that is the same for every type of sieve.
struct Engines {
    outline: Outline,
    size: Size,
    method: Method,
    coverage: Mutex<Coverage>,
    shared: Option<Arc<Bitmap>>,
    /// The elements in the classes that have been found.
    classified: AtomicU64,
}

/// The loops that are compiled for each sieve.
trait Loops: Graph<u64> + Graph<BigUint> {
    fn cross_out(
        &self,
        bitmap: &mut BitmapScan,
        wanted: &Range<u64>,
        segment: &mut RankSegment,
    ) -> Result<bool>;
    fn link(&self, components: &mut Components) -> Result<bool>;
    fn has_layers(&self) -> bool;
}

// A sieve has only one of the two loops, and the other is not compiled.
impl<S: Sieve> Loops for S {
    fn cross_out(
        &self,
        bitmap: &mut BitmapScan,
        wanted: &Range<u64>,
        segment: &mut RankSegment,
    ) -> Result<bool> {
        if const { matches!(S::Kind::MEANING, Meaning::OneWay) } {
            Ok(false)
        } else {
            bitmap.advance(self, wanted, segment)
        }
    }

    fn link(&self, components: &mut Components) -> Result<bool> {
        if const { matches!(S::Kind::MEANING, Meaning::OneWay) } {
            components.build(self, BUDGET)
        } else {
            Ok(true)
        }
    }

    fn has_layers(&self) -> bool {
        self.is_layered()
    }
}

pub(crate) struct Scan {
    state: State,
    /// The ranks to report, in the engines that work from rank 0 whatever is asked.
    wanted: Range<u64>,
    /// What the next step reports.
    error: Option<Error>,
    /// The shard to keep to, if its first sites decide it.
    shard: Option<Shard>,
}

enum State {
    Bitmap(Box<BitmapScan>),

    Components(Components, u64),
    SmallClass(OneClassScan<u64>),
    WideClass(OneClassScan<BigUint>),
}

impl Engines {
    fn new(outline: Outline, method: Method) -> Result<Self> {
        Ok(Self {
            shared: (method == Method::SharedBitmap).then(|| outline.bitmap()).transpose()?,
            size: Size::new(outline.size.clone()),
            outline,
            method,
            coverage: Mutex::default(),
            classified: AtomicU64::new(0),
        })
    }

    fn scan(&self, detail: Detail) -> Result<Scan> {
        let state = match (self.method, self.outline.meaning) {
            (Method::WholeSet, Meaning::OneWay) => State::Components(
                Components::new(&self.size.wide, detail == Detail::ClassSizes)?,
                0,
            ),
            (Method::WholeSet | Method::SharedBitmap, _) => {
                State::Bitmap(Box::new(BitmapScan::new(&self.outline, self.shared.clone())?))
            }
            (Method::OneClass, _) if self.size.small.is_some() => {
                State::SmallClass(OneClassScan::new())
            }
            (Method::OneClass, _) => State::WideClass(OneClassScan::new()),
        };
        Ok(Scan { state, wanted: 0..0, error: None, shard: None })
    }

    fn scan_of_shard(&self, detail: Detail, shard: &Shard, sites: usize) -> Result<Scan> {
        shard.check_sites(sites)?;
        Ok(Scan { shard: Some(shard.clone()), ..self.scan(detail)? })
    }

    fn seek(&self, scan: &mut Scan, ranks: Range<BigUint>) {
        match &mut scan.state {
            State::SmallClass(test) => test.seek(&ranks),
            State::WideClass(test) => test.seek(&ranks),
            // A scan that has gone on alone cannot go back.
            State::Bitmap(bitmap)
                if self.shared.is_some()
                    && !bitmap.is_shared()
                    && ranks.start < bitmap.cursor.into() =>
            {
                if let Ok(shared) = BitmapScan::new(&self.outline, self.shared.clone()) {
                    **bitmap = shared;
                }
                bitmap.seek(ranks.start.low_word());
            }
            State::Bitmap(bitmap) => bitmap.seek(ranks.start.low_word()),
            State::Components(..) => {}
        }
        scan.wanted = ranks.start.low_word()..ranks.end.low_word();
    }

    /// Returns false if there was no work left.
    fn advance(
        &self,
        sieve: &dyn Loops,
        scan: &mut Scan,
        segment: &mut RankSegment,
    ) -> Result<bool> {
        let wanted = &mut scan.wanted;
        segment.clear();
        scan.error.clone().map_or(Ok(()), Err)?;
        Ok(match &mut scan.state {
            // What was found before an error is handed out first, however the ranks were cut into segments.
            State::Bitmap(bitmap) => {
                let outcome = sieve.cross_out(bitmap, wanted, segment);
                self.classified
                    .fetch_add(std::mem::take(&mut bitmap.classified), Ordering::Relaxed);
                match outcome {
                    // Which fault of a set or a layered walk shows, and where, depends on what is crossed out. So one
                    // thread alone decides that.
                    Err(ref error)
                        if bitmap.is_shared()
                            && (sieve.has_layers() || matches!(error, Error::BrokenSet { .. }))
                            && let Ok(alone) = BitmapScan::new(&self.outline, None) =>
                    {
                        wanted.start = bitmap.cursor;
                        **bitmap = alone;
                    }
                    Err(ref error) => scan.error = Some(error.clone()),
                    Ok(_) => {}
                }
                outcome.unwrap_or(true)
            }
            State::Components(components, next) => {
                let start = wanted.start.max(*next);
                if sieve.link(components)? {
                    *next = wanted.end.min(start + 8 * BUDGET as u64);
                    let ranks = start as usize..*next as usize;
                    for root in ranks.filter(|&rank| components.parent(rank) == rank) {
                        segment.push(root as u64, components.size_at(root));
                    }
                }
                start < wanted.end
            }
            State::SmallClass(test) => test.advance(sieve, &self.size, &self.coverage, segment)?,
            State::WideClass(test) => test.advance(sieve, &self.size, &self.coverage, segment)?,
        })
    }

    fn position(scan: &Scan) -> BigUint {
        match &scan.state {
            State::Bitmap(bitmap) => bitmap.cursor.max(scan.wanted.start).into(),
            State::Components(_, next) => scan.wanted.start.max(*next).into(),
            State::SmallClass(test) => test.position(),
            State::WideClass(test) => test.position(),
        }
    }

    fn sample_work(
        &self,
        graphs: Graphs<'_>,
        scan: &mut Scan,
        seed: u64,
    ) -> Option<(BigUint, f64)> {
        match &mut scan.state {
            State::SmallClass(test) => test.sample_work(graphs.0, &self.size, seed),
            State::WideClass(test) => test.sample_work(graphs.1, &self.size, seed),
            _ => None,
        }
    }

    fn share_done(&self, scan: &Scan) -> Option<f64> {
        match &scan.state {
            State::Bitmap(bitmap) => {
                let done = self.classified.load(Ordering::Relaxed).max(bitmap.cursor);
                Some(ratio(&done.into(), &self.size.wide).min(1.0))
            }
            State::Components(components, next) => {
                Some(0.9 * components.share_linked() + 0.1 * *next as f64 / components.len() as f64)
            }
            _ => None,
        }
    }
}

impl<'a, S: Sieve> Generic<'a, S> {
    pub(crate) fn new(sieve: &'a S, method: Method) -> Result<Self> {
        Ok(Self { sieve, engines: Engines::new(Outline::of(sieve), method)? })
    }
}

impl<S: Sieve> Kernel for Generic<'_, S> {
    type Element = Element<S>;
    type Scan = Scan;
    type Segment = RankSegment;

    fn scan(&self, detail: Detail) -> Result<Scan> {
        self.engines.scan(detail)
    }

    fn scan_of_shard(&self, detail: Detail, shard: &Shard) -> Option<Result<Scan>> {
        shard.sites?;
        let set = self.sieve.set();
        let sites = set.colors_of(&set.unrank(0)?, Internal)?.len();
        Some(self.engines.scan_of_shard(detail, shard, sites))
    }

    fn seek(&self, scan: &mut Scan, ranks: Range<BigUint>) {
        self.engines.seek(scan, ranks);
    }

    fn advance(&self, scan: &mut Scan, segment: &mut RankSegment) -> Result<Option<usize>> {
        let sieve = self.sieve;
        let worked = self.engines.advance(sieve, scan, segment)?;
        let (filter, shard) = (sieve.class_filter(Internal), scan.shard.as_ref());
        if filter.is_some() || shard.is_some() {
            segment.retain(&|segment, index| {
                let x = self.element(segment, index);
                let is_in = |shard: &Shard| {
                    sieve
                        .set()
                        .colors_of(&x, Internal)
                        .is_some_and(|colors| shard.has_prefix(&colors) == Some(true))
                };
                Ok(filter.map_or(Ok(true), |filter| is_kept(sieve, filter, &x))?
                    && shard.is_none_or(is_in))
            })?;
        }
        Ok(worked.then(|| segment.len()))
    }

    fn position(&self, scan: &Scan) -> BigUint {
        Engines::position(scan)
    }

    #[inline]
    fn element(&self, segment: &RankSegment, index: usize) -> Element<S> {
        segment.element(self.sieve.set(), index)
    }

    fn class_size(&self, segment: &RankSegment, index: usize) -> u64 {
        segment.class_size(index)
    }

    fn stripe(&self, length: &BigUint, shards: u64) -> BigUint {
        short_stripes(length, shards)
    }

    fn sample_work(&self, scan: &mut Scan, seed: u64) -> Option<(BigUint, f64)> {
        self.engines.sample_work((self.sieve, self.sieve), scan, seed)
    }

    fn share_done(&self, scan: &Scan) -> Option<f64> {
        self.engines.share_done(scan)
    }
}

/// Whether the class of `x` is kept. Its neighbors must agree.
fn is_kept<S: Sieve>(sieve: &S, filter: &dyn Filter<S::Set>, x: &Element<S>) -> Result<bool> {
    let is_kept = filter.keeps(x);
    let mut images =
        (0..sieve.generator_count()).filter_map(|generator| sieve.next(generator, x, x));
    match images.find(|image| filter.keeps(image) != is_kept) {
        Some(image) if is_kept => Err(Error::not_invariant(x, &image)),
        Some(image) => Err(Error::not_invariant(&image, x)),
        None => Ok(is_kept),
    }
}
