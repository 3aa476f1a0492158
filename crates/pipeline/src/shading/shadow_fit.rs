//! Where a light's shadow map spends its texels.
//!
//! A distant light looks one way and a point light six, and each face is cropped to what casts. In a scene that is much
//! larger than what is near the camera, up to three finer levels cover only the nearest slices of its view.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Vec3};
use scanlua_math::{Bounds, Extent, Projection, Rect};

use crate::Topology;
use crate::geometry::Scene;
use crate::geometry::clipper::{Clipper, Polygons};

/// Everything is first measured on a trial screen of this many pixels a side, for each way that the light looks.
const TRIAL_SIDE: f64 = 16_000.0;

/// The least and the greatest corner of a part of a trial screen.
pub(super) type Area = [DVec2; 2];

/// One way that the light looks.
#[derive(Clone, Copy)]
pub(super) struct Direction {
    pub trial_from_world: DMat4,
    /// A trial pixel's size in the world, where w is 1.
    pub pixel: f64,
}

/// One face of a map.
pub(super) struct Crop {
    pub direction: Direction,
    /// What it answers for, and the part of that with casters in it.
    pub region: Area,
    pub casters: Area,
    /// Its texels to a trial pixel.
    pub zoom: f64,
}

/// Working memory.
#[derive(Default)]
pub(super) struct Fitter {
    casters: Vec<(u32, Bounds)>,
    /// What each caster covers, in each direction.
    areas: Vec<[Option<Area>; 6]>,
    polygons: Polygons,
}

impl Fitter {
    /// Replaces `crops` with the faces for one light, from fine to coarse.
    pub fn fit(&mut self, scene: &Scene, view: usize, light: DVec4, crops: &mut Vec<Crop>) {
        crops.clear();
        let nearest = self.find_casters(scene, view, light);
        let directions = directions(light, &self.casters);
        let mut cover = |corners: [Vec3; 8]| directions.map(|direction| direction?.cover(corners, &mut self.polygons));
        self.areas.clear();
        self.areas.extend(self.casters.iter().map(|(_, bounds)| cover(bounds.corners())));

        let (frame, view) = (scene.frame, scene.frame.view(view));
        let side = view.viewport.size().min(frame.size().as_ivec2()).max_element();
        let texels_a_side = f64::from((4 * side).clamp(64, 1024).max(side).min(4096));
        let sight = Sight::new(view.camera.screen_from_world(view.viewport), view.viewport);
        let farthest = self
            .casters
            .iter()
            .flat_map(|(_, bounds)| bounds.corners())
            .map(|corner| sight.start().distance(corner.as_dvec3()));
        let finest = (4.0 * nearest).max(farthest.fold(0.0, f64::max).min(sight.depth) / 64.0);

        let most_zoom =
            directions[0].map_or(0.0, |way| way.pixel / least_texel(&self.casters, light, &sight, view.viewport));

        let mut coarser_side = f64::INFINITY;
        for depth in [None, Some(16.0 * finest), Some(4.0 * finest), Some(finest)] {
            let regions =
                depth.map_or([Some([DVec2::ZERO, DVec2::splat(TRIAL_SIDE)]); 6], |depth| cover(sight.slice(depth)));
            let casters: [_; 6] = std::array::from_fn(|way| {
                let within = self.areas.iter().filter_map(|areas| overlap(areas[way]?, regions[way]?));
                within.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            });
            let sizes = casters.iter().flatten().map(|[min, max]| max - min);
            let longest = sizes.clone().map(DVec2::max_element).fold(0.0, f64::max);
            let side = sizes.map(DVec2::element_product).sum::<f64>().sqrt().max(longest / 2.0);
            if side > 0.0 && side < coarser_side / 2.0 {
                coarser_side = if texels_a_side / side < most_zoom { side } else { 0.0 };
                // In steps, so that shadows do not shimmer as things move.
                let zoom = in_steps((texels_a_side / side).min(most_zoom));
                let crop = |way: usize| {
                    Some(Crop { direction: directions[way]?, region: regions[way]?, casters: casters[way]?, zoom })
                };
                crops.extend((0..6).rev().filter_map(crop));
            }
        }
        crops.reverse();
    }

    /// Leaves out a flat draw that has everything else on its lit side, as a floor has. Gives the distance from the
    /// camera to the nearest draw.
    fn find_casters(&mut self, scene: &Scene, view: usize, light: DVec4) -> f64 {
        let (frame, view) = (scene.frame, scene.frame.view(view));
        let draws = view.draws.clone().map(|draw| draw as u32);
        let solids = draws.filter(|&draw| scene.part(draw).geometry.topology == Topology::Triangles);
        self.casters.clear();
        self.casters
            .extend(solids.map(|draw| (draw, scene.part(draw).world_bounds(&frame.draws[draw as usize].model))));
        self.casters.retain(|(_, bounds)| bounds.min.is_finite() && bounds.max.is_finite());
        let eye = view.camera.view.inverse().w_axis.truncate();
        let nearest = self.casters.iter().map(|(_, bounds)| gap(bounds, eye)).fold(f64::INFINITY, f64::min);

        let all = around(&self.casters);
        let slack = all.longest_side() * 1e-5;
        self.casters.retain(|&(draw, Bounds { min, max })| {
            let is_floor = (0..3).any(|axis| {
                let is_lit_from_above = light[axis] > light.w * f64::from(max[axis]);
                (if is_lit_from_above { max[axis] - all.min[axis] } else { all.max[axis] - min[axis] }) <= slack
            });
            !is_floor && frame.settings_of(&frame.draws[draw as usize]).cast_shadow
        });
        nearest
    }
}

