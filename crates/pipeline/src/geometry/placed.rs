//! A draw as one pass sees it.

use glam::{DMat4, DVec4, Mat4};
use scanlua_math::Rect;

use super::clipper::{Clipper, Polygons};
use super::style::{Route, Style};
use super::{Part, Scene};
use crate::passes::{Pass, Purpose};
use crate::scene::frame::Draw;
use crate::{Settings, Topology};

/// Cheap to make, so each stage makes its own and none is stored.
pub(crate) struct Placed<'a> {
    pub index: u32,
    pub draw: &'a Draw,
    pub settings: &'a Settings,
    pub part: Part<'a>,
    pub pass: &'a Pass,
    pub style: Style,
    /// Gives clip coordinates whose x and y, over w, are the frame's pixels.
    pub screen_from_model: Mat4,
    /// Whether its fragments go into a pixel's history.
    pub is_inspected: bool,
}

impl<'a> Placed<'a> {
    #[inline(always)]
    pub fn new(scene: &Scene<'a>, pass: &'a Pass, index: u32) -> Self {
        let draw = &scene.frame.draws[index as usize];
        let (settings, part) = (scene.frame.settings_of(draw), scene.part(index));
        let style = Style::new(scene, pass, draw, settings, part.geometry);
        let screen_from_model = (pass.screen_from_world * draw.model.as_dmat4()).as_mat4();
        let is_inspected = scene.inspecting && pass.purpose == Purpose::Color;
        Self { index, draw, settings, part, pass, style, screen_from_model, is_inspected }
    }

    /// Swaps the triangles that are drawn for those that are culled, if it culls any.
    pub fn keep_only_culled(&mut self) -> bool {
        let rules = &mut self.style.rules;
        (rules.clockwise, rules.counter_clockwise) = (!rules.clockwise, !rules.counter_clockwise);
        self.style.route = Route::Culled;
        (rules.clockwise || rules.counter_clockwise) && self.style.stroke.is_none()
    }

    /// Whether the pass draws it at all.
    #[inline]
    pub fn takes_part(&self) -> bool {
        let casts_shadow = self.settings.cast_shadow && self.part.geometry.topology == Topology::Triangles;
        (self.pass.purpose == Purpose::Color || casts_shadow)
            && (self.draw.surface.is_none() || self.draw.surface != self.pass.within)
            && !self.part.primitives.is_empty()
    }

    #[inline]
    pub fn precise_screen_from_model(&self) -> DMat4 {
        self.pass.screen_from_world * self.draw.model.as_dmat4()
    }

    /// The pass's planes, each moved forward by more than rounding can move this draw, so that what lies in a plane is
    /// never drawn.
    #[inline]
    pub fn world_planes(&self) -> [Option<DVec4>; 2] {
        self.pass.planes.map(|plane| {
            let (plane, model) = (plane?, self.draw.model.abs());
            let size = model * self.part.bounds.min.abs().max(self.part.bounds.max.abs()).extend(0.0);
            let farthest = (size + model.w_axis).truncate().as_dvec3().dot(plane.truncate().abs());
            Some(plane - DVec4::W * (f64::from(size.truncate().max_element()) + farthest + plane.w.abs()) * 1e-6)
        })
    }

    /// As [`world_planes`](Self::world_planes), in model space.
    #[inline]
    pub fn model_planes(&self) -> [Option<DVec4>; 2] {
        self.world_planes().map(|plane| Some(self.draw.model.as_dmat4().transpose() * plane?))
    }

    /// The pixels that it may cover.
    pub fn screen_bounds(&self, polygons: &mut Polygons) -> Rect {
        let extent = Clipper::for_model(self).extent(self.part.bounds.corners(), polygons);
        let Some([min, max]) = extent else { return Rect::default() };
        let reach = self.style.reach() + 1;
        Rect { min: min.floor().as_ivec2() - reach, max: max.ceil().as_ivec2() + reach }
    }
}
