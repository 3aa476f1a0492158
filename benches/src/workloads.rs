//! Frames built in Rust, each with one quantity to vary.

use scanlua::pipeline::glam::{Mat4, UVec2, Vec3};
use scanlua::pipeline::{Antialias, Camera, Color, Cull, Frame, Mesh, Settings, Visibility, shapes};

use crate::Result;

/// The size of most benchmarks' frames.
pub const SIZE: UVec2 = UVec2::new(1280, 720);

/// The hidden-surface methods, by the names that scenes use.
pub const METHODS: [(&str, Visibility); 4] = [
    ("zbuffer", Visibility::ZBuffer),
    ("painter", Visibility::Painter),
    ("bsp", Visibility::Bsp),
    ("raycast", Visibility::RayCast),
];

/// Each kind of motion, with the number of poses that take turns. One pose lets trees be reused; two do not.
pub const MOTIONS: [(&str, usize); 2] = [("still", 1), ("moving", 2)];

/// The sizes at which the hidden-surface methods are compared.
pub const TRIANGLE_COUNTS: [usize; 3] = [1_000, 10_000, 100_000];

const ORANGE: Color = Color::rgb(0.9, 0.6, 0.3);

/// A cleared frame, seen by the default camera.
pub fn blank(size: UVec2, antialias: Antialias) -> Result<Frame> {
    let mut frame = Frame::new(size.x, size.y, antialias)?;
    frame.clear(Color::rgb(0.12, 0.14, 0.19))?;
    Ok(frame)
}

/// The default settings, as `change` leaves them.
pub fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

/// A torus that fills most of the frame, with `segments` squared triangles.
pub fn torus(segments: u32, size: UVec2, settings: Settings) -> Result<Frame> {
    let mut frame = blank(size, Antialias::Off)?;
    let settings = frame.add_settings(settings);
    frame.draw(&Mesh::new(&shapes::torus(1.5, 0.6, segments)?)?, Mat4::from_rotation_x(1.0), ORANGE, settings)?;
    Ok(frame)
}

/// `count` cubes, one draw each, which together cover the same pixels whatever their number.
pub fn cubes(count: usize) -> Result<Frame> {
    scatter(&Mesh::new(&shapes::cube(Vec3::splat(0.6)))?, count, 0.0, Visibility::ZBuffer)
}

/// Tori of 100 triangles each: a frame for each of `poses` turns.
pub fn rings(triangles: usize, poses: usize, visibility: Visibility) -> Result<Vec<Frame>> {
    let ring = Mesh::new(&shapes::torus(0.35, 0.14, 10)?)?;
    (0..poses).map(|pose| scatter(&ring, triangles / ring.primitive_count(), pose as f32 * 0.02, visibility)).collect()
}

/// Copies of a mesh of unit size, in a sunflower's spiral at several depths, where neighbours overlap.
fn scatter(mesh: &Mesh, count: usize, angle: f32, visibility: Visibility) -> Result<Frame> {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let mut frame = blank(SIZE, Antialias::Off)?;
    let mut camera = Camera::default();
    camera.visibility = visibility;
    frame.set_camera(camera)?;
    let settings = frame.add_settings(settings(|it| it.cull = Cull::Back));
    let scale = 4.5 / (count as f32).sqrt();
    for index in 0..count {
        let (turn, radius) = (index as f32 * GOLDEN_ANGLE, (index as f32 / count as f32).sqrt());
        let place = Mat4::from_rotation_z(turn).transform_point3(Vec3::new(radius, 0.0, (index % 5) as f32 * -0.2));
        let model = Mat4::from_translation(place * Vec3::new(3.0, 1.6, 1.0))
            * Mat4::from_axis_angle(Vec3::new(0.6, 0.8, 0.0), turn + angle)
            * Mat4::from_scale(Vec3::splat(scale));
        frame.draw(mesh, model, ORANGE, settings)?;
    }
    Ok(frame)
}

/// `layers` squares that each cover the whole frame, from far to near.
pub fn sheets(layers: u32, alpha: f32, antialias: Antialias, settings: Settings) -> Result<Frame> {
    let mut frame = blank(SIZE, antialias)?;
    let (sheet, settings) = (Mesh::new(&shapes::plane(10.0, 10.0))?, frame.add_settings(settings));
    for layer in 0..layers {
        let model = Mat4::from_translation(Vec3::Z * 0.1 * layer as f32) * Mat4::from_rotation_x(1.3);
        frame.draw(&sheet, model, Color { a: alpha, ..ORANGE }, settings)?;
    }
    Ok(frame)
}
