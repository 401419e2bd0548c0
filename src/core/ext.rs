//! What every sieve can do.

use std::sync::Arc;

use num_bigint::BigUint;

use super::classes::class_table::ClassTable;
use super::classes::members::{Canonical, Members, class_size, representative};
use super::run::Run;
use super::run::item::Class;
use super::run::owning::into_iter;
use super::run::survivors::Survivors;
use super::sets::finite_set::{FiniteSet, Internal};
use super::sieve::kind::Partition;
use super::sieve::{Element, Sieve};
use crate::base::error::Result;

/// The methods of every [`Sieve`]. Import this trait to run one.
///
/// ```
/// use multisieve::{SieveExt, symmetries};
///
/// let necklaces = symmetries(0..=u8::MAX).with(|x| x.rotate_left(1));
/// assert_eq!(necklaces.count()?, 36);
/// assert_eq!(necklaces.members(&0b0100_0100)?, [17, 34, 68, 136]);
/// assert_eq!(necklaces.canonical(&68)?.representative, 17);
/// assert!(necklaces.same_class(&3, &129)?);
/// # Ok::<(), multisieve::Error>(())
/// ```
///
/// # The cost of asking about one class
/// [`Colorings`](crate::Colorings), [`Torus`](crate::Torus) and any sieve with a [`Lookup`](crate::Lookup)
/// find a representative or a class size directly. Otherwise, under symmetries, the question searches that
/// class alone, in a set of any size: every move from every member, and 16 to 32 bytes a member. Under
/// one-way moves it has to sort the whole set, so for many questions build a [`class_table`](Self::class_table).
///
/// # Errors
/// Such a question fails with [`NotInSet`](crate::Error::NotInSet),
/// [`MemoryLimit`](crate::Error::MemoryLimit), or the proof of a wrong sieve that
/// [a run](Run#errors) would give.
pub trait SieveExt: Sieve + Sized {
    /// A run whose engine, threads, shard, start and observers can be set.
    fn run(&self) -> Run<'_, Self> {
        Run::new(self, BigUint::ZERO)
    }

    /// The number of representatives, by sieving.
    ///
    /// # Errors
    /// Those of [every run](Run#errors).
    fn count(&self) -> Result<u64> {
        self.run().count()
    }

    /// The least element of every class, ascending and lazily.
    ///
    /// # Errors
    /// Those of [`Run::iter`].
    fn representatives(&self) -> Result<Survivors<impl Iterator<Item = Result<Element<Self>>>>> {
        self.run().iter()
    }

    /// Every class with its size, ascending and lazily.
    ///
    /// # Errors
    /// Those of [`Run::iter`].
    fn classes(&self) -> Result<Survivors<impl Iterator<Item = Result<Class<Element<Self>>>>>>
    where
        Self::Kind: Partition,
    {
        self.run().with_sizes().iter()
    }

    /// The least element of the class of `element`, which is the one that a run yields.
    ///
    /// # Errors
    /// Those of [every question about a class](Self#errors).
    #[inline]
    fn representative(&self, element: &Element<Self>) -> Result<Element<Self>>
    where
        Self::Kind: Partition,
    {
        representative(self, element)
    }

    /// The size of the class of `element`.
    ///
    /// # Errors
    /// Those of [every question about a class](Self#errors).
    fn class_size(&self, element: &Element<Self>) -> Result<u64>
    where
        Self::Kind: Partition,
    {
        class_size(self, element)
    }

    /// The class of `element`, ascending.
    ///
    /// # Errors
    /// Those of [every question about a class](Self#errors).
    fn members(&self, element: &Element<Self>) -> Result<Vec<Element<Self>>>
    where
        Self::Kind: Partition,
    {
        Members::of(self, element)?.into_sorted(self.set())
    }

    /// The representative of `element`, with a shortest list of moves that reaches it. That always takes a
    /// search of the whole class, and a further 24 bytes for every move within it. If you do not need
    /// the moves, call [`representative`](Self::representative), which can be thousands of times as fast.
    ///
    /// # Errors
    /// Those of [every question about a class](Self#errors).
    fn canonical(&self, element: &Element<Self>) -> Result<Canonical<Element<Self>>>
    where
        Self::Kind: Partition,
    {
        Members::of(self, element)?.canonical(self)
    }

    /// Whether `a` and `b` are alike.
    ///
    /// # Errors
    /// Those of [every question about a class](Self#errors).
    fn same_class(&self, a: &Element<Self>, b: &Element<Self>) -> Result<bool>
    where
        Self::Kind: Partition,
    {
        let Some(lookup) = self.lookup() else {
            return Members::of(self, a)?.contains(self.set(), b);
        };
        let rank = |element| lookup.least_member(element).map(|least| self.set().wide_rank(&least));
        lookup.are_alike(a, b, Internal).unwrap_or_else(|| Ok(rank(a)? == rank(b)?))
    }

    /// A table from elements to class numbers and back.
    ///
    /// With a [`Lookup`](crate::Lookup), as `Colorings` and `Torus` have, it is built by a run, and takes
    /// about two bytes a class. Otherwise it makes every move from every element once, and takes four
    /// bytes an element; [`Run::class_table`] gives such a sieve the small table.
    ///
    /// # Errors
    /// Those of [every run](Run#errors), and without a look-up [`TooLarge`](crate::Error::TooLarge) from
    /// 2^32 elements.
    fn class_table(&self) -> Result<ClassTable<'_, Self::Set>>
    where
        Self::Kind: Partition,
    {
        ClassTable::new(self)
    }

    /// [`representatives`](Self::representatives), in an iterator that owns the sieve. It is `Send` if the sieve
    /// is `Send` and `Sync`.
    ///
    /// # Errors
    /// Those of [`Run::iter`].
    fn into_representatives(
        self,
    ) -> Result<Survivors<impl Iterator<Item = Result<Element<Self>>>>> {
        into_iter(self)
    }

    /// [`classes`](Self::classes), in an iterator that owns the sieve.
    ///
    /// # Errors
    /// Those of [`Run::iter`].
    fn into_classes(self) -> Result<Survivors<impl Iterator<Item = Result<Class<Element<Self>>>>>>
    where
        Self::Kind: Partition,
    {
        into_iter(self)
    }

    /// A [`class_table`](Self::class_table) that owns the sieve.
    ///
    /// # Errors
    /// The same.
    fn into_class_table(self) -> Result<ClassTable<'static, Self::Set>>
    where
        Self: Send + Sync + 'static,
        Self::Kind: Partition,
    {
        ClassTable::owning(Arc::new(self))
    }
}

impl<S: Sieve> SieveExt for S {}
