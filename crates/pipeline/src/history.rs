//! What touched one pixel.

use scanlua_math::Color;

use crate::Origin;

/// What became of a fragment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// A clear set the pixel.
    Cleared,
    /// It passed every test.
    Passed,
    /// Its triangle faced the wrong way.
    Culled,
    /// Its shader discarded it.
    Discarded,
    /// It had less alpha than the cutoff.
    FailedAlpha,
    /// It failed the stencil test.
    FailedStencil,
    /// It failed the depth test.
    FailedDepth,
}

/// One entry in a pixel's history.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fragment {
    /// The label of its draw, mark or clear.
    pub origin: Origin,
    /// How many mirrors it was seen through.
    pub bounce: u32,
    /// In 0..1; a canvas mark has none.
    pub depth: Option<f32>,
    /// Its colour before blending.
    pub color: Color,
    /// What became of it.
    pub outcome: Outcome,
}
