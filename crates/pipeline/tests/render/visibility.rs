//! The four hidden-surface methods on the same scenes.

use glam::{Mat4, Vec3};
use scanlua_pipeline::*;

use crate::stage::*;

fn stage(visibility: Visibility, antialias: Antialias, projection: Projection) -> Stage {
    let mut camera = looking_from(Vec3::new(1.0, 4.0, 4.5));
    (camera.visibility, camera.projection) = (visibility, projection);
    let mut stage = Stage::with_samples(camera, antialias);
    stage.settings.specular = 0.4;
    stage
}

/// Three bars that overlap in a cycle, and a sphere through a cube, above a mirror.
fn tangle(mut stage: Stage, cull: Cull) -> Framebuffer {
    stage.surface(Mat4::IDENTITY, 5.0, 0.4, 0.5);
    stage.settings.cull = cull;
    for (index, color) in [RED, GREEN, BLUE].into_iter().enumerate() {
        let model = Mat4::from_rotation_y(index as f32 * 2.094) * at(0.0, 0.8, 0.7) * Mat4::from_rotation_z(0.15);
        stage.draw(&shapes::cube(Vec3::new(3.6, 0.2, 0.4)), model, color);
    }
    stage.cube(at(0.0, 1.2, 0.0) * Mat4::from_rotation_x(0.6), 0.7, Color::rgb(1.0, 0.8, 0.2));
    stage.draw(&shapes::sphere(0.45, 16).unwrap(), at(0.2, 1.3, 0.0), Color::WHITE);
    stage.primitive(&[Vec3::new(-2.0, 0.3, 0.0), Vec3::new(2.0, 1.5, 0.3)], Color::WHITE);
    stage.render()
}

#[test]
fn bsp_and_rays_give_the_z_buffers_picture_and_the_painter_does_not() {
    let (perspective, orthographic) =
        (Projection::default(), Projection::Orthographic { height: 5.0, near: 0.1, far: 50.0 });
    for (antialias, projection, cull) in [
        (Antialias::Off, perspective, Cull::None),
        (Antialias::Off, orthographic, Cull::Back),
        (Antialias::FourSamples, perspective, Cull::Front),
    ] {
        let render = |visibility| tangle(stage(visibility, antialias, projection), cull);
        let z_buffer = render(Visibility::ZBuffer);
        let [bsp, rays, painter] = [Visibility::Bsp, Visibility::RayCast, Visibility::Painter]
            .map(|method| difference(&render(method), &z_buffer));
        assert!(bsp < 0.003 && rays < 0.003 && painter > 0.01, "{cull:?}: {bsp} {rays} {painter}");
    }
}

#[test]
fn the_painter_is_right_for_separate_solids() {
    let [painter, z_buffer] = [Visibility::Painter, Visibility::ZBuffer].map(|visibility| {
        let mut stage = stage(visibility, Antialias::Off, Projection::default());
        stage.cube(at(0.3, 1.2, 1.3), 0.8, RED);
        stage.draw(&shapes::sphere(0.8, 24).unwrap(), Mat4::IDENTITY, GREEN);
        stage.cube(at(0.0, -1.0, -2.0), 1.5, BLUE);
        stage.render()
    });
    assert!(difference(&painter, &z_buffer) < 0.001);
}

#[test]
fn a_kept_tree_follows_the_scene_when_it_moves() {
    for visibility in [Visibility::Bsp, Visibility::RayCast] {
        let mut kept = renderer();
        for x in [0.0, 0.0, 1.0] {
            let mut stage = stage(visibility, Antialias::Off, Projection::default());
            stage.cube(at(x, 0.0, 0.0), 1.0, RED);
            assert_eq!(stage.render_with(&mut kept), stage.render());
        }
    }
}

#[test]
fn skies_decals_and_overlays_keep_their_turn_under_every_method() {
    let [z_buffer, others @ ..] =
        [Visibility::ZBuffer, Visibility::Painter, Visibility::Bsp, Visibility::RayCast].map(|visibility| {
            let mut stage = stage(visibility, Antialias::Off, Projection::default());
            let plain = stage.settings.clone();
            stage.settings.depth_write = false;
            stage.cube(at(1.0, 4.0, 4.5), 1.0, BLUE);
            stage.settings = plain.clone();
            (stage.settings.depth_offset.factor, stage.settings.depth_offset.units) = (-1.0, -4.0);
            stage.draw(&shapes::plane(2.0, 2.0), Mat4::IDENTITY, RED);
            stage.settings = plain;
            stage.draw(&shapes::plane(4.0, 4.0), Mat4::IDENTITY, Color::WHITE);
            (stage.settings.depth_test, stage.settings.cull) = (None, Cull::Back);
            stage.cube(at(0.0, -1.0, 0.0), 0.7, GREEN);
            stage.render()
        });
    others.iter().for_each(|picture| assert!(difference(picture, &z_buffer) < 0.003));
}

#[test]
fn reflections_keep_their_feet_far_from_the_origin() {
    for visibility in [Visibility::ZBuffer, Visibility::RayCast] {
        let [near, far] = [0.0, 20_000.0].map(|distance| {
            let mut camera = looking_from(Vec3::new(1.0, 2.0, 4.0));
            (camera.visibility, camera.view) = (visibility, camera.view * at(-distance, 0.0, -distance).as_dmat4());
            let mut stage = Stage::unlit(camera);
            stage.surface(at(distance, 0.0, distance), 4.0, 0.5, 0.0);
            stage.cube(at(distance, 0.5, distance), 1.0, RED);
            stage.render()
        });
        assert!(difference(&near, &far) < 0.005, "{visibility:?}: {}", difference(&near, &far));
    }
}
