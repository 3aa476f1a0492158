//! The worked values of the classic transforms.

use glam::{DMat4, DVec2, DVec3, DVec4, dvec2, dvec3, dvec4, ivec2};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use scanlua_math::*;

#[track_caller]
fn assert_near(actual: DVec3, expected: DVec3) {
    assert!(actual.abs_diff_eq(expected, 1e-9), "{actual} is not {expected}");
}

fn from_rows(rows: [[f64; 4]; 4]) -> DMat4 {
    DMat4::from_cols_array_2d(&rows).transpose()
}

#[test]
fn the_view_is_the_inverse_of_the_cameras_transform() {
    let pose = Pose::look_at(dvec3(0.0, 0.0, 10.0), DVec3::ZERO, DVec3::Y);
    assert_eq!(pose.view(), DMat4::from_translation(dvec3(0.0, 0.0, -10.0)));
    let position = dvec3(1.0, 2.0, 3.0);
    let expected = DMat4::from_rotation_y(-30f64.to_radians()) * DMat4::from_translation(-position);
    assert!(Pose::from_angles(position, 30.0, 0.0, 0.0).view().abs_diff_eq(expected, 1e-12));
}

#[test]
fn angles_apply_as_yaw_then_pitch_then_roll() {
    let [yaw, pitch, roll] = [20f64, 35.0, -50.0].map(f64::to_radians);
    let turned = DMat4::from_rotation_y(yaw) * DMat4::from_rotation_x(pitch) * DMat4::from_rotation_z(roll);
    assert!(Pose::from_angles(DVec3::ZERO, 20.0, 35.0, -50.0).view().abs_diff_eq(turned.inverse(), 1e-12));
}

#[test]
fn look_at_always_gives_a_picture() {
    let down = Pose::look_at(DVec3::Y, DVec3::ZERO, DVec3::Y);
    assert_eq!([down.forward(), down.right(), down.up()], [DVec3::NEG_Y, DVec3::X, DVec3::NEG_Z]);
    assert_eq!(Pose::look_at(DVec3::NEG_Y, DVec3::ZERO, DVec3::Y).right(), DVec3::X);
    assert_eq!(Pose::look_at(DVec3::ONE, DVec3::ONE, DVec3::ZERO).forward(), DVec3::NEG_Z);
    assert_eq!(Pose::look_at(DVec3::Z, DVec3::ZERO, DVec3::Z).up(), DVec3::Y);
    for size in [1e-300, 1e300] {
        assert_eq!(Pose::look_at(DVec3::X * size, DVec3::ZERO, DVec3::Y * size).forward(), DVec3::NEG_X);
    }
}

#[test]
fn flying_has_six_degrees_of_freedom_in_the_cameras_own_axes() {
    let mut pose = Pose::from_angles(DVec3::ZERO, 90.0, 0.0, 0.0);
    pose.move_by(1.0, 2.0, 3.0);
    assert_near(pose.position, dvec3(-3.0, 2.0, -1.0));
    pose.turn(0.0, 90.0, 0.0);
    assert_near(pose.forward(), DVec3::Y);
    // At the pole yaw and roll still differ: there is no gimbal lock.
    let (mut yawed, mut rolled) = (pose, pose);
    yawed.turn(90.0, 0.0, 0.0);
    rolled.turn(0.0, 0.0, 90.0);
    assert_near(yawed.forward(), -pose.right());
    assert_near(rolled.forward(), DVec3::Y);
    assert_near(rolled.right(), pose.up());
}

#[test]
fn walking_stays_on_the_level() {
    for pitch in [0.0, 40.0, -90.0, 90.0] {
        let mut pose = Pose::from_angles(DVec3::Y, 0.0, pitch, 0.0);
        let rise = pose.forward().y;
        pose.walk(2.0);
        pose.pan(90.0);
        pose.walk(3.0);
        assert_near(pose.position, dvec3(-3.0, 1.0, -2.0));
        assert!((pose.forward().y - rise).abs() < 1e-12);
    }
}

