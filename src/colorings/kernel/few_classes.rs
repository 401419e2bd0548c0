//! The canonicity test for so few classes that finding them all is quicker than listing the group.
//!
//! Each class comes from a class with one [mark](super::marks) less. So the classes are grown mark by mark, each is
//! brought to its least form, and the search only reads the sorted list. A least form needs every image,
//! but the first mark of some hundred images is found at once in vectors, and few tie on it.
//!
//! On a ring of five, one mark has the class 00001. A second one gives 00011, 00101, 01001 and 10001, whose
//! least forms are the first two. This is isomorph rejection by recorded objects (Kaski and Östergård,
//! *Classification Algorithms for Codes and Designs*, 4.2).

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::{Level, Simd};

use super::backtrack::Backtrack;
use super::batch::Batch;
use super::canonicity::{Bounds, CanonicityTest, Subtree, Vectors};
use super::marks::{Mark, Marks};
use super::scan::Plan;
use crate::base::simd::dispatch;
use crate::base::sorting;
use crate::colorings::problem::Colorings;
use crate::colorings::rules::prefix::Prefix;
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sieve::kernel::Detail;
use crate::groups::factored::Factored;

/// The most classes of a leaf.
const LEAF: usize = 256;

/// A least form, by the [weights](Marks::weight) of its marks, and the size of its class.
type Class = (Vec<u64>, u64);

/// `None` unless all the classes can be found in about so many seconds, with no list of the group.
pub(super) fn plan(colorings: &Colorings, order: usize, seconds: f64) -> Option<Plan<'_>> {
    let (set, budget) = (&colorings.set, (seconds * 1e9) as usize);
    let (marks, fewest) = (Marks::new(set)?, usize::try_from(set.size() / order).ok()?);
    Classes::are_within(&marks, fewest, order, budget).then_some(())?;
    let classes = Arc::new(Classes::grow(set, marks, &Factored::new(&colorings.group)?, budget)?);
    Some(Backtrack::plan(colorings, 0, move |detail| Ok(Grown::new(classes.clone(), detail))))
}

/// Finds least forms.
struct Forms<'a> {
    all: &'a Marks,
    group: &'a Factored,
    /// For each outer element, the first site of a low mark and of a high mark.
    firsts: [Vec<u16>; 2],
    /// The inner and outer parts of the symmetries that reach the last form.
    ties: Vec<(&'a [u16], usize)>,
    /// About the nanoseconds spent.
    work: usize,
}

impl Forms<'_> {
    fn class_of(&mut self, marks: &[Mark]) -> Class {
        dispatch!(Level::new(), _simd => self.find_ties(marks));
        let (all, group) = (self.all, self.group);
        let (mut least, mut image, mut weights, mut kept) =
            (vec![u64::MAX], Vec::new(), Vec::new(), 0);
        self.work += work_of_a_form(group.width() * group.inner().len(), marks.len())
            + 10 * marks.len() * self.ties.len();
        for index in 0..self.ties.len() {
            let (inner, outer) = self.ties[index];
            image.clear();
            image.extend(marks.iter().map(|mark| {
                Mark::new(group.outer(inner[mark.site()])[outer].into(), mark.color())
            }));
            image.sort_unstable();
            weights.clear();
            weights.extend(image.iter().map(|&mark| all.weight(mark)));
            if weights < least {
                least.clone_from(&weights);
                kept = 0;
            }
            self.ties[kept] = (inner, outer);
            kept += usize::from(weights == least);
        }
        self.ties.truncate(kept);
        (least, (group.width() * group.inner().len() / kept) as u64)
    }

    /// Lists the symmetries that give the first mark its best site.
    #[inline(always)]
    fn find_ties(&mut self, marks: &[Mark]) {
        let mut best = u16::MAX;
        self.ties.clear();
        for inner in self.group.inner() {
            self.firsts.iter_mut().for_each(|firsts| firsts.fill(u16::MAX));
            for mark in marks {
                let firsts = &mut self.firsts[usize::from(mark.color() > self.all.background)];
                for (first, &site) in firsts.iter_mut().zip(self.group.outer(inner[mark.site()])) {
                    *first = site.min(*first);
                }
            }
            // A low mark is best early, and a high mark late.
            let ([scores, highs], mut least) = (&mut self.firsts, u16::MAX);
            for (score, &high) in scores.iter_mut().zip(&*highs) {
                *score = if *score < high { *score } else { !high };
                least = least.min(*score);
            }
            if least < best {
                best = least;
                self.ties.clear();
            }
            if least == best {
                for (start, some) in (0..).step_by(32).zip(scores.chunks(32)) {
                    if some.iter().fold(false, |any, &score| any | (score == best)) {
                        let ties = (start..).zip(some).filter(|&(_, &score)| score == best);
                        self.ties.extend(ties.map(|(outer, _)| (inner, outer)));
                    }
                }
            }
        }
    }
}

fn work_of_a_form(order: usize, marks: usize) -> usize {
    200 + order * (marks + 4) / 64
}

/// All the classes of a set, ascending.
pub(crate) struct Classes {
    marks: Marks,
    list: Vec<Class>,
}

