//! A frame as the flat list that OpenGL plays.

use std::ops::Range;

use scanlua::pipeline::{Blend, Color, Compare, Cull, DepthOffset, PolygonMode, Rect, Stencil};

#[derive(Default)]
pub struct Commands {
    pub list: Vec<Command>,
    /// The draws' uniforms, end to end.
    pub uniforms: Vec<f32>,
}

pub enum Command {
    Clear(Rect, Color),
    /// Comes only where the state changes.
    Set(State),
    Draw(GlMesh, Range<usize>),
}

#[derive(Clone, Copy, PartialEq)]
pub struct State {
    pub program: GlProgram,
    pub texture: Option<glow::Texture>,
    pub viewport: Rect,
    pub clip_planes: u32,
    pub cull: Cull,
    pub front_is_clockwise: bool,
    pub polygon: PolygonMode,
    pub depth_test: Option<Compare>,
    pub depth_write: bool,
    pub depth_offset: DepthOffset,
    /// Whether every fragment lies on the far plane.
    pub at_far: bool,
    pub stencil: Option<Stencil>,
    pub blend: Blend,
    pub color_write: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub struct GlProgram {
    pub id: glow::Program,
    pub uniforms: Option<glow::UniformLocation>,
}

#[derive(Clone, Copy)]
pub struct GlMesh {
    pub id: glow::VertexArray,
    pub mode: u32,
    pub index_count: i32,
    pub has_normals: bool,
    pub has_colors: bool,
    pub is_translucent: bool,
}

#[derive(Clone, Copy)]
pub struct GlTexture {
    pub id: glow::Texture,
    pub is_translucent: bool,
}
