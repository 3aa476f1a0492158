//! What the painter's algorithm, BSP trees and ray casting use in place of a depth buffer.

pub(crate) mod bsp;
pub(crate) mod bvh;
pub(crate) mod painter;
#[cfg(test)]
mod tests;
pub(crate) mod views;

use glam::{DVec3, Vec3};

use crate::Topology;

/// A triangle, line or point of a view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Primitive {
    /// In world space. Lines and points repeat their last corner.
    pub corners: [Vec3; 3],
    pub topology: Topology,
    pub draw: u32,
    /// Which of its draw's primitives it is.
    pub index: u32,
}

impl Primitive {
    fn is_finite(&self) -> bool {
        self.corners.iter().all(|corner| corner.is_finite())
    }

    /// Points to the counter-clockwise side, and is as long as twice the area.
    fn area_normal(&self) -> DVec3 {
        let [a, b, c] = self.corners.map(Vec3::as_dvec3);
        (b - a).cross(c - a)
    }
}
