//! The world-space primitives of each view that has no z-buffer, and the trees built on them.

use fearless_simd::{Simd, f32x16, u32x16};
use fearless_simd_macros::simd;
use glam::{Mat3, Vec3};
use scanlua_raster::Blend;

use super::bsp::Bsp;
use super::bvh::{Bvh, Rays};
use super::{Primitive, painter};
use crate::geometry::Scene;
use crate::geometry::placed::Placed;
use crate::geometry::style::{effective_blend, is_sortable, needs_call_order};
use crate::passes::{Pass, Purpose};
use crate::scene::frame::Draw;
use crate::scene::mesh::Geometry;
use crate::{Cull, Error, PolygonMode, Settings, Show, Topology, Visibility, limits};

enum Tree {
    None,
    Bsp(Bsp),
    Bvh(Bvh),
}

pub(crate) struct Structure {
    view: usize,
    visibility: Visibility,
    /// The draws before this one, such as a sky, come before its primitives. The others that it leaves out come after.
    first_draw: usize,
    primitives: Vec<Primitive>,
    tree: Tree,
}

/// A tree is kept from one frame to the next for as long as its primitives stay the same.
#[derive(Default)]
pub(crate) struct Structures {
    /// In the order of their views.
    all: Vec<Structure>,
    gathered: Vec<Primitive>,
}

impl Structures {
    pub fn update(&mut self, scene: &Scene) -> Result<(), Error> {
        let views = scene.frame.views().enumerate().filter(|(_, view)| view.camera.visibility != Visibility::ZBuffer);
        let (mut count, mut total) = (0, 0);
        for (index, view) in views.filter(|(_, view)| !view.draws.is_empty()) {
            let visibility = view.camera.visibility;
            let draws = view.draws.clone().map(|draw| draw as u32);
            let draws = draws.filter(|&draw| takes(scene, visibility, draw));
            let primitives = draws.clone().map(|draw| scene.part(draw).primitives.len()).sum();
            if visibility == Visibility::Bsp {
                Bsp::check_size(primitives)?;
            }
            total += primitives;
            if total > limits::PRIMITIVES {
                return Err(Error::Limit {
                    what: "triangles without a z-buffer in a frame",
                    limit: limits::PRIMITIVES,
                });
            }
            self.gathered.clear();
            draws.for_each(|draw| gather(scene, draw, &mut self.gathered));
            self.keep_or_build(count, index, visibility)?;
            let keeps_order = |&draw: &usize| describe(scene, draw as u32, needs_call_order);
            self.all[count].first_draw = view.draws.start + view.draws.clone().take_while(keeps_order).count();
            count += 1;
        }
        self.all.truncate(count);
        Ok(())
    }

    fn keep_or_build(&mut self, slot: usize, view: usize, visibility: Visibility) -> Result<(), Error> {
        if slot == self.all.len() {
            self.all.push(Structure {
                view,
                visibility: Visibility::ZBuffer,
                first_draw: 0,
                primitives: Vec::new(),
                tree: Tree::None,
            });
        }
        let structure = &mut self.all[slot];
        if structure.visibility != visibility || structure.primitives != self.gathered {
            structure.tree = match visibility {
                Visibility::Bsp => Tree::Bsp(Bsp::build(&self.gathered)?),
                Visibility::RayCast => Tree::Bvh(Bvh::build(&self.gathered)),
                Visibility::ZBuffer | Visibility::Painter => Tree::None,
            };
            std::mem::swap(&mut structure.primitives, &mut self.gathered);
        }
        (structure.view, structure.visibility) = (view, visibility);
        Ok(())
    }

    #[inline]
    fn of(&self, pass: &Pass) -> Option<&Structure> {
        let slot = self.all.binary_search_by_key(&pass.view, |structure| structure.view).ok()?;
        (pass.purpose == Purpose::Color).then(|| &self.all[slot])
    }

