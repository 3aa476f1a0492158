use serde_json::{Value, json};

use super::fixtures::{Gltf, data_uri, quarters_png};
use super::{BLACK, BLUE, GREEN, RED, WHITE, bounds_at, picture_of, picture_with, quarters, run_with};
use crate::support::{Picture, Project};

fn drawn(file: &Gltf) -> Picture {
    picture_of(&file.save(), "m.glb")
}

fn bounds(file: &Gltf) -> String {
    bounds_at(&file.save(), "m.glb", &[""]).remove(0)
}

fn textured() -> Gltf {
    Gltf::square(4.0).with_texture(&quarters_png(255))
}

#[test]
fn binary_embedded_and_separate_files_agree() {
    let (mut file, project) = (textured(), Project::new());
    project.write("binary.GLB", file.glb());
    file.json["images"][0] = json!({ "uri": data_uri(&quarters_png(255)) });
    project.write("embedded.gltf", format!("\u{feff}{}", file.text(&data_uri(&file.binary))));
    file.json["images"][0] = json!({ "uri": "maps/%EB%B2%BD%201.png" });
    project.write("sub/separate.gltf", file.text("100%25 data.bin"));
    project.write("sub/100% data.bin", &file.binary);
    project.write("sub/maps/벽 1.png", quarters_png(255));
    for name in ["binary.GLB", "embedded.gltf", "sub/separate.gltf"] {
        assert_eq!(quarters(&picture_of(&project, name)), [RED, GREEN, BLUE, WHITE], "{name}");
    }
}

#[test]
fn nodes_compose_and_only_the_default_scene_shows() {
    let mut file = Gltf::square(1.0);
    file.json["nodes"] = json!([
        { "mesh": 0, "scale": [2, 1, 1], "rotation": [0, 0, 1, 1], "translation": [0, 0, 3] },
        { "children": [0], "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 10, 0, 0, 1] },
        { "mesh": 0 },
    ]);
    file.json["scenes"] = json!([{ "nodes": [2] }, { "nodes": [1] }, {}]);
    file.json["scene"] = json!(1.0);
    assert_eq!(bounds(&file), "9 0 3 10 2 3");
}

#[test]
fn a_deep_chain_of_nodes_loads() {
    let mut file = Gltf::square(1.0);
    let link = |i| json!({ "children": [i + 1], "translation": [1, 0, 0] });
    file.json["nodes"] = (0..50_000).map(link).chain([json!({ "mesh": 0 })]).collect();
    assert_eq!(bounds(&file), "50000 0 0 50001 1 0");
}

#[test]
fn all_primitive_modes() {
    let drawn_as = |mode: u32, order: [u8; 4]| {
        let mut file = Gltf::square(2.0).with_material(json!({}));
        file.primitive()["indices"] = file.bytes(&order.map(|index| [index])).into();
        file.primitive()["mode"] = mode.into();
        picture_with(&file.save(), "m.glb", "gfx.translate(0.1, 0.1, 0); gfx.draw(model)")
    };
    let sides = |mode| {
        let picture = drawn_as(mode, [0, 1, 2, 3]);
        [(4, 15), (8, 11), (4, 7), (0, 11)].map(|(x, y)| picture.at(x, y) == WHITE)
    };
    assert_eq!(drawn_as(0, [0, 1, 2, 3]).count(WHITE), 4);
    assert_eq!([sides(1), sides(2), sides(3)], [[true, false, true, false], [true; 4], [true, true, true, false]]);
    // The material is single-sided, so a triangle that is wound the wrong way goes missing.
    assert_eq!([drawn_as(5, [0, 1, 3, 2]).count(WHITE), drawn_as(6, [0, 1, 2, 3]).count(WHITE)], [64, 64]);
}

#[test]
fn interleaved_quantized_and_sparse_positions() {
    let mut file = Gltf::square(1.0);
    let view = file.view(&[9, 0, 0, 0, 9, 127, 0, 0, 9, 127, 127, 0, 9, 0, 0x81, 0]);
    file.json["bufferViews"][view]["byteStride"] = json!(4);
    file.json["accessors"][0] =
        json!({ "bufferView": view, "byteOffset": 1, "componentType": 5120, "type": "VEC3", "count": 4 });
    assert_eq!(bounds(&file), "0 -127 0 127 127 0");

    let (places, values) = (file.view(&[1, 0]), file.view(&[0, 0, 127]));
    file.json["accessors"][0]["normalized"] = json!(true);
    file.json["accessors"][0]["sparse"] = json!({
        "count": 1, "indices": { "bufferView": places, "componentType": 5123 }, "values": { "bufferView": values },
    });
    assert_eq!(bounds(&file), "0 -1 0 1 1 1");
}

#[test]
fn factors_and_vertex_colours_are_linear() {
    let material = json!({ "pbrMetallicRoughness": { "baseColorFactor": [0.5, 1, 0, 1] } });
    assert_eq!(drawn(&Gltf::square(4.0).with_material(material)).at(8, 4), 0xbcff00);
    let mut file = Gltf::square(4.0);
    file.primitive()["attributes"]["COLOR_0"] = file.bytes(&[[0, 128, 255, 0]; 4]).into();
    assert_eq!(drawn(&file).at(8, 4), 0x00bcff);
}

#[test]
fn texture_coordinates_are_chosen_transformed_and_wrapped() {
    let with = |info: Value, wrap_s: u32| {
        let mut file = textured();
        file.primitive()["attributes"]["TEXCOORD_1"] = file.floats(&[[0.75, 0.25]; 4]).into();
        file.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] = info;
        file.json["samplers"][0]["wrapS"] = wrap_s.into();
        quarters(&drawn(&file))
    };
    let moved = |transform: Value| json!({ "index": 0, "extensions": { "KHR_texture_transform": transform } });
    let (repeat, clamp, mirror) = (10497, 33071, 33648);
    assert_eq!(with(json!({ "index": 0, "texCoord": 1 }), repeat), [GREEN; 4]);
    assert_eq!(with(moved(json!({ "texCoord": 1 })), repeat), [GREEN; 4]);
    assert_eq!(with(moved(json!({ "offset": [1, 0.5] })), clamp), [WHITE, WHITE, GREEN, GREEN]);
    assert_eq!(with(moved(json!({ "offset": [1, 0] })), mirror), [GREEN, RED, WHITE, BLUE]);
    assert_eq!(with(moved(json!({ "rotation": std::f32::consts::FRAC_PI_2 })), repeat), [BLUE, RED, WHITE, GREEN]);
}

