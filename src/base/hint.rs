//! Hints for the compiler and the processor.

/// Marks the branch that calls it as rare.
#[cold]
#[inline]
pub(crate) fn unlikely() {}

/// Starts to fetch `word` into the cache, without waiting for it.
#[inline(always)]
pub(crate) fn prefetch<T>(word: &T) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn fetch(sse2: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T0>(address);
            }
        );
        if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
            fetch(sse2, std::ptr::from_ref(word).cast());
        }
    }
    let _ = word;
}
