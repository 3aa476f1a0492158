//! From the canonical view volume to pixels, and between screen and Cartesian coordinates.

use glam::{DMat4, DVec2, DVec3};

/// Maps x and y from −1..1 to the rectangle with this bottom-left `corner` and `size`. It leaves z alone.
pub fn viewport_matrix(corner: DVec2, size: DVec2) -> DMat4 {
    DMat4::from_translation((corner + size / 2.0).extend(0.0)) * DMat4::from_scale((size / 2.0).extend(1.0))
}

/// Where a point of the canonical view volume lands in a viewport: x and y (up), and depth in 0..1.
pub fn to_viewport(ndc: DVec3, corner: DVec2, size: DVec2) -> DVec3 {
    viewport_matrix(corner, size).transform_point3(ndc).with_z((ndc.z + 1.0) / 2.0)
}

/// The lattice point nearest to `point`. A half rounds up.
pub fn nearest_pixel(point: DVec2) -> DVec2 {
    // `floor(x + 0.5)` would round the sum, and send the number just under a half up too.
    point.map(|x| libm::floor(x) + f64::from(x - libm::floor(x) >= 0.5))
}

/// Which pixel gets a point that lies on the border between pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PixelRule {
    /// The one below it and to its right.
    #[default]
    BottomRight,
    /// The one above it and to its left.
    TopLeft,
}

/// From Cartesian coordinates (origin at the centre, y up) to a pixel (origin top-left, y down) of a screen of `size`.
pub fn to_screen(cartesian: DVec2, size: DVec2, rule: PixelRule) -> DVec2 {
    let from_top_left = DVec2::new(cartesian.x, -cartesian.y) + size / 2.0;
    match rule {
        PixelRule::BottomRight => from_top_left.floor(),
        PixelRule::TopLeft => from_top_left.ceil() - 1.0,
    }
}

/// The Cartesian coordinates of a pixel's centre, on a screen of `size`.
pub fn to_cartesian(pixel: DVec2, size: DVec2) -> DVec2 {
    DVec2::new(pixel.x - size.x / 2.0 + 0.5, size.y / 2.0 - pixel.y - 0.5)
}
