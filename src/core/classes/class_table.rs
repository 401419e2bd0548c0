//! Class numbers, both ways.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};

use num_bigint::BigUint;

use super::key_index::{ALLOCATION, BATCH, KeyIndex};
use super::members::{class_size, representative};
use super::per_element::PerElement;
use crate::base::error::{Error, Limit, Result};
use crate::core::run::Run;
use crate::core::sets::finite_set::{FiniteSet, Internal, rank_of_member};
use crate::core::sieve::kind::{Meaning, Partition, Sealed};
use crate::core::sieve::lookup::{Keys, Lookup};
use crate::core::sieve::{Element, Sieve};

/// The number of every class, from [`SieveExt::class_table`](crate::SieveExt::class_table) or [`Run::class_table`]. Threads can share it.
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
/// | a sieve with a [`Lookup`], or a [`Run`] | about two bytes a class | one [`representative`](crate::SieveExt::representative), and two cache misses |
/// | any other sieve | four bytes an element, and eight a class | one `rank` or `unrank` |
///
/// Where `representative` would fail, a look-up gives `None`.
#[derive(Clone)]
pub struct ClassTable<'a, S> {
    set: &'a S,
    numbers: Numbers<'a, S>,
}

#[derive(Clone)]
enum Numbers<'a, S> {
    PerElement(PerElement),
    /// The representatives, by the sieve's own keys or else by their ranks.
    Keyed(Source<'a, S>, Option<&'a dyn Keys<S>>, KeyIndex),
    /// Their ranks, where those do not fit a word.
    Wide(Source<'a, S>, Vec<BigUint>),
}

impl<S> Numbers<'_, S> {
    fn len(&self) -> usize {
        match self {
            Self::PerElement(table) => table.classes.len(),
            Self::Keyed(.., pages) => pages.len(),
            Self::Wide(_, ranks) => ranks.len(),
        }
    }
}

