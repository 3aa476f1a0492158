//! Images that colour triangles.

use fearless_simd::{Simd, f32x16, prelude::*, u32x16};

/// An image with its filter and wrap. Clones share it.
#[derive(Clone, Debug)]
pub struct Texture {}

impl Texture {
    /// Whether any texel has an alpha under 1.
    pub(crate) fn is_translucent(&self) -> bool {
        false
    }

    /// Whether `sample` reads its derivatives.
    pub(crate) fn has_mipmaps(&self) -> bool {
        false
    }

    /// `0xAARRGGBB` at each `uv`, which changes by `uv_dx` and `uv_dy` from one pixel to the next.
    #[inline(always)]
    pub(crate) fn sample<S: Simd>(
        &self,
        simd: S,
        _uv: [f32x16<S>; 2],
        _uv_dx: [f32x16<S>; 2],
        _uv_dy: [f32x16<S>; 2],
    ) -> u32x16<S> {
        u32x16::splat(simd, u32::MAX)
    }
}
