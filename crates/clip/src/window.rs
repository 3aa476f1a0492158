use scanlua_math::Extent;

use crate::sutherland_hodgman::clip_and_settle;
use crate::{clip_segment, outcode};

/// x and y, with y up.
pub type Point = [f64; 2];

/// A side of a [`Window`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// Outcode 1.
    Left,
    /// Outcode 2.
    Right,
    /// Outcode 4.
    Bottom,
    /// Outcode 8.
    Top,
}

const EDGES: [Edge; 4] = [Edge::Left, Edge::Right, Edge::Bottom, Edge::Top];

/// A rectangle to clip to. Its border is inside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window(Extent);

impl Window {
    /// `None` if `extent` is inverted.
    pub fn new(extent: Extent) -> Option<Self> {
        (extent.left <= extent.right && extent.bottom <= extent.top).then_some(Self(extent))
    }

    /// The sum of the codes of the edges that `point` is beyond.
    pub fn outcode(self, point: Point) -> u8 {
        outcode(&point, EDGES.len(), |plane, point| self.distance(EDGES[plane], point))
    }

    /// Cohen–Sutherland. `on_step` sees each edge that an end is moved to, and where it lands.
    pub fn clip_line(self, ends: [Point; 2], mut on_step: impl FnMut(Edge, Point)) -> Option<[Point; 2]> {
        let distance = |plane: usize, point: &Point| self.distance(EDGES[plane], point);
        clip_segment(ends, EDGES.len(), distance, |plane, end| {
            *end = self.onto(EDGES[plane], *end);
            on_step(EDGES[plane], *end);
        })
    }

    /// Sutherland–Hodgman. `on_step` sees each of the four edges, and what is left after it.
    pub fn clip_polygon(self, polygon: &[Point], mut on_step: impl FnMut(Edge, &[Point])) -> Vec<Point> {
        EDGES.into_iter().fold(polygon.to_vec(), |polygon, edge| {
            let mut kept = Vec::new();
            clip_and_settle(&polygon, |point| self.distance(edge, point), |point| self.onto(edge, point), &mut kept);
            on_step(edge, &kept);
            kept
        })
    }

    fn distance(self, edge: Edge, &[x, y]: &Point) -> f64 {
        match edge {
            Edge::Left => x - self.0.left,
            Edge::Right => self.0.right - x,
            Edge::Bottom => y - self.0.bottom,
            Edge::Top => self.0.top - y,
        }
    }

    /// Puts a crossing exactly on its edge, so that its outcode says inside.
    fn onto(self, edge: Edge, [x, y]: Point) -> Point {
        match edge {
            Edge::Left => [self.0.left, y],
            Edge::Right => [self.0.right, y],
            Edge::Bottom => [x, self.0.bottom],
            Edge::Top => [x, self.0.top],
        }
    }
}
