/// Where the segment between two vertices, each given with its distance, meets a plane.
///
/// It always works from the inside end, so two polygons that share an edge get the very same point.
#[inline]
pub(crate) fn crossing<const N: usize>(inside: (&[f64; N], f64), outside: (&[f64; N], f64)) -> [f64; N] {
    let ((inside, depth), (outside, overshoot)) = (inside, outside);
    let span = depth - overshoot;
    std::array::from_fn(|i| {
        let (from, to) = (inside[i], outside[i]);
        // Dividing last keeps whole numbers whole.
        let mut value = from + (to - from) * depth / span;
        if !(value.is_finite() && span.is_finite()) {
            let t = 0.5 * depth / (0.5 * depth - 0.5 * overshoot);
            value = from * (1.0 - t) + to * t;
        }
        // Rounding must not carry it past an end, which could undo an earlier plane's work.
        let (least, most) = if from < to { (from, to) } else { (to, from) };
        if value < least {
            least
        } else if value > most {
            most
        } else {
            value
        }
    })
}
