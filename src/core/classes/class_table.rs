//! Class numbers, both ways.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use num_bigint::BigUint;

use super::key_index::{ALLOCATION, BATCH, KeyIndex};
use super::owner::{Holder, Parts, Source};
use super::per_element::PerElement;
use crate::base::error::{Error, Limit, Result};
use crate::core::run::Run;
use crate::core::sets::finite_set::{FiniteSet, Internal, rank_of_member};
use crate::core::sieve::kind::{Meaning, Partition, Sealed};

use crate::core::sieve::Sieve;

/// The number of every class, from [`SieveExt::class_table`](crate::SieveExt::class_table) or [`Run::class_table`]. Threads can share it.
/// One from [`into_class_table`](crate::SieveExt::into_class_table) owns its sieve.
///
/// Classes are numbered from 0 in the order of their representatives.
///
/// ```
/// use multisieve::{Colorings, Group, SieveExt, sets::ColoringSet};
///
/// let rings = Colorings::new(ColoringSet::new(8, 2)?.with_content([4, 4])?, Group::cyclic(8)?)?;
/// let table = rings.class_table()?;
/// assert_eq!(table.len(), 10);
/// assert_eq!(table.class_of(&"1 0 1 1 0 0 1 0".parse()?), Some(5));
/// assert_eq!(table.representative(5), Some("0 0 1 0 1 0 1 1".parse()?));
/// # Ok::<(), multisieve::Error>(())
/// ```
///
/// | Made from | It keeps | A look-up costs |
/// | --- | --- | --- |
/// | a sieve with a [`Lookup`](crate::Lookup), or a [`Run`] | about two bytes a class | one [`representative`](crate::SieveExt::representative), and two cache misses |
/// | any other sieve | four bytes an element, and eight a class | one `rank` or `unrank` |
///
/// Where `representative` would fail, a look-up gives `None`.
#[derive(Clone)]
pub struct ClassTable<'a, S> {
    holder: Holder<'a, S>,
    numbers: Numbers,
}

#[derive(Clone)]
enum Numbers {
    PerElement(PerElement),
    /// The representatives, by the sieve's own keys or else by their ranks.
    Keyed(KeyIndex),
    /// Their ranks, where those do not fit a word.
    Wide(Vec<BigUint>),
}

impl Numbers {
    fn len(&self) -> usize {
        match self {
            Self::PerElement(table) => table.classes.len(),
            Self::Keyed(index) => index.len(),
            Self::Wide(ranks) => ranks.len(),
        }
    }
}

/// The keys of a part of a run, and the first error.
type Part = Box<(KeyIndex, Result<()>)>;

fn empty() -> Part {
    Box::new((KeyIndex::default(), Ok(())))
}

#[inline(always)]
fn with(mut part: Part, key: u64) -> Part {
    if part.1.is_ok()
        && let Err(error) = part.0.push(key)
    {
        part.1 = Err(error);
    }
    part
}

fn joined(mut part: Part, (keys, outcome): (KeyIndex, Result<()>)) -> Part {
    part.1 = part.1.and(outcome).and_then(|()| part.0.append(keys));
    part
}

fn sealed((keys, outcome): (KeyIndex, Result<()>)) -> Result<KeyIndex> {
    outcome.and_then(|()| keys.finish())
}

impl<'a, S: Sieve<Kind: Partition> + Sync> Run<'a, S> {
    /// A table of the classes that this run finds, in memory that follows their number. It is built on all
    /// threads, with this run's options, and serves sets of any size. A shard's table numbers its own classes.
    ///
    /// Under one-way moves it is the table of [`SieveExt::class_table`](crate::SieveExt::class_table).
    ///
    /// # Errors
    /// Those of [every run](Self#errors).
    pub fn class_table(self) -> Result<ClassTable<'a, S::Set>> {
        let (sieve, set) = (self.sieve(), self.sieve().set());
        let by_moves = Parts { set, source: Source::Moves(sieve), keys: None };
        match sieve.lookup() {
            Some(_) => ClassTable::of_run(self, Parts::of(sieve)),
            None if S::Kind::MEANING == Meaning::OneWay => ClassTable::new(sieve),
            None if set.size().bits() > 64 => ClassTable::of_run(self, by_moves),
            None => {
                let add = |part, x| with(part, sieve.set().rank(&x).unwrap_or(u64::MAX));
                let numbers =
                    Numbers::Keyed(sealed(
                        *self.fold_reduce(empty, add, |part, later| joined(part, *later))?,
                    )?);
                Ok(ClassTable { holder: Holder::Borrowed(by_moves), numbers })
            }
        }
    }
}

impl<'a, S: FiniteSet> ClassTable<'a, S> {
    pub(crate) fn new(sieve: &'a impl Sieve<Set = S>) -> Result<Self> {
        if sieve.lookup().is_some() {
            return Self::of_run(Run::new(sieve, BigUint::ZERO), Parts::of(sieve));
        }
        if sieve.class_filter(Internal).is_some() {
            return Err(Error::unsupported(
                "this group is too large to analyze, so a table under these constraints needs `run().class_table()`",
            ));
        }
        if sieve.set().size() > u32::MAX.into() {
            let limit = Limit::new(
                u32::MAX as usize,
                "call `run().class_table()`, whose memory follows the classes",
            );
            return Err(Error::too_large(
                "the size of a set with a number for each element",
                limit,
            ));
        }
        let numbers = Numbers::PerElement(PerElement::new(sieve)?);
        Ok(Self { holder: Holder::Borrowed(Parts::of(sieve)), numbers })
    }

