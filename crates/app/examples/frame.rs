//! Builds a `Frame` in Rust, with no Lua, and renders it to `frame.png`.
//!
//!     cargo run --example frame

use scanlua::pipeline::glam::{Mat4, Vec3};
use scanlua::pipeline::{
    Antialias, Color, Frame, Framebuffer, Light, Mesh, MeshData, Renderer, Settings, SimdLevel, Surface,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut frame = Frame::new(640, 360, Antialias::Off)?;
    frame.clear(Color::rgb(0.16, 0.22, 0.31))?;
    let settings = frame.add_settings(Settings::default());

    // The default camera is at z = 5 and looks at the origin.
    let floor_to_world = Mat4::from_translation(Vec3::NEG_Y) * Mat4::from_rotation_x(0.3);
    let mut floor = Surface::new(floor_to_world);
    (floor.reflect, floor.shadow) = (0.3, 0.6);
    floor.light = Some(Light::directional(Vec3::new(-1.0, -2.0, -1.5)));
    frame.begin_surface(floor)?;
    let square = [[-2.0, 0.0, -2.0], [-2.0, 0.0, 2.0], [2.0, 0.0, 2.0], [2.0, 0.0, -2.0]];
    frame.draw(&mesh(&square, &[0, 1, 2, 0, 2, 3])?, floor_to_world, Color::rgb(0.7, 0.7, 0.65), settings)?;
    frame.end_surface();

    let corners = [[0.0, 2.0, 0.0], [-1.0, 0.3, 0.6], [1.0, 0.3, 0.6], [0.0, 0.3, -1.1]];
    let pyramid = mesh(&corners, &[0, 1, 2, 0, 2, 3, 0, 3, 1, 1, 3, 2])?;
    frame.draw(&pyramid, floor_to_world * Mat4::from_rotation_y(0.7), Color::rgb(0.9, 0.38, 0.3), settings)?;

    let mut picture = Framebuffer::default();
    Renderer::new(0, SimdLevel::Auto)?.render(&frame, &mut picture)?;
    std::fs::write("frame.png", scanlua::encode_png(&picture)?)?;
    println!("wrote frame.png");
    Ok(())
}

fn mesh(positions: &[[f32; 3]], indices: &[u32]) -> Result<Mesh, scanlua::pipeline::Error> {
    let mut data = MeshData::default();
    data.positions = positions.iter().copied().map(Vec3::from).collect();
    data.indices = Some(indices.to_vec());
    Mesh::new(&data)
}
