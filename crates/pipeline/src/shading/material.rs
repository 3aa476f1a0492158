//! What gives a draw's fragments their colour, stage by stage.

use fearless_simd::{Simd, f32x16, prelude::*, u32x16};
use fearless_simd_macros::simd;
use glam::{DMat3, DMat4, Mat3};
use scanlua_math::Color;
use scanlua_raster::each3;
use scanlua_raster::kernels::blend::{channel, to_byte};
use scanlua_raster::kernels::lanes::mask;

use super::Fate;
use super::lighting::{Lights, normalize};
use crate::batch::{Batch, Column, Needs, VECTORS};
use crate::geometry::placed::Placed;
use crate::shader::{Registers, Shader};
use crate::texture::Texture;
use crate::tiles::Job;
use crate::{Cull, Show, Topology};

pub(crate) struct Material<'a> {
    pub placed: Placed<'a>,
    /// The colour of all its fragments, if it does not vary.
    pub(super) solid: Option<u32>,
    pub(super) discards: bool,
    /// What must be interpolated.
    pub(super) needs: Needs,
    /// Whether vertex colours are among it.
    pub(super) is_tinted: bool,
    pub(super) is_flat: bool,
    pub(super) color: Color,
    pub(super) texture: Option<&'a Texture>,
    pub(super) lights: Option<Lights<'a>>,
    pub(super) shader: Option<&'a Shader>,
    alpha_cutoff: Option<f32>,
    shows_normals: bool,
}

impl<'a> Material<'a> {
    #[inline]
    pub fn new(job: &Job<'a>, placed: Placed<'a>) -> Self {
        let (settings, geometry, show) = (placed.settings, placed.part.geometry, job.scene.show);
        let is_triangles = geometry.topology == Topology::Triangles;
        let is_plain = matches!(show, Show::Wireframe | Show::Overdraw);
        let color = show.draw_color(placed.draw.color);

        let shader = settings.shader.as_ref().filter(|shader| !is_plain && shader.fragment_needs().is_some());
        let mut needs = shader.and_then(Shader::fragment_needs).unwrap_or(Needs { shaded: true, ..Needs::default() });
        let shows_normals = show == Show::Normals && is_triangles;
        let is_lit = needs.shaded && settings.lit && is_triangles && !is_plain && !shows_normals;
        let lights = (is_lit && placed.style.blend.is_some()).then(|| Lights::new(job, &placed));
        let has_base = (needs.shaded || needs.color) && !is_plain;
        let texture = settings.texture.as_ref().filter(|_| has_base);
        needs.normal |= lights.is_some() || shows_normals;
        needs.position |= lights.as_ref().is_some_and(Lights::needs_position);
        needs.uv |= texture.is_some();
        needs.derivatives |= texture.is_some_and(Texture::has_mipmaps);

        let is_tinted = has_base && !geometry.colors.is_empty();
        let alpha_cutoff = settings.alpha_cutoff.filter(|_| !is_plain);
        let discards = alpha_cutoff.is_some() || shader.is_some_and(Shader::discards);
        let varies = needs.normal || needs.uv || is_tinted || shader.is_some() || discards;
        Self {
            solid: (!varies).then(|| color.to_argb()),
            discards,
            needs,
            is_tinted,
            is_flat: is_triangles && (settings.shading == crate::Shading::Flat || !geometry.has_normals),
            color,
            texture,
            lights,
            shader,
            alpha_cutoff,
            shows_normals,
            placed,
        }
    }

    /// From a model's normals to the world's: the inverse transpose, but for a positive factor.
    #[inline(always)]
    pub(super) fn normal_matrix(&self) -> Mat3 {
        let DMat4 { x_axis, y_axis, z_axis, .. } = self.placed.draw.model.as_dmat4();
        let (x, y, z) = (x_axis.truncate(), y_axis.truncate(), z_axis.truncate());
        let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
        let largest = cofactors.x_axis.abs().max(cofactors.y_axis.abs()).max(cofactors.z_axis.abs()).max_element();
        (cofactors * (if x.dot(cofactors.x_axis) < 0.0 { -1.0 } else { 1.0 } / largest)).as_mat3()
    }

    /// Whether the back is seen, where culling leaves no doubt. A sliver's own winding may be rounded either way.
    #[inline(always)]
    pub(super) fn shows_back(&self) -> Option<bool> {
        match self.placed.settings.cull {
            _ if self.placed.part.geometry.topology != Topology::Triangles => Some(false),
            Cull::None => None,
            cull => Some((cull == Cull::Front) != self.placed.pass.has_mirroring_camera()),
        }
    }

    /// Whether its colour is the interpolated one and nothing more.
    #[inline(always)]
    pub(super) fn is_only_tinted(&self) -> bool {
        self.is_tinted && !(self.needs.normal || self.needs.uv || self.shader.is_some() || self.discards)
    }

