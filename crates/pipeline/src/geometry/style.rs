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
use crate::{Cull, DepthOffset, PolygonMode, Settings, Show, Topology, Transparency, Visibility};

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
    /// Whether the side that its normals point to looks clockwise.
    pub flipped: bool,
}

impl Style {
    #[inline]
    pub fn new(scene: &Scene, pass: &Pass, draw: &Draw, settings: &Settings, geometry: &Geometry) -> Self {
        let flipped = (glam::Mat3::from_mat4(draw.model).determinant() < 0.0) != pass.is_mirrored;
        let discards = settings.discards();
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
        let sorts_primitives = matches!(camera.visibility, Visibility::Painter | Visibility::Bsp);
        if sorts_primitives && is_sortable(draw, settings, geometry) {
            tests.depth = Compare::Always;
        }
        let mut blend = settings.color_write.then(|| effective_blend(draw, settings, geometry));
        match scene.show {
            Show::Color => {}
            Show::Depth | Show::Stencil => blend = None,
            Show::Normals | Show::Wireframe => blend = blend.and(Some(Blend::Replace)),
            Show::Overdraw => (blend, tests) = (Some(Blend::Add), Tests { depth: Compare::Always, ..Tests::NEAREST }),
        }
        let is_exact = camera.transparency == Transparency::Exact && !sorts_primitives && scene.show == Show::Color;
        let route = match blend {
            Some(blend) if is_exact && blend != Blend::Replace && settings.is_z_buffered() => Route::Sorted,
            // It leaves no depth to hide the sorted fragments before it, so those are blended first.
            Some(_) if is_exact && !(settings.is_z_buffered() && settings.depth_write) => Route::Late,
            _ if scene.inspecting || discards && !matches!(scene.show, Show::Wireframe | Show::Overdraw) => Route::Late,
            None => Route::Invisible,
            Some(Blend::Replace) => Route::Opaque,
            Some(_) => Route::Blended,
        };
        tests.depth_write &= route != Route::Sorted;

        let (front, back) = (settings.cull != Cull::Front, settings.cull != Cull::Back);
        let front_is_clockwise = flipped != pass.has_mirroring_camera();
        let rules = Rules {
            fill_rule: settings.fill_rule,
            clockwise: if front_is_clockwise { front } else { back },
            counter_clockwise: if front_is_clockwise { back } else { front },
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

/// Alpha blending replaces, where every fragment has an alpha of 1.
#[inline]
pub(crate) fn effective_blend(draw: &Draw, settings: &Settings, geometry: &Geometry) -> Blend {
    let is_opaque = draw.color.a >= 1.0
        && !geometry.is_translucent
        && !settings.texture.as_ref().is_some_and(Texture::is_translucent)
        && !settings.shader.as_ref().is_some_and(Shader::sets_alpha);
    if settings.blend == Blend::Alpha && is_opaque { Blend::Replace } else { settings.blend }
}

/// Whether its effect depends on when it is drawn, as a backdrop's, an overlay's or a stencil's does.
#[inline]
pub(crate) fn needs_call_order(draw: &Draw, settings: &Settings, geometry: &Geometry) -> bool {
    let hides_without_depth = !settings.depth_write && effective_blend(draw, settings, geometry) == Blend::Replace;
    !settings.is_z_buffered() || hides_without_depth || settings.stencil.is_some() || !settings.color_write
}

/// Whether an order from back to front can stand in for its depth test.
#[inline]
pub(crate) fn is_sortable(draw: &Draw, settings: &Settings, geometry: &Geometry) -> bool {
    !needs_call_order(draw, settings, geometry) && settings.depth_offset == DepthOffset::default()
}
