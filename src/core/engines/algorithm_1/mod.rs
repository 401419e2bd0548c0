//! The paper's Algorithm 1: the least element not yet crossed out survives, and crosses out all that
//! it reaches.
//!
//! A [`walk`] finds what it reaches. Under symmetries the subsets are disjoint, so the one bitmap also tells a walk
//! where it has been, and most classes are found by a [`replay`] instead. When crossing out they overlap, and a walk
//! must pass through crossed elements, so it keeps its own record.
//!
//! Under symmetries, threads can share the bitmap. One that meets an element which is not crossed out finds its
//! class, and crosses out all of it but the least member. It reports the element only if that is the least. So the
//! bitmap only saves work, and no race can change the result.

mod replay;
mod shape;
mod single_move;
pub(crate) mod visited;
mod walk;

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;

use super::moves::BUDGET;
use super::orbit::{Graph, Orbit};
use super::segment::RankSegment;
use crate::base::error::{Error, Result};
use crate::base::memory::Allocation;
use crate::base::rank_arithmetic::RankArithmetic;
use crate::core::sets::bitmap::bytes_of_bits;
use crate::core::sets::finite_set::{FiniteSet, confirmed};
use crate::core::sieve::Sieve;
use crate::core::sieve::kind::{Meaning, Sealed};
use replay::Replay;
use shape::Shape;
use single_move::SingleMove;
use visited::{Bitmap, Marks, Slots, Visited};
use walk::{Walk, is_small, searches};

/// The moves of a replay cost so many times less of the budget.
const CHEAPER: usize = 4;

/// What the engine must know of a sieve before it starts.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    pub(crate) size: BigUint,
    pub(crate) meaning: Meaning,
    pub(crate) generators: usize,
}

impl Outline {
    pub(crate) fn of<S: Sieve>(sieve: &S) -> Self {
        Self {
            size: sieve.set().size(),
            meaning: S::Kind::MEANING,
            generators: sieve.generator_count(),
        }
    }

    fn allocation(&self) -> Allocation {
        let advice = match self.meaning {
            Meaning::Symmetries => "use the segmented engine, which needs none",
            _ => "use a smaller set, or the segmented engine if the sieve has a kernel",
        };
        Allocation { what: "the bitmap", advice }
    }

    fn needs_second_bitmap(&self) -> bool {
        self.meaning == Meaning::CrossingOut && self.generators != 1
    }

    /// Refuses a sieve whose bitmaps are past the memory limit.
    pub(crate) fn check_bitmap(&self) -> Result<()> {
        self.allocation()
            .check(bytes_of_bits(&self.size) * (1 + u8::from(self.needs_second_bitmap())))
    }

    pub(crate) fn bitmap(&self) -> Result<Arc<Bitmap>> {
        self.check_bitmap()?;
        Bitmap::new(self.allocation(), &self.size).map(Arc::new)
    }
}

/// Where a walk keeps its record.
enum Record {
    /// In the bitmap of what is crossed out.
    Crossed,
    /// In one of its own, when crossing out with several generators.
    Second(Bitmap),
    /// In a table, since other threads share the bitmap.
    Private(Slots),
}

pub(crate) struct BitmapScan {
    crossed: Arc<Bitmap>,
    size: u64,
    record: Record,
    /// The survivor whose walk is under way, or else the first rank not yet looked at.
    pub(crate) cursor: u64,
    is_walking: bool,
    walk: Walk,
    single_move: SingleMove,
    replay: Replay,
    /// The elements that the lanes of the last replay began with, and the next lane to read.
    seeds: Vec<u64>,
    lane: usize,
    /// The elements in the classes whose least member it has met.
    pub(crate) classified: u64,
}

