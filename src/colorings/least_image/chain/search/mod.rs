//! The search for the least coloring of a class, down the ladder.
//!
//! On each rung only the turns that give the least block are followed. Two ways that tie to the end
//! differ by a symmetry of the coloring. The search then goes back to where they parted, and from there on
//! skips every turn that such symmetries take to one that it has tried (McKay, *Practical graph
//! isomorphism*, 1981). They also generate the stabilizer, and so give the size of the class.

mod automorphisms;
mod pruning;
mod turns;

use num_bigint::BigUint;

use super::Ladder;
use super::forms::{Forms, UNKNOWN};
use crate::base::error::{Error, Limit, Result};
use crate::base::rank_arithmetic::RankArithmetic;
use crate::groups::symmetry::Symmetry;
use automorphisms::Automorphisms;

/// The most steps for one coloring: some seconds. The problem is hard in general.
const MAX_WORK: usize = 1 << 32;

/// Stands where the least coloring is not yet known.
const UNBOUNDED: u16 = u16::MAX;

/// A rung on the way of the least coloring.
#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    pub(super) rung: u32,
    /// It is unknown for the last rung.
    pub(super) edge: u32,
    /// How many of its turns lead to the least coloring.
    pub(super) fixing: u32,
}

/// A turn, and the lowering after it: one of the rung's, or for a sorted block one of the path's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Way {
    rung: u32,
    turn: u32,
    lowering: u32,
}

#[derive(Clone, Copy, Debug)]
struct Tie {
    turn: u32,
    code: u32,
    /// An earlier tie that a symmetry of the coloring takes it to, or itself.
    like: u32,
    /// The number of the least coloring so far that it led to, or 0.
    reached: u32,
}

/// The ways from the first rung, with the steps that sorted their blocks, by depth.
#[derive(Debug, Default)]
struct Path {
    ways: Vec<Way>,
    sortings: Vec<u16>,
}

enum Flow {
    Done,
    Smaller,
    BackTo(usize),
}

#[derive(Debug)]
pub(crate) struct Search {
    pub(super) ladder: Ladder,
    pub(super) levels: Vec<Level>,
    /// Whether to stop at the first coloring that is smaller than the given one.
    only_tests: bool,
    least: Vec<u16>,
    /// Whether some way has reached `least`, how many have been reached so, and by how many ways.
    is_reached: bool,
    records: u32,
    arrivals: u64,
    /// The coloring at each depth.
    candidates: Vec<u16>,
    ties: Vec<Tie>,
    path: Path,
    best_path: Path,
    /// The symmetries of the coloring, on the sites, and if wanted in full.
    automorphisms: Automorphisms,
    generators: Option<Vec<Symmetry>>,
    block: Vec<u16>,
    scratch: Vec<u16>,
    pub(super) work: usize,
}

impl Search {
    pub(crate) fn new(ladder: Ladder) -> Self {
        Self {
            ladder,
            levels: Vec::new(),
            only_tests: false,
            least: Vec::new(),
            is_reached: false,
            records: 0,
            arrivals: 0,
            candidates: Vec::new(),
            ties: Vec::new(),
            path: Path::default(),
            best_path: Path::default(),
            automorphisms: Automorphisms::new(),
            generators: None,
            block: Vec::new(),
            scratch: Vec::new(),
            work: 0,
        }
    }

    /// The least coloring in the class of `colors`.
    pub(crate) fn least(&mut self, colors: &[u16]) -> Result<&[u16]> {
        self.ladder.make_room()?;
        self.run(colors, 0, false)?;
        Ok(&self.least)
    }

    /// Whether no turn from rung `first` on makes `colors` smaller. Where symmetries change colors, the
    /// last blocks may be open.
    pub(super) fn is_least(&mut self, colors: &[u16], first: u32) -> Result<bool> {
        self.run(colors, first, true)
    }

    /// Generators of the stabilizer of `colors`.
    pub(crate) fn stabilizer(&mut self, colors: &[u16]) -> Result<Vec<Symmetry>> {
        self.generators = Some(Vec::new());
        let outcome = self.least(colors).map(drop);
        let mut generators = self.generators.take().unwrap_or_default();
        outcome?;
        let (there, points) = (self.symmetry(), self.ladder.layout.points);
        let back = there.inverse();
        for level in &self.levels {
            let left_out = self.ladder.left_out(level.rung, level.edge, &self.least)?;
            generators.extend(
                left_out
                    .iter()
                    .map(|element| there.followed_by(&points.decode(element)).followed_by(&back)),
            );
        }
        Ok(generators)
    }

