//! A read-only view of a [`Frame`], so that the peer benchmark can play it on OpenGL. It is no stable interface.

use std::ops::Range;
use std::sync::Arc;

use glam::{Mat4, Vec3, Vec4};

use crate::scene::frame::Shape;
use crate::scene::mesh::{Geometry, Vertex};
use crate::{Antialias, Camera, Color, Frame, Light, Lighting, Mesh, MeshData, Rect, Settings, Surface};

pub struct View<'a> {
    pub viewport: Rect,
    pub camera: Camera,
    /// Whether it starts by clearing to `background`.
    pub clears: bool,
    pub background: Color,
    pub has_canvas: bool,
    pub draws: Vec<Draw<'a>>,
}

pub struct Draw<'a> {
    pub mesh: Mesh,
    pub model: Mat4,
    pub color: Color,
    pub settings: &'a Settings,
    /// The surface whose outline it is part of, with its number.
    pub surface: Option<(u32, &'a Surface)>,
}

pub fn antialias(frame: &Frame) -> Antialias {
    frame.antialias
}

pub fn views(frame: &Frame) -> impl Iterator<Item = View<'_>> {
    frame.views().map(|view| {
        let draws = frame.draws[view.draws.clone()].iter().map(|draw| Draw {
            mesh: match &draw.shape {
                Shape::Mesh(mesh) => mesh.clone(),
                Shape::Loose { topology, primitives, .. } => gather(&frame.loose[topology.corners() - 1], primitives),
            },
            model: draw.model,
            color: draw.color,
            settings: frame.settings_of(draw),
            surface: draw.surface.map(|number| (number, &frame.surfaces[number as usize].0)),
        });
        View {
            viewport: view.viewport,
            camera: view.camera,
            clears: view.clear.is_some(),
            background: view.background,
            has_canvas: !view.marks.is_empty(),
            draws: draws.collect(),
        }
    })
}

fn gather(loose: &Geometry, primitives: &Range<u32>) -> Mesh {
    let mut geometry = Geometry::new(loose.topology);
    for primitive in primitives.clone() {
        geometry.push(&loose.positions(primitive as usize)[..loose.topology.corners()]);
    }
    geometry.pack();
    Mesh(Arc::new(geometry))
}

/// The same for a mesh's clones, and for no other mesh while one of them lives.
pub fn mesh_address(mesh: &Mesh) -> usize {
    Arc::as_ptr(&mesh.0).addr()
}

/// A mesh's lists, always with indices and texture coordinates.
pub fn mesh_data(mesh: &Mesh) -> MeshData {
    let Geometry { topology, vertices, colors, primitives, has_normals, .. } = &*mesh.0;
    MeshData {
        topology: *topology,
        positions: vertices.iter().map(Vertex::position).collect(),
        normals: if *has_normals { vertices.iter().map(Vertex::normal).collect() } else { Vec::new() },
        uvs: vertices.iter().map(Vertex::uv).collect(),
        colors: colors.iter().map(|&[r, g, b, a]| Color::rgba(r, g, b, a)).collect(),
        indices: Some(primitives.iter().flat_map(|corners| &corners[..topology.corners()]).copied().collect()),
    }
}

/// A position with w = 1, or the unit direction toward a distant light with w = 0.
pub fn place(light: &Light) -> Vec4 {
    light.place
}

/// The amount of light that reaches everything.
pub fn ambient(lighting: &Lighting) -> Vec3 {
    lighting.ambient
}