/// A texel's least size in the world, where w is 1. Finer than the screen's pixels, texels would only cost time and make
/// the edges hard.
fn least_texel(casters: &[(u32, Bounds)], light: DVec4, sight: &Sight, viewport: Rect) -> f64 {
    let closest = casters.iter().map(|(_, bounds)| gap(bounds, sight.start())).fold(f64::INFINITY, f64::min);
    let w = around(casters).corners().map(|corner| light.truncate().distance(corner.as_dvec3() * light.w));
    1.5 * sight.width(closest.max(0.0)) / f64::from(viewport.size().x) / w.into_iter().fold(0.0, f64::max)
}

fn around(casters: &[(u32, Bounds)]) -> Bounds {
    casters.iter().fold(Bounds::EMPTY, |all, caster| all.union(caster.1))
}

/// How far `point` is outside a box, along the axis where that is most.
fn gap(bounds: &Bounds, point: DVec3) -> f64 {
    (bounds.min.as_dvec3() - point).max(point - bounds.max.as_dvec3()).max_element()
}

fn overlap(a: Area, b: Area) -> Option<Area> {
    Some([a[0].max(b[0]), a[1].min(b[1])]).filter(|[min, max]| min.cmple(*max).all())
}

/// Rounds down to a fourth root of a power of two.
fn in_steps(value: f64) -> f64 {
    libm::exp2((libm::log2(value) * 4.0).floor() / 4.0)
}

/// A camera's view volume, as the four edges that leave its near plane.
struct Sight {
    starts: [DVec3; 4],
    /// Each goes one unit deeper.
    steps: [DVec3; 4],
    /// How far it sees.
    depth: f64,
}

impl Sight {
    fn new(screen_from_world: DMat4, viewport: Rect) -> Self {
        let world_from_screen = screen_from_world.inverse();
        let (min, max) = (viewport.min.as_dvec2(), viewport.max.as_dvec2());
        let unproject = |pixel: DVec2, depth| world_from_screen.project_point3(pixel.extend(depth));
        let reach = |depth| unproject(min.midpoint(max), depth).distance(unproject(min.midpoint(max), 0.0));
        let corners = [min, DVec2::new(max.x, min.y), DVec2::new(min.x, max.y), max];
        let steps = corners.map(|corner| (unproject(corner, 0.5) - unproject(corner, 0.0)) / reach(0.5));
        Self { starts: corners.map(|corner| unproject(corner, 0.0)), steps, depth: reach(1.0) }
    }

    /// The middle of its near plane.
    fn start(&self) -> DVec3 {
        self.starts[0].midpoint(self.starts[3])
    }

    fn width(&self, depth: f64) -> f64 {
        (self.starts[0] + self.steps[0] * depth).distance(self.starts[1] + self.steps[1] * depth)
    }

    /// The corners of its first `depth` units, numbered as a box's.
    fn slice(&self, depth: f64) -> [Vec3; 8] {
        std::array::from_fn(|corner| {
            (self.starts[corner % 4] + self.steps[corner % 4] * depth * (corner / 4) as f64).as_vec3()
        })
    }
}

impl Direction {
    /// What a box covers of the trial screen, at any distance from the light.
    fn cover(&self, corners: [Vec3; 8], polygons: &mut Polygons) -> Option<Area> {
        let mut rows = self.trial_from_world.transpose();
        rows.z_axis = rows.w_axis / 2.0;
        let area = Clipper::new(rows.transpose(), [None; 2]).extent(corners, polygons)?;
        overlap(area, [DVec2::ZERO, DVec2::splat(TRIAL_SIDE)])
    }
}

fn directions(light: DVec4, casters: &[(u32, Bounds)]) -> [Option<Direction>; 6] {
    let whole = around(casters);
    let (min, max) = (whole.min.as_dvec3(), whole.max.as_dvec3());
    let (centre, radius) = (min.midpoint(max), min.distance(max) / 2.0);
    let half_screen = DVec3::new(TRIAL_SIDE, TRIAL_SIDE, 1.0) / 2.0;
    let trial_from_clip = DMat4::from_translation(half_screen) * DMat4::from_scale(half_screen);
    let looking_from = |back: DVec3| {
        let (right, up) = back.any_orthonormal_pair();
        DMat4::from_mat3(DMat3::from_cols(right, up, back).transpose())
    };
    if casters.is_empty() || radius <= 0.0 {
        return [None; 6];
    }
    if light.w == 0.0 {
        let (rotation, half) = (looking_from(light.truncate().normalize_or(DVec3::Y)), in_steps(radius * 1.5));
        let step = half / 8.0;
        let centre = (rotation.transform_point3(centre) / step).round() * step;
        let projection = Projection::Orthographic { height: 2.0 * half, near: -half, far: half }.matrix(1.0);
        let trial_from_world = trial_from_clip * projection * DMat4::from_translation(-centre) * rotation;
        return [Some(Direction { trial_from_world, pixel: 2.0 * half / TRIAL_SIDE }), None, None, None, None, None];
    }
    let position = light.truncate();
    let far = (position.distance(centre) + radius) * 1.01;
    let near = (casters.iter().map(|(_, bounds)| gap(bounds, position)).fold(far, f64::min) * 0.5).max(far * 1e-4);
    let extent = Extent { left: -near, right: near, bottom: -near, top: near };
    let trial_from_eye = trial_from_clip * Projection::Frustum { extent, near, far }.matrix(1.0);
    [DVec3::Y, DVec3::X, DVec3::Z, -DVec3::X, -DVec3::Z, -DVec3::Y].map(|back| {
        let trial_from_world = trial_from_eye * looking_from(back) * DMat4::from_translation(-position);
        Some(Direction { trial_from_world, pixel: 2.0 / TRIAL_SIDE })
    })
}
