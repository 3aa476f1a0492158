//! Shadow maps: what each shadow-casting light sees.
//!
//! A map is a list of faces, [fitted](super::shadow_fit) from fine to coarse, and the first whose region holds a point
//! answers for it.

use fearless_simd::{Simd, f32x4, f32x16, i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{DMat4, DVec3, IVec2, Mat4, Vec2, Vec4};
use scanlua_math::Rect;
use scanlua_raster::each3;
use scanlua_raster::kernels::lanes::{at_least, clamp};

use super::shadow_fit::{Crop, Fitter};
use crate::geometry::Scene;
use crate::geometry::packet::{Points, apply_row};
use crate::passes::{Pass, Purpose};
use crate::{Error, Show, limits};

/// Texels around the casters, for the filter and the normal offset to reach into.
const MARGIN: f64 = 6.0;

#[derive(Default)]
pub(crate) struct ShadowMaps {
    maps: Vec<(usize, Vec4, std::ops::Range<usize>)>,
    /// Only the first `used` belong to this frame; the others keep their memory for a later one.
    faces: Vec<Face>,
    used: usize,
    fitter: Fitter,
    crops: Vec<Crop>,
}

#[derive(Default)]
pub(crate) struct Face {
    view: usize,
    map_from_world: DMat4,
    rounded: Mat4,
    /// A texel's size in the world where w is 1.
    texel: f32,
    rect: Rect,
    /// What it answers for, in texels. Nothing casts in the part outside `rect`.
    region: [Vec2; 2],
    depths: Vec<f32>,
}

#[derive(Clone, Copy)]
pub(super) struct ShadowMap<'a>(&'a [Face]);

impl ShadowMaps {
    pub(super) fn find(&self, view: usize, light: Vec4) -> Option<ShadowMap<'_>> {
        let (.., faces) = self.maps.iter().find(|map| (map.0, map.1) == (view, light))?;
        Some(ShadowMap(&self.faces[faces.clone()]))
    }

    /// The faces that the frame needs, for the caller to render.
    pub fn plan(&mut self, scene: &Scene) -> Result<&mut [Face], Error> {
        let frame = scene.frame;
        self.maps.clear();
        self.used = 0;
        let any_shadows =
            frame.settings.iter().any(|settings| settings.lighting.lights.iter().any(|light| light.shadows));
        for (index, view) in frame.views().enumerate().filter(|_| any_shadows && scene.show == Show::Color) {
            let settings = frame.draws[view.draws.clone()].iter().map(|draw| frame.settings_of(draw));
            for light in settings.filter(|settings| settings.lit).flat_map(|settings| &settings.lighting.lights) {
                if !light.shadows || self.find(index, light.place).is_some() {
                    continue;
                }
                if self.maps.len() == limits::SHADOW_LIGHTS {
                    return Err(Error::Limit { what: "lights with shadows in a frame", limit: limits::SHADOW_LIGHTS });
                }
                let first = self.used;
                self.fitter.fit(scene, index, light.place.as_dvec4(), &mut self.crops);
                self.used += self.crops.len();
                self.faces.resize_with(self.faces.len().max(self.used), Face::default);
                self.faces[first..].iter_mut().zip(&self.crops).for_each(|(face, crop)| face.aim(index, crop));
                self.maps.push((index, light.place, first..self.used));
            }
        }
        let faces = &mut self.faces[..self.used];
        if faces.iter().map(Face::texels).sum::<usize>() > limits::SHADOW_TEXELS {
            return Err(Error::Limit { what: "shadow-map texels in a frame", limit: limits::SHADOW_TEXELS });
        }
        Ok(faces)
    }
}

impl Face {
    fn aim(&mut self, view: usize, Crop { direction, region, casters, zoom }: &Crop) {
        let (min, max) = ((casters[0] * *zoom - MARGIN).floor(), (casters[1] * *zoom + MARGIN).ceil());
        let crop = DMat4::from_translation(-min.extend(0.0)) * DMat4::from_scale(DVec3::new(*zoom, *zoom, 1.0));
        (self.view, self.map_from_world) = (view, crop * direction.trial_from_world);
        (self.rounded, self.texel) = (self.map_from_world.as_mat4(), (direction.pixel / zoom) as f32);
        // Rounding may leave nothing of a face that is far from the trial screen's origin.
        self.rect = Rect {
            min: IVec2::ZERO,
            max: (max - min).as_ivec2().clamp(IVec2::splat(4), IVec2::splat(limits::SIDE as i32)),
        };
        // Neighbouring faces overlap, so that no point falls between them.
        self.region = [region[0] * *zoom - min - MARGIN / 2.0, region[1] * *zoom - min + MARGIN / 2.0]
            .map(|corner| corner.as_vec2());
    }

