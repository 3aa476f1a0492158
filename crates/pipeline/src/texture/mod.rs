//! Images that colour triangles.

mod levels;
mod sample;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

use glam::UVec2;

use crate::{Error, limits};
use levels::Levels;

/// How texels are mixed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// The nearest four, in each of the two smaller copies that best fit a pixel: trilinear filtering.
    #[default]
    Mipmap,
    /// The nearest four.
    Linear,
    /// The nearest alone.
    Nearest,
    /// `Nearest` where the image is magnified, and `Mipmap` where it is shrunk.
    NearestMipmap,
}

impl Filter {
    fn has_mipmaps(self) -> bool {
        matches!(self, Self::Mipmap | Self::NearestMipmap)
    }
}

/// What lies outside the coordinates 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The image again.
    #[default]
    Repeat,
    /// Its edge.
    Clamp,
    /// The image again, flipped every other time.
    Mirror,
}

/// How an image is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sampler {
    /// How texels are mixed.
    pub filter: Filter,
    /// Along u, and along v.
    pub wrap: [Wrap; 2],
}

/// An image with its filter and wrap. Clones share it, and only clones are equal.
#[derive(Clone)]
pub struct Texture(Arc<Image>);

struct Image {
    sampler: Sampler,
    levels: Levels,
    is_translucent: bool,
}

impl Texture {
    /// Takes rows of `0xAARRGGBB` from the top: sRGB, with straight alpha.
    pub fn new(width: u32, height: u32, argb: &[u32], sampler: Sampler) -> Result<Self, Error> {
        limits::check_size(width, height)?;
        if argb.len() != width as usize * height as usize {
            return Err(Error::Invalid(format!("there are {} texels for a {width}x{height} texture", argb.len())));
        }
        let is_translucent = argb.iter().fold(u32::MAX, |all, texel| all & texel) >> 24 != 0xff;
        let levels = Levels::new(UVec2::new(width, height), argb, sampler);
        Ok(Self(Arc::new(Image { sampler, levels, is_translucent })))
    }

    /// The bytes that such a texture would hold, or why its size is refused.
    pub fn memory_for(width: u32, height: u32, sampler: Sampler) -> Result<usize, Error> {
        limits::check_size(width, height)?;
        Ok(Levels::memory_for(UVec2::new(width, height), sampler.filter))
    }

    /// The bytes that it holds.
    pub fn memory(&self) -> usize {
        Levels::memory_for(self.size(), self.0.sampler.filter)
    }

    /// Its width and height.
    pub fn size(&self) -> UVec2 {
        self.0.levels.size
    }

    /// How it is read.
    pub fn sampler(&self) -> Sampler {
        self.0.sampler
    }

    /// `0xAARRGGBB` at a column and row, counted from the top-left. Past an edge lies the edge's texel.
    #[inline]
    pub fn texel(&self, x: u32, y: u32) -> u32 {
        self.0.levels.texel(UVec2::new(x, y).min(self.size() - 1))
    }

    /// Whether any texel has an alpha under 1.
    pub fn is_translucent(&self) -> bool {
        self.0.is_translucent
    }

    /// Whether `sample` reads its derivatives.
    pub(crate) fn has_mipmaps(&self) -> bool {
        self.0.sampler.filter.has_mipmaps()
    }
}

impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Texture").field("size", &self.size()).field("sampler", &self.0.sampler).finish_non_exhaustive()
    }
}
