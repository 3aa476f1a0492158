//! `scanlua render`: PNGs, sequences, GIF, MP4 and `--watch`.

use std::fs::{self, File};
use std::process::Command;

use crate::support::{Background, Picture, Project, has_program, repository, wait_for};

/// Red counts the updates, and green is the time.
const CLOCK: &str = "gfx.window { width = 33, height = 17 }
local updates = 0
function update() updates = updates + 1 end
function draw(t) gfx.clear(updates / 255, t / 2.55, 1) end";

const FAILS_AT_FRAME_3: &str = "function draw(t) assert(t < 0.04, 'too late') end";

fn project(scene: &str) -> Project {
    let project = Project::new();
    project.write("scene.lua", scene);
    project
}

#[test]
fn a_time_is_the_nearest_frame() {
    let project = Project::new();
    assert_eq!(project.render(CLOCK, &[]).rgb(0, 0), [0, 0, 255]);
    assert_eq!(project.render(CLOCK, &["--time", "0.495"]).rgb(0, 0), [30, 50, 255]);
    assert_eq!(project.render(CLOCK, &["--time", "0.54", "--fps", "10"]).rgb(0, 0), [5, 50, 255]);
    assert_eq!(project.render(CLOCK, &["--frames", "6..7"]).rgb(0, 0), [6, 10, 255]);
}

#[test]
fn a_sequence_is_numbered_by_frame_and_leaves_out_its_end() {
    let project = project(CLOCK);
    project.run(&["render", "scene.lua", "-o", "한 장-%04d.png", "--frames", "9..11"]).succeeds().says("2 frames");
    assert_eq!(project.files(), ["scene.lua", "한 장-0009.png", "한 장-0010.png"]);
    assert_eq!(project.picture("한 장-0010.png").rgb(0, 0)[0], 10);
}

#[test]
fn the_parallel_recipe_gives_the_frames_of_one_run() {
    if !has_program("parallel") {
        return;
    }
    let project = project(
        "gfx.window { width = 32, height = 18 }
        function update(dt) state.angle = (state.angle or 0) + math.random() * 900 * dt end
        function draw() gfx.rotate(state.angle or 0, 1, 1, 0); gfx.cube(2) end",
    );
    let manual = fs::read_to_string(repository().join("docs/commands.md")).unwrap();
    let recipe = manual.split("```sh\n").find(|block| block.contains("| parallel")).unwrap().split("```").next();
    let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_scanlua")).parent().unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-ec", recipe.unwrap()]).current_dir(project.path("")).env("PARALLEL_HOME", project.path(""));
    shell.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
    Background::start(&mut shell).finish().succeeds();

    project.run(&["render", "scene.lua", "-o", "whole-%04d.png", "--frames", "0..600"]).succeeds();
    assert_ne!(project.picture("whole-0100.png"), project.picture("whole-0101.png"));
    for frame in 0..600 {
        assert_eq!(
            project.picture(&format!("frames/{frame:04}.png")),
            project.picture(&format!("whole-{frame:04}.png"))
        );
    }
}

#[test]
fn a_gif_has_every_frame_and_keeps_time() {
    let project = project(CLOCK);
    let export = |more: &[&str]| {
        let run = project.run(&[&["render", "scene.lua", "-o", "out.gif"], more].concat()).succeeds();
        let decoder = gif::Decoder::new(File::open(project.path("out.gif")).unwrap()).unwrap();
        assert_eq!((decoder.width(), decoder.height(), decoder.repeat()), (33, 17, gif::Repeat::Infinite));
        let red = |frame: &gif::Frame| frame.palette.as_ref().unwrap()[usize::from(frame.buffer[0]) * 3];
        let frames: Vec<_> = decoder.into_iter().map(Result::unwrap).map(|it| (red(&it), it.delay)).collect();
        (frames, run.stderr.contains("--fps 50"))
    };
    assert_eq!(export(&["--frames", "4..7", "--fps", "30"]), (vec![(4, 3), (5, 4), (6, 3)], false));
    assert_eq!(export(&["--frames", "0..3"]), (vec![(0, 2), (1, 2), (2, 2)], true));
    assert_eq!(export(&["--fps", "1"]), (vec![(0, 100), (1, 100)], false));
}

#[test]
fn an_mp4_takes_any_size_and_name_and_keeps_its_colours() {
    if !has_program("ffmpeg") {
        return;
    }
    let project = project("function draw() gfx.clear('#e8604c') end");
    for (name, size, even_size) in [("-y a:b %d $(x) 'q'.mp4", "33x17", (34, 18)), ("영화.MP4", "1x1", (2, 2))] {
        project
            .run(&["render", "scene.lua", &format!("--output={name}"), "--frames", "2..7", "--size", size])
            .succeeds();
        fs::rename(project.path(name), project.path("film.mp4")).unwrap();
        let mut decode = Command::new("ffmpeg");
        Background::start(decode.args(["-y", "-i", "film.mp4", "%d.png"]).current_dir(project.path("")))
            .finish()
            .says("60 fps");
        assert_eq!(project.files(), ["1.png", "2.png", "3.png", "4.png", "5.png", "film.mp4", "scene.lua"]);
        let last = project.picture("5.png");
        let plain = Picture { pixels: vec![0xe8_604c; last.pixels.len()], ..last };
        assert_eq!((last.size(), last.differing(&plain, 4)), (even_size, 0));
    }
}

