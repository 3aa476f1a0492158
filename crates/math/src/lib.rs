//! Cameras, projections, the viewport, planes and colour.

mod bounds;
mod color;
mod projection;
mod rect;

pub use bounds::Bounds;
pub use color::{Color, decode_srgb, encode_srgb};
pub use projection::{Extent, Projection};
pub use rect::Rect;
