//! `scanlua test`.

use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::support::{Picture, Project};

const REPORT: &str = "scanlua-report.html";

fn scene(body: &str) -> String {
    format!("gfx.window {{ width = 16, height = 8 }}\nfunction draw(t) gfx.clear('#204060'); {body} end")
}

/// A project whose `scripts/a.lua` has its snapshot.
fn accepted() -> Project {
    let project = Project::new();
    project.write("scripts/a.lua", scene(""));
    project.run(&["test", "--update"]).succeeds().says("1 updated");
    project
}

fn snapshots(project: &Project) -> Vec<String> {
    project.files().iter().filter_map(|name| Some(name.strip_prefix("snapshots/")?.to_owned())).collect()
}

#[test]
fn a_missing_snapshot_fails_until_it_is_made() {
    let project = Project::new();
    project.write("scripts/deep/er/v1.2 장면.lua", scene("").replace("width", "snapshots = { 0.5, 0, 0.501 }, width"));
    project.run(&["test"]).exits(1).says("is missing").says("scanlua test --update");
    assert!(snapshots(&project).is_empty() && project.path(REPORT).exists());
    project.run(&["test", "--update"]).succeeds();
    assert_eq!(snapshots(&project), ["v1.2 장면.snap.png", "v1.2 장면@30.snap.png"]);
    let again =
        project.run(&["test", "scripts", "./scripts/deep/er/v1.2 장면.lua"]).succeeds().says("1 scene: 1 passed");
    assert!(!again.stderr.contains("stale") && !project.path(REPORT).exists());
}

#[test]
fn a_failure_says_how_many_pixels_and_where() {
    let project = accepted();
    project.write(
        "scripts/a.lua",
        scene("gfx.viewport { left = 3, top = 2, width = 4, height = 5 }; gfx.clear('#204062')"),
    );
    project.run(&["test"]).exits(1).says("20 pixels of 128 differ, by up to 2 of 255 levels, between 3,2 and 6,6");

    let report = project.read(REPORT);
    let embedded = report.split("base64,").skip(1).map(|rest| BASE64_STANDARD.decode(rest.split('"').next().unwrap()));
    let pictures: Vec<_> = embedded.map(|png| Picture::decode(&png.unwrap())).collect();
    assert_eq!(pictures.iter().map(|it| it.at(3, 2)).collect::<Vec<_>>(), [0x20_4060, 0x20_4062, 0xff_00ff]);
    assert_eq!(pictures[2].count(0xff_00ff), 20);
    assert!(report.contains("type=range"));

    project.run(&["test", "--tolerance", "1"]).exits(1);
    project.run(&["test", "--tolerance", "2"]).succeeds();
    project.run(&["test", "--size", "8x16"]).exits(1).says("is 8x16, but its snapshot is 16x8");
}

#[test]
fn pixels_count_and_bytes_do_not() {
    let project = accepted();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 16, 8);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(&[0x20, 0x40, 0x60][..]);
    encoder.write_header().unwrap().write_image_data(&[0; 128]).unwrap();
    let snapshot = project.write("snapshots/a.snap.png", &bytes);
    project.run(&["test", "--update"]).succeeds().says("1 passed");
    assert_eq!(fs::read(&snapshot).unwrap(), bytes);

    project.write("snapshots/a.snap.png", &bytes[..bytes.len() / 2]);
    project.run(&["test"]).exits(1).says("cannot read the snapshot");
    project.run(&["test", "--update"]).succeeds().says("1 updated");
}

#[test]
fn update_takes_nothing_from_a_scene_that_fails_later() {
    let project = accepted();
    let late_error = scene("gfx.clear('#ffffff'); assert(t < 0.5, 'too late')");
    project.write("scripts/a.lua", late_error.replace("width", "snapshots = { 0, 1 }, width"));
    project.write("scripts/b.lua", scene(""));
    project.run(&["test", "--update"]).exits(1).says("too late").says("1 updated, 1 failed");
    assert_eq!(snapshots(&project), ["a.snap.png", "b.snap.png"]);
    assert_eq!(project.picture("snapshots/a.snap.png").at(0, 0), 0x20_4060);
}

