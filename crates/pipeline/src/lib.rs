//! From a [`Frame`] to pixels, the same on every machine.

mod batch;
mod error;
mod renderer;
mod scene;
#[cfg(test)]
mod testing;
mod vector_math;
#[cfg_attr(not(test), expect(dead_code, unused_imports))]
mod visibility;

pub mod canvas;
pub mod shader;
pub mod shapes;
pub mod texture;

pub use error::{Error, limits};
pub use glam;
pub use renderer::{Fragment, Outcome, Renderer, Show, SimdLevel};
pub use scanlua_math::{Bounds, Color, Extent, Projection, Rect};
pub use scanlua_raster::{Blend, Compare, FillRule, Framebuffer, LineAlgorithm, Stencil, StencilOp};
pub use scene::camera::{Camera, Transparency, Visibility};
pub use scene::frame::{Antialias, Frame, Origin, SettingsId, Surface};
pub use scene::light::{Light, Lighting};
pub use scene::mesh::{Mesh, MeshData, Topology};
pub use scene::settings::{Cull, DepthOffset, PolygonMode, Settings, Shading};
