//! Shapes with an inside. A cell belongs to one if its centre does, and the fill rule decides on the edge.

use glam::{DVec2, I64Vec2};
use scanlua_clip::Window;
use scanlua_math::{Extent, Rect};
use scanlua_raster::FillRule;

use super::mark::saturate;
use super::mask::Mask;

/// Corners snap to this many steps a cell, as the vertices of triangles do.
const STEPS: i64 = 256;
/// Polygons are cut off this many cells away, which keeps their arithmetic within 128 bits.
const REACH: f64 = (1u64 << 50) as f64;

/// In [`STEPS`], from the centre of cell 0.
fn snap(position: f64) -> i64 {
    (position.clamp(-REACH, REACH) * STEPS as f64).round_ties_even() as i64 - STEPS / 2
}

/// Taking this from a snapped edge puts the centres that are on it on their proper side.
fn bias(rule: FillRule) -> i64 {
    i64::from(rule == FillRule::TopLeft)
}

/// The first column or row that is past a snapped edge.
fn first_past(edge: i64, rule: FillRule) -> i64 {
    (edge - bias(rule)).div_euclid(STEPS) + 1
}

fn snapped_box(one: I64Vec2, other: I64Vec2, rule: FillRule) -> Rect {
    let [min, max] = [one.min(other), one.max(other)].map(|corner| saturate(corner.map(|edge| first_past(edge, rule))));
    Rect { min, max }
}

fn snap_point(point: DVec2) -> I64Vec2 {
    I64Vec2::new(snap(point.x), snap(point.y))
}

/// The cells of the rectangle with these opposite corners.
pub(super) fn cells_between(one: DVec2, other: DVec2, rule: FillRule) -> Rect {
    snapped_box(snap_point(one), snap_point(other), rule)
}

#[derive(Clone, Debug)]
pub(super) struct Polygon {
    corners: Box<[I64Vec2]>,
    rule: FillRule,
}

impl Polygon {
    pub fn new(corners: impl Iterator<Item = DVec2>, rule: FillRule) -> Self {
        let mut corners: Vec<_> = corners.map(<[f64; 2]>::from).collect();
        if corners.as_flattened().iter().any(|coordinate| coordinate.abs() > REACH)
            && let Some(window) = Window::new(Extent { left: -REACH, right: REACH, bottom: -REACH, top: REACH })
        {
            corners = window.clip_polygon(&corners, |_, _| {});
        }
        Self { corners: corners.into_iter().map(|corner| snap_point(corner.into())).collect(), rule }
    }

    pub fn bounds(&self) -> Rect {
        let extreme = |pick| self.corners.iter().copied().reduce(pick).unwrap_or_default();
        snapped_box(extreme(I64Vec2::min as fn(_, _) -> _), extreme(I64Vec2::max), self.rule)
    }

    /// Each edge flips all that is to its right, which leaves set what is enclosed an odd number of times.
    pub fn cover(&self, mask: &mut Mask) {
        let block = mask.block();
        for (&one, &other) in self.corners.iter().zip(self.corners.iter().cycle().skip(1)) {
            let cells = snapped_box(one, other, self.rule);
            let rows = cells.min.y.max(block.min.y)..cells.max.y.min(block.max.y);
            if cells.max.x <= block.min.x {
                rows.for_each(|y| mask.toggle_from(i64::MIN, y));
            } else if cells.min.x < block.max.x {
                let (top, bottom) = if one.y < other.y { (one, other) } else { (other, one) };
                rows.for_each(|y| mask.toggle_from(self.first_column_past(top, bottom, y), y));
            }
        }
    }

    fn first_column_past(&self, top: I64Vec2, bottom: I64Vec2, row: i32) -> i64 {
        let [dx, dy] = (bottom - top).to_array().map(i128::from);
        let x_times_dy = i128::from(top.x) * dy + i128::from(i64::from(row) * STEPS - top.y) * dx;
        (x_times_dy - i128::from(bias(self.rule))).div_euclid(dy * i128::from(STEPS)) as i64 + 1
    }
}

/// A centre that is exactly on it is outside. A fill rule would leave a lone pixel sticking out of one side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Circle {
    pub centre: DVec2,
    pub radius: f64,
    /// The radius of what is left out of its middle.
    pub hole: f64,
}

impl Circle {
    pub fn bounds(&self) -> Rect {
        Rect { min: (self.centre - self.radius).floor().as_ivec2(), max: (self.centre + self.radius).ceil().as_ivec2() }
    }

    pub fn cover(&self, mask: &mut Mask) {
        for y in mask.rows() {
            let height = (f64::from(y) + 0.5 - self.centre.y).abs();
            for radius in [self.radius, self.hole].into_iter().filter(|&radius| height < radius) {
                let half_chord = ((radius - height) * (radius + height)).sqrt();
                let first = first_past(snap(self.centre.x - half_chord), FillRule::BottomRight);
                let end = first_past(snap(self.centre.x + half_chord), FillRule::TopLeft);
                mask.toggle_from(first, y);
                mask.toggle_from(end.max(first), y);
            }
        }
    }
}
