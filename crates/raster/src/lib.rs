//! From screen-space primitives to pixels: lines, triangle coverage, depth, stencil and blending.

mod framebuffer;
mod line;
mod rules;
mod triangle;

#[doc(hidden)]
pub mod kernels;

pub use framebuffer::Framebuffer;
pub use line::{Bresenham, Dda, ImplicitLine, LineExtent, Tie, line_point, walk_line};
pub use rules::{Blend, Compare, FillRule, LineAlgorithm, Stencil, StencilOp};
pub use triangle::fill_triangle;
