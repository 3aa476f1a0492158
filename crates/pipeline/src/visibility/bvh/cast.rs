use fearless_simd::{Simd, f32x16, mask32x16, prelude::*, u32x16};
use glam::Vec3;
use scanlua_math::Bounds;

use super::{Bvh, Content, MARGIN, MAX_DEPTH, Triangle};
use crate::visibility::Primitive;

type Vector<S> = [f32x16<S>; 3];

/// Sixteen rays, which are fastest when they run close together: the points `origin + t·direction` for t from `t_min`
/// to `t_max`, both included. A lane with `t_min > t_max` is idle.
#[derive(Clone, Copy)]
pub(crate) struct Rays<S: Simd> {
    pub origin: Vector<S>,
    pub direction: Vector<S>,
    pub t_min: f32x16<S>,
    pub t_max: f32x16<S>,
}

impl Bvh {
    /// Each ray's first hit: its t, and its index among the primitives given, or `t_max` and `u32::MAX` for none. Of
    /// hits with equal t, the earlier primitive wins.
    ///
    /// `accept` says whether a triangle may be hit on its counter-clockwise side, and on its other side.
    #[inline(always)]
    pub fn cast<S: Simd>(
        &self,
        simd: S,
        rays: &Rays<S>,
        accept: impl Fn(&Primitive) -> (bool, bool),
    ) -> (f32x16<S>, u32x16<S>) {
        let (mut nearest, mut hit) = (rays.t_max, u32x16::splat(simd, u32::MAX));
        let packet = Packet::new(simd, rays);
        // Lane 0 stands in for all in choosing the nearer child, which changes only the speed.
        let is_falling = [rays.direction[0][0] < 0.0, rays.direction[1][0] < 0.0, rays.direction[2][0] < 0.0];
        let mut waiting = [0; MAX_DEPTH + 1];
        let mut height = usize::from(!self.nodes.is_empty());
        while height > 0 {
            height -= 1;
            let index = waiting[height];
            let node = &self.nodes[index as usize];
            let entering = packet.enters(node.bounds, nearest);
            if !entering.any_true() {
                continue;
            }
            match node.content {
                Content::Children { to_second, axis } => {
                    let (lesser, greater) = (index + 1, index + to_second);
                    let far_and_near =
                        if is_falling[usize::from(axis)] { [lesser, greater] } else { [greater, lesser] };
                    waiting[height..height + 2].copy_from_slice(&far_and_near);
                    height += 2;
                }
                Content::Triangles { first, count } => {
                    for triangle in &self.triangles[first as usize..][..count.into()] {
                        let through = entering & packet.passes_through(triangle);
                        if !through.any_true() {
                            continue;
                        }
                        let (t, meets_front) = packet.meets_plane(triangle);
                        let (front, back) = accept(&triangle.primitive);
                        let accepted = meets_front.select(mask32x16::splat(simd, front), mask32x16::splat(simd, back));
                        let index = u32x16::splat(simd, triangle.index);
                        let is_first = t.simd_lt(nearest) | (t.simd_eq(nearest) & index.simd_lt(hit));
                        let wins = through & accepted & t.simd_ge(rays.t_min) & is_first;
                        (nearest, hit) = (wins.select(t, nearest), wins.select(index, hit));
                    }
                }
            }
        }
        (nearest, hit)
    }
}

/// Rays, with what every box and triangle would otherwise work out again.
struct Packet<S: Simd> {
    simd: S,
    rays: Rays<S>,
    /// The lanes whose numbers are finite. No other can meet a NaN in `min` or `max`, where vector levels differ.
    is_sound: mask32x16<S>,
    inverse_direction: Vector<S>,
    /// The origin, moved so that a box's least sides seem lower, and its greatest ones higher.
    origin_for_min: Vector<S>,
    origin_for_max: Vector<S>,
    /// Whether x is the direction's longest axis, and if not, whether y is.
    longest: [mask32x16<S>; 2],
    /// The direction's other two axes over its longest.
    shear: [f32x16<S>; 2],
}

