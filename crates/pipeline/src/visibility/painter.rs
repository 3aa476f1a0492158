//! The painter's algorithm: one depth for each face, and a sort. No order can be right for a cycle or an intersection.

use glam::{DVec4, Vec3};

use super::Primitive;

/// What a primitive is sorted by: its depth, its distance and its index.
pub(crate) type Key = (f32, f64, u32);

/// Replaces `order` with the indices of `primitives`, by the `depth` of their farthest corners and then by their
/// distance from `viewer` (a point, or with w = 0 the direction toward a distant one). Ties stay in call order.
///
/// The two halves of a rectangle count as one face. Sorted apart, the back of a box shows through from many sides.
pub(crate) fn sort_far_to_near(
    primitives: &[Primitive],
    depth: impl Fn(Vec3) -> f32,
    viewer: DVec4,
    keys: &mut Vec<Key>,
    order: &mut Vec<u32>,
) {
    keys.clear();
    for face in primitives.chunk_by(|one, next| one.draw == next.draw && middle(one) == middle(next)) {
        let corners = face.iter().flat_map(|primitive| primitive.corners);
        let farthest = corners.map(&depth).fold(f32::NEG_INFINITY, f32::max);
        // The square of the distance, less what all have in common.
        let middle = middle(&face[0]).as_dvec3();
        let remoteness = middle.dot(middle * viewer.w - 2.0 * viewer.truncate());
        // Adding 0 makes −0 equal to 0.
        keys.extend((keys.len()..).take(face.len()).map(|index| (farthest + 0.0, remoteness + 0.0, index as u32)));
    }
    keys.sort_unstable_by(|one, other| {
        other.0.total_cmp(&one.0).then(other.1.total_cmp(&one.1)).then(one.2.cmp(&other.2))
    });
    order.clear();
    order.extend(keys.iter().map(|key| key.2));
}

/// The middle of the longest edge, which the halves of a rectangle share.
fn middle(&Primitive { corners: [a, b, c], .. }: &Primitive) -> Vec3 {
    let length = |(from, to): (Vec3, Vec3)| from.distance_squared(to);
    let longer = |one, other| if length(other) > length(one) { other } else { one };
    let (from, to) = longer(longer((a, b), (b, c)), (c, a));
    from.midpoint(to)
}
