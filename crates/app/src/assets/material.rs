//! What a model's material changes in the settings that it is drawn with.

use glam::Vec3;
use scanlua_pipeline::texture::Texture;
use scanlua_pipeline::{Blend, Color, Compare, Cull, Settings};

/// Each `None` leaves the current setting as it is.
#[derive(Clone)]
pub(crate) struct Material {
    pub color: Color,
    pub texture: Option<Texture>,
    pub is_unlit: bool,
    pub highlight: Option<Highlight>,
    pub alpha: Alpha,
    pub cull: Option<Cull>,
}

#[derive(Clone, Copy)]
pub(crate) struct Highlight {
    specular: f32,
    shininess: f32,
}

impl Highlight {
    /// As in a real surface, a wider highlight is dimmer; else a rough material would be washed white.
    pub fn new(reflectance: f32, shininess: f32, brightest: f32) -> Self {
        let shininess = shininess.clamp(0.0, 1024.0);
        Self { specular: (reflectance * shininess / 8.0).min(brightest).max(0.0), shininess: shininess.max(1.0) }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Alpha {
    Opaque,
    /// Solid from this alpha up, and absent below it.
    Mask(f32),
    Blend,
    /// Light that is added to the same triangles, which were drawn just before.
    Glow,
}

impl Material {
    pub const PLAIN: Self =
        Self { color: Color::WHITE, texture: None, is_unlit: false, highlight: None, alpha: Alpha::Opaque, cull: None };

    /// Whether a material is best drawn unlit in the colour that it emits, which spares a second draw.
    pub fn glows(emission: Vec3, color: Vec3) -> bool {
        emission.max_element() >= 1.0 || (emission.max_element() > 0.0 && color == Vec3::ZERO)
    }

    /// `current` with this material's changes, for a draw whose own colour has `alpha`. `None` if it is not drawn.
    pub fn apply(&self, current: &Settings, alpha: f32) -> Option<Settings> {
        let mut settings = current.clone();
        settings.lit &= !self.is_unlit;
        if self.texture.is_some() {
            settings.texture.clone_from(&self.texture);
        }
        if let Some(Highlight { specular, shininess }) = self.highlight {
            (settings.specular, settings.shininess) = (specular, shininess);
        }
        // A scene that culls front faces is after an effect, such as an outline.
        if current.cull != Cull::Front {
            settings.cull = self.cull.unwrap_or(current.cull);
        }
        match self.alpha {
            Alpha::Mask(cutoff) => {
                settings.alpha_cutoff = Some(cutoff * alpha);
                if current.blend == Blend::Alpha && alpha >= 1.0 {
                    settings.blend = Blend::Replace;
                }
            }
            // Clear texels would otherwise hide what is drawn behind them later.
            Alpha::Blend if self.texture.is_some() => {
                settings.alpha_cutoff = current.alpha_cutoff.or(Some(1.0 / 512.0))
            }
            Alpha::Blend | Alpha::Opaque => {}
            // These would apply twice.
            Alpha::Glow
                if current.shader.is_some() || current.stencil.is_some() || current.blend == Blend::Multiply =>
            {
                return None;
            }
            Alpha::Glow => {
                (settings.blend, settings.depth_write, settings.cast_shadow) = (Blend::Add, false, false);
                if current.depth_test == Some(Compare::Less) {
                    settings.depth_test = Some(Compare::LessOrEqual);
                }
            }
        }
        Some(settings)
    }
}
