//! Filtering, 16 fragments at a time, by OpenGL's rules. Positions and weights are in 256ths.

use std::hint::black_box;

use fearless_simd::{Simd, dispatch, f32x16, i32x16, mask32x16, prelude::*, u8x64, u16x32, u32x4, u32x16};
use fearless_simd_macros::simd;
use glam::Vec2;

use super::levels::Levels;
use super::{Filter, Texture, Wrap};
use crate::vector_math::saturate;

impl Texture {
    /// `0xAARRGGBB` at a coordinate of the full-size image, under the texture's filter and wrap.
    pub fn filtered(&self, uv: Vec2) -> u32 {
        dispatch!(fearless_simd::Level::baseline(), simd => {
            let flat = [f32x16::splat(simd, 0.0); 2];
            self.sample(simd, [f32x16::splat(simd, uv.x), f32x16::splat(simd, uv.y)], flat, flat)[0]
        })
    }

    /// `0xAARRGGBB` at each `uv`, which changes by `uv_dx` and `uv_dy` from one pixel to the next.
    #[simd]
    pub(crate) fn sample<S: Simd>(
        &self,
        simd: S,
        uv: [f32x16<S>; 2],
        uv_dx: [f32x16<S>; 2],
        uv_dy: [f32x16<S>; 2],
    ) -> u32x16<S> {
        self.filter(&self.locate(simd, uv, uv_dx, uv_dy))
    }

    /// The first half of [`sample`](Self::sample). Each half is a long chain, so a loop over each runs quicker than one
    /// over both.
    #[inline(always)]
    pub(crate) fn locate<S: Simd>(
        &self,
        simd: S,
        uv: [f32x16<S>; 2],
        uv_dx: [f32x16<S>; 2],
        uv_dy: [f32x16<S>; 2],
    ) -> Taps<S> {
        let (levels, sampler) = (&self.0.levels, self.0.sampler);
        let uv = [wrap(uv[0], sampler.wrap[0]), wrap(uv[1], sampler.wrap[1])];
        let zero = i32x16::splat(simd, 0);
        let detail = if levels.last > 0 { levels.level_of_detail(uv_dx, uv_dy) } else { zero };
        let is_crisp = matches!(sampler.filter, Filter::Nearest | Filter::NearestMipmap);
        let crisp = is_crisp.then_some(detail.simd_eq(0));
        let level = detail >> 8;
        let finer = Level::numbered(levels, level).tap(uv, crisp);
        let coarser = Level::numbered(levels, (level + 1).min(levels.last as i32)).tap(uv, None);
        Taps { finer, coarser, weight: detail & 0xff }
    }

    /// The second half.
    #[inline(always)]
    pub(crate) fn filter<S: Simd>(&self, taps: &Taps<S>) -> u32x16<S> {
        let finer = self.0.levels.bilinear(&taps.finer);
        if taps.weight.simd_eq(0).all_true() {
            return finer.pack();
        }
        finer.mix(self.0.levels.bilinear(&taps.coarser), taps.weight).pack()
    }
}

/// Where each lane reads in two neighbouring mipmaps, and the coarser one's weight.
#[derive(Clone, Copy)]
pub(crate) struct Taps<S: Simd> {
    finer: Tap<S>,
    coarser: Tap<S>,
    weight: i32x16<S>,
}

/// The first of four texels, and the weights of the right and the lower ones in the two low bytes of `weights`.
#[derive(Clone, Copy)]
struct Tap<S: Simd> {
    index: i32x16<S>,
    weights: i32x16<S>,
}

/// Brings a coordinate into 0..1. One that is not a number gives 0.
#[inline(always)]
fn wrap<S: Simd>(coordinate: f32x16<S>, wrap: Wrap) -> f32x16<S> {
    saturate(match wrap {
        Wrap::Repeat => coordinate - coordinate.floor(),
        Wrap::Clamp => coordinate,
        Wrap::Mirror => (coordinate - (coordinate * 0.5 + 0.5).floor() * 2.0).abs(),
    })
}

/// The mipmap that each lane reads.
#[derive(Clone, Copy)]
struct Level<S: Simd> {
    start: i32x16<S>,
    width: i32x16<S>,
    height: i32x16<S>,
}

impl<S: Simd> Level<S> {
    /// The four texels around each `uv`, or the nearest in the lanes that are `crisp`.
    #[inline(always)]
    fn tap(self, uv: [f32x16<S>; 2], crisp: Option<mask32x16<S>>) -> Tap<S> {
        let (x, y) = (locate(uv[0], self.width, crisp), locate(uv[1], self.height, crisp));
        Tap { index: self.start + (y >> 8) * (self.width + 2) + (x >> 8), weights: x & 0xff | (y & 0xff) << 8 }
    }