impl BitmapScan {
    /// With a `shared` bitmap it can start anywhere, and otherwise it works from rank 0.
    pub(crate) fn new(outline: &Outline, shared: Option<Arc<Bitmap>>) -> Result<Self> {
        let is_shared = shared.is_some();
        let crossed = shared.map_or_else(|| outline.bitmap(), Ok)?;
        let record = match outline.needs_second_bitmap() {
            _ if is_shared => Record::Private(Slots::new()),
            true => Record::Second(Bitmap::new(outline.allocation(), &outline.size)?),
            false => Record::Crossed,
        };
        Ok(Self {
            crossed,
            size: outline.size.low_word(),
            record,
            cursor: 0,
            is_walking: false,
            // A layered walk is vouched for only from the least member.
            walk: Walk::new(outline.generators, is_shared),
            single_move: SingleMove::default(),
            replay: Replay::default(),
            seeds: Vec::new(),
            lane: 0,
            classified: 0,
        })
    }

    pub(crate) fn is_shared(&self) -> bool {
        matches!(self.record, Record::Private(_))
    }

    pub(crate) fn seek(&mut self, start: u64) {
        if let Record::Private(slots) = &mut self.record
            && start != self.cursor
        {
            if std::mem::take(&mut self.is_walking) {
                slots.clear(self.walk.members());
            }
            self.cursor = start;
            self.seeds.clear();
        }
    }

    /// Finds the next survivors and reports those that are `wanted`. Returns false if none can follow.
    pub(crate) fn advance<S: Sieve>(
        &mut self,
        sieve: &S,
        wanted: &Range<u64>,
        segment: &mut RankSegment,
    ) -> Result<bool> {
        let had_work = self.cursor < wanted.end;
        let (mut budget, mut slots) = (BUDGET, Vec::new());
        while budget > 0 && self.cursor < wanted.end {
            if !self.is_walking && const { matches!(S::Kind::MEANING, Meaning::Symmetries) } {
                let needs_walk =
                    self.lane < self.seeds.len() && self.read_lanes(wanted, segment)?;
                if !needs_walk && self.replay.is_ready() {
                    self.find_seeds(wanted.end, &mut budget);
                    if !self.seeds.is_empty() {
                        let moves = self.replay.run(sieve, self.size, &self.seeds, &mut slots);
                        budget = budget.saturating_sub(moves.div_ceil(CHEAPER));
                    }
                    continue;
                }
            }
            if self.is_walking || self.find_survivor(wanted.end, &mut budget) {
                self.is_walking = !self.walk_on(sieve, &mut budget)?;
                if !self.is_walking {
                    self.finish_walk(S::Kind::MEANING, wanted, segment);
                }
            }
        }
        Ok(had_work)
    }

    /// Moves the cursor to the next zero before `end`, if it comes within the budget.
    #[inline]
    fn find_survivor(&mut self, end: u64, budget: &mut usize) -> bool {
        let crossed = self.crossed.marks();
        while self.cursor < end && *budget > 0 {
            *budget -= 1;
            let open = !crossed.word(self.cursor) >> (self.cursor % 64);
            let next = if open == 0 {
                (self.cursor | 63) + 1
            } else {
                self.cursor + u64::from(open.trailing_zeros())
            };
            self.cursor = next.min(end);
            if open != 0 {
                return self.cursor < end;
            }
        }
        false
    }

    /// Lists the next few zeros, and leaves the cursor on the first.
    fn find_seeds(&mut self, end: u64, budget: &mut usize) {
        self.seeds.clear();
        self.lane = 0;
        while self.seeds.len() < self.replay.width && self.find_survivor(end, budget) {
            self.seeds.push(self.cursor);
            self.cursor += 1;
        }
        self.cursor = self.seeds.first().copied().unwrap_or(self.cursor);
    }

