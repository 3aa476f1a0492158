use glam::{DMat3, DVec3};

/// The sine and cosine of an angle in degrees. Quarter turns are exact.
#[inline]
pub fn sin_cos(degrees: f64) -> (f64, f64) {
    let degrees = if degrees.abs() < 1e12 { degrees } else { libm::fmod(degrees, 360.0) };
    let quarters = (degrees * (1.0 / 90.0) + 0.5f64.copysign(degrees)) as i64;
    let (sin, cos) = libm::sincos((degrees - quarters as f64 * 90.0).to_radians());
    match quarters & 3 {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}

/// Turns counter-clockwise, as seen from the tip of `axis`, which has unit length.
#[inline]
pub fn rotation_matrix(degrees: f64, axis: DVec3) -> DMat3 {
    let (sin, cos) = sin_cos(degrees);
    let (along, across) = (axis * (1.0 - cos), axis * sin);
    DMat3::from_cols(
        along * axis.x + DVec3::new(cos, across.z, -across.y),
        along * axis.y + DVec3::new(-across.z, cos, across.x),
        along * axis.z + DVec3::new(across.y, -across.x, cos),
    )
}

/// `vector` at unit length, however long or short it is. `None` if it is zero or not finite.
#[inline]
pub fn direction(vector: DVec3) -> Option<DVec3> {
    let squared = vector.length_squared();
    if squared == 1.0 {
        Some(vector)
    } else if squared.is_normal() {
        Some(vector / squared.sqrt())
    } else {
        (vector / vector.abs().max_element()).try_normalize()
    }
}
