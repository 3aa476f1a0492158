use fearless_simd::{Level, Simd, dispatch, f32x16, mask32x16};
use glam::{DVec2, IVec2};

use crate::FillRule;
use crate::kernels::coverage::Sink;
use crate::kernels::lanes::{bits, set_bits};
use crate::kernels::setup::{MAX_EXTENT, Rules, SUBPIXELS, Triangle};
use crate::kernels::tile::{Block, TILE};

/// Calls `plot`, row by row, for each lattice point in a triangle, y down, with the renderer's own coverage.
///
/// Returns false, and plots nothing, if a coordinate is beyond ±16,384.
pub fn fill_triangle(corners: [DVec2; 3], rule: FillRule, mut plot: impl FnMut(IVec2)) -> bool {
    if !corners.iter().all(|corner| corner.abs().cmple(DVec2::splat(f64::from(MAX_EXTENT / 2))).all()) {
        return false;
    }
    // Samples lie at pixel centres, half a pixel from the lattice.
    let snap = |corner: DVec2| ((corner + 0.5) * f64::from(SUBPIXELS)).map(f64::round_ties_even).as_ivec2();
    let triangle = Triangle { corners: corners.map(snap), depths: [0.0; 3] };
    let bounds = triangle.pixels(1);
    let mut sink = Points { tile_origin: IVec2::ZERO, points: Vec::new() };
    for top in (bounds.min.y..bounds.max.y).step_by(TILE as usize) {
        for left in (bounds.min.x..bounds.max.x).step_by(TILE as usize) {
            sink.tile_origin = IVec2::new(left, top);
            sink.cover(&triangle, rule);
        }
        sink.points.sort_unstable_by_key(|point| (point.y, point.x));
        sink.points.drain(..).for_each(&mut plot);
    }
    true
}

struct Points {
    tile_origin: IVec2,
    points: Vec<IVec2>,
}

impl Points {
    fn cover(&mut self, triangle: &Triangle, rule: FillRule) {
        if let Some(coverage) = triangle.set_up(self.tile_origin, &Rules::plain(rule)) {
            dispatch!(Level::new(), simd => coverage.walk_large(simd, self));
        }
    }
}

impl Sink<1> for Points {
    #[inline(always)]
    fn block<S: Simd>(&mut self, _: S, block: Block, [covered]: [mask32x16<S>; 1], _: [f32x16<S>; 1]) {
        let origin = self.tile_origin + block.origin();
        self.points.extend(set_bits(bits(covered)).map(|lane| origin + IVec2::new(lane as i32 % 4, lane as i32 / 4)));
    }
}
