//! Every pixel once, and attributes that are right, however triangles are cut.

use glam::{DVec3, Mat4, Vec2, Vec3};
use proptest::prelude::*;
use scanlua_pipeline::texture::{Sampler, Texture};
use scanlua_pipeline::*;

use crate::stage::*;

/// A square in y = 0 of `cells` × `cells` quads, whose inner vertices are shaken.
fn ground(side: f32, cells: u32, shake: f32) -> MeshData {
    let mut data = MeshData::default();
    for (row, column) in (0..=cells).flat_map(|row| (0..=cells).map(move |column| (row, column))) {
        let is_inner = row % cells != 0 && column % cells != 0;
        let noise =
            Vec2::new((row * 7 + column * 3) as f32 * shake, (row * 5 + column * 11) as f32 * shake).fract() - 0.5;
        let uv =
            (Vec2::new(column as f32, row as f32) + if is_inner { noise * 0.4 } else { Vec2::ZERO }) / cells as f32;
        data.positions.push(Vec3::new(uv.x - 0.5, 0.0, uv.y - 0.5) * side);
    }
    let quad = |a: u32| [a, a + cells + 1, a + cells + 2, a, a + cells + 2, a + 1];
    data.indices = Some((0..cells * cells).flat_map(|cell| quad(cell + cell / cells)).collect());
    data
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_mesh_covers_each_sample_once(
        side in prop::sample::select(vec![12.0, 300.0, 1e6]),
        cells in prop::sample::select(vec![1, 3, 20, 150]),
        shake in 0.0f32..1.0,
        turn in 0.0f32..6.3,
        antialias in prop::sample::select(vec![Antialias::Off, Antialias::FourSamples]),
        fill_rule in prop::sample::select(vec![FillRule::TopLeft, FillRule::BottomRight]),
    ) {
        let mut stage = Stage::with_samples(looking_from(Vec3::new(0.0, 1.0, 1.0)), antialias);
        let settings = &mut stage.settings;
        (settings.lit, settings.blend, settings.depth_test, settings.fill_rule) = (false, Blend::Add, None, fill_rule);
        stage.draw(&ground(side, cells, shake), Mat4::from_rotation_y(turn), Color::from_argb(0xff00_0040));
        prop_assert_eq!(stage.render().pixels().iter().filter(|&&pixel| pixel != 0x40).count(), 0);
    }
}

#[test]
fn attributes_are_perspective_correct_on_large_and_small_triangles() {
    for cells in [1, 100] {
        let mut data = ground(8.0, cells, 0.37);
        data.colors = data.positions.iter().map(|at| Color::rgb(at.x / 8.0 + 0.5, at.z / 8.0 + 0.5, 0.0)).collect();
        let mut stage = Stage::unlit(looking_from(Vec3::new(0.0, 1.0, 1.5)));
        stage.draw(&data, Mat4::IDENTITY, Color::WHITE);
        let world_from_screen = stage.frame.camera().screen_from_world(stage.frame.viewport()).inverse();
        for (index, &pixel) in (0..).zip(stage.render().pixels()).skip(20 * SIZE as usize) {
            let centre = |depth| DVec3::new(f64::from(index % SIZE) + 0.5, f64::from(index / SIZE) + 0.5, depth);
            let [near, far] = [0.0, 1.0].map(|depth| world_from_screen.project_point3(centre(depth)));
            let hit = (near.lerp(far, near.y / (near.y - far.y)) / 8.0 + 0.5).as_vec3();
            assert!(distance(pixel, Color::rgb(hit.x, hit.z, 0.0).to_argb()) <= 1, "{cells} cells, pixel {index}");
        }
    }
}

#[test]
fn an_image_drawn_one_to_one_is_unchanged() {
    let texels: Vec<u32> = (0..SIZE * SIZE).map(|i| i.wrapping_mul(2_654_435_761) | 0xff00_0000).collect();
    for cells in [1, 50] {
        let mut data = ground(1.0, cells, 0.0);
        data.uvs = data.positions.iter().map(|at| Vec2::new(at.x, at.z) + 0.5).collect();
        data.positions = data.uvs.iter().map(|uv| (uv * SIZE as f32).extend(0.0)).collect();
        let mut stage = Stage::unlit(pixel_camera());
        stage.settings.texture = Some(Texture::new(SIZE, SIZE, &texels, Sampler::default()).unwrap());
        stage.draw(&data, Mat4::IDENTITY, Color::WHITE);
        assert!(stage.render().pixels().iter().zip(&texels).all(|(pixel, texel)| *pixel == texel & 0xff_ffff));
    }
}

#[test]
fn nothing_behind_the_eye_or_past_the_far_plane_shows() {
    let mut stage = Stage::unlit(Camera::default());
    stage.cube(at(0.0, 0.0, 8.0), 3.0, RED);
    stage.cube(at(0.0, 0.0, -2000.0), 500.0, RED);
    assert!(stage.render().pixels().iter().all(|&pixel| pixel == 0));
}

#[test]
fn lines_and_points_have_their_width_and_their_algorithm() {
    let lit = |configure: fn(&mut Settings), corners: &[Vec3]| {
        let mut stage = Stage::unlit(pixel_camera());
        configure(&mut stage.settings);
        stage.primitive(corners, RED);
        let picture = stage.render();
        (0..SIZE * SIZE).map(|i| (i % SIZE, i / SIZE)).filter(|&(x, y)| pixel(&picture, x, y) != 0).collect::<Vec<_>>()
    };
    let point = |x: f32, y: f32| Vec3::new(x + 0.5, y + 0.5, 0.0);
    let across_tiles = [point(60.0, 62.0), point(66.0, 64.0)];
    assert_eq!(lit(|_| {}, &across_tiles), [(60, 62), (61, 62), (62, 63), (63, 63), (64, 63), (65, 64), (66, 64)]);
    assert_eq!(lit(|settings| settings.line_width = 3.0, &across_tiles).len(), 21);
    assert_eq!(lit(|_| {}, &[point(-1e9, 5.0), point(1e9, 5.0)]).len(), SIZE as usize);
    assert_eq!(lit(|_| {}, &[point(7.0, 9.0)]), [(7, 9)]);
    assert_eq!(lit(|settings| settings.point_size = 3.0, &[point(64.0, 64.0)]).first(), Some(&(63, 63)));
    assert_eq!(lit(|settings| settings.point_size = 3.0, &[point(64.0, 64.0)]).len(), 9);
    let tied = [point(0.0, 1.0), point(2.0, 0.0)];
    assert_ne!(lit(|settings| settings.line_algorithm = LineAlgorithm::Dda, &tied), lit(|_| {}, &tied));
    let triangle = [point(0.0, 0.0), point(9.0, 0.0), point(0.0, 9.0)];
    assert_eq!(lit(|settings| settings.polygon = PolygonMode::Line, &triangle).len(), 27);
}

#[test]
fn four_samples_give_an_edge_its_share() {
    for (edge, expected) in [(10.1, 0), (10.25, 64), (10.5, 128), (10.75, 191), (10.9, 255)] {
        let mut stage = Stage::with_samples(pixel_camera(), Antialias::FourSamples);
        stage.settings.lit = false;
        stage.primitive(&[Vec3::new(edge, -50.0, 0.0), Vec3::new(edge, 200.0, 0.0), Vec3::new(-99.0, 0.0, 0.0)], BLUE);
        assert_eq!(pixel(&stage.render(), 10, 5), expected);
    }
}
