use glam::{DVec2, IVec2};

/// Positions are fixed-point numbers with this many bits after the point. Unlike floats they add exactly, so a clipped
/// line can start in the middle, and no line is long enough to drift into another pixel.
const FRACTION: u32 = 94;
/// The low bits that the slope's rounding can reach over 2³² steps.
const DRIFT: u32 = 32;
const HALF: i128 = 1 << (FRACTION - 1);

/// The digital differential analyser: each pixel of a line, with the point that was rounded to it. Halves round up.
#[derive(Clone, Debug)]
pub struct Dda {
    point: [i128; 2],
    /// 1 along the longer axis, and the slope along the other.
    increment: [i128; 2],
    pixels_left: u64,
}

impl Dda {
    /// The line between two pixels, both included.
    #[inline]
    pub fn new(from: IVec2, to: IVec2) -> Self {
        let delta = to.as_i64vec2() - from.as_i64vec2();
        let steps = delta.abs().max_element();
        // Rounded up, so that a point exactly between two pixels never falls just short of the half.
        let per_step = |length: i64| -(-i128::from(length) << FRACTION).div_euclid(steps.max(1).into());
        Self {
            point: from.to_array().map(|coordinate| i128::from(coordinate) << FRACTION),
            increment: delta.to_array().map(per_step),
            pixels_left: steps as u64 + 1,
        }
    }

    /// Leaves out the first `steps` pixels of a new line, at no cost. At least one must remain.
    #[inline]
    pub(super) fn starting_at(mut self, steps: u32) -> Self {
        self.point = [0, 1].map(|axis| self.point[axis] + self.increment[axis] * i128::from(steps));
        self.pixels_left -= u64::from(steps);
        self
    }
}

impl Iterator for Dda {
    type Item = (IVec2, DVec2);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.pixels_left = self.pixels_left.checked_sub(1)?;
        let point = self.point;
        self.point = [0, 1].map(|axis| point[axis] + self.increment[axis]);
        let rounded = point.map(|coordinate| ((coordinate + HALF) >> FRACTION) as i32);
        let unrounded = point.map(|coordinate| (coordinate >> DRIFT) as f64 / (1u64 << (FRACTION - DRIFT)) as f64);
        Some((rounded.into(), unrounded.into()))
    }
}
