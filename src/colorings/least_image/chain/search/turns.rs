//! The work on one rung: finding the turns that tie, and following one.

use std::cmp::Ordering;

use super::{Search, Tie, UNBOUNDED, Way};
use crate::colorings::least_image::chain::forms::Forms;

impl Search {
    /// Lists the turns whose block is the least, and tells whether that is smaller than before.
    pub(super) fn find_ties<const RECOLORS: bool>(&mut self, at: u32) -> bool {
        let (layout, rung, first) =
            (self.ladder.layout, &self.ladder.rungs[at as usize], self.ties.len());
        let colors = &self.candidates[self.path.ways.len() * layout.sites..][..layout.sites];
        let (least, block, ties) =
            (&mut self.least[rung.block.clone()], rung.block.clone(), &mut self.ties);
        let mut is_smaller = false;
        let mut note = |turn: usize, code: usize, order: Ordering| {
            if order.is_lt() {
                ties.truncate(first);
                is_smaller = true;
            }
            ties.push(Tie {
                turn: turn as u32,
                code: code as u32,
                like: ties.len() as u32,
                reached: 0,
            });
        };
        let turns = rung.turns.chunks_exact(layout.width).enumerate();
        self.work += 32 + rung.turn_count * block.len().min(64);
        match &rung.forms {
            Forms::Tabulated(table) => {
                let bound = if least[0] == UNBOUNDED { usize::MAX } else { table.code(least) };
                let mut best = bound;
                for (turn, step) in turns {
                    let (mut code, mut greatest) = (0, 0);
                    for (site, &source) in block.clone().zip(&step[block.clone()]) {
                        let color = usize::from(layout.recolor::<RECOLORS>(
                            step,
                            site,
                            colors[usize::from(source)],
                        ));
                        (code, greatest) = (code * layout.radix + color, greatest.max(color));
                    }
                    if !(RECOLORS && greatest == layout.radix)
                        && usize::from(table.least[code]) <= best
                    {
                        note(turn, code, usize::from(table.least[code]).cmp(&best));
                        best = table.least[code].into();
                    }
                }
                if best < bound {
                    table.spell(best, least);
                }
            }
            Forms::Sorted(sorted) => {
                self.work += 8 * rung.turn_count * block.len();
                for (turn, step) in turns {
                    self.block.clear();
                    self.block.extend(
                        block.clone().map(|site| layout.read::<RECOLORS>(step, site, colors)),
                    );
                    sorted.sort(&mut self.block, &mut self.scratch);
                    if let order @ (Ordering::Less | Ordering::Equal) = self.block[..].cmp(least) {
                        note(turn, 0, order);
                        least.copy_from_slice(&self.block);
                    }
                }
            }
            Forms::Plain(_) => {
                for (turn, step) in turns {
                    let image =
                        block.clone().map(|site| layout.read::<RECOLORS>(step, site, colors));
                    if let order @ (Ordering::Less | Ordering::Equal) =
                        image.clone().cmp(least.iter().copied())
                    {
                        note(turn, 0, order);
                        least
                            .iter_mut()
                            .zip(image)
                            .take(if order.is_lt() { usize::MAX } else { 0 })
                            .for_each(|(least, color)| *least = color);
                    }
                }
            }
        }
        is_smaller
    }

    /// Extends the path by a tie, and makes the candidate there.
    pub(super) fn follow<const RECOLORS: bool>(&mut self, at: u32, tie: Tie) {
        let (layout, depth, rung) =
            (self.ladder.layout, self.path.ways.len(), &mut self.ladder.rungs[at as usize]);
        self.candidates.resize(self.candidates.len().max((depth + 2) * layout.sites), 0);
        let (colors, image) = self.candidates[depth * layout.sites..].split_at_mut(layout.sites);
        let (lowering, steps) = match rung.forms {
            Forms::Tabulated(_) => {
                (rung.lowering(layout, tie.code as usize, &mut self.ladder.bytes), &rung.lowerings)
            }
            _ => {
                let turn = layout.step(&rung.turns, tie.turn as usize);
                let block = Vec::from_iter(
                    rung.block.clone().map(|site| layout.read::<RECOLORS>(turn, site, colors)),
                );
                self.path.sortings.resize(depth * layout.width, 0);
                layout.push(&mut self.path.sortings, &rung.forms.lowering(&rung.keeper, &block));
                self.work += block.len() * layout.sites;
                (depth as u32, &self.path.sortings)
            }
        };
        let (turn, lower) =
            (layout.step(&rung.turns, tie.turn as usize), layout.step(steps, lowering as usize));
        let later = rung.block.end..layout.sites;
        for ((site, color), &source) in
            later.clone().zip(&mut image[later.clone()]).zip(&lower[later.clone()])
        {
            *color = layout.recolor::<RECOLORS>(
                lower,
                site,
                layout.read::<RECOLORS>(turn, source.into(), colors),
            );
        }
        self.work += later.len();
        self.path.ways.push(Way { rung: at, turn: tie.turn, lowering });
    }
}
