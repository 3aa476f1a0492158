//! The window itself: its pixels, size and title, and its absence.

use super::*;
use crate::support::{Project, wait_for};

const STILL_LIFE: &str = "function draw()
    gfx.clear('#283850') gfx.camera { position = { 2, 2, 3 } } gfx.color('#e8604c') gfx.torus() end";

#[test]
fn the_window_shows_exactly_what_render_writes_with_or_without_shared_memory() {
    for server_args in [&[][..], &["-extension", "MIT-SHM"]] {
        let project = Project::new();
        let expected = project.render(scene(STILL_LIFE), &[]);
        let Some(live) = Live::start_in(project, &["run", "scene.lua"], server_args) else { return };
        live.shows("the picture", |picture| *picture == expected);
        let run = live.quit();
        assert_eq!(run.stdout + &run.stderr, "");
    }
}

#[test]
fn the_scene_follows_the_users_resizing_even_when_paused() {
    let sized = |color: u32| scene(&format!("function draw() gfx.clear('#{color:06x}') print(gfx.size()) end"));
    let Some(live) = Live::start(&sized(BLUE)) else { return };
    live.is_filled_with(BLUE);
    live.xdotool("windowsize WINDOW 701 403");
    live.shows("a larger picture", |picture| picture.count(BLUE) == 701 * 403);
    live.save(&sized(GREEN));
    assert_eq!(live.is_filled_with(GREEN).size(), (701, 403));
    live.tap("F6");
    live.shows("the sign of a pause", has_panel_over(GREEN));
    live.xdotool("windowsize WINDOW 300 200");
    live.prints_numbers("the new size", |size| size == [300.0, 200.0]);
}

#[test]
fn a_changed_size_or_title_takes_effect() {
    let version = |keys| format!("gfx.window {{ {keys} }} function draw() gfx.clear('#0000ff') end");
    let Some(live) = Live::start(&version("width = 200, height = 100")) else { return };
    let titled = |title| wait_for(title, || (live.xdotool("getwindowname WINDOW") == title).then_some(()));
    live.shows("the first size", |picture| picture.count(BLUE) == 200 * 100);
    titled("scene.lua - scanlua");
    live.save(&version(r"width = 300, height = 240, title = 'New\0title'"));
    live.shows("the second size", |picture| picture.count(BLUE) == 300 * 240);
    titled("New title");
    assert_eq!(live.quit().stdout, "");
}

#[test]
fn a_hidden_window_runs_no_frames_but_takes_saves() {
    let version =
        |color: u32| scene(&format!("print('{color}') function draw(t) gfx.clear('#{color:06x}') print('frame') end"));
    let Some(live) = Live::start(&version(1)) else { return };
    live.is_filled_with(1);
    live.xdotool("windowunmap --sync WINDOW");
    live.save(&version(2));
    live.prints("2");
    linger();
    let frames = live.process.stdout().rsplit_once("2\n").unwrap().1.lines().count();
    assert!(frames <= 1, "{frames} frames");
    live.xdotool("windowmap --sync WINDOW");
    live.is_filled_with(2);
}

#[test]
fn a_paused_window_is_repainted_when_uncovered() {
    let Some(live) = Live::start(&plain(BLUE, "")) else { return };
    live.tap("F6");
    let paused = live.shows("the sign of a pause", has_panel_over(BLUE));
    live.xdotool("windowunmap --sync WINDOW windowmap --sync WINDOW");
    live.shows("the same picture", |picture| *picture == paused);
}

#[test]
fn there_are_at_most_sixty_frames_a_second() {
    let counter = "local n = 0 function draw(t) n = n + 1 print(n, t) end";
    let Some(live) = Live::start(&scene(counter)) else { return };
    let last = live.prints_numbers("a second", |numbers| numbers[1] > 1.0);
    assert!(last[0] <= last[1] * 60.0 + 3.0, "{last:?}");
}

#[test]
fn with_no_display_the_first_frame_goes_to_a_new_file() {
    let project = Project::new();
    project.write("scene.lua", plain(BLUE, "print('once')"));
    project.write("scene.png", "mine");
    let run = project.run(&["scene.lua"]).succeeds().says("display");
    assert_eq!((run.stdout.as_str(), project.read("scene.png").as_str()), ("once\n", "mine"));
    let written = project.files().into_iter().find(|name| !name.starts_with("scene.")).unwrap();
    assert_eq!(project.picture(&written).count(BLUE), 480 * 320);
    run.says(&written);
}

#[test]
fn with_no_display_a_broken_or_missing_scene_fails() {
    let project = Project::new();
    project.write("scene.lua", scene("function draw() error('boom') end"));
    let run = project.run(&["scene.lua"]).exits(1).says("scene.lua:2");
    assert_eq!(run.stderr.matches("error('boom')").count(), 1);
    project.run(&["absent.lua"]).exits(1).says("absent.lua");
    assert_eq!(project.files(), ["scene.lua"]);
}
