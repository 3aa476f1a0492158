use glam::{DVec2, dvec2, dvec3};

use super::*;

const LEFT: Rect = Rect::new(0, 0, 100, 100);
const RIGHT: Rect = Rect::new(100, 0, 100, 100);

fn start(control: Control, distance: f64) -> Start {
    let pose = Pose::look_at(DVec3::Z * distance, DVec3::ZERO, DVec3::Y);
    Start { control, pose, pivot: DVec3::ZERO, up: DVec3::Y, speed: 4.0 }
}

/// One frame, with a camera in each viewport.
fn frame<const N: usize>(controls: &mut Controls, views: [(Start, Rect); N]) -> [Pose; N] {
    controls.begin_frame();
    views.map(|(start, viewport)| controls.attach(start, None, viewport, Projection::default()).0)
}

fn holding(keys: &[&str], mouse_delta: DVec2) -> Input {
    let mut input = Input { mouse_delta, ..Input::default() };
    keys.iter().for_each(|key| input.set_key(key, true));
    input
}

/// Where a camera 5 from the origin is after one second of `input`, cut into `frames`.
fn after(control: Control, input: Input, frames: u32) -> Pose {
    let (mut controls, views) = (Controls::default(), [(start(control, 5.0), LEFT)]);
    for _ in 0..frames {
        frame(&mut controls, views);
        controls.steer(&input, 1.0 / f64::from(frames));
    }
    frame(&mut controls, views)[0]
}

/// Controls whose orbit camera the user has dragged a quarter turn.
fn dragged() -> Controls {
    let mut controls = Controls::default();
    frame(&mut controls, [(start(Control::Orbit, 5.0), LEFT)]);
    controls.steer(&holding(&["mouse_left"], dvec2(225.0, 0.0)), 0.0);
    controls
}

#[track_caller]
fn assert_near(actual: DVec3, expected: DVec3) {
    assert!(actual.abs_diff_eq(expected, 1e-9), "{actual} is not {expected}");
}

#[test]
fn an_orbit_turns_zooms_pans_and_stops_at_the_pole() {
    let orbit = |input| after(Control::Orbit, input, 1);
    assert_near(orbit(holding(&["mouse_left"], dvec2(225.0, 0.0))).position, dvec3(-5.0, 0.0, 0.0));
    assert_near(orbit(holding(&["mouse_left"], dvec2(0.0, 999.0))).position, dvec3(0.0, 5.0, 0.0));
    assert_near(orbit(Input { scroll: DVec2::Y, ..Input::default() }).position, dvec3(0.0, 0.0, 4.4));
    assert_near(orbit(holding(&["mouse_left", "ctrl"], DVec2::ONE)).position, dvec3(0.0, 0.0, 5.0));

    let mut camera = scanlua_pipeline::Camera::default();
    camera.view = orbit(holding(&["mouse_right"], dvec2(10.0, 20.0))).view();
    assert_near(camera.screen_from_world(LEFT).project_point3(DVec3::ZERO).with_z(0.0), dvec3(60.0, 70.0, 0.0));
}

#[test]
fn the_wheel_zooms_an_orthographic_orbit() {
    let (mut controls, ortho) = (dragged(), |height| Projection::Orthographic { height, near: 0.1, far: 9.0 });
    controls.steer(&Input { scroll: DVec2::Y, ..Input::default() }, 0.0);
    assert_eq!(controls.attach(start(Control::Orbit, 5.0), None, LEFT, ortho(1.0)).1, ortho(0.88));
}

#[test]
fn each_flying_key_has_its_own_degree_of_freedom() {
    let fly = |key| after(Control::Fly, holding(&[key], DVec2::ZERO), 1);
    assert_near(fly("w").position, dvec3(0.0, 0.0, 1.0));
    assert_near(fly("d").position, dvec3(4.0, 0.0, 5.0));
    assert_near(fly("r").position, dvec3(0.0, 4.0, 5.0));
    assert_near(fly("left").forward(), DVec3::NEG_X);
    assert_near(fly("up").forward(), DVec3::Y);
    assert_near(fly("q").up(), DVec3::NEG_X);
}

#[test]
fn a_walker_only_turns_and_advances() {
    let walk = |keys| after(Control::Walk, holding(keys, DVec2::ONE), 1);
    assert_near(walk(&["down", "shift"]).position, dvec3(0.0, 0.0, 21.0));
    assert_near(walk(&["d"]).forward(), DVec3::X);
    assert_near(walk(&["d", "r", "q"]).position, dvec3(0.0, 0.0, 5.0));
    assert_near(walk(&["mouse_left"]).up(), DVec3::Y);
}

#[test]
fn a_curved_path_does_not_depend_on_the_frame_rate() {
    for control in [Control::Fly, Control::Walk] {
        let input = holding(&["w", "r", "left", "up", "e"], DVec2::ZERO);
        let [slow, fast] = [3, 240].map(|frames| after(control, input, frames));
        assert!(slow.position.distance(DVec3::Z * 5.0) > 1.0);
        assert!(slow.view().abs_diff_eq(fast.view(), 1e-9));
    }
}

#[test]
fn a_drag_belongs_to_the_viewport_where_it_began() {
    let views = [(start(Control::Orbit, 5.0), LEFT), (start(Control::Orbit, 7.0), RIGHT)];
    let mut controls = Controls::default();
    for (x, delta) in [(150.0, 0.0), (50.0, -225.0)] {
        frame(&mut controls, views);
        controls.steer(&Input { mouse: dvec2(x, 9.0), ..holding(&["mouse_left"], dvec2(delta, 0.0)) }, 0.0);
    }
    let [left, right] = frame(&mut controls, views);
    assert_eq!(left, views[0].0.pose);
    assert_near(right.position, dvec3(7.0, 0.0, 0.0));
}

#[test]
fn cameras_with_one_start_move_together() {
    for pose in frame(&mut dragged(), [LEFT, RIGHT].map(|viewport| (start(Control::Orbit, 5.0), viewport))) {
        assert_near(pose.position, dvec3(-5.0, 0.0, 0.0));
    }
}

#[test]
fn the_users_pose_survives_reloads_until_the_start_is_edited() {
    let mut controls = dragged();
    for (distance, expected) in [(5.0, dvec3(-5.0, 0.0, 0.0)), (6.0, dvec3(0.0, 0.0, 6.0)), (5.0, dvec3(0.0, 0.0, 5.0))]
    {
        controls = Controls::resume(&controls.poses());
        assert_near(frame(&mut controls, [(start(Control::Orbit, distance), LEFT)])[0].position, expected);
    }
}

#[test]
fn an_animated_start_leads_until_the_user_takes_over() {
    let animate = |controls: &mut Controls, distance| frame(controls, [(start(Control::Orbit, distance), LEFT)])[0];
    let mut untouched = Controls::default();
    animate(&mut untouched, 5.0);
    assert_near(animate(&mut untouched, 6.0).position, dvec3(0.0, 0.0, 6.0));
    let mut controls = dragged();
    animate(&mut controls, 6.0);
    assert_near(animate(&mut Controls::resume(&controls.poses()), 7.0).position, dvec3(-5.0, 0.0, 0.0));
}
