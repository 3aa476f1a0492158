//! From a tile's entries to fragments.

use fearless_simd::{Simd, prelude::*};
use fearless_simd_macros::simd;
use glam::{IVec2, Vec2, Vec3};
use scanlua_math::Rect;
use scanlua_raster::kernels::lanes::{self, bits, mask, set_bits};
use scanlua_raster::kernels::setup::{Rects, Rules, SUBPIXELS, Triangle, Triangles};
use scanlua_raster::kernels::tile::{Tests, blocks_around};
use scanlua_raster::{each3, walk_line};

use super::Site;
use super::layer::{ANY, BLENDED, DEPTH_ONLY, Layer, NEAREST, Writer};
use crate::Topology;
use crate::geometry::bins::{Entry, Kind};
use crate::geometry::packet::Transformed;
use crate::geometry::placed::Placed;
use crate::geometry::style::Route;

/// From 64 pixels on, a triangle repays the set-up of gradients of its own.
const LARGE_DOUBLE_AREA: i32 = 2 * 64 * SUBPIXELS * SUBPIXELS;

#[inline(always)]
pub(super) fn rasterize<S: Simd, const N: usize>(
    simd: S,
    site: &Site,
    placed: &Placed,
    entry: &Entry,
    layer: &mut Layer<N>,
) {
    let is_z_buffered = Tests { depth_write: true, ..placed.style.tests } == Tests::NEAREST;
    match (placed.style.tests == Tests::NEAREST, placed.style.route, placed.style.stroke) {
        (true, Route::Opaque, None) => fill::<S, N, NEAREST>(simd, site, placed, entry, layer),
        (true, Route::Invisible, None) => fill::<S, N, DEPTH_ONLY>(simd, site, placed, entry, layer),
        (_, Route::Blended, None) if is_z_buffered => fill::<S, N, BLENDED>(simd, site, placed, entry, layer),
        (_, _, None) => fill::<S, N, ANY>(simd, site, placed, entry, layer),
        (true, Route::Opaque, Some(width)) => stroke::<S, N, NEAREST>(simd, site, placed, entry, width, layer),
        (_, _, Some(width)) => stroke::<S, N, ANY>(simd, site, placed, entry, width, layer),
    }
}

/// A tile's packets lie far apart in a large mesh, and waiting for each took a third of the time on a million triangles.
#[inline(always)]
pub(super) fn prefetch<S: Simd>(simd: S, placed: &Placed, entry: Option<&Entry>) {
    if let Some(entry) = entry.filter(|entry| entry.kind == Kind::Packet) {
        for line in placed.part.geometry.packets[entry.item as usize].0.as_flattened() {
            lanes::prefetch(simd, line);
        }
    }
}

#[inline(always)]
fn project<S: Simd>(simd: S, placed: &Placed, packet: u32) -> Triangles<S> {
    let corners = Transformed::packet(simd, &placed.screen_from_model, &placed.part.geometry.packets[packet as usize]);
    Triangles::snap(&each3!(|corner| corners[corner].project()))
}

/// The least rectangle around those of `lanes`.
#[inline(always)]
fn union<S: Simd>(simd: S, rects: &Rects<S>, lanes: u16) -> Rect {
    let (lanes, far) = (mask(simd, lanes), fearless_simd::i32x16::splat(simd, i32::MAX));
    Rect {
        min: IVec2::new(lanes.select(rects.min[0], far).reduce_min(), lanes.select(rects.min[1], far).reduce_min()),
        max: IVec2::new(lanes.select(rects.max[0], -far).reduce_max(), lanes.select(rects.max[1], -far).reduce_max()),
    }
}

#[simd]
fn fill<S: Simd, const N: usize, const MODE: u8>(
    simd: S,
    site: &Site,
    placed: &Placed,
    entry: &Entry,
    layer: &mut Layer<N>,
) {
    let rules = &placed.style.rules;
    let is_large = |triangle: &Triangle| triangle.double_area().abs() >= LARGE_DOUBLE_AREA.into();
    if entry.kind == Kind::Piece {
        let piece = site.job.bins.piece(entry);
        let (triangle, primitive) = (piece.snapped(), piece.primitive);
        // Only gradients are precise enough for what is left of a huge triangle.
        let is_large = piece.is_clipped || is_large(&triangle);
        return fill_one::<S, N, MODE>(simd, site, placed, (&triangle, rules, primitive, is_large), layer);
    }
    let triangles = project(simd, placed, entry.item);
    let large = if MODE == DEPTH_ONLY { 0 } else { bits(triangles.double_area().abs().simd_ge(LARGE_DOUBLE_AREA)) };
    let mut small = entry.lanes & triangles.small() & !large;
    let mut others = set_bits(entry.lanes & !small);
    loop {
        // Lanes go in order: the small ones before the next other one, and then that.
        let other = others.next();
        let before = small & other.map_or(u16::MAX, |lane| (1 << lane) - 1);
        if before != 0 {
            let coverages = triangles.set_up_small::<N>(simd, site.origin, rules);
            let mut writer =
                Writer::<N, MODE>::new(layer, placed, entry.item * 16, union(simd, &coverages.blocks, before), false);
            let first_id = writer.id;
            for lane in set_bits(before & coverages.drawn) {
                writer.id = first_id + lane as u32;
                coverages.get(lane).walk_small(simd, &mut writer);
            }
        }
        let Some(lane) = other else { break };
        small &= !before;
        let (triangle, primitive) = (triangles.get(lane), entry.item * 16 + lane as u32);
        fill_one::<S, N, MODE>(simd, site, placed, (&triangle, rules, primitive, is_large(&triangle)), layer);
    }
}