#[test]
fn alpha_modes() {
    for (mode, cutoff, red) in [("OPAQUE", 0.9, 255), ("MASK", 0.3, 255), ("MASK", 0.5, 0), ("BLEND", 0.9, 102)] {
        let mut file = Gltf::square(4.0).with_texture(&quarters_png(204));
        file.json["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"] = json!([1, 1, 1, 0.5]);
        file.json["materials"][0]["alphaMode"] = mode.into();
        file.json["materials"][0]["alphaCutoff"] = cutoff.into();
        assert!(drawn(&file).rgb(3, 3)[0].abs_diff(red) <= 1, "{mode} {cutoff}");
    }
}

#[test]
fn blended_parts_come_last_and_from_the_back() {
    let mut file = Gltf::square(4.0);
    let square = file.primitive().clone();
    (file.json["nodes"], file.json["meshes"], file.json["scenes"]) = (json!([]), json!([]), json!([]));
    for (color, mode, z) in
        [([1.0, 0.0, 0.0, 0.5], "BLEND", 2), ([0.0, 1.0, 0.0, 0.5], "BLEND", 1), ([0.0, 0.0, 1.0, 1.0], "OPAQUE", 0)]
    {
        let mut primitive = square.clone();
        let material = json!({ "alphaMode": mode, "pbrMetallicRoughness": { "baseColorFactor": color } });
        primitive["material"] = file.push("materials", material).into();
        let mesh = file.push("meshes", json!({ "primitives": [primitive] }));
        file.push("nodes", json!({ "mesh": mesh, "translation": [0, 0, z] }));
    }
    let rgb = drawn(&file).rgb(8, 4);
    assert!(rgb.iter().zip([128, 64, 64]).all(|(got, expected)| got.abs_diff(expected) <= 1), "{rgb:?}");
}

#[test]
fn back_faces_show_only_when_double_sided_whatever_the_scale() {
    for (is_double_sided, scale, expected) in
        [(false, [-1, 1, -1], BLACK), (true, [-1, 1, -1], WHITE), (false, [-1, 1, 1], WHITE)]
    {
        let mut file = Gltf::square(4.0).with_material(json!({ "doubleSided": is_double_sided }));
        file.json["nodes"][0] = json!({ "mesh": 0, "translation": [4, 0, 0], "scale": scale });
        assert_eq!(drawn(&file).at(8, 4), expected, "{is_double_sided} {scale:?}");
    }
}

#[test]
fn unlit_and_glowing_materials_need_no_light() {
    for (material, expected) in [
        (json!({}), BLACK),
        (json!({ "extensions": { "KHR_materials_unlit": {} } }), WHITE),
        (json!({ "emissiveFactor": [0, 1, 0] }), GREEN),
    ] {
        let in_the_dark = "gfx.set { lit = true }; gfx.ambient(0); gfx.light(); gfx.draw(model)";
        let project = Gltf::square(4.0).with_material(material).save();
        assert_eq!(picture_with(&project, "m.glb", in_the_dark).at(8, 4), expected);
    }
}

