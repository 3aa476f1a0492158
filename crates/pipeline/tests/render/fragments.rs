//! Tests, writes and blending, in call order.

use std::sync::atomic::Ordering;

use glam::{Mat4, Vec3};
use scanlua_pipeline::*;

use crate::stage::*;

fn centre(stage: &Stage) -> u32 {
    pixel(&stage.render(), 80, 80)
}

#[test]
fn each_depth_test_passes_what_it_names() {
    use Compare::*;
    let cases = [
        (Never, [false, false, false]),
        (Less, [true, false, false]),
        (Equal, [false, true, false]),
        (LessOrEqual, [true, true, false]),
        (Greater, [false, false, true]),
        (NotEqual, [true, false, true]),
        (GreaterOrEqual, [false, true, true]),
        (Always, [true, true, true]),
    ];
    for (test, expected) in cases {
        let passes = [1.0, 0.0, -1.0].map(|z| {
            let mut stage = Stage::unlit(pixel_camera());
            stage.sheet(0.0, RED);
            stage.settings.depth_test = Some(test);
            stage.sheet(z, BLUE);
            centre(&stage) == 0xff
        });
        assert_eq!(passes, expected, "{test:?}");
    }
}

#[test]
fn an_offset_settles_coplanar_triangles() {
    let mut stage = Stage::unlit(pixel_camera());
    stage.sheet(0.0, RED);
    stage.settings.depth_offset.units = -2.0;
    stage.sheet(0.0, BLUE);
    assert_eq!(centre(&stage), 0xff);
}

#[test]
fn each_stencil_operation_leaves_its_value() {
    use StencilOp::*;
    let stencil = |test, reference, pass| {
        let mut stencil = Stencil::default();
        (stencil.test, stencil.reference, stencil.pass) = (test, reference, pass);
        Some(stencil)
    };
    let cases = [(5, Keep, 5), (5, Replace, 9), (5, Increment, 6), (255, Increment, 255), (5, Decrement, 4)];
    for (before, operation, after) in cases.into_iter().chain([(0, Decrement, 0), (5, Zero, 0), (5, Invert, 250)]) {
        let mut stage = Stage::unlit(pixel_camera());
        stage.settings.depth_test = None;
        for (stencil, color) in [
            (stencil(Compare::Always, before, Replace), RED),
            (stencil(Compare::Always, 9, operation), RED),
            (stencil(Compare::Equal, after, Keep), BLUE),
            (stencil(Compare::NotEqual, after, Keep), GREEN),
        ] {
            stage.settings.stencil = stencil;
            stage.sheet(0.0, color);
        }
        assert_eq!(centre(&stage), 0xff, "{operation:?} on {before}");
    }
}

#[test]
fn opaque_and_blended_draws_land_in_call_order() {
    let mut stage = Stage::unlit(pixel_camera());
    stage.sheet(0.0, RED);
    stage.sheet(1.0, Color::rgba(0.0, 1.0, 0.0, 0.2));
    assert_eq!(centre(&stage), 0xcc_3300);
    stage.sheet(2.0, BLUE);
    stage.settings.color_write = false;
    stage.sheet(4.0, RED);
    stage.settings.color_write = true;
    stage.sheet(3.0, GREEN);
    assert_eq!(centre(&stage), 0xff);
}

#[test]
fn a_cut_off_fragment_leaves_no_depth() {
    let mut stage = Stage::unlit(pixel_camera());
    stage.settings.alpha_cutoff = Some(0.5);
    stage.sheet(2.0, Color::rgba(1.0, 0.0, 0.0, 0.4));
    stage.sheet(1.0, BLUE);
    stage.settings.alpha_cutoff = None;
    stage.sheet(0.0, GREEN);
    assert_eq!(centre(&stage), 0xff);
}

