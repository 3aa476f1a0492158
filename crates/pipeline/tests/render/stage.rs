//! A short way to build frames and read pictures.

use glam::{DMat4, DVec3, Mat4, Vec3};
use proptest::test_runner::{Config, RngSeed};
use scanlua_pipeline::*;

pub const SIZE: u32 = 160;
pub const RED: Color = Color::rgb(1.0, 0.0, 0.0);
pub const GREEN: Color = Color::rgb(0.0, 1.0, 0.0);
pub const BLUE: Color = Color::rgb(0.0, 0.0, 1.0);

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn looking_from(eye: Vec3) -> Camera {
    let view = glam::dcamera::rh::view::look_at_mat4(eye.as_dvec3(), DVec3::ZERO, DVec3::Y);
    Camera::new(view, Projection::default())
}

/// World x and y are pixels, with y down, and z runs from 10 (nearest) to −10.
pub fn pixel_camera() -> Camera {
    let extent = Extent { left: 0.0, right: SIZE.into(), bottom: SIZE.into(), top: 0.0 };
    Camera::new(DMat4::IDENTITY, Projection::Box { extent, near: -10.0, far: 10.0 })
}

pub fn at(x: f32, y: f32, z: f32) -> Mat4 {
    Mat4::from_translation(Vec3::new(x, y, z))
}

pub fn levels(pixel: u32) -> [i32; 3] {
    [16, 8, 0].map(|shift| (pixel >> shift & 255) as i32)
}

pub fn distance(a: u32, b: u32) -> i32 {
    (0..3).map(|channel| (levels(a)[channel] - levels(b)[channel]).abs()).max().unwrap()
}

/// The share of pixels that differ by more than four levels.
pub fn difference(a: &Framebuffer, b: &Framebuffer) -> f64 {
    a.pixels().iter().zip(b.pixels()).filter(|&(&a, &b)| distance(a, b) > 4).count() as f64 / a.pixels().len() as f64
}

pub fn pixel(picture: &Framebuffer, x: u32, y: u32) -> u32 {
    picture.pixels()[(y * picture.width() + x) as usize]
}

pub fn renderer() -> Renderer {
    Renderer::new(1, SimdLevel::Auto).unwrap()
}

pub struct Stage {
    pub frame: Frame,
    pub settings: Settings,
}

impl Stage {
    pub fn new(camera: Camera) -> Self {
        Self::with_samples(camera, Antialias::Off)
    }

    pub fn with_samples(camera: Camera, antialias: Antialias) -> Self {
        let mut frame = Frame::new(SIZE, SIZE, antialias).unwrap();
        frame.set_camera(camera).unwrap();
        Self { frame, settings: Settings::default() }
    }

    pub fn unlit(camera: Camera) -> Self {
        let mut stage = Self::new(camera);
        stage.settings.lit = false;
        stage
    }

    pub fn light(&mut self, light: Light) {
        let mut lighting = Lighting::default();
        lighting.set_lights(&[light]).unwrap();
        self.settings.lighting = lighting.into();
    }

    pub fn draw(&mut self, data: &MeshData, model: Mat4, color: Color) {
        let settings = self.frame.add_settings(self.settings.clone());
        self.frame.draw(&Mesh::new(data).unwrap(), model, color, settings).unwrap();
    }

    pub fn primitive(&mut self, corners: &[Vec3], color: Color) {
        let settings = self.frame.add_settings(self.settings.clone());
        self.frame.draw_primitive(corners, Mat4::IDENTITY, color, settings).unwrap();
    }

    /// For the pixel camera: a triangle over the whole frame.
    pub fn sheet(&mut self, z: f32, color: Color) {
        self.primitive(&[Vec3::new(-10.0, -10.0, z), Vec3::new(500.0, -10.0, z), Vec3::new(-10.0, 500.0, z)], color);
    }

    pub fn cube(&mut self, model: Mat4, size: f32, color: Color) {
        self.draw(&shapes::cube(Vec3::splat(size)), model, color);
    }

    /// A white square of this side.
    pub fn surface(&mut self, model: Mat4, side: f32, reflect: f32, shadow: f32) {
        let mut surface = Surface::new(model);
        (surface.reflect, surface.shadow) = (reflect, shadow);
        surface.light = self.settings.lighting.lights().first().copied();
        self.frame.begin_surface(surface).unwrap();
        self.draw(&shapes::plane(side, side), model, Color::WHITE);
        self.frame.end_surface();
    }

    pub fn render_with(&self, renderer: &mut Renderer) -> Framebuffer {
        let mut picture = Framebuffer::default();
        renderer.render(&self.frame, &mut picture).unwrap();
        picture
    }

    pub fn render(&self) -> Framebuffer {
        self.render_with(&mut renderer())
    }

    /// The colour where a point of the world lands.
    pub fn seen_at(&self, picture: &Framebuffer, x: f64, y: f64, z: f64) -> u32 {
        let screen = self.frame.camera().screen_from_world(self.frame.viewport()).project_point3(DVec3::new(x, y, z));
        pixel(picture, screen.x as u32, screen.y as u32)
    }
}
