use serde_json::json;

use super::fixtures::Gltf;
use super::{GREEN, RED};
use crate::support::{Background, Picture, Project, wait_for};

fn red_square(side: f32) -> Gltf {
    let color = json!({ "baseColorFactor": [1, 0, 0, 1] });
    Gltf::square(side)
        .with_material(json!({ "pbrMetallicRoughness": color, "extensions": { "KHR_materials_unlit": {} } }))
}

fn view(project: &Project, file: &str, args: &[&str]) -> Picture {
    project.run(&[&["render", file, "-o", "out.png"], args].concat()).succeeds();
    project.picture("out.png")
}

const SMALL: &[&str] = &["--size", "160x90"];

#[test]
fn a_model_is_framed_alike_at_any_scale_and_place() {
    let expected = view(&red_square(1.0).save(), "m.glb", SMALL);
    assert!(expected.count(RED) > 160 * 90 / 10);
    for side in [1e-6, 1e7] {
        let mut file = red_square(side);
        file.json["nodes"][0]["translation"] = json!([30.0 * side, -20.0 * side, 0]);
        assert!(view(&file.save(), "m.glb", SMALL).differing(&expected, 2) < 20, "{side}");
    }
}

#[test]
fn a_model_fits_a_tall_frame() {
    let picture = view(&red_square(1.0).save(), "m.glb", &["--size", "60x160"]);
    assert!(picture.count(RED) > 0);
    assert!((0..160).all(|y| picture.at(0, y) != RED && picture.at(59, y) != RED));
}

#[test]
fn the_floor_shows_a_reflection_and_a_shadow() {
    let picture = view(&red_square(1.0).save(), "m.glb", SMALL);
    // The bare floor is bluish, and the same on the left as on the right.
    let with_opposite = || (0..160 * 90).map(|i| (picture.rgb(i % 160, i / 160), picture.rgb(159 - i % 160, i / 160)));
    let reflected = with_opposite().filter(|&([red, green, blue], _)| red > blue && green > 60).count();
    let shadowed = with_opposite().filter(|&([red, _, blue], opposite)| red < blue && blue + 20 < opposite[2]).count();
    assert!(reflected > 200 && shadowed > 100, "{reflected} {shadowed}");
}

#[test]
fn the_first_animation_plays_and_stays_in_the_frame() {
    let mut file = red_square(1.0);
    file.animate(0, "translation", "LINEAR", &[[0.0; 3], [0.0, 5.0, 0.0]]);
    let project = file.save();
    let top =
        |time| view(&project, "m.glb", &[SMALL, &["--time", time]].concat()).pixels.iter().position(|&it| it == RED);
    let rows = ["0", "1", "2"].map(|time| top(time).unwrap() / 160);
    assert!(rows[0] > rows[1] && rows[1] > rows[2] && rows[2] > 0, "{rows:?}");
}

#[cfg(unix)]
#[test]
fn a_file_name_stays_data() {
    use std::os::unix::ffi::OsStrExt;
    let project = Project::new();
    for name in [&b"a\") print(\"ran\") --]]\n\\1.glb"[..], b"caf\xe9.GLB"] {
        let name = std::path::Path::new("sub folder").join(std::ffi::OsStr::from_bytes(name));
        project.write(&name, red_square(1.0).glb());
        let mut command = project.command(&["render", "-o", "out.png", "--size", "32x32"]);
        assert_eq!(Background::start(command.arg(name)).finish().succeeds().stdout, "");
        assert!(project.picture("out.png").count(RED) > 0);
    }
}

#[test]
fn an_error_is_about_the_model_and_not_the_viewer() {
    let project = Project::new();
    project.write("m.obj", "v 0 0 0\n\n\n\nf 1 1 2");
    let run =
        project.run(&["render", "m.obj", "-o", "out.png"]).exits(1).says("m.obj: line 5: index 2 is out of range");
    assert!(!run.stderr.contains("gfx.") && !run.stderr.contains("m.obj:2"), "{}", run.stderr);
}

#[test]
fn a_new_export_of_any_of_its_files_shows() {
    let project = Project::new();
    project.write("m.obj", "mtllib m.mtl\nusemtl it\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    let _watcher =
        Background::start(&mut project.command(&["render", "m.obj", "-o", "out.png", "--size", "32x32", "--watch"]));
    wait_for("the first picture", || project.path("out.png").exists().then_some(()));
    for (emission, color) in [("1 0 0", RED), ("0 1 0", GREEN)] {
        project.write("m.mtl", format!("newmtl it\nKe {emission}"));
        wait_for("the new material", || (project.picture("out.png").count(color) > 0).then_some(()));
    }
}

#[cfg(unix)]
#[test]
fn linked_scenes_and_models_find_the_files_next_to_their_targets() {
    let project = Project::new();
    project.write("real/red.mtl", "newmtl red\nKd 1 0 0");
    let model = project.write("real/a.obj", "mtllib red.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    let scene =
        project.write("real/scene.lua", "gfx.load_model('a.obj') gfx.load_model('link.obj') function draw() end");
    std::os::unix::fs::symlink(model, project.path("link.obj")).unwrap();
    std::os::unix::fs::symlink(scene, project.path("link.lua")).unwrap();
    for link in ["link.lua", "./link.lua", "link.obj", "./link.obj"] {
        assert_eq!(project.run(&["render", link, "-o", "out.png", "--size", "8x8"]).succeeds().stderr, "", "{link}");
    }
}
