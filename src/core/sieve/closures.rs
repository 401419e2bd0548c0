//! Sieves from closures, with no `impl` block.

use std::fmt;
use std::marker::PhantomData;

use super::Sieve;
use super::generators::{BoxedMoves, Generators, InPlace, Parameters, Then};
use super::kind::{CrossingOut, Kind, OneWay, Symmetries};
use crate::core::sets::finite_set::FiniteSet;

/// A sieve on `set` whose moves [can be undone](Symmetries).
///
/// ```
/// use multisieve::{SieveExt, symmetries};
///
/// let bracelets = symmetries(0..=u8::MAX).with(|x| x.rotate_left(1)).with(|x| x.reverse_bits());
/// assert_eq!(bracelets.count()?, 30);
/// # Ok::<(), multisieve::Error>(())
/// ```
pub fn symmetries<S: FiniteSet>(set: S) -> ClosureSieve<S, Symmetries, ()> {
    ClosureSieve::new(set)
}

/// A sieve on `set` whose [moves](OneWay) join their two ends into one class.
///
/// ```
/// use multisieve::{SieveExt, one_way};
///
/// let same_final_digit_sum = one_way(1..100u32).with(|n| n / 10 + n % 10);
/// assert_eq!(same_final_digit_sum.count()?, 9);
/// # Ok::<(), multisieve::Error>(())
/// ```
pub fn one_way<S: FiniteSet>(set: S) -> ClosureSieve<S, OneWay, ()> {
    ClosureSieve::new(set)
}

/// A sieve on `set` in which each survivor [crosses out](CrossingOut) all that it reaches.
///
/// ```
/// use multisieve::{SieveExt, crossing_out};
///
/// let primes = crossing_out(2..20u32).with_seeded(|prime, multiple| Some(multiple + prime));
/// assert_eq!(primes.run().to_vec()?, [2, 3, 5, 7, 11, 13, 17, 19]);
/// # Ok::<(), multisieve::Error>(())
/// ```
pub fn crossing_out<S: FiniteSet>(set: S) -> ClosureSieve<S, CrossingOut, ()> {
    ClosureSieve::new(set)
}

/// A [`Sieve`] whose generators are closures, numbered from 0 as they are added.
///
/// Start one with [`symmetries`], [`one_way`] or [`crossing_out`]. The closures are part of the
/// type, so they cost no more than a hand-written loop. A function returns one as
/// `impl Sieve<Set = YourSet, Kind = Symmetries>`.
#[must_use]
pub struct ClosureSieve<S, K, G> {
    set: S,
    generators: G,
    layered: bool,
    kind: PhantomData<K>,
}

impl<S, K> ClosureSieve<S, K, ()> {
    fn new(set: S) -> Self {
        Self { set, generators: (), layered: false, kind: PhantomData }
    }
}

impl<S: FiniteSet, K: Kind, G: Generators<S::Element>> ClosureSieve<S, K, G> {
    /// Adds a move.
    pub fn with(
        self,
        next: impl Fn(&S::Element) -> S::Element,
    ) -> ClosureSieve<S, K, impl Generators<S::Element>> {
        self.then([()], move |_, current, ()| Some(next(current)))
    }

    /// Adds a move that changes an element in place. For elements that allocate, that saves a `clone`.
    ///
    /// ```
    /// use multisieve::{MultiIndex, SieveExt, symmetries};
    ///
    /// let necklaces = symmetries(MultiIndex::new(vec![0..=2; 6])?).with_in_place(|x| x.rotate_left(1));
    /// assert_eq!(necklaces.count()?, 130);
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    pub fn with_in_place(
        self,
        change: impl Fn(&mut S::Element),
    ) -> ClosureSieve<S, K, impl Generators<S::Element>> {
        let generators = InPlace { earlier: self.generators, change };
        ClosureSieve { set: self.set, generators, layered: self.layered, kind: PhantomData }
    }

    /// Adds a move that gives `None` where it does not apply.
    pub fn with_partial(
        self,
        next: impl Fn(&S::Element) -> Option<S::Element>,
    ) -> ClosureSieve<S, K, impl Generators<S::Element>> {
        self.then([()], move |_, current, ()| next(current))
    }

