//! The canonicity test for most sets, which decides thousands of colorings at once.
//!
//! The sites are cut into a *head*, which the search colors one by one, and a *tail*. Every coloring of the
//! tail has a *lane*: one bit in each of some masks.
//!
//! Each `g` compares `g·x` with `x` from the first site on, and waits whenever it needs a site of the
//! head that has no color yet. It passes over the places that involve the tail. The first place at
//! which two colors of the head differ ends the comparison:
//!
//! - If no place of the tail came before, it settles the whole subtree: every `x` in it dies, or `g`
//!   has no say in it.
//! - Otherwise the places of the tail are now compared in all lanes at once, and the lanes in which
//!   they tie share the fate that the head decided.
//!
//! Either way `g` is done with the subtree, which inherits the mask of lanes that are still alive.
//! Most comparisons end far above the leaves, so a leaf costs little more than reading its mask. A
//! comparison that ties to the end shows that `g` fixes `x`, which gives the class sizes.
//!
//! Take a ring of five sites `abcde` with the tail `de`, so that the lanes are 00, 01, 10 and 11.
//!
//! | Head | Image | Compared with `x` | Outcome |
//! | --- | --- | --- | --- |
//! | `10·` | `bcdea` | `b < a` | the whole subtree dies |
//! | `001` | `bcdea` | `b = a`, `c > b` | this rotation has no say |
//! | `001` | `eabcd` | `e` against 0 in the lanes; `a = b`, `b < c` | the lanes with `e = 0` die |
//!
//! That leaves 00101 and 00111. Keeping each comparison where it stands is the idea of Sawada's and
//! Ruskey's generators of necklaces, and one bit for each case is Biham's bit slicing (1997).

mod allowed;
mod lanes;
mod planes;
mod sizes;
mod split;
mod tails;

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use fearless_simd::{prelude::*, u64x8};

use super::backtrack::Backtrack;
use super::batch::Batch;
use super::canonicity::SEARCH_STATE;
use super::canonicity::{Bounds, CanonicityTest, Subtree, Vectors};
use super::scan::Plan;
use crate::base::bits;
use crate::base::bits::{Offsets, SPREAD_WORDS, Spread};
use crate::base::error::Result;
use crate::colorings::problem::Colorings;
use crate::colorings::rules::prefix::Prefix;
use crate::colorings::set::composition::Composition;
use crate::core::sieve::kernel::Detail;
use crate::groups::listed::Listed;
use allowed::Allowed;
use lanes::{LINE, Line, compare, is_zero};
use planes::{Operand, Planes};
use sizes::note_fixed;
use tails::Tails;

/// `set` has at least two sites. Tests give the most `lanes` of a leaf.
pub(super) fn plan<'a>(
    colorings: &'a Colorings,
    table: &'a Listed,
    lanes: Option<usize>,
) -> Plan<'a> {
    let set = &colorings.set;
    // A test of the user's sees no lane until the leaf, so wide leaves would mostly be wasted.
    let lanes = lanes.or(colorings
        .rules
        .as_ref()
        .is_some_and(|rules| rules.has_tests())
        .then_some(4 * LINE));
    let tails = Arc::new(match lanes {
        Some(lanes) => {
            Tails::new(set, lanes.min((1 << 17) / set.packing.limbs()), &|head, _| head as f64)
        }
        None => split::tails_for(set, table),
    });
    Backtrack::plan(colorings, tails.head, move |detail| {
        Dense::new(colorings, table, tails.clone(), detail)
    })
}

static SPREAD: Spread = Spread::new([0, 1, 2, 3, 4, 5, 6, 7], 8);

/// A comparison under way.
#[derive(Clone, Copy, Debug)]
struct Comparison {
    element: u32,
    /// The first place that is not yet compared or passed over.
    place: u16,
    /// The first place that involves the tail, or `u16::MAX` so far.
    first_in_tail: u16,
    /// One past the last such place at which `x` may have a color above 0, or 0 so far. Nothing is
    /// smaller than color 0, and representatives start with much of it.
    end_of_risk: u16,
}

/// What to undo on leaving a site.
#[derive(Clone, Copy, Debug)]
struct Frame {
    trail: usize,
    mask: usize,
}

struct Dense<'a> {
    table: &'a Listed,
    tails: Arc<Tails>,
    detail: Detail,
    /// For each site of the head, the comparisons that wait for its color.
    waiting: Vec<Vec<Comparison>>,
    /// The sites at which comparisons have been put to wait, in that order.
    trail: Vec<u16>,
    frames: Vec<Frame>,
    /// The comparisons that the head has just ended, and how.
    ended: Vec<(Comparison, Ordering)>,
    /// A stack of masks of the living lanes, and where the top one starts.
    masks: Vec<Line>,
    mask: usize,
    planes: Planes,
    steps: Vec<usize>,
    /// A lane of the current leaf, once for each symmetry that fixes it.
    fixed: Vec<u32>,
    least_cost: Vec<u32>,
    offsets: Box<Offsets>,
    /// For a problem with conditions or patterns.
    allowed: Option<Allowed<'a>>,
    /// The living lanes of a leaf, where those or the bounds narrow them.
    narrowed: Vec<u64>,
}

