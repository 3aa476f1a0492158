//! Ray casting takes the place of rasterizing; its hits are shaded like any other fragments.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{DVec4, IVec2, Vec4};
use scanlua_math::Rect;
use scanlua_raster::each3;
use scanlua_raster::kernels::coverage::Sink;
use scanlua_raster::kernels::lanes::{LANE_X, LANE_Y, at_least, bits, mask, set_bits};
use scanlua_raster::kernels::setup::{SUBPIXELS, sample_offset};
use scanlua_raster::kernels::tile::{Block, Samples};

use super::Site;
use super::layer::{ANY, Layer, Writer};
use crate::geometry::packet::apply_row;
use crate::geometry::placed::Placed;
use crate::passes::Pass;
use crate::visibility::bvh::Rays;
use crate::visibility::views::RayTree;

#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub draw: u32,
    primitive: u32,
    block: Block,
    sample: u8,
    lanes: u16,
    depths: [f32; 16],
}

/// Finds the first hit of the ray through each open sample. They come out in call order.
#[simd]
pub(super) fn cast<S: Simd, const N: usize>(
    simd: S,
    site: &Site,
    pass: &Pass,
    tree: &RayTree,
    open: &Samples<N>,
    hits: &mut Vec<Hit>,
) {
    hits.clear();
    let (screen_from_world, world_from_screen) = (pass.screen_from_world.as_mat4(), pass.screen_from_world.inverse());
    // Rows that take a pixel of the tile to its homogeneous point at a depth.
    let unproject = |depth: f64| {
        let corner = world_from_screen * DVec4::new(site.origin.x.into(), site.origin.y.into(), depth, 1.0);
        [0, 1, 2, 3].map(|row| {
            DVec4::new(world_from_screen.x_axis[row], world_from_screen.y_axis[row], 0.0, corner[row]).as_vec4()
        })
    };
    let (near, far) = (unproject(0.0), unproject(1.0));
    let (lane_x, lane_y): (f32x16<S>, f32x16<S>) =
        (i32x16::load_array(simd, LANE_X).to_float(), i32x16::load_array(simd, LANE_Y).to_float());
    let zero = f32x16::splat(simd, 0.0);

    for (block, sample) in Block::all().flat_map(|block| (0..N).map(move |sample| (block, sample))) {
        if open[block][sample] == 0 {
            continue;
        }
        let corner = block.origin().as_vec2() + sample_offset::<N>(sample).as_vec2() / SUBPIXELS as f32;
        let pixel = [lane_x + corner.x, lane_y + corner.y, zero];
        let (near_w, far_w) = (apply_row(near[3], pixel), at_least(apply_row(far[3], pixel), 1e-30));
        let origin = each3!(|axis| apply_row(near[axis], pixel) / near_w);
        let direction = each3!(|axis| apply_row(far[axis], pixel) - origin[axis] * far_w);
        let t_max = mask(simd, open[block][sample]).select(far_w.recip(), zero - 1.0);
        let t_min = match pass.planes[0] {
            Some(plane) => past_mirror(plane.as_vec4(), origin, direction),
            None => zero,
        };
        let (t, found) = tree.cast(simd, &Rays { origin, direction, t_min, t_max }, &site.job.scene, pass);
        let point = each3!(|axis| origin[axis] + direction[axis] * t);
        let depths = *(apply_row(screen_from_world.row(2), point) / apply_row(screen_from_world.row(3), point));
        let mut waiting = open[block][sample] & !bits(found.simd_eq(u32::MAX));
        while let Some(lane) = set_bits(waiting).next() {
            let (lanes, primitive) = (waiting & bits(found.simd_eq(found[lane])), tree.primitive(found[lane]));
            hits.push(Hit {
                draw: primitive.draw,
                primitive: primitive.index,
                block,
                sample: sample as u8,
                lanes,
                depths,
            });
            waiting &= !lanes;
        }
    }
    hits.sort_unstable_by_key(|hit| (hit.draw, hit.primitive, hit.block.0, hit.sample));
}

/// A mirrored ray starts behind its mirror, and sees only what comes after it has passed through.
#[inline(always)]
fn past_mirror<S: Simd>(plane: Vec4, origin: [f32x16<S>; 3], direction: [f32x16<S>; 3]) -> f32x16<S> {
    let (height, climb) = (apply_row(plane, origin), apply_row(plane.with_w(0.0), direction));
    let along_normal = apply_row(plane.abs(), each3!(|axis| origin[axis].abs()));
    let rounding = (along_normal + height.abs()) * 2e-6;
    at_least((rounding - height) / climb, 0.0)
}

/// Passes one draw's hits on as fragments.
#[simd]
pub(super) fn write<S: Simd, const N: usize>(simd: S, placed: &Placed, hits: &[Hit], layer: &mut Layer<N>) {
    for hits in hits.chunk_by(|a, b| a.primitive == b.primitive) {
        let place = |hit: &Hit| Rect { min: hit.block.origin() / 4, max: hit.block.origin() / 4 + IVec2::ONE };
        let blocks = hits.iter().map(place).fold(Rect::default(), Rect::union);
        let mut writer = Writer::<N, ANY>::new(layer, placed, hits[0].primitive, blocks, hits.len() >= 16 * N);
        for hits in hits.chunk_by(|a, b| a.block.0 == b.block.0) {
            let (mut covered, mut depths) = ([mask(simd, 0); N], [f32x16::splat(simd, 1.0); N]);
            for hit in hits {
                (covered[usize::from(hit.sample)], depths[usize::from(hit.sample)]) =
                    (mask(simd, hit.lanes), f32x16::load_array(simd, hit.depths));
            }
            writer.block(simd, hits[0].block, covered, depths);
        }
    }
}