#[test]
fn an_mp4_without_ffmpeg_says_so() {
    let project = project(CLOCK);
    let mut command = project.command(&["render", "scene.lua", "-o", "out.mp4"]);
    Background::start(command.env("PATH", project.path(""))).finish().exits(1).says("needs ffmpeg");
    assert_eq!(project.files(), ["scene.lua"]);
}

#[test]
#[cfg(unix)]
fn a_failing_ffmpeg_is_quoted() {
    let project = project(CLOCK);
    // `sh` is run through a link, and complains of ffmpeg's options without reading its input.
    std::os::unix::fs::symlink("/bin/sh", project.path("ffmpeg")).unwrap();
    let mut command = project.command(&["render", "scene.lua", "-o", "out.mp4"]);
    Background::start(command.env("PATH", project.path(""))).finish().exits(1).says("ffmpeg failed").says("option");
    assert_eq!(project.files(), ["ffmpeg", "scene.lua"]);
}

#[test]
fn a_failed_export_leaves_the_old_file_and_no_other() {
    for name in ["out.png", "out.gif", "out.mp4"] {
        if name == "out.mp4" && !has_program("ffmpeg") {
            continue;
        }
        let project = project(FAILS_AT_FRAME_3);
        project.write(name, "old");
        let frames = if name == "out.png" { "5..6" } else { "0..6" };
        project
            .run(&["render", "scene.lua", "-o", name, "--frames", frames, "--size", "16x16"])
            .exits(1)
            .says("too late");
        assert_eq!((project.files(), project.read(name)), (vec![name.into(), "scene.lua".into()], "old".into()));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_killed_export_leaves_nothing() {
    for name in ["out.gif", "out.mp4"] {
        if name == "out.mp4" && !has_program("ffmpeg") {
            continue;
        }
        let project = project("function draw(t) if t > 0.1 then print('stuck'); while true do end end end");
        let export = Background::start(&mut project.command(&[
            "render",
            "scene.lua",
            "-o",
            name,
            "--size=16x16",
            "--timeout=600",
        ]));
        wait_for("some frames", || export.stdout().contains("stuck").then_some(()));
        drop(export);
        assert_eq!(project.files(), ["scene.lua"]);
    }
}

#[test]
fn an_output_that_cannot_be_written_fails_before_the_scene_runs() {
    let project = project("print('ran') function draw() end");
    project.write("folder.png/inside.txt", "");
    for (name, cause) in [
        ("missing/out.png", "there is no folder missing"),
        ("missing/%d.png", "there is no folder missing"),
        ("missing/out.gif", "there is no folder missing"),
        ("scene.lua/out.mp4", "there is no folder scene.lua"),
        ("folder.png", "it is a folder"),
        (&format!("{}.png", "long".repeat(100)), "cannot write longlong"),
    ] {
        assert_eq!(project.run(&["render", "scene.lua", "-o", name]).exits(1).says(cause).stdout, "");
    }
    assert_eq!(project.files(), ["folder.png/inside.txt", "scene.lua"]);
}

#[test]
#[cfg(unix)]
fn an_output_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let project = Project::new();
    let mode = |name: &str| fs::metadata(project.path(name)).unwrap().permissions().mode() & 0o777;
    symlink("real.png", project.path("out.png")).unwrap();
    project.render(CLOCK, &[]);
    assert_eq!(mode("real.png"), mode("scene.lua"));
    fs::set_permissions(project.path("real.png"), PermissionsExt::from_mode(0o640)).unwrap();
    project.render(CLOCK, &["--size", "2x2"]);
    assert_eq!((project.picture("real.png").size(), mode("real.png")), ((2, 2), 0o640));
}

#[test]
fn watch_follows_modules_and_outlives_errors_and_endless_loops() {
    let project = project("local color = require 'color'\nfunction draw() gfx.clear(color) end");
    project.write("color.lua", "return '#ff0000'");
    let args = ["render", "scene.lua", "-o", "out.png", "--watch", "--size=4x4", "--timeout=600"];
    let watch = Background::start(&mut project.command(&args));
    let color_after = |writes: usize| {
        wait_for("a picture", || (watch.stderr().matches("wrote out.png").count() >= writes).then_some(()));
        project.picture("out.png").at(0, 0)
    };
    assert_eq!(color_after(1), 0xff_0000);

    project.write("color.lua", "return return");
    wait_for("the error", || watch.stderr().contains("color.lua:1").then_some(()));
    assert_eq!(color_after(1), 0xff_0000);

    project.write("color.lua", "print('stuck') while true do end");
    wait_for("the loop", || watch.stdout().contains("stuck").then_some(()));
    project.write("color.lua", "return '#00ff00'");
    assert_eq!(color_after(2), 0x00_ff00);
}