impl<S: Simd> Packet<S> {
    #[inline(always)]
    fn new(simd: S, rays: &Rays<S>) -> Self {
        let Rays { origin, direction, .. } = *rays;
        let (x, y, z) = (direction[0].abs(), direction[1].abs(), direction[2].abs());
        let margin = (origin[0].abs() + origin[1].abs() + origin[2].abs()) * MARGIN;
        let longest = [x.simd_ge(y) & x.simd_ge(z), y.simd_ge(z)];
        let [across, up, along] = longest_last(longest, direction);
        Self {
            simd,
            rays: *rays,
            is_sound: (x + y + z + margin * (2.0 / MARGIN)).is_finite() & rays.t_min.simd_le(rays.t_max),
            inverse_direction: [invert(simd, direction[0]), invert(simd, direction[1]), invert(simd, direction[2])],
            origin_for_min: [origin[0] + margin, origin[1] + margin, origin[2] + margin],
            origin_for_max: [origin[0] - margin, origin[1] - margin, origin[2] - margin],
            longest,
            shear: [across / along, up / along],
        }
    }

    /// The slab test: whether a ray is between all three pairs of sides at once, no later than `t_max`.
    #[inline(always)]
    fn enters(&self, bounds: Bounds, t_max: f32x16<S>) -> mask32x16<S> {
        let (mut enter, mut leave) = (self.rays.t_min, t_max);
        for axis in 0..3 {
            let one =
                (f32x16::splat(self.simd, bounds.min[axis]) - self.origin_for_min[axis]) * self.inverse_direction[axis];
            let other =
                (f32x16::splat(self.simd, bounds.max[axis]) - self.origin_for_max[axis]) * self.inverse_direction[axis];
            (enter, leave) = (enter.max(one.min(other)), leave.min(one.max(other)));
        }
        enter.simd_le(leave) & self.is_sound
    }

    /// Whether the triangle, seen along a ray, surrounds it. Neighbours see a shared corner in the very same place and
    /// get opposite signs for a shared edge, so no ray slips between them (Woop, Benthin and Wald).
    #[inline(always)]
    fn passes_through(&self, triangle: &Triangle) -> mask32x16<S> {
        let [a, b, c] = triangle.primitive.corners;
        let (a, b, c) = (self.look_at(a), self.look_at(b), self.look_at(c));
        let (u, v, w) = (a[0] * b[1] - a[1] * b[0], b[0] * c[1] - b[1] * c[0], c[0] * a[1] - c[1] * a[0]);
        (u.simd_ge(0.0) & v.simd_ge(0.0) & w.simd_ge(0.0)) ^ (u.simd_le(0.0) & v.simd_le(0.0) & w.simd_le(0.0))
    }

    /// Where a point is, sideways of each ray.
    #[inline(always)]
    fn look_at(&self, point: Vec3) -> [f32x16<S>; 2] {
        let [x, y, z] = self.rays.origin;
        let [across, up, along] = longest_last(self.longest, [x - point.x, y - point.y, z - point.z]);
        [across - self.shear[0] * along, up - self.shear[1] * along]
    }

    /// At which t, and whether on the counter-clockwise side. Unlike its corners, a vast floor's plane is exact.
    #[inline(always)]
    fn meets_plane(&self, &Triangle { plane, .. }: &Triangle) -> (f32x16<S>, mask32x16<S>) {
        let Rays { origin, direction, .. } = &self.rays;
        let height = origin[0] * plane.x + origin[1] * plane.y + origin[2] * plane.z - plane.w;
        let descent = -(direction[0] * plane.x + direction[1] * plane.y + direction[2] * plane.z);
        (height / descent, descent.simd_gt(0.0))
    }
}

/// Turns the axes round so that each ray's longest is the last.
#[inline(always)]
fn longest_last<S: Simd>([is_x, is_y]: [mask32x16<S>; 2], [x, y, z]: Vector<S>) -> Vector<S> {
    [is_x.select(y, is_y.select(z, x)), is_x.select(z, is_y.select(x, y)), is_x.select(x, is_y.select(y, z))]
}

/// Stays finite, so that a ray that runs within a box's side does not make 0·∞.
#[inline(always)]
fn invert<S: Simd>(simd: S, x: f32x16<S>) -> f32x16<S> {
    let least = f32x16::splat(simd, f32::MIN_POSITIVE);
    f32x16::splat(simd, 1.0) / x.abs().simd_lt(least).select(least, x)
}
