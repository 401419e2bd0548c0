//! Where a search looks.

use super::rank::Rank;
use crate::base::mix::Random;

/// Tells whether some ranks still break a law, or gives `None` when it is time to stop shrinking.
pub(crate) type Trial<'a> = dyn FnMut(&[Rank]) -> Option<bool> + 'a;

/// A set, or the values of a strategy, as far as a search can see them: by ranks alone.
pub(crate) trait Space {
    /// The size, if this is a set.
    fn size(&self) -> Option<&Rank>;

    /// How many ranks from 0 have elements, as far as a word can tell.
    fn span(&self) -> u64;

    /// How many of the first ranks are in the order of their simplicity.
    fn simplest(&self) -> u64 {
        self.span()
    }

    /// One rank for all the elements that cannot be told from this one.
    fn identity(&self, rank: &Rank) -> Rank {
        rank.clone()
    }

    /// How long the element prints, where its rank does not tell how simple it is.
    fn length(&self, _: &Rank) -> usize {
        0
    }

    /// Elements that resemble each other in some way. There are none past the last family.
    fn family(&self, _number: usize) -> Vec<Rank> {
        Vec::new()
    }

    /// The place `index` in an endless list of elements on which faults are likely.
    fn probe(&self, index: usize) -> Rank;

    /// An element drawn without bias.
    fn uniform(&self, random: &mut Random) -> Rank;

    /// Elements that differ from this one in one small way.
    fn steps(&self, rank: &Rank, random: &mut Random) -> Vec<Rank>;

    /// Other elements that a relation may well put with this one.
    fn look_alikes(&self, rank: &Rank, random: &mut Random) -> Vec<Rank>;

    /// Elements at round distances from the least, where a congruence would come round.
    fn round_ranks(&self) -> Vec<Rank> {
        Vec::new()
    }

    /// Notes that two elements were related, so that `look_alikes` can try the same step elsewhere.
    fn learn(&self, _: &Rank, _: &Rank) {}

    /// Makes `ranks`, which break a law, as simple as it can.
    fn shrink(&self, ranks: Vec<Rank>, fails: &mut Trial<'_>);
}
