//! How two pictures differ.

use std::fmt;

use glam::UVec2;
use scanlua_pipeline::Framebuffer;

const MARK: u32 = 0xff_00ff;

#[derive(Debug, PartialEq)]
pub(super) enum Difference {
    Size { expected: UVec2, actual: UVec2 },
    Pixels { count: usize, total: usize, most_levels: u8, first: UVec2, min: UVec2, max: UVec2 },
}

impl Difference {
    /// `None` if no channel of any pixel is off by more than `tolerance`.
    pub fn between(expected: &Framebuffer, actual: &Framebuffer, tolerance: u8) -> Option<Self> {
        if size(expected) != size(actual) {
            return Some(Self::Size { expected: size(expected), actual: size(actual) });
        }
        let offsets = expected.pixels().iter().zip(actual.pixels()).map(|(&a, &b)| levels_apart(a, b));
        let mut wrong = (0..)
            .zip(offsets)
            .filter(|&(_, levels)| levels > tolerance)
            .map(|(index, levels)| (UVec2::new(index % actual.width(), index / actual.width()), levels));
        let (first, mut most_levels) = wrong.next()?;
        let (mut count, mut min, mut max) = (1, first, first);
        for (pixel, levels) in wrong {
            (count, most_levels, min, max) = (count + 1, most_levels.max(levels), min.min(pixel), max.max(pixel));
        }
        Some(Self::Pixels { count, total: actual.pixels().len(), most_levels, first, min, max })
    }

    /// `actual` dimmed to grey, with the pixels that differ in magenta. Pictures of two sizes have none.
    pub fn picture(expected: &Framebuffer, actual: &Framebuffer, tolerance: u8) -> Option<Framebuffer> {
        let mut picture = (size(expected) == size(actual)).then(|| actual.clone())?;
        for (pixel, &expected) in picture.pixels_mut().iter_mut().zip(expected.pixels()) {
            let grey = pixel.to_be_bytes().into_iter().map(u32::from).sum::<u32>() / 8;
            *pixel = if levels_apart(*pixel, expected) > tolerance { MARK } else { grey * 0x01_0101 };
        }
        Some(picture)
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Size { expected, actual } => {
                write!(f, "the picture is {}x{}, but its snapshot is {}x{}", actual.x, actual.y, expected.x, expected.y)
            }
            Self::Pixels { count: 1, total, most_levels, first, .. } => {
                write!(f, "1 pixel of {total} differs, by {most_levels} of 255 levels, at {},{}", first.x, first.y)
            }
            Self::Pixels { count, total, most_levels, first, min, max } => write!(
                f,
                "{count} pixels of {total} differ, by up to {most_levels} of 255 levels, \
                 between {},{} and {},{}; the first is at {},{}",
                min.x, min.y, max.x, max.y, first.x, first.y
            ),
        }
    }
}

fn size(picture: &Framebuffer) -> UVec2 {
    UVec2::new(picture.width(), picture.height())
}

fn levels_apart(a: u32, b: u32) -> u8 {
    a.to_be_bytes().into_iter().zip(b.to_be_bytes()).fold(0, |most, (a, b)| most.max(a.abs_diff(b)))
}
