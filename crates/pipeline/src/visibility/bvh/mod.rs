//! A bounding volume hierarchy: boxes within boxes around the triangles, so that a ray meets only a few of them.

mod build;
mod cast;

use glam::Vec4;
use scanlua_math::Bounds;

use super::Primitive;
pub(crate) use cast::Rays;

/// No path from the root is longer.
const MAX_DEPTH: usize = 64;
/// Boxes and rays are fattened by this share of their coordinates, so that rounding never loses a hit.
const MARGIN: f32 = 8.0 * f32::EPSILON;

#[derive(Debug, Default)]
pub(crate) struct Bvh {
    /// The root, then each node's first subtree, then its second.
    nodes: Vec<Node>,
    triangles: Vec<Triangle>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    bounds: Bounds,
    content: Content,
}

#[derive(Clone, Copy, Debug)]
enum Content {
    Triangles {
        first: u32,
        count: u8,
    },
    /// The first child is the next node, and has the lesser coordinates along `axis`.
    Children {
        to_second: u32,
        axis: u8,
    },
}

#[derive(Clone, Copy, Debug)]
struct Triangle {
    primitive: Primitive,
    /// A unit normal on the counter-clockwise side, and its dot product with the corners.
    plane: Vec4,
    /// Its place among the primitives that were given.
    index: u32,
}
