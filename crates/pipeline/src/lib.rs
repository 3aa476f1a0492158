//! From a [`Frame`] to pixels, the same on every machine.

mod batch;
mod error;
mod geometry;
mod history;
mod passes;
mod renderer;
mod scene;
mod shading;
mod show;
#[cfg(test)]
mod testing;
mod tiles;
mod vector_math;
mod visibility;
mod workers;

pub mod canvas;
#[doc(hidden)]
pub mod replay;
pub mod shader;
pub mod shapes;
pub mod texture;

pub use error::{Error, limits};
pub use glam;
pub use history::{Fragment, Outcome};
pub use renderer::Renderer;
pub use scanlua_math::{Bounds, Color, Extent, Projection, Rect};
pub use scanlua_raster::{Blend, Compare, FillRule, Framebuffer, LineAlgorithm, Stencil, StencilOp};
pub use scene::camera::{Camera, Transparency, Visibility};
pub use scene::frame::{Antialias, Frame, Origin, SettingsId, Surface};
pub use scene::light::{Light, Lighting};
pub use scene::mesh::{Mesh, MeshData, Topology};
pub use scene::settings::{Cull, DepthOffset, PolygonMode, Settings, Shading};
pub use show::Show;
pub use workers::SimdLevel;
