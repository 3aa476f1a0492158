//! Pictures of the renderer's buffers instead of the scene.

use glam::Vec3;
use scanlua_math::Color;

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

impl Show {
    /// Whether tiles hold colours, and not a count or a copy of another buffer.
    pub(crate) fn has_colors(self) -> bool {
        matches!(self, Self::Color | Self::Normals | Self::Wireframe)
    }

    /// What stands for a clear colour, as `0xAARRGGBB`.
    pub(crate) fn background(self, color: Color) -> u32 {
        match self {
            Self::Color | Self::Normals => color.to_argb(),
            Self::Wireframe => 0x10_1420,
            Self::Depth | Self::Overdraw | Self::Stencil => 0,
        }
    }

    /// What stands for a draw's colour. Wires are kept light, and overdraw counts in the blue channel.
    #[inline]
    pub(crate) fn draw_color(self, color: Color) -> Color {
        match self {
            Self::Wireframe => Color::rgb(0.4 + 0.6 * color.r, 0.4 + 0.6 * color.g, 0.4 + 0.6 * color.b),
            Self::Overdraw => Color::from_argb(0xff00_0001),
            _ => color,
        }
    }

    /// Turns the raw values that tiles stored into colours.
    pub(crate) fn colorize(self, pixels: &mut [u32]) {
        match self {
            Self::Color | Self::Normals | Self::Wireframe => {}
            Self::Depth => shade_by_depth(pixels),
            Self::Overdraw => apply_palette(pixels, heat),
            Self::Stencil => apply_palette(pixels, |value| {
                let hue = (value as f32 * 0.618).fract();
                if value == 0 { Vec3::ZERO } else { ramp(&RAINBOW, hue * (RAINBOW.len() - 1) as f32) }
            }),
        }
    }
}

const RAINBOW: [[f32; 3]; 5] = [[0.9, 0.3, 0.3], [0.9, 0.8, 0.2], [0.2, 0.8, 0.4], [0.3, 0.5, 1.0], [0.9, 0.4, 0.9]];

/// Black for none, then blue, green, yellow, red and white at 1, 2, 4, 8 and 16.
fn heat(count: usize) -> Vec3 {
    const HEAT: [[f32; 3]; 5] = [[0.1, 0.2, 0.7], [0.1, 0.7, 0.3], [0.95, 0.85, 0.1], [0.9, 0.15, 0.1], [1.0; 3]];
    if count == 0 { Vec3::ZERO } else { ramp(&HEAT, libm::log2f(count as f32)) }
}

fn ramp(stops: &[[f32; 3]], position: f32) -> Vec3 {
    let stop = |index: usize| Vec3::from(stops[index.min(stops.len() - 1)]);
    stop(position as usize).lerp(stop(position as usize + 1), position.fract())
}

fn to_pixel(rgb: Vec3) -> u32 {
    Color::rgba(rgb.x, rgb.y, rgb.z, 0.0).to_argb()
}

fn apply_palette(pixels: &mut [u32], color_of: impl Fn(usize) -> Vec3) {
    let palette: [u32; 256] = std::array::from_fn(|value| to_pixel(color_of(value)));
    pixels.iter_mut().for_each(|pixel| *pixel = palette[*pixel as usize % 256]);
}

/// Perspective crowds depths close to 1, so the range that is in use is stretched.
fn shade_by_depth(pixels: &mut [u32]) {
    let depths = pixels.iter().map(|&bits| f32::from_bits(bits)).filter(|&depth| depth < 1.0);
    let (nearest, farthest) = depths.fold((1.0f32, 0.0f32), |(least, most), depth| (least.min(depth), most.max(depth)));
    for pixel in pixels {
        let depth = f32::from_bits(*pixel);
        let brightness = 1.0 - 0.85 * (depth - nearest) / (farthest - nearest).max(f32::MIN_POSITIVE);
        *pixel = if depth < 1.0 { to_pixel(Vec3::splat(brightness)) } else { 0 };
    }
}
