//! The built-in shapes. Each is a cached mesh and a scale, so that a new size costs no new mesh.

use glam::{DVec3, Vec3};
use mlua::Result;
use scanlua_pipeline::shader::Shader;
use scanlua_pipeline::shapes::{is_convex, triangulate};
use scanlua_pipeline::{Error, limits};

use super::recorder::{Recorder, scaled};
use super::shape_cache::{Form, Key};
use super::{Arg, Call, Module, OrRaise};

/// A mesh, and the scale that brings it to the size asked for.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    form: Form,
    scale: DVec3,
}

impl Shape {
    /// A vertex program must see the true positions, so for one the scale goes into the mesh.
    #[inline]
    fn key_and_scale(self, recorder: &Recorder) -> (Key, DVec3) {
        if recorder.settings().shader.as_ref().is_some_and(Shader::moves_vertices) {
            (Key::new(self.form, self.scale), DVec3::ONE)
        } else {
            (Key::new(self.form, DVec3::ONE), self.scale)
        }
    }
}

#[inline]
pub(super) fn cube([width, height, depth]: [Option<f64>; 3]) -> Shape {
    let width = width.unwrap_or(1.0);
    Shape { form: Form::Cube, scale: DVec3::new(width, height.unwrap_or(width), depth.unwrap_or(width)) }
}

#[inline]
pub(super) fn plane([width, depth]: [Option<f64>; 2]) -> Shape {
    let width = width.unwrap_or(1.0);
    Shape { form: Form::Plane, scale: DVec3::new(width, 1.0, depth.unwrap_or(width)) }
}

#[inline]
pub(super) fn sphere([radius]: [Option<f64>; 1], segments: Option<u32>) -> Shape {
    Shape { form: Form::Sphere(segments.unwrap_or(32)), scale: DVec3::splat(radius.unwrap_or(0.5)) }
}

#[inline]
pub(super) fn torus([radius, tube]: [Option<f64>; 2], segments: Option<u32>) -> Shape {
    let (radius, tube) = (radius.unwrap_or(0.5), tube.unwrap_or(0.2));
    let size = radius.abs().max(tube.abs()).max(f64::MIN_POSITIVE);
    let radii = [radius, tube].map(|length| ((length / size) as f32).to_bits());
    Shape { form: Form::Torus(segments.unwrap_or(48), radii), scale: DVec3::splat(size) }
}

#[inline]
pub(super) fn cylinder([radius, height]: [Option<f64>; 2], segments: Option<u32>) -> Shape {
    let scale = DVec3::splat(radius.unwrap_or(0.5)).with_y(height.unwrap_or(1.0));
    Shape { form: Form::Cylinder(segments.unwrap_or(32)), scale }
}

#[inline]
pub(super) fn cone(sizes: [Option<f64>; 2], segments: Option<u32>) -> Shape {
    Shape { form: Form::Cone(segments.unwrap_or(32)), ..cylinder(sizes, segments) }
}

/// `None` if its mesh has yet to be built.
#[inline]
pub(super) fn draw_cached(recorder: &mut Recorder, shape: Shape) -> Option<std::result::Result<(), Error>> {
    let ((key, scale), settings) = (shape.key_and_scale(recorder), recorder.settings_id());
    let mesh = recorder.shapes.get(key)?;
    Some(recorder.frame.draw(mesh, scaled(&recorder.pen.model, scale).as_mat4(), recorder.pen.color, settings))
}

pub(super) fn register(gfx: &Module) -> Result<()> {
    gfx.function("cube", |call| draw(call, cube(sizes(call, ["width", "height", "depth"])?)))?;
    gfx.function("plane", |call| draw(call, plane(sizes(call, ["width", "depth"])?)))?;
    gfx.function("sphere", |call| draw(call, sphere(sizes(call, ["radius"])?, segments(call, 2)?)))?;
    gfx.function("torus", |call| draw(call, torus(sizes(call, ["radius", "tube"])?, segments(call, 3)?)))?;
    gfx.function("cylinder", |call| draw(call, cylinder(sizes(call, ["radius", "height"])?, segments(call, 3)?)))?;
    gfx.function("cone", |call| draw(call, cone(sizes(call, ["radius", "height"])?, segments(call, 3)?)))?;
    gfx.function("point", |call| primitive(call, &["the point"]))?;
    gfx.function("line", |call| primitive(call, &["the first end", "the second end"]))?;
    gfx.function("triangle", |call| primitive(call, &["the first corner", "the second corner", "the third corner"]))?;
    gfx.function("polygon", polygon)
}

fn sizes<const N: usize>(call: &Call, names: [&str; N]) -> Result<[Option<f64>; N]> {
    let mut sizes = [None; N];
    for (i, name) in names.into_iter().enumerate() {
        sizes[i] = call.arg(i + 1, name).optional(Arg::number)?;
    }
    Ok(sizes)
}

fn segments(call: &Call, position: usize) -> Result<Option<u32>> {
    call.arg(position, "segments").optional(|count| match count.integer()? {
        ..3 => Err(count.expected("at least 3")),
        count => Ok(u32::try_from(count).unwrap_or(u32::MAX)),
    })
}

fn draw(call: &Call, shape: Shape) -> Result<()> {
    let mut recorder = call.drawing()?;
    loop {
        if let Some(result) = draw_cached(&mut recorder, shape) {
            return result.or_raise();
        }
        let (key, _) = shape.key_and_scale(&recorder);
        recorder.shapes.build(key, call)?;
    }
}

fn primitive(call: &Call, names: &[&str]) -> Result<()> {
    let corners = (1..).zip(names).map(|(i, name)| call.arg(i, name).point()).collect::<Result<Vec<_>>>()?;
    call.drawing()?.draw_primitive(&corners).or_raise()
}

fn polygon(call: &Call) -> Result<()> {
    let list = call.arg(1, "points");
    match list.list()?.len() {
        count @ ..3 => return Err(list.error(format_args!("must have at least 3 points, not {count}"))),
        count if count > limits::DRAWS => {
            return Err(Error::Limit { what: "draws in a frame", limit: limits::DRAWS }).or_raise();
        }
        _ => {}
    }
    let points = list.list()?.map(|point| point.point()).collect::<Result<Vec<Vec3>>>()?;
    if points.len() > limits::CONCAVE_CORNERS && !is_convex(&points) {
        return Err(Error::Limit { what: "points in a concave polygon", limit: limits::CONCAVE_CORNERS }).or_raise();
    }
    let mut recorder = call.drawing()?;
    let mut triangles = triangulate(&points).into_iter();
    triangles.try_for_each(|corners| recorder.draw_primitive(&corners.map(|i| points[i as usize]))).or_raise()
}
