use serde_json::json;

use super::fixtures::Gltf;
use super::{BLACK, WHITE, bounds_at, picture_with, quarters, run_with};

fn sliding() -> Gltf {
    let mut file = Gltf::square(2.0);
    let (start, end) = ([0.0; 3], [4.0, 0.0, 0.0]);
    file.animate(0, "translation", "LINEAR", &[start, end]);
    file.animate(0, "translation", "STEP", &[start, end]);
    file.animate(0, "translation", "CUBICSPLINE", &[[9.0; 3], start, [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], end, [9.0; 3]]);
    file
}

#[test]
fn keys_are_joined_by_lines_steps_or_splines() {
    let moments =
        ["{ time = 0.5 }", "{ animation = 2, time = 1.9 }", "{ animation = 'CUBICSPLINE translation', time = 0.5 }"];
    // A quarter of the way, the Hermite weights are 5/32 for the end, 9/64 and −3/64 for the slopes times 2 seconds.
    let expected = ["1 0 0 3 2 0", "0 0 0 2 2 0", "0.625 0.281 -0.094 2.625 2.281 -0.094"];
    assert_eq!(bounds_at(&sliding().save(), "m.glb", &moments), expected);
}

#[test]
fn time_loops_unless_told_not_to() {
    let moments = ["{ time = 2 }", "{ time = 2.5 }", "{ time = -0.5 }", "{ time = 9, loop = false }", ""];
    let lefts = bounds_at(&sliding().save(), "m.glb", &moments).into_iter().map(|bounds| bounds[..1].to_owned());
    assert_eq!(lefts.collect::<Vec<_>>(), ["4", "1", "3", "4", "0"]);
}

#[test]
fn rotations_take_the_short_way_at_a_steady_speed() {
    let mut file = Gltf::square(1.0);
    let half = std::f32::consts::FRAC_1_SQRT_2;
    file.animate(0, "rotation", "LINEAR", &[[0.0, 0.0, 0.0, 1.0], [0.0, 0.0, -half, -half]]);
    assert_eq!(bounds_at(&file.save(), "m.glb", &["{ time = 2 / 3 }"]), ["-0.5 0 0 0.866 1.366 0"]);
}

#[test]
fn joints_move_a_skin_and_its_own_node_does_not() {
    let mut file = Gltf::square(1.0).with_skin();
    file.json["nodes"][0]["translation"] = json!([50, 0, 0]);
    file.animate(2, "translation", "LINEAR", &[[0.0, 1.0, 0.0], [2.0, 3.0, 0.0]]);
    assert_eq!(bounds_at(&file.save(), "m.glb", &["", "{ time = 1 }"]), ["0 0 0 1 1 0", "0 0 0 2 2 0"]);

    file.json["skins"][0]["joints"] = json!([1]);
    run_with(&file.save(), "m.glb", "").exits(1).says("joint index 1 is out of range");
}

#[test]
fn morph_targets_have_resting_weights_and_come_before_the_skin() {
    let mut file = Gltf::square(1.0).with_skin().with_target([0.0, 0.0, 2.0]);
    file.json["meshes"][0]["weights"] = json!([0.25]);
    file.json["nodes"][2]["scale"] = json!([1, 1, 3]);
    file.animate(0, "weights", "LINEAR", &[[0.0], [1.0]]);
    assert_eq!(bounds_at(&file.save(), "m.glb", &["", "{ time = 1 }"]), ["0 0 0 1 1 1.5", "0 0 0 1 1 3"]);
}

#[test]
fn each_draw_has_its_own_moment() {
    let mut file = Gltf::square(2.0).with_skin();
    file.animate(1, "translation", "LINEAR", &[[0.0; 3], [4.0, 4.0, 0.0]]);
    let picture = picture_with(&file.save(), "m.glb", "gfx.draw(model, { time = 1 }); gfx.draw(model, { time = 0 })");
    assert_eq!(quarters(&picture), [BLACK, WHITE, WHITE, BLACK]);
}

#[test]
fn animations_have_names_and_durations() {
    let mut file = sliding();
    file.json["animations"][2]["name"].take();
    file.json["animations"][2]["channels"] = json!([{ "sampler": 0, "target": { "path": "pointer" } }]);
    let project = file.save();
    let body = "print(table.concat(model.animations, ','), model:duration('STEP translation'), model:duration(3))";
    assert_eq!(run_with(&project, "m.glb", body).stdout, "LINEAR translation,STEP translation,animation 3\t2.0\t0.0\n");
    for (options, cause) in [
        ("{ animation = 'STEP translaton' }", "did you mean 'STEP translation'"),
        ("{ animation = 4 }", "from 1 to 3"),
        ("{ tim = 1 }", "did you mean 'time'"),
    ] {
        run_with(&project, "m.glb", &format!("gfx.draw(model, {options})")).exits(1).says(cause);
    }
}
