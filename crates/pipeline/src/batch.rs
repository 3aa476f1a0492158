//! Fragments on their way through shading, an array for each quantity.

use fearless_simd::{Simd, f32x16, prelude::*};
use glam::Vec3;

/// The vectors of 16 fragments in a full batch: enough to hide each stage's set-up, few enough to stay in cache.
pub(crate) const VECTORS: usize = 16;

/// One number for each fragment of a batch.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Column(pub [[f32; 16]; VECTORS]);

impl Column {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, vector: usize) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0[vector % VECTORS])
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, vector: usize, value: f32x16<S>) {
        value.store_array(&mut self.0[vector % VECTORS]);
    }
}

/// Which columns of a batch must be filled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Needs {
    pub position: bool,
    pub normal: bool,
    pub uv: bool,
    /// The `_dx` and `_dy` columns of whichever of `position` and `uv` is needed.
    pub derivatives: bool,
    pub color: bool,
    pub shaded: bool,
}

/// Up to 256 fragments of one draw. Unused lanes hold any value, NaN included.
#[derive(Default)]
pub(crate) struct Batch {
    /// How many vectors are in use.
    pub vectors: usize,
    /// In world space; mirrored, in a mirror.
    pub eye: Vec3,
    /// The pixel's centre. Always filled.
    pub pixel: [Column; 2],
    /// In world space.
    pub position: [Column; 3],
    /// In world space, of unit length, on the side that is seen.
    pub normal: [Column; 3],
    pub uv: [Column; 2],
    /// The change from one pixel to the next.
    pub position_dx: [Column; 3],
    pub position_dy: [Column; 3],
    pub uv_dx: [Column; 2],
    pub uv_dy: [Column; 2],
    /// sRGB and alpha: colour × vertex colour × texel, and then the result.
    pub color: [Column; 4],
    /// What the built-in lighting gives, in sRGB.
    pub shaded: [Column; 3],
    /// Working columns of the lighting.
    pub toward_eye: [Column; 3],
    pub highlight: [Column; 3],
    /// A bit for each fragment that is not discarded.
    pub kept: [u16; VECTORS],
}