impl Classes {
    /// Whether about `classes` under a group of this order may be found within `budget` nanoseconds.
    pub(crate) fn are_within(marks: &Marks, classes: usize, order: usize, budget: usize) -> bool {
        classes.max(marks.sites).saturating_mul(work_of_a_form(order, marks.colors.len())) <= budget
    }

    /// `None` if it takes over `budget` nanoseconds.
    pub(crate) fn grow(
        set: &ColoringSet,
        all: Marks,
        group: &Factored,
        budget: usize,
    ) -> Option<Self> {
        let firsts = [0; 2].map(|_| vec![0; group.width()]);
        let (mut forms, mut list) =
            (Forms { all: &all, group, firsts, ties: Vec::new(), work: 0 }, vec![Class::default()]);
        for &color in &all.colors {
            for (weights, _) in std::mem::take(&mut list) {
                let parent = Vec::from_iter(weights.iter().map(|&weight| all.of_weight(weight)));
                forms.class_of(&parent);
                // The parent is least, so these fix it, and one site of each of their orbits will do.
                let (fixing, mut is_seen) =
                    (std::mem::take(&mut forms.ties), vec![false; all.sites]);
                for site in (0..all.sites).filter(|&site| all.is_free(site)) {
                    if !is_seen[site]
                        && let Some(child) = with_step(&all, &parent, Mark::new(site, color))
                    {
                        fixing.iter().for_each(|&(inner, outer)| {
                            is_seen[usize::from(group.outer(inner[site])[outer])] = true
                        });
                        list.push(forms.class_of(&child));
                        forms.work += fixing.len();
                        (forms.work <= budget).then_some(())?;
                    }
                }
            }
            sorting::sort_by(&mut list, Ord::cmp);
            list.dedup();
        }
        list.retain(|(weights, _)| {
            weights.iter().all(|&weight| all.of_weight(weight).is_allowed(set))
        });
        Some(Self { marks: all, list })
    }

    fn marks_of(&self, class: &Class) -> impl Iterator<Item = Mark> {
        class.0.iter().map(|&weight| self.marks.of_weight(weight))
    }

    /// The color of a site that is not pinned.
    fn color(&self, class: &Class, site: usize) -> u16 {
        self.marks_of(class)
            .find(|mark| mark.site() == site)
            .map_or(self.marks.background, Mark::color)
    }
}

/// `marks` with one more. Under a sum, a mark that is there already goes one step further from the background.
fn with_step(all: &Marks, marks: &[Mark], step: Mark) -> Option<Vec<Mark>> {
    let mut marks = marks.to_vec();
    match marks.iter_mut().find(|mark| mark.site() == step.site()) {
        None => marks.push(step),
        Some(mark) if mark.color().abs_diff(all.background) < all.widest? => {
            *mark = Mark::new(step.site(), mark.color() + step.color() - all.background);
        }
        Some(_) => return None,
    }
    Some(marks)
}

pub(crate) struct Grown {
    classes: Arc<Classes>,
    detail: Detail,
    /// For each length of the prefix, the classes that start with it.
    within: Vec<Range<usize>>,
}

impl Grown {
    pub(crate) fn new(classes: Arc<Classes>, detail: Detail) -> Self {
        Self { within: Vec::from_iter(std::iter::once(0..classes.list.len())), classes, detail }
    }

    /// Of the classes in `range`, which agree before `site`, those that have a smaller color there come first.
    fn split(&self, range: &Range<usize>, site: usize, color: u16) -> usize {
        range.start
            + self.classes.list[range.clone()]
                .partition_point(|class| self.classes.color(class, site) < color)
    }
}

impl CanonicityTest for Grown {
    const HEEDS_CONSTRAINTS: bool = false;
    const VECTORS: Vectors = Vectors::Baseline;

    #[inline(always)]
    fn enter<S: Simd>(&mut self, _: S, prefix: &Prefix<'_>, _: &mut usize) -> Subtree {
        let site = prefix.len() - 1;
        let (mut range, color) = (self.within[site].clone(), prefix.colors[site]);
        if self.classes.marks.is_free(site) {
            range = self.split(&range, site, color)..self.split(&range, site, color + 1);
        }
        self.within.push(range.clone());
        match range.len() {
            0 => Subtree::Pruned,
            1..=LEAF => Subtree::Leaf,
            _ => Subtree::Open,
        }
    }

    #[inline(always)]
    fn leave(&mut self, site: usize) {
        self.within.truncate(site + 1);
    }

    #[inline(always)]
    fn harvest<S: Simd>(
        &mut self,
        _: S,
        prefix: &Prefix<'_>,
        bounds: Bounds<'_>,
        batch: &mut Batch,
    ) -> usize {
        let (all, classes) =
            (&self.classes.marks, &self.classes.list[self.within[prefix.len()].clone()]);
        let weights = |bound| Vec::from_iter(all.marks_of(bound, 0).map(|mark| all.weight(mark)));
        let wanted =
            bounds.low.map_or(Vec::new(), weights)..=bounds.high.map_or(vec![u64::MAX], weights);
        for class in classes.iter().filter(|class| wanted.contains(&class.0)) {
            all.emit(&all.limbs, self.classes.marks_of(class), || class.1, self.detail, batch);
        }
        64 * classes.len()
    }
}
