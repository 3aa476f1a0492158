//! Flags, exit statuses, `bench`, `inspect` and `new`.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Project, repository};

const BLUE: &str = "gfx.window { width = 32, height = 24 }\nfunction draw() gfx.clear('#0000ff') end";

fn project() -> Project {
    let project = Project::new();
    project.write("scene.lua", BLUE);
    project
}

#[test]
fn wrong_usage_exits_with_2_and_writes_nothing() {
    let project = project();
    let render = "render scene.lua -o out.png";
    for (line, message) in [
        ("rendr scene.lua -o out.png".into(), "'render'"),
        ("render scene.lua".into(), "--output"),
        ("render scene.lua -o out.jpg".into(), ".png, .gif or .mp4"),
        ("render scene.lua -o %d-%d.png".into(), "more than one place"),
        ("render -o out.png --watch".into(), "<FILE>"),
        (format!("{render} --tiem 1"), "'--time'"),
        (format!("{render} --show dept"), "'depth'"),
        (format!("{render} --simd sse9"), "baseline"),
        (format!("{render} --size 640"), "1280x720"),
        (format!("{render} --size 0x10"), "limit"),
        (format!("{render} --size 16385x1"), "16384"),
        (format!("{render} --size 16384x16384"), "limit"),
        (format!("{render} --threads 0"), "--threads"),
        (format!("{render} --time -1"), "seconds from 0"),
        (format!("{render} --time nan"), "seconds from 0"),
        (format!("{render} --time 1e300"), "limit"),
        (format!("{render} --fps 0"), "--fps"),
        (format!("{render} --timeout 0"), "above 0"),
        (format!("{render} --frames 5..5"), "greater"),
        (format!("{render} --frames -1..5"), "0..120"),
        (format!("{render} --frames 0..2"), "%04d"),
        (format!("{render} --frames 0..1 --time 0"), "cannot be used with"),
        ("bench scene.lua --frames 0".into(), "--frames"),
        ("inspect scene.lua --pixel 3".into(), "480,270"),
        ("inspect scene.lua --pixel 32,0".into(), "outside the 32x24 frame"),
        ("test --tolerance 256".into(), "--tolerance"),
    ] {
        let run = project.run(&line.split(' ').collect::<Vec<_>>()).exits(2).says(message);
        assert_eq!(run.stdout, "");
    }
    assert_eq!(project.files(), ["scene.lua"]);
}

#[test]
fn a_file_that_cannot_be_read_exits_with_1() {
    let project = project();
    project.write("folder.lua/inside.txt", "");
    for file in ["missing.lua", "folder.lua"] {
        for line in
            [&[file][..], &["render", file, "-o", "out.png"], &["bench", file], &["inspect", file, "--pixel=0,0"]]
        {
            project.run(line).exits(1).says(file);
        }
    }
    project.run(&["render", "missing.lua", "-o", "out.png", "--watch"]).exits(1).says("missing.lua");
    assert_eq!(project.files(), ["folder.lua/inside.txt", "scene.lua"]);
}

#[test]
fn a_file_alone_means_run() {
    let project = project();
    project.write("plain", BLUE);
    project.run(&["--size", "8x4", "scene.lua"]).succeeds().says("scene.png");
    project.run(&["run", "scene.lua"]).succeeds().says("scene-2.png");
    project.run(&["plain"]).succeeds().says("plain.png");
    assert_eq!(project.picture("scene.png").count(0x00_00ff), 8 * 4);
    assert_eq!(project.picture("scene-2.png").count(0x00_00ff), 32 * 24);
}

#[test]
fn no_file_means_the_showcase() {
    let project = Project::new();
    let script = repository().join("scripts/showcase.lua");
    project.run(&["render", script.to_str().unwrap(), "-o", "script.png", "--size", "160x90"]).succeeds();
    project.run(&["render", "-o", "built-in.png", "--size", "160x90"]).succeeds();
    project.run(&["--size", "160x90"]).succeeds();
    assert_eq!(project.picture("built-in.png"), project.picture("script.png"));
    assert_eq!(project.picture("showcase.png"), project.picture("script.png"));
}

#[test]
fn every_command_takes_the_rendering_options_anywhere_and_twice() {
    let project = project();
    for line in [
        "scene.lua",
        "render scene.lua -o a.png",
        "bench scene.lua",
        "inspect scene.lua --pixel 1,1",
        "new p",
        "test . --update",
    ] {
        let line = format!("--threads 2 {line} --simd auto --timeout 1e300 --simd baseline");
        project.run(&line.split(' ').collect::<Vec<_>>()).succeeds();
        let _ = std::fs::remove_dir_all(project.path("p"));
    }
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let project = project();
    project.write("chatty.lua", "function draw() for i = 1, 1000 do print(i) end end");
    for (line, status) in [
        ("--help", 0),
        ("bench scene.lua --frames 1", 0),
        ("inspect scene.lua --pixel 1,1 --json", 0),
        ("render chatty.lua -o out.png", 0),
        ("scene.lua", 0),
        ("test scene.lua", 1),
        ("render missing.lua -o out.png", 1),
        ("rendr", 2),
    ] {
        let closed = || Stdio::from(std::io::pipe().unwrap().1);
        let mut command = project.command(&line.split(' ').collect::<Vec<_>>());
        assert_eq!(command.stdout(closed()).stderr(closed()).status().unwrap().code(), Some(status), "{line}");
    }
}

