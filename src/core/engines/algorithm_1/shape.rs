//! The shape of a class: which member each move leads to.
//!
//! Nearly all the classes of a group have one shape. Under the rotation `r` and the mirror `m` of a triangle it is
//!
//! | Member | 0 | 1 | 2 | 3 | 4 | 5 |
//! | --- | --- | --- | --- | --- | --- | --- |
//! | after `r` | **1** | **3** | **5** | 0 | 2 | 4 |
//! | after `m` | **2** | **4** | 0 | 5 | 1 | 3 |
//!
//! where a bold move finds its member. If the same moves from another element agree with the table, they have reached
//! its whole class, and each can be undone. Some members may coincide, and then every one does so equally often.

use crate::core::engines::orbit::Edge;

/// One move of a replay. The elements are held in a few slots, which are used again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(super) generator: u32,
    pub(super) from: u32,
    pub(super) to: u32,
    /// The member that it reaches, and whether it is the first step to do so.
    pub(super) member: u32,
    pub(super) is_new: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Shape {
    pub(super) steps: Vec<Step>,
    pub(super) members: usize,
    pub(super) slots: usize,
}

impl Shape {
    /// `edges` has all the moves of a class, by their members and then by their generators. `None` unless each
    /// generator permutes the members. Only a shape that `trusts` a layered sieve leaves out the other moves.
    pub(super) fn new(
        edges: &[Edge],
        members: usize,
        generators: usize,
        is_layered: bool,
        trusts: bool,
    ) -> Option<Self> {
        let mut is_entered = vec![false; members * generators];
        edges
            .iter()
            .for_each(|edge| is_entered[edge.to as usize * generators + edge.generator] = true);
        (generators > 0 && !is_entered.contains(&false)).then_some(())?;
        let fewer = if is_layered { Some(layered(edges, members, generators)?) } else { None };
        let moves = fewer.as_deref().filter(|_| trusts).unwrap_or(edges);

        let mut last_use = vec![0; members];
        moves.iter().enumerate().for_each(|(at, edge)| last_use[edge.from as usize] = at);
        let (mut slot_of, mut free) = (vec![None; members], Vec::new());
        let mut shape = Self { steps: Vec::new(), members, slots: 1 };
        slot_of[0] = Some(0);
        for (at, edge) in moves.iter().enumerate() {
            let (from, member) = (slot_of[edge.from as usize]?, edge.to as usize);
            let to = free.pop().unwrap_or_else(|| {
                shape.slots += 1;
                shape.slots as u32 - 1
            });
            let is_new = slot_of[member].is_none();
            slot_of[member].get_or_insert(to);
            free.extend((!is_new || last_use[member] <= at).then_some(to));
            free.extend((last_use[edge.from as usize] == at).then_some(from));
            shape.steps.push(Step {
                generator: edge.generator as u32,
                from,
                to,
                member: edge.to,
                is_new,
            });
        }
        Some(shape)
    }
}

/// The moves of the [layered walk](super::walk), with its test of the last member, if it reaches the whole class.
fn layered(edges: &[Edge], members: usize, generators: usize) -> Option<Vec<Edge>> {
    let edge = |member: u32, generator: usize| edges[member as usize * generators + generator];
    let (mut found, mut is_found, mut moves) = (vec![0], vec![false; members], Vec::new());
    is_found[0] = true;
    for generator in 0..generators {
        for start in 0..found.len() {
            let mut next = edge(found[start], generator);
            moves.push(next);
            while !std::mem::replace(&mut is_found[next.to as usize], true) {
                found.push(next.to);
                next = edge(next.to, generator);
                moves.push(next);
            }
        }
    }
    moves.extend((0..generators - 1).map(|generator| edge(found[found.len() - 1], generator)));
    (found.len() == members).then_some(moves)
}
