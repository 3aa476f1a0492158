use scanlua::pipeline::replay::{self, Draw, View};
use scanlua::pipeline::{Blend, FillRule, Frame, Transparency, Visibility};

/// The first thing in `frame` that the peer cannot play.
pub fn refusal(frame: &Frame) -> Option<&'static str> {
    replay::views(frame).find_map(|view| in_view(&view).or_else(|| view.draws.iter().find_map(in_draw)))
}

fn in_view(view: &View) -> Option<&'static str> {
    let uses_stencil = view.draws.iter().any(|draw| draw.settings.stencil.is_some());
    first([
        (view.has_canvas, "the canvas"),
        (view.camera.visibility != Visibility::ZBuffer, "visibility methods other than the z-buffer"),
        (view.camera.transparency != Transparency::Ordered, "exact transparency"),
        // Its own mirrors and shadows need the stencil buffer.
        (uses_stencil && view.draws.iter().any(has_effects), "stencil settings beside mirrors or planar shadows"),
    ])
}

fn in_draw(draw: &Draw) -> Option<&'static str> {
    let settings = draw.settings;
    let is_opaque = settings.blend == Blend::Replace || (settings.blend == Blend::Alpha && draw.color.a >= 1.0);
    let is_solid = is_opaque && settings.color_write && settings.depth_write && settings.depth_test.is_some();
    first([
        (settings.shader.is_some(), "shaders"),
        (settings.lighting.lights().iter().any(|light| light.shadows), "shadow maps"),
        (settings.fill_rule != FillRule::TopLeft, "the bottom-right fill rule"),
        (settings.line_width != 1.0 || settings.point_size != 1.0, "wide lines or points"),
        (has_effects(draw) && !is_solid, "surfaces that blend, or that leave out colour or depth"),
    ])
}

fn has_effects(draw: &Draw) -> bool {
    draw.surface.is_some_and(|(_, surface)| surface.reflect > 0.0 || surface.shadow > 0.0)
}

fn first<const N: usize>(features: [(bool, &'static str); N]) -> Option<&'static str> {
    features.into_iter().find_map(|(is_used, name)| is_used.then_some(name))
}
