//! Keyframes, and the values between them.

use std::rc::Rc;

use glam::{Mat4, Quat, Vec3, Vec4};

/// Where a node stands in its parent, and how its mesh is morphed.
#[derive(Clone)]
pub(super) struct Posture {
    pub translation: Vec3,
    pub rotation: Quat,
    pub scale: Vec3,
    /// One for each morph target.
    pub weights: Rc<[f32]>,
}

impl Default for Posture {
    fn default() -> Self {
        Self { translation: Vec3::ZERO, rotation: Quat::IDENTITY, scale: Vec3::ONE, weights: Rc::default() }
    }
}

impl Posture {
    pub fn matrix(&self) -> Mat4 {
        Mat4::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }
}

/// The rotation that x, y, z and w stand for, whatever their length.
pub(super) fn rotation(numbers: &[f32]) -> Quat {
    Quat::from_vec4(Vec4::from_slice(numbers).normalize_or(Vec4::W))
}

pub(crate) struct Animation {
    pub name: String,
    /// In seconds.
    pub duration: f32,
    pub(super) channels: Vec<Channel>,
}

impl Animation {
    /// Brings any time into the animation's span. The very end stays the end, so that a script can ask for it.
    pub fn looped(&self, seconds: f64) -> f64 {
        let duration = f64::from(self.duration);
        if (0.0..=self.duration).contains(&(seconds as f32)) || duration == 0.0 {
            seconds
        } else {
            seconds.rem_euclid(duration)
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Interpolation {
    Step,
    Linear,
    /// A Hermite spline: each key holds a slope in, a value and a slope out.
    Cubic,
}

impl Interpolation {
    pub fn values_per_key(self) -> usize {
        if self == Self::Cubic { 3 } else { 1 }
    }
}

/// How one property of one node changes.
pub(super) struct Channel {
    pub node: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// At least one, in order.
    pub times: Rc<[f32]>,
    /// As many numbers for each value as the property has.
    pub values: Rc<[f32]>,
}

impl Channel {
    /// Sets the property to its value at `time`. Before the first key and after the last it stands still.
    pub fn apply(&self, time: f32, posture: &mut Posture) {
        let next = self.times.partition_point(|&key| key <= time);
        let (from, to) = (next.saturating_sub(1), next.min(self.times.len() - 1));
        let span = self.times[to] - self.times[from];
        let t = if span > 0.0 { (time - self.times[from]) / span } else { 0.0 };

        let per_key = self.interpolation.values_per_key();
        let width = self.values.len() / self.times.len() / per_key;
        let slot = |key: usize, slot: usize| &self.values[(key * per_key + slot) * width..][..width];
        let number = |i: usize| match self.interpolation {
            Interpolation::Step => slot(from, 0)[i],
            Interpolation::Linear => slot(from, 0)[i] * (1.0 - t) + slot(to, 0)[i] * t,
            Interpolation::Cubic => {
                hermite(slot(from, 1)[i], slot(from, 2)[i] * span, slot(to, 1)[i], slot(to, 0)[i] * span, t)
            }
        };
        match self.property {
            Property::Translation => posture.translation = [0, 1, 2].map(number).into(),
            Property::Scale => posture.scale = [0, 1, 2].map(number).into(),
            Property::Weights => posture.weights = (0..width).map(number).collect(),
            Property::Rotation if self.interpolation == Interpolation::Linear => {
                posture.rotation = rotation(slot(from, 0)).slerp(rotation(slot(to, 0)), t).normalize();
            }
            Property::Rotation => posture.rotation = rotation(&[0, 1, 2, 3].map(number)),
        }
    }
}

fn hermite(start: f32, start_slope: f32, end: f32, end_slope: f32, t: f32) -> f32 {
    let ease = t * t * (3.0 - 2.0 * t);
    start * (1.0 - ease) + end * ease + t * (1.0 - t) * (start_slope * (1.0 - t) - end_slope * t)
}
