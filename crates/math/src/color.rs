use glam::Vec3;

/// An sRGB colour with straight alpha, each channel in 0..1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the channels' names say it all")]
pub struct Color {
    pub r: f32,
    pub g: f32,
    pub b: f32,
    pub a: f32,
}

impl Color {
    /// Opaque black.
    pub const BLACK: Self = Self::rgb(0.0, 0.0, 0.0);
    /// Opaque white.
    pub const WHITE: Self = Self::rgb(1.0, 1.0, 1.0);

    /// An opaque colour.
    pub const fn rgb(r: f32, g: f32, b: f32) -> Self {
        Self { r, g, b, a: 1.0 }
    }

    /// A colour with alpha.
    pub const fn rgba(r: f32, g: f32, b: f32, a: f32) -> Self {
        Self { r, g, b, a }
    }

    /// Red, green, blue and alpha.
    #[inline]
    pub const fn to_array(self) -> [f32; 4] {
        [self.r, self.g, self.b, self.a]
    }

    /// The nearest `0xAARRGGBB`.
    #[inline]
    pub fn to_argb(self) -> u32 {
        u32::from_be_bytes([self.a, self.r, self.g, self.b].map(|channel| (channel * 255.0 + 0.5) as u8))
    }

    /// The colour that `0xAARRGGBB` stands for.
    #[inline]
    pub fn from_argb(argb: u32) -> Self {
        let [a, r, g, b] = argb.to_be_bytes().map(|channel| f32::from(channel) / 255.0);
        Self { r, g, b, a }
    }

    /// Red, green and blue as amounts of light.
    pub fn to_linear(self) -> Vec3 {
        Vec3::new(self.r, self.g, self.b).map(decode_srgb)
    }
}

impl std::ops::Mul for Color {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::rgba(self.r * other.r, self.g * other.g, self.b * other.b, self.a * other.a)
    }
}

/// From an sRGB value to an amount of light.
pub fn decode_srgb(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { libm::powf((encoded + 0.055) / 1.055, 2.4) }
}

/// From an amount of light to an sRGB value.
pub fn encode_srgb(linear: f32) -> f32 {
    if linear <= 0.003_130_8 {
        linear * 12.92
    } else {
        // In double precision, so that white stays exactly 1.
        (1.055 * libm::pow(f64::from(linear), 1.0 / 2.4) - 0.055) as f32
    }
}

/// The red, green and blue of a hue in degrees, with saturation and value in 0..1.
#[inline]
pub fn hsv_to_rgb(hue: f64, saturation: f64, value: f64) -> [f64; 3] {
    let hue = if (0.0..360.0).contains(&hue) { hue } else { libm::fmod(hue, 360.0) };
    let sixths = if hue < 0.0 { hue + 360.0 } else { hue } / 60.0;
    // A channel is full within a sixth of a turn of its own hue, and gone after two.
    [0.0, 2.0, 4.0].map(|own: f64| {
        let away = 3.0 - ((sixths - own).abs() - 3.0).abs();
        value - value * saturation * (away - 1.0).clamp(0.0, 1.0)
    })
}