    /// Crosses out the classes that the last replay found. Tells whether it has stopped at a lane that needs a walk.
    fn read_lanes(&mut self, wanted: &Range<u64>, segment: &mut RankSegment) -> Result<bool> {
        let (crossed, is_shared, mut used) = (self.crossed.marks(), self.is_shared(), 0);
        while let Some(&seed) = self.seeds.get(self.lane).filter(|&&seed| seed < wanted.end) {
            if seed >= self.cursor && !crossed.has(seed) {
                self.cursor = seed;
                let Some(members) = self.replay.members(self.lane) else { break };
                let (all, times) =
                    (members.len(), || members.clone().filter(|&member| member == seed).count());
                let (least, size) = if is_shared {
                    (cross_out_all_but_the_least(crossed, members.clone()), all / times())
                } else {
                    (seed, members.clone().filter(|&member| crossed.insert(member)).count())
                };
                if !is_shared && size < all && size * times() != all {
                    // An earlier class has reached into this one, so a rank stands for two elements.
                    return Err(Error::broken_set(seed));
                }
                used += size;
                self.cursor += 1;
                if least == seed {
                    self.classified += size as u64;
                    if seed >= wanted.start {
                        segment.push(seed, size as u64);
                    }
                }
            }
            self.lane += 1;
        }
        self.replay.adapt(used);
        Ok(self.seeds.get(self.lane).is_some_and(|&seed| seed < wanted.end))
    }

    /// Starts or continues the walk from the cursor, and tells whether it is finished.
    #[inline]
    fn walk_on<S: Sieve>(&mut self, sieve: &S, budget: &mut usize) -> Result<bool> {
        let (seed, crossed) = (confirmed(sieve.set(), &self.cursor)?, self.crossed.marks());
        let mut visited = match &mut self.record {
            Record::Crossed if const { !matches!(S::Kind::MEANING, Meaning::Symmetries) } => {
                if !self.is_walking {
                    self.single_move = SingleMove::from(self.cursor);
                }
                return self.single_move.resume(sieve, &seed, self.size, crossed, budget);
            }
            Record::Crossed => Visited::Marks(crossed),
            Record::Second(second) => Visited::Marks(second.marks()),
            Record::Private(slots) => Visited::Slots(slots),
        };
        if !self.is_walking {
            let by_passes = !searches::<S>() || sieve.generator_count() < 2 || sieve.is_layered();
            self.walk.start(self.cursor, by_passes, &mut visited);
        }
        let is_finished = self.walk.resume(sieve, &seed, self.size, &mut visited, budget)?;
        if const { matches!(S::Kind::MEANING, Meaning::Symmetries) } && is_finished {
            self.walk.verify(sieve, sieve.is_layered(), &visited)?;
            let (members, generators) = (self.walk.members().len(), sieve.generator_count());
            if self.replay.wants(members, generators, self.size) {
                let shape = self.shape(sieve, generators, sieve.is_layered());
                self.replay.record(shape, members, is_small::<S>());
            }
        }
        Ok(is_finished)
    }

    /// A walk may have trusted a false claim that the moves are layered. That class then gives no shape.
    #[cold]
    fn shape(
        &mut self,
        graph: &dyn Graph<u64>,
        generators: usize,
        is_layered: bool,
    ) -> Option<Shape> {
        self.seeds.clear();
        let members = self.walk.members().len();
        let edges = Orbit::within(graph, self.cursor, members)?.edges(graph).ok()?;
        Shape::new(&edges, members, generators, is_layered, !self.is_shared())
    }

    #[inline(always)]
    fn finish_walk(&mut self, meaning: Meaning, wanted: &Range<u64>, segment: &mut RankSegment) {
        let (crossed, members) = (self.crossed.marks(), self.walk.members());
        let mut least = self.cursor;
        match &mut self.record {
            Record::Crossed => {}
            Record::Second(second) => {
                for &member in members {
                    second.marks().remove(member);
                    crossed.insert(member);
                }
            }
            Record::Private(slots) => {
                least = cross_out_all_but_the_least(crossed, members.iter().copied());
                slots.clear(members);
            }
        }
        if least == self.cursor {
            self.classified +=
                if meaning == Meaning::Symmetries { members.len() as u64 } else { 0 };
            if least >= wanted.start {
                segment.push(least, members.len() as u64);
            }
        }
        self.cursor += 1;
    }
}

/// Returns the least.
fn cross_out_all_but_the_least(
    crossed: Marks<'_>,
    members: impl Iterator<Item = u64> + Clone,
) -> u64 {
    let least = members.clone().fold(u64::MAX, u64::min);
    members.filter(|&member| member != least).for_each(|member| _ = crossed.insert(member));
    least
}