    #[inline(always)]
    fn numbered(levels: &Levels, number: i32x16<S>) -> Self {
        let size = levels.size.as_ivec2();
        let (width, height) = (i32x16::splat(number.simd, size.x), i32x16::splat(number.simd, size.y));
        // The table fits one vector, so a byte permute stands in for a gather.
        let bytes: u8x64<S> = (number * 0x0404_0404 + 0x0302_0100).bitcast();
        let start = u32x16::load_array_ref(number.simd, &levels.starts).swizzle_dyn(bytes).bitcast();
        Self { start, width: (width >> number).max(1), height: (height >> number).max(1) }
    }
}

impl Levels {
    /// log₂ of the texels that a pixel's longer side spans, within the levels that there are.
    #[inline(always)]
    fn level_of_detail<S: Simd>(&self, uv_dx: [f32x16<S>; 2], uv_dy: [f32x16<S>; 2]) -> i32x16<S> {
        let size = self.size.as_vec2();
        let (ux, vx, uy, vy) = (uv_dx[0] * size.x, uv_dx[1] * size.y, uv_dy[0] * size.x, uv_dy[1] * size.y);
        // A float's bits are its logarithm, to within 0.09. As bits, every NaN is larger than every number.
        let squared_span = (ux * ux + vx * vx).to_bits().max((uy * uy + vy * vy).to_bits());
        let log: i32x16<S> = (squared_span >> 16).bitcast();
        (log - (127 << 7)).max(0).min((self.last << 8) as i32)
    }

    #[inline(always)]
    fn bilinear<S: Simd>(&self, tap: &Tap<S>) -> Texels<S> {
        let [top_left, bottom_left, top_right, bottom_right] = self.quads(tap.index.bitcast());
        let top = Texels::unpack(top_left).mix(Texels::unpack(top_right), tap.weights & 0xff);
        let bottom = Texels::unpack(bottom_left).mix(Texels::unpack(bottom_right), tap.weights & 0xff);
        top.mix(bottom, tap.weights >> 8)
    }

    /// The four texels of the two pairs that begin at each index.
    #[inline(always)]
    #[expect(unsafe_code, reason = "one clamp for all lanes, in place of 16 checks and the spills that they cause")]
    fn quads<S: Simd>(&self, index: u32x16<S>) -> [u32x16<S>; 4] {
        let (simd, pairs) = (index.simd, self.pairs.as_slice());
        let last_quad = pairs[2..].len() as u32;
        let index = index.min(last_quad).to_array();
        // Reading the lanes back from memory takes half the instructions of extracting them, which the compiler would prefer.
        let index = black_box(&index);
        let mut quads = [u32x4::splat(simd, 0); 16];
        for (quad, &first) in quads.iter_mut().zip(index) {
            // SAFETY: `first` is at most `pairs.len() - 2`.
            let texels = unsafe { pairs.get_unchecked(first as usize..first as usize + 2) };
            *quad = u32x4::from_slice(simd, texels.as_flattened());
        }
        let (top_a, bottom_a) = join(&quads[..4]).deinterleave(join(&quads[4..8]));
        let (top_b, bottom_b) = join(&quads[8..12]).deinterleave(join(&quads[12..]));
        let ((top_left, top_right), (bottom_left, bottom_right)) =
            (top_a.deinterleave(top_b), bottom_a.deinterleave(bottom_b));
        [top_left, bottom_left, top_right, bottom_right]
    }
}

#[inline(always)]
fn join<S: Simd>(quads: &[u32x4<S>]) -> u32x16<S> {
    quads[0].combine(quads[1]).combine(quads[2].combine(quads[3]))
}

/// How far a coordinate in 0..1 lies from the centre of the border's texel.
#[inline(always)]
fn locate<S: Simd>(coordinate: f32x16<S>, length: i32x16<S>, crisp: Option<mask32x16<S>>) -> i32x16<S> {
    let from_edge = coordinate * (length << 8).to_float::<f32x16<S>>();
    let exact = (from_edge + 128.5).to_int::<i32x16<S>>();
    let Some(crisp) = crisp else { return exact };
    crisp.select(((from_edge.to_int::<i32x16<S>>() & !0xff) + 256).min(length << 8), exact)
}

/// 16 colours, with 16 bits for each channel so that there is room to multiply.
#[derive(Clone, Copy)]
struct Texels<S: Simd> {
    blue_red: u16x32<S>,
    green_alpha: u16x32<S>,
}

impl<S: Simd> Texels<S> {
    #[inline(always)]
    fn unpack(argb: u32x16<S>) -> Self {
        let halves: u16x32<S> = argb.bitcast();
        Self { blue_red: halves & 0xff, green_alpha: halves >> 8 }
    }

    #[inline(always)]
    fn pack(self) -> u32x16<S> {
        (self.blue_red | self.green_alpha << 8).bitcast()
    }

    #[inline(always)]
    fn mix(self, other: Self, weight: i32x16<S>) -> Self {
        let theirs: u16x32<S> = (weight | weight << 16).bitcast();
        let ours = u16x32::splat(weight.simd, 256) - theirs;
        Self {
            blue_red: (self.blue_red * ours + other.blue_red * theirs + 128) >> 8,
            green_alpha: (self.green_alpha * ours + other.green_alpha * theirs + 128) >> 8,
        }
    }
}
