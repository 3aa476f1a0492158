//! Perspective-correct interpolation where each lane may have a primitive of its own.
//!
//! Nothing is set up for a small triangle: each fragment fetches its three vertices and finds their weights itself.

use fearless_simd::{Simd, f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Mat4;
use scanlua_raster::each3;
use scanlua_raster::kernels::lanes::{at_least, clamp};

use super::lighting::dot;
use super::material::{Material, set3};
use crate::Topology;
use crate::batch::{Batch, VECTORS};
use crate::geometry::packet::{Points, apply_row};

/// Four numbers for each lane.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Rows([[f32; 4]; 16]);

impl Rows {
    /// A vector for each of the four.
    #[inline(always)]
    fn transpose<S: Simd>(&self, simd: S) -> [f32x16<S>; 4] {
        let quarters = self.0.as_flattened().as_chunks().0;
        let (even_low, odd_low) =
            f32x16::load_array(simd, quarters[0]).deinterleave(f32x16::load_array(simd, quarters[1]));
        let (even_high, odd_high) =
            f32x16::load_array(simd, quarters[2]).deinterleave(f32x16::load_array(simd, quarters[3]));
        let ((first, third), (second, fourth)) = (even_low.deinterleave(even_high), odd_low.deinterleave(odd_high));
        [first, second, third, fourth]
    }
}

/// A batch's vertices, by vector and corner. Copying them in a loop of its own lets many cache misses overlap.
#[derive(Default)]
pub(super) struct Fetched {
    position_u: [[Rows; 3]; VECTORS],
    normal_v: [[Rows; 3]; VECTORS],
    color: [[Rows; 3]; VECTORS],
}

#[inline(always)]
fn fetch<T>(items: &[T], corners: &[[[u32; 3]; 16]], rows: &mut [[Rows; 3]], group: impl Fn(&T) -> [f32; 4]) {
    for (corners, rows) in corners.iter().zip(rows) {
        for (lane, indices) in corners.iter().enumerate() {
            for (rows, &index) in rows.iter_mut().zip(indices) {
                rows.0[lane] = group(&items[index as usize]);
            }
        }
    }
}

#[inline(always)]
fn cross<S: Simd>(a: Points<S>, b: Points<S>) -> Points<S> {
    each3!(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

/// The weights of the second and third corner, or their change from one pixel to the next.
#[derive(Clone, Copy)]
struct Weights<S: Simd>([f32x16<S>; 2]);

impl<S: Simd> Weights<S> {
    #[inline(always)]
    fn rise(self, values: Points<S>) -> f32x16<S> {
        self.0[0] * (values[1] - values[0]) + self.0[1] * (values[2] - values[0])
    }

    #[inline(always)]
    fn mix(self, values: Points<S>) -> f32x16<S> {
        values[0] + self.rise(values)
    }

    /// From the change in the corners' unscaled weights.
    #[inline(always)]
    fn derivative(self, change: Points<S>, scale: f32x16<S>) -> Self {
        let total = change[0] + change[1] + change[2];
        Self([(change[1] - self.0[0] * total) * scale, (change[2] - self.0[1] * total) * scale])
    }
}

#[simd]
pub(super) fn interpolate<S: Simd>(
    simd: S,
    material: &Material,
    indices: &[[[u32; 3]; 16]],
    fetched: &mut Fetched,
    batch: &mut Batch,
) {
    let (placed, needs, geometry) = (&material.placed, material.needs, material.placed.part.geometry);
    let (matrix, model) = (&placed.screen_from_model, &placed.draw.model);
    let normal_matrix = if needs.normal { Mat4::from_mat3(material.normal_matrix()) } else { Mat4::ZERO };
    let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
    let needs_normal_v = needs.uv || needs.normal && !material.is_flat;
    fetch(&geometry.vertices, indices, &mut fetched.position_u, |vertex| vertex.position_u);
    if needs_normal_v {
        fetch(&geometry.vertices, indices, &mut fetched.normal_v, |vertex| vertex.normal_v);
    }
    if material.is_tinted {
        fetch(&geometry.colors, indices, &mut fetched.color, |color| *color);
    }
    for vector in 0..indices.len().min(VECTORS) {
        let position_u = each3!(|corner| fetched.position_u[vector][corner].transpose(simd));
        let corners = each3!(|corner| each3!(|axis| position_u[corner][axis]));

        // The corners' clip coordinates, with x and y measured from the pixel.
        let w = each3!(|i| apply_row(matrix.row(3), corners[i]));
        let x = each3!(|i| apply_row(matrix.row(0), corners[i]) - w[i] * batch.pixel[0].get(simd, vector));
        let y = each3!(|i| apply_row(matrix.row(1), corners[i]) - w[i] * batch.pixel[1].get(simd, vector));
        let unscaled = if geometry.topology == Topology::Triangles {
            cross(x, y)
        } else {
            let (along_x, along_y) = (x[1] * w[0] - x[0] * w[1], y[1] * w[0] - y[0] * w[1]);
            [at_least(x[1] * along_x + y[1] * along_y, 0.0), at_least(-(x[0] * along_x + y[0] * along_y), 0.0), zero]
        };
        let sum = unscaled[0] + unscaled[1] + unscaled[2];
        // Snapping and antialiasing can put a pixel's centre far outside a sliver.
        let scale = sum.abs().simd_gt(1e-36).select(sum.recip(), zero);
        let weights = Weights([clamp(unscaled[1] * scale, -0.5, 1.5), clamp(unscaled[2] * scale, -0.5, 1.5)]);

        if needs.position {
            let position = each3!(|axis| weights.mix(each3!(|i| corners[i][axis])));
            set3(&mut batch.position, vector, each3!(|axis| apply_row(model.row(axis), position)));
        }
        let mut normal_v = [[zero; 4]; 3];
        if needs_normal_v {
            normal_v = each3!(|corner| fetched.normal_v[vector][corner].transpose(simd));
        }
        if needs.normal {
            let normal = if material.is_flat {
                let face = cross(
                    each3!(|axis| corners[1][axis] - corners[0][axis]),
                    each3!(|axis| corners[2][axis] - corners[0][axis]),
                );
                // Keeps the squared length of a tiny or huge face within range.
                let scale = (face[0].abs() + face[1].abs() + face[2].abs()).recip();
                each3!(|axis| face[axis] * scale)
            } else {
                each3!(|axis| weights.mix(each3!(|i| normal_v[i][axis])))
            };
            let side = match material.shows_back() {
                Some(shows_back) => {
                    if shows_back {
                        -one
                    } else {
                        one
                    }
                }
                None if placed.style.flipped => sum.simd_gt(0.0).select(one, -one),
                None => sum.simd_gt(0.0).select(-one, one),
            };
            let rows = each3!(|axis| each3!(|i| f32x16::splat(simd, normal_matrix.row(axis)[i])));
            set3(&mut batch.normal, vector, each3!(|axis| dot(rows[axis], normal) * side));
        }
        let uv = [each3!(|i| position_u[i][3]), each3!(|i| normal_v[i][3])];
        if needs.uv {
            batch.uv[0].set(vector, weights.mix(uv[0]));
            batch.uv[1].set(vector, weights.mix(uv[1]));
        }
        if needs.derivatives {
            let scale = if geometry.topology == Topology::Triangles { scale } else { zero };
            let (dx, dy) = (weights.derivative(cross(y, w), scale), weights.derivative(cross(w, x), scale));
            for (axis, &values) in uv.iter().enumerate() {
                batch.uv_dx[axis].set(vector, dx.rise(values));
                batch.uv_dy[axis].set(vector, dy.rise(values));
            }
            for axis in 0..if needs.position && material.shader.is_some() { 3 } else { 0 } {
                let world = each3!(|i| apply_row(model.row(axis), corners[i]));
                batch.position_dx[axis].set(vector, dx.rise(world));
                batch.position_dy[axis].set(vector, dy.rise(world));
            }
        }
        if material.is_tinted {
            let colors = each3!(|corner| fetched.color[vector][corner].transpose(simd));
            for (channel, factor) in material.color.to_array().into_iter().enumerate() {
                batch.color[channel].set(vector, weights.mix(each3!(|i| colors[i][channel])) * factor);
            }
        }
    }
}