impl CanonicityTest for Dense<'_> {
    const VECTORS: Vectors = Vectors::Wide;

    #[inline(always)]
    fn enter<S: Simd>(&mut self, simd: S, prefix: &Prefix<'_>, work: &mut usize) -> Subtree {
        self.frames.push(Frame { trail: self.trail.len(), mask: self.mask });
        self.ended.clear();
        self.fixed.clear();
        let site = prefix.len() - 1;
        *work += 8 * self.waiting[site].len();
        for index in 0..self.waiting[site].len() {
            if !self.resume(self.waiting[site][index], &prefix.colors) {
                return Subtree::Pruned;
            }
        }
        if !self.ended.is_empty() && !self.cross_out(simd, prefix, work) {
            return Subtree::Pruned;
        }
        if prefix.len() == self.tails.head { Subtree::Leaf } else { Subtree::Open }
    }

    #[inline(always)]
    fn leave(&mut self, _site: usize) {
        let Some(frame) = self.frames.pop() else { return };
        for site in self.trail.drain(frame.trail..) {
            self.waiting[usize::from(site)].pop();
        }
        self.mask = frame.mask;
    }

    #[inline(always)]
    fn harvest<S: Simd>(
        &mut self,
        simd: S,
        prefix: &Prefix<'_>,
        bounds: Bounds<'_>,
        batch: &mut Batch,
    ) -> usize {
        let group = self.tails.lanes_between(&prefix.left, &prefix.left);
        let words = group.start / 64..group.end.div_ceil(64);
        let mut alive = &self.masks[self.mask..].as_flattened()[words.clone()];
        let mut work = words.len();
        if bounds.low.or(bounds.high).is_some() || self.allowed.is_some() {
            let lane_of = |bound: &[u16]| {
                let radix = prefix.set.packing.radix();
                let value = bound[self.tails.head..]
                    .iter()
                    .fold(0, |value, &color| value * radix + u64::from(color));
                self.tails.values[group.clone()].partition_point(|&other| other < value)
            };
            self.narrowed.clear();
            self.narrowed.extend_from_slice(alive);
            bits::keep_between(
                &mut self.narrowed,
                bounds.low.map_or(0, lane_of),
                bounds.high.map_or(group.len(), |high| lane_of(high) + 1),
            );
            if let Some(allowed) = &mut self.allowed {
                work += allowed.narrow(&self.tails, prefix, group.clone(), &mut self.narrowed);
            }
            alive = &self.narrowed;
        }
        if self.detail == Detail::Count {
            batch.found += bits::count_ones(alive);
            return work;
        }
        let Some((&head, leading)) = prefix.limbs.split_last() else { return 0 };
        for (start, alive) in
            group.clone().step_by(64 * SPREAD_WORDS).zip(alive.chunks(SPREAD_WORDS))
        {
            let offsets = SPREAD.offsets(simd, alive.iter().copied(), &mut self.offsets).iter();
            if self.tails.are_plain {
                batch.last.extend(offsets.map(|&offset| head + start as u64 + u64::from(offset)));
            } else {
                let values = &self.tails.values[start..];
                batch.last.extend(offsets.map(|&offset| head + values[usize::from(offset)]));
            }
        }
        if !leading.is_empty() {
            (batch.found..batch.last.len()).for_each(|_| batch.leading.extend_from_slice(leading));
        }
        if self.detail == Detail::ClassSizes {
            batch.sizes.resize(batch.last.len(), self.table.order() as u64);
            note_fixed(&mut self.fixed, group.start, alive, batch);
        }
        batch.found = batch.last.len();
        work + 3 * words.len()
    }
}

impl<'a> Dense<'a> {
    fn new(
        colorings: &'a Colorings,
        table: &'a Listed,
        tails: Arc<Tails>,
        detail: Detail,
    ) -> Result<Self> {
        SEARCH_STATE.check(table.order() * (tails.head + 2) * (size_of::<Comparison>() + 2))?;
        let begin = |element: usize| Comparison {
            element: element as u32,
            place: 0,
            first_in_tail: u16::MAX,
            end_of_risk: 0,
        };
        let mut waiting = vec![Vec::new(); tails.head];
        waiting[0] = (1..table.order()).map(begin).collect();
        let mut masks = tails.used.clone();
        let rules = colorings.rules.as_ref().map_or(&[][..], |rules| &rules.images);
        let has_constraints = !rules.is_empty() || !colorings.set.conditions.is_empty();
        Ok(Self {
            allowed: has_constraints.then(|| Allowed::new(rules, &tails, &mut masks)),
            narrowed: Vec::new(),
            table,
            detail,
            waiting,
            trail: Vec::new(),
            frames: Vec::new(),
            ended: Vec::new(),
            masks,
            mask: 0,
            planes: Planes::new(),
            steps: Vec::new(),
            fixed: Vec::new(),
            least_cost: Vec::new(),
            offsets: Box::new([0; _]),
            tails,
        })
    }

