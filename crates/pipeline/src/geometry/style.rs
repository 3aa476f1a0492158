//! What a draw's settings amount to in one pass.

use scanlua_raster::kernels::setup::Rules;
use scanlua_raster::kernels::tile::Tests;
use scanlua_raster::{Blend, Compare};

use super::Scene;
use crate::passes::{Pass, Purpose};
use crate::scene::frame::Draw;
use crate::scene::mesh::Geometry;
use crate::shader::Shader;
use crate::texture::Texture;
use crate::{Cull, PolygonMode, Settings, Show, Topology, Transparency, Visibility};

/// Wider lines and larger points would reach past the guard band.
const WIDEST: f32 = 2048.0;

/// One step of a 24-bit depth buffer.
const DEPTH_UNIT: f32 = 1.0 / (1 << 24) as f32;

/// The way that a draw's fragments take through a tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub(crate) enum Route {
    /// Tested at once, and never shaded.
    Invisible,
    /// Tested at once; only those that are still on top later are shaded.
    Opaque,
    /// Tested at once; all that pass are shaded and blended in order.
    Blended,
    /// Shaded first, as that may drop them, and tested then.
    Late,
    /// As `Late`, and then set aside to be blended from back to front.
    Sorted,
    /// As `Late`, but only to be listed in a pixel's history.
    Culled,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub route: Route,
    pub tests: Tests,
    pub rules: Rules,
    /// `None` writes no colour.
    pub blend: Option<Blend>,
    /// The width of its lines or points; `None` for filled triangles.
    pub stroke: Option<f32>,
    /// Whether its front faces look clockwise.
    pub flipped: bool,
}

impl Style {
    #[inline]
    pub fn new(scene: &Scene, pass: &Pass, draw: &Draw, settings: &Settings, geometry: &Geometry) -> Self {
        let flipped = (glam::Mat3::from_mat4(draw.model).determinant() < 0.0) != (pass.bounce % 2 == 1);
        let discards = settings.alpha_cutoff.is_some() || settings.shader.as_ref().is_some_and(Shader::discards);
        if pass.purpose != Purpose::Color {
            let slope_offset = if pass.purpose == Purpose::ShadowMap { 0.5 } else { 0.0 };
            let rules = Rules { slope_offset, ..Rules::plain(settings.fill_rule) };
            let route = if discards { Route::Late } else { Route::Invisible };
            return Self { route, tests: Tests::NEAREST, rules, blend: None, stroke: None, flipped };
        }

        let camera = &scene.frame.view(pass.view).camera;
        let mut tests = Tests {
            stencil: settings.stencil,
            depth: settings.depth_test.unwrap_or(Compare::Always),
            depth_write: settings.depth_write && settings.depth_test.is_some(),
        };
        let is_z_buffered = matches!(tests.depth, Compare::Less | Compare::LessOrEqual);
        let sorts_primitives = matches!(camera.visibility, Visibility::Painter | Visibility::Bsp);
        if sorts_primitives && is_z_buffered {
            tests.depth = Compare::Always;
        }
        let mut blend = settings.color_write.then(|| match settings.blend {
            Blend::Alpha if is_opaque(draw, settings, geometry) => Blend::Replace,
            blend => blend,
        });
        match scene.show {
            Show::Color => {}
            Show::Depth | Show::Stencil => blend = None,
            Show::Normals | Show::Wireframe => blend = blend.and(Some(Blend::Replace)),
            Show::Overdraw => (blend, tests) = (Some(Blend::Add), Tests { depth: Compare::Always, ..Tests::NEAREST }),
        }
        let is_exact = camera.transparency == Transparency::Exact && is_z_buffered && !sorts_primitives;
        let route = match blend {
            Some(Blend::Alpha) if is_exact => Route::Sorted,
            _ if scene.inspecting || discards && !matches!(scene.show, Show::Wireframe | Show::Overdraw) => Route::Late,
            None => Route::Invisible,
            Some(Blend::Replace) => Route::Opaque,
            Some(_) => Route::Blended,
        };
        tests.depth_write &= route != Route::Sorted;

        let (front, back) = (settings.cull != Cull::Front, settings.cull != Cull::Back);
        let rules = Rules {
            fill_rule: settings.fill_rule,
            clockwise: if flipped { front } else { back },
            counter_clockwise: if flipped { back } else { front },
            slope_offset: settings.depth_offset.factor,
            depth_offset: settings.depth_offset.units * DEPTH_UNIT,
        };
        let stroke = match geometry.topology {
            Topology::Triangles if scene.show == Show::Wireframe => Some(1.0),
            Topology::Triangles if settings.polygon == PolygonMode::Fill => None,
            Topology::Triangles | Topology::Lines => Some(settings.line_width),
            Topology::Points => Some(settings.point_size),
        };
        let stroke = stroke.map(|width| if width > 1.0 { width.min(WIDEST) } else { 1.0 });
        Self { route, tests, rules, blend, stroke, flipped }
    }

    /// How many pixels its strokes may reach past the samples within their corners' bounding box.
    #[inline]
    pub fn reach(&self) -> i32 {
        self.stroke.map_or(0, |width| if width > 1.0 { width as i32 / 2 + 2 } else { 1 })
    }
}

/// Whether every fragment of a draw has an alpha of 1.
#[inline]
pub(crate) fn is_opaque(draw: &Draw, settings: &Settings, geometry: &Geometry) -> bool {
    draw.color.a >= 1.0
        && !geometry.is_translucent
        && !settings.texture.as_ref().is_some_and(Texture::is_translucent)
        && !settings.shader.as_ref().is_some_and(Shader::sets_alpha)
}
