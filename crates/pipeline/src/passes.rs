//! Mirrors and shadows as more passes over a view's draws.

use std::ops::Range;

use glam::{DMat4, DVec3, DVec4, UVec2};
use scanlua_math::{Rect, reflection_matrix, shadow_matrix};

use crate::geometry::Scene;
use crate::geometry::clipper::Polygons;
use crate::geometry::placed::Placed;
use crate::{Antialias, Error, Show, Surface, limits};

/// What a pass is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A view, or a mirror's image of it.
    Color,
    /// Shadow casters, flattened onto a surface.
    PlanarShadow,
    /// Shadow casters, seen from a light.
    ShadowMap,
}

/// One trip through the draws of a view.
#[derive(Clone, Debug)]
pub(crate) struct Pass {
    pub view: usize,
    pub purpose: Purpose,
    pub screen_from_world: DMat4,
    pub scissor: Rect,
    /// Only what is in front of these is drawn. Their normals have unit length.
    pub planes: [Option<DVec4>; 2],
    /// The surface that it is drawn into, which takes no part.
    pub within: Option<u32>,
    /// Whether its matrix turns the world's handedness, as a mirror does and a camera may.
    pub is_mirrored: bool,
    pub bounce: u32,
    /// Where highlights are seen from.
    pub eye: DVec3,
    effects: Range<usize>,
}

impl Pass {
    pub fn new(view: usize, purpose: Purpose, screen_from_world: DMat4, scissor: Rect) -> Self {
        let rows = screen_from_world.transpose();
        let ahead = Some(rows.w_axis.truncate()).filter(|&row| row != DVec3::ZERO).unwrap_or(rows.z_axis.truncate());
        let is_mirrored = rows.x_axis.truncate().cross(rows.y_axis.truncate()).dot(ahead) < 0.0;
        let (planes, eye) = ([None; 2], DVec3::ZERO);
        Self {
            view,
            purpose,
            screen_from_world,
            scissor,
            planes,
            within: None,
            is_mirrored,
            bounce: 0,
            eye,
            effects: 0..0,
        }
    }

    /// Whether the camera itself mirrors. Culling goes by the winding on screen, so it then keeps the other side.
    pub fn has_mirroring_camera(&self) -> bool {
        self.is_mirrored != (self.bounce % 2 == 1)
    }

    /// Where its lines of sight meet: a point, or with w = 0 the direction toward an orthographic camera.
    pub fn viewer(&self) -> DVec4 {
        let viewer = -self.screen_from_world.inverse().z_axis;
        if viewer.w > 0.0 { viewer / viewer.w } else { viewer }
    }

    /// The pixels that a surface's outline may cover.
    fn outline(&self, scene: &Scene, draws: Range<usize>, polygons: &mut Polygons) -> Rect {
        let rects =
            draws.map(|draw| Placed::new(scene, self, draw as u32).screen_bounds(polygons).intersect(self.scissor));
        rects.fold(Rect::default(), Rect::union)
    }

    fn mirrored(&self, surface: u32, plane: DVec4, scissor: Rect) -> Self {
        let reflection = reflection_matrix(plane);
        Self {
            planes: [Some(plane), None],
            within: Some(surface),
            bounce: self.bounce + 1,
            eye: reflection.transform_point3(self.eye),
            ..Self::new(self.view, Purpose::Color, self.screen_from_world * reflection, scissor)
        }
    }

    fn flattened(&self, surface: u32, plane: DVec4, light: DVec4, scissor: Rect) -> Self {
        let below_light = (light.w > 0.0).then(|| (-plane.truncate()).extend(plane.dot(light) - plane.w));
        let screen_from_world = self.screen_from_world * shadow_matrix(plane, light);
        Self {
            planes: [Some(plane), below_light],
            within: Some(surface),
            ..Self::new(self.view, Purpose::PlanarShadow, screen_from_world, scissor)
        }
    }
}

/// What a surface shows in one pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effect {
    pub surface: u32,
    pub mirror_pass: Option<usize>,
    pub shadow_pass: Option<usize>,
}

/// The passes that make one image. A frame's start with one for each view.
#[derive(Default)]
pub(crate) struct Passes {
    pub all: Vec<Pass>,
    pub size: UVec2,
    pub samples: usize,
    effects: Vec<Effect>,
    depth: usize,
    polygons: Polygons,
}