#[test]
fn views_clear_and_draw_only_in_their_viewport_and_share_depth() {
    let mut stage = Stage::unlit(pixel_camera());
    stage.sheet(5.0, RED);
    stage.frame.set_viewport(Rect::new(-30, 70, 101, 500)).unwrap();
    stage.frame.clear(GREEN).unwrap();
    stage.frame.set_viewport(Rect::new(50, 50, 0, 9)).unwrap();
    stage.frame.clear(Color::WHITE).unwrap();
    stage.frame.set_viewport(Rect::new(10, 0, 150, 99)).unwrap();
    stage.sheet(0.0, BLUE);
    let picture = stage.render();
    let seen = [(70, 69), (70, 70), (71, 70), (9, 70), (10, 98), (10, 99)].map(|(x, y)| pixel(&picture, x, y));
    assert_eq!(seen, [0xff_0000, 0xff, 0xff_0000, 0xff00, 0xff, 0xff00]);
}

#[test]
fn exact_transparency_does_not_depend_on_call_order() {
    let render = |transparency, antialias, order: [usize; 4]| {
        let mut camera = looking_from(Vec3::new(1.0, 2.0, 4.0));
        camera.transparency = transparency;
        let mut stage = Stage::with_samples(camera, antialias);
        for index in order {
            let color = [RED, GREEN, BLUE, Color::WHITE][index];
            let model = Mat4::from_rotation_x(index as f32) * at(index as f32 * 0.3, 0.0, 0.0);
            stage.cube(model, 1.5, Color { a: if index == 3 { 1.0 } else { 0.4 }, ..color });
        }
        stage.render()
    };
    for antialias in [Antialias::Off, Antialias::FourSamples] {
        let [exact, ordered] = [Transparency::Exact, Transparency::Ordered]
            .map(|transparency| [[0, 1, 2, 3], [3, 1, 0, 2]].map(|order| render(transparency, antialias, order)));
        assert_eq!(exact[0], exact[1]);
        assert!(difference(&ordered[0], &ordered[1]) > 0.05);
    }

    let mut camera = pixel_camera();
    camera.transparency = Transparency::Exact;
    let mut stage = Stage::unlit(camera);
    stage.sheet(2.0, Color { a: 0.2, ..GREEN });
    stage.sheet(1.0, Color { a: 0.8, ..RED });
    assert_eq!(centre(&stage), 0xa3_3300);
}

#[test]
fn a_frame_of_too_many_layers_is_refused() {
    let mut frame = Frame::new(8192, 8192, Antialias::Off).unwrap();
    let (settings, sheet) = (frame.add_settings(Settings::default()), Mesh::new(&shapes::plane(9.0, 9.0)).unwrap());
    (0..100_000).for_each(|_| frame.draw(&sheet, Mat4::from_rotation_x(1.5), RED, settings).unwrap());
    let error = renderer().render(&frame, &mut Framebuffer::default()).unwrap_err();
    assert!(matches!(error, Error::Limit { limit: limits::TILE_VISITS, .. }));
}

#[test]
fn a_raised_flag_stops_rendering_until_it_is_lowered() {
    let (mut stage, mut renderer) = (Stage::unlit(pixel_camera()), renderer());
    stage.sheet(0.0, BLUE);
    renderer.stop_flag().store(true, Ordering::Relaxed);
    assert_eq!(renderer.render(&stage.frame, &mut Framebuffer::default()), Err(Error::Stopped));
    renderer.stop_flag().store(false, Ordering::Relaxed);
    assert_eq!(pixel(&stage.render_with(&mut renderer), 80, 80), 0xff);
}

#[test]
fn under_exact_transparency_a_glow_or_an_overlay_stays_in_front_of_glass() {
    let mut camera = pixel_camera();
    camera.transparency = Transparency::Exact;
    let mut stage = Stage::unlit(camera);
    stage.settings.blend = Blend::Add;
    stage.sheet(2.0, RED);
    stage.settings.blend = Blend::Alpha;
    stage.sheet(1.0, Color { a: 0.8, ..BLUE });
    assert_eq!(centre(&stage), 0xff_00cc);
    stage.settings.depth_test = None;
    stage.sheet(0.0, GREEN);
    assert_eq!(centre(&stage), 0xff00);
}