    /// The pass's primitives, with their indices from back to front in `order`.
    pub fn back_to_front(&self, pass: &Pass, keys: &mut Vec<painter::Key>, order: &mut Vec<u32>) -> &[Primitive] {
        order.clear();
        let Some(Structure { primitives, tree, .. }) = self.of(pass) else { return &[] };
        if let Tree::Bsp(tree) = tree {
            tree.back_to_front(pass.viewer(), order);
            return tree.pieces();
        }
        // Clip z grows with the distance along the line of sight, behind the eye too.
        let depth = pass.screen_from_world.row(2).as_vec4();
        painter::sort_far_to_near(primitives, |point| depth.dot(point.extend(1.0)), pass.viewer(), keys, order);
        primitives
    }

    #[inline]
    pub fn ray_tree(&self, pass: &Pass) -> Option<RayTree<'_>> {
        match self.of(pass)? {
            Structure { tree: Tree::Bvh(bvh), primitives, .. } => Some(RayTree { bvh, primitives }),
            _ => None,
        }
    }

    /// Where the pass's structure takes its turn among the draws, if it has one.
    #[inline]
    pub fn first_draw(&self, pass: &Pass) -> Option<usize> {
        self.of(pass).map(|structure| structure.first_draw)
    }

    /// Whether the draw is in the pass's structure, and so not drawn in call order.
    #[inline]
    pub fn holds(&self, scene: &Scene, placed: &Placed) -> bool {
        self.of(placed.pass).is_some_and(|structure| takes(scene, structure.visibility, placed.index))
    }
}

fn describe(scene: &Scene, index: u32, question: impl Fn(&Draw, &Settings, &Geometry) -> bool) -> bool {
    let draw = &scene.frame.draws[index as usize];
    question(draw, scene.frame.settings_of(draw), scene.part(index).geometry)
}

/// Only a plain, solid triangle can be a ray's first hit. What a method leaves out is tested against the depth of the rest.
fn takes(scene: &Scene, visibility: Visibility, index: u32) -> bool {
    describe(scene, index, |draw, settings, geometry| {
        let is_filled = geometry.topology == Topology::Triangles && settings.polygon == PolygonMode::Fill;
        let is_solid = effective_blend(draw, settings, geometry) == Blend::Replace && !settings.discards();
        let stops_rays = is_filled && is_solid && scene.show != Show::Wireframe;
        is_sortable(draw, settings, geometry) && (visibility != Visibility::RayCast || stops_rays)
    })
}

fn gather(scene: &Scene, draw: u32, primitives: &mut Vec<Primitive>) {
    let (part, model) = (scene.part(draw), scene.frame.draws[draw as usize].model);
    let place = |position: Vec3| model.project_point3(position);
    primitives.extend(part.primitives.map(|index| Primitive {
        corners: part.geometry.positions(index as usize).map(place),
        topology: part.geometry.topology,
        draw,
        index,
    }));
}

pub(crate) struct RayTree<'a> {
    bvh: &'a Bvh,
    primitives: &'a [Primitive],
}

impl RayTree<'_> {
    /// Each ray's first hit: how far along it, and a number for [`primitive`](Self::primitive).
    #[simd]
    pub fn cast<S: Simd>(&self, simd: S, rays: &Rays<S>, scene: &Scene, pass: &Pass) -> (f32x16<S>, u32x16<S>) {
        self.bvh.cast(simd, rays, |primitive| {
            let draw = &scene.frame.draws[primitive.draw as usize];
            let is_drawn = draw.surface.is_none() || draw.surface != pass.within;
            match scene.frame.settings_of(draw).cull {
                Cull::None => (is_drawn, is_drawn),
                cull => {
                    let is_flipped = (Mat3::from_mat4(draw.model).determinant() < 0.0) != pass.has_mirroring_camera();
                    let counter_clockwise = (cull == Cull::Back) != is_flipped;
                    (is_drawn && counter_clockwise, is_drawn && !counter_clockwise)
                }
            }
        })
    }

    #[inline]
    pub fn primitive(&self, hit: u32) -> &Primitive {
        &self.primitives[hit as usize]
    }
}
