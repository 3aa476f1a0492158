//! 2D marks, painted over the 3D of a view.

use scanlua_math::Rect;
use scanlua_raster::Blend;

/// One 2D shape, in the frame's pixels.
#[derive(Clone, Debug)]
pub struct Mark {
    pub(crate) blend: Blend,
    rect: Rect,
    argb: u32,
}

impl Mark {
    /// The pixels that it may touch.
    pub(crate) fn bounds(&self) -> Rect {
        self.rect
    }

    /// Hands `fill` the parts of it inside `clip`, as disjoint rectangles with their `0xAARRGGBB`.
    pub(crate) fn rasterize(&self, clip: Rect, fill: &mut dyn FnMut(Rect, u32)) {
        fill(self.rect.intersect(clip), self.argb);
    }
}