    /// Takes a comparison as far as the head allows. Returns false if it kills the subtree.
    #[inline(always)]
    fn resume(&mut self, mut comparison: Comparison, colors: &[u16]) -> bool {
        let (element, head) = (comparison.element as usize, self.tails.head);
        let sources = self.table.sources(element);
        let mut ending = Ordering::Equal;
        while let Some(&source) = sources.get(usize::from(comparison.place)) {
            let (place, source) = (usize::from(comparison.place), usize::from(source));
            let in_head = |site: usize| if site < head { site } else { 0 };
            let needed = in_head(place).max(in_head(source));
            if needed >= colors.len() {
                self.waiting[needed].push(comparison);
                self.trail.push(needed as u16);
                return true;
            }
            if place.max(source) >= head {
                comparison.first_in_tail = comparison.first_in_tail.min(comparison.place);
                if colors.get(place) != Some(&0) {
                    comparison.end_of_risk = comparison.place + 1;
                }
            } else {
                ending = self
                    .table
                    .recolor(self.table.recoloring(element, place), colors[source])
                    .cmp(&colors[place]);
                if ending.is_ne() {
                    break;
                }
            }
            comparison.place += 1;
        }
        if ending.is_gt() {
            comparison.place = comparison.end_of_risk;
        }
        if comparison.first_in_tail >= comparison.place {
            return ending.is_gt();
        }
        self.ended.push((comparison, ending));
        true
    }

    /// Makes a new mask without the lanes that the ended comparisons kill. Returns false if it is empty.
    #[inline(always)]
    fn cross_out<S: Simd>(&mut self, simd: S, prefix: &Prefix<'_>, work: &mut usize) -> bool {
        let lanes = self.lanes_within_reach(prefix);
        let (mut first, mut end) = (lanes.start / LINE, lanes.end.div_ceil(LINE));
        let (parent, lines) = (self.mask, self.tails.lines());
        self.mask += lines;
        if self.masks.len() == self.mask {
            self.masks.resize(self.mask + lines, [0; 8]);
        }
        self.masks.copy_within(parent + first..parent + end, self.mask + first);
        for index in 0..self.ended.len() {
            let (comparison, ending) = self.ended[index];
            self.collect_steps(comparison, &prefix.colors);
            *work += (8 + end - first) * self.steps.len();
            let (mut first_alive, mut last_alive) = (usize::MAX, 0);
            for (line, mask) in (first..).zip(&mut self.masks[self.mask..][first..end]) {
                let alive = u64x8::load_array(simd, *mask);
                let steps = self.steps.iter().map(|start| &self.planes.steps[start + line]);
                let (smaller, equal) = compare(simd, alive, steps);
                let alive = alive ^ if ending.is_lt() { smaller | equal } else { smaller };
                *mask = alive.to_array();
                if !is_zero(alive) {
                    (first_alive, last_alive) = (first_alive.min(line), line);
                }
                if ending.is_eq() && self.detail == Detail::ClassSizes && !is_zero(equal) {
                    self.fixed.extend(
                        bits::all_ones(&equal.to_array()).map(|lane| (line * LINE + lane) as u32),
                    );
                }
            }
            if first_alive == usize::MAX {
                return false;
            }
            (first, end) = (first_alive, last_alive + 1);
        }
        true
    }

    #[inline(always)]
    fn collect_steps(&mut self, comparison: Comparison, colors: &[u16]) {
        let (element, head) = (comparison.element as usize, self.tails.head as u16);
        let operand = |site: u16| {
            colors
                .get(usize::from(site))
                .map_or(Operand::TailSite(site), |&color| Operand::Color(color))
        };
        self.planes.trim();
        self.steps.clear();
        let sources = self.table.sources(element);
        for place in comparison.first_in_tail..comparison.place {
            let source = sources[usize::from(place)];
            if place.max(source) >= head {
                let recoloring = self.table.recoloring(element, place.into());
                self.steps.push(self.planes.step(
                    &self.tails,
                    self.table,
                    operand(place),
                    operand(source),
                    recoloring,
                ));
            }
        }
    }

    /// Lanes that include every tail which can complete `prefix`, and at a leaf no others.
    #[inline(always)]
    fn lanes_within_reach(&mut self, prefix: &Prefix<'_>) -> Range<usize> {
        let per_site = if matches!(prefix.set.composition, Composition::Sum(_)) {
            self.tails.colors - 1
        } else {
            1
        };
        // The least cost of a tail is left when the rest of the head spends from the first accounts.
        let mut spendable = ((self.tails.head - prefix.len()) * per_site) as u32;
        self.least_cost.clear();
        self.least_cost.extend(prefix.left.iter().map(|&left| {
            let spent = left.min(spendable);
            spendable -= spent;
            left - spent
        }));
        self.tails.lanes_between(&self.least_cost, &prefix.left)
    }
}
