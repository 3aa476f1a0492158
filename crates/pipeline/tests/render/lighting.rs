//! The lighting formula, and shadow maps.

use glam::{Mat4, Vec3};
use scanlua_math::{decode_srgb, encode_srgb};
use scanlua_pipeline::*;

use crate::stage::*;

#[test]
fn pixels_follow_the_formula_on_both_sides() {
    let (color, eye, lamp) = (Color::rgb(0.9, 0.5, 0.02), Vec3::new(0.0, 2.0, 3.0), Vec3::new(0.3, 2.0, -2.5));
    for (shininess, flip) in [(32.0, 1.0), (7.5, -1.0)] {
        let mut stage = Stage::new(looking_from(eye));
        stage.light(Light::point(lamp));
        (stage.settings.specular, stage.settings.shininess) = (0.4, shininess);
        stage.draw(&shapes::plane(40.0, 40.0), Mat4::from_scale(Vec3::new(1.0, flip, 1.0)), color);
        let picture = stage.render();
        let world_from_screen = stage.frame.camera().screen_from_world(stage.frame.viewport()).inverse().as_mat4();
        for (x, y) in (30..SIZE).step_by(7).flat_map(|y| (0..SIZE).step_by(7).map(move |x| (x, y))) {
            let near = world_from_screen.project_point3(Vec3::new(x as f32 + 0.5, y as f32 + 0.5, 0.5));
            let point = eye.lerp(near, eye.y / (eye.y - near.y));
            let toward_light = (lamp - point).normalize();
            let highlight = 0.4 * (toward_light + (eye - point).normalize()).normalize().y.powf(shininess);
            let lit = |base: f32| encode_srgb((decode_srgb(base) * (0.15 + toward_light.y) + highlight).min(1.0));
            let expected = Color::rgb(lit(color.r), lit(color.g), lit(color.b)).to_argb();
            assert!(distance(pixel(&picture, x, y), expected) <= 1, "at {x},{y}");
        }
    }
}

#[test]
fn ambient_light_of_one_leaves_every_level_unchanged() {
    let mut lighting = Lighting::default();
    lighting.set_lights(&[]).unwrap();
    lighting.set_ambient(1.0, Color::WHITE);
    let mut stage = Stage::new(pixel_camera());
    stage.settings.lighting = lighting.into();
    let place = |level: u32| (level % 16 * 10, level / 16 * 10);
    for level in 0..256 {
        let (x, y) = place(level);
        stage.cube(at(x as f32, y as f32, 0.0), 4.0, Color::from_argb(0xff00_0000 | level));
    }
    let picture = stage.render();
    (0..256).for_each(|level| assert_eq!(pixel(&picture, place(level).0, place(level).1), level));
}

fn with_shadows(mut light: Light, shadows: bool, floor: &MeshData, floor_model: Mat4) -> Stage {
    light.shadows = shadows;
    let mut stage = Stage::new(looking_from(Vec3::new(3.0, 4.0, 4.0)));
    stage.light(light);
    stage.draw(floor, floor_model, Color::WHITE);
    stage.cube(at(0.0, 0.5, 0.0), 1.0, Color::WHITE);
    stage
}

#[test]
fn shadow_maps_have_no_acne_and_no_gap_at_the_foot() {
    let lights = [Light::directional(Vec3::new(1.0, -1.0, 0.0)), Light::point(Vec3::new(-3.0, 3.5, 0.0))];
    let slab = shapes::cube(Vec3::new(300.0, 1.0, 300.0));
    for light in lights {
        for (floor, model) in [(&shapes::plane(300.0, 300.0), Mat4::IDENTITY), (&slab, at(0.0, -0.5, 0.0))] {
            let stage = with_shadows(light, true, floor, model);
            let (picture, plain) = (stage.render(), with_shadows(light, false, floor, model).render());
            let ambient = Color::rgb(encode_srgb(0.15), encode_srgb(0.15), encode_srgb(0.15)).to_argb();
            for x in [0.54, 0.8, 1.3] {
                assert_eq!(distance(stage.seen_at(&picture, x, 0.0, 0.0), ambient), 0, "{light:?} at {x}");
            }
            for (x, z) in (-10..10).flat_map(|x| (0..8).map(move |z| (f64::from(x) * 0.1, 0.9 + f64::from(z) * 0.1))) {
                assert_eq!(stage.seen_at(&picture, x, 0.0, z), stage.seen_at(&plain, x, 0.0, z));
                assert_eq!(
                    stage.seen_at(&picture, x * 0.4, 1.0, z - 1.3),
                    stage.seen_at(&plain, x * 0.4, 1.0, z - 1.3)
                );
            }
        }
    }
}

