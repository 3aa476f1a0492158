//! Saves of every kind, and what survives them.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::symlink;

use super::*;
use crate::support::Project;

#[test]
fn each_kind_of_save_is_one_reload() {
    let version = |color| plain(color, "print('loaded')");
    let Some(live) = Live::start(&version(1)) else { return };
    let [path, other] = ["scene.lua", "scene.lua~"].map(|name| live.project.path(name));
    let in_place = |text: &str| File::options().write(true).open(&path).unwrap().write_all(text.as_bytes()).unwrap();
    let by_rename = |text: &str| fs::rename(live.project.write("scene.lua~", text), &path).unwrap();
    let after_moving_away = |text: &str| {
        fs::rename(&path, &other).unwrap();
        live.save(text);
    };
    let after_emptying = |text: &str| {
        live.save("");
        std::thread::sleep(Duration::from_millis(150));
        live.save(text);
    };
    let in_two_halves = |text: &str| {
        let mut file = File::create(&path).unwrap();
        file.write_all(&text.as_bytes()[..20]).unwrap();
        std::thread::sleep(Duration::from_millis(30));
        file.write_all(&text.as_bytes()[20..]).unwrap();
    };
    let saves: [&dyn Fn(&str); 5] = [&in_place, &by_rename, &after_moving_away, &after_emptying, &in_two_halves];
    live.is_filled_with(1);
    for (color, save) in (2..).zip(saves) {
        save(&version(color));
        live.is_filled_with(color);
    }
    live.project.write("unrelated.lua", "return 1");
    linger();
    assert_eq!(live.times_printed("loaded"), 6);
    let run = live.quit();
    assert!(!run.stderr.contains("error"), "{}", run.stderr);
}

#[test]
fn links_and_recreated_folders_are_followed() {
    let project = Project::new();
    symlink(project.write("원본 폴더/a.lua", plain(RED, "")), project.path("link.lua")).unwrap();
    let Some(live) = Live::start_in(project, &["link.lua"], &[]) else { return };
    let project = &live.project;
    live.is_filled_with(RED);
    project.write("원본 폴더/a.lua", plain(GREEN, ""));
    live.is_filled_with(GREEN);

    fs::remove_dir_all(project.path("원본 폴더")).unwrap();
    live.shows("the error of a missing file", has_panel_over(GREEN));
    for color in [BLUE, RED] {
        project.write("원본 폴더/a.lua", plain(color, ""));
        live.is_filled_with(color);
    }

    symlink(project.write("elsewhere/b.lua", plain(GREEN, "")), project.path("new.lua")).unwrap();
    fs::rename(project.path("new.lua"), project.path("link.lua")).unwrap();
    live.is_filled_with(GREEN);
}

#[test]
fn modules_are_watched_even_before_they_exist() {
    let Some(live) = Live::start(&scene("local c = require 'lib.color' function draw() gfx.clear(c) end")) else {
        return;
    };
    live.says("lib.color");
    for color in [RED, GREEN] {
        live.project.write("lib/color.lua", format!("return '#{color:06x}'"));
        live.is_filled_with(color);
    }
}

#[test]
fn files_loaded_while_drawing_are_watched_even_before_they_exist() {
    let draw = "function draw() canvas.image(gfx.load_texture('wall.png'), 0, 0) end";
    let Some(live) = Live::start(&scene(draw)) else { return };
    live.says("wall.png");
    for color in [RED, GREEN] {
        let painter = Project::new();
        painter.render(plain(color, ""), &[]);
        fs::copy(painter.path("out.png"), live.project.path("wall.png")).unwrap();
        live.is_filled_with(color);
    }
}

#[test]
fn state_and_the_clock_survive_but_globals_do_not() {
    let Some(live) = Live::start(&scene(
        "state.ring = { at = vec3(1, 2, 3) }; state.ring.next = state.ring; state.callback = function() end; stray = 1
         function draw(t) state.t = t; if t > 0.2 then gfx.clear('#ff0000') end end",
    )) else {
        return;
    };
    live.is_filled_with(RED);
    live.save(&scene(
        "local ring, before = state.ring, state.t
         assert(ring.next == ring and ring.at.z == 3 and stray == nil and before > 0.2)
         function draw(t) assert(t >= before) gfx.clear('#00ff00') end",
    ));
    live.is_filled_with(GREEN);
    live.says("state.callback");
}

#[test]
fn memory_stays_flat_over_a_thousand_reloads() {
    let version = |number: u32| {
        format!(
            "gfx.window {{ width = 32, height = 32 }} state.ballast = string.rep('x', 100000)
             function draw() gfx.sphere() end print({number})"
        )
    };
    let Some(live) = Live::start(&version(0)) else { return };
    let reload = |number| {
        live.save(&version(number));
        live.prints(&number.to_string());
    };
    let resident_kb = || {
        let status = fs::read_to_string(format!("/proc/{}/status", live.process.child.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with("VmRSS")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap()
    };
    (1..=100).for_each(reload);
    let before = resident_kb();
    (101..=1000).for_each(reload);
    assert!(resident_kb() < before + 4000, "from {before} kB to {} kB", resident_kb());
}

#[test]
fn a_burst_of_saves_ends_on_the_last() {
    let Some(live) = Live::start(&plain(0, "")) else { return };
    for color in 1..=60 {
        live.save(&plain(color, ""));
        std::thread::sleep(Duration::from_millis(u64::from(color % 20)));
    }
    live.is_filled_with(60);
}

#[test]
fn a_save_while_the_scene_loads_is_not_missed() {
    let project = Project::new();
    project.write("part.lua", "print('spinning') while true do end");
    project.write("scene.lua", plain(GREEN, "require 'part'"));
    let Some(live) = Live::start_in(project, &["scene.lua", "--timeout", "1000"], &[]) else { return };
    live.prints("spinning");
    live.project.write("part.lua", "return 1");
    live.is_filled_with(GREEN);
}

#[test]
fn a_model_reloads_when_it_is_exported_again() {
    let project = Project::new();
    let export =
        |project: &Project, corner| project.write("part.obj", format!("v 0 0 0\nv 1 0 0\nv {corner}\nf 1 2 3\n"));
    export(&project, "0 1 0");
    let Some(live) = Live::start_in(project, &["part.obj", "--size", "320x240"], &[]) else { return };
    for corner in ["0 1 0", "1 1 0"] {
        export(&live.project, corner);
        live.project.run(&["render", "part.obj", "--size", "320x240", "-o", "out.png"]).succeeds();
        let expected = live.project.picture("out.png");
        live.shows(corner, |picture| *picture == expected);
    }
}
