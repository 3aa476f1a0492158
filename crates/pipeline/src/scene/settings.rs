use std::sync::{Arc, LazyLock};

use scanlua_raster::{Blend, Compare, FillRule, LineAlgorithm, Stencil};

use crate::Lighting;
use crate::shader::Shader;
use crate::texture::Texture;

/// Which normals light a triangle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// Its vertices', where the mesh has them.
    #[default]
    Smooth,
    /// Its face's.
    Flat,
}

/// Which triangles are dropped. Counter-clockwise is front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cull {
    /// None.
    #[default]
    None,
    /// Those seen from behind.
    Back,
    /// Those seen from the front.
    Front,
}

/// How much of a triangle is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PolygonMode {
    /// Its inside.
    #[default]
    Fill,
    /// Its edges.
    Line,
}

/// Moves a filled triangle's depth by `factor` times its steepest slope plus `units` times 2⁻²⁴.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DepthOffset {
    /// Multiplies the change in depth from one pixel to the next.
    pub factor: f32,
    /// Steps of a 24-bit depth buffer.
    pub units: f32,
}

/// Everything about a draw but its mesh, transform and colour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Multiplies the colour.
    pub texture: Option<Texture>,
    /// Whether triangles are lit. Lines and points never are.
    pub lit: bool,
    /// The lights.
    pub lighting: Arc<Lighting>,
    /// Which normals are used.
    pub shading: Shading,
    /// The strength of highlights.
    pub specular: f32,
    /// The exponent of highlights.
    pub shininess: f32,
    /// How fragments combine with the picture.
    pub blend: Blend,
    /// Fragments with less alpha are dropped.
    pub alpha_cutoff: Option<f32>,
    /// Which triangles are dropped.
    pub cull: Cull,
    /// `None` also stops depth writes.
    pub depth_test: Option<Compare>,
    /// Whether fragments that pass store their depth.
    pub depth_write: bool,
    /// Whether fragments that pass store their colour.
    pub color_write: bool,
    /// Moves triangles' depth.
    pub depth_offset: DepthOffset,
    /// The stencil test.
    pub stencil: Option<Stencil>,
    /// Whether triangles are filled.
    pub polygon: PolygonMode,
    /// How lines are walked.
    pub line_algorithm: LineAlgorithm,
    /// In pixels.
    pub line_width: f32,
    /// In pixels.
    pub point_size: f32,
    /// Who owns a sample on an edge.
    pub fill_rule: FillRule,
    /// Whether triangles cast planar and shadow-map shadows.
    pub cast_shadow: bool,
    /// Moves vertices and colours fragments, with the values of its uniforms.
    pub shader: Option<Shader>,
}

impl Settings {
    /// Whether shading may drop fragments.
    #[inline]
    pub(crate) fn discards(&self) -> bool {
        self.alpha_cutoff.is_some() || self.shader.as_ref().is_some_and(Shader::discards)
    }

    /// Whether nearer things hide its fragments, as they usually do.
    #[inline]
    pub(crate) fn is_z_buffered(&self) -> bool {
        matches!(self.depth_test, Some(Compare::Less | Compare::LessOrEqual))
    }
}

impl Default for Settings {
    fn default() -> Self {
        static LIGHTING: LazyLock<Arc<Lighting>> = LazyLock::new(Arc::default);
        Self {
            texture: None,
            lit: true,
            lighting: LIGHTING.clone(),
            shading: Shading::Smooth,
            specular: 0.0,
            shininess: 32.0,
            blend: Blend::Alpha,
            alpha_cutoff: None,
            cull: Cull::None,
            depth_test: Some(Compare::Less),
            depth_write: true,
            color_write: true,
            depth_offset: DepthOffset::default(),
            stencil: None,
            polygon: PolygonMode::Fill,
            line_algorithm: LineAlgorithm::Bresenham,
            line_width: 1.0,
            point_size: 1.0,
            fill_rule: FillRule::TopLeft,
            cast_shadow: true,
            shader: None,
        }
    }
}
