use std::ops::RangeInclusive;

use glam::DVec2;

/// The parametric line: `from + t·(to − from)`.
pub fn line_point(from: DVec2, to: DVec2, t: f64) -> DVec2 {
    from + t * (to - from)
}

/// How much of the line through two points is meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineExtent {
    /// From the first point to the second.
    #[default]
    Segment,
    /// From the first point, through the second, and on for ever.
    Ray,
    /// For ever in both directions.
    Line,
}

impl LineExtent {
    /// The values of [`line_point`]'s `t` that it holds.
    pub fn parameters(self) -> RangeInclusive<f64> {
        match self {
            Self::Segment => 0.0..=1.0,
            Self::Ray => 0.0..=f64::INFINITY,
            Self::Line => f64::NEG_INFINITY..=f64::INFINITY,
        }
    }
}

/// The points where a·x + b·y + c = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the equation names them")]
pub struct ImplicitLine {
    pub a: f64,
    pub b: f64,
    pub c: f64,
}

impl ImplicitLine {
    /// The line through two points, with a = dy and b = −dx.
    pub fn through(from: DVec2, to: DVec2) -> Self {
        // c = x₁·y₀ − x₀·y₁ cancels badly for far points, so the rounding of one product is taken back (Kahan).
        let product = from.x * to.y;
        let c = libm::fma(to.x, from.y, -product) + libm::fma(-from.x, to.y, product);
        Self { a: to.y - from.y, b: from.x - to.x, c }
    }

    /// Zero on the line, and negative on its left: above it, if it runs to the right with y up.
    pub fn at(self, point: DVec2) -> f64 {
        self.a * point.x + self.b * point.y + self.c
    }
}
