//! Perspective-correct interpolation over one large triangle.
//!
//! From a reference pixel, every attribute is `base + (dx·x + dy·y) / (1 + k·(x, y))`. The set-up is in double precision,
//! so that a floor a million units wide has the texture coordinates of a small one.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*, u32x16};
use fearless_simd_macros::simd;
use glam::{DMat3, DVec2, DVec3, IVec2, Vec2};
use scanlua_math::Rect;
use scanlua_raster::each3;
use scanlua_raster::kernels::lanes::clamp;

use super::material::Material;
use crate::batch::{Batch, Column};

#[derive(Clone, Copy, Default)]
struct Gradient {
    base: f32,
    dx: f32,
    dy: f32,
}

impl Gradient {
    #[inline(always)]
    fn at<S: Simd>(&self, x: f32x16<S>, y: f32x16<S>) -> f32x16<S> {
        x * self.dx + y * self.dy + self.base
    }
}

#[derive(Default)]
pub(super) struct Gradients {
    /// The centre of a pixel of the frame.
    reference: Vec2,
    k: Vec2,
    position: [Gradient; 3],
    normal: [Gradient; 3],
    uv: [Gradient; 2],
    color: [Gradient; 4],
}

impl Gradients {
    #[inline(always)]
    pub fn new(material: &Material, primitive: u32, tile_origin: IVec2, blocks: Rect) -> Self {
        let (placed, needs) = (&material.placed, material.needs);
        let indices = placed.part.geometry.primitives[primitive as usize];
        let vertices = each3!(|i| &placed.part.geometry.vertices[indices[i] as usize]);
        let positions = each3!(|i| vertices[i].position().as_dvec3());
        let screen_from_model = placed.precise_screen_from_model();
        let clip = each3!(|i| screen_from_model * positions[i].extend(1.0));
        let [x, y, w] = each3!(|axis| DVec3::from(each3!(|i| clip[i][[0, 1, 3][axis]])));

        // With x and y measured from a pixel, x × y is proportional to the corners' weights there, and its sum to 1/w.
        let centre = tile_origin.as_dvec2() + 0.5;
        let (x, y) = (x - w * centre.x, y - w * centre.y);
        let (at_origin, along_x, along_y) = (x.cross(y), y.cross(w), w.cross(x));
        let (determinant, slope) = (w.dot(at_origin), DVec2::new(along_x.element_sum(), along_y.element_sum()));
        // The nearest corner of the blocks is in front of the eye, as a covered pixel is.
        let reference = IVec2::select((slope * determinant).cmpgt(DVec2::ZERO), blocks.max * 4 - 1, blocks.min * 4);
        let weights = at_origin + along_x * f64::from(reference.x) + along_y * f64::from(reference.y);
        let scale = weights.element_sum().recip();
        let (weights, k) = (weights * scale, slope * scale);
        let (weights_dx, weights_dy) = (along_x * scale - weights * k.x, along_y * scale - weights * k.y);
        let gradient = |[first, second, third]: [f64; 3]| {
            let rise = DVec3::new(0.0, second - first, third - first);
            Gradient {
                base: (first + weights.dot(rise)) as f32,
                dx: weights_dx.dot(rise) as f32,
                dy: weights_dy.dot(rise) as f32,
            }
        };

        let mut gradients =
            Self { reference: (tile_origin + reference).as_vec2() + 0.5, k: k.as_vec2(), ..Self::default() };
        if needs.position {
            let world = each3!(|i| placed.draw.model.as_dmat4() * positions[i].extend(1.0));
            gradients.position = each3!(|axis| gradient(each3!(|i| world[i][axis])));
        }
        if needs.normal {
            let shows_back = material.shows_back().unwrap_or((determinant > 0.0) != placed.style.flipped);
            let matrix: DMat3 = material.normal_matrix().as_dmat3() * if shows_back { -1.0 } else { 1.0 };
            let normals = if material.is_flat {
                [(matrix * (positions[1] - positions[0]).cross(positions[2] - positions[0])).normalize_or_zero(); 3]
            } else {
                each3!(|i| matrix * vertices[i].normal().as_dvec3())
            };
            gradients.normal = each3!(|axis| gradient(each3!(|i| normals[i][axis])));
        }
        if needs.uv {
            gradients.uv = [0, 1].map(|axis| gradient(each3!(|i| vertices[i].uv()[axis].into())));
        }
        if material.is_tinted {
            let (colors, factors) =
                (each3!(|i| placed.part.geometry.colors[indices[i] as usize]), material.color.to_array());
            gradients.color =
                [0, 1, 2, 3].map(|channel| gradient(each3!(|i| (colors[i][channel] * factors[channel]).into())));
        }
        gradients
    }