#[test]
fn a_point_light_casts_in_every_direction_without_seams() {
    let render = |shadows, with_blockers| {
        let mut light = Light::point(Vec3::new(0.0, 1.0, 0.0));
        light.shadows = shadows;
        let mut stage = Stage::new(looking_from(Vec3::new(0.0, 12.0, 0.1)));
        stage.light(light);
        stage.draw(&shapes::cube(Vec3::new(20.0, 1.0, 20.0)), at(0.0, -0.5, 0.0), Color::WHITE);
        for turn in 0..if with_blockers { 8 } else { 0 } {
            stage.cube(Mat4::from_rotation_y(turn as f32 * std::f32::consts::FRAC_PI_4) * at(2.0, 0.3, 0.0), 0.6, RED);
        }
        (stage.render(), stage)
    };
    assert_eq!(difference(&render(true, false).0, &render(false, false).0), 0.0);
    let ((shadowed, stage), (plain, _)) = (render(true, true), render(false, true));
    for (sin, cos) in (0..8).map(|turn| (f64::from(turn) * std::f64::consts::FRAC_PI_4).sin_cos()) {
        let [dark, lit] = [&shadowed, &plain].map(|picture| stage.seen_at(picture, 3.0 * cos, 0.0, 3.0 * sin));
        assert!(distance(dark, lit) > 50);
    }
}

#[test]
fn casters_far_away_leave_the_near_shadows_sharp() {
    for light in [Light::directional(Vec3::new(1.0, -1.0, 0.0)), Light::point(Vec3::new(-3.0, 3.5, 0.0))] {
        let mut stage = with_shadows(light, true, &shapes::plane(900.0, 900.0), Mat4::IDENTITY);
        let alone = stage.render();
        for [x, y, z] in [[200.0, 0.5, 200.0], [-200.0, 0.5, 200.0], [200.0, 0.5, -200.0], [0.0, -3000.0, 0.0]] {
            stage.cube(at(x, y, z), 1.0, Color::WHITE);
        }
        let spread = stage.render();
        for (x, z) in [(0.6, 0.0), (1.3, 0.3), (0.8, 0.9), (0.0, 0.7)] {
            assert_eq!(stage.seen_at(&spread, x, 0.0, z), stage.seen_at(&alone, x, 0.0, z), "{light:?} at {x}, {z}");
        }
    }
}

#[test]
fn a_mirroring_camera_sees_the_lit_side() {
    let [plain, mirrored] = [1.0, -1.0].map(|flip| {
        let mut camera = looking_from(Vec3::new(0.0, 2.0, 4.0));
        camera.view = glam::DMat4::from_scale(glam::DVec3::new(flip, 1.0, 1.0)) * camera.view;
        let mut stage = Stage::new(camera);
        stage.cube(Mat4::IDENTITY, 1.0, RED);
        pixel(&stage.render(), 80, 85)
    });
    assert_eq!(plain, mirrored);
}

#[test]
fn shadow_edges_are_soft() {
    let light = Light::directional(Vec3::new(1.0, -1.0, 0.0));
    let stage = with_shadows(light, true, &shapes::plane(30.0, 30.0), Mat4::IDENTITY);
    let picture = stage.render();
    let across_the_edge = (0..60).map(|step| stage.seen_at(&picture, 1.2 + f64::from(step) * 0.01, 0.0, 0.0));
    assert!(std::collections::BTreeSet::from_iter(across_the_edge).len() >= 5);
}
