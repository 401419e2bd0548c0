//! Constant-time look-up of every element's class.

use std::fmt;

use crate::base::error::Result;
use crate::engines::generic::components::{Components, PURPOSE};
use crate::sets::finite_set::FiniteSet;
use crate::sieve::Sieve;

/// The class number of every element, from [`SieveExt::class_table`](crate::SieveExt::class_table).
///
/// Classes are numbered from 0 in the order of their representatives. The table takes four bytes an
/// element and eight a class, and a look-up costs one `rank` or `unrank` of the set.
///
/// ```
/// use multisieve::{SieveExt, symmetries};
///
/// let mirrored = symmetries(0..10u32).with(|x| 9 - x);
/// let table = mirrored.class_table()?;
/// assert_eq!(table.len(), 5);
/// assert_eq!(table.class_of(&7), Some(2));
/// assert_eq!(table.representative(2), Some(2));
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone)]
pub struct ClassTable<'a, S> {
    set: &'a S,
    class_of_rank: Vec<u32>,
    classes: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    least_rank: u32,
    size: u32,
}

impl<'a, S: FiniteSet> ClassTable<'a, S> {
    pub(crate) fn new(sieve: &'a impl Sieve<Set = S>) -> Result<Self> {
        let mut class_of_rank = Components::of(sieve)?.into_drops();
        let mut classes: Vec<Entry> = Vec::new();
        for rank in 0..class_of_rank.len() {
            class_of_rank[rank] = match class_of_rank[rank] {
                0 => {
                    PURPOSE.reserve(&mut classes, 1)?;
                    classes.push(Entry { least_rank: rank as u32, size: 0 });
                    classes.len() as u32 - 1
                }
                drop => class_of_rank[rank - drop as usize],
            };
            classes[class_of_rank[rank] as usize].size += 1;
        }
        Ok(Self { set: sieve.set(), class_of_rank, classes })
    }

    /// The number of classes.
    #[must_use]
    pub fn len(&self) -> usize {
        self.classes.len()
    }

    /// Whether there are no classes, which means that the set is empty.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    /// The number of the class of `element`, or `None` if it is not in the set.
    pub fn class_of(&self, element: &S::Element) -> Option<usize> {
        self.class_of_rank.get(self.set.rank(element)? as usize).map(|&class| class as usize)
    }

    /// The least element of a class, or `None` if there is no class of that number.
    #[must_use]
    pub fn representative(&self, class: usize) -> Option<S::Element> {
        self.set.unrank(self.classes.get(class)?.least_rank.into())
    }

    /// The size of a class, or `None` if there is no class of that number.
    #[must_use]
    pub fn class_size(&self, class: usize) -> Option<u64> {
        self.classes.get(class).map(|entry| entry.size.into())
    }
}

impl<S> fmt::Debug for ClassTable<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClassTable").field("classes", &self.classes.len()).finish_non_exhaustive()
    }
}
