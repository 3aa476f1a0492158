//! A plane (a, b, c, d) holds the points where a·x + b·y + c·z + d = 0.

use glam::{DMat4, DVec4};

/// Flattens points onto `plane`, along their rays from `light`.
///
/// `light` is a position with w = 1, or the direction toward a distant light with w = 0.
pub fn shadow_matrix(plane: DVec4, light: DVec4) -> DMat4 {
    DMat4::from_diagonal(DVec4::splat(plane.dot(light))) - outer_product(light, plane)
}

/// Mirrors points in `plane`, whose normal may have any length but 0.
pub fn reflection_matrix(plane: DVec4) -> DMat4 {
    let normal = plane.truncate();
    DMat4::IDENTITY - outer_product((2.0 * normal / normal.length_squared()).extend(0.0), plane)
}

fn outer_product(column: DVec4, row: DVec4) -> DMat4 {
    DMat4::from_cols(column * row.x, column * row.y, column * row.z, column * row.w)
}
