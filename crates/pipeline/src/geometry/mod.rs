//! From draws to bins: transform, cull, clip, and note which tiles each primitive touches.

pub(crate) mod bins;
mod chunk;
pub(crate) mod clipper;
pub(crate) mod displace;
pub(crate) mod packet;
pub(crate) mod placed;
pub(crate) mod style;

use std::ops::Range;

use glam::Mat4;
use scanlua_math::Bounds;

use crate::scene::frame::Shape;
use crate::scene::mesh::Geometry;
use crate::shader::Registers;
use crate::visibility::painter;
use crate::{Frame, Show};

/// A frame as one run of the renderer sees it.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub frame: &'a Frame,
    pub displaced: &'a displace::Displaced,
    pub show: Show,
    /// Whether a pixel's history is being taken.
    pub inspecting: bool,
}

/// The primitives of one draw.
#[derive(Clone)]
pub(crate) struct Part<'a> {
    pub geometry: &'a Geometry,
    pub primitives: Range<u32>,
    /// In model space.
    pub bounds: Bounds,
}

impl<'a> Part<'a> {
    #[inline]
    fn whole(geometry: &'a Geometry) -> Self {
        Self { geometry, primitives: 0..geometry.primitives.len() as u32, bounds: geometry.bounds }
    }

    /// As recorded, before any vertex shader.
    #[inline]
    fn recorded(frame: &'a Frame, draw: u32) -> Self {
        match &frame.draws[draw as usize].shape {
            Shape::Mesh(mesh) => Self::whole(&mesh.0),
            Shape::Loose { topology, primitives, bounds } => {
                Self { geometry: &frame.loose[topology.corners() - 1], primitives: primitives.clone(), bounds: *bounds }
            }
        }
    }

    pub fn world_bounds(&self, model: &Mat4) -> Bounds {
        Bounds::around(self.bounds.corners().map(|corner| model.project_point3(corner)))
    }

    #[inline]
    pub fn packets(&self) -> Range<u32> {
        self.primitives.start / 16..self.primitives.end.div_ceil(16)
    }

    /// The lanes of a packet that belong to it.
    #[inline]
    pub fn lanes(&self, packet: u32) -> u16 {
        let below = |primitive: u32| (1u32 << primitive.saturating_sub(packet * 16).min(16)) - 1;
        (below(self.primitives.end) - below(self.primitives.start)) as u16
    }
}

impl<'a> Scene<'a> {
    #[inline]
    pub fn part(&self, draw: u32) -> Part<'a> {
        self.displaced.get(draw).map_or_else(|| Part::recorded(self.frame, draw), Part::whole)
    }
}

/// A thread's working memory for geometry.
#[derive(Default)]
pub(crate) struct Scratch {
    pub registers: Registers,
    polygons: clipper::Polygons,
    keys: Vec<painter::Key>,
    order: Vec<u32>,
}