    fn texels(&self) -> usize {
        self.rect.max.element_product() as usize
    }

    pub fn pass(&self) -> Pass {
        Pass::new(self.view, Purpose::ShadowMap, self.map_from_world, self.rect)
    }

    pub fn depths_mut(&mut self) -> &mut [f32] {
        self.depths.resize(self.texels(), 1.0);
        &mut self.depths
    }

    /// The share of a 3×3-texel square around each point, in texels and depth, that no caster hides.
    #[inline(always)]
    fn filter<S: Simd>(&self, simd: S, [x, y, depth]: Points<S>) -> f32x16<S> {
        let (width, size) = (self.rect.max.x, self.rect.max.as_vec2());
        let (x, y) = (clamp(x - 1.5, 0.0, size.x - 4.0), clamp(y - 1.5, 0.0, size.y - 4.0));
        let (left, top): (i32x16<S>, i32x16<S>) = (x.to_int(), y.to_int());
        let (first, depth, width) = (top * width + left, clamp(depth, 0.0, 1.0), width as usize);
        // A lane's 4×4 texels are one vector, and give a bit each.
        let mut lit = [0; 16];
        for (lane, lit) in lit.iter_mut().enumerate() {
            let texels = &self.depths[first[lane] as usize..][..3 * width + 4];
            let upper = f32x4::from_slice(simd, &texels[..4]).combine(f32x4::from_slice(simd, &texels[width..][..4]));
            let lower = f32x4::from_slice(simd, &texels[2 * width..][..4])
                .combine(f32x4::from_slice(simd, &texels[3 * width..]));
            *lit = upper.combine(lower).simd_ge(depth[lane]).to_bitmask() as i32;
        }
        let (lit, zero, one) = (i32x16::load_array(simd, lit), f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
        if (lit.simd_eq(0) | lit.simd_eq(0xffff)).all_true() {
            return lit.simd_eq(0).select(zero, one);
        }
        let (past_left, past_top) = (x - left.to_float::<f32x16<S>>(), y - top.to_float::<f32x16<S>>());
        let (across, down) = ([one - past_left, one, one, past_left], [one - past_top, one, one, past_top]);
        let mut sum = zero;
        for texel in 0..16 {
            sum += (lit & 1 << texel).simd_eq(0).select(zero, across[texel % 4] * down[texel / 4]);
        }
        sum * (1.0 / 9.0)
    }
}

impl ShadowMap<'_> {
    /// From 0 in full shadow to 1. `lambert` is the cosine between the normal and the way to the light.
    #[simd]
    pub fn light_reaching<S: Simd>(
        self,
        simd: S,
        position: Points<S>,
        normal: Points<S>,
        lambert: f32x16<S>,
    ) -> f32x16<S> {
        let (mut light, mut waiting) = (f32x16::splat(simd, 1.0), lambert.simd_gt(0.0));
        // Lifting the point off its surface, further as the light grazes it, keeps the whole filter above that surface.
        let lift = at_least(-(lambert * lambert) + 1.0, 0.0).sqrt() * 2.0 + 0.6;
        for face in self.0 {
            if !waiting.any_true() {
                break;
            }
            let offset = apply_row(face.rounded.row(3), position) * lift * face.texel;
            let lifted = each3!(|i| position[i] + normal[i] * offset);
            let w = apply_row(face.rounded.row(3), lifted);
            let [x, y, depth] = each3!(|axis| apply_row(face.rounded.row(axis), lifted) * w.recip());
            let is_answered = waiting & w.simd_gt(0.0) & is_within(x, y, face.region);
            let is_covered = is_answered & is_within(x, y, [Vec2::splat(1.5), face.rect.max.as_vec2() - 2.5]);
            if is_covered.any_true() {
                light = is_covered.select(face.filter(simd, [x, y, depth]), light);
            }
            waiting &= !is_answered;
        }
        light
    }
}

#[inline(always)]
fn is_within<S: Simd>(x: f32x16<S>, y: f32x16<S>, [min, max]: [Vec2; 2]) -> mask32x16<S> {
    x.simd_ge(min.x) & y.simd_ge(min.y) & x.simd_le(max.x) & y.simd_le(max.y)
}
