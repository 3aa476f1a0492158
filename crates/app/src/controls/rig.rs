//! How input moves one camera.

use glam::{DVec2, DVec3};
use scanlua_math::{Extent, Pose, Projection, Rect, direction, sin_cos};

use super::{Control, Start};
use crate::input::Input;

/// Degrees a second.
const TURN_RATE: f64 = 90.0;
/// Degrees for each pixel of a drag.
const ORBIT_RATE: f64 = 0.4;
const LOOK_RATE: f64 = 0.2;
/// What one notch of the wheel leaves of the distance.
const ZOOM_STEP: f64 = 0.88;
const HURRY: f64 = 4.0;

/// One camera, and where the user has taken it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rig {
    pub start: Start,
    pose: Pose,
    pivot: DVec3,
    /// Scales an orthographic view, which coming closer would not.
    zoom: f64,
    /// How far a pixel spans at the pivot.
    pixel_size: f64,
    /// The script changed the start in its last frame, so a different one after a reload need not be an edit.
    is_animated: bool,
    is_from_last_script: bool,
}

impl Rig {
    pub fn new(start: Start) -> Self {
        let Start { pose, pivot, .. } = start;
        Self { start, pose, pivot, zoom: 1.0, pixel_size: 0.0, is_animated: false, is_from_last_script: false }
    }

    pub fn resumed(&self) -> Self {
        Self { is_from_last_script: true, ..*self }
    }

    fn distance(&self) -> f64 {
        self.pose.position.distance(self.pivot)
    }

    /// An edit to the start puts the camera there. A start that the script animates leads it until the user takes
    /// over, and from then on only carries it along.
    pub fn follow(&mut self, start: Start, moved_to: Option<Pose>) {
        let has_changed = !self.start.same_pose(&start);
        let is_edit = has_changed && self.is_from_last_script && !self.is_animated;
        if is_edit || (self.pose, self.pivot) == (self.start.pose, self.start.pivot) {
            *self = Self::new(start);
        } else if has_changed {
            let anchor =
                |start: &Start| if start.control == Control::Orbit { start.pivot } else { start.pose.position };
            let shift = anchor(&start) - anchor(&self.start);
            self.pose.position += shift;
            self.pivot += shift;
        }
        (self.start, self.is_animated, self.is_from_last_script) = (start, has_changed && !is_edit, false);
        if let Some(pose) = moved_to {
            (self.pose, self.pivot) = (pose, pose.position + pose.forward() * self.distance());
        }
    }

    /// How it sees through `viewport`, which also sets the pace of a pan.
    pub fn show(&mut self, projection: Projection, viewport: Rect) -> (Pose, Projection) {
        let projection = zoomed(projection, self.zoom);
        let clip = projection.matrix(1.0);
        let w = clip.w_axis.w - clip.z_axis.w * self.distance();
        self.pixel_size = 2.0 * w / clip.y_axis.y / f64::from(viewport.size().y.max(1));
        (self.pose, projection)
    }

    pub fn steer(&mut self, input: &Input, dt: f64) {
        // After a stall, the camera should not leap out of the scene.
        let (before, dt) = (*self, dt.clamp(0.0, 1.0));
        match self.start.control {
            Control::Orbit => self.orbit(input),
            Control::Fly => self.fly(input, dt),
            Control::Walk => self.walk(input, dt),
        }
        if !self.pose.view().is_finite() || !self.pivot.is_finite() {
            *self = before;
        }
    }

