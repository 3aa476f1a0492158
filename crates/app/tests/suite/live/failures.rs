//! Broken and runaway scripts.

use super::*;
use crate::support::Project;

#[test]
fn an_error_shows_over_the_last_good_picture_until_a_good_save() {
    let Some(live) = Live::start(&plain(BLUE, "")) else { return };
    live.is_filled_with(BLUE);
    live.save(&scene("function draw()\n  gfx.clear('#ff0000')\n  gfx.cueb()\nend"));
    let picture = live.shows("the panel", has_panel_over(BLUE));
    assert_eq!(picture.count(RED), 0, "half a frame was shown");
    linger();
    live.save(&plain(GREEN, ""));
    live.is_filled_with(GREEN);
    let run = live.quit().says("scene.lua:4").says("gfx.cueb()").says("cube");
    assert_eq!(run.stderr.matches("gfx.cueb()").count(), 1, "{}", run.stderr);
    assert_eq!(run.stdout, "");
}

#[test]
fn a_scene_that_is_broken_from_the_start_opens_the_window() {
    let Some(live) = Live::start("function draw(") else { return };
    live.says("scene.lua:1");
    live.shows("the panel", |picture| picture.count(picture.at(0, 0)) < picture.pixels.len());
    live.save(&plain(GREEN, ""));
    live.shows("the scene, in its own size", |picture| picture.count(GREEN) == 480 * 320 && picture.width == 480);
}

#[test]
fn a_failed_reload_leaves_state_as_it_was() {
    let Some(live) = Live::start(&plain(BLUE, "state.deep = { value = 'good' }")) else { return };
    live.is_filled_with(BLUE);
    for (rest, message) in [
        ("spoil('in the load') function draw() end", "in the load"),
        ("function update() spoil('in update') end function draw() end", "in update"),
        ("function draw() spoil('in draw') end", "in draw"),
    ] {
        live.save(&scene(&format!("local function spoil(why) state.deep.value = why; error(why) end\n{rest}")));
        live.says(message);
    }
    live.save(&plain(GREEN, "print(state.deep.value)"));
    live.is_filled_with(GREEN);
    assert_eq!(live.quit().stdout, "good\n");
}

#[test]
fn a_later_error_keeps_the_state_that_was_reached() {
    let counting = "function update() state.n = (state.n or 0) + 1; assert(state.n < 5, 'enough') end";
    let Some(live) = Live::start(&plain(BLUE, counting)) else { return };
    live.shows("the panel", has_panel_over(BLUE));
    live.save(&plain(GREEN, "print(state.n)"));
    live.prints("5");
}

#[test]
fn a_save_interrupts_any_runaway_and_esc_quits_during_one() {
    let project = Project::new();
    project.write("scene.lua", plain(0xffffff, ""));
    let Some(live) = Live::start_in(project, &["scene.lua", "--timeout", "1000"], &[]) else { return };
    let runaways = [
        "while true do end",
        "while true do pcall(function() while true do end end) end",
        "coroutine.wrap(function() while true do end end)()",
        "string.rep('a', 100):find(string.rep('a*', 30) .. 'b')",
    ];
    for (color, runaway) in (1..).zip(runaways) {
        live.save(&scene(&format!("function draw() print({color}); {runaway} end")));
        live.prints(&color.to_string());
        live.save(&plain(color, ""));
        live.is_filled_with(color);
    }
    live.save(&plain(RED, "print('last') while true do end"));
    live.prints("last");
    live.shows("a sign that the script is busy", has_panel_over(4));
    let run = live.quit();
    assert!(!run.stderr.contains("error"), "{}", run.stderr);
}

#[test]
fn a_runaway_ends_in_an_error_at_the_timeout() {
    let project = Project::new();
    project.write("scene.lua", scene("function draw() while true do end end"));
    let Some(live) = Live::start_in(project, &["scene.lua", "--timeout", "2"], &[]) else { return };
    live.says("scene.lua:2");
    live.quit();
}

#[test]
fn any_message_fits_any_window() {
    let Some(live) = Live::start(&plain(BLUE, "")) else { return };
    live.is_filled_with(BLUE);
    live.save(&plain(RED, r"error(string.rep('한글 \t\0\xff é' .. string.rep('w', 300) .. '\n', 2000))"));
    live.shows("the panel", has_panel_over(BLUE));
    for (width, height) in [(1, 1), (9, 200), (200, 9), (160, 120)] {
        live.xdotool(&format!("windowsize WINDOW {width} {height}"));
        live.tap("F1 F2");
        linger();
    }
    live.xdotool("windowsize WINDOW 480 320 mousemove --window WINDOW 20 20");
    live.save(&plain(GREEN, ""));
    live.shows("the scene", |picture| picture.count(GREEN) > 0);
    live.quit();
}

#[test]
fn endless_recursion_and_a_memory_hog_are_errors_like_any_other() {
    let Some(live) = Live::start(&plain(BLUE, "")) else { return };
    live.is_filled_with(BLUE);
    for (runaway, message) in [
        ("local function again() return 1 + again() end again()", "stack overflow"),
        ("\nlocal function again() return (('x'):gsub('.', again)) end again()", "scene.lua:3"),
        ("local hog = string.rep('x', 1 << 33)", "4 GiB"),
    ] {
        live.save(&plain(RED, runaway));
        live.says(message);
    }
    live.save(&plain(GREEN, ""));
    live.is_filled_with(GREEN);
}

#[test]
fn a_frame_that_the_renderer_refuses_is_an_error_too() {
    let Some(live) = Live::start(&plain(BLUE, "")) else { return };
    live.is_filled_with(BLUE);
    live.save(&scene(
        "function draw()
           for _ = 1, 4097 do
             gfx.camera { position = { 0, 2, 2 } }
             gfx.surface({ reflect = 0.5 }, function() gfx.plane() end)
           end
         end",
    ));
    live.says("4096");
    live.shows("the panel", has_panel_over(BLUE));
    live.save(&plain(GREEN, ""));
    live.is_filled_with(GREEN);
}

#[test]
fn a_save_does_not_wait_for_a_very_slow_picture() {
    // Minutes of blending.
    let slow = "gfx.window { width = 1600, height = 1200 }
                function draw()
                  gfx.set { color = '#ffffff10', depth_test = false, specular = 1 }
                  local lamp = { position = { 0, 0, 9 } }
                  gfx.light(lamp, lamp, lamp, lamp, lamp, lamp, lamp, lamp)
                  gfx.rotate(90, 1, 0, 0)
                  for _ = 1, 8000 do gfx.plane(99) end
                  print('recorded')
                end";
    let Some(live) = Live::start(&plain(BLUE, "")) else { return };
    live.is_filled_with(BLUE);
    live.save(slow);
    live.prints("recorded");
    linger();
    live.save(&plain(GREEN, ""));
    live.is_filled_with(GREEN);
}
