//! Elementary functions on 16 lanes, to about one part in a million.
//!
//! They use only operations that IEEE 754 defines exactly, so every vector level gives the same bits. The one exception
//! is a NaN's sign and payload, on which nothing may depend. The polynomials are minimax fits.

use std::f32::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_PI_2, LN_2, PI};

use fearless_simd::{Simd, f32x16, i32x16, prelude::*};

/// Adding 1.5 × 2²³ rounds a small number to an integer, which is left in the sum's low bits.
const ROUNDER: f32 = 12_582_912.0;

/// The lesser, or `b` if either is NaN. Spelt out, as the processors' own instructions disagree on NaN.
#[inline(always)]
pub(crate) fn min<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> f32x16<S> {
    a.simd_lt(b).select(a, b)
}

/// The greater, or `b` if either is NaN.
#[inline(always)]
pub(crate) fn max<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> f32x16<S> {
    a.simd_gt(b).select(a, b)
}

/// Clamps to 0..1, where NaN gives 0.
#[inline(always)]
pub(crate) fn saturate<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    min(max(x, f32x16::splat(x.simd, 0.0)), f32x16::splat(x.simd, 1.0))
}

#[inline(always)]
fn clamp_keeping_nan<S: Simd>(x: f32x16<S>, low: f32, high: f32) -> f32x16<S> {
    min(f32x16::splat(x.simd, high), max(f32x16::splat(x.simd, low), x))
}

/// The coefficients go from the constant term up.
#[inline(always)]
pub(crate) fn polynomial<S: Simd, const N: usize>(x: f32x16<S>, coefficients: [f32; N]) -> f32x16<S> {
    let mut sum = f32x16::splat(x.simd, coefficients[N - 1]);
    for power in (0..N - 1).rev() {
        sum = sum * x + coefficients[power];
    }
    sum
}

/// In -1..1 for every finite `x`, and accurate up to about 100,000.
#[inline(always)]
pub(crate) fn sin<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let rounded = x * FRAC_1_PI + ROUNDER;
    reduced_sin(x, rounded - ROUNDER, rounded)
}

/// As [`sin`].
#[inline(always)]
pub(crate) fn cos<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let rounded = x * FRAC_1_PI + 0.5 + ROUNDER;
    reduced_sin(x, rounded - ROUNDER - 0.5, rounded)
}

/// sin(x − π·half_turns), negated where the lowest bit of `parity` is set.
#[inline(always)]
fn reduced_sin<S: Simd>(x: f32x16<S>, half_turns: f32x16<S>, parity: f32x16<S>) -> f32x16<S> {
    // π in two parts, the first so short that its product is exact.
    let rest = x - half_turns * 3.140_625 - half_turns * 9.676_536e-4;
    let rest = f32x16::from_bits(rest.to_bits() ^ (parity.to_bits() << 31));
    let square = rest * rest;
    let sine = rest + rest * square * polynomial(square, [-0.166_666_57, 8.333_017e-3, -1.980_660_7e-4, 2.600_036e-6]);
    clamp_keeping_nan(sine, -1.0, 1.0)
}

/// The angle of the point (x, y), in -π..π. The origin's is 0.
#[inline(always)]
pub(crate) fn atan2<S: Simd>(y: f32x16<S>, x: f32x16<S>) -> f32x16<S> {
    let (rise, run) = (y.abs(), x.abs());
    let steep = rise.simd_gt(run);
    let slope = steep.select(run, rise) / steep.select(rise, run);
    let slope = (rise + run).simd_eq(0.0).select(rise, slope);
    let terms = [1.0, -0.333_253_9, 0.198_618_07, -0.133_985_79, 0.082_163_25, -0.035_515_647, 7.372_519e-3];
    let angle = slope * polynomial(slope * slope, terms);
    let angle = steep.select(-angle + FRAC_PI_2, angle);
    let angle = x.simd_lt(0.0).select(-angle + PI, angle);
    y.simd_lt(0.0).select(-angle, angle)
}

/// 0 below -126.5, and infinite from 127.5.
#[inline(always)]
pub(crate) fn exp2<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let x = clamp_keeping_nan(x, -127.0, 128.0);
    let biased = x + (ROUNDER + 127.0);
    let fraction = x - (biased - (ROUNDER + 127.0));
    let terms = [1.0, LN_2, 0.240_222_42, 0.055_507_34, 9.671_538e-3, 1.326_479_7e-3];
    polynomial(fraction, terms) * f32x16::from_bits(biased.to_bits() << 23)
}

