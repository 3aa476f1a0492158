//! Shadow maps: what each shadow-casting light sees, fitted to the casters.
//!
//! A map is a list of faces, and a point is looked up in the first that holds it. A distant light has one face and a
//! point light up to six, each cropped to what casts. Where a few outsized draws would leave the others little room,
//! faces fitted to the others come first.

use fearless_simd::{Simd, f32x4, f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Mat4, Vec4};
use scanlua_math::{Bounds, Extent, Projection, Rect};
use scanlua_raster::each3;
use scanlua_raster::kernels::lanes::{at_least, clamp};

use crate::geometry::Scene;
use crate::geometry::packet::{Points, apply_row};
use crate::geometry::placed::Placed;
use crate::passes::{Pass, Purpose};
use crate::{Error, Show, Topology, limits};

/// Texels around the casters, for the filter and the normal offset to reach into.
const MARGIN: f64 = 6.0;

/// Casters are first measured on a screen of this many pixels.
const TRIAL_SIDE: f64 = 16_000.0;

#[derive(Default)]
pub(crate) struct ShadowMaps {
    maps: Vec<(usize, Vec4, std::ops::Range<usize>)>,
    /// Only the first `used` belong to this frame; the others keep their memory for a later one.
    faces: Vec<Face>,
    used: usize,
    casters: Vec<(u32, Bounds)>,
}

#[derive(Default)]
pub(crate) struct Face {
    view: usize,
    map_from_world: DMat4,
    rounded: Mat4,
    /// A texel's size in the world where w is 1.
    texel: f32,
    rect: Rect,
    least_side: f32,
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
                self.fit(scene, index, light.place.as_dvec4());
                self.maps.push((index, light.place, first..self.used));
            }
        }
        Ok(&mut self.faces[..self.used])
    }

    fn fit(&mut self, scene: &Scene, view: usize, light: DVec4) {
        self.find_casters(scene, view, light);
        let around = |casters: &[(u32, Bounds)]| casters.iter().fold(Bounds::EMPTY, |all, caster| all.union(caster.1));
        let whole = around(&self.casters);
        let outsized = whole.longest_side() / 2.0;
        self.casters.sort_unstable_by_key(|(draw, bounds)| (bounds.longest_side() > outsized, *draw));
        let modest = self.casters.partition_point(|(_, bounds)| bounds.longest_side() <= outsized);
        let has_detail = modest > 0 && around(&self.casters[..modest]).longest_side() < outsized;
        // Outside the detailed faces only the outsized draws can cast, and a coarse copy of the others would bleed.
        let all = 0..self.casters.len();
        let levels =
            if has_detail { [(0..modest, 0.0), (modest..all.end, outsized)] } else { [(all, 0.0), (0..0, 0.0)] };

        let viewport = scene.frame.view(view).viewport.size().min(scene.frame.size().as_ivec2());
        let texels_a_side = f64::from(viewport.max_element().clamp(1024, 4096));
        let directions = directions(light, whole, &self.casters);
        for (casters, least_side) in levels {
            let extents = directions.map(|direction| extent(scene, view, direction?.0, &self.casters[casters.clone()]));
            let area: f64 = extents.iter().flatten().map(|[min, max]| (max - min).element_product()).sum();
            let longest = extents.iter().flatten().map(|[min, max]| (max - min).max_element()).fold(1.0, f64::max);
            // In steps, so that shadows do not shimmer as the casters move.
            let zoom = in_steps((texels_a_side / area.sqrt()).min(2.0 * texels_a_side / longest));
            for (direction, extent) in directions.into_iter().zip(extents) {
                if let Some(((trial_from_world, texel), extent)) = direction.zip(extent) {
                    self.push(view, trial_from_world, texel, extent, zoom).least_side = least_side;
                }
            }
        }
    }

    /// Leaves out a flat draw that has everything else on its lit side, as a floor has.
    fn find_casters(&mut self, scene: &Scene, view: usize, light: DVec4) {
        let draws = scene.frame.view(view).draws.clone().map(|draw| draw as u32);
        let solids = draws.filter(|&draw| scene.part(draw).geometry.topology == Topology::Triangles);
        self.casters.clear();
        self.casters
            .extend(solids.map(|draw| (draw, scene.part(draw).world_bounds(&scene.frame.draws[draw as usize].model))));
        self.casters.retain(|(_, bounds)| bounds.min.is_finite() && bounds.max.is_finite());
        let all = self.casters.iter().fold(Bounds::EMPTY, |all, caster| all.union(caster.1));
        let slack = all.longest_side() * 1e-5;
        self.casters.retain(|&(draw, Bounds { min, max })| {
            let is_floor = (0..3).any(|axis| {
                let is_lit_from_above = light[axis] > light.w * f64::from(max[axis]);
                (if is_lit_from_above { max[axis] - all.min[axis] } else { all.max[axis] - min[axis] }) <= slack
            });
            !is_floor && scene.frame.settings_of(&scene.frame.draws[draw as usize]).cast_shadow
        });
    }

    fn push(
        &mut self,
        view: usize,
        trial_from_world: DMat4,
        texel: f64,
        [min, max]: [DVec2; 2],
        zoom: f64,
    ) -> &mut Face {
        let (min, max) = ((min * zoom - MARGIN).floor(), (max * zoom + MARGIN).ceil());
        let crop = DMat4::from_translation(-min.extend(0.0)) * DMat4::from_scale(DVec3::new(zoom, zoom, 1.0));
        if self.used == self.faces.len() {
            self.faces.push(Face::default());
        }
        let face = &mut self.faces[self.used];
        self.used += 1;
        (face.view, face.map_from_world, face.texel) = (view, crop * trial_from_world, (texel / zoom) as f32);
        (face.rounded, face.rect) =
            (face.map_from_world.as_mat4(), Rect { min: glam::IVec2::ZERO, max: (max - min).as_ivec2() });
        face.depths.resize(face.rect.max.element_product() as usize, 1.0);
        face
    }
}

