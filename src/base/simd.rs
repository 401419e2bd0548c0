//! Running code with the vectors that this processor has.

/// Evaluates `$body`, which is compiled once for each level of processor, with `$simd` as that of `$level`. All that
/// is to use vectors must be inlined into it.
///
/// On x86-64 the levels are AVX2 and the baseline. `wide` adds AVX-512, for the few loops that gain from it, and
/// `baseline` leaves out AVX2.
#[cfg(all(target_arch = "x86_64", not(test)))]
macro_rules! dispatch {
    (wide $level:expr, $simd:pat => $body:expr) => {{
        let level: fearless_simd::Level = $level;
        match level.as_avx512() {
            Some(simd) => $crate::base::simd::dispatch!(@with simd, $simd => $body),
            None => $crate::base::simd::dispatch!(level, $simd => $body),
        }
    }};
    (baseline $level:expr, $simd:pat => $body:expr) => {{
        let simd = $level.as_sse2().expect("every x86-64 processor has SSE2");
        $crate::base::simd::dispatch!(@with simd, $simd => $body)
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
    ($level:expr, $simd:pat => $body:expr) => {{
        let level: fearless_simd::Level = $level;
        if let Some(simd) = level.as_avx2() {
            $crate::base::simd::dispatch!(@with simd, $simd => $body)
        } else {
            $crate::base::simd::dispatch!(baseline level, $simd => $body)
        }
    }};
}

/// Other processors, and the unit tests, get every level that there is.
#[cfg(not(all(target_arch = "x86_64", not(test))))]
macro_rules! dispatch {
    (wide $level:expr, $simd:pat => $body:expr) => {
        fearless_simd::dispatch!($level, $simd => $body)
    };
    (baseline $level:expr, $simd:pat => $body:expr) => {
        fearless_simd::dispatch!($level, $simd => $body)
    };
    ($level:expr, $simd:pat => $body:expr) => {
        fearless_simd::dispatch!($level, $simd => $body)
    };
}

pub(crate) use dispatch;
