//! Real keys and mouse movements, as scripts and cameras get them.

use super::*;

/// Prints where the camera is and which way it looks, in every frame.
fn watched_camera(control: &str, color: u32) -> String {
    scene(&format!(
        "function draw()
           gfx.clear('#{color:06x}')
           gfx.camera {{ position = {{ 0, 0, 5 }}, control = '{control}' }}
           local at, ahead = gfx.ray(240, 160)
           print(at.x, at.y, at.z, ahead.x, ahead.y, ahead.z)
         end"
    ))
}

fn start_camera(control: &str) -> Option<Live> {
    let live = Live::start(&watched_camera(control, BLUE))?;
    live.is_filled_with(BLUE);
    Some(live)
}

/// Holds `key` until the camera is as `wanted`.
fn hold(live: &Live, key: &str, wanted: impl Fn(&[f64]) -> bool) -> Vec<f64> {
    live.xdotool(&format!("keydown {key}"));
    let pose = live.prints_numbers(&format!("the effect of {key}"), wanted);
    live.xdotool(&format!("keyup {key}"));
    pose
}

fn distance(pose: &[f64]) -> f64 {
    pose[..3].iter().map(|coordinate| coordinate * coordinate).sum::<f64>().sqrt()
}

const DRAG: &str = "mousemove --window WINDOW 200 160 mousedown 1 mousemove --window WINDOW 260 160 mouseup 1";

#[test]
fn no_press_is_lost_however_short_the_press_or_slow_the_frame() {
    let Some(live) = Live::start(&plain(
        BLUE,
        "local keys, clicks, shifted, wheel = 0, 0, 0, 0
         function update()
           for _ = 1, 3000000 do end
           if input.pressed('space') then keys = keys + 1 end
           if input.pressed('mouse_left') then clicks = clicks + 1 end
           if input.pressed('x') and input.down('shift') then shifted = shifted + 1 end
           wheel = wheel + input.scroll()
           print(keys, clicks, shifted, wheel, input.mouse())
         end",
    )) else {
        return;
    };
    live.is_filled_with(BLUE);
    live.tap("space space space space space shift+x");
    live.xdotool("mousemove --window WINDOW 33 44 click --repeat 3 --delay 0 1 click --repeat 2 --delay 0 4");
    live.prints_numbers("every press", |numbers| numbers == [5.0, 3.0, 1.0, 2.0, 33.0, 44.0]);
}

#[test]
fn orbit_drags_and_zooms_and_survives_a_reload() {
    let Some(live) = start_camera("orbit") else { return };
    live.xdotool(DRAG);
    let turned = live.prints_numbers("a turn", |pose| pose[0] < -0.5);
    assert!((distance(&turned) - 5.0).abs() < 0.2, "{turned:?}");
    live.xdotool("click 4");
    let closer = live.prints_numbers("a zoom", |pose| distance(pose) < distance(&turned) - 0.1);
    live.save(&watched_camera("orbit", GREEN));
    live.is_filled_with(GREEN);
    assert_eq!(live.prints_numbers("a frame", |_| true), closer);
}

#[test]
fn the_camera_moves_while_paused() {
    let Some(live) = start_camera("orbit") else { return };
    live.tap("F6");
    live.shows("the sign of a pause", has_panel_over(BLUE));
    live.xdotool(DRAG);
    live.prints_numbers("a turn", |pose| pose[0] < -0.5);
}

#[test]
fn fly_moves_along_each_axis_and_looks_up() {
    let Some(live) = start_camera("fly") else { return };
    hold(&live, "w", |pose| pose[2] < 4.5);
    hold(&live, "d", |pose| pose[0] > 0.5);
    hold(&live, "r", |pose| pose[1] > 0.5);
    hold(&live, "Up", |pose| pose[4] > 0.1);
}

#[test]
fn walk_turns_and_stays_on_the_level() {
    let Some(live) = start_camera("walk") else { return };
    hold(&live, "Up", |pose| pose[2] < 4.5);
    let turned = hold(&live, "Left", |pose| pose[3] < -0.2);
    let moved = hold(&live, "Down", |pose| (pose[0] - turned[0]).abs() + (pose[2] - turned[2]).abs() > 1.0);
    assert!(moved[1].abs() < 1e-4, "{moved:?}");
}

#[test]
fn the_sketch_pad_draws_what_the_keys_say() {
    let project = crate::support::Project::new();
    project.write("scene.lua", include_str!("../../../../../scripts/lesson_sketch_pad.lua"));
    project.write("lib/lesson.lua", include_str!("../../../../../scripts/lib/lesson.lua"));
    let Some(live) = Live::start_in(project, &["scene.lua"], &[]) else { return };
    // The middle of a cell of its grid, and the hues 280 and 300.
    let cell = |picture: &Picture, x: i32, y: i32| picture.at((487 + 14 * x) as u32, (282 - 14 * y) as u32);
    let (violet, magenta, empty) = (0xbe55f2, 0xf255f2, 0x212a3e);
    live.shows("the cursor", |picture| cell(picture, 20, 8) == violet && cell(picture, -27, -10) != empty);
    live.tap("c");
    live.shows("an empty pad", |picture| cell(picture, -27, -10) == empty);
    live.tap("space h");
    live.shows("a new hue", |picture| cell(picture, 20, 8) == magenta);
    live.tap("shift+Left");
    live.shows("the cursor moved", |picture| cell(picture, 15, 8) == magenta && cell(picture, 17, 8) != magenta);
    live.tap("space");
    live.shows("a segment", |picture| (15..=20).all(|x| cell(picture, x, 8) == magenta));
}