/// Rounds down to a fourth root of a power of two.
fn in_steps(value: f64) -> f64 {
    libm::exp2((libm::log2(value) * 4.0).floor() / 4.0)
}

/// Each way that the light looks: a matrix onto the trial screen, and the size of a pixel there where w is 1.
fn directions(light: DVec4, whole: Bounds, casters: &[(u32, Bounds)]) -> [Option<(DMat4, f64)>; 6] {
    let (min, max) = (whole.min.as_dvec3(), whole.max.as_dvec3());
    let (centre, radius) = ((min + max) / 2.0, min.distance(max) / 2.0);
    let screen_from_clip = DMat4::from_translation(DVec3::new(TRIAL_SIDE, TRIAL_SIDE, 1.0) / 2.0)
        * DMat4::from_scale(DVec3::new(TRIAL_SIDE, TRIAL_SIDE, 1.0) / 2.0);
    let looking_from = |back: DVec3| {
        let (right, up) = back.any_orthonormal_pair();
        DMat4::from_mat3(DMat3::from_cols(right, up, back).transpose())
    };
    let mut directions = [None; 6];
    if casters.is_empty() || radius <= 0.0 {
        return directions;
    }
    if light.w == 0.0 {
        let (rotation, half) = (looking_from(light.truncate().normalize_or(DVec3::Y)), in_steps(radius * 1.5));
        let step = half / 8.0;
        let centre = (rotation.transform_point3(centre) / step).round() * step;
        let projection = Projection::Orthographic { height: 2.0 * half, near: -half, far: half }.matrix(1.0);
        directions[0] = Some((
            screen_from_clip * projection * DMat4::from_translation(-centre) * rotation,
            2.0 * half / TRIAL_SIDE,
        ));
    } else {
        let position = light.truncate();
        let far = (position.distance(centre) + radius) * 1.01;
        let gap = |(_, bounds): &(u32, Bounds)| {
            (bounds.min.as_dvec3() - position).max(position - bounds.max.as_dvec3()).max_element()
        };
        let near = (casters.iter().map(gap).fold(far, f64::min) * 0.5).max(far * 1e-4);
        let projection =
            Projection::Frustum { extent: Extent { left: -near, right: near, bottom: -near, top: near }, near, far };
        let onto_screen =
            |back| screen_from_clip * projection.matrix(1.0) * looking_from(back) * DMat4::from_translation(-position);
        directions = [DVec3::Y, DVec3::X, DVec3::Z, -DVec3::X, -DVec3::Z, -DVec3::Y]
            .map(|back| Some((onto_screen(back), 2.0 / TRIAL_SIDE)));
    }
    directions
}

/// What the casters cover of the trial screen.
fn extent(scene: &Scene, view: usize, trial_from_world: DMat4, casters: &[(u32, Bounds)]) -> Option<[DVec2; 2]> {
    let pass = Pass::new(view, Purpose::ShadowMap, trial_from_world, Rect::default());
    let extents = casters.iter().filter_map(|&(draw, _)| Placed::new(scene, &pass, draw).screen_extent());
    let on_screen = extents.map(|[min, max]| [min.max(DVec2::ZERO), max.min(DVec2::splat(TRIAL_SIDE))]);
    on_screen.filter(|[min, max]| min.cmple(*max).all()).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

impl Face {
    pub fn pass(&self) -> Pass {
        let mut pass = Pass::new(self.view, Purpose::ShadowMap, self.map_from_world, self.rect);
        pass.least_side = self.least_side;
        pass
    }

    pub fn depths_mut(&mut self) -> &mut [f32] {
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
            let last = face.rect.max.as_vec2() - 2.5;
            let is_inside =
                waiting & w.simd_gt(0.0) & x.simd_ge(1.5) & y.simd_ge(1.5) & x.simd_le(last.x) & y.simd_le(last.y);
            if is_inside.any_true() {
                light = is_inside.select(face.filter(simd, [x, y, depth]), light);
                waiting &= !is_inside;
            }
        }
        light
    }
}