    /// Adds one move for each of the `parameters`.
    ///
    /// ```
    /// use multisieve::{SieveExt, symmetries};
    ///
    /// let flip_two_neighbors = symmetries(0..256u32).with_each(0..7, |x, place| x ^ 3 << place);
    /// assert_eq!(flip_two_neighbors.count()?, 2);
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    pub fn with_each<P>(
        self,
        parameters: impl IntoIterator<Item = P>,
        next: impl Fn(&S::Element, &P) -> S::Element,
    ) -> ClosureSieve<S, K, impl Generators<S::Element>> {
        self.with_each_partial(parameters, move |current, parameter| Some(next(current, parameter)))
    }

    /// Adds one move for each of the `parameters`, giving `None` where it does not apply.
    pub fn with_each_partial<P>(
        self,
        parameters: impl IntoIterator<Item = P>,
        next: impl Fn(&S::Element, &P) -> Option<S::Element>,
    ) -> ClosureSieve<S, K, impl Generators<S::Element>> {
        self.then(Vec::from_iter(parameters), move |_, current, parameter| next(current, parameter))
    }

    /// The same sieve, with a type that does not depend on its moves. So you can
    /// [`add_move`](ClosureSieve::add_move) in an `if` or a loop. Each move then costs a call by pointer.
    ///
    /// ```
    /// use multisieve::{SieveExt, symmetries};
    ///
    /// # let can_be_turned_over = true;
    /// let mut rings = symmetries(0..=u8::MAX).with(|x| x.rotate_left(1)).boxed();
    /// if can_be_turned_over {
    ///     rings.add_move(|x| x.reverse_bits());
    /// }
    /// assert_eq!(rings.count()?, 30);
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    pub fn boxed<'a>(self) -> ClosureSieve<S, K, BoxedMoves<'a, S::Element>>
    where
        G: Send + Sync + 'a,
    {
        let generators = BoxedMoves {
            first_length: self.generators.length(),
            first: Box::new(self.generators),
            later: Vec::new(),
        };
        ClosureSieve { set: self.set, generators, layered: self.layered, kind: PhantomData }
    }

    /// Declares that one pass per generator is enough: see [`Sieve::is_layered`].
    pub fn layered(self) -> Self {
        Self { layered: true, ..self }
    }

    fn then<P: Parameters, F: Fn(&S::Element, &S::Element, &P::Item) -> Option<S::Element>>(
        self,
        parameters: P,
        next: F,
    ) -> ClosureSieve<S, K, Then<G, P, F>> {
        let generators = Then { earlier: self.generators, parameters, next };
        ClosureSieve { set: self.set, generators, layered: self.layered, kind: PhantomData }
    }
}

impl<'a, S: FiniteSet, K> ClosureSieve<S, K, BoxedMoves<'a, S::Element>> {
    /// Adds a move to a [`boxed`](Self::boxed) sieve.
    pub fn add_move(&mut self, next: impl Fn(&S::Element) -> S::Element + Send + Sync + 'a) {
        self.generators.later.push(Box::new(next));
    }
}

impl<S: FiniteSet, G: Generators<S::Element>> ClosureSieve<S, CrossingOut, G> {
    /// Adds a move that sees the survivor from which the walk began, and then the current element.
    pub fn with_seeded(
        self,
        next: impl Fn(&S::Element, &S::Element) -> Option<S::Element>,
    ) -> ClosureSieve<S, CrossingOut, impl Generators<S::Element>> {
        self.then([()], move |seed, current, ()| next(seed, current))
    }
}

impl<S: FiniteSet, K: Kind, G: Generators<S::Element>> Sieve for ClosureSieve<S, K, G> {
    type Set = S;
    type Kind = K;

    #[inline(always)]
    fn set(&self) -> &S {
        &self.set
    }

    #[inline(always)]
    fn generator_count(&self) -> usize {
        self.generators.length()
    }

    #[inline(always)]
    fn next(
        &self,
        generator: usize,
        seed: &S::Element,
        current: &S::Element,
    ) -> Option<S::Element> {
        self.generators.apply(generator, seed, current)
    }

    #[inline(always)]
    fn next_in_place(&self, generator: usize, current: &mut S::Element) -> bool {
        self.generators.change(generator, current)
    }

    fn is_layered(&self) -> bool {
        self.layered
    }
}

impl<S: fmt::Debug, K, G> fmt::Debug for ClosureSieve<S, K, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClosureSieve").field("set", &self.set).finish_non_exhaustive()
    }
}
