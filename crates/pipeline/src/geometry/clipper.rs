//! The few primitives that cross the near or far plane, the guard band or a pass's plane, one at a time.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Mat4, Vec3, Vec4};
use scanlua_clip::{clip_segment, clip_to_plane};
use scanlua_raster::kernels::setup::Triangle;

use super::placed::Placed;
use super::style::Style;
use crate::Topology;

/// Where x and y are clipped, in pixels. It is far enough outside the largest frame that few triangles reach it, and near
/// enough that edge functions fit 32 bits.
pub(crate) const GUARD_BAND: [f32; 2] = [-4096.0, 20480.0];

const PLANES: usize = 8;

/// Clip coordinates, then the distances from the pass's two planes.
type Vertex = [f64; 6];

/// A primitive, or a part of one, in pixels and depth. Lines and points repeat their last corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub corners: [Vec3; 3],
    pub topology: Topology,
    /// Its primitive in the draw's geometry.
    pub primitive: u32,
    pub is_clipped: bool,
}

/// The input and the output of a Sutherland–Hodgman stage.
#[derive(Default)]
pub(crate) struct Polygons([Vec<Vertex>; 2]);

pub(crate) struct Clipper {
    /// A triangle a million units wide needs double precision to meet a near plane at 0.1.
    precise: DMat4,
    rounded: Mat4,
    planes: [DVec4; 2],
}

#[inline]
fn distance(plane: usize, &[x, y, z, w, first, second]: &Vertex) -> f64 {
    let [low, high] = GUARD_BAND.map(f64::from);
    [z, w - z, first, second, x - low * w, high * w - x, y - low * w, high * w - y][plane]
}

/// A bit for each plane that a vertex is not inside.
#[inline]
fn outcode(vertex: &Vertex) -> u8 {
    (0..PLANES).fold(0, |code, plane| if distance(plane, vertex) >= 0.0 { code } else { code | 1 << plane })
}

/// The planes that all of the vertices are outside, and those that any is.
fn outcodes(vertices: &[Vertex]) -> (u8, u8) {
    vertices.iter().map(outcode).fold((u8::MAX, 0), |(all, any), code| (all & code, any | code))
}

impl Clipper {
    pub fn for_model(placed: &Placed) -> Self {
        Self::new(placed.precise_screen_from_model(), placed.model_planes())
    }

    pub fn for_world(placed: &Placed) -> Self {
        Self::new(placed.pass.screen_from_world, placed.world_planes())
    }

    pub fn new(precise: DMat4, planes: [Option<DVec4>; 2]) -> Self {
        Self { precise, rounded: precise.as_mat4(), planes: planes.map(|plane| plane.unwrap_or(DVec4::W)) }
    }

    fn vertex(&self, position: Vec3) -> Vertex {
        let point = position.as_dvec3().extend(1.0);
        let with = |clip: DVec4| [clip.x, clip.y, clip.z, clip.w, self.planes[0].dot(point), self.planes[1].dot(point)];
        let precise = with(self.precise * point);
        if outcode(&precise) != 0 {
            return precise;
        }
        // An unclipped neighbour may share this vertex, so it is rounded exactly as in the vector code.
        let Mat4 { x_axis, y_axis, z_axis, w_axis } = self.rounded;
        with((x_axis * position.x + y_axis * position.y + z_axis * position.z + w_axis).as_dvec4())
    }

    /// In pixels and depth, unless rounding or overflow has left it nowhere.
    fn project(vertex: &Vertex) -> Option<Vec3> {
        let (precise, [low, high]) = (DVec4::from_slice(vertex), GUARD_BAND);
        let rounded: Vec4 = precise.as_vec4();
        let mut screen = rounded.truncate() * (1.0 / rounded.w);
        if !screen.is_finite() {
            screen = (precise.truncate() / precise.w).as_vec3();
        }
        (precise.w > 0.0 && screen.is_finite())
            .then(|| screen.clamp(Vec3::new(low, low, 0.0), Vec3::new(high, high, 1.0)))
    }

    /// The least and the greatest corner on screen of what is left of a box.
    pub fn extent(&self, corners: [Vec3; 8], polygons: &mut Polygons) -> Option<[DVec2; 2]> {
        const FACES: [[usize; 4]; 6] =
            [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];
        let (corners, mut extent) = (corners.map(|corner| self.vertex(corner)), [DVec2::INFINITY, DVec2::NEG_INFINITY]);
        let mut include = |vertices: &[Vertex]| {
            for point in vertices.iter().filter_map(Self::project).map(|point| point.truncate().as_dvec2()) {
                extent = [extent[0].min(point), extent[1].max(point)];
            }
        };
        match outcodes(&corners) {
            (0, 0) => include(&corners),
            (0, _) => FACES
                .iter()
                .for_each(|face| self.clip_polygon(&face.map(|corner| corners[corner]), polygons, &mut include)),
            _ => {}
        }
        (extent[0].x <= extent[1].x).then_some(extent)
    }

    /// Hands `keep` what is left of a polygon, if anything may be.
    fn clip_polygon(&self, polygon: &[Vertex], polygons: &mut Polygons, keep: impl FnOnce(&[Vertex])) {
        let (all, any) = outcodes(polygon);
        if any == 0 {
            return keep(polygon);
        }
        if all != 0 || !polygon.as_flattened().iter().all(|value| value.is_finite()) {
            return;
        }
        let [input, output] = &mut polygons.0;
        input.clear();
        input.extend_from_slice(polygon);
        for plane in (0..PLANES).filter(|plane| any >> plane & 1 != 0) {
            clip_to_plane(input, |vertex| distance(plane, vertex), output);
            std::mem::swap(input, output);
        }
        keep(input);
    }

    /// Hands `emit` the visible pieces of a primitive.
    pub fn clip(
        &self,
        (corners, topology, primitive): ([Vec3; 3], Topology, u32),
        style: &Style,
        polygons: &mut Polygons,
        mut emit: impl FnMut(Piece),
    ) {
        let vertices = corners.map(|corner| self.vertex(corner));
        let is_clipped = vertices.iter().any(|vertex| outcode(vertex) != 0);
        let mut emit = |topology, vertices: [&Vertex; 3]| {
            if let [Some(a), Some(b), Some(c)] = vertices.map(Self::project) {
                emit(Piece { corners: [a, b, c], topology, primitive, is_clipped });
            }
        };
        if style.stroke.is_none() {
            return self.clip_polygon(&vertices, polygons, |polygon| {
                (2..polygon.len()).for_each(|last| emit(topology, [&polygon[0], &polygon[last - 1], &polygon[last]]));
            });
        }
        if topology == Topology::Triangles && is_culled(&vertices, style) {
            return;
        }
        let kind = if topology == Topology::Points { Topology::Points } else { Topology::Lines };
        for &[from, to] in topology.edges() {
            if let Some([from, to]) = clip_segment([vertices[from], vertices[to]], PLANES, distance, |_, _| {}) {
                emit(kind, [&from, &to, &to]);
            }
        }
    }
}

/// The determinant of x, y and w has the sign of the area on screen, even for a triangle that reaches behind the eye.
fn is_culled(vertices: &[Vertex; 3], style: &Style) -> bool {
    let [a, b, c] = vertices.map(|[x, y, _, w, ..]| DVec3::new(x, y, w));
    let is_clockwise = DMat3::from_cols(a, b, c).determinant() > 0.0;
    !if is_clockwise { style.rules.clockwise } else { style.rules.counter_clockwise }
}

impl Piece {
    #[inline(always)]
    pub fn snapped(&self) -> Triangle {
        Triangle::snap(self.corners)
    }
}
