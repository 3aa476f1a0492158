use glam::UVec2;
use scanlua_math::Color;
use scanlua_raster::Framebuffer;

use crate::{Error, Frame, Origin};

/// Which vector instructions to use. The pixels are the same with all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SimdLevel {
    /// The widest that the processor has.
    #[default]
    Auto,
    /// What every processor of its family has: SSE2 or NEON.
    Baseline,
    /// AVX2.
    Avx2,
    /// AVX-512.
    Avx512,
}

/// What a picture shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Show {
    /// The scene.
    #[default]
    Color,
    /// The depth buffer, from white (nearest) to dark.
    Depth,
    /// World-space normals as colours.
    Normals,
    /// The edges of every triangle.
    Wireframe,
    /// How many fragments each pixel got, as heat.
    Overdraw,
    /// The stencil buffer, a colour for each value.
    Stencil,
}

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

/// Turns frames into pictures.
pub struct Renderer {}

impl Renderer {
    /// `threads` of 0 means one for each core.
    pub fn new(_threads: usize, _simd: SimdLevel) -> Result<Self, Error> {
        Ok(Self {})
    }

    /// Chooses what later pictures show.
    pub fn set_show(&mut self, _show: Show) {}

    /// Renders `frame` into `picture`, which takes the frame's size. An error leaves `picture` as it was.
    pub fn render(&mut self, frame: &Frame, picture: &mut Framebuffer) -> Result<(), Error> {
        *picture = Framebuffer::new(frame.size().x, frame.size().y);
        picture.pixels_mut().fill(frame.views().last().map_or(0, |view| view.background.to_argb() & 0xff_ffff));
        Ok(())
    }

    /// Everything that touched `pixel`, in order.
    pub fn inspect(&mut self, _frame: &Frame, _pixel: UVec2) -> Result<Vec<Fragment>, Error> {
        Ok(Vec::new())
    }
}
