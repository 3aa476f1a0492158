use std::sync::Arc;

use glam::{Vec2, Vec3};
use scanlua_math::{Bounds, Color};

use crate::{Error, limits};

/// What a mesh's indices join.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topology {
    /// Each index is a point.
    Points,
    /// Each two are a line.
    Lines,
    /// Each three are a triangle.
    #[default]
    Triangles,
}

impl Topology {
    /// The vertices of one primitive.
    pub const fn corners(self) -> usize {
        match self {
            Self::Points => 1,
            Self::Lines => 2,
            Self::Triangles => 3,
        }
    }

    /// The corners that each line of its outline joins.
    #[inline]
    pub(crate) const fn edges(self) -> &'static [[usize; 2]] {
        match self {
            Self::Points => &[[0, 0]],
            Self::Lines => &[[0, 1]],
            Self::Triangles => &[[0, 1], [1, 2], [2, 0]],
        }
    }
}

/// The lists that a [`Mesh`] is made from. Each of `normals`, `uvs` and `colors` is empty or as long as `positions`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshData {
    /// What the indices join.
    pub topology: Topology,
    /// In model space.
    pub positions: Vec<Vec3>,
    /// Without them, faces are lit flat.
    pub normals: Vec<Vec3>,
    /// (0, 0) is a texture's top-left.
    pub uvs: Vec<Vec2>,
    /// Multiply the draw's colour.
    pub colors: Vec<Color>,
    /// Counted from 0. `None` takes the vertices in order.
    pub indices: Option<Vec<u32>>,
}

impl MeshData {
    fn check(&self) -> Result<(), Error> {
        let vertices = self.positions.len();
        let (count, corners) = (self.indices.as_ref().map_or(vertices, Vec::len), self.topology.corners());
        if count / corners > limits::PRIMITIVES {
            return Err(Error::Limit { what: "triangles, lines or points in a mesh", limit: limits::PRIMITIVES });
        }
        if count % corners != 0 {
            let what = if self.indices.is_some() { "indices" } else { "positions" };
            return Err(Error::Invalid(format!("the number of {what}, {count}, is not a multiple of {corners}")));
        }
        for (name, length) in [("normals", self.normals.len()), ("uvs", self.uvs.len()), ("colors", self.colors.len())]
        {
            if length != 0 && length != vertices {
                return Err(Error::Invalid(format!("there are {length} {name} for {vertices} positions")));
            }
        }
        if let Some(&index) = self.indices.iter().flatten().find(|&&index| index as usize >= vertices) {
            return Err(Error::Index { index, vertices });
        }
        let finite = self.positions.iter().chain(&self.normals).all(|vector| vector.is_finite())
            && self.uvs.iter().all(|uv| uv.is_finite())
            && self.colors.iter().flat_map(|color| color.to_array()).all(f32::is_finite);
        if finite { Ok(()) } else { Err(Error::Invalid("a vertex has a number that is not finite".into())) }
    }
}

/// Triangles, lines or points, ready to draw. Clones share them.
#[derive(Clone, Debug)]
pub struct Mesh(pub(crate) Arc<Geometry>);

impl Mesh {
    /// Checks the lists and lays them out for rendering.
    pub fn new(data: &MeshData) -> Result<Self, Error> {
        data.check()?;
        let mut geometry = Geometry::new(data.topology);
        geometry.has_normals = !data.normals.is_empty();
        geometry.is_translucent = data.colors.iter().any(|color| color.a < 1.0);
        geometry.colors = data.colors.iter().map(|color| color.to_array()).collect();
        geometry.vertices.extend(data.positions.iter().enumerate().map(|(i, &position)| {
            let (normal, uv) = (data.normals.get(i), data.uvs.get(i));
            Vertex::new(position, normal.copied().unwrap_or_default(), uv.copied().unwrap_or_default())
        }));
        let corners = data.topology.corners();
        let count = data.indices.as_ref().map_or(data.positions.len(), Vec::len) / corners;
        geometry.primitives.extend((0..count).map(|primitive| {
            let slots = [0, 1, 2].map(|corner: usize| primitive * corners + corner.min(corners - 1));
            slots.map(|slot| data.indices.as_ref().map_or(slot as u32, |indices| indices[slot]))
        }));
        geometry.pack();
        Ok(Self(Arc::new(geometry)))
    }