#[test]
fn many_turns_do_not_skew_the_axes() {
    let mut pose = Pose::from_angles(DVec3::ZERO, 0.0, 0.0, 0.0);
    (0..100_000).for_each(|_| pose.turn(0.7, 1.3, -2.9));
    assert!((pose.view() * pose.view().transpose()).abs_diff_eq(DMat4::IDENTITY, 1e-14));
}

#[test]
fn both_projections_map_their_volume_to_the_canonical_cube() {
    let (extent, near, far) = (Extent { left: -1.0, right: 3.0, bottom: 2.0, top: 5.0 }, 2.0, 10.0);
    let ortho = Projection::Box { extent, near, far }.matrix(1.0);
    assert_near(ortho.project_point3(dvec3(-1.0, 2.0, -2.0)), DVec3::NEG_ONE);
    assert_near(ortho.project_point3(dvec3(3.0, 5.0, -10.0)), DVec3::ONE);
    let flip = DMat4::from_scale(dvec3(1.0, 1.0, -1.0));
    assert_eq!(
        ortho,
        flip * DMat4::from_scale(dvec3(0.5, 2.0 / 3.0, 0.25)) * DMat4::from_translation(dvec3(-1.0, -3.5, 6.0))
    );

    let frustum = Projection::Frustum { extent, near, far }.matrix(1.0);
    assert_near(frustum.project_point3(dvec3(-1.0, 2.0, -2.0)), DVec3::NEG_ONE);
    assert_near(frustum.project_point3(dvec3(15.0, 25.0, -10.0)), DVec3::ONE);
    let perspective = Projection::Perspective { fov: 90.0, near, far }.matrix(2.0);
    assert_near(perspective.project_point3(dvec3(20.0, 10.0, -10.0)), DVec3::ONE);
}

#[test]
fn the_viewport_matrix_leaves_z_alone_and_depth_is_half_of_z_plus_one() {
    let (corner, size, ndc) = (dvec2(10.0, 20.0), dvec2(200.0, 100.0), dvec3(0.5, -1.0, 0.5));
    assert_eq!(viewport_matrix(corner, size).project_point3(ndc), dvec3(160.0, 20.0, 0.5));
    assert_eq!(to_viewport(ndc, corner, size), dvec3(160.0, 20.0, 0.75));
}

#[test]
fn the_nearest_lattice_point() {
    assert_eq!(nearest_pixel(dvec2(23.2, 15.8)), dvec2(23.0, 16.0));
    assert_eq!(nearest_pixel(dvec2(0.5, -0.5)), dvec2(1.0, 0.0));
    assert_eq!(nearest_pixel(dvec2(0.5f64.next_down(), -1.7)), dvec2(0.0, -2.0));
}

#[test]
fn a_shadow_on_the_floor_is_blinns_matrix() {
    let [x, y, z] = [2.0, 5.0, -3.0];
    let blinn = from_rows([[y, -x, 0.0, 0.0], [0.0; 4], [0.0, -z, y, 0.0], [0.0, -1.0, 0.0, y]]);
    assert_eq!(shadow_matrix(DVec4::Y, dvec4(x, y, z, 1.0)), blinn);
    let point = dvec3(1.0, 2.0, 1.0);
    assert_eq!(shadow_matrix(DVec4::Y, dvec4(0.0, 4.0, 0.0, 1.0)).project_point3(point), dvec3(2.0, 0.0, 2.0));
    assert_eq!(shadow_matrix(DVec4::Y, dvec4(1.0, 1.0, 0.0, 0.0)).project_point3(point), dvec3(-1.0, 0.0, 1.0));
}

#[test]
fn a_coordinate_plane_reflects_by_one_minus_sign() {
    for axis in DVec3::AXES {
        assert_eq!(reflection_matrix((axis * 2.0).extend(0.0)), DMat4::from_scale(1.0 - 2.0 * axis));
    }
}

