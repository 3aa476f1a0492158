//! Planar shadows and mirrors.

use std::f32::consts::FRAC_PI_2;

use glam::{Mat4, Vec3};
use scanlua_pipeline::*;

use crate::stage::*;

fn stage() -> Stage {
    let mut stage = Stage::unlit(looking_from(Vec3::new(0.0, 6.0, 7.0)));
    stage.light(Light::point(Vec3::new(0.0, 4.0, 0.0)));
    stage
}

#[test]
fn a_shadow_falls_where_the_matrix_says_and_darkens_once() {
    let mut stage = stage();
    stage.cube(at(1.0, 2.0, 1.0), 0.3, RED);
    stage.surface(Mat4::IDENTITY, 6.0, 0.0, 0.6);
    stage.cube(at(1.5, 1.0, 1.5), 0.2, RED);
    let picture = stage.render();
    assert_eq!(stage.seen_at(&picture, 2.0, 0.0, 2.0), 0x66_6666);
    assert_eq!(stage.seen_at(&picture, -2.0, 0.0, 2.0), 0xff_ffff);
    let colors: std::collections::BTreeSet<_> = picture.pixels().iter().copied().collect();
    assert_eq!(Vec::from_iter(colors), [0, 0x66_6666, 0xff_0000, 0xff_ffff]);
}

#[test]
fn only_what_is_between_the_plane_and_the_light_casts() {
    let mut stage = stage();
    stage.surface(Mat4::IDENTITY, 6.0, 0.0, 0.6);
    stage.cube(at(0.1, 5.0, 0.0), 0.5, Color::WHITE);
    stage.cube(at(1.0, -1.0, 0.0), 1.0, Color::WHITE);
    stage.draw(&shapes::plane(8.0, 1.0), Mat4::from_rotation_z(std::f32::consts::PI), Color::WHITE);
    stage.settings.cast_shadow = false;
    stage.cube(at(-1.0, 1.0, 0.0), 1.0, Color::WHITE);
    assert!(stage.render().pixels().iter().all(|pixel| [0, 0xff_ffff].contains(pixel)));
}

#[test]
fn a_mirror_mixes_by_the_formula_and_hides_what_is_behind_it() {
    let mut stage = stage();
    stage.frame.clear(BLUE).unwrap();
    stage.cube(at(-1.5, 1.0, 0.0), 0.5, RED);
    stage.surface(Mat4::IDENTITY, 6.0, 0.4, 0.0);
    stage.cube(at(1.5, -1.0, 0.0), 0.5, GREEN);
    let picture = stage.render();
    assert_eq!(stage.seen_at(&picture, -1.5, -1.0, 0.0), 0xff_9999);
    for y in [-1.0, 1.0] {
        assert_eq!(stage.seen_at(&picture, 1.5, y, 0.0), 0x99_99ff);
    }
}

#[test]
fn a_surface_is_plain_from_behind() {
    let mut stage = Stage::unlit(looking_from(Vec3::new(0.0, -6.0, 7.0)));
    stage.surface(Mat4::IDENTITY, 6.0, 0.5, 0.5);
    stage.cube(at(0.0, 1.0, 0.0), 0.5, RED);
    assert!(stage.render().pixels().iter().all(|pixel| [0, 0xff_ffff].contains(pixel)));
}

#[test]
fn culling_keeps_the_outside_in_a_mirror_and_under_a_negative_scale() {
    let render = |cull| {
        let mut stage = Stage::new(looking_from(Vec3::new(2.0, 3.0, 7.0)));
        stage.surface(Mat4::IDENTITY, 9.0, 1.0, 0.0);
        stage.settings.cull = cull;
        stage.cube(at(-1.0, 1.0, 0.0), 1.0, RED);
        stage.cube(at(1.0, 1.0, 0.0) * Mat4::from_scale(Vec3::new(-1.0, 1.0, 1.0)), 1.0, GREEN);
        stage.render()
    };
    assert!(difference(&render(Cull::Back), &render(Cull::None)) < 0.001);
    assert!(difference(&render(Cull::Front), &render(Cull::None)) > 0.03);
}

#[test]
fn facing_mirrors_go_as_deep_as_told() {
    let depth_of = |bounces| {
        let mut camera = looking_from(Vec3::Z);
        camera.bounces = bounces;
        let mut stage = Stage::unlit(camera);
        for side in [-1.0, 1.0] {
            stage.surface(at(0.0, 0.0, 2.0 * side) * Mat4::from_rotation_x(-side * FRAC_PI_2), 4.0, 0.5, 0.0);
        }
        renderer().inspect(&stage.frame, [81, 79].into()).unwrap().iter().map(|fragment| fragment.bounce).max()
    };
    assert_eq!([0, 1, 16].map(depth_of), [Some(0), Some(1), Some(16)]);
}

#[test]
fn too_many_mirror_views_are_refused() {
    let mut camera = looking_from(Vec3::Z);
    camera.bounces = 16;
    let mut stage = Stage::unlit(camera);
    for (side, distance) in [(-1.0, 2.0), (1.0, 2.0), (-1.0, 3.0), (1.0, 3.0)] {
        stage.surface(at(0.0, 0.0, distance * side) * Mat4::from_rotation_x(-side * FRAC_PI_2), 4.0, 0.5, 0.0);
    }
    let error = renderer().render(&stage.frame, &mut Framebuffer::default()).unwrap_err();
    assert_eq!(error.to_string(), "more than the limit of 4096 mirror views in a frame; fewer bounces give fewer");
}