    pub(crate) fn owning(sieve: Arc<impl Sieve<Set = S> + Send + Sync + 'static>) -> Result<Self> {
        let numbers = ClassTable::new(&*sieve)?.numbers;
        Ok(Self { holder: Holder::owning(sieve), numbers })
    }

    fn of_run(run: Run<'a, impl Sieve<Set = S>>, parts: Parts<'a, S>) -> Result<Self> {
        let set = parts.set;
        if let Source::Lookup(lookup) = parts.source
            && run.is_whole()
        {
            ALLOCATION.check(lookup.fewest_classes(Internal) * 2u8)?;
        }
        let numbers = if let Some(keys) = parts.keys {
            let add = |part, x| with(part, keys.key(&x));
            Numbers::Keyed(sealed(
                *run.fold_where_shared(empty, add, |part, later| joined(part, *later))?,
            )?)
        } else if set.size().bits() <= 64 {
            Numbers::Keyed(sealed(
                *run.fold(empty(), |part, x| with(part, set.rank(&x).unwrap_or(u64::MAX)))?,
            )?)
        } else {
            let (mut ranks, each) = (Vec::new(), 48 + set.size().bits() as usize / 8);
            for representative in run.iter()? {
                ranks.push(rank_of_member::<_, BigUint>(set, &representative?)?);
                if ranks.len().is_power_of_two() {
                    ALLOCATION.check(2 * ranks.len() * each)?;
                }
            }
            Numbers::Wide(ranks)
        };
        Ok(Self { holder: Holder::Borrowed(parts), numbers })
    }

    /// The number of classes.
    #[must_use]
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Whether there are no classes.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of the class of `element`, or `None` if it is not in the set.
    pub fn class_of(&self, element: &S::Element) -> Option<usize> {
        let parts = self.holder.parts();
        match &self.numbers {
            Numbers::PerElement(table) => table
                .class_of_rank
                .get(parts.set.rank(element)? as usize)
                .map(|&class| class as usize),
            Numbers::Keyed(index) => {
                let mut key = [None];
                least_keys(parts, std::slice::from_ref(element), &mut key);
                index.find(&mut key);
                key[0].map(|class| class as usize)
            }
            Numbers::Wide(ranks) => {
                ranks.binary_search(&parts.set.wide_rank(&parts.least(element)?)?).ok()
            }
        }
    }

    /// [`class_of`](Self::class_of) each of `elements`. In a large table that is about twice as fast as
    /// asking one by one, since the look-ups wait for memory together.
    pub fn class_of_each(&self, elements: &[S::Element]) -> Vec<Option<usize>> {
        let mut classes = Vec::new();
        self.class_of_each_into(elements, &mut classes);
        classes
    }

    /// The same, into a list that you use again and again. It replaces what `classes` held.
    pub fn class_of_each_into(&self, elements: &[S::Element], classes: &mut Vec<Option<usize>>) {
        classes.clear();
        classes.reserve(elements.len());
        let (Numbers::Keyed(index), parts) = (&self.numbers, self.holder.parts()) else {
            return classes.extend(elements.iter().map(|element| self.class_of(element)));
        };
        let mut keys = [None; BATCH];
        for elements in elements.chunks(BATCH) {
            let keys = &mut keys[..elements.len()];
            least_keys(parts, elements, keys);
            index.find(keys);
            classes.extend(keys.iter().map(|class| class.map(|class| class as usize)));
        }
    }

    /// The least element of a class, or `None` if there is no class of that number.
    #[must_use]
    pub fn representative(&self, class: usize) -> Option<S::Element> {
        let Parts { set, keys, .. } = self.holder.parts();
        match (&self.numbers, keys) {
            (Numbers::PerElement(table), _) => {
                set.unrank(table.classes.get(class)?.least_rank.into())
            }
            (Numbers::Keyed(index), Some(keys)) => keys.element(index.key(class)?),
            (Numbers::Keyed(index), None) => set.unrank(index.key(class)?),
            (Numbers::Wide(ranks), _) => set.wide_unrank(ranks.get(class)?),
        }
    }

    /// The size of a class, or `None` if there is no class of that number, or the size does not fit.
    #[must_use]
    pub fn class_size(&self, class: usize) -> Option<u64> {
        match &self.numbers {
            Numbers::PerElement(table) => table.classes.get(class).map(|entry| entry.size.into()),
            _ => self.holder.parts().class_size(&self.representative(class)?),
        }
    }

    /// The representatives by their keys, unless those do not fit a word.
    pub(crate) fn index(&self) -> Option<&KeyIndex> {
        if let Numbers::Keyed(index) = &self.numbers { Some(index) } else { None }
    }
}

#[inline]
fn least_keys<S: FiniteSet>(
    parts: Parts<'_, S>,
    elements: &[S::Element],
    keys: &mut [Option<u64>],
) {
    match parts.keys {
        Some(own) => own.least_keys(elements, keys),
        None => keys
            .iter_mut()
            .zip(elements)
            .for_each(|(key, x)| *key = parts.least(x).and_then(|least| parts.set.rank(&least))),
    }
}

// A look-up changes nothing, so a panic in one leaves the table whole.
impl<S: RefUnwindSafe> UnwindSafe for ClassTable<'_, S> {}
impl<S: RefUnwindSafe> RefUnwindSafe for ClassTable<'_, S> {}

impl<S> fmt::Debug for ClassTable<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClassTable").field("classes", &self.numbers.len()).finish_non_exhaustive()
    }
}
