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

/// The scalar backend, and every level that this processor has.
#[cfg(test)]
pub(crate) fn backends() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let lower = [
        best.as_sse2().map(Level::Sse2),
        best.as_sse4_2().map(Level::Sse4_2),
        best.as_avx2().map(Level::Avx2),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let lower = [None];
    [Level::fallback(), best].into_iter().chain(lower.into_iter().flatten()).collect()
}
