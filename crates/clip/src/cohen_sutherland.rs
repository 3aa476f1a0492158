use crate::crossing::crossing;

/// Has bit `plane` set for each of the first `planes` planes (8 at most) that `vertex` is outside of.
#[inline]
pub fn outcode<const N: usize>(vertex: &[f64; N], planes: usize, distance: impl Fn(usize, &[f64; N]) -> f64) -> u8 {
    (0..planes.min(8)).map(|plane| if distance(plane, vertex) >= 0.0 { 0 } else { 1 << plane }).sum()
}

/// Cohen–Sutherland: the part of a segment that is inside all `planes` planes (8 at most), in the same direction.
///
/// Each step moves an outside end (the first, if both are) to the highest plane that its [`outcode`] names. `on_step`
/// sees that plane and the moved end, which it may correct for rounding.
#[inline]
pub fn clip_segment<const N: usize>(
    mut ends: [[f64; N]; 2],
    planes: usize,
    distance: impl Fn(usize, &[f64; N]) -> f64,
    mut on_step: impl FnMut(usize, &mut [f64; N]),
) -> Option<[[f64; N]; 2]> {
    // A plane cuts a segment once. Never asking it again keeps rounding from making the loop endless.
    let mut uncut = u8::MAX;
    loop {
        let codes = ends.each_ref().map(|end| outcode(end, planes, &distance) & uncut);
        if codes[0] | codes[1] == 0 {
            return Some(ends);
        }
        if codes[0] & codes[1] != 0 {
            return None;
        }
        let (outside, inside) = if codes[0] != 0 { (0, 1) } else { (1, 0) };
        let plane = codes[outside].ilog2() as usize;
        let measured = |end: usize| (&ends[end], distance(plane, &ends[end]));
        ends[outside] = crossing(measured(inside), measured(outside));
        on_step(plane, &mut ends[outside]);
        uncut &= !(1 << plane);
    }
}