impl Passes {
    /// An image of one pass, which fills it.
    pub fn plan_one(&mut self, pass: Pass) {
        (self.size, self.samples) = (pass.scissor.size().as_uvec2(), 1);
        self.all.clear();
        self.all.push(pass);
    }

    /// The frame's views, and under each every mirror image and shadow that it can see.
    pub fn plan(&mut self, scene: &Scene) -> Result<(), Error> {
        let frame = scene.frame;
        (self.size, self.samples) = (frame.size(), if frame.antialias == Antialias::Off { 1 } else { 4 });
        let whole = Rect { min: glam::IVec2::ZERO, max: self.size.as_ivec2() };
        self.depth = 0;
        self.effects.clear();
        self.all.clear();
        self.all.extend(frame.views().enumerate().map(|(index, view)| Pass {
            eye: view.camera.view.inverse().w_axis.truncate(),
            ..Pass::new(
                index,
                Purpose::Color,
                view.camera.screen_from_world(view.viewport),
                view.viewport.intersect(whole),
            )
        }));
        let (mut next, mut counts) = (0, Counts::default());
        while scene.show == Show::Color && next < self.all.len() {
            if self.all[next].purpose == Purpose::Color {
                let first = self.effects.len();
                self.plan_surfaces(scene, &self.all[next].clone(), &mut counts)?;
                self.all[next].effects = first..self.effects.len();
            }
            next += 1;
        }
        Ok(())
    }

    fn plan_surfaces(&mut self, scene: &Scene, pass: &Pass, counts: &mut Counts) -> Result<(), Error> {
        let (view, viewer) = (scene.frame.view(pass.view), pass.viewer());
        for index in view.surfaces.clone().map(|index| index as u32).filter(|&index| pass.within != Some(index)) {
            let (surface, draws) = &scene.frame.surfaces[index as usize];
            let plane = world_plane(surface);
            let reflects = surface.reflect > 0.0 && pass.bounce < view.camera.bounces;
            let light = surface.light.map(|light| light.place.as_dvec4());
            let light = light.filter(|&light| surface.shadow > 0.0 && plane.dot(light) > 0.0);
            let has_effect = plane.dot(viewer) > 0.0 && (reflects || light.is_some());
            let outline =
                if has_effect { pass.outline(scene, draws.clone(), &mut self.polygons) } else { Rect::default() };
            if outline.is_empty() {
                continue;
            }
            self.depth = self.depth.max(pass.bounce as usize + 1);
            counts.add(reflects, light.is_some())?;
            let mirror_pass = reflects.then(|| self.push(pass.mirrored(index, plane, outline)));
            let shadow_pass = light.map(|light| self.push(pass.flattened(index, plane, light, outline)));
            self.effects.push(Effect { surface: index, mirror_pass, shadow_pass });
        }
        Ok(())
    }

    fn push(&mut self, pass: Pass) -> usize {
        self.all.push(pass);
        self.all.len() - 1
    }

    /// How many mirror images and shadows lie inside one another, at most.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// What `surface` shows in `pass`, unless it is plain there.
    pub fn effect(&self, pass: &Pass, surface: u32) -> Option<&Effect> {
        let effects = &self.effects[pass.effects.clone()];
        effects.binary_search_by_key(&surface, |effect| effect.surface).ok().map(|index| &effects[index])
    }
}

#[derive(Default)]
struct Counts {
    mirrors: usize,
    shadows: usize,
}

impl Counts {
    fn add(&mut self, mirror: bool, shadow: bool) -> Result<(), Error> {
        self.mirrors += usize::from(mirror);
        self.shadows += usize::from(shadow);
        if self.mirrors > limits::MIRROR_VIEWS {
            return Err(Error::Limit {
                what: "mirror views in a frame; fewer bounces give fewer",
                limit: limits::MIRROR_VIEWS,
            });
        }
        if self.shadows > limits::SHADOW_VIEWS {
            return Err(Error::Limit {
                what: "shadowed surfaces in a frame and its mirrors",
                limit: limits::SHADOW_VIEWS,
            });
        }
        Ok(())
    }
}

/// With a unit normal toward the surface's +y.
fn world_plane(surface: &Surface) -> DVec4 {
    let model = surface.model.as_dmat4();
    let normal = model.z_axis.truncate().cross(model.x_axis.truncate()).normalize_or_zero();
    let normal = if normal.dot(model.y_axis.truncate()) < 0.0 { -normal } else { normal };
    normal.extend(-normal.dot(model.w_axis.truncate()))
}
