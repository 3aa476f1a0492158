//! Cameras, projections, the viewport, planes and colour.

mod bounds;
mod color;
mod plane;
mod pose;
mod projection;
mod rect;
mod rotation;
mod viewport;

pub use bounds::Bounds;
pub use color::{Color, decode_srgb, encode_srgb, hsv_to_rgb};
pub use plane::{reflection_matrix, shadow_matrix};
pub use pose::Pose;
pub use projection::{Extent, Projection};
pub use rect::Rect;
pub use rotation::{direction, rotation_matrix, sin_cos};
pub use viewport::{PixelRule, nearest_pixel, to_cartesian, to_screen, to_viewport, viewport_matrix};
