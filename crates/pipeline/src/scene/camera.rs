use glam::{DMat4, DVec3};
use scanlua_math::{Projection, Rect};

/// How hidden surfaces are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Visibility {
    /// The nearest depth wins in each pixel.
    #[default]
    ZBuffer,
    /// Primitives are sorted by depth and drawn from far to near.
    Painter,
    /// Primitives are split by each other's planes and drawn from back to front.
    Bsp,
    /// A ray through each sample takes its first hit.
    RayCast,
}

/// The order in which alpha-blended fragments are composed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transparency {
    /// In call order.
    #[default]
    Ordered,
    /// From back to front in each sample.
    Exact,
}

/// Where a view is seen from, and how.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// From world space to eye space.
    pub view: DMat4,
    /// From eye space to clip space.
    pub projection: Projection,
    /// How many mirrors deep reflections go.
    pub bounces: u32,
    /// How hidden surfaces are found.
    pub visibility: Visibility,
    /// The order of blending.
    pub transparency: Transparency,
}

impl Default for Camera {
    fn default() -> Self {
        Self::new(DMat4::from_translation(DVec3::new(0.0, 0.0, -5.0)), Projection::default())
    }
}

impl Camera {
    /// A z-buffered camera that sees two mirrors deep.
    pub fn new(view: DMat4, projection: Projection) -> Self {
        Self { view, projection, bounces: 2, visibility: Visibility::ZBuffer, transparency: Transparency::Ordered }
    }

    /// From world space to the frame's screen space: after the division by w, x and y are pixels and z is depth in 0..1.
    pub fn screen_from_world(&self, viewport: Rect) -> DMat4 {
        let size = viewport.size().as_dvec2();
        let centre = viewport.min.as_dvec2() + size / 2.0;
        let screen_from_clip =
            DMat4::from_translation(centre.extend(0.5)) * DMat4::from_scale(DVec3::new(size.x, -size.y, 1.0) / 2.0);
        screen_from_clip * self.projection.matrix(size.x / size.y) * self.view
    }
}
