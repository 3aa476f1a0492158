use glam::{DMat4, DVec3, DVec4};

/// A rectangle of real coordinates, y up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the sides' names say it all")]
pub struct Extent {
    pub left: f64,
    pub right: f64,
    pub bottom: f64,
    pub top: f64,
}

impl Extent {
    fn centred(height: f64, aspect: f64) -> Self {
        let (right, top) = (height * aspect / 2.0, height / 2.0);
        Self { left: -right, right, bottom: -top, top }
    }
}

/// How a camera's view volume maps to the canonical one, the cube from −1 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant describes its fields")]
pub enum Projection {
    /// A pyramid with a vertical field of view in degrees, and the viewport's aspect.
    Perspective { fov: f64, near: f64, far: f64 },
    /// A pyramid through `extent` on the near plane.
    Frustum { extent: Extent, near: f64, far: f64 },
    /// A box of this height, with the viewport's aspect.
    Orthographic { height: f64, near: f64, far: f64 },
    /// A box with these sides.
    Box { extent: Extent, near: f64, far: f64 },
    /// Any matrix.
    Matrix(DMat4),
}

impl Default for Projection {
    fn default() -> Self {
        Self::Perspective { fov: 45.0, near: 0.1, far: 1000.0 }
    }
}

impl Projection {
    /// From eye space to clip space, for a viewport whose width over its height is `aspect`.
    pub fn matrix(self, aspect: f64) -> DMat4 {
        match self {
            Self::Perspective { fov, near, far } => {
                frustum(Extent::centred(2.0 * near * libm::tan(fov.to_radians() / 2.0), aspect), near, far)
            }
            Self::Frustum { extent, near, far } => frustum(extent, near, far),
            Self::Orthographic { height, near, far } => orthographic(Extent::centred(height, aspect), near, far),
            Self::Box { extent, near, far } => orthographic(extent, near, far),
            Self::Matrix(matrix) => matrix,
        }
    }
}

fn frustum(Extent { left, right, bottom, top }: Extent, near: f64, far: f64) -> DMat4 {
    let (width, height, depth) = (right - left, top - bottom, far - near);
    let rows = DMat4::from_cols(
        DVec4::new(2.0 * near / width, 0.0, (right + left) / width, 0.0),
        DVec4::new(0.0, 2.0 * near / height, (top + bottom) / height, 0.0),
        DVec4::new(0.0, 0.0, -(far + near) / depth, -2.0 * far * near / depth),
        DVec4::new(0.0, 0.0, -1.0, 0.0),
    );
    rows.transpose()
}

fn orthographic(Extent { left, right, bottom, top }: Extent, near: f64, far: f64) -> DMat4 {
    let centre = DVec3::new(left + right, bottom + top, -(near + far)) / 2.0;
    let size = DVec3::new(right - left, top - bottom, far - near);
    DMat4::from_scale(DVec3::new(1.0, 1.0, -1.0)) * DMat4::from_scale(2.0 / size) * DMat4::from_translation(-centre)
}