/// NaN below 0, and −∞ for 0 and the subnormal numbers.
#[inline(always)]
pub(crate) fn log2<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    // x = mantissa × 2^exponent, with the mantissa between √½ and √2.
    let bits: i32x16<S> = x.bitcast();
    let exponent = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa: f32x16<S> = (bits - (exponent << 23)).bitcast();
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let fraction = ratio * polynomial(ratio * ratio, [2.885_390_4, 0.961_587_7, 0.595_805_5]);
    let log = exponent.to_float::<f32x16<S>>() + fraction;
    let too_small = x.simd_lt(0.0).select(f32x16::splat(x.simd, f32::NAN), f32x16::splat(x.simd, f32::NEG_INFINITY));
    x.simd_lt(f32::MIN_POSITIVE).select(too_small, x.simd_lt(f32::INFINITY).select(log, x))
}

/// 1 where the exponent is 0, and otherwise NaN for a negative base.
#[inline(always)]
pub(crate) fn pow<S: Simd>(base: f32x16<S>, exponent: f32x16<S>) -> f32x16<S> {
    exponent.simd_eq(0.0).select(f32x16::splat(base.simd, 1.0), exp2(exponent * log2(base)))
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{check, levels};

    /// sin x, cos x, atan2(x, y), exp2 x, log2 x and x to the y, after checking that every level agrees.
    fn all(x: f32, y: f32) -> [f32; 6] {
        let on = |level| {
            dispatch!(level, simd => {
                let (x, y) = (f32x16::splat(simd, x), f32x16::splat(simd, y));
                [sin(x), cos(x), atan2(x, y), exp2(x), log2(x), pow(x, y)].map(|result| result[0])
            })
        };
        let results: Vec<_> = levels().into_iter().map(on).collect();
        let bits = |results: &[f32; 6]| results.map(|result| (!result.is_nan()).then(|| result.to_bits()));
        assert!(results.iter().all(|other| bits(other) == bits(&results[0])), "{results:?}");
        results[0]
    }

    #[test]
    fn results_are_close_to_the_true_ones() {
        check(20_000, (prop_oneof![-2f32..2.0, -120f32..120.0, -3e4f32..3e4], -4f32..4.0), |(x, y)| {
            let (results, x, y) = (all(x, y), f64::from(x), f64::from(y));
            let truths = [libm::sin(x), libm::cos(x), libm::atan2(x, y), libm::exp2(x), libm::log2(x), libm::pow(x, y)];
            for (i, (result, truth)) in results.into_iter().zip(truths).enumerate().filter(|(_, pair)| pair.1 < 1e38) {
                let error = (f64::from(result) - truth).abs() / truth.abs().max(1.0);
                assert!(error < 4e-6 || i == 5 && x < 0.0, "function {i}: {result} for {truth}");
            }
        });
    }

    #[test]
    fn any_input_gives_the_same_result_on_every_level() {
        check(20_000, [prop::num::f32::ANY; 2], |[x, y]| {
            let [sine, cosine, ..] = all(x, y);
            assert_eq!(sine.abs() <= 1.0 && cosine.abs() <= 1.0, x.is_finite());
        });
    }

    #[test]
    fn landmarks_are_exact() {
        assert_eq!(all(0.0, 0.0), [0.0, 1.0, 0.0, 1.0, f32::NEG_INFINITY, 1.0]);
        assert_eq!(all(1.0, 32.0)[3..], [2.0, 0.0, 1.0]);
        assert_eq!((all(FRAC_PI_2, 0.0)[0], all(PI, 0.0)[1]), (1.0, -1.0));
        assert_eq!((all(0.0, 32.0)[5], all(0.0, -1.0)[2], all(-200.0, 0.0)[3]), (0.0, PI, 0.0));
        assert_eq!(all(f32::INFINITY, 2.0)[3..], [f32::INFINITY; 3]);
        assert!(all(f32::NAN, 1.0).iter().chain(&all(-1.0, 0.5)[4..]).all(|result| result.is_nan()));
    }
}