#[simd]
fn fill_one<S: Simd, const N: usize, const MODE: u8>(
    simd: S,
    site: &Site,
    placed: &Placed,
    (triangle, rules, primitive, is_large): (&Triangle, &Rules, u32, bool),
    layer: &mut Layer<N>,
) {
    if let Some(coverage) = triangle.set_up::<N>(site.origin, rules) {
        let writer = &mut Writer::<N, MODE>::new(layer, placed, primitive, coverage.blocks, is_large);
        let visited = coverage.walk_large(simd, writer);
        if let Some(run) = layer.pending.runs.last_mut().filter(|_| is_large && placed.style.route == Route::Opaque) {
            run.touched = visited;
        }
    }
}

/// Lines, points, and the edges of triangles.
#[simd]
fn stroke<S: Simd, const N: usize, const MODE: u8>(
    simd: S,
    site: &Site,
    placed: &Placed,
    entry: &Entry,
    width: f32,
    layer: &mut Layer<N>,
) {
    let (triangles, topology, first_primitive) = if entry.kind == Kind::Piece {
        let piece = site.job.bins.piece(entry);
        let corners = each3!(|corner| each3!(|axis| fearless_simd::f32x16::splat(simd, piece.corners[corner][axis])));
        (Triangles::snap(&corners), piece.topology, piece.primitive)
    } else {
        (project(simd, placed, entry.item), placed.part.geometry.topology, entry.item * 16)
    };
    if N > 1 || topology == Topology::Points && width > 1.0 {
        let rules = Rules::plain(placed.settings.fill_rule);
        for lane in set_bits(entry.lanes) {
            for &edge in topology.edges() {
                let [a, b, c, d] = quad(&triangles.get(lane), edge, width, N > 1);
                for half in [Triangle::snap([a, b, c]), Triangle::snap([a, c, d])] {
                    fill_one::<S, N, MODE>(
                        simd,
                        site,
                        placed,
                        (&half, &rules, first_primitive + lane as u32, false),
                        layer,
                    );
                }
            }
        }
        return;
    }

    let Rect { min, max } = union(simd, &triangles.pixels(N).grown(placed.style.reach()), entry.lanes);
    let blocks = blocks_around(site.local(Rect { min, max }));
    let mut writer = Writer::<N, MODE>::new(layer, placed, first_primitive, blocks, false);
    let (first_id, algorithm, width) = (writer.id, placed.settings.line_algorithm, (width + 0.5) as u32);
    let scissor = site.local(placed.pass.scissor);
    for lane in set_bits(entry.lanes) {
        let Triangle { corners, depths } = triangles.get(lane);
        writer.id = first_id + lane as u32;
        for &[from, to] in topology.edges() {
            let (start, end) = ((corners[from] >> 8) - site.origin, (corners[to] >> 8) - site.origin);
            let (depth, rise) = (depths[from], depths[to] - depths[from]);
            walk_line(
                start,
                end,
                algorithm,
                width,
                scissor,
                #[inline(always)]
                |pixel, along| writer.pixel(simd, pixel, depth + rise * along),
            );
        }
    }
}

/// The rectangle of a line, or the square of a point. Without antialiasing a square covers whole pixels.
fn quad(triangle: &Triangle, [from, to]: [usize; 2], width: f32, is_smooth: bool) -> [Vec3; 4] {
    let [mut start, mut end] = [from, to].map(|corner| triangle.corners[corner].as_vec2() / SUBPIXELS as f32);
    let width = if is_smooth { width } else { (width + 0.5).floor() };
    if !is_smooth {
        start = (start - (width - 1.0) / 2.0).floor() + width / 2.0;
        end = start;
    }
    let along = (end - start).try_normalize();
    let across = along.unwrap_or(Vec2::X).perp() * width / 2.0;
    // Both end pixels of a line are drawn, so it reaches half a pixel past each end.
    let cap = along.map_or(Vec2::X * width, |along| along) / 2.0;
    let (near, far) = (triangle.depths[from], triangle.depths[to]);
    let (start, end) = (start - cap, end + cap);
    [
        (start - across).extend(near),
        (start + across).extend(near),
        (end + across).extend(far),
        (end - across).extend(far),
    ]
}
