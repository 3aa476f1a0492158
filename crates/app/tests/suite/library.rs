//! The Rust interface.

use scanlua::pipeline::Framebuffer;
use scanlua::{Scene, decode_png, encode_png};

use crate::support::Project;

#[test]
fn a_time_shows_the_same_whatever_came_before() {
    let project = Project::new();
    let text = "gfx.window { width = 4, height = 2, snapshots = { 1, 0.1 } }
        local draws = 0
        function draw(t) draws = draws + 1; assert(t < 2, 'too late'); gfx.clear(0, 0, draws / 255) end";
    let mut scene = Scene::load(project.write("scene.lua", text)).unwrap();
    assert_eq!(scene.snapshot_times(), [0.1, 1.0]);
    assert_eq!(scene.record(0.1).unwrap().size().to_array(), [4, 2]);
    for (time, draws) in [(0.1, 7), (0.1, 7), (1.0, 61), (0.0, 1)] {
        assert_eq!(scene.render(time).unwrap().pixels()[0], draws);
    }
    assert!(scene.render(3.0).unwrap_err().to_string().contains("scene.lua:3: too late"));
    assert_eq!(scene.render(119.0 / 60.0).unwrap().pixels()[0], 120);
    for time in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(scene.render(time).is_err());
    }
}

#[test]
fn a_png_comes_back_as_it_went_in() {
    let mut picture = Framebuffer::new(3, 2);
    picture.pixels_mut().copy_from_slice(&[0, 0xff_0000, 0x00_ff00, 0x00_00ff, 0x12_3456, 0xff_ffff]);
    assert_eq!(decode_png(&encode_png(&picture).unwrap()).unwrap(), picture);
    assert!(encode_png(&Framebuffer::default()).is_err() && decode_png(b"not a picture").is_err());
}
