use glam::{DMat3, DMat4, DVec3};

use crate::{direction, rotation_matrix};

/// Where a camera is, and which way it faces. Angles are degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// In world space.
    pub position: DVec3,
    /// The columns point to its right, its top and its back.
    axes: DMat3,
}

impl Pose {
    /// Faces `target`, as upright as can be.
    ///
    /// It always gives a picture: at the target it faces −z, and looking straight down, the top is toward −z.
    pub fn look_at(position: DVec3, target: DVec3, up: DVec3) -> Self {
        let back = direction(position - target).unwrap_or(DVec3::Z);
        let up = direction(up).unwrap_or(DVec3::Y);
        let right = [up, DVec3::Y, DVec3::NEG_Z * back.y]
            .map(|up| up.cross(back))
            .into_iter()
            .find(|right| right.length_squared() > 1e-20)
            .map_or(DVec3::X, DVec3::normalize);
        Self { position, axes: DMat3::from_cols(right, back.cross(right), back) }
    }

    /// Starts facing −z and turns by Ry(`yaw`)·Rx(`pitch`)·Rz(`roll`).
    pub fn from_angles(position: DVec3, yaw: f64, pitch: f64, roll: f64) -> Self {
        let axes = rotation_matrix(yaw, DVec3::Y) * rotation_matrix(pitch, DVec3::X) * rotation_matrix(roll, DVec3::Z);
        Self { position, axes }
    }

    /// The pose nearest to that of a view matrix, if it has an inverse.
    pub fn from_view(view: DMat4) -> Option<Self> {
        let world_from_eye = Some(view.inverse()).filter(DMat4::is_finite)?;
        let facing = Self::look_at(world_from_eye.z_axis.truncate(), DVec3::ZERO, world_from_eye.y_axis.truncate());
        Some(Self { position: world_from_eye.w_axis.truncate(), ..facing })
    }

    /// From world space to eye space: the inverse of the camera's own transform.
    pub fn view(&self) -> DMat4 {
        DMat4::from_mat3(self.axes.transpose()) * DMat4::from_translation(-self.position)
    }

    /// The unit vector toward its right.
    pub fn right(&self) -> DVec3 {
        self.axes.x_axis
    }

    /// The unit vector toward its top.
    pub fn up(&self) -> DVec3 {
        self.axes.y_axis
    }

    /// The unit vector that it looks along.
    pub fn forward(&self) -> DVec3 {
        -self.axes.z_axis
    }

    /// Moves along its own axes.
    pub fn move_by(&mut self, right: f64, up: f64, forward: f64) {
        self.position += self.axes * DVec3::new(right, up, -forward);
    }

    /// Turns about its own axes: to the left, up, and counter-clockwise.
    pub fn turn(&mut self, yaw: f64, pitch: f64, roll: f64) {
        self.set_axes(self.axes * Self::from_angles(DVec3::ZERO, yaw, pitch, roll).axes);
    }

    /// Advances on the level, however it is tilted.
    pub fn walk(&mut self, distance: f64) {
        // Looking straight down, ahead is where the top of the picture points.
        let ahead = [self.forward(), self.up() * -self.forward().y]
            .map(|way| way.with_y(0.0))
            .into_iter()
            .find(|way| way.length_squared() > 1e-20);
        self.position += ahead.map_or(DVec3::ZERO, DVec3::normalize) * distance;
    }

    /// Turns to the left about the world's y axis.
    pub fn pan(&mut self, degrees: f64) {
        self.orbit(self.position, DVec3::Y, degrees);
    }

    /// Swings about the line through `centre` along `axis`, which has unit length.
    pub fn orbit(&mut self, centre: DVec3, axis: DVec3, degrees: f64) {
        let rotation = rotation_matrix(degrees, axis);
        self.position = centre + rotation * (self.position - centre);
        self.set_axes(rotation * self.axes);
    }

    /// Squares the axes up, or rounding would skew them over many turns.
    fn set_axes(&mut self, axes: DMat3) {
        self.axes = Self::look_at(axes.z_axis, DVec3::ZERO, axes.y_axis).axes;
    }
}
