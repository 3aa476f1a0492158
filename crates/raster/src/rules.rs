//! The choices that decide which pixels a primitive changes, and how.

/// Which triangle owns a sample that lies exactly on an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FillRule {
    /// The one for which it is a top or a left edge.
    #[default]
    TopLeft,
    /// The one for which it is a bottom or a right edge.
    BottomRight,
}

/// How a line's pixels are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineAlgorithm {
    /// The midpoint algorithm, in integers.
    #[default]
    Bresenham,
    /// Add the slope and round.
    Dda,
}

/// A test of a new value against the stored one: `Less` passes where new < stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Compare {
    Never,
    Less,
    Equal,
    LessOrEqual,
    Greater,
    NotEqual,
    GreaterOrEqual,
    Always,
}

/// What happens to the stencil value where a fragment passes every test.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StencilOp {
    /// It stays.
    #[default]
    Keep,
    /// It becomes the reference value.
    Replace,
    /// It grows by one, up to 255.
    Increment,
    /// It shrinks by one, down to 0.
    Decrement,
    /// It becomes 0.
    Zero,
    /// Its bits flip.
    Invert,
}

/// The stencil test, and what follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stencil {
    /// Compares `reference & mask` with `stored & mask`.
    pub test: Compare,
    /// The value to compare, and to write.
    pub reference: u8,
    /// The bits that the test looks at.
    pub mask: u8,
    /// Applied where the stencil and depth tests both pass.
    pub pass: StencilOp,
}

impl Default for Stencil {
    fn default() -> Self {
        Self { test: Compare::Always, reference: 0, mask: 255, pass: StencilOp::Keep }
    }
}

/// How a new colour combines with the stored one. All work on sRGB values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blend {
    /// new·α + stored·(1 − α)
    #[default]
    Alpha,
    /// new·α + stored
    Add,
    /// new·stored
    Multiply,
    /// new
    Replace,
}

impl Blend {
    /// Combines a new `0xAARRGGBB` with a stored `0x00RRGGBB`, rounding each channel to the nearest level.
    #[inline]
    pub fn apply(self, source_argb: u32, stored_rgb: u32) -> u32 {
        let alpha = source_argb >> 24;
        let channel = |shift: u32| {
            let (source, stored) = (source_argb >> shift & 255, stored_rgb >> shift & 255);
            let blended = match self {
                Self::Alpha => (source * alpha + stored * (255 - alpha) + 127) / 255,
                Self::Add => (stored + (source * alpha + 127) / 255).min(255),
                Self::Multiply => (source * stored + 127) / 255,
                Self::Replace => source,
            };
            blended << shift
        };
        channel(16) | channel(8) | channel(0)
    }
}

#[cfg(test)]
mod tests {
    use super::Blend;

    #[test]
    fn blending_rounds_to_the_nearest_level() {
        let modes = [Blend::Alpha, Blend::Add, Blend::Multiply, Blend::Replace];
        assert_eq!(
            modes.map(|mode| mode.apply(0x80ff_4000, 0xffc0_10ff)),
            [0xe0_287f, 0xff_30ff, 0xc0_0400, 0xff_4000]
        );
    }
}
