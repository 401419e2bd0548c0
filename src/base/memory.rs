//! The memory limit, which every large allocation asks first.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigUint;

use super::error::{Error, Result};
use super::machine::available_memory;
use super::rank_arithmetic::RankArithmetic;

/// The limit where the system does not say what is free.
const FALLBACK_LIMIT: u64 = 4 << 30;

/// Asking the system takes longer than a small problem does, so less than this is not asked for.
const TRIFLE: u64 = 1 << 20;

/// The bytes of all [`Claim`]s.
static CLAIMED: AtomicU64 = AtomicU64::new(0);

thread_local! {
    static LIMIT: Cell<Limit> = const { Cell::new(Limit::DEFAULT) };
}

/// Runs `work` with a limit of `bytes` on each table that this crate allocates.
///
/// The [default](crate::manual::limits) follows the memory that is free. The limit holds on the calling thread. A run or an iterator
/// that starts within `work` keeps it, and divides it among its threads.
///
/// ```
/// use multisieve::{Engine, Error, SieveExt, Torus, with_memory_limit};
///
/// let torus = Torus::new(5, 5)?;
/// let count = with_memory_limit(1 << 20, || torus.run().engine(Engine::Bitmap).count());
/// assert!(matches!(count, Err(Error::MemoryLimit { .. })));
/// # Ok::<(), Error>(())
/// ```
pub fn with_memory_limit<T>(bytes: u64, work: impl FnOnce() -> T) -> T {
    Limit { bytes: Some(bytes), sharers: 1 }.apply(work)
}

/// A limit as a value, so that it can follow a run to other threads and later times.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    bytes: Option<u64>,
    sharers: u64,
}

impl Limit {
    pub(crate) const DEFAULT: Self = Self { bytes: None, sharers: 1 };

    pub(crate) fn current() -> Self {
        LIMIT.get()
    }

    pub(crate) fn shared_by(self, threads: usize) -> Self {
        Self { sharers: threads as u64, ..self }
    }

    pub(crate) fn apply<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Limit);
        impl Drop for Restore {
            fn drop(&mut self) {
                LIMIT.set(self.0);
            }
        }
        let _restore = Restore(LIMIT.replace(self));
        work()
    }

    fn bytes_for(self, needed: &BigUint) -> u64 {
        match self.bytes {
            Some(bytes) => bytes / self.sharers,
            None if *needed <= TRIFLE.into() => TRIFLE,
            None => {
                available_memory(CLAIMED.load(Ordering::Relaxed))
                    .map_or(FALLBACK_LIMIT, |free| free / 5 * 4)
                    / self.sharers
            }
        }
    }
}

/// What some memory is for, and what to do when there is too little.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allocation {
    pub(crate) what: &'static str,
    pub(crate) advice: &'static str,
}

impl Allocation {
    /// Refuses `bytes` that the limit, or the allocator, would not give.
    pub(crate) fn check(self, bytes: impl Into<BigUint>) -> Result<()> {
        self.check_wide(bytes.into())
    }

    fn check_wide(self, bytes: BigUint) -> Result<()> {
        self.grant(bytes, || ())
    }

    /// Adds `more` to the `bytes` of something that grows, and checks them after each eighth of growth.
    #[inline]
    pub(crate) fn add(self, bytes: &mut usize, more: usize) -> Result<()> {
        let before = std::mem::replace(bytes, bytes.saturating_add(more));
        let step = bytes.next_power_of_two().div_ceil(16).ilog2();
        if *bytes >> step > before >> step { self.check(*bytes) } else { Ok(()) }
    }

    /// Calls `allocate` if the check passes, and before another thread can count on the same memory.
    fn grant<T>(self, needed: BigUint, allocate: impl FnOnce() -> T) -> Result<T> {
        static GRANTING: Mutex<()> = Mutex::new(());
        let _lock = (needed > TRIFLE.into()).then(|| GRANTING.lock());
        // No allocation, and no bitvec, can be longer than this.
        let limit = Limit::current().bytes_for(&needed).min(u64::MAX >> 6);
        let refusal = match u64::try_from(&needed) {
            Ok(bytes) if bytes <= limit.min(TRIFLE) => return Ok(allocate()),
            // A trial reservation finds the limits that no file shows, such as `ulimit -v`.
            Ok(bytes) if bytes <= limit && can_reserve(bytes) => return Ok(allocate()),
            Ok(bytes) if bytes <= limit => (1..64)
                .map(|halvings| bytes >> halvings)
                .find(|&less| can_reserve(less))
                .unwrap_or(0),
            _ => limit,
        };
        Err(Error::MemoryLimit { what: self.what, needed, limit: refusal, advice: self.advice })
    }

    /// `length` zeros, which the caller fills at once.
    pub(crate) fn zeros<T: Default + Clone>(self, length: impl Into<BigUint>) -> Result<Vec<T>> {
        self.lazy_zeros(length).map(|(zeros, _)| zeros)
    }

    /// `length` zeros, and the claim to keep beside them for as long as they may stay untouched.
    pub(crate) fn lazy_zeros<T: Default + Clone>(
        self,
        length: impl Into<BigUint>,
    ) -> Result<(Vec<T>, Claim)> {
        let length = length.into();
        self.grant(&length * size_of::<T>(), || {
            let zeros = vec![T::default(); length.low_word() as usize];
            let claim = Claim::new(size_of_val(&zeros[..]) as u64);
            (zeros, claim)
        })
    }

    /// Makes room for `more` further items.
    #[inline]
    pub(crate) fn reserve<T>(self, list: &mut Vec<T>, more: usize) -> Result<()> {
        if list.capacity() - list.len() < more { self.grow(list, more) } else { Ok(()) }
    }

    #[cold]
    fn grow<T>(self, list: &mut Vec<T>, more: usize) -> Result<()> {
        let capacity = list.len().saturating_add(more).max(list.capacity() / 2 * 3);
        self.grant_items(capacity, size_of::<T>(), &mut || {
            list.reserve_exact(capacity - list.len())
        })
    }

    /// This is not generic, so that each type of list adds little code.
    fn grant_items(self, count: usize, each: usize, allocate: &mut dyn FnMut()) -> Result<()> {
        self.grant(BigUint::from(count) * each, allocate)
    }
}

/// Zeros that were granted. The system maps their pages only when they are touched, and until then
/// counts them as free.
#[derive(Debug, Default)]
pub(crate) struct Claim(u64);

impl Claim {
    fn new(bytes: u64) -> Self {
        CLAIMED.fetch_add(bytes, Ordering::Relaxed);
        Self(bytes)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        CLAIMED.fetch_sub(self.0, Ordering::Relaxed);
    }
}

/// Copying touches every page.
impl Clone for Claim {
    fn clone(&self) -> Self {
        Self(0)
    }
}

/// It is no part of a table's value.
impl PartialEq for Claim {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Claim {}

fn can_reserve(bytes: u64) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = trial.try_reserve_exact(bytes as usize).is_ok();
    // The compiler may otherwise assume that an unused allocation succeeds.
    std::hint::black_box(trial);
    is_granted
}