#[test]
fn stale_snapshots_are_listed_and_kept() {
    let project = accepted();
    project.write("scripts/other/b.lua", scene(""));
    project.write("snapshots/gone.snap.png", "");
    project.write("snapshots/a@60.snap.png", "");
    let stale = |args: &[&str]| {
        let messages = project.run(args).succeeds().stderr;
        let lines = messages.lines().filter(|line| line.starts_with("stale"));
        lines.map(|line| line.split(['/', '\\', ':']).nth(1).unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(stale(&["test", "--update"]), ["a@60.snap.png", "gone.snap.png"]);
    assert_eq!(stale(&["test", "scripts/other"]), ["gone.snap.png"]);
    assert_eq!(stale(&["test", "scripts/a.lua"]), ["a@60.snap.png"]);
}

#[test]
fn finding_no_scene_is_an_error() {
    let project = Project::new();
    project.run(&["test"]).exits(1).says("no scenes in scripts");
    project.write("scripts/helper.lua", "return {}");
    project.run(&["test", "--update"]).exits(1).says("no scenes in scripts");
    project.write("scripts/a.lua", scene(""));
    project.run(&["test", "--update", "scripts", "scirpts"]).exits(1).says("scirpts");
}

#[test]
fn helper_modules_are_not_scenes() {
    let project = Project::new();
    project.write("scripts/main.lua", "require 'lib.main'\n".to_owned() + &scene("require 'globals'"));
    // It loads only from the scene's folder, and shares the scene's name.
    project.write("scripts/lib/main.lua", "return require 'lib.other'");
    project.write("scripts/lib/other.lua", "local M = {} function M.draw() end return M");
    project.write("scripts/globals.lua", "function drew() end");
    project.write("scripts/unused.lua", "function lerp(a, b, t) return a + (b - a) * t end");
    project.write("scripts/.hidden/broken.lua", "(");
    project.run(&["test", "--update"]).succeeds().says("1 scene: 1 updated");
    project.run(&["test"]).succeeds().says("1 scene: 1 passed");
    assert_eq!(snapshots(&project), ["main.snap.png"]);
}

#[test]
fn a_scene_without_draw_is_no_helper() {
    for (name, text) in [
        ("a", "-- It has a snapshot."),
        ("misspelt", "function darw() end"),
        ("capital", "function Draw() end"),
        ("local", "local function draw() end"),
        ("window", "gfx.window { width = 16, height = 8 }"),
        ("update", "function update() end"),
        ("syntax", "function draw("),
    ] {
        let project = accepted();
        project.write(format!("scripts/{name}.lua"), text);
        let run = project.run(&["test", "--update"]).exits(1).says("1 failed").says(&format!("{name}.lua"));
        assert!(!run.stderr.contains("stale"));
    }
}

#[test]
fn namesakes_never_share_a_snapshot() {
    for rival in ["scripts/0/a.lua", "scripts/z/A.lua"] {
        let project = accepted();
        project.write(rival, scene("gfx.clear('#ffffff')"));
        project.run(&["test", "--update"]).exits(1).says("would share a snapshot").says("2 failed");
        project.run(&["test", "--update", rival]).exits(1).says("would share a snapshot");
        project.write("scripts/a.lua", "function draw(");
        project.run(&["test", "--update"]).exits(1).says("would share a snapshot");
        project.run(&["test", "--update", rival, "--snapshots", "elsewhere"]).succeeds();
        assert_eq!(project.picture("snapshots/a.snap.png").at(0, 0), 0x20_4060);
    }
}

#[test]
#[cfg(unix)]
fn the_report_keeps_names_and_errors_as_text() {
    let project = Project::new();
    project.write("scripts/<b>&\"it's\".lua", scene("error([[</pre><i title=\"'\">&lt;<!-- failures -->]])"));
    std::os::unix::fs::symlink(".", project.path("scripts/loop")).unwrap();
    project.run(&["test"]).exits(1).says("1 scene");
    let report = project.read(REPORT);
    assert!(report.contains("<h2>scripts/&lt;b&gt;&amp;&quot;it&#39;s&quot;.lua</h2>"));
    assert!(report.contains("&lt;/pre&gt;&lt;i title=&quot;&#39;&quot;&gt;&amp;lt;"));
    assert!(!report.contains("<b>") && !report.contains("<i "));
}