#[test]
fn bench_times_the_script_apart_from_the_renderer() {
    let project = Project::new();
    project.write("scene.lua", "function draw(t) print(math.floor(t * 60 + 0.5)); gfx.cube() end");
    let run = project.run(&["bench", "scene.lua", "--frames", "2", "--json", "--size", "64x32"]).succeeds();
    assert_eq!(run.stderr, "0\n1\n2\n3\n4\n", "the warm-up comes first, and `print` keeps out of the JSON");
    let result: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!([&result["frames"], &result["width"], &result["height"]], [2, 64, 32]);
    assert!(result["script_ms"].as_f64().unwrap() > 0.0 && result["render_ms"].as_f64().unwrap() > 0.0);
    assert!(project.run(&["bench", "scene.lua", "--frames", "1"]).succeeds().stdout.contains("\nrender_ms "));
}

const LAYERS: &str = "gfx.window { width = 32, height = 24 }
function draw(t)
  gfx.clear('#000040')
  gfx.set { lit = false, color = t < 1 and '#ff0000' or '#ffff00', cull = 'back' }
  gfx.triangle({ -1, -1, 1 }, { 1, -1, 1 }, { 0, 1, 1 })
  gfx.color('#00ff0080')
  gfx.triangle({ -1, -1, 0 }, { 1, -1, 0 }, { 0, 1, 0 })
  gfx.triangle({ 1, -1, 2 }, { -1, -1, 2 }, { 0, 1, 2 })
  gfx.set { stencil = { test = 'equal', ref = 1 } }
  gfx.triangle({ -1, -1, 2 }, { 1, -1, 2 }, { 0, 1, 2 })
end";

#[test]
fn inspect_lists_each_draw_with_its_line_and_fate() {
    let project = Project::new();
    project.write("scene.lua", LAYERS);
    let run = project.run(&["inspect", "scene.lua", "--pixel", "16,12", "--time", "1", "--json"]).succeeds();
    let history: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((&history["color"], &history["frame"]), (&json!("#ffff00"), &json!(60)));
    let draws = history["draws"].as_array().unwrap();
    let column = |key: &str| Value::from_iter(draws.iter().map(|draw| draw[key].clone()));
    assert_eq!(column("line"), json!([3, 5, 7, 8, 10]));
    assert_eq!(column("failed"), json!([null, null, "depth", "cull", "stencil"]));
    assert_eq!([&draws[0]["color"], &draws[1]["color"], &draws[2]["color"]], ["#000040", "#ffff00", "#00ff0080"]);
    // Four units from an eye whose near and far planes are at 0.1 and 1000.
    assert!((draws[1]["depth"].as_f64().unwrap() - 0.975_097_5).abs() < 1e-5);

    let text = project.run(&["inspect", "scene.lua", "--pixel", "16,12"]).succeeds().stdout;
    let lines: Vec<_> = text.lines().collect();
    assert_eq!(lines[0], "pixel 16,12 is #ff0000");
    assert!(lines[3].starts_with("  scene.lua:7 ") && lines[3].ends_with("#00ff0080  failed the depth test"), "{text}");
}

#[test]
fn each_view_shows_something_else() {
    let project = Project::new();
    let views = ["color", "depth", "normals", "wireframe", "overdraw", "stencil"];
    let pictures = views.map(|view| project.render(LAYERS, &["--show", view]));
    for (index, picture) in pictures.iter().enumerate() {
        assert!(!pictures[..index].contains(picture), "--show {}", views[index]);
    }
}

#[test]
fn a_new_project_passes_its_own_test() {
    let project = Project::new();
    project.run(&["new", "my projects/장면"]).succeeds();
    let folder = project.path("my projects/장면");
    assert!(project.command(&["test"]).current_dir(&folder).output().unwrap().status.success());

    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    assert!(read(".github/workflows/scanlua.yml").contains(concat!("--version ", env!("CARGO_PKG_VERSION"))));
    let settings: Value = serde_json::from_str(&read(".luarc.json")).unwrap();
    let library = settings["workspace.library"][0].as_str().unwrap();
    for entry in repository().join("crates/app/definitions").read_dir().unwrap().map(Result::unwrap) {
        let copy = read(&format!("{library}/{}", entry.file_name().display()));
        assert_eq!(copy, std::fs::read_to_string(entry.path()).unwrap());
    }
}

#[test]
fn new_overwrites_nothing_and_leaves_no_half_project() {
    let project = Project::new();
    project.write("taken/.luarc.json", "mine");
    project.write("blocked/.github", "a file where a folder must go");
    let before = project.files();
    project.run(&["new", "taken"]).exits(1).says(".luarc.json already exists");
    project.run(&["new", "blocked"]).exits(1).says("cannot write");
    assert_eq!((project.files(), project.read("taken/.luarc.json")), (before, "mine".into()));
    assert!(!project.path("blocked/scripts").exists());

    project.write(".gitignore", "mine");
    project.run(&["new", "."]).succeeds();
    assert_eq!(project.read(".gitignore"), "mine");
}
