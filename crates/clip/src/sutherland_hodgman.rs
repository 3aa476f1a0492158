use crate::crossing::crossing;

/// One stage of Sutherland–Hodgman: replaces `kept` with the part of `polygon` that is inside a plane.
///
/// The vertices keep their order, and none follows its equal. Fewer than three may be left.
#[inline]
pub fn clip_to_plane<const N: usize>(
    polygon: &[[f64; N]],
    distance: impl Fn(&[f64; N]) -> f64,
    kept: &mut Vec<[f64; N]>,
) {
    clip_and_settle(polygon, distance, |crossing| crossing, kept);
}

/// As [`clip_to_plane`], where `settle` corrects each crossing for rounding.
#[inline]
pub(crate) fn clip_and_settle<const N: usize>(
    polygon: &[[f64; N]],
    distance: impl Fn(&[f64; N]) -> f64,
    settle: impl Fn([f64; N]) -> [f64; N],
    kept: &mut Vec<[f64; N]>,
) {
    kept.clear();
    for (start, end) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (s, p) = ((start, distance(start)), (end, distance(end)));
        // An inside p is kept by the next edge, whose s it is.
        match (s.1 >= 0.0, p.1 >= 0.0) {
            (true, true) => kept.push(*start),
            (true, false) => kept.extend([*start, settle(crossing(s, p))]),
            (false, false) => {}
            (false, true) => kept.push(settle(crossing(p, s))),
        }
    }
    kept.dedup();
    if kept.len() > 1 && kept.first() == kept.last() {
        kept.pop();
    }
}
