//! A list of closures of different types, held as nested structs so that every call is inlined.

/// The generators of a [`ClosureSieve`](crate::ClosureSieve) over elements of type `E`.
///
/// It appears in the types that the builder methods return. This trait is sealed.
pub trait Generators<E>: sealed::List<E> {}

impl<E, G: sealed::List<E>> Generators<E> for G {}

pub(crate) use sealed::List;

mod sealed {
    pub trait List<E> {
        fn length(&self) -> usize;
        fn apply(&self, generator: usize, seed: &E, current: &E) -> Option<E>;
        fn change(&self, generator: usize, current: &mut E) -> bool;
    }
}

impl<E> List<E> for () {
    #[inline(always)]
    fn length(&self) -> usize {
        0
    }

    #[inline(always)]
    fn apply(&self, _: usize, _: &E, _: &E) -> Option<E> {
        None
    }

    #[inline(always)]
    fn change(&self, _: usize, _: &mut E) -> bool {
        false
    }
}

/// The generators of `earlier`, and then one for each of the `parameters`.
pub(crate) struct Then<G, P, F> {
    pub(crate) earlier: G,
    pub(crate) parameters: P,
    pub(crate) next: F,
}

/// An array, whose length the compiler knows, or a `Vec`.
pub(crate) trait Parameters {
    type Item;

    fn items(&self) -> &[Self::Item];
}

impl Parameters for [(); 1] {
    type Item = ();

    #[inline(always)]
    fn items(&self) -> &[()] {
        self
    }
}

impl<T> Parameters for Vec<T> {
    type Item = T;

    #[inline(always)]
    fn items(&self) -> &[T] {
        self
    }
}

impl<E, G: List<E>, P: Parameters, F: Fn(&E, &E, &P::Item) -> Option<E>> List<E> for Then<G, P, F> {
    #[inline(always)]
    fn length(&self) -> usize {
        self.earlier.length() + self.parameters.items().len()
    }

    #[inline(always)]
    fn apply(&self, generator: usize, seed: &E, current: &E) -> Option<E> {
        match generator.checked_sub(self.earlier.length()) {
            Some(own) => (self.next)(seed, current, self.parameters.items().get(own)?),
            None => self.earlier.apply(generator, seed, current),
        }
    }

    #[inline(always)]
    fn change(&self, generator: usize, current: &mut E) -> bool {
        match generator < self.earlier.length() {
            true => self.earlier.change(generator, current),
            false => {
                self.apply(generator, current, current).map(|image| *current = image).is_some()
            }
        }
    }
}

/// The generators of `earlier`, and then one that works in place.
pub(crate) struct InPlace<G, F> {
    pub(crate) earlier: G,
    pub(crate) change: F,
}

impl<E: Clone, G: List<E>, F: Fn(&mut E)> List<E> for InPlace<G, F> {
    #[inline(always)]
    fn length(&self) -> usize {
        self.earlier.length() + 1
    }

    #[inline(always)]
    fn apply(&self, generator: usize, seed: &E, current: &E) -> Option<E> {
        if generator < self.earlier.length() {
            return self.earlier.apply(generator, seed, current);
        }
        let mut image = current.clone();
        self.change(generator, &mut image).then_some(image)
    }

    #[inline(always)]
    fn change(&self, generator: usize, current: &mut E) -> bool {
        match generator.checked_sub(self.earlier.length()) {
            Some(0) => (self.change)(current),
            Some(_) => return false,
            None => return self.earlier.change(generator, current),
        }
        true
    }
}

/// The generators of a [`boxed`](crate::ClosureSieve::boxed) sieve, whose type does not depend on them.
pub struct BoxedMoves<'a, E> {
    pub(crate) first: Box<dyn List<E> + Send + Sync + 'a>,
    pub(crate) first_length: usize,
    pub(crate) later: Vec<BoxedMove<'a, E>>,
}

type BoxedMove<'a, E> = Box<dyn Fn(&E) -> E + Send + Sync + 'a>;

impl<E> List<E> for BoxedMoves<'_, E> {
    fn length(&self) -> usize {
        self.first_length + self.later.len()
    }

    fn apply(&self, generator: usize, seed: &E, current: &E) -> Option<E> {
        match generator.checked_sub(self.first_length) {
            Some(own) => Some(self.later.get(own)?(current)),
            None => self.first.apply(generator, seed, current),
        }
    }

    fn change(&self, generator: usize, current: &mut E) -> bool {
        match generator.checked_sub(self.first_length) {
            Some(own) => self.later.get(own).map(|next| *current = next(current)).is_some(),
            None => self.first.change(generator, current),
        }
    }
}

impl<E> std::fmt::Debug for BoxedMoves<'_, E> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("BoxedMoves").field("count", &self.length()).finish_non_exhaustive()
    }
}
