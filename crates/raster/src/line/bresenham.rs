use glam::IVec2;

/// What [`Bresenham`] does where the line passes exactly between two pixels, as seen from the end with the smaller
/// coordinate on the longer axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tie {
    /// It steps sideways.
    #[default]
    Step,
    /// It stays.
    Stay,
}

/// Bresenham's midpoint algorithm in all eight octants: each pixel of a line, with the decision value that chooses
/// the next one.
#[derive(Clone, Debug)]
pub struct Bresenham {
    pixel: IVec2,
    pixels_left: u64,
    decision: i64,
    /// The least decision that steps sideways.
    threshold: i64,
    /// One pixel along the longer axis, and one along the shorter.
    forward: IVec2,
    sideways: IVec2,
    /// The line's lengths on those axes: the textbook's dx and dy.
    run: i64,
    rise: i64,
}

impl Bresenham {
    /// The line between two pixels, both included.
    #[inline]
    pub fn new(from: IVec2, to: IVec2, tie: Tie) -> Self {
        let delta = to.as_i64vec2() - from.as_i64vec2();
        let (length, sign) = (delta.abs(), delta.signum().as_ivec2());
        let (run, rise) = (length.max_element(), length.min_element());
        let forward = sign * if length.x >= length.y { IVec2::X } else { IVec2::Y };
        // Seen from the other end a step is a stay, so both directions light the same pixels.
        let is_reversed = forward.element_sum() < 0;
        let threshold = i64::from((tie == Tie::Stay) != is_reversed);
        let (pixels_left, decision) = (run as u64 + 1, 2 * rise - run);
        Self { pixel: from, pixels_left, decision, threshold, forward, sideways: sign - forward, run, rise }
    }

    /// Leaves out the first `steps` pixels of a new line, at no cost. At least one must remain.
    #[inline]
    pub(super) fn starting_at(mut self, steps: u32) -> Self {
        if steps > 0 {
            let (climb, run) = (self.rise as u64 * u64::from(steps), self.run as u64);
            let (whole, part) = ((climb / run) as i64, (climb % run) as i64);
            let rounds_up = i64::from(2 * part - self.run >= self.threshold);
            let forward = self.forward.wrapping_mul(IVec2::splat(steps as i32));
            let sideways = self.sideways.wrapping_mul(IVec2::splat((whole + rounds_up) as i32));
            self.pixel = self.pixel.wrapping_add(forward + sideways);
            self.decision += 2 * (part - rounds_up * self.run);
            self.pixels_left -= u64::from(steps);
        }
        self
    }
}

impl Iterator for Bresenham {
    type Item = (IVec2, i64);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.pixels_left = self.pixels_left.checked_sub(1)?;
        let (pixel, decision) = (self.pixel, self.decision);
        // No branch predictor can guess a slope.
        let (movement, change) = std::hint::select_unpredictable(
            decision >= self.threshold,
            (self.forward + self.sideways, 2 * self.rise - 2 * self.run),
            (self.forward, 2 * self.rise),
        );
        self.pixel = pixel.wrapping_add(movement);
        self.decision += change;
        Some((pixel, decision))
    }
}
