//! Blinn–Phong lighting, in linear light between the two sRGB curves.

use fearless_simd::{Simd, f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use scanlua_math::Color;
use scanlua_raster::each3;
use scanlua_raster::kernels::lanes::{at_least, clamp};

use super::material::{get3, set3};
use super::shadow_map::ShadowMaps;
use crate::batch::{Batch, Column};
use crate::geometry::packet::Points;
use crate::geometry::placed::Placed;
use crate::tiles::Job;
use crate::vector_math::{polynomial, pow};
use crate::{Light, Lighting};

#[inline(always)]
pub(super) fn dot<S: Simd>(a: Points<S>, b: Points<S>) -> f32x16<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub(super) fn normalize<S: Simd>(vector: Points<S>) -> Points<S> {
    let scale = dot(vector, vector).sqrt().recip();
    each3!(|i| vector[i] * scale)
}

/// The sRGB curve, to within 0.06 of 255 once encoded again.
#[inline(always)]
fn decode<S: Simd>(encoded: f32x16<S>) -> f32x16<S> {
    let encoded = clamp(encoded, 0.0, 1.0);
    let curve = polynomial(encoded, [0.001_046_192_8, 0.028_405_47, 0.560_367_2, 0.526_515_25, -0.116_790_54]);
    encoded.simd_le(0.04045).select(encoded * (1.0 / 12.92), curve)
}

/// Its inverse, to within 0.09 of 255.
#[inline(always)]
fn encode<S: Simd>(linear: f32x16<S>) -> f32x16<S> {
    let linear = clamp(linear, 0.0, 1.0);
    let curve =
        polynomial(linear.sqrt(), [-0.040_111_27, 1.517_975_1, -1.402_848_1, 2.031_789_3, -1.623_837_4, 0.517_355_56]);
    linear.simd_le(0.003_130_8).select(linear * 12.92, curve)
}

/// The lights on one draw.
pub(crate) struct Lights<'a> {
    lighting: &'a Lighting,
    shadow_maps: &'a ShadowMaps,
    view: usize,
    eye: Vec3,
    specular: f32,
    shininess: f32,
}

impl<'a> Lights<'a> {
    #[inline]
    pub(super) fn new(job: &Job<'a>, placed: &Placed<'a>) -> Self {
        let (settings, pass) = (placed.settings, placed.pass);
        let (lighting, specular, shininess) = (&*settings.lighting, settings.specular, settings.shininess);
        Self { lighting, shadow_maps: job.shadow_maps, view: pass.view, eye: pass.eye.as_vec3(), specular, shininess }
    }

    #[inline]
    pub(super) fn needs_position(&self) -> bool {
        self.specular > 0.0 || self.lighting.lights.iter().any(|light| light.place.w > 0.0 || light.shadows)
    }

    /// Fills `batch.shaded`. The base colour is `even_color`, or else the batch's.
    #[simd]
    pub(super) fn shade<S: Simd>(&self, simd: S, even_color: Option<Color>, batch: &mut Batch) {
        let (vectors, is_shiny) = (batch.vectors, self.specular > 0.0);
        for (column, ambient) in batch.shaded.iter_mut().zip(self.lighting.ambient.to_array()) {
            column.0[..vectors].fill([ambient; 16]);
        }
        for vector in 0..if is_shiny { vectors } else { 0 } {
            set3(&mut batch.highlight, vector, [f32x16::splat(simd, 0.0); 3]);
            let position = get3(simd, &batch.position, vector);
            set3(&mut batch.toward_eye, vector, normalize(each3!(|i| -position[i] + self.eye[i])));
        }
        for (light, &radiance) in self.lighting.lights.iter().zip(&self.lighting.radiances) {
            self.add_light(simd, light, radiance, batch);
        }

        let even = even_color.map(|color| decode(f32x16::from_fn(simd, |lane| color.to_array()[lane % 4])));
        for (channel, shaded) in batch.shaded.iter_mut().enumerate() {
            for vector in 0..vectors {
                let base = match even {
                    Some(even) => f32x16::splat(simd, even[channel]),
                    None => decode(batch.color[channel].get(simd, vector)),
                };
                let diffuse = base * shaded.get(simd, vector);
                shaded.set(
                    vector,
                    encode(if is_shiny { diffuse + batch.highlight[channel].get(simd, vector) } else { diffuse }),
                );
            }
        }
    }

    #[inline(always)]
    fn add_light<S: Simd>(&self, simd: S, light: &Light, radiance: Vec3, batch: &mut Batch) {
        let (place, zero) = (light.place, f32x16::splat(simd, 0.0));
        let map = if light.shadows { self.shadow_maps.find(self.view, place) } else { None };
        // (1 − x)ⁿ < exp(−n·x), so a highlight is under a millionth where n·h is below this.
        let faintest = (1.0 - 14.0 / self.shininess).max(0.0);
        for vector in 0..batch.vectors {
            let normal = get3(simd, &batch.normal, vector);
            let toward_light = if place.w > 0.0 {
                normalize(each3!(|i| -batch.position[i].get(simd, vector) + place[i]))
            } else {
                each3!(|i| f32x16::splat(simd, place[i]))
            };
            let lambert = at_least(dot(normal, toward_light), 0.0);
            let is_facing = lambert.simd_gt(0.0);
            let unshadowed = match map {
                Some(map) => map.light_reaching(simd, get3(simd, &batch.position, vector), normal, lambert),
                None => f32x16::splat(simd, 1.0),
            };
            accumulate(&mut batch.shaded, vector, lambert * unshadowed, radiance);
            if self.specular > 0.0 {
                let halfway = each3!(|i| toward_light[i] + batch.toward_eye[i].get(simd, vector));
                let (rise, length_squared) = (dot(normal, halfway), dot(halfway, halfway));
                let shines = is_facing & (rise * rise.abs()).simd_gt(length_squared * (faintest * faintest));
                if shines.any_true() {
                    let alignment = shines.select(rise / length_squared.sqrt(), zero + 1.0);
                    let highlight = shines.select(power(alignment, self.shininess) * unshadowed, zero);
                    accumulate(&mut batch.highlight, vector, highlight, radiance * self.specular);
                }
            }
        }
    }
}

#[inline(always)]
fn accumulate<S: Simd>(columns: &mut [Column; 3], vector: usize, amount: f32x16<S>, radiance: Vec3) {
    for (column, radiance) in columns.iter_mut().zip(radiance.to_array()) {
        column.set(vector, column.get(amount.simd, vector) + amount * radiance);
    }
}

/// The usual exponents are powers of two, which need only squaring.
#[inline(always)]
fn power<S: Simd>(mut base: f32x16<S>, exponent: f32) -> f32x16<S> {
    let whole = exponent as u16;
    if f32::from(whole) != exponent || !whole.is_power_of_two() {
        return pow(base, f32x16::splat(base.simd, exponent));
    }
    for _ in 0..whole.ilog2() {
        base *= base;
    }
    base
}
