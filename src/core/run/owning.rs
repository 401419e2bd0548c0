//! An iterator that owns its sieve.
//!
//! A run borrows its sieve, so the two together refer to themselves. Safe Rust allows that in one place, an `async`
//! block. No executor is involved: each poll puts a batch of items where the iterator finds them.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use num_bigint::BigUint;

use super::Run;
use super::item::Item;
use super::survivors::Survivors;
use crate::base::error::Result;
use crate::core::driver::scans::lock;
use crate::core::sieve::{Element, Sieve};

const BATCH: usize = 256;

struct Owning<F, T> {
    /// Gone once it has ended.
    run: Option<Pin<Box<F>>>,
    handed: Arc<Mutex<VecDeque<Result<T>>>>,
    items: VecDeque<Result<T>>,
}

pub(crate) fn into_iter<S: Sieve, T: Item<Element<S>>>(
    sieve: S,
) -> Result<Survivors<impl Iterator<Item = Result<T>>>> {
    let handed = Arc::new(Mutex::new(VecDeque::new()));
    let own = handed.clone();
    let run = async move {
        let mut reader = Run::<S, T>::new(&sieve, BigUint::ZERO).reader()?;
        pause().await;
        while let Some(item) = reader.next() {
            // Those that are ready cost no more sieving.
            let ready = reader.ready().min(BATCH);
            lock(&own).extend([item].into_iter().chain(reader.by_ref().take(ready)));
            pause().await;
        }
        Ok(())
    };
    let mut owning = Owning { run: Some(Box::pin(run)), handed, items: VecDeque::new() };
    owning.resume().map(|()| Survivors(owning))
}

fn pause() -> impl Future<Output = ()> {
    let mut has_paused = false;
    poll_fn(
        move |_| {
            if std::mem::replace(&mut has_paused, true) { Poll::Ready(()) } else { Poll::Pending }
        },
    )
}

impl<F: Future<Output = Result<()>>, T> Owning<F, T> {
    /// Only the first call can fail.
    #[cold]
    fn resume(&mut self) -> Result<()> {
        let Some(mut run) = self.run.take() else { return Ok(()) };
        match run.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Pending => self.run = Some(run),
            Poll::Ready(outcome) => outcome?,
        }
        std::mem::swap(&mut self.items, &mut lock(&self.handed));
        Ok(())
    }
}

impl<F: Future<Output = Result<()>>, T> Iterator for Owning<F, T> {
    type Item = Result<T>;

    #[inline]
    fn next(&mut self) -> Option<Result<T>> {
        if self.items.is_empty()
            && let Err(error) = self.resume()
        {
            return Some(Err(error));
        }
        self.items.pop_front()
    }
}
