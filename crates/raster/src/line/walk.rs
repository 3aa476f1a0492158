use std::ops::Range;

use glam::{I64Vec2, IVec2};
use scanlua_math::Rect;

use super::{Bresenham, Dda, Tie};
use crate::LineAlgorithm;

/// Hands `plot` each pixel of a line that is inside `clip`, once, with its parameter: 0 at `from` and 1 at `to`.
///
/// Clipping changes no pixel and no parameter, and what it hides costs nothing. A line spreads its `width` along its
/// shorter axis; an even width has its extra pixel on the side of the smaller coordinates.
#[inline]
pub fn walk_line(
    from: IVec2,
    to: IVec2,
    algorithm: LineAlgorithm,
    width: u32,
    clip: Rect,
    mut plot: impl FnMut(IVec2, f32),
) {
    let line = Line::new(from, to, width);
    if algorithm == LineAlgorithm::Bresenham && width <= 1 && clip.contains(from) && clip.contains(to) {
        for (step, (pixel, _)) in (0..).zip(Bresenham::new(from, to, Tie::Step)) {
            plot(pixel, line.parameter(step));
        }
        return;
    }
    let steps = line.steps_near(clip);
    if steps.is_empty() {
        return;
    }
    let first = steps.start as u32;
    match algorithm {
        LineAlgorithm::Bresenham => {
            line.spread(steps.zip(Bresenham::new(from, to, Tie::Step).starting_at(first)), clip, plot);
        }
        LineAlgorithm::Dda => line.spread(steps.zip(Dda::new(from, to).starting_at(first)), clip, plot),
    }
}

/// A line in its own axes: x is the longer one.
struct Line {
    is_steep: bool,
    start: I64Vec2,
    delta: I64Vec2,
    /// The pixels that it covers along y, counted from its middle one.
    band: Range<i64>,
}

impl Line {
    #[inline]
    fn new(from: IVec2, to: IVec2, width: u32) -> Self {
        let is_steep = from.y.abs_diff(to.y) > from.x.abs_diff(to.x);
        let [start, end] = [from, to].map(|pixel| swap_if(is_steep, pixel).as_i64vec2());
        let width = i64::from(width.max(1));
        Self { is_steep, start, delta: end - start, band: -(width / 2)..width - width / 2 }
    }

    #[inline]
    fn parameter(&self, step: i64) -> f32 {
        step as f32 / self.delta.x.abs().max(1) as f32
    }

    #[inline]
    fn corners(&self, clip: Rect) -> [I64Vec2; 2] {
        [clip.min, clip.max].map(|corner| swap_if(self.is_steep, corner).as_i64vec2())
    }

    /// The steps that are inside `clip` along x, and inside it or within a step of it along y.
    #[inline]
    fn steps_near(&self, clip: Rect) -> Range<i64> {
        let [min, max] = self.corners(clip).map(|corner| corner - self.start);
        let (min, max) = (min - I64Vec2::new(0, self.band.end - 1), max - I64Vec2::new(1, self.band.start + 1));
        // Mirrored so that the line runs toward +x and +y.
        let is_mirrored = self.delta.cmplt(I64Vec2::ZERO);
        let (min, max) = (I64Vec2::select(is_mirrored, -max, min), I64Vec2::select(is_mirrored, -min, max));
        let length = self.delta.abs();
        let (min, max) = (min.max(I64Vec2::ZERO), max.min(length));
        if min.cmpgt(max).any() || clip.is_empty() {
            return 0..0;
        }
        if length.y == 0 {
            return min.x..max.x + 1;
        }
        let steps_per_row = length.x as f64 / length.y as f64;
        let (enter, leave) = ((min.y as f64 - 0.5) * steps_per_row, (max.y as f64 + 0.5) * steps_per_row);
        min.x.max(enter as i64)..max.x.min(leave as i64 + 1) + 1
    }

    /// Widens each of `steps` into the part of its band that is inside `clip`.
    #[inline]
    fn spread<T>(&self, steps: impl Iterator<Item = (i64, (IVec2, T))>, clip: Rect, mut plot: impl FnMut(IVec2, f32)) {
        let [min, max] = self.corners(clip);
        for (step, (pixel, _)) in steps {
            let (middle, parameter) = (swap_if(self.is_steep, pixel), self.parameter(step));
            let y = i64::from(middle.y);
            for y in (y + self.band.start).max(min.y)..(y + self.band.end).min(max.y) {
                plot(swap_if(self.is_steep, middle.with_y(y as i32)), parameter);
            }
        }
    }
}

#[inline]
fn swap_if(swap: bool, pixel: IVec2) -> IVec2 {
    if swap { IVec2::new(pixel.y, pixel.x) } else { pixel }
}