    /// What it is made of.
    pub fn topology(&self) -> Topology {
        self.0.topology
    }

    /// How many triangles, lines or points it has.
    pub fn primitive_count(&self) -> usize {
        self.0.primitives.len()
    }

    /// The box around its vertices, in model space.
    pub fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    /// The bytes that it holds.
    pub fn memory(&self) -> usize {
        let Geometry { vertices, colors, primitives, packets, .. } = &*self.0;
        size_of_val(&**vertices) + size_of_val(&**colors) + size_of_val(&**primitives) + size_of_val(&**packets)
    }
}

/// A vertex as two groups of four, so that shading fetches each with one load.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(crate) struct Vertex {
    pub position_u: [f32; 4],
    pub normal_v: [f32; 4],
}

impl Vertex {
    #[inline]
    pub fn new(position: Vec3, normal: Vec3, uv: Vec2) -> Self {
        Self { position_u: position.extend(uv.x).to_array(), normal_v: normal.extend(uv.y).to_array() }
    }

    #[inline]
    pub fn position(&self) -> Vec3 {
        Vec3::from_slice(&self.position_u)
    }

    #[inline]
    pub fn normal(&self) -> Vec3 {
        Vec3::from_slice(&self.normal_v)
    }

    #[inline]
    pub fn uv(&self) -> Vec2 {
        Vec2::new(self.position_u[3], self.normal_v[3])
    }
}

/// The positions of 16 primitives, by corner, axis and lane. Repeating shared vertices spares geometry every gather.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Packet(pub [[[f32; 16]; 3]; 3]);

/// A mesh as the renderer reads it.
#[derive(Clone, Debug)]
pub(crate) struct Geometry {
    pub topology: Topology,
    pub vertices: Vec<Vertex>,
    pub colors: Vec<[f32; 4]>,
    /// Lines and points repeat their last vertex.
    pub primitives: Vec<[u32; 3]>,
    pub packets: Vec<Packet>,
    pub bounds: Bounds,
    pub has_normals: bool,
    pub is_translucent: bool,
}

impl Geometry {
    pub fn new(topology: Topology) -> Self {
        Self {
            topology,
            vertices: Vec::new(),
            colors: Vec::new(),
            primitives: Vec::new(),
            packets: Vec::new(),
            bounds: Bounds::EMPTY,
            has_normals: false,
            is_translucent: false,
        }
    }

    /// Rebuilds the packets and the bounds from the vertices.
    pub fn pack(&mut self) {
        // A vertex shader may give NaN, which must cost only the primitives that have it.
        self.bounds = Bounds::around(self.vertices.iter().map(Vertex::position).filter(|point| point.is_finite()));
        self.packets.clear();
        self.packets.reserve_exact(self.primitives.len().div_ceil(16));
        (0..self.primitives.len()).for_each(|primitive| self.pack_primitive(primitive));
    }

    #[inline]
    fn pack_primitive(&mut self, primitive: usize) {
        if primitive.is_multiple_of(16) {
            self.packets.push(Packet::default());
        }
        let positions = self.positions(primitive);
        for (corner, position) in self.packets[primitive / 16].0.iter_mut().zip(positions) {
            (0..3).for_each(|axis| corner[axis][primitive % 16] = position[axis]);
        }
    }

    #[inline]
    pub fn positions(&self, primitive: usize) -> [Vec3; 3] {
        self.primitives[primitive].map(|index| self.vertices[index as usize].position())
    }

    /// Appends one primitive with vertices of its own.
    pub fn push(&mut self, corners: &[Vec3]) {
        let first = self.vertices.len();
        self.vertices.extend(corners.iter().map(|&position| Vertex::new(position, Vec3::ZERO, Vec2::ZERO)));
        self.primitives.push([0, 1, 2].map(|corner: usize| (first + corner.min(corners.len() - 1)) as u32));
        self.pack_primitive(self.primitives.len() - 1);
    }

    pub fn clear(&mut self) {
        self.vertices.clear();
        self.colors.clear();
        self.primitives.clear();
        self.packets.clear();
    }
}
