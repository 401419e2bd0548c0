//! Running code with the vectors that this processor has.

/// Evaluates `$body`, which is compiled once for each level of processor, with `$simd` as that of `$level`. All that
/// is to use vectors must be inlined into it.
///
/// On x86-64 the levels are AVX-512, AVX2 and the baseline. SSE4.2 gains too little to be worth its build time.
#[cfg(all(target_arch = "x86_64", not(test)))]
macro_rules! dispatch {
    ($level:expr, $simd:pat => $body:expr) => {{
        let level: fearless_simd::Level = $level;
        if let Some(simd) = level.as_avx512() {
            $crate::base::simd::dispatch!(@with simd, $simd => $body)
        } else if let Some(simd) = level.as_avx2() {
            $crate::base::simd::dispatch!(@with simd, $simd => $body)
        } else {
            let simd = level.as_sse2().expect("every x86-64 processor has SSE2");
            $crate::base::simd::dispatch!(@with simd, $simd => $body)
        }
    }};
    (@with $token:ident, $simd:pat => $body:expr) => {
        fearless_simd::Simd::vectorize(
            $token,
            #[inline(always)]
            || {
                let $simd = $token;
                $body
            },
        )
    };
}

#[cfg(all(target_arch = "x86_64", not(test)))]
pub(crate) use dispatch;
#[cfg(not(all(target_arch = "x86_64", not(test))))]
pub(crate) use fearless_simd::dispatch;
