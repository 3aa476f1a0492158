//! Whatever is done to a file, loading and drawing it ends in a picture or in an error that names it.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use super::fixtures::{Gltf, quarters_png};
use crate::support::{Project, repository};

const CASES: usize = 400;

/// Tries `CASES` files in one run of the binary. `load` is Lua that uses the file `name`.
fn survives(project: &Project, extension: &str, files: impl Strategy<Value = Vec<u8>>, load: &str) {
    let mut runner = TestRunner::deterministic();
    for case in 1..=CASES {
        project.write(format!("{case}.{extension}"), files.new_tree(&mut runner).unwrap().current());
    }
    let scene = format!(
        "gfx.window {{ width = 32, height = 32 }}
        function draw()
          local refused = 0
          for case = 1, {CASES} do
            local name = case .. '.{extension}'
            local ok, message = pcall(function() {load} end)
            assert(ok or tostring(message):find(name, 1, true), message)
            refused = refused + (ok and 0 or 1)
          end
          print(refused)
        end"
    );
    let refused: usize = project.try_render(scene, &["--timeout", "150"]).succeeds().stdout.trim().parse().unwrap();
    assert!(0 < refused && refused < CASES, "the damage should spare some files and not others: {refused}");
}

const DRAW_MODEL: &str = "local model = gfx.load_model(name)
    gfx.draw(model)
    for i in ipairs(model.animations) do gfx.draw(model, { animation = i, time = 0.7 }) end";

/// `file` with a few bytes changed, dropped or added, or with its end cut off.
fn damaged_bytes(file: Vec<u8>, bytes: impl Strategy<Value = u8>) -> impl Strategy<Value = Vec<u8>> {
    vec((any::<Index>(), bytes, 0..10), 1..4).prop_map(move |edits| {
        let mut file = file.clone();
        for (place, byte, kind) in edits {
            let at = place.index(file.len());
            match kind {
                0 => file.truncate(at + 1),
                1 => file.insert(at, byte),
                2 if at > 0 => drop(file.remove(at)),
                _ => file[at] = byte,
            }
        }
        file
    })
}

fn example(name: &str) -> Vec<u8> {
    std::fs::read(repository().join("scripts/assets").join(name)).unwrap()
}

fn gltf_with_everything() -> Gltf {
    let mut file = Gltf::square(1.0).with_texture(&quarters_png(200)).with_skin().with_target([0.0, 0.0, 1.0]);
    file.primitive()["attributes"]["NORMAL"] = file.floats(&[[0.0, 0.0, 1.0]; 4]).into();
    file.primitive()["attributes"]["COLOR_0"] = file.bytes(&[[9, 99, 199, 255]; 4]).into();
    file.primitive()["mode"] = json!(4);
    file.json["bufferViews"][0]["byteStride"] = json!(12);
    file.json["nodes"][0]["extensions"] = json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": 0 } } });
    file.animate(0, "weights", "CUBICSPLINE", &[[0.5]; 6]);
    file.animate(2, "rotation", "LINEAR", &[[0.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 0.0]]);
    file
}

/// The JSON pointer of everything in `value`.
fn places(value: &Value, here: &str) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => items.iter().enumerate().map(|(i, item)| (i.to_string(), item)).collect(),
        Value::Object(fields) => fields.iter().map(|(key, field)| (key.clone(), field)).collect(),
        _ => Vec::new(),
    };
    let paths = children.into_iter().map(|(key, child)| (format!("{here}/{key}"), child));
    paths.flat_map(|(path, child)| [places(child, &path), vec![path]].concat()).collect()
}

#[test]
fn gltf_with_wrong_values() {
    let file = gltf_with_everything();
    let odd = json!([-1, 1e38, 255, 5120, 5122, 5125, u32::MAX, u64::MAX, null, [], {}, "MAT4", "SCALAR", "STEP"]);
    let values = prop_oneof![(0..14).prop_map(Value::from), select(odd.as_array().unwrap().clone())];
    let files = vec((select(places(&file.json, "")), values), 1..3).prop_map(move |edits| {
        let mut file = file.clone();
        for (place, value) in edits {
            if let Some(old) = file.json.pointer_mut(&place) {
                *old = value;
            }
        }
        file.glb()
    });
    survives(&Project::new(), "glb", files, DRAW_MODEL);
}

#[test]
fn glb_with_wrong_bytes() {
    survives(&Project::new(), "glb", damaged_bytes(gltf_with_everything().glb(), any::<u8>()), DRAW_MODEL);
}

fn text_bytes() -> impl Strategy<Value = u8> {
    prop_oneof![select(&b"0123456789-+e./\\# \t\n\"fvlps"[..]), any::<u8>()]
}

#[test]
fn obj_with_wrong_bytes() {
    let obj = "mtllib m.mtl\nv 0 0 0 1 0 0\nv 4 0 0\nv 1 1 0\nv 0 4 1\nvt 0 1\nvn 0 0 1\nusemtl it\ns 1\n\
        f 1/1 2/1 3/1 -1/1\nf 1//1 2//1 \\\n4//1\nl 1 2 3\np 4\n";
    let project = Project::new();
    project.write("m.mtl", "newmtl it\nKd 1 0 0");
    survives(&project, "obj", damaged_bytes(obj.into(), text_bytes()), DRAW_MODEL);
}

#[test]
fn mtl_with_wrong_bytes() {
    let mtl = "newmtl it\nKd 1 0.5 0\nKs 1\nNs 10\nd -halo 0.5\nillum 2\nmap_Kd -s 1 2 -clamp on a.png\nmap_d b.png\n";
    let project = Project::new();
    project.write("a.png", quarters_png(255));
    project.write("b.png", example("stripes.png"));
    for case in 1..=CASES {
        project
            .write(format!("{case}.mtl.obj"), format!("mtllib {case}.mtl\nusemtl it\nv 0 0 0\nvt 1 1\nf 1/1 1/1 1/1"));
    }
    survives(&project, "mtl", damaged_bytes(mtl.into(), text_bytes()), "gfx.draw(gfx.load_model(name .. '.obj'))");
}

#[test]
fn images_with_wrong_bytes() {
    for (extension, file) in [("png", quarters_png(200)), ("jpg", example("bricks.jpg"))] {
        // Half of the damage goes to the headers, where it does the most.
        let (head, tail) = file.split_at(file.len().min(400) / 2);
        let tail = tail.to_vec();
        let bad_head = damaged_bytes(head.to_vec(), any::<u8>()).prop_map(move |head| [head, tail.clone()].concat());
        let files = prop_oneof![bad_head, damaged_bytes(file, any::<u8>())];
        survives(&Project::new(), extension, files, "gfx.load_texture(name)");
    }
}
