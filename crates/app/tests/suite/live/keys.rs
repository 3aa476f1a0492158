//! The window's own keys.

use super::*;
use crate::support::{Project, wait_for};

const CUBE: &str = "function draw()\n  gfx.clear('#0000ff')\n  gfx.cube(2)\n  gfx.cube(1)\nend";
const COUNTER: &str = "function update() state.n = (state.n or 0) + 1 end
    function draw(t) gfx.clear('#0000ff') print(state.n or 0, t) end";

#[test]
fn f1_and_f2_show_and_hide_panels() {
    let Some(live) = Live::start(&plain(BLUE, "")) else { return };
    for key in ["F1", "F2"] {
        live.is_filled_with(BLUE);
        live.tap(key);
        live.shows("a panel", has_panel_over(BLUE));
        live.tap(key);
    }
    live.is_filled_with(BLUE);
}

#[test]
fn help_grows_by_the_keys_of_the_camera() {
    let version = |color: u32, control| {
        format!("function draw() gfx.clear('#{color:06x}') gfx.camera {{ control = {control} }} end")
    };
    let Some(live) = Live::start(&version(BLUE, "nil")) else { return };
    live.is_filled_with(BLUE);
    live.tap("F1");
    let uncovered = live.shows("help", has_panel_over(BLUE)).count(BLUE);
    live.save(&version(GREEN, "'fly'"));
    live.shows("longer help", |picture| (1..uncovered).contains(&picture.count(GREEN)));
}

#[test]
fn f3_goes_through_the_views_even_when_paused() {
    let Some(live) = Live::start(&scene(CUBE)) else { return };
    // The top rows hold the view's name.
    let below_badge = |picture: &Picture| picture.pixels[480 * 60..].to_vec();
    live.tap("F6");
    for view in ["depth", "normals", "wireframe", "overdraw", "stencil", "color"] {
        let expected = below_badge(&Project::new().render(scene(CUBE), &["--show", view]));
        live.tap("F3");
        live.shows(view, |picture| below_badge(picture) == expected);
    }
}

#[test]
fn f5_restarts_with_an_empty_state_and_clock() {
    let Some(live) = Live::start(&scene(COUNTER)) else { return };
    live.prints_numbers("some frames", |numbers| numbers[0] > 3.0);
    live.tap("F6 F5");
    live.prints_numbers("frame 0", |numbers| numbers == [0.0, 0.0]);
}

#[test]
fn f6_pauses_and_f7_steps() {
    let Some(live) = Live::start(&scene(COUNTER)) else { return };
    live.prints_numbers("some frames", |numbers| numbers[0] > 3.0);
    live.tap("F6 F5");
    live.prints_numbers("frame 0", |numbers| numbers == [0.0, 0.0]);
    live.tap("F7 F7 F7");
    live.prints_numbers("three steps", |numbers| numbers[0] == 3.0 && (numbers[1] - 0.05).abs() < 1e-9);

    let printed = live.process.stdout();
    live.xdotool("mousemove --window WINDOW 90 90 key a");
    linger();
    assert_eq!(live.process.stdout(), printed, "a paused scene ran");

    live.save(&scene(&COUNTER.replace("#0000ff", "#00ff00")));
    live.shows("the save, still paused", has_panel_over(GREEN));
    live.prints_numbers("the same frame", |numbers| numbers[0] == 3.0);
    live.tap("F6");
    live.prints_numbers("more frames", |numbers| numbers[0] > 10.0);
    live.is_filled_with(GREEN);
}

#[test]
fn f12_saves_the_picture_without_panels_and_overwrites_nothing() {
    let Some(live) = Live::start(&plain(BLUE, "")) else { return };
    live.project.write("scene.png", "mine");
    live.is_filled_with(BLUE);
    live.tap("F1 F12 F12");
    wait_for("two screenshots", || (live.process.stderr().matches(".png").count() == 2).then_some(()));
    assert_eq!(live.project.read("scene.png"), "mine");
    let files = live.project.files();
    let shots: Vec<_> = files.iter().filter(|name| name.ends_with(".png") && *name != "scene.png").collect();
    assert_eq!(shots.len(), 2, "{files:?}");
    assert!(shots.iter().all(|name| live.project.picture(name).count(BLUE) == 480 * 320));
}

#[test]
fn ctrl_click_tells_a_pixels_history_in_both_places() {
    let Some(live) = Live::start(&scene(CUBE)) else { return };
    let clean = live.shows("the cube", |picture| picture.at(0, 0) == BLUE);
    live.xdotool("mousemove --window WINDOW 243 155 keydown --delay 0 ctrl click 1 keyup ctrl");
    let report = live.project.run(&["inspect", "scene.lua", "--pixel", "243,155"]).succeeds().stdout;
    assert!(report.contains("scene.lua:4") && report.contains("scene.lua:5"), "{report}");
    live.says(report.trim_end());
    live.shows("the history", |picture| picture.differing(&clean, 0) > 5000);
    live.xdotool("click 1");
    live.shows("the scene alone", |picture| *picture == clean);
}