#[test]
fn an_emissive_texture_adds_to_the_surface() {
    let mut file = textured();
    file.json["materials"][0] = json!({
        "pbrMetallicRoughness": { "baseColorFactor": [0, 0, 1, 1] },
        "emissiveFactor": [1, 0, 0],
        "emissiveTexture": { "index": 0 },
    });
    assert_eq!(quarters(&drawn(&file)), [RED | BLUE, BLUE, BLUE, RED | BLUE]);
    assert_eq!(run_with(&file.save(), "m.glb", "print(model.triangles)").stdout, "2\n");
}

#[test]
fn the_older_material_model_gives_its_diffuse_texture() {
    let mut file = textured();
    let older = json!({ "diffuseFactor": [1, 1, 0, 1], "diffuseTexture": { "index": 0 } });
    file.json["materials"][0] = json!({ "extensions": { "KHR_materials_pbrSpecularGlossiness": older } });
    assert_eq!(quarters(&drawn(&file)), [RED, GREEN, BLACK, RED | GREEN]);
}

fn instanced(mut file: Gltf, translations: usize) -> Gltf {
    file.json["nodes"][0]["extensions"] =
        json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": translations } } });
    file.json["extensionsRequired"] = json!(["EXT_mesh_gpu_instancing"]);
    file
}

#[test]
fn instances_are_drawn_and_counted() {
    let mut file = Gltf::square(2.0);
    let translations = file.floats(&[[0.0, 0.0, 0.0], [2.0, 2.0, 0.0]]);
    let project = instanced(file, translations).save();
    assert_eq!(quarters(&picture_of(&project, "m.glb")), [BLACK, WHITE, WHITE, BLACK]);
    assert_eq!(run_with(&project, "m.glb", "print(model.triangles)").stdout, "4\n");
}

#[test]
fn a_small_file_cannot_ask_for_more_than_the_limits() {
    for (count, cause) in [(30_000_000, "limit of 50000000 triangles"), (5_000_000, "limit of 4000000 draws")] {
        let mut file = Gltf::square(1.0);
        let zeros = file.push("accessors", json!({ "componentType": 5126, "type": "VEC3", "count": count }));
        run_with(&instanced(file, zeros).save(), "m.glb", "").exits(1).says("m.glb").says(cause);
    }
    let mut file = Gltf::square(1.0);
    file.animate(0, "scale", "LINEAR", &[[1.0; 3]; 2]);
    file.json["accessors"][3] = json!({ "componentType": 5126, "type": "SCALAR", "count": 1_u64 << 40 });
    run_with(&file.save(), "m.glb", "").exits(1).says("m.glb").says("4 GiB");
}

#[test]
fn a_malformed_file_is_named_with_its_cause() {
    let cases = [
        ("/asset/version", json!("1.0"), "version \"1.0\" is not supported"),
        ("/extensionsRequired", json!(["KHR_draco_mesh_compression"]), "KHR_draco_mesh_compression"),
        ("/nodes", json!([{ "children": [1] }, { "children": [0] }]), "cycle"),
        ("/nodes", json!([{ "children": [1] }, { "children": [1] }]), "node 1 is in a cycle"),
        ("/nodes/0/mesh", json!(7), "mesh index 7 is out of range"),
        ("/nodes/0/mesh", json!("one"), "at line 1 column"),
        ("/accessors/0/count", json!(3), "index 3 (counted from 0) is out of range for 3 vertices"),
        ("/accessors/0/count", json!(5), "accessor 0: its 5 elements reach past"),
        ("/accessors/0/type", json!("VEC2"), "2 numbers where 3 are needed"),
        ("/accessors/1/count", json!(2), "accessor 1 has 2 elements where 4 are needed"),
        ("/bufferViews/0/byteOffset", json!(u64::MAX), "buffer view 0 reaches past"),
        ("/bufferViews/3/byteLength", json!(60), "image 0: the PNG is truncated"),
        ("/images/0", json!({ "uri": "https://example.invalid/a.png" }), "neither a local file nor embedded data"),
        ("/images/0", json!({ "uri": "//example.invalid/a.png" }), "neither a local file nor embedded data"),
    ];
    for (place, value, cause) in cases {
        let mut file = textured();
        file.json["extensionsRequired"] = json!([]);
        *file.json.pointer_mut(place).unwrap() = value;
        run_with(&file.save(), "m.glb", "").exits(1).says("scene.lua:2").says("m.glb").says(cause);
    }
    let (file, project) = (textured(), Project::new());
    project.write("m.glb", &file.glb()[..300]);
    run_with(&project, "m.glb", "").exits(1).says("m.glb: the GLB is truncated");
    project.write("m.gltf", file.text("gone.bin"));
    run_with(&project, "m.gltf", "").exits(1).says("m.gltf").says("gone.bin");
}

#[test]
fn a_missing_image_is_a_warning() {
    let mut file = textured();
    file.json["images"][0] = json!({ "uri": "gone.png" });
    let project = file.save();
    run_with(&project, "m.glb", "gfx.draw(model)").succeeds().says("warning").says("gone.png");
    assert_eq!(project.picture("out.png").count(WHITE), 256);
}