    /// From an interpolated batch to packed colours and fates.
    #[simd]
    pub(super) fn shade<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch,
        registers: &mut Registers,
        argb: &mut [[u32; 16]],
        fates: &mut [[u32; 16]],
    ) {
        let (vectors, base_varies) = (batch.vectors, self.is_tinted || self.texture.is_some());
        if self.needs.normal {
            for vector in 0..vectors {
                let normal = normalize(get3(simd, &batch.normal, vector));
                set3(&mut batch.normal, vector, normal);
            }
        }
        if let Some(texture) = self.texture {
            self.apply_texture(simd, texture, batch);
        } else if !base_varies && (self.lights.is_none() || self.shader.is_some()) {
            for (column, value) in batch.color.iter_mut().zip(self.color.to_array()) {
                column.0[..vectors].fill([value; 16]);
            }
        }
        if let Some(lights) = &self.lights {
            lights.shade(simd, (!base_varies).then_some(self.color), batch);
        } else if self.shader.is_some() && self.needs.shaded {
            (0..vectors).for_each(|vector| (0..3).for_each(|i| batch.shaded[i].0[vector] = batch.color[i].0[vector]));
        }
        batch.kept = [u16::MAX; _];
        if let Some(shader) = self.shader {
            batch.eye = self.placed.pass.eye.as_vec3();
            shader.run_fragment(simd, batch, registers);
        }
        if self.shows_normals {
            for vector in 0..vectors {
                (0..3).for_each(|i| batch.color[i].set(vector, batch.normal[i].get(simd, vector) * 0.5 + 0.5));
            }
        }
        self.pack(simd, batch, base_varies || self.shader.is_some(), argb, fates);
    }

    #[simd]
    fn apply_texture<S: Simd>(&self, simd: S, texture: &Texture, batch: &mut Batch) {
        let mut taps = [None; VECTORS];
        for (vector, taps) in taps.iter_mut().enumerate().take(batch.vectors) {
            let (dx, dy) = (get2(simd, &batch.uv_dx, vector), get2(simd, &batch.uv_dy, vector));
            *taps = Some(texture.locate(simd, get2(simd, &batch.uv, vector), dx, dy));
        }
        for (vector, taps) in taps.iter().flatten().enumerate() {
            let texel = texture.filter(taps);
            for ((column, shift), factor) in batch.color.iter_mut().zip([16, 8, 0, 24]).zip(self.color.to_array()) {
                let tint = if self.is_tinted {
                    column.get(simd, vector) * (1.0 / 255.0)
                } else {
                    f32x16::splat(simd, factor / 255.0)
                };
                column.set(vector, channel(texel, shift) * tint);
            }
        }
    }

    #[inline(always)]
    fn pack<S: Simd>(
        &self,
        simd: S,
        batch: &Batch,
        alpha_varies: bool,
        argb: &mut [[u32; 16]],
        fates: &mut [[u32; 16]],
    ) {
        let is_lit = self.lights.is_some() && self.shader.is_none();
        let rgb = each3!(|i| if is_lit { &batch.shaded[i] } else { &batch.color[i] });
        for (vector, (argb, fates)) in argb.iter_mut().zip(fates).take(batch.vectors).enumerate() {
            let alpha = if alpha_varies { batch.color[3].get(simd, vector) } else { f32x16::splat(simd, self.color.a) };
            let [red, green, blue] = each3!(|i| to_byte(rgb[i].get(simd, vector)));
            (to_byte(alpha) << 24 | red << 16 | green << 8 | blue).store_array(argb);
            if self.discards {
                // A full texel's alpha may come out a rounding error under 1.
                let is_cut_off = alpha.simd_lt(self.alpha_cutoff.unwrap_or(f32::NEG_INFINITY) - 1e-6);
                let fate = is_cut_off.select(u32x16::splat(simd, Fate::CUT_OFF), u32x16::splat(simd, Fate::KEPT));
                mask(simd, batch.kept[vector]).select(fate, u32x16::splat(simd, Fate::DISCARDED)).store_array(fates);
            }
        }
    }
}

#[inline(always)]
fn get2<S: Simd>(simd: S, columns: &[Column; 2], vector: usize) -> [f32x16<S>; 2] {
    [columns[0].get(simd, vector), columns[1].get(simd, vector)]
}

#[inline(always)]
pub(super) fn get3<S: Simd>(simd: S, columns: &[Column; 3], vector: usize) -> [f32x16<S>; 3] {
    each3!(|i| columns[i].get(simd, vector))
}

#[inline(always)]
pub(super) fn set3<S: Simd>(columns: &mut [Column; 3], vector: usize, values: [f32x16<S>; 3]) {
    for axis in 0..3 {
        columns[axis].set(vector, values[axis]);
    }
}