#[test]
fn the_two_pixel_rules_differ_only_on_borders() {
    let screen = |x, y, rule| to_screen(dvec2(x, y), DVec2::splat(4.0), rule);
    assert_eq!(screen(0.0, 0.0, PixelRule::BottomRight), dvec2(2.0, 2.0));
    assert_eq!(screen(0.0, 0.0, PixelRule::TopLeft), dvec2(1.0, 1.0));
    for rule in [PixelRule::BottomRight, PixelRule::TopLeft] {
        assert_eq!(screen(0.1, 0.1, rule), dvec2(2.0, 1.0));
    }
    assert_eq!(to_cartesian(dvec2(0.0, 0.0), dvec2(4.0, 6.0)), dvec2(-1.5, 2.5));
}

#[test]
fn quarter_turns_are_exact() {
    let expected = [(1.0, 0.0), (0.0, -1.0), (-1.0, 0.0), (0.0, 1.0), (0.0, 1.0)];
    assert_eq!([90.0, 180.0, -90.0, 720.0, 360.0 * 2f64.powi(60)].map(sin_cos), expected);
    assert_eq!(rotation_matrix(90.0, DVec3::Z) * DVec3::X, DVec3::Y);
}

#[test]
fn hues_go_round_the_colour_wheel() {
    let pure = |hue| hsv_to_rgb(hue, 1.0, 1.0);
    assert_eq!([0.0, 60.0, 120.0].map(pure), [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]]);
    assert_eq!([240.0, -30.0, 750.0].map(pure), [[0.0, 0.0, 1.0], [1.0, 0.0, 0.5], [1.0, 0.5, 0.0]]);
    assert_eq!(hsv_to_rgb(180.0, 0.5, 0.5), [0.25, 0.5, 0.5]);
}

#[test]
fn every_srgb_level_survives_decoding_and_encoding() {
    assert!((decode_srgb(0.5) - 0.214_041).abs() < 1e-6);
    for level in 0..=255 {
        let color = Color::from_argb(0xff00_0000 | level);
        assert_eq!(Color::rgb(0.0, 0.0, encode_srgb(color.to_linear().z)).to_argb(), 0xff00_0000 | level);
    }
}

fn vector() -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-9.0..9.0).prop_map(DVec3::from)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_reflection_follows_its_formula_and_undoes_itself(normal in vector(), d in -9.0..9.0, q in vector()) {
        let matrix = reflection_matrix(normal.extend(d));
        assert_near(matrix.project_point3(q), q - 2.0 * (normal.dot(q) + d) / normal.length_squared() * normal);
        assert!((matrix * matrix).abs_diff_eq(DMat4::IDENTITY, 1e-9));
    }

    #[test]
    fn a_shadow_lies_in_the_plane_and_on_the_ray(normal in vector(), light in vector(), point in vector()) {
        prop_assume!(normal.dot(point - light).abs() > 1.0);
        let shadow = shadow_matrix(normal.extend(2.0), light.extend(1.0)).project_point3(point);
        assert!((normal.dot(shadow) + 2.0).abs() < 1e-9);
        assert_near((shadow - light).cross(point - light), DVec3::ZERO);
    }

    #[test]
    fn a_pixels_centre_is_in_that_pixel_under_both_rules(x in -50..50, y in -50..50, width in 1..99, height in 1..99) {
        let (pixel, size) = (ivec2(x, y).as_dvec2(), ivec2(width, height).as_dvec2());
        for rule in [PixelRule::BottomRight, PixelRule::TopLeft] {
            assert_eq!(to_screen(to_cartesian(pixel, size), size, rule), pixel);
        }
    }

    #[test]
    fn a_rotation_agrees_with_glams(axis in vector(), degrees in -999.0..999.0f64) {
        let axis = direction(axis).unwrap();
        assert!(rotation_matrix(degrees, axis).abs_diff_eq(glam::DMat3::from_axis_angle(axis, degrees.to_radians()), 1e-12));
    }

    #[test]
    fn a_view_matrix_gives_its_pose_back(position in vector(), target in vector(), up in vector()) {
        let view = Pose::look_at(position, target, up).view();
        assert_near(view.transform_point3(target), DVec3::NEG_Z * position.distance(target));
        assert!(Pose::from_view(view).unwrap().view().abs_diff_eq(view, 1e-9));
    }
}
