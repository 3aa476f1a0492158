use glam::{DVec3, DVec4};

use crate::visibility::Primitive;

/// Corners are single-precision, so those of one flat face miss its plane by a few of these, times their size.
const ROUNDING: f64 = f32::EPSILON as f64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Side {
    Within,
    Behind,
    InFront,
    Both,
}

/// A plane that is as thick as the rounding of what it was made from, and of what it is compared with.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane {
    normal: DVec3,
    anchor: DVec3,
    /// The greatest coordinates of the corners that it was made from.
    reach: DVec3,
}

impl Plane {
    /// `normal` has unit length.
    pub fn through(anchor: DVec3, normal: DVec3) -> Self {
        Self { normal, anchor, reach: anchor.abs() }
    }

    /// A triangle's plane. For anything without an area, one of the planes that hold it.
    pub fn of(primitive: &Primitive) -> Self {
        let [a, b, c] = primitive.corners.map(|corner| corner.as_dvec3());
        let along = || (b - a).try_normalize().or((c - a).try_normalize()).unwrap_or(DVec3::X);
        let normal = primitive.area_normal().try_normalize().unwrap_or_else(|| along().any_orthonormal_vector());
        Self { normal, anchor: a, reach: a.abs().max(b.abs()).max(c.abs()) }
    }

    pub fn normal(&self) -> DVec3 {
        self.normal
    }

    pub fn equation(&self) -> DVec4 {
        self.normal.extend(-self.normal.dot(self.anchor))
    }

    /// Signed, and exactly 0 within the plane's thickness.
    #[inline]
    pub fn distance(&self, &point: &[f64; 3]) -> f64 {
        let point = DVec3::from(point);
        let distance = self.normal.dot(point - self.anchor);
        // Only size along the normal counts in full, or a vast floor would swallow all that stands on it.
        let across = point.abs().max_element().min(self.reach.max_element());
        let thickness = ROUNDING * (4.0 * self.normal.abs().dot(point.abs() + self.reach) + across);
        if distance.abs() > thickness { distance } else { 0.0 }
    }

    #[inline]
    pub fn side(&self, corners: &[[f64; 3]]) -> Side {
        let distances = corners.iter().map(|corner| self.distance(corner));
        match distances.fold((false, false), |(behind, in_front), d| (behind | (d < 0.0), in_front | (d > 0.0))) {
            (false, false) => Side::Within,
            (true, false) => Side::Behind,
            (false, true) => Side::InFront,
            (true, true) => Side::Both,
        }
    }
}