/// Whom a table asks for representatives and sizes.
#[derive(Clone)]
enum Source<'a, S> {
    Lookup(&'a dyn Lookup<S>),
    Moves(&'a dyn Shared<S>),
}

/// A sieve that threads can share, with its type erased.
trait Shared<S: FiniteSet>: Sync {
    fn least(&self, element: &S::Element) -> Result<S::Element>;
    fn size(&self, element: &S::Element) -> Result<u64>;
}

impl<T: Sieve<Kind: Partition> + Sync> Shared<T::Set> for T {
    fn least(&self, element: &Element<T>) -> Result<Element<T>> {
        representative(self, element)
    }

    fn size(&self, element: &Element<T>) -> Result<u64> {
        class_size(self, element)
    }
}

impl<S: FiniteSet> Source<'_, S> {
    fn least(&self, element: &S::Element) -> Option<S::Element> {
        match self {
            Self::Lookup(lookup) => lookup.least_member(element).ok(),
            Self::Moves(sieve) => sieve.least(element).ok(),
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

fn joined(mut part: Part, (pages, outcome): (KeyIndex, Result<()>)) -> Part {
    part.1 = part.1.and(outcome).and_then(|()| part.0.append(pages));
    part
}

fn sealed((mut pages, outcome): (KeyIndex, Result<()>)) -> Result<KeyIndex> {
    outcome.and_then(|()| pages.seal()).map(|()| pages)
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
        match sieve.lookup() {
            Some(lookup) => ClassTable::of_run(self, Source::Lookup(lookup)),
            None if S::Kind::MEANING == Meaning::OneWay => ClassTable::new(sieve),
            None if set.size().bits() > 64 => ClassTable::of_run(self, Source::Moves(sieve)),
            None => {
                let part = self.fold_reduce(
                    empty,
                    |part, x| with(part, sieve.set().rank(&x).unwrap_or(u64::MAX)),
                    |part, later| joined(part, *later),
                )?;
                Ok(ClassTable {
                    set,
                    numbers: Numbers::Keyed(Source::Moves(sieve), None, sealed(*part)?),
                })
            }
        }
    }
}

impl<'a, S: FiniteSet> ClassTable<'a, S> {
    pub(crate) fn new(sieve: &'a impl Sieve<Set = S>) -> Result<Self> {
        match sieve.lookup() {
            Some(lookup) => Self::of_run(Run::new(sieve, BigUint::ZERO), Source::Lookup(lookup)),
            None if sieve.class_filter(Internal).is_some() => Err(Error::unsupported(
                "this group is too large to analyze, so a table under these constraints needs `run().class_table()`",
            )),
            None if sieve.set().size() > u32::MAX.into() => {
                let what = "the size of a set with a number for each element";
                Err(Error::too_large(
                    what,
                    Limit::new(
                        u32::MAX as usize,
                        "call `run().class_table()`, whose memory follows the classes",
                    ),
                ))
            }
            None => {
                Ok(Self { set: sieve.set(), numbers: Numbers::PerElement(PerElement::new(sieve)?) })
            }
        }
    }

    fn of_run(run: Run<'a, impl Sieve<Set = S>>, source: Source<'a, S>) -> Result<Self> {
        let set = run.sieve().set();
        let keys = if let Source::Lookup(lookup) = source { lookup.keys(Internal) } else { None };
        if let Source::Lookup(lookup) = source
            && run.is_whole()
        {
            ALLOCATION.check(lookup.fewest_classes(Internal) * 2u8)?;
        }
        let numbers = match keys {
            Some(keys) => Numbers::Keyed(
                source,
                Some(keys),
                sealed(*run.fold_where_shared(
                    empty,
                    |part, x| with(part, keys.key(&x)),
                    |part, later| joined(part, *later),
                )?)?,
            ),
            None if set.size().bits() <= 64 => Numbers::Keyed(
                source,
                None,
                sealed(
                    *run.fold(empty(), |part, x| with(part, set.rank(&x).unwrap_or(u64::MAX)))?,
                )?,
            ),
            None => {
                let mut ranks = Vec::new();
                for representative in run.iter()? {
                    ranks.push(rank_of_member::<_, BigUint>(set, &representative?)?);
                    if ranks.len().is_power_of_two() {
                        ALLOCATION
                            .check(2 * ranks.len() * (48 + set.size().bits() as usize / 8))?;
                    }
                }
                Numbers::Wide(source, ranks)
            }
        };
        Ok(Self { set, numbers })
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
        match &self.numbers {
            Numbers::PerElement(table) => table
                .class_of_rank
                .get(self.set.rank(element)? as usize)
                .map(|&class| class as usize),
            Numbers::Keyed(.., pages) => {
                let mut key = [self.least_key(element)];
                pages.find::<1>(&mut key);
                key[0].map(|class| class as usize)
            }
            Numbers::Wide(source, ranks) => {
                ranks.binary_search(&self.set.wide_rank(&source.least(element)?)?).ok()
            }
        }
    }

    /// [`class_of`](Self::class_of) each of `elements`. In a large table that is about twice as fast as
    /// asking one by one, since the look-ups wait for memory together.
    pub fn class_of_each(&self, elements: &[S::Element]) -> Vec<Option<usize>> {
        let Numbers::Keyed(.., pages) = &self.numbers else {
            return elements.iter().map(|element| self.class_of(element)).collect();
        };
        let mut keys = Vec::from_iter(elements.iter().map(|element| self.least_key(element)));
        keys.chunks_mut(BATCH).for_each(|keys| pages.find::<BATCH>(keys));
        keys.into_iter().map(|class| class.map(|class| class as usize)).collect()
    }

    /// The least element of a class, or `None` if there is no class of that number.
    #[must_use]
    pub fn representative(&self, class: usize) -> Option<S::Element> {
        match &self.numbers {
            Numbers::PerElement(table) => {
                self.set.unrank(table.classes.get(class)?.least_rank.into())
            }
            Numbers::Keyed(_, Some(keys), pages) => keys.element(pages.key(class)?),
            Numbers::Keyed(_, None, pages) => self.set.unrank(pages.key(class)?),
            Numbers::Wide(_, ranks) => self.set.wide_unrank(ranks.get(class)?),
        }
    }

    /// The size of a class, or `None` if there is no class of that number, or the size does not fit.
    #[must_use]
    pub fn class_size(&self, class: usize) -> Option<u64> {
        match &self.numbers {
            Numbers::PerElement(table) => table.classes.get(class).map(|entry| entry.size.into()),
            Numbers::Keyed(source, ..) | Numbers::Wide(source, _) => {
                match (source, self.representative(class)?) {
                    (Source::Lookup(lookup), least) => lookup.member_count(&least).ok(),
                    (Source::Moves(sieve), least) => sieve.size(&least).ok(),
                }
            }
        }
    }

    /// Replaces the sieve's own keys of up to `N` representatives by their numbers, if it has such keys.
    #[inline]
    pub(crate) fn number_keys<const N: usize>(&self, keys: &mut [Option<u64>]) -> bool {
        let Numbers::Keyed(_, Some(_), pages) = &self.numbers else { return false };
        keys.chunks_mut(N).for_each(|keys| pages.find::<N>(keys));
        true
    }

    #[inline]
    fn least_key(&self, element: &S::Element) -> Option<u64> {
        match &self.numbers {
            Numbers::Keyed(_, Some(keys), _) => keys.least_key(element),
            Numbers::Keyed(source, ..) => self.set.rank(&source.least(element)?),
            _ => None,
        }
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