    fn orbit(&mut self, input: &Input) {
        let (held, drag, up) = (|name| input.down.contains(name), input.mouse_delta, self.start.up);
        if held("mouse_right") || held("mouse_middle") || held("mouse_left") && held("shift") {
            let shift = (self.pose.up() * drag.y - self.pose.right() * drag.x) * self.pixel_size;
            self.pose.position += shift;
            self.pivot += shift;
        } else if held("mouse_left") && drag != DVec2::ZERO {
            // It stops at the poles, past which the picture would be upside down.
            let elevation = libm::asin(-self.pose.forward().dot(up).clamp(-1.0, 1.0)).to_degrees();
            let rise = (drag.y * ORBIT_RATE).clamp(-90.0 - elevation, 90.0 - elevation);
            self.pose.orbit(self.pivot, self.pose.right(), -rise);
            self.pose.orbit(self.pivot, up, -drag.x * ORBIT_RATE);
        }
        if input.scroll.y != 0.0 {
            let zoom = (self.zoom * libm::pow(ZOOM_STEP, input.scroll.y)).clamp(1e-4, 1e4);
            self.pose.position = self.pivot + (self.pose.position - self.pivot) * (zoom / self.zoom);
            self.zoom = zoom;
        }
    }

    fn fly(&mut self, input: &Input, dt: f64) {
        let axis = |plus, minus| key_axis(input, &[plus], &[minus]);
        let pose = self.pose;
        let heading = pose.right() * axis("d", "a") + pose.up() * axis("r", "f") + pose.forward() * axis("w", "s");
        let spin =
            pose.up() * axis("left", "right") + pose.right() * axis("up", "down") + pose.forward() * axis("e", "q");
        self.glide(heading.normalize_or_zero() * self.speed(input) * dt, spin * TURN_RATE * dt);
        let look = look(input);
        if look != DVec2::ZERO {
            self.pose.turn(0.0, look.y, 0.0);
            self.pose.orbit(self.pose.position, self.start.up, look.x * self.pose.up().dot(self.start.up).signum());
        }
    }

    fn walk(&mut self, input: &Input, dt: f64) {
        let mut ahead = self.pose;
        ahead.walk(key_axis(input, &["w", "up"], &["s", "down"]) * self.speed(input) * dt);
        self.glide(
            ahead.position - self.pose.position,
            DVec3::Y * key_axis(input, &["a", "left"], &["d", "right"]) * TURN_RATE * dt,
        );
        if look(input).x != 0.0 {
            self.pose.pan(look(input).x);
        }
    }

    fn speed(&self, input: &Input) -> f64 {
        self.start.speed * if input.down.contains("shift") { HURRY } else { 1.0 }
    }

    /// Moves by `step` while turning about `spin` by its length in degrees. It follows the exact helix, so the path
    /// does not depend on how time is cut into frames.
    fn glide(&mut self, step: DVec3, spin: DVec3) {
        let Some(axis) = direction(spin) else { return self.pose.position += step };
        let (degrees, along) = (spin.length(), axis * step.dot(axis));
        let (sin, cos) = sin_cos(degrees);
        self.pose.position += along + ((step - along) * sin + axis.cross(step) * (1.0 - cos)) / degrees.to_radians();
        self.pose.orbit(self.pose.position, axis, degrees);
    }
}

/// 1, −1 or 0. A tap too short to be seen down counts for one frame.
fn key_axis(input: &Input, plus: &[&str], minus: &[&str]) -> f64 {
    let any = |names: &[&str]| names.iter().any(|name| input.down.contains(name) || input.pressed.contains(name));
    f64::from(any(plus)) - f64::from(any(minus))
}

/// The degrees that a drag turns by, to the left and up.
fn look(input: &Input) -> DVec2 {
    let is_dragging = input.down.contains("mouse_left") || input.down.contains("mouse_right");
    if is_dragging { -input.mouse_delta * LOOK_RATE } else { DVec2::ZERO }
}

fn zoomed(projection: Projection, zoom: f64) -> Projection {
    match projection {
        Projection::Orthographic { height, near, far } => Projection::Orthographic { height: height * zoom, near, far },
        Projection::Box { extent: Extent { left, right, bottom, top }, near, far } => {
            let [left, right, bottom, top] = [left, right, bottom, top].map(|side| side * zoom);
            Projection::Box { extent: Extent { left, right, bottom, top }, near, far }
        }
        other => other,
    }
}
