//! Pixel history and the views of the buffers.

use glam::{Mat4, UVec2, Vec3};
use scanlua_pipeline::*;

use crate::stage::*;

#[test]
fn history_names_each_draw_and_the_test_that_it_failed() {
    let mut stage = Stage::unlit(pixel_camera());
    stage.frame.clear(GREEN).unwrap();
    let mut never = Stencil::default();
    never.test = Compare::Never;
    for (line, z) in (1..).zip([0.0, -5.0, 5.0, 5.0, 5.0, 5.0]) {
        stage.frame.set_origin(Origin { file: 0, line });
        stage.settings.stencil = (line == 3).then_some(never);
        stage.settings.alpha_cutoff = (line == 4).then_some(2.0);
        stage.settings.cull = if line == 5 { Cull::Back } else { Cull::None };
        stage.sheet(z, RED);
    }
    let history = renderer().inspect(&stage.frame, UVec2::new(70, 90)).unwrap();
    let seen: Vec<_> = history.iter().map(|entry| (entry.origin.line, entry.depth.unwrap(), entry.outcome)).collect();
    use Outcome::*;
    let expected = [(1.0, Cleared), (0.5, Passed), (0.75, FailedDepth), (0.25, FailedStencil), (0.25, FailedAlpha)];
    let expected = (0..).zip(expected.into_iter().chain([(0.25, Culled), (0.25, Passed)]));
    assert_eq!(seen, expected.map(|(line, (depth, outcome))| (line, depth, outcome)).collect::<Vec<_>>());
    assert!(renderer().inspect(&stage.frame, UVec2::new(SIZE, 0)).is_err());
}

#[test]
fn the_last_fragment_to_pass_has_the_pixels_colour_under_every_method() {
    for visibility in [Visibility::ZBuffer, Visibility::Painter, Visibility::Bsp, Visibility::RayCast] {
        let mut camera = looking_from(Vec3::new(0.5, 2.0, 4.0));
        camera.visibility = visibility;
        let mut stage = Stage::new(camera);
        stage.surface(Mat4::IDENTITY, 30.0, 0.4, 0.5);
        stage.draw(&shapes::torus(0.6, 0.3, 24).unwrap(), at(0.0, 0.5, 0.0), RED);
        let (picture, mut renderer) = (stage.render(), renderer());
        for (x, y) in (0..12).map(|step| (50 + step * 5, 55 + step * 5)) {
            let history = renderer.inspect(&stage.frame, UVec2::new(x, y)).unwrap();
            let last = history.iter().rfind(|entry| entry.bounce == 0 && entry.outcome == Outcome::Passed).unwrap();
            assert!(distance(last.color.to_argb(), pixel(&picture, x, y)) <= 1, "{visibility:?} at {x},{y}");
        }
    }
}

#[test]
fn each_view_shows_its_buffer() {
    let mut stage = Stage::new(Camera::default());
    stage.frame.clear(BLUE).unwrap();
    stage.cube(at(-1.0, 0.0, -2.0), 1.0, RED);
    let mut stencil = Stencil::default();
    stencil.pass = StencilOp::Increment;
    (stage.settings.stencil, stage.settings.cull) = (Some(stencil), Cull::Back);
    stage.cube(at(1.0, 0.0, 0.0), 1.0, RED);
    let seen = |show| {
        let mut renderer = renderer();
        renderer.set_show(show);
        let picture = stage.render_with(&mut renderer);
        [(-1.0, -1.5), (1.0, 0.5), (0.0, 0.0)].map(|(x, z)| stage.seen_at(&picture, x, 0.2, z))
    };
    assert!(matches!(seen(Show::Depth), [far, 0xff_ffff, 0] if far > 0 && far < 0x80_0000));
    assert_eq!(seen(Show::Normals), [0x80_80ff, 0x80_80ff, 0xff]);
    assert_eq!(seen(Show::Wireframe)[1], 0x10_1420);
    assert_eq!(seen(Show::Overdraw), [0x1a_b34d, 0x1a_33b3, 0]);
    assert!(matches!(seen(Show::Stencil), [0, marked, 0] if marked != 0));
}
