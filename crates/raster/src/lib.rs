//! From screen-space primitives to pixels: lines, triangle coverage, depth, stencil and blending.

mod framebuffer;
mod rules;

pub use framebuffer::Framebuffer;
pub use rules::{Blend, Compare, FillRule, LineAlgorithm, Stencil, StencilOp};
