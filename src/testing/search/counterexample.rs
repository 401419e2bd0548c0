//! Naming the element on which the user's code panicked.

use std::any::Any;
use std::cell::Cell;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::testing::failure::Failure;
use crate::testing::law::Law;

/// A piece of the user's code.
#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Generator(usize),
    Named(&'static str),
    Unrank(u64),
}

/// The call that a panic came through.
pub(crate) struct CallLog<E>(Cell<Option<(Callee, Vec<E>)>>);

/// It is dropped only by a panic, so a call that returns copies nothing.
struct Call<'a, E: Clone>(&'a CallLog<E>, Callee, &'a [&'a E]);

impl<E: Clone> Drop for Call<'_, E> {
    fn drop(&mut self) {
        self.0.0.set(Some((self.1, self.2.iter().copied().cloned().collect())));
    }
}

impl<E: Clone + Debug> CallLog<E> {
    pub(crate) fn new() -> Self {
        Self(Cell::new(None))
    }

    #[inline(always)]
    pub(crate) fn watch<T>(&self, callee: Callee, arguments: &[&E], call: impl FnOnce() -> T) -> T {
        let watched = Call(self, callee, arguments);
        let result = call();
        std::mem::forget(watched);
        result
    }

    /// Turns the first panic of `work` into its failure. Shrinking would print a panic for each trial.
    pub(crate) fn catch<T>(
        &self,
        seed: u64,
        work: &mut dyn FnMut() -> Result<T, Failure<E>>,
    ) -> Result<T, Failure<E>> {
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let mut failure = self.failure(&*panic);
            failure.0.seed = Some(seed);
            Err(failure)
        })
    }

    fn failure(&self, panic: &(dyn Any + Send)) -> Failure<E> {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        let (callee, arguments) = self.0.take().unwrap_or((Callee::Named("The check"), Vec::new()));
        let mut account = match callee {
            Callee::Generator(generator) => format!("Generator {generator} panics"),
            Callee::Named(name) => format!("{name} panics"),
            Callee::Unrank(rank) => format!("`unrank({rank})` panics"),
        };
        for (argument, word) in arguments.iter().zip(["on", "and"]) {
            account += &format!(" {word} {argument:?}");
        }
        account.extend(message.map(|message| format!(": {message}")));
        let failure = Failure::new(Law::NoPanic, &Vec::from_iter(&arguments), account);
        if let Callee::Generator(generator) = callee { failure.by(generator) } else { failure }
    }
}
