//! The painter's algorithm: one depth for each primitive, and a sort. No order can be right for a cycle or an
//! intersection.

use glam::Vec3;

use super::Primitive;

/// Replaces `order` with the indices of `primitives` from the greatest `depth` to the least, ties in call order.
pub(crate) fn sort_far_to_near(primitives: &[Primitive], depth: impl Fn(Vec3) -> f32, order: &mut Vec<u32>) {
    let mut keyed: Vec<(f32, u32)> =
        primitives.iter().map(|primitive| depth(middle(primitive)) + 0.0).zip(0..).collect();
    keyed.sort_by(|one, other| other.0.total_cmp(&one.0));
    order.clear();
    order.extend(keyed.iter().map(|&(_, index)| index));
}

/// The middle of the longest edge. Both halves of a rectangular face share it, so a box is sorted face by face, which
/// the triangles' centroids would get wrong from many sides.
fn middle(&Primitive { corners: [a, b, c], .. }: &Primitive) -> Vec3 {
    let length = |(from, to): (Vec3, Vec3)| from.distance_squared(to);
    let longer = |one, other| if length(other) > length(one) { other } else { one };
    let (from, to) = longer(longer((a, b), (b, c)), (c, a));
    from.midpoint(to)
}