    /// A symmetry that takes the last coloring asked about to the least.
    pub(crate) fn symmetry(&self) -> Symmetry {
        self.symmetry_of(&self.best_path)
    }

    /// The size of the class of the last coloring, if that was searched from the first rung.
    pub(crate) fn class_size(&self) -> Result<u64> {
        let (one, mut size) = (BigUint::from(1u8), 1u64);
        let too_large = || {
            Error::unsupported(
                "the size of a class does not fit 64 bits: leave out the sizes, or divide the order of the \
             group by that of `stabilizer_group`",
            )
        };
        // After each level this is the size of an orbit under its subgroup, and so never falls.
        for level in self.levels.iter().rev() {
            let orbit = self.ladder.edges.get(level.edge as usize).map_or(&one, |edge| &edge.orbit);
            let turns = self.ladder.rungs[level.rung as usize].turn_count as u128;
            let images = (u128::from(size) * u128::from(orbit.low_word()))
                .checked_mul(turns)
                .filter(|_| orbit.bits() <= 64);
            size = images
                .and_then(|images| (images / u128::from(level.fixing)).try_into().ok())
                .ok_or_else(too_large)?;
        }
        Ok(size)
    }

    fn run(&mut self, colors: &[u16], first: u32, only_tests: bool) -> Result<bool> {
        (self.only_tests, self.is_reached, self.records, self.work) = (only_tests, false, 0, 0);
        self.least.clear();
        self.candidates.clear();
        self.candidates.extend_from_slice(colors);
        self.least.extend(colors.iter().map(|&color| if only_tests { color } else { UNBOUNDED }));
        self.ties.clear();
        self.path.ways.clear();
        self.automorphisms.clear();
        let flow = if self.ladder.layout.recolors() {
            self.descend::<true>(first)
        } else {
            self.descend::<false>(first)
        };
        Ok(!matches!(flow?, Flow::Smaller))
    }

    /// Searches from the candidate at the end of the path.
    fn descend<const RECOLORS: bool>(&mut self, at: u32) -> Result<Flow> {
        let (depth, first, layout) = (self.path.ways.len(), self.ties.len(), self.ladder.layout);
        let block = self.ladder.rungs[at as usize].block.clone();
        if self.least.get(block.start).is_none_or(|&color| usize::from(color) == layout.radix) {
            return Ok(self.arrive());
        }
        if self.work > MAX_WORK {
            return Err(Error::too_large(
                "the number of steps to find the least coloring of one class",
                Limit::new(
                    MAX_WORK,
                    "use a subgroup, or a tool for graph isomorphism such as nauty",
                ),
            ));
        }
        if self.find_ties::<RECOLORS>(at) {
            if self.only_tests {
                return Ok(Flow::Smaller);
            }
            self.least[block.end..].fill(UNBOUNDED);
            (self.is_reached, self.records) = (false, self.records + 1);
        }
        let (end, is_plain) =
            (self.ties.len(), matches!(self.ladder.rungs[at as usize].forms, Forms::Plain(_)));
        if end == first {
            return Ok(Flow::Done);
        }
        let edge = if is_plain { UNKNOWN } else { self.ladder.edge(at, &self.least[block])? };
        let mut known = 0;
        for index in first..end {
            if index > first && !is_plain && known < self.automorphisms.found.len() {
                self.link_ties(at, first, known);
                known = self.automorphisms.found.len();
            }
            if self.ties[index].like as usize != index {
                continue;
            }
            let arrivals = self.arrivals;
            let flow = match is_plain {
                true => {
                    self.path.ways.push(Way {
                        rung: at,
                        turn: self.ties[index].turn,
                        lowering: UNKNOWN,
                    });
                    self.arrive()
                }
                false => {
                    self.follow::<RECOLORS>(at, self.ties[index]);
                    self.descend::<RECOLORS>(self.ladder.edges[edge as usize].to)?
                }
            };
            self.path.ways.pop();
            self.ties.truncate(end);
            match flow {
                Flow::BackTo(parting) if parting < depth => return Ok(flow),
                Flow::Smaller => return Ok(flow),
                _ if self.arrivals > arrivals => self.ties[index].reached = self.records,
                _ => {}
            }
        }
        let leads = |&index: &usize| {
            self.ties[self.first_like(index)].reached == self.records
                || self.ties[index].reached == self.records
        };
        // Only the rungs of the first way to the least coloring get here with a turn that leads to it.
        if let fixing @ 1.. = (first..end).filter(leads).count() as u32 {
            self.levels[depth] = Level { rung: at, edge, fixing };
        }
        Ok(Flow::Done)
    }
}
