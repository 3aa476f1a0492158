//! Cameras that the user steers: orbit, fly and walk.

mod rig;
#[cfg(test)]
mod tests;

use glam::DVec3;
use scanlua_math::{Pose, Projection, Rect};

use self::rig::Rig;
use crate::input::Input;

/// A scene with more controlled cameras than this shows the rest at their starting poses.
const MOST_RIGS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Control {
    Orbit,
    Fly,
    Walk,
}

/// What the script says of a controlled camera.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Start {
    pub control: Control,
    pub pose: Pose,
    /// What an orbit goes round.
    pub pivot: DVec3,
    /// Of unit length.
    pub up: DVec3,
    /// Units a second.
    pub speed: f64,
}

impl Start {
    fn same_pose(&self, other: &Self) -> bool {
        (self.control, self.pose, self.pivot) == (other.control, other.pose, other.pivot)
    }
}

/// The user's cameras, to carry over a reload.
#[derive(Clone, Debug, Default)]
pub(crate) struct Poses(Controls);

#[derive(Clone, Debug, Default)]
pub(crate) struct Controls {
    rigs: Vec<Rig>,
    /// Which rig each viewport of the latest frame showed.
    shown: Vec<(usize, Rect)>,
    /// The one that input goes to: the last that the mouse was over, except during a drag.
    active: usize,
    is_dragging: bool,
}

impl Controls {
    pub fn resume(Poses(last): &Poses) -> Self {
        Self { rigs: last.rigs.iter().map(Rig::resumed).collect(), ..last.clone() }
    }

    pub fn poses(&self) -> Poses {
        Poses(self.clone())
    }

    pub fn begin_frame(&mut self) {
        self.shown.clear();
    }

    /// Puts a camera under the user's control in `viewport`, and tells how it now sees.
    ///
    /// Cameras with the same start are one camera. `moved_to` is where the script has since moved it.
    pub fn attach(
        &mut self,
        start: Start,
        moved_to: Option<Pose>,
        viewport: Rect,
        projection: Projection,
    ) -> (Pose, Projection) {
        let Some(index) = self.find(&start) else { return (moved_to.unwrap_or(start.pose), projection) };
        if self.shown.len() < MOST_RIGS {
            self.shown.push((index, viewport));
        }
        self.rigs[index].follow(start, moved_to);
        self.rigs[index].show(projection, viewport)
    }

    /// The rig with this start, or else the first of its kind that the frame has not shown, or else a new one.
    fn find(&mut self, start: &Start) -> Option<usize> {
        let is_free = |&i: &usize| self.rigs[i].start.control == start.control && !self.is_shown(i);
        let same = self.rigs.iter().position(|rig| rig.start.same_pose(start));
        same.or_else(|| (0..self.rigs.len()).find(is_free)).or_else(|| {
            (self.rigs.len() < MOST_RIGS).then(|| {
                self.rigs.push(Rig::new(*start));
                self.rigs.len() - 1
            })
        })
    }

    fn is_shown(&self, index: usize) -> bool {
        self.shown.iter().any(|&(shown, _)| shown == index)
    }

    fn active(&self) -> Option<usize> {
        if self.is_shown(self.active) { Some(self.active) } else { self.shown.first().map(|&(index, _)| index) }
    }

    /// Moves the active camera by `dt` seconds of `input`.
    pub fn steer(&mut self, input: &Input, dt: f64) {
        let under_mouse = self.shown.iter().rfind(|(_, viewport)| viewport.contains(input.mouse.floor().as_ivec2()));
        if let (false, Some(&(index, _))) = (self.is_dragging, under_mouse) {
            self.active = index;
        }
        self.is_dragging = ["mouse_left", "mouse_middle", "mouse_right"].iter().any(|name| input.down.contains(name));
        // Ctrl+click belongs to the window.
        let Some(index) = self.active().filter(|_| !input.down.contains("ctrl")) else { return };
        self.rigs[index].steer(input, dt);
    }

    /// The keys of the active camera, each with what it does.
    pub fn keys(&self) -> &'static [(&'static str, &'static str)] {
        match self.active().map(|index| self.rigs[index].start.control) {
            None => &[],
            Some(Control::Orbit) => &[("Drag", "orbit"), ("Right or Shift drag", "pan"), ("Wheel", "zoom")],
            Some(Control::Fly) => &[
                ("W S", "forward, back"),
                ("A D", "left, right"),
                ("R F", "rise, sink"),
                ("Arrows or drag", "yaw, pitch"),
                ("Q E", "roll"),
                ("Shift", "faster"),
            ],
            Some(Control::Walk) => {
                &[("W S or Up Down", "forward, back"), ("A D, Left Right or drag", "turn"), ("Shift", "faster")]
            }
        }
    }
}
