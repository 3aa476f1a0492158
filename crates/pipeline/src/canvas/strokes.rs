//! Lines and grids. They are worked out in canvas pixels, so that they are the same whichever way y points.

use glam::{DVec2, IVec2, Vec2Swizzles, dvec2};
use scanlua_math::Rect;
use scanlua_raster::{ImplicitLine, LineAlgorithm, LineExtent, line_point, walk_line};

use super::flip_if;
use super::mask::Mask;

/// The canvas pixels that a line runs between.
pub(super) type Ends = [IVec2; 2];

/// Farther from the origin than anything that is seen. Endless lines end here.
const HORIZON: f64 = (1 << 29) as f64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pen {
    pub algorithm: LineAlgorithm,
    pub width: u32,
    pub is_y_up: bool,
}

impl Pen {
    pub fn bounds(self, lines: &[Ends]) -> Rect {
        let ends = lines.as_flattened().iter();
        let (min, max) = ends.fold((IVec2::MAX, IVec2::MIN), |(min, max), &end| (min.min(end), max.max(end)));
        let spread = IVec2::splat(self.width as i32 / 2);
        flip_if(self.is_y_up, Rect { min: min.saturating_sub(spread), max: max.saturating_add(spread + 1) })
    }

    pub fn cover(self, [from, to]: Ends, mask: &mut Mask) {
        walk_line(from, to, self.algorithm, self.width, flip_if(self.is_y_up, mask.block()), |pixel, _| {
            mask.set(if self.is_y_up { pixel.with_y(-1 - pixel.y) } else { pixel });
        });
    }
}

/// Ends that fit 32 bits, for the line through two pixels. `None` if it stays beyond the horizon.
pub(super) fn reachable_ends([from, to]: [DVec2; 2], extent: LineExtent) -> Option<Ends> {
    let fit = |ends: [DVec2; 2]| {
        ends.iter().all(|end| end.abs().max_element() <= f64::from(i32::MAX)).then(|| ends.map(|end| end.as_ivec2()))
    };
    if from == to || !(from.is_finite() && to.is_finite()) {
        return fit([from, to]);
    }
    // Whole repeats of the segment continue the very pattern of its pixels.
    let repeats = ((HORIZON + from.abs().max_element()) / (to - from).abs().max_element()).ceil();
    let range = extent.parameters();
    let exact = [*range.start(), *range.end()].map(|t| line_point(from, to, t.clamp(-repeats, repeats)));
    fit(exact).filter(|_| repeats > 0.0).or_else(|| {
        let length = (to / 2.0 - from / 2.0).abs();
        let turn = |point: DVec2| if length.y > length.x { point.yx() } else { point };
        fit(cut_at_horizon(turn(from), turn(to), extent)?.map(turn))
    })
}

/// For a line that is longer along x. Its implicit form stays accurate near the origin however far its ends are.
fn cut_at_horizon(from: DVec2, to: DVec2, extent: LineExtent) -> Option<[DVec2; 2]> {
    let (range, endless) = (extent.parameters(), f64::INFINITY.copysign(to.x - from.x));
    let first = if range.start().is_finite() { from.x } else { -endless };
    let last = if range.end().is_finite() { to.x } else { endless };
    if first.min(last) > HORIZON || first.max(last) < -HORIZON {
        return None;
    }
    // Scaling by a power of two changes no digit, and keeps the products finite.
    let scale = libm::scalbn(1.0, -libm::ilogb(from.abs().max(to.abs()).max_element()) / 2 - 2);
    let line = ImplicitLine::through(from * scale, to * scale);
    let y_at = |x: f64| -line.at(dvec2(x * scale, 0.0)) / line.b / scale;
    Some([first, last].map(|x| x.clamp(-HORIZON, HORIZON)).map(|x| dvec2(x, y_at(x).round())))
}

/// Its cells are the frame's pixels, whatever the zoom.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub spacing: f64,
    /// Where the lines through the origin are, within their pixel.
    pub shift: DVec2,
    pub pen: Pen,
}

impl Grid {
    pub fn cover(&self, mask: &mut Mask) {
        let Rect { min, max } = mask.block();
        let columns = (min.x..max.x).rev().fold(0, |bits, x| bits << 1 | u64::from(self.has_line(x, self.shift.x)));
        for y in mask.rows() {
            let is_line = self.has_line(if self.pen.is_y_up { -1 - y } else { y }, self.shift.y);
            mask.stamp(min.x, y, if is_line { u64::MAX } else { columns });
        }
    }

    /// Whether the pen reaches a column or row from any multiple of the spacing.
    fn has_line(&self, pixel: i32, shift: f64) -> bool {
        // A step such as 0.1 is not exact, and its lines must not slip into the pixel before.
        const SLACK: f64 = 1e-6;
        let width = f64::from(self.pen.width);
        let start = f64::from(pixel) - shift - f64::from((self.pen.width - 1) / 2) - SLACK;
        (-start).rem_euclid(self.spacing) < width || self.spacing <= width
    }
}
