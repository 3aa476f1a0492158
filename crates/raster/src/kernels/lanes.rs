//! Small operations on 16 lanes, each with the same result at every vector width.

use fearless_simd::{Simd, f32x16, i32x16, mask32x16, prelude::*};

/// The column of each lane in its block.
pub const LANE_X: [i32; 16] = [0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3];
/// The row of each lane in its block.
pub const LANE_Y: [i32; 16] = [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3];
/// Each lane's number.
pub const LANE: [i32; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// A bit for each lane.
#[inline(always)]
pub fn bits<S: Simd>(mask: mask32x16<S>) -> u16 {
    mask.to_bitmask() as u16
}

/// The inverse of [`bits`].
#[inline(always)]
pub fn mask<S: Simd>(simd: S, bits: u16) -> mask32x16<S> {
    mask32x16::from_bitmask(simd, bits.into())
}

/// The numbers of the set bits, from the lowest.
#[inline(always)]
pub fn set_bits(mut bits: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize % 16);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// The greater of the two, and `least` for NaN, on which processors' own instructions disagree.
#[inline(always)]
pub fn at_least<S: Simd>(value: f32x16<S>, least: f32) -> f32x16<S> {
    value.max_precise(least)
}

/// `value` within `least..=most`, and `least` for NaN.
#[inline(always)]
pub fn clamp<S: Simd>(value: f32x16<S>, least: f32, most: f32) -> f32x16<S> {
    at_least(value, least).min(most)
}

/// The least of three vectors.
#[inline(always)]
pub fn least<S: Simd>([a, b, c]: [i32x16<S>; 3]) -> i32x16<S> {
    a.min(b).min(c)
}

/// The greatest of three vectors.
#[inline(always)]
pub fn greatest<S: Simd>([a, b, c]: [i32x16<S>; 3]) -> i32x16<S> {
    a.max(b).max(c)
}

/// Asks for the cache line that holds `value`, where the processor can be asked.
#[inline(always)]
pub fn prefetch<S: Simd, T>(simd: S, value: &T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.level().as_sse2() {
        fearless_simd::kernel!(
            #[inline(always)]
            fn request(_sse2: Sse2, address: *const i8) {
                std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
            }
        );
        request(sse2, std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, value);
}

/// `[f(0), f(1), f(2)]`, written out: the standard library's `map` is not always inlined, and its closure then loses
/// the vector instructions.
#[macro_export]
#[doc(hidden)]
macro_rules! each3 {
    (|$i:ident| $value:expr) => {
        [
            {
                let $i = 0;
                $value
            },
            {
                let $i = 1;
                $value
            },
            {
                let $i = 2;
                $value
            },
        ]
    };
}
