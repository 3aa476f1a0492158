//! Packed `0xAARRGGBB` colours, 16 at a time.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*, u16x32, u32x16};

use super::lanes::clamp;
use crate::Blend;

/// The nearest of 0..=255; NaN gives 0.
#[inline(always)]
pub fn to_byte<S: Simd>(channel: f32x16<S>) -> u32x16<S> {
    clamp(channel * 255.0 + 0.5, 0.0, 255.0).to_int::<i32x16<S>>().bitcast()
}

/// The byte at bit `shift`, in 0..=255.
#[inline(always)]
pub fn channel<S: Simd>(argb: u32x16<S>, shift: u32) -> f32x16<S> {
    ((argb >> shift) & 255).bitcast::<i32x16<S>>().to_float()
}

/// The bytes at bit `shift` and 16 bits above it, each in a 16-bit lane.
#[inline(always)]
fn pair<S: Simd>(argb: u32x16<S>, shift: u32) -> u16x32<S> {
    ((argb >> shift) & 0x00ff_00ff).bitcast()
}

/// Divides by 255 and rounds, exactly.
#[inline(always)]
fn scale_down<S: Simd>(product: u16x32<S>) -> u16x32<S> {
    let rounded = product + 128;
    (rounded + (rounded >> 8)) >> 8
}

#[inline(always)]
fn blend_pair<S: Simd>(blend: Blend, source: u16x32<S>, stored: u16x32<S>, alpha: u16x32<S>) -> u32x16<S> {
    match blend {
        Blend::Alpha => scale_down(source * alpha + stored * (alpha ^ 255)),
        Blend::Add => (scale_down(source * alpha) + stored).min(255),
        Blend::Multiply => scale_down(source * stored),
        Blend::Replace => source,
    }
    .bitcast()
}

/// [`Blend::apply`] in each lane, with any top byte.
#[inline(always)]
pub fn apply<S: Simd>(blend: Blend, source: u32x16<S>, stored: u32x16<S>) -> u32x16<S> {
    if blend == Blend::Replace {
        return source;
    }
    let alpha = source >> 24;
    let alpha = (alpha | (alpha << 16)).bitcast();
    let red_blue = blend_pair(blend, pair(source, 0), pair(stored, 0), alpha);
    red_blue | (blend_pair(blend, pair(source, 8), pair(stored, 8), alpha) << 8)
}
