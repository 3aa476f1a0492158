//! Transforms and outcodes for 16 primitives at a time.

use fearless_simd::{Simd, f32x16, prelude::*};
use glam::{Mat4, Vec4};
use scanlua_raster::each3;
use scanlua_raster::kernels::lanes::{bits, mask};

use super::clipper::GUARD_BAND;
use super::placed::Placed;
use crate::scene::mesh::Packet;

/// A point in each lane.
pub(crate) type Points<S> = [f32x16<S>; 3];

/// `row · (point, 1)`
#[inline(always)]
pub(crate) fn apply_row<S: Simd>(row: Vec4, [x, y, z]: Points<S>) -> f32x16<S> {
    x * row.x + y * row.y + z * row.z + row.w
}

/// A point in each lane, in model space and in clip space.
#[derive(Clone, Copy)]
pub(crate) struct Transformed<S: Simd> {
    model: Points<S>,
    clip: Points<S>,
    w: f32x16<S>,
}

impl<S: Simd> Transformed<S> {
    #[inline(always)]
    pub fn new(matrix: &Mat4, model: Points<S>) -> Self {
        Self { model, clip: each3!(|axis| apply_row(matrix.row(axis), model)), w: apply_row(matrix.row(3), model) }
    }

    #[inline(always)]
    pub fn packet(simd: S, matrix: &Mat4, packet: &Packet) -> [Self; 3] {
        each3!(|corner| Self::new(matrix, each3!(|axis| f32x16::load_array_ref(simd, &packet.0[corner][axis]))))
    }

    /// Pixels and depth.
    #[inline(always)]
    pub fn project(&self) -> Points<S> {
        let scale = self.w.recip();
        each3!(|axis| self.clip[axis] * scale)
    }

    /// For each plane, the lanes that are inside it. x and y are tested against `low` and `high`, in pixels.
    #[inline(always)]
    fn inside(&self, planes: &[Option<Vec4>; 2], low: [f32; 2], high: [f32; 2]) -> [u16; 8] {
        let ([x, y, z], w) = (self.clip, self.w);
        let mut inside = [
            u16::MAX,
            u16::MAX,
            bits(z.simd_ge(0.0)),
            bits(z.simd_le(w)),
            bits(x.simd_ge(w * low[0])),
            bits(x.simd_le(w * high[0])),
            bits(y.simd_ge(w * low[1])),
            bits(y.simd_le(w * high[1])),
        ];
        for (inside, plane) in inside.iter_mut().zip(planes) {
            if let Some(plane) = plane {
                *inside = bits(apply_row(*plane, self.model).simd_ge(0.0));
            }
        }
        inside
    }

    #[inline(always)]
    fn inside_guard_band(&self, planes: &[Option<Vec4>; 2]) -> [u16; 8] {
        self.inside(planes, [GUARD_BAND[0]; 2], [GUARD_BAND[1]; 2])
    }

    /// The lanes whose division by w can neither overflow nor underflow.
    #[inline(always)]
    fn is_tame(&self) -> u16 {
        bits(self.w.simd_gt(1e-30) & self.w.simd_lt(1e30))
    }
}

/// Outcodes of 16 primitives, as lanes.
pub(crate) struct Outcodes {
    /// Wholly inside every plane.
    pub accepted: u16,
    /// Wholly outside one.
    pub rejected: u16,
}

#[inline(always)]
pub(crate) fn outcodes<S: Simd>(corners: &[Transformed<S>; 3], planes: &[Option<Vec4>; 2]) -> Outcodes {
    let [a, b, c] = each3!(|corner| corners[corner].inside_guard_band(planes));
    let mut codes =
        Outcodes { accepted: corners[0].is_tame() & corners[1].is_tame() & corners[2].is_tame(), rejected: 0 };
    for plane in 0..8 {
        codes.accepted &= a[plane] & b[plane] & c[plane];
        codes.rejected |= !(a[plane] | b[plane] | c[plane]);
    }
    codes
}

/// Where a draw's bounding box lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Hidden,
    /// No primitive needs clipping.
    Inside,
    Crossing,
}

#[inline(always)]
pub(crate) fn classify<S: Simd>(simd: S, placed: &Placed, planes: &[Option<Vec4>; 2]) -> Extent {
    let (bounds, reach) = (placed.part.bounds, placed.style.reach() + 1);
    let corners = each3!(|axis| {
        let is_max = mask(simd, [0xaaaa, 0xcccc, 0xf0f0][axis]);
        is_max.select(f32x16::splat(simd, bounds.max[axis]), f32x16::splat(simd, bounds.min[axis]))
    });
    let corners = Transformed::new(&placed.screen_from_model, corners);
    let (low, high) = ((placed.pass.scissor.min - reach).as_vec2(), (placed.pass.scissor.max + reach).as_vec2());
    if corners.inside(planes, low.into(), high.into()).contains(&0) {
        Extent::Hidden
    } else if corners.inside_guard_band(planes) == [u16::MAX; 8] && corners.is_tame() == u16::MAX {
        Extent::Inside
    } else {
        Extent::Crossing
    }
}