    /// Whether all its fragments get one colour, as a flat face does in sunlight.
    #[inline(always)]
    pub fn is_even(&self, material: &Material) -> bool {
        let changes =
            |gradients: &[Gradient]| gradients.iter().any(|gradient| gradient.dx != 0.0 || gradient.dy != 0.0);
        let varies = material.needs.position || material.needs.uv || material.shader.is_some() || material.discards;
        !(varies || changes(&self.normal) || changes(&self.color))
    }

    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, batch: &Batch, vector: usize) -> At<S> {
        let x = batch.pixel[0].get(simd, vector) - self.reference.x;
        let y = batch.pixel[1].get(simd, vector) - self.reference.y;
        let scale = (x * self.k.x + y * self.k.y + 1.0).recip();
        At { vector, x: x * scale, y: y * scale, scale, k: self.k }
    }

    /// Packs the interpolated colour at once, which is twice as quick as a trip through the batch.
    #[simd]
    pub fn tint<S: Simd>(&self, simd: S, batch: &mut Batch, argb: &mut [[u32; 16]]) {
        let levels = self.color.map(|Gradient { base, dx, dy }| Gradient {
            base: base * 255.0 + 0.5,
            dx: dx * 255.0,
            dy: dy * 255.0,
        });
        // In one loop, the division's latency would hold up everything after it.
        for vector in 0..batch.vectors {
            let at = self.at(simd, batch, vector);
            batch.pixel[0].set(vector, at.x);
            batch.pixel[1].set(vector, at.y);
        }
        for (vector, argb) in argb.iter_mut().enumerate() {
            let (x, y, mut packed) =
                (batch.pixel[0].get(simd, vector), batch.pixel[1].get(simd, vector), i32x16::splat(simd, 0));
            for channel in [3, 0, 1, 2] {
                packed = packed << 8 | clamp(levels[channel].at(x, y), 0.0, 255.0).to_int::<i32x16<S>>();
            }
            packed.bitcast::<u32x16<S>>().store_array(argb);
        }
    }

    /// Fills in what the material needs at the batch's pixels.
    #[simd]
    pub fn interpolate<S: Simd>(&self, simd: S, material: &Material, batch: &mut Batch) {
        let (needs, is_tinted, has_shader) = (material.needs, material.is_tinted, material.shader.is_some());
        for vector in 0..batch.vectors {
            let at = self.at(simd, batch, vector);
            if needs.position {
                at.values(&self.position, &mut batch.position);
            }
            if needs.normal {
                at.values(&self.normal, &mut batch.normal);
            }
            if needs.uv {
                at.values(&self.uv, &mut batch.uv);
            }
            if is_tinted {
                at.values(&self.color, &mut batch.color);
            }
            if needs.derivatives && needs.uv {
                at.derivatives(&self.uv, &mut batch.uv_dx, &mut batch.uv_dy);
            }
            if needs.derivatives && needs.position && has_shader {
                at.derivatives(&self.position, &mut batch.position_dx, &mut batch.position_dy);
            }
        }
    }
}

/// One vector's pixels, from the reference and already divided.
struct At<S: Simd> {
    vector: usize,
    x: f32x16<S>,
    y: f32x16<S>,
    scale: f32x16<S>,
    k: Vec2,
}

impl<S: Simd> At<S> {
    #[inline(always)]
    fn values<const K: usize>(&self, gradients: &[Gradient; K], columns: &mut [Column; K]) {
        for (gradient, column) in gradients.iter().zip(columns) {
            column.set(self.vector, gradient.at(self.x, self.y));
        }
    }

    #[inline(always)]
    fn derivatives<const K: usize>(&self, gradients: &[Gradient; K], dx: &mut [Column; K], dy: &mut [Column; K]) {
        for ((gradient, dx), dy) in gradients.iter().zip(dx).zip(dy) {
            let change = self.x * gradient.dx + self.y * gradient.dy;
            dx.set(self.vector, (change * -self.k.x + gradient.dx) * self.scale);
            dy.set(self.vector, (change * -self.k.y + gradient.dy) * self.scale);
        }
    }
}
