//! A binary space partitioning tree. Nothing on the far side of a plane can hide anything on the near side, so a walk
//! that takes the far side of each node first paints correctly from any viewpoint.

mod plane;
mod splitter;

use std::ops::Range;

use glam::{DVec3, DVec4};
use scanlua_clip::clip_to_plane;

use super::Primitive;
use crate::{Error, limits};
use plane::{Plane, Side};

/// Scenes take a few dozen tests against planes for each piece. This stops one that is made to take far more.
const PLANE_TESTS: usize = 50 * limits::BSP_PIECES;

#[derive(Debug, Default)]
pub(crate) struct Bsp {
    /// The first is the root.
    nodes: Vec<Node>,
    pieces: Vec<Primitive>,
}

#[derive(Debug)]
struct Node {
    plane: DVec4,
    /// What lies in the plane, in call order.
    pieces: Range<u32>,
    /// The nodes behind the plane and in front of it.
    children: [Option<u32>; 2],
}

/// What the planes so far have left of a primitive: a convex polygon, a segment or a point.
struct Part<'a> {
    source: &'a Primitive,
    corners: Vec<[f64; 3]>,
}

impl Bsp {
    pub fn check_size(primitives: usize) -> Result<(), Error> {
        within(primitives, limits::BSP_PRIMITIVES, "triangles, lines and points in a BSP tree")
    }

    /// Primitives that are not finite are left out.
    pub fn build(primitives: &[Primitive]) -> Result<Self, Error> {
        Self::check_size(primitives.len())?;
        let parts: Vec<_> = primitives.iter().filter(|primitive| primitive.is_finite()).map(Part::whole).collect();
        let (mut tree, mut pieces, mut tests) = (Self::default(), parts.len(), 0);
        // Cells that wait for their node, each with the parent's slot for it. A tree may be too deep for recursion.
        let mut cells = vec![(parts, None::<(usize, usize)>)];
        while let Some((parts, slot)) = cells.pop() {
            if parts.is_empty() {
                continue;
            }
            let node = tree.nodes.len();
            if let Some((parent, side)) = slot {
                tree.nodes[parent].children[side] = Some(node as u32);
            }
            tests += parts.len();
            let [behind, in_front] = tree.add_node(parts, &mut pieces);
            cells.extend([(behind, Some((node, 0))), (in_front, Some((node, 1)))]);
            within(pieces, limits::BSP_PIECES, "pieces that a BSP tree cuts its triangles into")?;
            within(tests, PLANE_TESTS, "steps to build a BSP tree")?;
        }
        Ok(tree)
    }

    /// The primitives, cut up. A piece has the draw, index and winding of its whole.
    pub fn pieces(&self) -> &[Primitive] {
        &self.pieces
    }

    /// Replaces `order` with the indices of [`pieces`](Self::pieces), each before any that hides it. `viewer` is a
    /// point with w = 1, or with w = 0 the direction toward a distant one.
    pub fn back_to_front(&self, viewer: DVec4, order: &mut Vec<u32>) {
        order.clear();
        let mut next = (!self.nodes.is_empty()).then_some(0);
        let mut waiting = Vec::new();
        loop {
            while let Some(node) = next.map(|index| &self.nodes[index as usize]) {
                let near = usize::from(node.plane.dot(viewer) > 0.0);
                waiting.push((node.pieces.clone(), node.children[near]));
                next = node.children[1 - near];
            }
            let Some((in_plane, near_side)) = waiting.pop() else { return };
            order.extend(in_plane);
            next = near_side;
        }
    }

    /// Divides a cell: keeps what lies in its plane, and returns what is behind and in front.
    /// `pieces` counts what the cuts add.
    fn add_node<'a>(&mut self, parts: Vec<Part<'a>>, pieces: &mut usize) -> [Vec<Part<'a>>; 2] {
        let (plane, held) = splitter::choose(&parts);
        let first = self.pieces.len() as u32;
        let (mut behind, mut in_front) = (Vec::new(), Vec::new());
        for part in parts {
            // Rounding can make a sliver miss its own plane.
            let is_held = held.is_some_and(|held| std::ptr::eq(held, part.source));
            match if is_held { Side::Within } else { plane.side(&part.corners) } {
                Side::Within => self.pieces.extend(part.pieces()),
                Side::Behind => behind.push(part),
                Side::InFront => in_front.push(part),
                Side::Both => {
                    let [back, front] = [-1.0, 1.0].map(|sign| part.cut(&plane, sign));
                    *pieces = *pieces + back.pieces().len() + front.pieces().len() - part.pieces().len();
                    behind.push(back);
                    in_front.push(front);
                }
            }
        }
        self.nodes.push(Node { plane: plane.equation(), pieces: first..self.pieces.len() as u32, children: [None; 2] });
        [behind, in_front]
    }
}

impl<'a> Part<'a> {
    fn whole(source: &'a Primitive) -> Self {
        let corners = &source.corners[..source.topology.corners()];
        Self { source, corners: corners.iter().map(|corner| corner.as_dvec3().to_array()).collect() }
    }

    /// What is on the side of `plane` where distances have this sign.
    fn cut(&self, plane: &Plane, sign: f64) -> Self {
        let mut corners = Vec::with_capacity(self.corners.len() + 1);
        clip_to_plane(&self.corners, |corner| sign * plane.distance(corner), &mut corners);
        Self { source: self.source, corners }
    }

    /// A fan of triangles, or the one line or point.
    fn pieces(&self) -> impl ExactSizeIterator<Item = Primitive> {
        let last = self.corners.len() - 1;
        let corner = move |index: usize| DVec3::from(self.corners[index.min(last)]).as_vec3();
        (1..last.max(2)).map(move |second| Primitive { corners: [0, second, second + 1].map(corner), ..*self.source })
    }
}

fn within(count: usize, limit: usize, what: &'static str) -> Result<(), Error> {
    if count <= limit { Ok(()) } else { Err(Error::Limit { what, limit }) }
}
